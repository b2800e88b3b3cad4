// Package version says which build of corral this is.
package version

import (
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"sync"
	"time"
)

// release is set by the release script.
var release string

// Text returns the release's name, or else the module's version, which ends in the commit. go run and
// -buildvcs=false stamp neither, so the checkout is then asked. Failing that it is "devel".
var Text = sync.OnceValue(func() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	_, source, _, _ := runtime.Caller(0)
	program, _ := os.Executable() // an empty name is not found below
	if built, err := os.Stat(program); err == nil && filepath.IsAbs(source) {
		if commit := commitAt(filepath.Join(filepath.Dir(source), "..", "..", ".."), built.ModTime()); commit != "" {
			return commit + "+checkout"
		}
	}
	return "devel"
})

// commitAt returns the commit that a git checkout was at, by its reflog, or "" if that does not tell.
func commitAt(checkout string, when time.Time) (commit string) {
	const digits = 12
	git := filepath.Join(checkout, ".git")
	if link, err := os.ReadFile(git); err == nil { // a worktree names its folder
		git = strings.TrimSpace(strings.TrimPrefix(string(link), "gitdir:"))
	}
	log, _ := os.ReadFile(filepath.Join(git, "logs", "HEAD")) // with none there is no line
	for line := range strings.Lines(string(log)) {
		// A line is the old commit, the new one, a name, the time and its zone, and after a tab a message.
		entry, _, _ := strings.Cut(line, "\t")
		fields := strings.Fields(entry)
		if len(fields) < 4 || len(fields[1]) < digits {
			continue
		}
		if seconds, err := strconv.ParseInt(fields[len(fields)-2], 10, 64); err == nil && seconds <= when.Unix() {
			commit = fields[1][:digits]
		}
	}
	return commit
}
