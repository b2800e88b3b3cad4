package population

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/internal/motion"
)

// Distribution is how the steps are shared among values of D, if each track is free with a D of its own.
// A track in a corral counts with the D that it seems to have.
type Distribution struct {
	// D rises evenly in its logarithm. Its first value stands for anything slower too.
	D, Share []float64
}

// grid holds the likelihood of each track, over its greatest, under free diffusion at each of some sizes.
type grid struct {
	*sample
	logSizes   []float64
	likelihood [][]float64
	top        []float64 // each track's greatest log-likelihood
}

// grid spans the given mean squared steps, and reaches down to where the noise hides all motion.
func (s *sample) grid(noiseVar float64, squares []float64) *grid {
	const sizes = 32
	slices.Sort(squares)
	hi := 2 * squares[(len(squares)-1)*199/200]
	lo := min(max(noiseVar/20, squares[len(squares)/20]/100, hi/1e5), hi/100)
	g := &grid{sample: s, logSizes: floats.Span(make([]float64, sizes), math.Log(lo), math.Log(hi))}
	g.top = slices.Repeat([]float64{math.Inf(-1)}, len(s.steps))
	for _, size := range g.logSizes {
		column := s.column(motion.Process{D: math.Exp(size) / 2, NoiseVar: noiseVar}).logLik
		for i, v := range column {
			g.top[i] = max(g.top[i], v)
		}
		g.likelihood = append(g.likelihood, column)
	}
	for _, column := range g.likelihood {
		g.relative(column)
	}
	return g
}

// relative turns log-likelihoods into likelihoods over each track's greatest.
func (g *grid) relative(column []float64) []float64 {
	for i, v := range column {
		column[i] = math.Exp(min(v-g.top[i], 600))
	}
	return column
}

// distribution finds the weights by expectation-maximization. Stopping early keeps them smooth.
func (g *grid) distribution(depth float64) Distribution {
	const rounds = 40
	weights := slices.Repeat([]float64{1}, len(g.logSizes))
	inverse := make([]float64, len(g.steps))
	for round := range rounds {
		clear(inverse)
		for j, column := range g.likelihood {
			floats.AddScaled(inverse, weights[j], column)
		}
		for i, density := range inverse {
			inverse[i] = 1 / (density + 1e-300)
		}
		if round == rounds-1 {
			floats.Mul(inverse, g.steps) // the outcome counts steps, not tracks
		}
		for j, column := range g.likelihood {
			weights[j] *= floats.Dot(column, inverse)
		}
	}
	d := Distribution{Share: weights}
	for j, size := range g.logSizes {
		msd := math.Exp(size) * g.set.Unit * g.set.Unit
		d.D = append(d.D, msd/2/g.set.Dt)
		weights[j] /= inFocus(depth, msd)
	}
	floats.Scale(1/floats.Sum(weights), weights)
	return d
}

// isContinuum reports whether one log-normal spread of D has as much merit as two
// or more of the mixture's neighbouring free populations, whose place it takes.
func (g *grid) isContinuum(m mixture) bool {
	var loose []int
	for k, kind := range m.kinds {
		if kind == free || kind == noisyFree {
			loose = append(loose, k)
		}
	}
	slices.SortFunc(loose, func(a, b int) int { return int(math.Copysign(1, m.of(a)[logSize]-m.of(b)[logSize])) })
	e := g.evaluate(m, nil)
	densities := make([][]float64, len(m.kinds))
	for k := range densities {
		densities[k] = g.relative(slices.Clone(e.columns[k].logLik))
		floats.Scale(floats.Sum(e.chance[k])/float64(len(g.steps)), densities[k])
	}
	for from := range loose {
		for to := from + 2; to <= len(loose); to++ {
			if g.replaces(e, densities, loose[from:to]) {
				return true
			}
		}
	}
	return false
}

func (g *grid) replaces(e *evaluation, densities [][]float64, sliced []int) bool {
	others, all := make([]float64, len(g.steps)), make([]float64, len(g.steps))
	var share, centre float64
	for k, density := range densities {
		floats.Add(all, density)
		if !slices.Contains(sliced, k) {
			floats.Add(others, density)
			continue
		}
		own := floats.Sum(e.chance[k]) / float64(len(g.steps))
		share, centre = share+own, centre+own*e.of(k)[logSize]
	}
	logLik := func(density []float64) (sum float64) {
		for _, v := range density {
			sum += math.Log(v + 1e-300)
		}
		return sum
	}
	first, last := g.logSizes[0], g.logSizes[len(g.logSizes)-1]
	box := optimize.Box{Lo: optimize.Point{A: first, B: 0.2}, Hi: optimize.Point{A: last, B: 4}}
	_, smooth := optimize.Ascend(func(points []optimize.Point, values []float64) {
		for at, p := range points {
			weights, density := make([]float64, len(g.logSizes)), slices.Clone(others)
			for j, size := range g.logSizes {
				weights[j] = math.Exp(-math.Pow((size-p.A)/p.B, 2) / 2)
			}
			for j, column := range g.likelihood {
				floats.AddScaled(density, share*weights[j]/floats.Sum(weights), column)
			}
			values[at] = logLik(density)
		}
	}, box, optimize.Point{A: min(max(centre/share, first), last), B: 1}, 0.05)
	saved := float64(2*len(sliced) - 3) // parameters
	return smooth+saved*math.Log(float64(len(g.steps)))/2 > logLik(all)
}
