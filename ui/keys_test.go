package ui

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite docs/keys.md from the bindings")

func TestKeyReference(t *testing.T) {
	const path = "../docs/keys.md"
	page := "# Keys\n\nThe key `?` shows this list. The page is generated from the bindings by `go test ./ui -run " +
		"KeyReference -update`.\n"
	for _, g := range start(t, Config{}).keyGroups(nil) {
		page += fmt.Sprintf("\n## %s\n\n| Key | Action |\n|---|---|\n", g.title)
		for _, act := range g.actions {
			page += fmt.Sprintf("| `%s` | %s |\n", act.Help().Key, strings.ReplaceAll(act.Help().Desc, "|", `\|`))
		}
	}
	if *update {
		if err := os.WriteFile(path, []byte(page), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if readFile(t, path) != page {
		t.Errorf("%s is stale; run this test with -update", path)
	}
}

func TestNoKeyDoesTwoThingsInAView(t *testing.T) {
	for _, g := range start(t, Config{}).keyGroups(nil) {
		seen := map[string]bool{"ctrl+a": true, "ctrl+b": true, "ctrl+s": true, "ctrl+q": true} // the terminal's own
		for _, act := range g.actions {
			for _, key := range act.Keys() {
				if seen[key] {
					t.Errorf("%s: %s is taken", g.title, key)
				}
				seen[key] = true
			}
		}
	}
}
