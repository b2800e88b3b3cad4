package analysis

import (
	"context"
	"math"

	"gonum.org/v1/gonum/optimize"

	"github.com/corral/corral/analysis/internal/ou"
	"github.com/corral/corral/model"
)

// NelderMead maximizes the innovation likelihood as the paper does, by the
// simplex method over κ, V and the noise, here from many starts. It is
// thousands of times slower than [Data.Fit], and is the reference for it.
func (d *Data) NelderMead() (p model.Params, logLik float64) {
	likelihood := ou.Paper(context.Background(), d.set)
	processOf := func(x []float64) ou.Process {
		p := ou.Process{
			Kappa:    min(max(math.Exp(x[0]), ou.FreeKappa(d.set)), ou.MaxKappa),
			Variance: math.Exp(x[1]), NoiseVar: d.set.NoiseVar,
		}
		if d.set.NoiseFitted {
			p.NoiseVar = x[2] * x[2]
		}
		return p
	}
	problem := optimize.Problem{Func: func(x []float64) float64 {
		if cost := -likelihood.LogLik(processOf(x)); !math.IsNaN(cost) && !math.IsInf(cost, 0) {
			return cost
		}
		return math.MaxFloat64
	}}
	best := optimize.Location{F: math.Inf(1)}
	for _, kappa := range []float64{1 / d.set.Span, 0.03, 0.3, 2} {
		for _, noiseShare := range []float64{0.01, 0.5, 0.95} {
			start := []float64{math.Log(kappa), math.Log(1 - noiseShare), math.Sqrt(noiseShare)}
			converger := &optimize.FunctionConverge{Absolute: 1e-10, Iterations: 30}
			settings := &optimize.Settings{FuncEvaluations: 2000, Converger: converger}
			// An error only says that a limit was met; the best point so far still counts.
			result, _ := optimize.Minimize(problem, start, settings, &optimize.NelderMead{SimplexSize: 0.3})
			if result != nil && result.F < best.F {
				best = result.Location
			}
		}
	}
	if best.X == nil {
		return model.Params{Kappa: math.NaN(), D: math.NaN(), Noise: math.NaN()}, math.NaN()
	}
	return processOf(best.X).Params(d.set), d.inTrackUnits(-best.F)
}
