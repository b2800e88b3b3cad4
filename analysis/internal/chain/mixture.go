package chain

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis/internal/kalman"
)

// unlikely is the chance under which a piece, or a step, adds nothing to a state's slopes.
const unlikely = 1e-4

// sumMixture tallies a chunk under a model in which each piece stays in one state.
func (p *pass) sumMixture(d *Data, c chunk) []tally {
	pieces := d.Pieces[c.from:c.to]
	n, count := len(p.States), len(pieces)
	tallies := newTallies(p.Model, c.cell, min(count, chunkTallies))
	terms := make([][]kalman.Terms, n)
	for k := range terms {
		c.filter.Use(p.process(k, c.cell))
		terms[k] = make([]kalman.Terms, count)
		for i := range pieces {
			terms[k][i] = c.filter.Of(pieces[i].Axes)
		}
	}
	chances := make([]float64, count*n)
	var weights, logWeights []float64
	for i, piece := range pieces {
		if i == 0 || piece.Length != pieces[i-1].Length {
			weights, logWeights = p.startWeights(piece.Length), logWeights[:0]
			for _, weight := range weights {
				logWeights = append(logWeights, math.Log(weight))
			}
		}
		own, t := chances[i*n:(i+1)*n], &tallies[i%len(tallies)]
		steps := float64(piece.Steps())
		for k := range own {
			own[k] = logWeights[k] + LogLik(terms[k][i], 1)
		}
		if p.tilt != nil {
			floats.AddScaled(own, steps, p.tilt)
		}
		logLik := normalize(own)
		t.logLik += logLik
		t.addStarts(own, weights, piece.Length)
		for k, chance := range own {
			t.states[k].steps += chance * steps
		}
		if p.each != nil {
			p.each(c.from+i, own, logLik)
		}
	}
	for k := 0; k < n && p.slopes; k++ {
		for variant, process := range p.nudged(k, c.cell) {
			c.filter.Use(process)
			for i, base := range terms[k] {
				chance, own := chances[i*n+k], &tallies[i%len(tallies)].states[k]
				if chance < unlikely {
					continue
				}
				own.slopes[variant] += chance * (LogLik(c.filter.Of(pieces[i].Axes), 1) - LogLik(base, 1)) / nudge
				if variant == byNoise {
					own.byScale += chance * (base.Quad - base.DOF) / 2
				}
			}
		}
	}
	return tallies
}

// normalize turns the logarithms of some weights into chances, and returns the logarithm of the weights' sum.
func normalize(values []float64) float64 {
	top := slices.Max(values)
	for k, v := range values {
		values[k] = math.Exp(v - top)
	}
	sum := floats.Sum(values)
	floats.Scale(1/sum, values)
	return top + math.Log(sum)
}
