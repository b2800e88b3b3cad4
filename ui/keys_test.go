package ui

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"github.com/corral/corral/internal/param"
)

var update = flag.Bool("update", false, "rewrite docs/keys.md from the bindings")

func TestKeyReference(t *testing.T) {
	const path = "../docs/keys.md"
	page := "# Keys\n\nYou need to remember only `:`, which finds any action by name. A row that shows `:` has no " +
		"key of its own.\nThe key `?` shows this list, which `go test ./ui -run KeyReference -update` makes from the " +
		"bindings.\n"
	const head, shared = "\n## %s\n\n| Key | Action |\n|---|---|\n", 5 // so many views have a row that is listed once
	rowOf := func(act action) string {
		return fmt.Sprintf("| `%s` | %s |\n", cmp.Or(act.Help().Key, ":"), strings.ReplaceAll(act.Help().Desc, "|", `\|`))
	}
	groups, views, common := start(t, Config{}).keyGroups(nil), map[string]int{}, ""
	for _, g := range groups {
		for _, act := range g.actions {
			if views[rowOf(act)]++; views[rowOf(act)] == shared {
				common += rowOf(act)
			}
		}
	}
	for k, g := range groups {
		page += fmt.Sprintf(head, g.title)
		for _, act := range g.actions {
			if views[rowOf(act)] < shared {
				page += rowOf(act)
			}
		}
		if k == 0 {
			page += fmt.Sprintf(head, "Wherever there is a list, a plot or a result") + common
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

// A letter may have several wordings, which must all begin with the same verb.
func TestALetterMeansOneThingInEveryView(t *testing.T) {
	verbs := map[string]string{}
	for _, g := range start(t, Config{}).keyGroups(nil) {
		for _, act := range g.actions {
			key, verb := act.Help().Key, strings.Fields(act.Help().Desc)[0]
			if len(key) == 1 && cmp.Or(verbs[key], verb) != verb {
				t.Errorf("%s: %s means %q here, and %q elsewhere", g.title, key, verb, verbs[key])
			}
			verbs[key] = verb
		}
	}
}

func TestThePaletteFindsThingsByWhatTheyAreFor(t *testing.T) {
	for words, row := range map[string]string{
		"drift": "D remove the drift", "bound": "u find the fractions that are bound", "export": "s save the results",
		"figure": "f save a figure", "calib": "calibrate the file", "report": "save a report",
		"shutter": "e set the exposure", "kappa": "m set κ", "true l": "set true L (now 400 nm)",
	} {
		d := start(t, Config{}).keys(":")
		d.send(tea.PasteMsg{Content: words})
		d.see("> " + row).miss("open the next track")
	}
	d := startTour(t, Config{}, ": q q q").see("Nothing here has those words").keys("enter esc").see("Estimates")
	d.find("true L").reply("250").see("true L 250 nm")
	d.find("lab").see("[4 Lab]").keys(":").see("reset the Lab").miss("remove the drift")
	start(t, Config{Guest: true}).find("report").see("Nothing here has those words")
}

func TestARowOfTheHelpRunsInItsOwnView(t *testing.T) {
	d := start(t, Config{Paths: []string{"../sample_tracks/1_paper.csv"}}).keys("?")
	help := d.overlay.(*palette)
	help.list.cursor = slices.IndexFunc(help.rows, func(r paletteRow) bool { return r.name == "filter the tracks" })
	d.keys("enter").see("[5 All]").reply("n>99999").see("No track passes the filter")
}

func TestForgettingAsksFirst(t *testing.T) {
	cfg := Config{Paths: []string{bareFile(t, "bare.csv", param.PaperCase().Sim)}, StateDir: t.TempDir()}
	d := start(t, cfg).set("pixel size", "160")
	d.keys("F enter").see("Nothing was forgotten", "L, nm").keys("F esc").see("L, nm")
	start(t, cfg).see("Restored: pixel size 160nm")
}

func TestThePaletteFindsEveryTermAndEveryPlot(t *testing.T) {
	d := startTour(t, Config{}, ":")
	p := d.overlay.(*palette)
	finds := func(words, name string) bool {
		p.input.SetValue(words)
		return slices.ContainsFunc(p.found(), func(r paletteRow) bool { return strings.HasPrefix(r.name, name) })
	}
	for _, e := range glossary() {
		if e.term != "" && !finds(e.term, "explain "+e.term) {
			t.Errorf("the term %s is not found", e.term)
		}
	}
	for _, words := range []string{
		"trajectory", "MSD", "innovation covariance", "position", "gain", "rolling", "drift", "profile", "spread",
		"autocorrelation", "histogram", "bias", "map", "jump distances", "dwell survival", "ensemble",
	} {
		if !finds(words, "plot ") {
			t.Errorf("the plot %s is not found", words)
		}
	}
	d.keys("esc 4").find("covariance").see("[1 Track]", "Innovation covariance S").miss("Estimates")
	d.keys("esc").find("radius").see(">radius L/√6")
}
