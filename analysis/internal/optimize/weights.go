package optimize

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas32"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Mixture is a dictionary of components whose weights are to be found. Columns[j][i] is the likelihood
// of observation i under component j, on any scale that keeps each observation's greatest near 1.
type Mixture struct {
	Columns [][]float32
	// Counts, unless nil, says how many times each observation counts.
	Counts []float64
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

func (m Mixture) count(i int) float64 {
	if m.Counts == nil {
		return 1
	}
	return m.Counts[i]
}

// At evaluates some weights, which it scales to a sum of 1.
func (m Mixture) At(weights []float64) Weights {
	const leastDensity = 1e-20
	w := Weights{Of: make([]float64, len(m.Columns))}
	w.Density = slices.Repeat([]float64{leastDensity}, len(m.Columns[0]))
	copy(w.Of, weights)
	floats.Scale(1/floats.Sum(w.Of), w.Of)
	for j, weight := range w.Of {
		for i := 0; i < len(w.Density) && weight > 0; i++ {
			w.Density[i] += weight * float64(m.Columns[j][i])
		}
	}
	for i, density := range w.Density {
		w.LogLik += m.count(i) * math.Log(density)
	}
	return w
}

// Improve takes some rounds of expectation-maximization, which never sets a weight to zero.
func (m Mixture) Improve(w Weights, rounds int) Weights {
	for range rounds {
		slopes, _ := m.slopes(w)
		w = m.At(floats.MulTo(slopes, slopes, w.Of))
	}
	return w
}

// Maximize returns the likeliest weights, to within about tol, from a start under which every observation is possible.
//
// The problem is convex, and few weights end above zero. So each step takes those, and the columns whose
// slope is steepest, and solves the quadratic model in them under the bounds (the constrained Newton method).
func (m Mixture) Maximize(start []float64, tol float64) Weights {
	w := m.At(start)
	for range 100 {
		slopes, total := m.slopes(w)
		if slices.Max(slopes)-total < tol { // that bounds what is left to gain
			break
		}
		target := m.newton(w, slopes, total)
		next := m.At(target)
		for halvings := 0; !(next.LogLik > w.LogLik) && halvings < 12; halvings++ {
			floats.Add(target, w.Of)
			floats.Scale(0.5, target)
			next = m.At(target)
		}
		gain := next.LogLik - w.LogLik
		if gain > 0 {
			w = next
		}
		if !(gain > tol/4) {
			break
		}
	}
	return w
}

// slopes returns the derivative of the log-likelihood by each weight, and the number of observations.
func (m Mixture) slopes(w Weights) (slopes []float64, total float64) {
	inverse := make([]float32, len(w.Density))
	for i, density := range w.Density {
		inverse[i] = float32(m.count(i) / density)
		total += m.count(i)
	}
	vector := func(values []float32) blas32.Vector { return blas32.Vector{N: len(values), Inc: 1, Data: values} }
	for _, column := range m.Columns {
		slopes = append(slopes, float64(blas32.Dot(vector(column), vector(inverse))))
	}
	return slopes, total
}

// newton returns the weights at the top of the quadratic model.
func (m Mixture) newton(w Weights, slopes []float64, total float64) []float64 {
	const mostAdded = 12
	var active, steep []int
	for j, slope := range slopes {
		switch {
		case w.Of[j] > 0:
			active = append(active, j)
		case slope > total && slope >= slopes[max(j-1, 0)] && slope >= slopes[min(j+1, len(slopes)-1)]:
			steep = append(steep, j) // neighbours tend to be alike, so only a peak is taken
		}
	}
	slices.SortStableFunc(steep, func(a, b int) int { return cmp.Compare(slopes[b], slopes[a]) })
	active = append(active, steep[:min(len(steep), mostAdded)]...)
	roots, scale := make([]float64, len(w.Density)), make([]float64, len(w.Density))
	for i, density := range w.Density {
		roots[i] = math.Sqrt(m.count(i))
		scale[i] = roots[i] / density
	}
	rows := mat.NewDense(len(active), len(scale), nil)
	curvature, pull := mat.NewSymDense(len(active), nil), make([]float64, len(active))
	for a, j := range active {
		row := rows.RawRowView(a)
		for i, likelihood := range m.Columns[j] {
			row[i] = float64(likelihood) * scale[i]
		}
		for b := range a + 1 {
			curvature.SetSym(a, b, floats.Dot(row, rows.RawRowView(b)))
		}
		pull[a] = 2*floats.Dot(row, roots) - total
	}
	target := make([]float64, len(slopes))
	for a, weight := range nonNegative(curvature, pull) {
		target[active[a]] = weight
	}
	return target
}

// nonNegative minimizes ½xᵀAx - bᵀx over x ≥ 0, by Lawson and Hanson's method of active sets.
func nonNegative(a *mat.SymDense, b []float64) []float64 {
	x := make([]float64, len(b))
	var free []int
	for range 3 * len(b) {
		steepest, most := -1, 1e-6
		for j := range b {
			slope := b[j]
			for _, k := range free {
				slope -= a.At(j, k) * x[k]
			}
			slope /= math.Sqrt(a.At(j, j))
			if slope > most && !slices.Contains(free, j) {
				steepest, most = j, slope
			}
		}
		if steepest < 0 {
			break
		}
		free = append(free, steepest)
		for len(free) > 0 {
			// Go toward the minimum in the free coordinates, as far as none falls below zero.
			target, length, blocked := solveIn(a, b, free), 1.0, -1
			for i, j := range free {
				if reach := x[j] / (x[j] - target[i]); target[i] <= 0 && !(reach > length) {
					length, blocked = max(reach, 0), i
				}
			}
			for i, j := range free {
				x[j] += length * (target[i] - x[j])
			}
			if blocked < 0 {
				break
			}
			x[free[blocked]] = 0
			free = slices.Delete(free, blocked, blocked+1)
		}
	}
	return x
}

// solveIn solves Ax = b in some of the coordinates.
func solveIn(a *mat.SymDense, b []float64, free []int) []float64 {
	part, x := mat.NewSymDense(len(free), nil), mat.NewVecDense(len(free), nil)
	part.SubsetSym(a, free)
	for i, j := range free {
		part.SetSym(i, i, part.At(i, i)*(1+1e-9))
		x.SetVec(i, b[j])
	}
	var factors mat.Cholesky
	if !factors.Factorize(part) {
		return slices.Repeat([]float64{-1}, len(free))
	}
	_ = factors.SolveVecTo(x, x) // poor conditioning still leaves a usable step
	return x.RawVector().Data
}
