package ui

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/model"
)

func TestTheScreenLeadsWithRawAgainstCorrected(t *testing.T) {
	for _, ascii := range []bool{false, true} {
		d := start(t, Config{Terminal: Terminal{ASCII: ascii}})
		fit, best := d.fitter.scene.in.Fit, d.fitter.scene.Full.Best
		lead := fmt.Sprintf("κ %.1f → %.1f/s, radius %.0f → %.0f nm", fit.Raw.Kappa, fit.Corrected.Kappa,
			1000*fit.Raw.Radius(), 1000*fit.Corrected.Radius())
		interval := d.theme.Spell(fmt.Sprintf("%.0f–%.0f", 1000*best.L.Lo, 1000*best.L.Hi))
		rings := regexp.MustCompile(fmt.Sprintf(`raw %.0f .*corr\S+ %.0f`, 1000*fit.Raw.Radius(),
			1000*fit.Corrected.Radius()))
		for _, d.size = range []size{{60, 20}, {80, 24}, {140, 45}} {
			text := d.see("a soft well.", "z zoom", "space play", "MSD", "Trajectory").text()
			if !strings.Contains(strings.Split(text, "\n")[1], d.theme.Spell(lead)) || strings.Count(text, interval) != 2 ||
				!rings.MatchString(text) {
				t.Errorf("want %q, the interval %s twice, and both rings' radii:\n%s", lead, interval, text)
			}
		}
	}
}

func TestBestAndTheOtherMotionsComeWithAKeyOrWhereTheSpringIsWrong(t *testing.T) {
	d := start(t, Config{})
	d.size = size{140, 45}
	d.miss("═").miss("+ free").keys("B").see("═ best", "+ free").keys("B").miss("═")
	d.sample("10_sub").see("~ subd", "not the motion found")
}

func TestTheInnovationPlotKeepsItsPlace(t *testing.T) {
	for _, sample := range []string{"1_paper", "8_hop"} {
		d := start(t, Config{}).sample(sample)
		for range trackPlots {
			d.keys("tab").see("Innovation S", "settles")
		}
	}
	d := start(t, Config{})
	d.size = size{60, 20}
	d.see("tab shows").miss("Innovation").keys("tab").see("Innovation", "settles by point 2")
}

func TestSFallsFromTheVarianceOfAPositionToThatOfAPrediction(t *testing.T) {
	s := start(t, Config{}).fitter.scene
	for name, p := range map[string]model.Params{"raw": s.in.Fit.Raw, "corrected": s.in.Fit.Corrected} {
		variance, noise, memory := p.D/p.Kappa, p.Noise*p.Noise, math.Exp(-2*p.Kappa*0.025)
		predicted := variance
		for range 100 {
			predicted = memory*predicted*noise/(predicted+noise) + variance*(1-memory)
		}
		got := named(s.charts.Settling, name)
		if math.Abs(got[0]/(variance+noise)-1) > 1e-6 || math.Abs(last(got)/(predicted+noise)-1) > 1e-6 {
			t.Errorf("%s: S goes from %g to %g, want %g to %g", name, got[0], last(got), variance+noise, predicted+noise)
		}
	}
}

func TestTheTableIsAllOfTheSpring(t *testing.T) {
	d := start(t, Config{}).sample("2_box").see("as a spring", "hard wall radius 235", "spring's radius of 166 nm")
	best := d.fitter.scene.Full.Best.D.Value
	if got := d.row("D, µm²/s")[1]; math.Abs(got-best) > 5e-4 || d.quoted("D =") < got+0.01 {
		t.Errorf("the table has D = %g, and the spring %g:\n%s", got, best, d.text())
	}
}

func TestBlurPutsTheAnswerInDoubtOnlyIfTheFitIsPoorToo(t *testing.T) {
	const blur = "The steps look blurred"
	sharp := param.PaperCase().Sim
	sharp.Noise = 0.025
	start(t, Config{Paths: []string{trackFile(t, sharp.Track(14))}}).see(blur).miss("In doubt")
	start(t, Config{}).sample("7_blur").set("frames N", "20000").see("In doubt. Corral", blur).keys("e").miss("In doubt")
}

func TestTwoSizesAreToldApartInAnyWindow(t *testing.T) {
	d := start(t, Config{}).sample("15_moving")
	for _, d.size = range []size{{60, 20}, {80, 24}, {140, 45}} {
		d.see("Hop diffusion: L =", "The table's L is of a fixed spring. Quote the headline's.")
	}
}

func TestASegmentHasOneMotionType(t *testing.T) {
	d := start(t, Config{}).sample("12_transient")
	for i := range d.fitter.scene.Segmentation.Segments {
		line := strings.Split(d.keys("w").see("Position").text(), "\n")[2]
		if want := prose.DescribeSegment(d.fitter.scene.Segmentation, i); !strings.Contains(line, want) {
			t.Errorf("the headline is %q, want %q", line, want)
		}
		d.miss("May be free")
	}
}

func TestPlayTracesTheFitsOfEverMorePoints(t *testing.T) {
	d := start(t, Config{})
	before := d.keys("1").text()
	p := d.keys("space").see("Played: 100 of 100 points", "κ 20.8 → 19.1/s", "truth").overlay.(*player)
	if d.keys("left").text() != before {
		t.Errorf("a key did more than stop it:\n%s", d.text())
	}
	at := len(p.replay.Points) / 2
	moment, points := p.replay.At(at), p.replay.Points[at]
	want := d.set("points used", fmt.Sprint(points)).fitter.scene.in.Fit
	raw, corrected := named(moment.Kappa, "raw"), named(moment.Radius, "corrected")
	if len(raw) != at+1 || last(raw) != want.Raw.Kappa || last(corrected) != 1000*want.Corrected.Radius() {
		t.Errorf("at %d points it has κ %v and the radius %v, want %+v", points, raw, corrected, want)
	}
}

func TestAnyKeyStopsPlayAtOnce(t *testing.T) {
	d := start(t, Config{})
	d.playTime = playTime
	for d.send(keyPress("space")); !strings.Contains(d.text(), "Playing:"); {
		d.step()
	}
	p := d.overlay.(*player)
	if d.keys("q"); d.quitting || d.overlay != nil || p.at > 1 {
		t.Errorf("it went on to moment %d:\n%s", p.at, d.text())
	}
}

func TestPlayTakesAnyTrack(t *testing.T) {
	for _, c := range []struct{ points, dims int }{{2, 2}, {10, 2}, {11, 1}, {5000, 3}} {
		sim := param.PaperCase().Sim
		sim.N, sim.Dims = c.points, c.dims
		d := start(t, Config{Paths: []string{simulatedFile(t, sim, 1)}}).keys("space").miss("NaN")
		if c.points >= 10 {
			d.see(fmt.Sprintf("Played: %d of %[1]d points", c.points))
		}
	}
}

func TestQuittingLeavesTheAnswerAndItsCommand(t *testing.T) {
	path := simulatedFile(t, param.PaperCase().Sim, 2)
	d := start(t, Config{Paths: []string{path}}).keys("n left")
	headline := strings.Split(d.text(), "\n")[1:3]
	if Parting(d.app) != nil {
		t.Error("an explorer that has not quit leaves something")
	}
	left := plain(Parting(d.keys("q").app))
	for _, want := range append(headline, "corral show "+path+" --points 80 --axis xy --track 2") {
		if !strings.Contains(left, strings.TrimSpace(want)) {
			t.Errorf("%q is not in\n%s", want, left)
		}
	}
	d = start(t, Config{Paths: []string{"../sample_tracks/13_control.csv"}}).keys("5 q")
	if left := plain(Parting(d.app)); !strings.Contains(left, "Overall: ") || !strings.Contains(left, "corral populations") {
		t.Errorf("the All view leaves\n%s", left)
	}
}

func TestTheSamplesComeInTheOrderOfTheirNumbers(t *testing.T) {
	d := startTour(t, Config{}, "")
	for number := 2; number <= 22; number++ {
		if name := d.keys("N").files.source().Name; !strings.HasPrefix(name, fmt.Sprint((number-1)%21+1, "_")) {
			t.Fatalf("press %d opens %s", number-1, name)
		}
	}
}
