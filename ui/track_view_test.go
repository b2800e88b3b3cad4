package ui

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/param"
)

func TestATweakRefitsAndResetUndoesIt(t *testing.T) {
	d := start(t, Config{}).see("Press 6 for lesson one", "raw", "corrected", "Corral: L = ")
	before := d.row("κ, 1/s")
	if after := d.keys("left").row("κ, 1/s"); slices.Equal(before, after) {
		t.Errorf("fewer frames left κ at %v", after)
	}
	if after := d.keys("r").row("κ, 1/s"); !slices.Equal(before, after) {
		t.Errorf("a reset gave %v, not %v", after, before)
	}
}

func TestAWrongValueIsExplainedAndKeptOut(t *testing.T) {
	d := start(t, Config{})
	before := d.files.settings
	if d.set("true noise", "loud").see("esc cancels").keys("esc"); d.files.settings != before {
		t.Errorf("the settings became %+v", d.files.settings)
	}
}

func TestAGuessByHandScoresBelowTheOptimum(t *testing.T) {
	d := start(t, Config{}).keys("m").see("yours", "Your log-likelihood")
	gap := func() float64 { return d.fitter.scene.in.Fit.LogLik - d.fitter.scene.in.HandLogLik }
	near := gap()
	if d.keys("L L"); !(near >= 0 && near < 0.1 && gap() > 5) {
		t.Errorf("the rounded optimum is %g below, and ten times its κ %g", near, gap())
	}
}

func TestCalibratingAnUnitlessFile(t *testing.T) {
	sim := param.PaperCase().Sim
	d := start(t, Config{Paths: []string{bareFile(t, "bare.csv", sim)}}).see("κ, 1/frame",
		"states no frame time or length unit")
	got := d.set("frame time Δt", "25ms").set("pixel size", "160nm").row("L, nm")
	want := start(t, Config{Paths: []string{simulatedFile(t, sim, 1)}}).row("L, nm")
	if !slices.Equal(got, want) {
		t.Errorf("L is %v, and %v from the calibrated file", got, want)
	}
}

func TestAKeyStepsThroughTheSegments(t *testing.T) {
	d := start(t, Config{}).sample("8_hop").set("keep one in", "2").see("two corrals of about", "a hop at 5.00 s")
	if raw := d.row("L, nm")[rawAt]; raw < 800 {
		t.Errorf("across the hop L is only %g", raw)
	}
	for _, name := range []string{"Segment 1 of 2", "Segment 2 of 2"} {
		if l := d.keys("w").see(name, "from 100 points").row("L, nm")[rawAt]; math.Abs(l/400-1) > 0.2 {
			t.Errorf("%s: L = %g", name, l)
		}
	}
	d.keys("2").see("the fit of segment 2", "No jump is found").keys("w").see("The centre jumps").keys("1").see("from 200 points")
}

func TestCalibrationBelongsToItsFile(t *testing.T) {
	sim := param.PaperCase().Sim
	own := simulatedFile(t, sim, 1)
	want := start(t, Config{Paths: []string{own}}).row("L, nm")
	d := start(t, Config{Paths: []string{bareFile(t, "a.csv", sim), own, bareFile(t, "b.csv", sim)}})
	d.set("frame time Δt", "25").set("pixel size", "160").see("missing from 1 open file")
	for _, keys := range []string{"r", "N", "K"} { // a reset keeps it, and a file with its own is left alone
		if got := d.keys(keys).row("L, nm"); !slices.Equal(got, want) {
			t.Fatalf("after %s L is %v, not %v", keys, got, want)
		}
	}
	if got := d.keys("N").see("b.csv").row("L, nm"); !slices.Equal(got, want) {
		t.Errorf("the offer gave %v, not %v", got, want)
	}
	d.keys("o /").reply(bareFile(t, "c.csv", sim)).keys("esc").see("L, a.u.", "a.csv has Δt 25ms, pixel size 160nm")
	d.set("pixel size", "0.11").see("A pixel of 0.11 nm is absurdly small. Did you mean 110 nm?")
}

func TestEachWarningHasAKeyThatDealsWithIt(t *testing.T) {
	sim := param.PaperCase().Sim
	sim.N, sim.Noise = 300, 0.025
	damaged := func(change func(x, y []float64)) *driver {
		track := sim.Track(0)
		change(track.Pos[0], track.Pos[1])
		return start(t, Config{Paths: []string{trackFile(t, track)}})
	}
	mended := func(d *driver, warning, key string) {
		t.Helper()
		if l := d.see("! " + warning).keys(key).miss(warning).see("Corral:").quoted("Corral: L " +
			"="); math.Abs(l/400-1) > 0.15 {
			t.Errorf("%s: %s gives L = %g", warning, key, l)
		}
	}
	mended(damaged(func(x, _ []float64) { x[50] += 2; x[170] -= 2 }), "Wrong links or lost spots: 2 outliers", "x")
	mended(damaged(func(x, y []float64) {
		for i := range x {
			x[i], y[i] = x[i]+0.0007*float64(i), y[i]+0.0007*float64(i)
		}
	}), "There is drift", "D")
	mended(start(t, Config{}).sample("7_blur"), "The steps look blurred", "e")
	d := damaged(func(_, y []float64) { floats.Scale(1.8, y) })
	d.see("In doubt.", "! Axes disagree: x corral").keys("A").see("Estimates on x from", "Corral:")
}

func TestShapesAreSaidAndDrawn(t *testing.T) {
	d := startTour(t, Config{}, "").sample("16_ellipse").see("Corral: an ellipse,", "Its long axis is at 4", "A soft well")
	d.set("angle", "135").see("Its long axis is at 13")
	d.sample("17_channel").see("Channel: L = ", "across", "Hard walls")
	d.sample("18_disc").see("hard wall radius 2").keys("2").see("Spread: a hard wall")
	d.keys("1").sample("19_three").miss("in xz").keys("A").see("Estimates on xyz", "Corral: L = ")
	d.keys("V").see("Trajectory in xz").keys("V").see("Trajectory in yz").keys("V").miss("Trajectory in")
	d.sample("20_membrane").see("May be free", "within a plane")
	d.sample("16_ellipse").keys("4").see("% ellipse", "median long")
}

func TestTheMouse(t *testing.T) {
	d := startTour(t, Config{}, "").click("true L")
	if got := d.opened.trackControls().chosen().Name; got != "true L" {
		t.Errorf("the cursor is on %s", got)
	}
	d.click("true L").reply("300").see("300 nm")
	d.point("true "+
		"L", func(m tea.Mouse) tea.Msg { m.Button = tea.MouseWheelDown; return tea.MouseWheelMsg(m) }).see(">true D")
	d.click("Innovation S").see("> Innovation S").click("Innovation S").miss("Estimates").keys("q").see("Estimates")
	d.click("5 All").click("4_free").see("4_free.csv").click("4_free ").see("[1 Track]", "May be free")
	if on, off := d.View().MouseMode, d.keys("M").View().MouseMode; on == tea.MouseModeNone ||
		off != tea.MouseModeNone || d.quitting {
		t.Errorf("the mouse mode went from %v to %v", on, off)
	}
}

func TestQClosesAnOverlayBeforeItQuits(t *testing.T) {
	d := start(t, Config{})
	for _, open := range []string{"?", "o", "i", "z", "N N N N N N N N a", "u"} {
		if d.keys(open + " q").see("Estimates on"); d.quitting {
			t.Fatalf("q quit from %s", open)
		}
	}
	if d.keys("q"); !d.quitting {
		t.Error("q did not quit")
	}
}

func TestAPathCompletes(t *testing.T) {
	path := simulatedFile(t, param.PaperCase().Sim, 1)
	d := start(t, Config{}).keys("o /")
	d.send(tea.PasteMsg{Content: strings.TrimSuffix(path, "ll.csv")})
	if d.keys("tab enter"); d.files.source().Name != path {
		t.Errorf("%s is open", d.files.source().Name)
	}
}

func TestTheBiasViewAllowsForTheAxesAndTheCentre(t *testing.T) {
	d := start(t, Config{}).keys("3")
	both := d.quoted("fails for κ under")
	one := d.set("axis", "x").quoted("fails for κ under")
	known := d.set("centre", "zero").quoted("fails for κ under")
	// The correction fails under about its bias for a small κ: 3, 4 and 2 over NΔt.
	for i, got := range []float64{both, one, known} {
		if want := []float64{3, 4, 2}[i] / 2.5; math.Abs(got/want-1) > 0.06 {
			t.Errorf("case %d: %g, want about %g", i, got, want)
		}
	}
}

func TestColumnsCanBeAssignedOnScreen(t *testing.T) {
	var content strings.Builder
	track := param.PaperCase().Sim.Track(0)
	for i := range 40 {
		fmt.Fprintf(&content, "%g\t%g\t%d\t7\n", track.Pos[0][i], track.Pos[1][i], i)
	}
	d := start(t, Config{Paths: []string{writeFile(t, "bare.txt", content.String())}}).see("Which column is which?")
	d.keys("x y f i enter esc").see("from 40 points").keys("c").see("--columns x=1,y=2,frame=3,track=4", "--track 7")
}

func TestOpeningAFileFromInside(t *testing.T) {
	sim := param.PaperCase().Sim
	sim.N = 77
	d := start(t, Config{}).keys("o /").reply(simulatedFile(t, sim, 3)).see("from 77 points", "cell.csv")
	d.keys("o").see("cell.csv").keys("enter").see("1_paper")
}

func TestThePlotsAgreeWithTheTable(t *testing.T) {
	d := start(t, Config{}).set("frames N", "2000")
	s := d.fitter.scene
	ring := s.charts.Trajectory.Series[slices.IndexFunc(s.charts.Trajectory.Series,
		func(c chart.Series) bool { return c.Name == "best" })]
	for i := range ring.X {
		if radius := math.Hypot(ring.X[i], ring.Y[i]); math.Abs(radius-d.row("radius, nm")[bestAt]) > 0.5 {
			t.Fatalf("the ring has the radius %g:\n%s", radius, d.text())
		}
	}
	if seen, expected := last(named(s.charts.Settling, "seen")),
		last(named(s.charts.Settling, "raw")); math.Abs(seen/expected-1) > 0.05 {
		t.Errorf("the squared innovations average %g, and S is %g", seen, expected)
	}
}

func TestAWindowBelongsToItsTrack(t *testing.T) {
	start(t, Config{Paths: []string{simulatedFile(t, param.PaperCase().Sim, 2)}}).
		set("points used", "30").see("from 30 points").keys("n").see("from 100 points")
}

func TestTheIntervalsToQuoteAreNeverCut(t *testing.T) {
	d := start(t, Config{})
	quotedRow := regexp.MustCompile(`│ (L|D), [^│]*…`)
	for _, scale := range []float64{1e-3, 0.03, 1, 40, 1e3} {
		for _, n := range []int{15, 100} {
			d.params.tweak(func(s *param.Settings) {
				s.Sim.N, s.Sim.L, s.Sim.Noise, s.Sim.D = n, 0.4*scale, 0.03*scale, 0.2*scale*scale
			})
			if text := d.keys("1").see("95%").text(); quotedRow.MatchString(text) {
				t.Errorf("an interval is cut:\n%s", text)
			}
		}
	}
}

func TestTheLastHiddenParameterIsSingular(t *testing.T) {
	d := start(t, Config{})
	for range len(d.opened.trackControls().params) - 2 {
		d.keys("down")
	}
	d.see("1 more parameter").miss("more parameters")
}
