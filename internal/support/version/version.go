// Package version says which build of corral this is.
package version

import (
	"runtime/debug"
	"sync"
)

// release is set by the release script.
var release string

// Text returns the release's name, or else the module's version, or "devel".
var Text = sync.OnceValue(func() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
})
