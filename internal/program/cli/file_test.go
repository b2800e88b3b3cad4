package cli

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/corral/corral/model"
	"github.com/corral/corral/model/trackfile"
)

// written saves tracks as a file.
func written(t *testing.T, tracks []model.Track) string {
	var text strings.Builder
	for i := range tracks {
		tracks[i].ID = fmt.Sprint(i)
	}
	if err := trackfile.Write(&text, slices.Values(tracks)); err != nil {
		t.Fatal(err)
	}
	return fileOf(t, "tracks.csv", text.String())
}

// threeKinds returns a file that is 20% bound, 30% in corrals of 300 nm, and 50% free with D = 1.
func threeKinds(t *testing.T) string {
	var tracks []model.Track
	for i := range 500 {
		sim := model.Simulation{Motion: model.Free, L: 0.3, D: 1, Noise: 0.025, Dt: 0.025, N: 15, Dims: 2, Seed: 5}
		switch {
		case i < 100:
			sim.D = 0
		case i < 250:
			sim.Motion, sim.D = model.OU, 0.2
		}
		tracks = append(tracks, sim.Track(i))
	}
	return written(t, tracks)
}

// oneAnswer returns the summary of populations, and fails unless that of segment has the same values.
func oneAnswer(t *testing.T, arguments string) csvRow {
	t.Helper()
	a, b := rowsOf(t, "populations --summary "+arguments)[0], rowsOf(t, "segment --summary "+arguments)[0]
	for field, value := range a {
		if b[field] != value && field != "tracks" {
			t.Errorf("%s: %s is %q from populations, and %q from segment", arguments, field, value, b[field])
		}
	}
	within(t, "the sum", a.number("share_bound")+a.number("share_corral")+a.number("share_mobile"), 1, 1e-9)
	within(t, "held", 1+a.number("held_share"), 2-a.number("share_mobile"), 1e-9)
	return a
}

func TestEveryCommandGivesAFileOneAnswer(t *testing.T) {
	file := threeKinds(t)
	r := oneAnswer(t, file)
	for field, truth := range map[string]float64{"share_bound": 0.2, "share_corral": 0.3, "share_mobile": 0.5} {
		within(t, field, r.number(field), truth, 0.05)
		if !(r.number(field+"_lo") < truth && truth < r.number(field+"_hi")) {
			t.Errorf("%s lies in %s to %s", field, r[field+"_lo"], r[field+"_hi"])
		}
	}
	within(t, "L", r.number("L_best"), 0.3, 0.08)
	within(t, "the mobile D", r.number("D_outside"), 1, 0.08)
	sentence, _, _ := strings.Cut(r["reason"], " L = ")
	for _, command := range []string{"populations", "populations --summary", "segment --summary", "pool"} {
		if lead := strings.Split(stdoutOf(t, command+" "+file), "\n")[1]; lead != sentence {
			t.Errorf("%s leads with %q, want %q", command, lead, sentence)
		}
	}
	if reason := rowsOf(t, "pool --axis xy "+file)[0]["reason"]; !strings.HasPrefix(reason, sentence) {
		t.Errorf("the pool's reason is %q", reason)
	}
	if deep := oneAnswer(t, file+" --depth 500nm"); !(deep.number("share_mobile") > 0.56) {
		t.Errorf("with a focal depth %s is mobile", deep["share_mobile"])
	}
	oneAnswer(t, file+" --filter n>=10 --points 12 --outliers drop --drift linear")
}

func TestTheThresholdForBoundCanBeSet(t *testing.T) {
	file := threeKinds(t)
	r := oneAnswer(t, file+" --bound-below 5")
	within(t, "bound", r.number("share_bound"), 0.7, 0.05)
	within(t, "the threshold", r.number("bound_below"), 5, 0)
	rows := rowsOf(t, "compare --bound-below 5 "+file+" "+file)
	at := slices.IndexFunc(rows, func(r csvRow) bool { return r["quantity"] == "share_bound" })
	within(t, "bound in a comparison", rows[at].number("a"), 0.7, 0.05)
}

func TestWithNoCorralTheAnswerBoundsThem(t *testing.T) {
	file := simulated(t, "--model free --n 15 --tracks 300 --noise 20nm")
	r := oneAnswer(t, file)
	most := r.number("share_corral_hi")
	if r["share_corral"] != "0" || r["L_best"] != "" || !(most > 0 && most < 0.2) || r["corrals_below"] != "0.5" {
		t.Error(r)
	}
	for _, want := range []string{"0%% (at most %.0f%%) in corrals", "At most %.0f%% of the steps could be in corrals under 500 nm"} {
		if want = fmt.Sprintf(want, 100*most); !strings.Contains(stdoutOf(t, "populations "+file), want) {
			t.Errorf("it does not say %q", want)
		}
	}
	wider := oneAnswer(t, file+" --corrals-below 1.2um")
	if wider["corrals_below"] != "1.2" || !(wider.number("share_corral_hi") > 2*most) || wider["D_outside"] != r["D_outside"] {
		t.Errorf("with a greater width, the answer goes from\n%v to\n%v", r, wider)
	}
}

func TestAFolderHasARowForEachCellAndEachCaveatOnce(t *testing.T) {
	t.Chdir(t.TempDir())
	cells(t, "x", 3, "--model free")
	text := stdoutOf(t, "populations --summary x")
	for i, r := range rowsOf(t, "populations --summary x") {
		row := fmt.Sprintf(`(?m)^%d\S* +100 .* 0 \(0–%.0f\) .* %.3f \(`, i+1, 100*r.number("share_corral_hi"),
			r.number("D_outside"))
		if !regexp.MustCompile(row).MatchString(text) {
			t.Errorf("no row is like %s in\n%s", row, text)
		}
	}
	if strings.Count(text, "Fractions are of the steps") != 1 || strings.Count(text, "No corral is shown") != 1 {
		t.Error(text)
	}
}

func TestManySmallCellsAreOnePopulation(t *testing.T) {
	var text strings.Builder
	text.WriteString("cell,track,frame,t [s],x [um],y [um]\n")
	for i := range 1000 {
		track := model.Simulation{Motion: model.Free, D: 0.2, Noise: 0.025, Dt: 0.025, N: 10, Dims: 2}.Track(i)
		for j, frame := range track.Frame {
			fmt.Fprintf(&text, "%d,%d,%g,%.3f,%f,%f\n", i/10, i, frame, frame*track.Dt, track.Pos[0][j], track.Pos[1][j])
		}
	}
	file := fileOf(t, "cells.csv", text.String())
	rows := rowsOf(t, "populations "+file)
	within(t, "D", rows[0].number("D_best"), 0.2, 0.04)
	if len(rows) != 1 || !strings.Contains(stdoutOf(t, "populations "+file), "The 100 cells are pooled") {
		t.Error(rows)
	}
}

func TestASpeedWithNextToNoDiffusionIsMeasured(t *testing.T) {
	track := model.Simulation{Motion: model.Free, D: 1e-4, Noise: 0.002, Dt: 0.025, N: 100, Dims: 2}.Track(0)
	for i, frame := range track.Frame {
		track.Pos[model.X][i] += 40 * frame * track.Dt
	}
	within(t, "the speed", rowsOf(t, "pool --axis xy "+written(t, []model.Track{track}))[0].number("speed"), 40, 0.002)
}

func TestAPassingCorralIsAChangeInEveryCommand(t *testing.T) {
	file := simulated(t, "--model transient --L 250nm --dwell 3s --n 500 --noise 25nm")
	r := rowsOf(t, "fit --axis xy "+file)[0]
	if r["motion"] != "changes" || !r.warns("passing_corral") || len(rowsOf(t, "segment --quick "+file)) < 2 {
		t.Error(r)
	}
}

func TestAFreeTrackWithAConstantYIsNotImmobile(t *testing.T) {
	sim := model.Simulation{Motion: model.Free, D: 0.2, Noise: 0.025, Dt: 0.025, N: 200, Dims: 2, Seed: 3}
	flat := sim.Track(0)
	clear(flat.Pos[model.Y])
	for _, file := range []string{written(t, []model.Track{flat}), written(t, []model.Track{flat, sim.Track(1)})} {
		if r := rowsOf(t, "fit --axis xy "+file)[0]; r["motion"]+r["verdict"] != "" || !r.warns("constant_axis") {
			t.Errorf("fit gives %v", r)
		}
		if r := rowsOf(t, "segment "+file)[0]; r["motion"] != "free" || r["axis"] != "x" {
			t.Errorf("segment gives %v", r)
		}
		within(t, "mobile", rowsOf(t, "segment --summary "+file)[0].number("share_mobile"), 1, 1e-9)
	}
}

func TestRemovingALineDoesNotTiltCorrals(t *testing.T) {
	for _, c := range []struct {
		tracks   int
		velocity float64
	}{{1, 0}, {1, 0.2}, {12, 0}, {12, 0.2}} {
		sim := model.Simulation{L: 0.3, D: 0.2, Noise: 0.025, Dt: 0.025, N: 400, Dims: 2, Seed: 4}
		var tracks []model.Track
		for i := range c.tracks {
			track := sim.Track(i)
			sin, cos := math.Sincos(2.4 * float64(i))
			for j, frame := range track.Frame {
				hop := 1.5 * float64(min(j/(100+15*i), 1))
				track.Pos[model.X][j] += hop*cos + c.velocity*frame*sim.Dt
				track.Pos[model.Y][j] += hop * sin
			}
			tracks = append(tracks, track)
		}
		r := rowsOf(t, "segment --summary --drift linear "+written(t, tracks))[0]
		within(t, fmt.Sprint(c, ": hops"), r.number("hops"), float64(c.tracks), 0.1)
		within(t, fmt.Sprint(c, ": L"), r.number("L_best"), 0.3, 0.1)
	}
}

func TestRealFilesGetTheirKnownBoundFractions(t *testing.T) {
	for _, c := range []struct {
		variable, name, flags string
		lo, hi                float64
	}{
		{"CORRAL_REAL_TRACKS", "spoton__standard.csv", "--unit um --exposure 1ms --depth 700nm --points 5", 0.54, 0.69},
		{"CORRAL_CELLS", "halo_nls.csv", "--depth 700nm --bound-below 0.5", 0.19, 0.32},
		// saspt gives 27.8%. A chain also counts the bound steps of tracks that have a few long ones.
		{
			"CORRAL_ANSWERS", "saspt_sample.csv", "--pixel-size 122nm --dt 10ms --depth 700nm --bound-below 0.1",
			0.218, 0.378,
		},
		{"CORRAL_CELLS", "minflux_fixed.csv", "", 0.9, 1},
		{"CORRAL_FAULTS", "swapped_links.csv", "", 0.5, 0.65},
	} {
		r := rowsOf(t, "populations --summary "+published(t, c.variable, c.name)+" "+c.flags)[0]
		if bound := r.number("share_bound"); !(bound >= c.lo && bound <= c.hi) || r["share_corral"] != "0" {
			t.Errorf("%s: %s", c.name, r["reason"])
		}
	}
}

// Spot-On takes each track's first four steps, and its saved plots give about these fractions.
func TestCTCFCellsAreNearSpotOnsBoundFractions(t *testing.T) {
	for name, want := range map[string]float64{"cell1": 0.67, "cell2": 0.54, "cell3": 0.50} {
		file := published(t, "CORRAL_EXPERIMENTS", "ctcf/"+name+".csv.gz")
		r := rowsOf(t, "populations --summary --exposure 1ms --depth 700nm --points 5 "+file)[0]
		if !(math.Abs(r.number("share_bound")-want) <= 0.12) || r["share_corral"] != "0" {
			t.Errorf("%s: %s", name, r["reason"])
		}
	}
}

func TestMotorsAreDirected(t *testing.T) {
	rows := rowsOf(t, "populations "+published(t, "CORRAL_FAULTS", "motors.csv"))
	if len(rows) != 2 || rows[1]["motion"] != "directed" {
		t.Fatal(rows)
	}
	// The model draws each velocity from a normal distribution, so a few of the 40 free tracks count as slow motors.
	if r := rows[1]; r.number("share_lo") > 1.0/3 || math.Abs(r.number("share")-1.0/3) > 4.0/60 {
		t.Errorf("their fraction is %v, from %v", r["share"], r["share_lo"])
	}
	within(t, "their speed", rows[1].number("speed"), 2, 0.12)
}

func TestShortFreeTracksAreNotBound(t *testing.T) {
	for _, c := range []struct{ simulate, flags string }{
		{"--n 2 --D 5 --dt 10ms --noise 30nm", ""}, {"--n 2 --D 5 --dt 10ms --noise 30nm", "--noise 30nm"},
		{"--n 3 --D 0.1 --noise 30nm", ""},
	} {
		r := oneAnswer(t, simulated(t, "--model free --tracks 1000 "+c.simulate)+" "+c.flags)
		doubted := strings.Contains(r["reason"], "cannot tell noise from motion")
		if r.number("share_bound") > 0.05 || doubted != (strings.HasPrefix(c.simulate, "--n 2") && c.flags == "") {
			t.Errorf("%v: %s", c, r["reason"])
		}
	}
}

func TestAStatedNoiseIsHeld(t *testing.T) {
	for _, r := range rowsOf(t, "populations --noise 15nm "+threeKinds(t)) {
		within(t, "the noise", r.number("noise_best"), 0.015, 1e-6)
	}
}

func TestALoneTrackHasTheNumbersOfItsFit(t *testing.T) {
	file := simulated(t, "--n 400 --noise 25nm")
	own, r := rowsOf(t, "fit --axis xy "+file)[0], oneAnswer(t, file)
	if r["L_best"] != own["L_motion"] || r["L_lo"] != own["L_motion_lo"] || r["D_inside"] != own["D_motion"] {
		t.Errorf("the summary is %v, and the fit %v", r, own)
	}
}

func TestTwoLongTracksGiveAUsefulD(t *testing.T) {
	r := oneAnswer(t, simulated(t, "--model free --n 400 --tracks 2 --noise 25nm"))
	if lo, hi := r.number("D_outside_lo"), r.number("D_outside_hi"); !(lo < 0.2 && hi > 0.2 && hi < 1.5*lo) {
		t.Errorf("D lies in %v to %v", lo, hi)
	}
}

func TestRoundedPositionsAreWarnedOf(t *testing.T) {
	var tracks []model.Track
	for i := range 20 {
		track := model.Simulation{Motion: model.Free, D: 0.02, Dt: 0.02, N: 150, Dims: 2}.Track(i)
		for _, pos := range track.Pos {
			for j := range pos {
				pos[j] = 0.16 * math.Round(pos[j]/0.16)
			}
		}
		tracks = append(tracks, track)
	}
	r := oneAnswer(t, written(t, tracks))
	if r["share_corral"] != "0" || !strings.Contains(r["reason"], "rounded to whole pixels") {
		t.Error(r["reason"])
	}
}

func TestSubdiffusionWithLongStepsIsNotBound(t *testing.T) {
	var tracks []model.Track
	for i := range 100 {
		sim := model.Simulation{Motion: model.Subdiffusion, Alpha: 0.35, D: 2, Noise: 0.025, Dt: 0.025, N: 24, Dims: 2}
		tracks = append(tracks, sim.Track(i))
	}
	if r := oneAnswer(t, written(t, tracks)); r["share_mobile"] != "1" {
		t.Error(r["reason"])
	}
}

func TestTracksOfTwoPointsNeedTheirNoise(t *testing.T) {
	var tracks []model.Track
	for i := range 500 {
		tracks = append(tracks, model.Simulation{Motion: model.Free, D: 3, Noise: 0.03, Dt: 0.02, N: 2,
			Dims: 2}.Track(i))
	}
	pool := "pool --axis xy " + written(t, tracks)
	if reason := rowsOf(t, pool)[0]["reason"]; !strings.HasPrefix(reason, "Too short") {
		t.Error(reason)
	}
	known := rowsOf(t, pool+" --noise 30nm")[0]
	within(t, "D with the noise given", known.number("D_free"), 3, 0.15)
	if !strings.Contains(known["reason"], "if free, D = ") {
		t.Error(known["reason"])
	}
}
