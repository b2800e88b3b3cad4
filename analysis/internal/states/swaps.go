package states

import (
	"math"

	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/internal/motion"
)

// swapped returns the likelihood of a track whose links swap between two neighbours, for each of some corrals.
//
// Such a track comes back as a corral's does, and has just its MSD. But most of its steps are short and a few are long,
// where a corral's are normal. So its likelihood is taken as the corral's, times the
// odds that its steps have heavy tails.
func (g *grid) swapped(corrals dictionary) (d dictionary) {
	if g.heavyTails == nil {
		for _, p := range g.data.Pieces {
			g.heavyTails = append(g.heavyTails, float32(math.Exp(min(logOddsOfHeavyTails(p), 30))))
		}
	}
	for j, a := range corrals.atoms {
		column := make([]float32, len(g.heavyTails))
		for i, odds := range g.heavyTails {
			column[i] = corrals.Columns[j][i] * odds
		}
		d.atoms = append(d.atoms, atom{&form{motion: motion.First(motion.Immobile), noise: 1}, a.size})
		d.Columns = append(d.Columns, column)
	}
	return d
}

// logOddsOfHeavyTails returns the log-likelihood of a piece's steps under Student's distribution with two
// degrees of freedom, less that under the normal one. Each has the scale that suits the piece best.
func logOddsOfHeavyTails(p chain.Piece) float64 {
	const dof = 2
	axes, steps, variance := float64(len(p.Axes)), float64(p.Steps()), p.MeanSquare()
	if p.Steps() < 3 || !(variance > 0) {
		return 0
	}
	squares := make([]float64, p.Steps())
	for _, axis := range p.Axes {
		for i := range squares {
			squares[i] += math.Pow(axis.Y[i+1]-axis.Y[i], 2) / max(axis.StepAfter(i), 1) / variance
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
