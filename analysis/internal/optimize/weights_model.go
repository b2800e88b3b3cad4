package optimize

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// newtonModel is the model of a mixture's log-likelihood, less the observations times the sum of the weights, near
// some weights. That term takes the place of their sum being 1. The model has only a few of the components.
type newtonModel struct {
	// components holds their indexes, among so many in all.
	components []int
	all        int
	// The model gains gradient·d - ½ dᵀ·curvature·d at a distance d from the origin.
	origin, gradient []float64
	curvature        [][]float64
	// x is the last solution, from which the next one starts.
	x      []float64
	factor *cholesky
}

// modelAt takes the components that have a weight, and those that promise the most. slopes are as
// [Mixture.Slopes] gives them.
func (m Mixture) modelAt(w Weights, slopes, promise []float64) *newtonModel {
	const (
		mostAdded = 16
		// ridge is added to the curvature, as a part of it. It is over the error of sums in single precision.
		ridge = 1e-5
	)
	q := &newtonModel{all: len(slopes)}
	var peaks []int // neighbours tend to be alike
	for j, own := range promise {
		switch {
		case w.Of[j] > 0:
			q.components = append(q.components, j)
		case slopes[j] > 0 && own >= promise[max(j-1, 0)] && own >= promise[min(j+1, len(promise)-1)]:
			peaks = append(peaks, j)
		}
	}
	slices.SortStableFunc(peaks, func(a, b int) int { return cmp.Compare(promise[b], promise[a]) })
	q.components = append(q.components, peaks[:min(len(peaks), mostAdded)]...)

	observations, n := len(w.Density), len(q.components)
	factors, row := make([]float32, observations), make([]float32, observations)
	for i, density := range w.Density {
		factors[i] = float32(1 / (density * density))
	}
	q.curvature = slices.Collect(slices.Chunk(make([]float64, n*n), n))
	for a, j := range q.components {
		for i, likelihood := range m.Columns[j][:observations] {
			row[i] = likelihood * factors[i]
		}
		for b, other := range q.components[:a+1] {
			q.curvature[a][b] = dot(row, m.Columns[other])
			q.curvature[b][a] = q.curvature[a][b]
		}
		q.curvature[a][a] += ridge * (q.curvature[a][a] + 1)
		q.origin = append(q.origin, w.Of[j])
		q.gradient = append(q.gradient, slopes[j]-float64(observations))
	}
	q.x = slices.Clone(q.origin)
	q.factor = newCholesky(q.curvature)
	return q
}

// solve maximizes the model plus lambda times the weighted sum of some values, which may be nil.
func (q *newtonModel) solve(values []float64, lambda float64) {
	pull := slices.Clone(q.gradient)
	for a, j := range q.components {
		pull[a] += floats.Dot(q.curvature[a], q.origin)
		if values != nil {
			pull[a] += lambda * values[j]
		}
	}
	nonNegative(q.factor, pull, q.x)
}

// weights returns those of all components at the last solution.
func (q *newtonModel) weights() []float64 {
	weights := make([]float64, q.all)
	for a, j := range q.components {
		weights[j] = q.x[a]
	}
	return weights
}

// loss returns what the model loses at the last solution.
func (q *newtonModel) loss() (loss float64) {
	moved := floats.SubTo(make([]float64, len(q.x)), q.x, q.origin)
	for a, d := range moved {
		loss += d * (floats.Dot(q.curvature[a], moved)/2 - q.gradient[a])
	}
	return loss
}

// solveForLoss is [newtonModel.solve] with the greatest lambda that keeps the loss under a limit. It
// finds that by bisection, from a guess.
func (q *newtonModel) solveForLoss(values []float64, guess, limit float64) (lambda float64) {
	const stride, near = 3, 1.05
	lo, hi := 0.0, math.Inf(1)
	for range 20 {
		q.solve(values, guess)
		if q.loss() < limit {
			lo = guess
		} else {
			hi = guess
		}
		if hi < near*lo {
			break
		}
		guess = math.Sqrt(max(lo, guess/(stride*stride)) * min(hi, guess*stride*stride))
	}
	return guess
}
