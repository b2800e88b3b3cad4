package population

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis/internal/spread"
)

// apartLevel is the chance that some cell of an experiment is said to stand apart, if none does.
const apartLevel = 0.05

// markApart names the quantities in which each cell stands apart. Such a cell lies further from the mean of
// its condition's other cells than Student's t allows, at a level that is shared among all cells and quantities.
// The spread between cells is pooled over the conditions, and is taken to be no less than the cell's own error.
func markApart(sides []*side) {
	watched := []struct {
		name    string
		reading int
	}{
		{ShareBound, boundShare}, {ShareCorral, corralShare}, {CorralL, corralWidth}, {MobileD, mobileD},
		{Dwell, dwellTime}, {Noise, logScatter},
	}
	type test struct {
		cell *cell
		name string
		p    float64
	}
	var tests []test
	for _, q := range watched {
		for _, s := range sides {
			for _, c := range s.cells {
				unshown := q.reading == corralShare && !s.showsCorrals
				if p := pApart(sides, s, c, q.reading); !math.IsNaN(p) && !unshown {
					tests = append(tests, test{c, q.name, p})
				}
			}
		}
	}
	for _, t := range tests {
		if t.p < apartLevel/float64(len(tests)) {
			t.cell.Apart = append(t.cell.Apart, t.name)
		}
	}
}

// pApart returns the p-value that a cell is like the others of its side in reading q, or NaN if that cannot be told.
func pApart(sides []*side, own *side, c *cell, q int) float64 {
	others := own.valuesOf(q, c)
	if len(others) < 2 {
		return math.NaN()
	}
	var squares, dof float64
	for _, s := range sides {
		if values := s.valuesOf(q, c); len(values) > 1 {
			squares += stat.Variance(values, nil) * float64(len(values)-1)
			dof += float64(len(values) - 1)
		}
	}
	r := c.readings[q]
	between := spread.Error{SD: math.Sqrt(squares / dof * (1 + 1/float64(len(others)))), DOF: dof}
	if between.SD == 0 && r.SD == 0 && r.value == others[0] { // no cell has any
		return math.NaN()
	}
	distance := r.value - stat.Mean(others, nil)
	return max(between.P(distance), r.P(distance))
}
