package optimize

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas32"
	"gonum.org/v1/gonum/floats"
)

// Mixture is a dictionary of components whose weights are to be found. Columns[j][i] is the likelihood
// of observation i under component j, on any scale that keeps each observation's greatest near 1.
type Mixture struct {
	Columns [][]float32
	// Barred, unless nil, marks the components that must have no weight.
	Barred []bool
}

// MixtureOf returns the mixture whose components have the given log-likelihoods, as [j][i].
func MixtureOf(logLiks [][]float64) (m Mixture) {
	top := slices.Repeat([]float64{math.Inf(-1)}, len(logLiks[0]))
	for _, column := range logLiks {
		for i, logLik := range column {
			if logLik > top[i] {
				top[i] = logLik
			}
		}
	}
	for _, column := range logLiks {
		relative := make([]float32, len(top))
		for i, logLik := range column {
			if likelihood := math.Exp(logLik - top[i]); likelihood > 1e-30 {
				relative[i] = float32(likelihood)
			}
		}
		m.Columns = append(m.Columns, relative)
	}
	return m
}

// Weights is a weight for each component of a [Mixture], with how well those fit.
type Weights struct {
	// Of holds a weight for each column. Those past its end have none.
	Of []float64
	// Density is that of each observation, and LogLik the sum of their logarithms.
	Density []float64
	LogLik  float64
}

// leastDensity stands in for that of an observation which no component with a weight explains.
const leastDensity = 1e-12

// At evaluates some weights, which it scales to a sum of 1. Those that are barred count as zero.
func (m Mixture) At(weights []float64) Weights {
	w := Weights{Of: make([]float64, len(m.Columns))}
	for j, weight := range weights {
		if m.allows(j) {
			w.Of[j] = weight
		}
	}
	floats.Scale(1/max(floats.Sum(w.Of), leastDensity), w.Of)
	w.Density = slices.Repeat([]float64{leastDensity}, len(m.Columns[0]))
	for j, weight := range w.Of {
		if weight == 0 {
			continue
		}
		for i, likelihood := range m.Columns[j][:len(w.Density)] {
			w.Density[i] += weight * float64(likelihood)
		}
	}
	for some := range slices.Chunk(w.Density, 16) { // their product stays within range
		w.LogLik += math.Log(floats.Prod(some))
	}
	return w
}

func (m Mixture) allows(j int) bool { return m.Barred == nil || !m.Barred[j] }

// Shares returns, for each component, the sum over the observations of their size times their chance of being
// from it. With nil, each has the size 1.
func (m Mixture) Shares(w Weights, sizes []float64) []float64 {
	shares := m.slopes(w, sizes, func(j int) bool { return w.Of[j] > 0 })
	floats.Mul(shares, w.Of)
	return shares
}

// Slopes returns the derivative of Σ size·ln(density) by each weight, which is zero for one that is barred.
func (m Mixture) Slopes(w Weights, sizes []float64) []float64 { return m.slopes(w, sizes, m.allows) }

func (m Mixture) slopes(w Weights, sizes []float64, wanted func(j int) bool) []float64 {
	factors := make([]float32, len(w.Density))
	for i, density := range w.Density {
		factors[i] = float32(1 / density)
		if sizes != nil {
			factors[i] *= float32(sizes[i])
		}
	}
	slopes := make([]float64, len(m.Columns))
	for j, column := range m.Columns {
		if wanted(j) {
			slopes[j] = dot(column, factors)
		}
	}
	return slopes
}

func dot(a, b []float32) float64 {
	return float64(blas32.Dot(blas32.Vector{N: len(a), Inc: 1, Data: a}, blas32.Vector{N: len(a), Inc: 1, Data: b}))
}

// Improve takes some rounds of expectation-maximization, which never sets a weight to zero.
func (m Mixture) Improve(w Weights, rounds int) Weights {
	for range rounds {
		w = m.At(m.Shares(w, nil))
	}
	return w
}

// mostRounds bounds the steps of a search, which needs some twenty from no start and five from a near one.
const mostRounds = 100

// Maximize returns the likeliest weights, to within about tol. start may be nil.
//
// The problem is convex, and few weights end above zero. So each step takes those, and the columns whose
// slope is steepest, and solves the quadratic model in them under the bounds (the constrained Newton method).
// A round of expectation-maximization follows, since that model can only double a density that is far too low.
func (m Mixture) Maximize(start []float64, tol float64) Weights {
	w, observations := m.At(start), float64(len(m.Columns[0]))
	for range mostRounds {
		slopes := m.Slopes(w, nil)
		if slices.Max(slopes)-observations < tol { // that bounds what is left to gain
			break
		}
		q := m.modelAt(w, slopes, slopes)
		q.solve(nil, 0)
		next := m.Improve(m.toward(w, q.weights(), w.LogLik), 1)
		gain := next.LogLik - w.LogLik
		w = next
		if !(gain > tol/4) {
			break
		}
	}
	return w
}

// toward goes from some weights to a target, or else as many halves of the way as keep the log-likelihood over least.
func (m Mixture) toward(from Weights, target []float64, least float64) Weights {
	for range 12 {
		if next := m.At(target); next.LogLik > least {
			return next
		}
		floats.Add(target, from.Of)
		floats.Scale(0.5, target)
	}
	return from
}

// Extreme returns the weights that have the greatest mean of some values, one for each component, among those whose
// log-likelihood is within drop of the best. So it gives an end of that mean's profile-likelihood interval.
// A component under which no observation is possible stays without weight.
//
// Each step maximizes the quadratic model plus λ times the mean, with the λ at which that model loses just the drop.
func (m Mixture) Extreme(best Weights, values []float64, drop float64) Weights {
	const (
		// A step may lose so many times the drop, since the next one mends that.
		overshoot = 2
		// The search ends once a step moves the mean by under this part of its whole move.
		settled = 0.03
	)
	w, lambda := best, 0.0
	for range mostRounds / 10 {
		excess := slices.Clone(values)
		floats.AddConst(-floats.Dot(values, w.Of), excess)
		if !(slices.Max(excess) > 0) {
			break
		}
		if lambda == 0 {
			lambda = math.Sqrt(float64(len(w.Density))) / slices.Max(excess)
		}
		slopes := m.Slopes(w, nil)
		q := m.modelAt(w, slopes, floats.AddScaledTo(make([]float64, len(slopes)), slopes, lambda, excess))
		lambda = q.solveForLoss(excess, lambda, w.LogLik-best.LogLik+drop)
		w = m.toward(w, q.weights(), best.LogLik-overshoot*drop)
		if math.Abs(floats.Dot(excess, w.Of)) < settled*(floats.Dot(values, w.Of)-floats.Dot(values, best.Of)) {
			break
		}
	}
	return w
}
