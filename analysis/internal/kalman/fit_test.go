package kalman

import (
	"context"
	"fmt"
	"math"
	"testing"

	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/model"
)

func setOf(t testing.TB, axes []model.Axis, tracks ...model.Track) *series.Set {
	var inputs []series.Input
	for _, track := range tracks {
		inputs = append(inputs, series.Input{Track: &track})
	}
	set, err := series.New(axes, series.Options{NoiseFitted: true}, inputs)
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func TestZHasANoiseOfItsOwn(t *testing.T) {
	sim := model.Simulation{L: 0.4, D: 0.2, Noise: 0.03, Dt: 0.025, N: 20_000, Dims: 3, Seed: 3}
	track := sim.Track(0)
	sim.Noise = 0.09
	track.Pos[model.Z] = sim.Track(0).Pos[model.Z]
	set := setOf(t, []model.Axis{model.X, model.Y, model.Z}, track)
	fit := NewLikelihood(t.Context(), set, motion.Named(motion.Corral)).Maximize(0.1)
	got := []float64{fit.Process.Width(), math.Sqrt(fit.Process.NoiseVar), math.Sqrt(fit.NoiseVarZ)}
	for i, want := range []float64{0.4, 0.03, 0.09} {
		if !(math.Abs(got[i]*set.Unit/want-1) < 0.06) {
			t.Errorf("%v in place of %v", got[i]*set.Unit, want)
		}
	}
}

// The ends of an interval are checked by a search of a grid, with the dense likelihood.
func TestAnIntervalEndsWhereTheProfileDrops(t *testing.T) {
	const drop = 1.92
	sim := model.Simulation{L: 0.4, D: 0.2, Noise: 0.04, Dt: 0.025, N: 40, Dims: 2, Seed: 5}
	set := setOf(t, model.XY.Coordinates(), sim.Track(0))
	m := motion.Named(motion.Corral)
	l := NewLikelihood(t.Context(), set, m)
	fit := l.Maximize(0.1)
	lo, hi := l.Interval(fit, m.Quantities[m.Quantity(motion.L)], drop)
	for _, width := range []float64{lo, hi} {
		best := math.Inf(-1)
		for kappa := 0.05; kappa < 3; kappa *= 1.12 {
			for noise := 0.0; noise < 0.9; noise += 0.04 {
				msd := model.Params{Kappa: kappa, D: kappa * width * width / 12}.MSD
				best = max(best, denseLogLik(set, msd, noise*noise))
			}
		}
		if loss := fit.LogLik - best; !(math.Abs(loss-drop) < 0.1) {
			t.Errorf("at L = %v the profile has dropped by %v", width, loss)
		}
	}
}

func TestAnEndThatTheDataLeaveIsOpen(t *testing.T) {
	sim := model.Simulation{Motion: model.Free, Noise: 0.04, Dt: 0.025, N: 100, Dims: 2, Seed: 1}
	set := setOf(t, model.XY.Coordinates(), sim.Track(0))
	m := motion.Named(motion.Free)
	l := NewLikelihood(t.Context(), set, m)
	if lo, hi := l.Interval(l.Maximize(100), m.Quantities[0], 1.92); lo != 0 || !(hi > 0 && hi < 0.05) {
		t.Errorf("D of pure noise lies between %v and %v", lo, hi)
	}
}

func ExampleLikelihood_Maximize() {
	sim := model.Simulation{Motion: model.Subdiffusion, Alpha: 0.6, D: 0.2, Noise: 0.025, Dt: 0.025, N: 5000, Dims: 2}
	set, _ := series.New(model.XY.Coordinates(), series.Options{NoiseFitted: true},
		[]series.Input{{Track: new(sim.Track(0))}})
	fit := NewLikelihood(context.Background(), set, motion.Named(motion.Subdiffusion)).Maximize(0.1)
	fmt.Printf("α = %.1f\n", fit.Shape[0])
	// Output: α = 0.6
}
