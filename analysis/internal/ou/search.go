package ou

import (
	"cmp"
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

// coarseGrid returns a grid over the whole box. Its lines are closest where
// κΔt and R/Q are near 1, since the likelihood changes fastest there.
func (l *Likelihood) coarseGrid() grid {
	if l.coarse.values != nil {
		return l.coarse
	}
	lo, hi, slow := l.box.Lo, l.box.Hi, -math.Log(l.set.Span)-1
	var a, b []float64
	for x := hi.A - 0.6; x > lo.A; x -= min(0.55+0.1*math.Abs(x), 1.2) + max(0, slow-x) {
		a = append(a, x)
	}
	for x := lo.B + 0.1; x < hi.B; x += min(0.3+0.2*math.Abs(x), 1.4) {
		b = append(b, x)
	}
	if len(b) == 0 {
		b = []float64{lo.B}
	}
	l.coarse = l.grid(a, b)
	return l.coarse
}

// peaks returns the cells that are no lower than their neighbours, highest first.
func (g *grid) peaks() (cells []int) {
	const flat = 0.1
	width := len(g.columns)
	for cell, v := range g.values {
		i, j, highest := cell/width, cell%width, true
		for r := max(i-1, 0); r <= min(i+1, len(g.a)-1) && highest; r++ {
			for c := max(j-1, 0); c <= min(j+1, width-1); c++ {
				slack := 0.0
				if r != i && c != j {
					slack = flat // a level ridge runs diagonally, and may have a peak at each end
				}
				highest = highest && g.values[r*width+c].logLik <= v.logLik+slack
			}
		}
		if highest {
			cells = append(cells, cell)
		}
	}
	slices.SortStableFunc(cells, func(x, y int) int { return cmp.Compare(g.values[y].logLik, g.values[x].logLik) })
	return cells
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
		if p, logLik := l.ascend(g.point(cell), false); logLik > top+negligibleGain/10 {
			best, top = p, logLik
		}
	}
	if l.set.NoiseFitted && l.at(optimize.Point{A: best.A}).logLik > top-negligibleGain {
		best.B = 0
	}
	return l.fitAt(best)
}

// ascend climbs the likelihood from p, or the posterior if withPrior is set.
func (l *Likelihood) ascend(p optimize.Point, withPrior bool) (optimize.Point, float64) {
	return optimize.Ascend(func(points []optimize.Point, out []float64) {
		for i, v := range l.atPoints(points...) {
			out[i] = v.logLik
			if withPrior {
				out[i] += l.logPrior(points[i].A, l.column(points[i].B))
			}
		}
	}, l.box, p, negligibleGain/10)
}
