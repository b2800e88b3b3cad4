package ou

import (
	"context"
	"math"
	"slices"

	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/analysis/internal/series"
)

// Fit is a process with its log-likelihood, both in the units of the set.
type Fit struct {
	Process
	LogLik float64
}

// FitRaw returns the maximum of the paper's likelihood, and false if that is pure noise.
func FitRaw(ctx context.Context, set *series.Set) (fit Fit, moving bool) {
	if set.Even && set.NoiseFitted && set.Exposure == 0 && !set.ZeroCentre {
		fit.Process, fit.LogLik, moving = fitEven(set)
		if !moving {
			fit = Paper(ctx, set).PureNoise()
		}
		return fit, moving
	}
	l := Paper(ctx, set)
	fit = l.Maximize()
	if noise := l.PureNoise(); l.box.Hi.B > l.box.Lo.B && noise.LogLik > fit.LogLik-negligibleGain {
		return noise, false
	}
	return fit, true
}

// PureNoise returns the fit of uncorrelated points.
func (l *Likelihood) PureNoise() Fit {
	var out [1]value
	l.evaluate([]Process{{Kappa: 1, NoiseVar: 1}}, out[:])
	return Fit{Process{Kappa: 1, NoiseVar: out[0].scale}, out[0].logLik}
}

// Free returns the fit of free diffusion. The likelihood must be the restricted one.
func (l *Likelihood) Free() Fit { return l.AtKappa(FreeKappa(l.set)) }

// AtKappa returns the best fit with the given κΔt.
func (l *Likelihood) AtKappa(kappa float64) Fit {
	const spacing = 0.5
	a, lo, hi := math.Log(kappa), l.box.Lo.B, l.box.Hi.B
	if lo == hi {
		return l.fitAt(optimize.Point{A: a})
	}
	bOf := func(x float64) float64 { return x }
	if l.set.NoiseFitted {
		// The likelihood is level at B = 0, but has a slope to follow in ln cosh B.
		bOf = func(x float64) float64 { return math.Acosh(math.Exp(x)) }
	}
	b := make([]float64, 1+int((hi-lo)/spacing))
	for i := range b {
		b[i] = bOf(lo + spacing*float64(i))
	}
	logLiks := make([]float64, len(b))
	for i, v := range l.grid([]float64{a}, b).values {
		logLiks[i] = v.logLik
	}
	x, _ := optimize.RefinePeaks(logLiks, lo, spacing, 2, 1e-4/math.Sqrt(float64(l.set.N)), func(x float64) float64 {
		return l.at(optimize.Point{A: a, B: bOf(x)}).logLik
	})
	return l.fitAt(optimize.Point{A: a, B: bOf(x)})
}

func (l *Likelihood) fitAt(p optimize.Point) Fit {
	v := l.at(p)
	return Fit{l.processAt(p, v.scale), v.logLik}
}

// Maximize returns the global maximum. It climbs from the peaks of the coarse
// grid, and from the grid's best place without noise, where a narrow peak can hide.
func (l *Likelihood) Maximize() Fit {
	const mostStarts = 6
	g := l.coarseGrid()
	starts := g.peaks()
	starts = starts[:min(len(starts), mostStarts)]
	noiseless := 0
	for cell := 0; cell < len(g.values); cell += len(g.columns) {
		if g.values[cell].logLik > g.values[noiseless].logLik {
			noiseless = cell
		}
	}
	if l.set.NoiseFitted && !slices.Contains(starts, noiseless) {
		starts = append(starts, noiseless)
	}
	best, top := optimize.Point{}, math.Inf(-1)
	for _, cell := range starts {
		if g.values[cell].logLik < g.values[starts[0]].logLik-3-float64(l.set.N)/100 {
			continue
		}
		// A climb that comes close to the best peak so far, from below, would only find that again.
		known := func(p optimize.Point, logLik float64) bool {
			return logLik < top && math.Hypot(p.A-best.A, p.B-best.B) < 0.15
		}
		p, logLik := optimize.AscendUntil(l.surface(false), l.box, g.point(cell), negligibleGain/10, known)
		if logLik > top+negligibleGain/10 {
			best, top = p, logLik
		}
	}
	values := l.atPoints(best, optimize.Point{A: best.A})
	v := values[0]
	if l.set.NoiseFitted && values[1].logLik > top-negligibleGain {
		best.B, v = 0, values[1]
	}
	return Fit{l.processAt(best, v.scale), v.logLik}
}

// surface returns the log-likelihood, or the log-posterior if withPrior is set.
func (l *Likelihood) surface(withPrior bool) optimize.Surface {
	return func(points []optimize.Point, out []float64) {
		for i, v := range l.atPoints(points...) {
			out[i] = v.logLik
			if withPrior {
				out[i] += l.logPrior(points[i].A, l.column(points[i].B))
			}
		}
	}
}
