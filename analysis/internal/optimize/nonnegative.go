package optimize

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// nonNegative minimizes ½xᵀAx - bᵀx over x ≥ 0, by Lawson and Hanson's method of active sets. It starts from x.
func nonNegative(c *cholesky, b, x []float64) {
	a := c.a
	var free []int
	for j, value := range x {
		if value > 0 {
			free = append(free, j)
		}
	}
	for range 3 * len(b) {
		free = descend(c, b, x, free)
		steepest, most := -1, 1e-6
		for j := range b {
			if slope := (b[j] - floats.Dot(a[j], x)) / math.Sqrt(a[j][j]); slope > most && x[j] == 0 {
				steepest, most = j, slope
			}
		}
		if steepest < 0 {
			return
		}
		free = append(free, steepest)
	}
}

// descend moves x to the minimum in its free coordinates. Any that would fall below zero
// on the way stays at zero. It returns those that are left.
func descend(c *cholesky, b, x []float64, free []int) []int {
	for len(free) > 0 {
		target, length, blocked := c.solveIn(free, b), 1.0, -1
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
	return free
}

// cholesky factors a matrix in some of its coordinates. Successive sets of those differ little, so it
// keeps the rows that they share. gonum's takes three times as long on matrices so small.
type cholesky struct {
	a [][]float64
	// rows holds those of the lower factor, which are valid for the coordinates in factored.
	rows     [][]float64
	factored []int
	x        []float64
}

func newCholesky(a [][]float64) *cholesky {
	n := len(a)
	return &cholesky{a: a, rows: slices.Collect(slices.Chunk(make([]float64, n*n), max(n, 1))), x: make([]float64, n)}
}

// factor reports whether the matrix is positive definite in the free coordinates.
func (c *cholesky) factor(free []int) bool {
	shared := 0
	for shared < min(len(free), len(c.factored)) && free[shared] == c.factored[shared] {
		shared++
	}
	c.factored = c.factored[:shared]
	for i := shared; i < len(free); i++ {
		j, own := free[i], c.rows[i]
		for k, other := range free[:i] {
			own[k] = (c.a[j][other] - floats.Dot(own[:k], c.rows[k][:k])) / c.rows[k][k]
		}
		if own[i] = math.Sqrt(c.a[j][j] - floats.Dot(own[:i], own[:i])); !(own[i] > 0) {
			return false
		}
		c.factored = append(c.factored, j)
	}
	return true
}

// solveIn solves Ax = b in the free coordinates. Where that fails, all of the solution is negative.
// The solution holds until the next call.
func (c *cholesky) solveIn(free []int, b []float64) []float64 {
	if !c.factor(free) {
		return slices.Repeat([]float64{-1}, len(free))
	}
	x := c.x[:len(free)]
	for i, j := range free {
		x[i] = (b[j] - floats.Dot(c.rows[i][:i], x[:i])) / c.rows[i][i]
	}
	for i := len(x) - 1; i >= 0; i-- {
		x[i] /= c.rows[i][i]
		floats.AddScaled(x[:i], -x[i], c.rows[i][:i])
	}
	return x
}
