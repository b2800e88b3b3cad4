package profile

import (
	"math"
	"slices"

	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/analysis/internal/series"
)

// corralGain returns twice the log-likelihood that the corrals add to all other atoms, and to tracks whose
// links swap between two neighbours.
//
// Such a track comes back as a corral's does, and has just its MSD. But most of its steps are short and a few are long,
// where a corral's are normal. So each corral in use gets a twin, whose likelihood is its
// own times the odds that the piece's steps have heavy tails.
func (p *Profile) corralGain() float64 {
	const mostOdds = 20
	corrals := p.corralsOver(0)
	without, gain := p.without(corrals)
	if gain < NeededGain {
		return gain
	}
	odds := make([]float32, len(p.sample.Pieces))
	for i, piece := range p.sample.Pieces {
		odds[i] = float32(math.Exp(min(logOddsOfHeavyTails(piece), mostOdds)))
	}
	all := optimize.Mixture{Columns: slices.Clip(p.mixture.Columns)}
	for j, weight := range p.simplest.Of {
		if corrals[j] && weight > 0 {
			twin := slices.Clone(all.Columns[j])
			for i := range twin {
				twin[i] *= odds[i]
			}
			all.Columns, corrals = append(all.Columns, twin), append(corrals, false)
		}
	}
	null := optimize.Mixture{Columns: all.Columns, Barred: corrals}.Maximize(without.Of, tolerance)
	return p.gain(all.Maximize(null.Of, tolerance), null)
}

// logOddsOfHeavyTails returns the log-likelihood of a piece's steps under Student's distribution with two
// degrees of freedom, less that under the normal one. Each has the scale that suits the piece best.
func logOddsOfHeavyTails(p series.Piece) float64 {
	const dof = 2
	axes, steps, variance := float64(len(p.Axes)), float64(p.Steps()), p.MeanSquare()
	if p.Steps() < 3 || !(variance > 0) {
		return 0
	}
	squares := make([]float64, p.Steps())
	for _, axis := range p.Axes {
		for i := range squares {
			step := axis.Y[i+1] - axis.Y[i]
			squares[i] += step * step / max(axis.StepAfter(i), 1) / variance
		}
	}
	scale := 0.5
	for range 8 { // rounds of expectation-maximization
		sum := 0.0
		for _, square := range squares {
			sum += square * (dof + axes) / (dof + square/scale)
		}
		scale = sum / (axes * steps)
	}
	constant, _ := math.Lgamma((dof + axes) / 2) // Γ(dof/2) is 1
	logOdds := steps * (constant + axes/2*(1-math.Log(scale*dof/2)))
	for _, square := range squares {
		logOdds -= (dof + axes) / 2 * math.Log1p(square/(dof*scale))
	}
	return logOdds
}
