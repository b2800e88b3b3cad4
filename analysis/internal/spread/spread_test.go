package spread_test

import (
	"math"
	"slices"
	"testing"

	"github.com/corral/corral/analysis/internal/spread"
)

func TestTheErrorOfASumIsRootNTimesTheSpread(t *testing.T) {
	e := spread.OfSum([]float64{1, 2, 3, 4, 5}) // the sample variance is 2.5
	near(t, "the error", e.SD, math.Sqrt(5*2.5), 1e-12)
	near(t, "the degrees of freedom", e.DOF, 4, 1e-12)
}

func TestOnePartThatDominatesLeavesFewDegreesOfFreedom(t *testing.T) {
	parts := slices.Repeat([]float64{-1, 1}, 50)
	near(t, "the degrees of freedom of like parts", spread.OfSum(parts).DOF, 99, 1e-9)
	parts[0] = 1000
	near(t, "those with one that dominates", spread.OfSum(parts).DOF, 2, 1)
}

func TestErrorsAddByWelchsRule(t *testing.T) {
	for _, c := range []struct{ a, b, want spread.Error }{
		{spread.Error{SD: 1, DOF: 4}, spread.Error{SD: 1, DOF: 4}, spread.Error{SD: math.Sqrt2, DOF: 8}},
		{spread.Error{SD: 3, DOF: 9}, spread.Error{SD: 4, DOF: 16}, spread.Error{SD: 5, DOF: 25}},
		{spread.Error{SD: 2, DOF: 3}, spread.Error{SD: 0, DOF: 50}, spread.Error{SD: 2, DOF: 3}},
		{spread.Error{}, spread.Error{SD: 2, DOF: 3}, spread.Error{SD: 2, DOF: 3}},
	} {
		got := c.a.Plus(c.b)
		near(t, "the error", got.SD, c.want.SD, 1e-12)
		near(t, "the degrees of freedom", got.DOF, c.want.DOF, 1e-12)
	}
}

func TestMarginAndPFollowStudentsTable(t *testing.T) {
	for dof, student := range map[float64]float64{1: 12.706, 4: 2.776, 30: 2.042, math.Inf(1): 1.960} {
		e := spread.Error{SD: 2, DOF: dof}
		near(t, "the margin", e.Margin(), 2*student, 0.002)
		near(t, "p at the margin", e.P(2*student), 0.05, 1e-4)
		near(t, "p at the other margin", e.P(-2*student), 0.05, 1e-4)
	}
}

func TestErrorsThatAreZeroOrUndefined(t *testing.T) {
	exact := spread.Error{SD: 0, DOF: 3}
	near(t, "p of no difference", exact.P(0), 1, 0)
	near(t, "p of any other", exact.P(1), 0, 0)
	unknown := spread.Error{SD: math.NaN(), DOF: math.NaN()}
	if !math.IsNaN(unknown.Margin()) || !math.IsNaN(unknown.P(1)) {
		t.Errorf("the margin is %g and p is %g, want NaN", unknown.Margin(), unknown.P(1))
	}
}

// near fails unless got lies within the tolerance of want.
func near(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.6g, want %.6g within %.2g", name, got, want, tolerance)
	}
}

func TestMarginsCombine(t *testing.T) {
	three, four := spread.Within(3), spread.OfMargin(4, 5)
	for name, c := range map[string]struct{ got, want float64 }{
		"independent": {three.Plus(spread.Within(4)).Margin(), 5},
		"linked":      {three.Linked(four).Margin(), 7},
		"wider":       {spread.Wider(three, four).Margin(), 4},
		"negative":    {three.Plus(spread.Within(-1)).Margin(), 3},
		"Student's":   {four.SD, 4 / 2.5706},
	} {
		if !(math.Abs(c.got-c.want) < 1e-3) {
			t.Errorf("%s: %v, want %v", name, c.got, c.want)
		}
	}
}
