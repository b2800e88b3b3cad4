package ui

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/model"
)

// manyTracks opens the sample of many tracks as a file.
func manyTracks(t *testing.T) *driver {
	return start(t, Config{Paths: []string{"../sample_tracks/9_many.csv"}}).see("60 tracks, 60 long enough").keys("5")
}

func (d *driver) column(c tableColumn) (values []float64) {
	for _, i := range d.catalog.order {
		if v := c.value(&d.catalog.listings[i], d.catalog.result(i)); !math.IsNaN(v) {
			values = append(values, v)
		}
	}
	return values
}

func TestTheCursorIsTheOpenTrackAndKeysFollowTheTable(t *testing.T) {
	d := manyTracks(t).see("Of 60 testable tracks: 2 confined, 0 subdiffusive", "About 1 would seem confined by chance")
	d.click("L (95%)").see("▼L").find("reverse").keys("/").reply("L<600nm")
	widths := d.column(byBestL)
	if len(widths) < 4 || len(widths) != len(d.catalog.order) || !slices.IsSorted(widths) || last(widths) >= 0.6 {
		t.Fatalf("the table has %v", widths)
	}
	for i, keys := range []string{"home", "down", "enter n", "n 5"} {
		if got := d.keys(keys).fitter.scene.Full.Candidates()[0].Estimate("L").Value; got != widths[i] {
			t.Errorf("after %q the open track has L = %g, not %g", keys, got, widths[i])
		}
	}
	d.see(">" + d.fitter.scene.in.Whole.ID + " ")
	d.keys("/").reply("n>=99999").see("No track passes the filter").keys("a r").see("▼n")
}

func TestAFreeTrackHasNoL(t *testing.T) {
	d := manyTracks(t).keys("/").reply("free")
	if n := len(d.catalog.order); n == 0 || len(d.column(byD)) != n ||
		len(d.column(byBestL))+len(d.column(byRawL)) > 0 {
		t.Errorf("%d free tracks have D %v and L %v", n, d.column(byD), d.column(byBestL))
	}
}

func TestTheTableFiltersBySegments(t *testing.T) {
	d := startTour(t, Config{}, "5 /").reply("parts>1 n>100").see("8_hop", "11_fe", "12_tr")
	if len(d.catalog.order) != 3 {
		t.Errorf("%d samples change:\n%s", len(d.catalog.order), d.text())
	}
}

func TestPoolingTheMarkedOrTheShown(t *testing.T) {
	d := manyTracks(t)
	d.keys("space space space a").see("3 tracks", "biases a pool")
	if l := d.keys("5 r a").see("60 tracks").quoted("Corral: L ="); math.Abs(l/500-1) > 0.1 {
		t.Errorf("the pool has L = %g", l)
	}
}

func TestABlendLeadsToItsPopulationsAndTheirTracks(t *testing.T) {
	d := start(t, Config{Paths: []string{"../sample_tracks/13_control.csv"}}).keys("a").see("Heterogeneous.",
		"Press u to split them").keys("u")
	if share, l := d.see("Jump distances").quoted("bound,"), d.quoted("L ="); math.Abs(share-30) > 6 ||
		math.Abs(l/300-1) > 0.1 {
		t.Errorf("%g%% in corrals of %g nm", share, l)
	}
	d.keys("right").see("as many populations as you chose", "3 ").keys("r enter").see("(population 1, corral)", "Map")
	sim, right := d.files.source(), 0
	truth := param.PaperCase().Sim
	truth.FreeShare = 0.7
	for _, i := range d.catalog.order {
		if truth.Of(d.catalog.listings[i].index).Motion.Confined() {
			right++
		}
	}
	if n := len(d.catalog.order); n < sim.Len()/5 || right < n*3/4 {
		t.Errorf("%d of %d members are in corrals", right, n)
	}
}

func TestComparingAsksForTheOtherCondition(t *testing.T) {
	d := start(t, Config{Paths: []string{"../sample_tracks/13_control.csv"}}).keys("C").reply("14_treated.csv")
	d.see("14_treated.csv differs: the fraction in corrals", "only of these cells", "13_control.csv: 300 tracks")
	if ratio := d.quoted("fraction in corrals is") / d.quoted("% against"); math.Abs(ratio/2-1) > 0.2 {
		t.Errorf("the share grew %g times, not twice", ratio)
	}
	d.keys("c").see("corral compare", "--axis xy")
}

func TestWhatWasSetIsRememberedAndCanBeForgotten(t *testing.T) {
	sim := param.PaperCase().Sim
	cfg := Config{Paths: []string{bareFile(t, "bare.csv", sim)}, StateDir: t.TempDir()}
	want := start(t, cfg).set("frame time Δt", "25").set("pixel size", "160").keys("5 space 1").row("L, nm")
	d := start(t, cfg).see("Restored: Δt 25ms, pixel size 160nm, 1 mark")
	if got := d.row("L, nm"); !slices.Equal(got, want) || len(d.catalog.marks) != 1 {
		t.Errorf("L is %v, not %v, with the marks %v", got, want, d.catalog.marks)
	}
	guest, flagged := cfg, cfg
	guest.Guest, flagged.Settings.Dt = true, 0.05
	start(t, guest).miss("Restored").set("pixel size", "999")
	start(t, flagged).see("Restored: pixel size 160nm",
		"50 ms").keys("F").see("Forget").miss("Forgot").reply("yes").see("Forgot", "L, a.u.")
	if left, _ := os.ReadDir(cfg.StateDir); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
}

func TestColumnsAreRememberedAndDamageIsSetAside(t *testing.T) {
	lines := strings.SplitAfter(readFile(t, bareFile(t, "named.csv", param.PaperCase().Sim)), "\n")
	cfg := Config{Paths: []string{writeFile(t, "bare.csv", strings.Join(lines[1:], ""))}, StateDir: t.TempDir()}
	cfg.Opener.Options.Columns = columns(t, "frame=1,x=3")
	start(t, cfg)
	cfg.Opener.Options.Columns = columns(t, "")
	if d := start(t, cfg).see("Restored: columns", "Estimates on x "+
		"from"); d.fitter.scene.Full.Verdict != analysis.Confined {
		t.Errorf("it reads %s", d.fitter.scene.Full.Reason)
	}
	stored, _ := filepath.Glob(filepath.Join(cfg.StateDir, "*.json"))
	if err := os.WriteFile(stored[0], []byte("{"), 0o644); err != nil {
		t.Fatal(err)
	}
	start(t, cfg).see("Which column is which?", "is damaged")
}

func TestAFilesSegmentsAreSummedUp(t *testing.T) {
	sim := param.PaperCase().Sim
	sim.Motion, sim.N, sim.Noise = model.Hop, 400, 0.025
	d := start(t, Config{Paths: []string{simulatedFile(t, sim, 20)}}).keys("5 w").see("As a fence",
		"Dwell survival")
	if l, dwell := d.quoted("L ="), d.quoted("; dwell"); math.Abs(l/400-1) > 0.05 ||
		math.Abs(dwell/2.5-1) > 0.3 {
		t.Errorf("L = %g nm, and the dwell time is %g s", l, dwell)
	}
}

func TestEveryPageLeadsWithTheFilesAnswer(t *testing.T) {
	d := start(t, Config{Paths: []string{"../sample_tracks/13_control.csv"}})
	lead := func(keys string) string {
		return strings.TrimSpace(strings.Split(d.keys(keys).see("Overall:", "mobile.").text(), "\n")[1])
	}
	want := lead("5")
	for _, keys := range []string{"a", "esc u", "esc w"} {
		if got := lead(keys); got != want {
			t.Errorf("after %q the page leads with %q, and the table with %q", keys, got, want)
		}
	}
	d.keys("u").find("bound below").reply("5").see("Bound means a D under 5.00")
	bound := d.quoted("Overall:")
	if math.Abs(bound-70) > 6 || !strings.HasPrefix(lead("esc"), fmt.Sprint("Overall: ", bound)) {
		t.Errorf("with a high threshold %v%% is bound:\n%s", bound, d.text())
	}
}

func TestTheHeadlineIsTheTracksOwn(t *testing.T) {
	for _, sample := range []string{"8_hop", "11_fence", "12_transient", "14_treated", "15_moving_corral"} {
		d := start(t, Config{Paths: []string{"../sample_tracks/" + sample + ".csv"}})
		s := d.fitter.scene
		lines := strings.Split(d.text(), "\n")
		if want := record.NewRow(s.in, s.Full).Headline.String(); !s.cut || strings.TrimSpace(lines[2]) != want {
			t.Errorf("%s: the headline is %q, and its row says %q", sample, lines[2], want)
		}
		if s.Segmentation.Changes() {
			d.keys("i").see("Press w to see them")
		}
	}
}

func TestAFilterFindsANameThatContainsAMotion(t *testing.T) {
	d := start(t, Config{Paths: []string{bareFile(t, "immobile_control.csv", param.PaperCase().Sim)}})
	d.keys("5 /").reply("immobile_control").see("1 of 1 track (immobile_control)")
	d.keys("/").reply("immobile parts>1").see("(motion=noise_only segments>1)")
}

func TestAZoomedPlotOfTheSegmentsIsTheOneThatIsSaved(t *testing.T) {
	t.Parallel()
	name := filepath.Join(t.TempDir(), "plot.csv")
	d := start(t, Config{Paths: []string{"../sample_tracks/11_fence.csv"}}).keys("5 w").see("Segments of")
	d.keys("tab tab z f").reply(name)
	if numbers, err := os.ReadFile(name); err != nil || !strings.Contains(string(numbers), "Rough L") {
		t.Errorf("the file holds %.300s, %v", numbers, err)
	}
}
