package analysis

import (
	"math"

	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/analysis/internal/ou"
	"github.com/corral/corral/model"
)

// Naive returns the paper's plug-in estimate for a noise taken from elsewhere:
//
//	F = Σψᵢψᵢ₋₁ / (Σψᵢ₋₁² - N·noise²)
//
// over the pairs that are one step apart. κ and D are undefined unless 0 < F < 1.
func (d *Data) Naive(noise float64) model.Params {
	var products, squares, pairs float64
	for _, s := range d.set.Series {
		for i := 1; i < len(s.Y); i++ {
			if math.Abs(s.StepAfter(i-1)-1) < 0.5 {
				before := s.Y[i-1] + s.Offset
				products, squares, pairs = products+before*(s.Y[i]+s.Offset), squares+before*before, pairs+1
			}
		}
	}
	noiseVar := noise * noise / (d.set.Unit * d.set.Unit)
	variance := squares/pairs - noiseVar
	kappa := -math.Log(products / pairs / variance)
	if !(variance > 0 && kappa > 0) || math.IsInf(kappa, 0) {
		kappa = math.NaN()
	}
	return ou.Process{Kappa: kappa, Variance: variance, NoiseVar: noiseVar}.Params(d.set)
}

// Fit returns the classic estimate: the unweighted least-squares fit of
//
//	2V(1 - exp(-κτ)) + 2·noise²
//
// to the curve. κ and D are undefined if the best curve is straight or flat, or
// if there are under three lags.
func (m MSD) Fit() model.Params {
	none := model.Params{Kappa: math.NaN(), D: math.NaN(), Noise: math.NaN()}
	var lags, values []float64
	for j, v := range m.Value {
		if !math.IsNaN(v) {
			lags, values = append(lags, float64(j+1)), append(values, v)
		}
	}
	if len(lags) < 3 {
		return none
	}
	var plateau, floor float64
	// goodness solves for the two linear parameters, and returns minus the squared misfit.
	goodness := func(logKappa float64) float64 {
		var n, x, xx, y, xy, yy float64
		kappa := math.Exp(logKappa)
		for i, v := range values {
			rise := -math.Expm1(-kappa * lags[i])
			n, x, xx, y, xy, yy = n+1, x+rise, xx+rise*rise, y+v, xy+rise*v, yy+v*v
		}
		plateau = max(0, (n*xy-x*y)/(n*xx-x*x))
		floor = (y - plateau*x) / n
		if floor < 0 {
			plateau, floor = xy/xx, 0
		}
		return (plateau*xy + floor*y - yy) / yy
	}
	const steps = 24
	lo, hi := math.Log(0.02/lags[len(lags)-1]), math.Log(5)
	grid := make([]float64, steps+1)
	for i := range grid {
		grid[i] = goodness(lo + (hi-lo)*float64(i)/steps)
	}
	best, _ := optimize.RefinePeaks(grid, lo, (hi-lo)/steps, 1, 1e-6, goodness)
	goodness(best) // sets the plateau and the floor
	if best < lo+1e-3 || best > hi-1e-3 || !(plateau > 0) {
		return none
	}
	kappa := math.Exp(best) / m.Dt
	return model.Params{Kappa: kappa, D: plateau / 2 * kappa, Noise: math.Sqrt(floor / 2)}
}
