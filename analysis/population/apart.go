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
// The spread between cells is pooled over the conditions, and is no less than the error of one cell against another.
func markApart(sides []*side) {
	watched := []struct {
		name     string
		estimate int
	}{
		{ShareBound, boundFraction}, {ShareCorral, corralFraction}, {CorralL, corralWidth}, {MobileD, mobileD},
		{Dwell, dwellTime}, {Noise, noiseVar},
	}
	type test struct {
		unit *unit
		name string
		p    float64
	}
	var tests []test
	for _, q := range watched {
		for _, s := range sides {
			usual := s.meanError(q.estimate)
			for _, u := range s.units {
				if p := pApart(sides, s, u, q.estimate, usual); !math.IsNaN(p) {
					tests = append(tests, test{u, q.name, p})
				}
			}
		}
	}
	for _, t := range tests {
		for _, cell := range t.unit.cells {
			if t.p < apartLevel/float64(len(tests)) {
				cell.Apart = append(cell.Apart, t.name)
			}
		}
	}
}

// pApart returns the p-value that a cell is like the others of its side in estimate q, or NaN if that cannot be told.
// usual has the errors of one of those.
func pApart(sides []*side, own *side, u *unit, q int, usual estimate) float64 {
	others := own.valuesOf(q, u)
	if len(others) < 2 {
		return math.NaN()
	}
	var squares, dof float64
	for _, s := range sides {
		if values := s.valuesOf(q, u); len(values) > 1 {
			squares += stat.Variance(values, nil) * float64(len(values)-1)
			dof += float64(len(values) - 1)
		}
	}
	usual.value = stat.Mean(others, nil)
	r := u.estimates[q].less(usual)
	if squares == 0 && r.value == 0 { // no cell has any
		return math.NaN()
	}
	between := spread.Error{SD: math.Sqrt(squares / dof * (1 + 1/float64(len(others)))), DOF: dof}
	return max(between.P(r.value), r.p())
}

// meanError returns an estimate that has the mean margins of estimate q, among the units that can tell it.
func (s *side) meanError(q int) (mean estimate) {
	weight := 1 / float64(len(s.valuesOf(q, nil)))
	for _, u := range s.units {
		if r := u.estimates[q]; r.known() {
			mean.down, mean.up = mean.down.Linked(r.down.Times(weight)), mean.up.Linked(r.up.Times(weight))
		}
	}
	return mean
}

// valuesOf returns estimate q of each unit that can tell it, but for one.
func (s *side) valuesOf(q int, except *unit) (values []float64) {
	for _, u := range s.units {
		if u.estimates[q].known() && u != except {
			values = append(values, u.estimates[q].value)
		}
	}
	return values
}
