package profile

import (
	"slices"

	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/analysis/internal/series"
)

// Assignment is the chance of each atom in use for every piece of a cell. It is all of a
// fit that is needed to ask again on a part of the pieces, and takes little memory.
type Assignment struct {
	Pieces series.Pieces
	Atoms  []Atom
	// Chances holds that of each atom for every piece.
	Chances [][]float32
	// weights are those of the atoms, and inUse their indexes in the dictionary.
	weights []float64
	inUse   []int
}

// Assignment returns that of the simplest fit.
func (p *Posterior) Assignment() *Assignment {
	a := &Assignment{Pieces: p.all.Pieces, Chances: p.chances, inUse: p.inUse}
	for _, j := range p.inUse {
		a.Atoms, a.weights = append(a.Atoms, p.Atoms[j]), append(a.weights, p.simplest.Of[j])
	}
	return a
}

// Narrow returns a quantity of the whole dictionary as one of the atoms in use.
func (a *Assignment) Narrow(q Quantity) (narrow Quantity) {
	for _, j := range a.inUse {
		narrow.Values, narrow.Weights = append(narrow.Values, q.Values[j]), append(narrow.Weights, q.Weights[j])
	}
	return narrow
}

// Expected returns, for one step of each piece, the mean over its atoms of a quantity's weight, and of that times its value.
func (a *Assignment) Expected(q Quantity) (weights, sums []float64) {
	weights, sums = make([]float64, len(a.Pieces)), make([]float64, len(a.Pieces))
	for k, column := range a.Chances {
		for i := 0; i < len(column) && q.Weights[k] > 0; i++ {
			weights[i] += float64(column[i]) * q.Weights[k]
			sums[i] += float64(column[i]) * q.Weights[k] * q.Values[k]
		}
	}
	return weights, sums
}

// Refit fits new weights to a part, which takes so many steps of each piece. It returns the steps of that in each atom.
func (a *Assignment) Refit(taken []float64) []float64 {
	const rounds = 30 // of expectation-maximization, which moves a weight only as far as the part asks
	var in []int
	var steps []float64
	for i, count := range taken {
		if count > 0 {
			in, steps = append(in, i), append(steps, count)
		}
	}
	if in == nil {
		return make([]float64, len(a.Atoms))
	}
	// A chance over its atom's weight is the likelihood, up to a factor for each piece.
	likelihoods := func(stride int) (m optimize.Mixture) {
		for k, chances := range a.Chances {
			column := make([]float32, 0, len(in)/stride+1)
			for some := range slices.Chunk(in, stride) {
				column = append(column, chances[some[0]]/float32(a.weights[k]))
			}
			m.Columns = append(m.Columns, column)
		}
		return m
	}
	sample, all := likelihoods(1+len(in)/mostPieces), likelihoods(1)
	return all.Shares(all.At(sample.Improve(sample.At(a.weights), rounds).Of), steps)
}

// Mean returns that of a quantity, given the steps in each of its atoms. It is NaN if none of them counts.
func (q Quantity) Mean(steps []float64) float64 {
	mean, _ := q.of(steps)
	return mean
}
