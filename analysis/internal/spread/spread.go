// Package spread gives standard errors from the spread between independent
// units, such as tracks or cells, which hold where a model's own do not.
//
// Start at [OfSum].
package spread

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Error is a standard error with its degrees of freedom.
type Error struct{ SD, DOF float64 }

// OfSum returns the error of a sum of independent parts, at least two. A few
// parts that dominate lower its degrees of freedom, as Satterthwaite's rule has it.
func OfSum(parts []float64) Error {
	n, mean := float64(len(parts)), stat.Mean(parts, nil)
	var squares, fourths float64
	for _, v := range parts {
		square := (v - mean) * (v - mean)
		squares, fourths = squares+square, fourths+square*square
	}
	dof := n - 1
	if excess := fourths - squares*squares/n; excess > 0 {
		dof = min(dof, 2*squares*squares/excess)
	}
	return Error{math.Sqrt(squares * n / (n - 1)), max(dof, 1)}
}

// Plus returns the error of the sum or difference of two independent estimates, by Welch's rule.
func (e Error) Plus(other Error) Error {
	a, b := e.SD*e.SD, other.SD*other.SD
	switch {
	case b == 0 && e.DOF > 0:
		return e
	case a == 0 && other.DOF > 0:
		return other
	case a+b == 0:
		return Within(0)
	}
	return Error{math.Sqrt(a + b), (a + b) * (a + b) / (a*a/e.DOF + b*b/other.DOF)}
}

// Linked returns the error of the sum of two estimates that err together.
func (e Error) Linked(other Error) Error {
	margin := other.Margin()
	if e.SD != 0 {
		margin += e.Margin()
	}
	return Within(margin)
}

// Times returns the error of the estimate times a positive factor.
func (e Error) Times(factor float64) Error { return Error{e.SD * factor, e.DOF} }

// Within returns the normal error that has a margin. One under zero counts as zero.
func Within(margin float64) Error { return OfMargin(margin, manyDOF) }

// OfMargin is [Within] with so many degrees of freedom, or with zero as many as make it normal.
func OfMargin(margin, dof float64) Error {
	unit := Error{1, cmp.Or(dof, manyDOF)}
	return unit.Times(max(margin, 0) / unit.Margin())
}

// manyDOF is the number of degrees of freedom from which Student's distribution is taken as normal.
const manyDOF = 1e4

// Margin returns half the width of the 95% interval, or NaN if the error is undefined.
func (e Error) Margin() float64 {
	switch {
	case !(e.DOF > 0):
		return math.NaN()
	case e.DOF >= manyDOF: // Student's quantile takes longest there
		return e.SD * distuv.UnitNormal.Quantile(0.975)
	}
	return e.SD * e.student().Quantile(0.975)
}

// P returns the two-sided p-value of a difference from zero, or NaN if the error is undefined.
func (e Error) P(difference float64) float64 {
	t := math.Abs(difference) / e.SD
	switch {
	case difference == 0:
		return 1
	case !(e.DOF > 0) || math.IsNaN(t):
		return math.NaN()
	case math.IsInf(t, 1):
		return 0
	}
	return 2 * e.student().CDF(-t)
}

func (e Error) student() distuv.StudentsT { return distuv.StudentsT{Sigma: 1, Nu: min(e.DOF, manyDOF)} }

// Wider returns the error that has the greater margin, or the second if the first is undefined.
func Wider(a, b Error) Error {
	if a.Margin() >= b.Margin() {
		return a
	}
	return b
}
