package ui

import (
	"math"
	"testing"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/work"
	"github.com/corral/corral/model"
)

func TestLabIsTheSameOnAnyNumberOfCores(t *testing.T) {
	one := startTour(t, Config{Pool: work.Shared(1)}, "4").see("from 20 simulated tracks").text()
	if many := startTour(t, Config{Pool: work.Shared(7)}, "4").text(); one != many {
		t.Errorf("one core:\n%s\nseven:\n%s", one, many)
	}
}

func TestLeavingTheLabStopsIt(t *testing.T) {
	d := start(t, Config{})
	d.lab().settings.Tracks = 1_000_000
	for d.send(keyPress("4")); d.lab().run.done() == 0; {
		d.step()
	}
	done := d.lab().run.done()
	if d.keys("1"); d.lab().run.done() != done || d.lab().job.running() {
		t.Errorf("it went on from %d to %d trials", done, d.lab().run.done())
	}
}

func TestLabTakesItsSettingsFromTheOpenTrack(t *testing.T) {
	sim := param.PaperCase().Sim
	sim.N, sim.L, sim.Dt, sim.Gaps = 120, 0.3, 0.01, 0.2
	d := start(t, Config{Paths: []string{simulatedFile(t, sim, 1)}})
	d.lab().settings.Tracks = 20
	got, best := d.keys("4 t").lab().run.settings.Sim, d.fitter.scene.Full.Best
	if math.Abs(got.L/best.L.Value-1) > 0.005 || math.Abs(got.Dt-0.01) > 1e-9 || got.N < 115 || got.N > 120 ||
		math.Abs(got.Gaps-0.2) > 0.1 {
		t.Errorf("the Lab runs %+v for a best L of %g", got, best.L.Value)
	}
}

func TestTheLabCutsTracksThatHop(t *testing.T) {
	d := startTour(t, Config{}, "")
	d.size.width = 100
	d.sample("11_fence").keys("4").see("L from 20 simulated tracks")
	if whole, cut := d.row("best")[medianAt], d.row("by segment")[medianAt]; whole < 600 || math.Abs(cut/400-1) > 0.08 {
		t.Errorf("the median L is %g as a whole, and %g by stretch", whole, cut)
	}
	if alpha := d.sample("10_sub").keys("4").see("% subdiffusion").quoted("median α"); math.Abs(alpha-0.5) > 0.08 {
		t.Errorf("the median α is %g", alpha)
	}
}

func TestTheLabSaysWhereEachEstimatorWins(t *testing.T) {
	d := start(t, Config{}).keys("4").see("fitted on x; the Track view fits xy")
	corrected, best := d.row("corrected"), d.row("best")
	d.claim("For κ, corrected won on median bias", math.Abs(corrected[medianBiasAt])+5 < best[medianBiasAt])
	corrected, best = d.keys("tab").row("corrected"), d.row("best")
	d.claim("best won on both", best[withinAt]+2 < corrected[withinAt])
	d.lab().axis = model.XY
	d.keys("4").see("fitted on xy").miss("the Track view fits")
}
