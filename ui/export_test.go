package ui

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/show"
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
	if !strings.Contains(all, ">Map<") || !strings.Contains(one, ">MSD<") || strings.Contains(one, "Trajectory") {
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

func TestQuotedWordsSurviveEveryShell(t *testing.T) {
	words := []string{"plain.csv", "x=1,y=2", "n>=5", "it's $HOME `id` 100%", "细胞 1.csv", "-a\x1b[2J\\n", "=b", "~"}
	for _, shell := range []string{"sh", "dash", "bash"} {
		if _, err := exec.LookPath(shell); err != nil {
			continue
		}
		for _, q := range []quoting{{}, {ascii: true}} {
			line := strings.Join(q.words(command{append([]string{"printf", "%s|"}, words...)}), " ")
			got, err := exec.Command(shell, "-c", line).Output()
			if want := strings.Join(words, "|") + "|"; err != nil || string(got) != want || q.ascii &&
				line != show.ASCII(line) {
				t.Errorf("%s made %q of %s (%v)", shell, got, line, err)
			}
		}
	}
	got := strings.Join(quoting{windows: true}.words(command{{"corral", `C:\my cells\细胞.csv`, "n>=5", "x=1,y=2"}}), " ")
	if want := `corral "C:\my cells\细胞.csv" "n>=5" "x=1,y=2"`; got != want {
		t.Errorf("for Windows: %s", got)
	}
}
