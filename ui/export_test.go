package ui

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/model"
	"github.com/corral/corral/model/trackfile"
)

func readFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func TestSavingAsksBeforeItOverwrites(t *testing.T) {
	path := writeFile(t, "out.json", "mine")
	t.Chdir(filepath.Dir(path))
	d := start(t, Config{}).keys("s").reply("out.json").see("Replace it?").reply("no")
	if got := readFile(t, path); got != "mine" {
		t.Errorf("the file became %q", got)
	}
	if d.keys("s").reply("out.json").reply("yes").see("Saved"); !strings.Contains(readFile(t, path),
		`"kappa_corrected"`) {
		t.Errorf("the file holds %q", readFile(t, path))
	}
	if d.keys("f").reply("out.gif").see("must end in").reply("out.svg").see("Saved"); !strings.Contains(readFile(t,
		"out.svg"), "<svg") {
		t.Error("the figure is no SVG")
	}
}

func TestAnInputIsNeverWrittenTo(t *testing.T) {
	path := simulatedFile(t, param.PaperCase().Sim, 1)
	before := readFile(t, path)
	if start(t, Config{Paths: []string{path}}).keys("s").reply(path).see("input file"); readFile(t, path) != before {
		t.Error("the input changed")
	}
}

func TestAGuestCopiesButCannotSave(t *testing.T) {
	d := start(t, Config{Guest: true}).keys("s").see("Guests cannot write").keys("f").see("Guests cannot " +
		"write").keys("y")
	if sent := fmt.Sprint(d.others); d.prompt != nil || !strings.Contains(sent, "kappa_raw") {
		t.Errorf("the terminal was sent %s", sent)
	}
}

func TestAFigureOfTheTableAndOfOnePlot(t *testing.T) {
	d := manyTracks(t)
	t.Chdir(t.TempDir())
	d.keys("f").reply("all.svg").see("Saved").keys("1 z f").reply("one.svg").see("Saved")
	all, one := readFile(t, "all.svg"), readFile(t, "one.svg")
	if !strings.Contains(all, ">Map of the states<") || !strings.Contains(one, ">MSD<") || strings.Contains(one, "Trajectory") {
		t.Error("the figures hold other plots")
	}
}

func TestSavingWaitsForTheNumbers(t *testing.T) {
	t.Chdir(t.TempDir())
	d := start(t, Config{})
	for _, key := range []string{"right", "s", "enter"} { // with no time between them
		d.send(keyPress(key))
	}
	d.settle()
	if got := readFile(t, "1_paper_track1_corral.csv"); !strings.Contains(got, ",xy,120,") ||
		!strings.Contains(got, ",corral,") {
		t.Errorf("the file holds %s", got)
	}
}

func TestCopyingIsBoundedByBytes(t *testing.T) {
	track := param.PaperCase().Sim.Track(0)
	track.ID = strings.Repeat("n", mostCopied)
	if d := start(t, Config{Paths: []string{trackFile(t, track)}}).keys("y").see("over the 74 kB"); len(d.others) > 0 {
		t.Errorf("the terminal was sent %d messages", len(d.others))
	}
}

func TestTheScreenComparesAndReportsThreeConditions(t *testing.T) {
	t.Chdir(t.TempDir())
	paths := []string{"control", "same", "fast"}
	for k, d := range []float64{0.2, 0.2, 0.6} {
		sim := model.Simulation{Motion: model.Free, D: d, Noise: 0.02, Dt: 0.02, N: 600, Dims: 2, Seed: uint64(k)}
		var text strings.Builder
		tracks := []model.Track{sim.Track(0), sim.Track(1), sim.Track(2)}
		err := errors.Join(os.Mkdir(paths[k], 0o755), trackfile.Write(&text, slices.Values(tracks)))
		if err = errors.Join(err, os.WriteFile(paths[k]+"/cell.csv", []byte(text.String()), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	d := start(t, Config{Paths: paths}).keys("C").see("No clear difference between same and control", "1/2")
	d.keys("down").see("fast differs: the mobile D", "2/2", "Mobile D")
	if ratio := d.quoted("mobile D is") / d.quoted("s against"); math.Abs(ratio/3-1) > 0.2 {
		t.Errorf("D grew %g times, not three", ratio)
	}
	d.find("report").reply("all.txt").see("must end in .html").reply("all.html").see("Saved all.html")
	if page := readFile(t, "all.html"); !strings.Contains(page, "fast differs:") ||
		!strings.Contains(page, "corral report control same fast") {
		t.Errorf("the page is %.3000s", page)
	}
}
