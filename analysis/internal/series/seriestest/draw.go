// Package seriestest makes sets for the tests of the likelihoods.
package seriestest

import (
	"math/rand/v2"

	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/model"
)

func simulation(points int, seed uint64) model.Simulation {
	return model.Simulation{L: 0.4, D: 0.2, Noise: 0.05, Dt: 0.025, N: points, Dims: 2, Seed: seed}
}

func must(set *series.Set, err error) *series.Set {
	if err != nil {
		panic(err)
	}
	return set
}

// Even returns x of one evenly spaced track.
func Even(points int) *series.Set {
	inputs := []series.Input{{Track: new(simulation(points, 1).Track(0))}}
	return must(series.New(model.X.Coordinates(), series.Options{NoiseFitted: true}, inputs))
}

// Draw returns one to three short tracks, on one or two axes. They may have
// gaps, uneven times, exposures of their own, and an uncertainty for each point.
func Draw(r *rand.Rand) *series.Set {
	options := series.Options{NoiseFitted: r.IntN(3) > 0, ZeroCentre: r.IntN(2) == 0}
	inputs := make([]series.Input, 1+r.IntN(2)*r.IntN(3))
	for k := range inputs {
		t, timing := simulation(4+r.IntN(66), r.Uint64()).Track(0), r.IntN(4)
		for i := 1; i < t.Len(); i++ {
			step := 1.0
			if timing == 0 {
				step += float64(r.IntN(2) * r.IntN(4))
			} else if timing == 1 {
				step += 2 * r.Float64()
			}
			t.Frame[i] = t.Frame[i-1] + step
		}
		for a := 0; a < 2 && !options.NoiseFitted; a++ {
			for range t.Len() {
				t.Sigma[a] = append(t.Sigma[a], 0.01+0.09*r.Float64())
			}
		}
		inputs[k] = series.Input{Track: &t, OwnSigma: true, Exposure: t.Dt * float64(r.IntN(5)) / 4}
	}
	axis := [...]model.Axis{model.X, model.XY}[r.IntN(2)]
	return must(series.New(axis.Coordinates(), options, inputs))
}

// Many returns 1500 short tracks with two exposures. Most share their timing with many others, and some have gaps.
func Many(axis model.Axis) *series.Set {
	inputs := make([]series.Input, 1500)
	for k := range inputs {
		sim := simulation(2+k%4, uint64(k))
		sim.Dims, sim.Gaps = 3, 0.1
		if k%100 == 0 {
			sim.N = 40
		}
		t := sim.Track(0)
		for again := 1; t.Len() < 2; again++ {
			t = sim.Track(again)
		}
		inputs[k] = series.Input{Track: &t, Exposure: t.Dt * float64(k%3/2), WeightZ: 4}
	}
	return must(series.New(axis.Coordinates(), series.Options{NoiseFitted: true}, inputs))
}
