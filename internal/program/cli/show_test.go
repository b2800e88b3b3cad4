package cli

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"github.com/corral/corral/internal/support/show"
)

func TestShowPrintsTheNumbersOfFitAndThreePlotsInAnyWidth(t *testing.T) {
	file := simulated(t, "--n 400 --noise 25nm --tracks 2")
	r := rowsOf(t, "fit --axis xy --track 2 "+file)[0]
	lead := fmt.Sprintf("κ %.1f → %.1f/s, radius %.0f → %.0f nm", r.number("kappa_raw"), r.number("kappa_corrected"),
		1000*r.number("radius_raw"), 1000*r.number("radius_corrected"))
	answer := fmt.Sprintf("Corral: L = %.0f nm", 1000*r.number("L_motion"))
	for _, width := range []int{40, 75, 80, 200} {
		text := stdoutOf(t, fmt.Sprintf("show %s --track 2 --width %d", file, width))
		prose, widest := strings.Join(strings.Fields(text), " "), 0
		for _, want := range []string{lead, answer, "Estimates on xy", "Trajectory", "MSD", "Innovation"} {
			if !strings.Contains(prose, want) {
				t.Errorf("%q is not in\n%s", want, text)
			}
		}
		for line := range strings.Lines(text) {
			widest = max(widest, ansi.StringWidth(line))
		}
		if widest != width || strings.Contains(text, "\x1b") {
			t.Errorf("it is %d wide, want %d with no styles:\n%q", widest, width, text)
		}
	}
	if text := stdoutOf(t, "show --plot msd-log "+file); !strings.Contains(text, "MSD") || strings.Contains(text, "Traj") {
		t.Errorf("want the MSD alone:\n%s", text)
	}
}

func TestShowTakesAPipeAndTheWidthOfTheEnvironment(t *testing.T) {
	track := stdoutOf(t, "simulate")
	for _, args := range [][]string{{"show"}, {"show", "-"}} {
		var out strings.Builder
		code := run(t.Context(), args, []string{"COLUMNS=100"}, strings.NewReader(track), &out, io.Discard)
		if lines := strings.Split(strings.TrimSpace(out.String()), "\n"); code != 0 || len(lines[len(lines)-1]) != 100 {
			t.Errorf("%v: exit %d, want 100 columns of ASCII:\n%s", args, code, out.String())
		}
	}
}

func TestShowSaysWhatIsWrong(t *testing.T) {
	file := simulated(t, "--n 3")
	for line, want := range map[string]int{
		"show " + file: 1, "show missing.csv": 1, "show --track 9 " + file: 2, "show --width 5 " + file: 2, "show .": 2,
		"--lesson 1": 2, "--lesson 99": 2,
	} {
		if stdout, stderr, code := call(t, line); code != want || stdout+stderr == "" {
			t.Errorf("%s: exit %d, want %d: %s", line, code, want, stderr)
		}
	}
}

func TestThePlainReportSaysItsSentenceOnceAndNamesEachL(t *testing.T) {
	file := simulated(t, "--model moving_corral --n 1000 --noise 25nm --D-long 0.004")
	r, text := rowsOf(t, "fit --axis xy "+file)[0], stdoutOf(t, file)
	var header, row []string
	for line := range strings.Lines(text) {
		if cells := strings.Fields(line); strings.HasPrefix(line, "track") {
			header = cells
		} else if len(cells) > 1 && cells[1] == "xy" {
			row = cells
		}
	}
	got := strings.Join(header[len(header)-6:], " ") + ": " + row[len(row)-4] + " " + row[len(row)-2]
	want := fmt.Sprintf("L best 95%% L motion 95%%: (%s) %s", show.Number(1000*r.number("L_best")),
		show.Number(1000*r.number("L_motion")))
	if got != want || strings.Count(text, "Hop diffusion:") != 1 {
		t.Errorf("got %q, want %q and one sentence:\n%s", got, want, text)
	}
}

// BenchmarkShow reads, fits and draws a track of 400 points. The target is 0.1 s.
func BenchmarkShow(b *testing.B) {
	var track strings.Builder
	run(b.Context(), []string{"simulate", "--n", "400"}, nil, nil, &track, io.Discard)
	for b.Loop() {
		if run(b.Context(), []string{"show", "-"}, nil, strings.NewReader(track.String()), io.Discard, io.Discard) != 0 {
			b.Fatal("it failed")
		}
	}
}
