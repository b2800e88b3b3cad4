package population_test

import (
	"math"
	"slices"
	"testing"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/model"
)

// condition returns a cell of free tracks for each D. The cells take the streams from the given one on.
func condition(stream, each int, ds ...float64) population.Condition {
	cells := make(population.Condition, len(ds))
	for cell, d := range ds {
		for _, track := range draw(free(d, stream+cell), each) {
			cells[cell] = append(cells[cell], analysis.Recording{Track: track})
		}
	}
	return cells
}

// compareD returns the comparison of two conditions, and its difference in D.
func compareD(t *testing.T, a, b population.Condition) (population.Comparison, population.Difference) {
	t.Helper()
	c, err := population.Compare(t.Context(), model.XY, a, b, population.Options{Count: 1})
	if err != nil {
		t.Fatal(err)
	}
	at := slices.IndexFunc(c.Differences, func(d population.Difference) bool { return d.Quantity == "D" })
	if at < 0 {
		t.Fatalf("D is not among %v", c.Differences)
	}
	return c, c.Differences[at]
}

// Each cell has twice the D of the one before, so ln D has a standard deviation of ln 2·√(5/3) on each side.
// With four cells a side, the difference of the means has the error sd·√(2/4), on 6 degrees of freedom.
func TestCellsAreComparedByStudentsT(t *testing.T) {
	const student = 2.447 // the 97.5% point of t with 6 degrees of freedom
	c, d := compareD(t, condition(0, 60, 0.25, 0.5, 1, 2), condition(10, 60, 0.625, 1.25, 2.5, 5))
	if !c.ByCell || c.Tracks != [2]int{240, 240} {
		t.Errorf("by cell: %v, with %v tracks; want true, with 240 a side", c.ByCell, c.Tracks)
	}
	want := student * math.Ln2 * math.Sqrt(5.0/3) * math.Sqrt(2.0/4)
	near(t, "the ratio", d.Ratio.Value, 2.5, 0.5)
	near(t, "the margin of its logarithm", logMargin(d.Ratio), want, 0.2*want)
	near(t, "p", d.P, 0.2, 0.1) // t = 1.45
}

func TestFewCellsAreComparedByTheirTracks(t *testing.T) {
	c, d := compareD(t, condition(0, 100, 0.5, 0.5), condition(10, 70, 1, 1, 1))
	if c.ByCell {
		t.Error("two cells are taken for the unit of repetition")
	}
	near(t, "D of A", d.A, 0.5, 0.07)
	near(t, "D of B", d.B, 1, 0.14)
	near(t, "the ratio", d.Ratio.Value, d.B/d.A, 1e-9)
	near(t, "the change", d.Change.Value, d.B-d.A, 1e-9)
	near(t, "p", d.P, 0, 1e-4)
}
