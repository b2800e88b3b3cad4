package ui

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/param"
)

// claim fails unless what a lesson says holds.
func (d *driver) claim(words string, holds bool) {
	d.Helper()
	if d.see(words); !holds {
		d.Errorf("%q is not true of:\n%s", words, d.text())
	}
}

// quoted returns the number that follows the words on screen.
func (d *driver) quoted(words string) float64 {
	d.Helper()
	found := regexp.MustCompile(regexp.QuoteMeta(words) + ` ([-+]?[\d.]*\d)`).FindStringSubmatch(d.prose())
	if found == nil {
		d.Fatalf("no number after %q:\n%s", words, d.text())
	}
	v, _ := strconv.ParseFloat(found[1], 64)
	return v
}

func named(c chart.Chart, name string) []float64 {
	return c.Series[slices.IndexFunc(c.Series, func(s chart.Series) bool { return s.Name == name })].Y
}

// lateRise is the measured MSD's last quarter over its second.
func lateRise(c chart.Chart) float64 {
	y := named(c, "measured")
	return stat.Mean(y[len(y)*3/4:], nil) / stat.Mean(y[len(y)/4:len(y)/2], nil)
}

func last(values []float64) float64 { return values[len(values)-1] }

// The places of the numbers in a row of estimates, and in one of the Lab's statistics.
const (
	rawAt, correctedAt, bestAt                            = 0, 1, 3
	medianAt, spreadAt, meanBiasAt, medianBiasAt, blankAt = 1, 2, 3, 4, 5
	withinAt, coversAt                                    = 6, 7
)

// Each check starts before the lesson's key, and presses it.
var lessonChecks = []func(d *driver, press func()){
	func(d *driver, press func()) {
		before := d.row("κ, 1/s")[rawAt]
		d.claim("as a spring", d.quoted("Here κ is") == before && d.quoted("√(12D/κ) is") == d.row("L, nm")[rawAt])
		press()
		after := d.row("κ, 1/s")[rawAt]
		d.claim("the formula says ninefold", d.quoted("true L") == 200 && math.Abs(after/before/9-1) < 0.25)
	},
	func(d *driver, press func()) {
		d.claim("It rises, then levels off", lateRise(d.fitter.scene.charts.MSD) < 1.15)
		d.claim("in a box 400 nm wide", d.quoted("true L") == 400 && math.Abs(d.quoted("Corral: L =")-400) < 40)
		press()
		d.claim("the MSD keeps rising", lateRise(d.fitter.scene.charts.MSD) > 1.5)
		d.see("May be free").claim("all that the track says", d.quoted("is L over") == d.quoted("any corral is over"))
	},
	func(d *driver, press func()) {
		msd, raw := d.row("MSD fit")[1], d.row("raw")[1]
		d.claim("with 15 lags", d.quoted("that gives L =") == msd && d.quoted("MSD lags") == 15)
		press()
		moved := d.row("MSD fit")[1]
		d.claim("The MSD fit moved", d.quoted("moved from") == msd && d.quoted("nm to") == moved &&
			math.Abs(moved/msd-1) > 0.15 && d.quoted("MSD lags") == 50)
		d.claim("has no cut-off", d.quoted("stayed at") == raw && d.row("raw")[1] == raw)
	},
	func(d *driver, press func()) {
		before := d.see("Innovation S", "seen").fitter.scene.charts
		d.claim("The fit finds", d.quoted("fit finds") == d.row("noise, nm")[rawAt])
		d.see("Corral:")
		press()
		d.see("Confined or subdiffusive:", "can no longer rule out subdiffusion")
		after := d.fitter.scene.charts
		d.claim("S rose", last(named(after.Settling, "raw")) > 2*last(named(before.Settling, "raw")))
		d.claim("harder to predict", last(after.Gain.Series[1].Y) < last(before.Gain.Series[1].Y))
		noise := d.row("noise, nm")
		d.claim("tell them apart", d.quoted("and finds") == noise[rawAt] &&
			math.Abs(noise[rawAt]/last(noise)-1) < 0.15 && math.Abs(last(noise)/25-3) <= 0.25)
	},
	func(d *driver, press func()) {
		off, kappa := d.see("true centre").quoted("points lie"), d.quoted("with κ =")
		d.claim("hug their own mean", off > 100 && kappa > 4*d.files.settings.Sim.Truth().Kappa)
		press()
		d.see("Corral:").claim("drawn together", d.quoted("together, to") < off/4 &&
			math.Abs(d.quoted("κ is")-1.5) < 0.3)
	},
	func(d *driver, press func()) {
		before := d.see("κ from 1000 simulated tracks").row("raw")
		d.claim("300 frames", d.quoted("has a bias of") == before[meanBiasAt] && d.quoted("frames N") == 300)
		_, span := d.lab().strips()
		press()
		raw, corrected := d.row("raw"), d.row("corrected")
		if _, now := d.lab().strips(); now != span {
			d.Errorf("the axis moved from %v to %v", span, now)
		}
		d.claim("It shifted", d.quoted("bias is now") == raw[meanBiasAt] && raw[meanBiasAt] > 2*before[meanBiasAt] &&
			d.quoted("frames N") == 100)
		d.claim("about 4/(NΔt)", math.Abs((raw[0]-corrected[0])/(4/2.5)-1) < 0.45)
		d.claim("leaves", d.quoted("leaves") == corrected[meanBiasAt] &&
			math.Abs(corrected[meanBiasAt]) < raw[meanBiasAt]/2)
	},
	func(d *driver, press func()) {
		before := d.row("raw")[meanBiasAt]
		d.claim("100 frames each", d.quoted("has a bias of") == before && d.lab().settings.Sim.N == 100)
		press()
		after := d.row("raw")[meanBiasAt]
		d.claim("About half", d.quoted("% to") == after && after > 0.35*before && after < 0.65*before)
	},
	func(d *driver, press func()) {
		kappa, l := d.row("κ, 1/s"), d.row("L, nm")
		d.claim("The correction takes",
			math.Abs(d.quoted("correction takes")-(kappa[rawAt]-kappa[correctedAt])) < 0.011)
		d.claim("moves L", d.quoted("moves L from") == l[rawAt] && d.quoted("nm to") == l[correctedAt])
		press()
		kappa = d.row("κ, 1/s")
		d.claim("there is no corrected value", d.quoted("raw κ of") == kappa[rawAt] &&
			d.quoted("grew to") > kappa[rawAt] && kappa[correctedAt] == 0)
		d.claim("All that the track supports", d.quoted("is L over") < 400 &&
			math.IsInf(d.fitter.scene.Full.Best.L.Hi, 1))
	},
	func(d *driver, press func()) {
		d.claim("This molecule is free", d.quoted("a corral of") == d.row("L, nm")[correctedAt] &&
			!d.files.settings.Sim.Motion.Confined())
		press()
		sized := 0
		for draws := 1; draws <= 6; draws++ {
			if d.row("L, nm")[correctedAt] > 0 {
				sized++
			}
			d.claim("of your own", d.quoted("have drawn") == float64(draws) && d.quoted("a radius to") == float64(sized))
			press()
		}
		d.see("Nearly half of such tracks").keys("4 tab")
		undefined := d.row("corrected")[blankAt]
		d.claim("in truth there is no corral", undefined > 50 && undefined < 60)
	},
	func(d *driver, press func()) {
		before := d.row("D, µm²/s")[rawAt]
		d.claim("It finds no noise at all", d.row("noise, nm")[rawAt] == 0 && d.quoted("and D =") == before)
		press()
		after, noise := d.row("D, µm²/s")[rawAt], d.row("noise, nm")[rawAt]
		d.claim("D rose", d.quoted("rose from") == before && d.quoted(fmt.Sprintf("%.3f to", before)) == after &&
			math.Abs(after-0.2) < (0.2-before)/2)
		d.claim("the noise came back", d.quoted("came back as") == noise && math.Abs(noise-25) < 10)
	},
	func(d *driver, press func()) {
		d.claim("its median L", d.quoted("median L is") == d.row("corrected")[medianAt])
		press()
		spring, box := d.row("corrected, ou"), d.row("corrected, box")
		d.claim("Hardly at all", d.quoted("the median is") == box[medianAt] && math.Abs(box[medianBiasAt]) < 3)
		d.claim("the spread is even smaller", box[spreadAt] < spring[spreadAt])
		low := d.keys("tab").row("corrected, box")[medianBiasAt]
		d.claim("come out low", low < -10 && math.Abs(d.quoted("κ by")+low) <= 0.5)
	},
	func(d *driver, press func()) {
		d.see("; a soft well.", "Spread of the positions: a soft well")
		press()
		d.claim("the wall's own radius", d.quoted("own radius,") == d.quoted("hard wall radius") &&
			math.Abs(d.quoted("own radius,")-400/math.Sqrt(3)) < 15)
	},
	func(d *driver, press func()) {
		before := d.row("L, nm")[correctedAt]
		d.claim("gives it a corral", d.quoted("a corral of") == before)
		press()
		d.claim("L grew", d.quoted("grew to") == d.row("L, nm")[correctedAt] && d.quoted("grew to") > 1.2*before)
		d.see("log–log").claim("as the headline says", d.quoted("Subdiffusion: α =") == d.quoted("slope, α =") &&
			math.Abs(d.quoted("slope, α =")-0.5) < 0.1)
	},
	func(d *driver, press func()) {
		d.see("Corral:").claim("stays flat", lateRise(d.fitter.scene.charts.MSD) < 1.1)
		press()
		d.see("Hop diffusion:").claim("rises again", lateRise(d.fitter.scene.charts.MSD) > 1.3 &&
			math.Abs(d.quoted("at the corral,")-400) < 40)
	},
	func(d *driver, press func()) {
		d.see("Changes:", "Position", "═ corral").claim("One corrected fit",
			d.quoted("of it gives") == d.row("L, nm")[correctedAt] && d.quoted("of it gives") > 600)
		press()
		d.claim("The first dwell alone", d.quoted("alone gives") == d.row("L, nm")[correctedAt] &&
			math.Abs(d.quoted("alone gives")-400) < 40)
	},
	func(d *driver, press func()) {
		corrected, best := d.row("corrected"), d.row("best")
		d.claim("the paper wins there", d.quoted("is off by") == best[medianBiasAt] &&
			d.quoted("corrected by") == corrected[medianBiasAt] && math.Abs(corrected[medianBiasAt]) < best[medianBiasAt])
		press()
		corrected, best = d.row("corrected"), d.row("best")
		d.claim("Best does", d.quoted("are within") == best[withinAt] && d.quoted("truth, against") == corrected[withinAt] &&
			best[withinAt] < corrected[withinAt])
		d.claim("a value for every track", best[blankAt] == 0 && d.quoted("the truth in") == best[coversAt])
	},
	func(d *driver, press func()) {
		d.claim("hugs its own mean", d.quoted("its raw radius is") == d.row("radius, nm")[rawAt] && d.quoted("raw radius is") < 110)
		press()
		radii := d.row("radius, nm")
		d.claim("each has the same bias", d.quoted("median raw radius is") == radii[rawAt] && radii[rawAt] < 0.85*122)
		d.claim("with no correction at all", d.quoted("the radius is") == radii[2] && math.Abs(radii[2]/122-1) < 0.08)
	},
}

func TestLessonsTellTheTruth(t *testing.T) {
	d := start(t, Config{}).keys("n left tab v")
	own := d.text()
	d.keys("6")
	for i, l := range lessons() {
		whole := func() {
			if n := len(d.guide.banner(80)); n != 1+bannerLines {
				t.Errorf("lesson %d takes %d lines", i+1, n)
			}
		}
		d.see(fmt.Sprintf("Lesson %d of 17: %s", i+1, l.title), "Predict:", "Then press "+l.keyName)
		whole()
		lessonChecks[i](d, func() { d.keys(strings.Fields(l.keys)[0]); whole() })
		d.keys("space")
	}
	if now := d.see("How does it move?").keys("esc").see("Motion blur ✓").keys("1").text(); now != own {
		t.Errorf("the user's own screen was\n%s\nand came back as\n%s", own, now)
	}
}

func TestALessonKeepsQuietOnceItsSceneIsChanged(t *testing.T) {
	d := start(t, Config{}).keys("6 down right").see("You have changed the scene")
	d.keys("r").see("Predict:")
}

func TestGlossaryExplainsTheEstimatesTable(t *testing.T) {
	d := start(t, Config{}).keys("g")
	for _, term := range []string{"κ", "L", "radius", "D", "noise", "raw", "corrected", "change", "best",
		"95% interval", "truth", "S", "K", "Δt"} {
		if !slices.ContainsFunc(d.overlay.(*pager).entries, func(e entry) bool { return e.term == term }) {
			t.Errorf("%s is missing", term)
		}
	}
}

func TestThePracticeHidesTheTruthUntilTheGuessIsIn(t *testing.T) {
	const rounds = 20
	d := start(t, Config{Guest: true}).find("practice")
	p := d.views[5].(*learnView).practice
	p.seed = 1
	fitAgrees := 0
	for round := range rounds {
		truth, sim := hiddenTrack(p.seed)
		d.keys("home").see("How does it move?").miss("L =").miss("it is")
		d.keys(strings.Repeat("down ", slices.Index(riddles, truth)) + "enter")
		if sim.Motion.HasCorrals() {
			d.reply("wide").see("Expected a width").reply(fmt.Sprint(1100 * sim.L)).see("Your L was off by +10%")
		}
		d.see("Right: it is "+truth.name, fmt.Sprintf("You have %d of %[1]d right", round+1), "The fit says:")
		if lines := d.theme.paragraphs(78, p.verdict()...); len(lines) > len(riddles) {
			t.Errorf("the answer does not fit: %q", lines)
		}
		if !strings.Contains(d.prose(), "misleads the fit") {
			fitAgrees++
		}
		d.keys("enter")
	}
	if fitAgrees < rounds*4/5 {
		t.Errorf("the fit solves only %d of %d", fitAgrees, rounds)
	}
	truth, _ := hiddenTrack(p.seed)
	p.list.cursor = 1
	if truth == riddles[1] {
		p.list.cursor = 2
	}
	d.keys("enter").see("No: you said", "and it is "+truth.name, "20 of 21 right")
}

func TestLessonsCanBeOpenedByNumberAndGoneBackThrough(t *testing.T) {
	d := start(t, Config{Lesson: 3}).see("Lesson 3 of")
	d.keys("backspace").see("Lesson 2 of").keys("backspace backspace").see("Lesson 1 of")
	d.keys("esc").see("[6 Learn]").keys("1 6").see("[6 Learn]")
	own := simulatedFile(t, param.PaperCase().Sim, 1)
	start(t, Config{Lesson: 2, Paths: []string{own}}).see("Lesson 2 of").keys("esc 1").see("cell.csv")
}

func TestEachExplorerDrawsItsOwnRandomNumbers(t *testing.T) {
	seeds := map[uint64]bool{}
	for range 4 {
		seeds[newShell(t.Context(), Config{Guest: true}).drawSeed()] = true
	}
	if len(seeds) < 3 {
		t.Errorf("four guests drew %v", seeds)
	}
	d := start(t, Config{})
	if before := d.files.settings.Sim.Seed; d.keys("d").files.settings.Sim.Seed-before < 2 {
		t.Errorf("d went from the seed %d to %d", before, d.files.settings.Sim.Seed)
	}
}
