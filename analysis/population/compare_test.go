package population_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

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

// mixed returns cells in which so many tracks in 100 are in corrals of 0.3 µm, and the rest free, all with D = 0.2.
func mixed(stream, cells, tracks, inCorrals int, noise, dt float64) population.Condition {
	c := make(population.Condition, cells)
	for cell := range c {
		for i := range tracks {
			sim := free(0.2, stream+cell)
			sim.Noise, sim.Dt, sim.N = noise, dt, 15
			if i%100 < inCorrals {
				sim.Motion, sim.L = model.OU, 0.3
			}
			c[cell] = append(c[cell], analysis.Recording{Track: sim.Track(i)})
		}
	}
	return c
}

func compareAll(t *testing.T, conditions ...population.Condition) population.Experiment {
	t.Helper()
	e, err := population.CompareAll(t.Context(), model.XY, conditions, population.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func differenceIn(c population.Contrast, quantity string) population.Difference {
	return c.Differences[slices.IndexFunc(c.Differences,
		func(d population.Difference) bool { return d.Quantity == quantity })]
}

func TestEachConditionHasItsOwnNoiseAndClock(t *testing.T) {
	e := compareAll(t, mixed(0, 1, 400, 30, 0.02, 0.02), mixed(10, 1, 400, 30, 0.04, 0.02),
		mixed(20, 1, 400, 30, 0.02, 0.05))
	for i, want := range []struct{ noise, dt float64 }{{0.02, 0.02}, {0.04, 0.02}, {0.02, 0.05}} {
		c := e.Conditions[i]
		if !c.Noise.Covers(want.noise) {
			t.Errorf("condition %d: the noise is %v, want %g", i, c.Noise, want.noise)
		}
		near(t, "Δt", c.Dt, want.dt, 1e-12)
		near(t, "the fraction in corrals", c.Answer.InCorrals.Value, 0.3, 0.05)
		near(t, "L", c.Answer.L.Value, 0.3, 0.035)
		near(t, "the mobile D", c.Answer.MobileD.Value, 0.2, 0.02)
		// In the plane the mean squared jump is 4DΔt + 4σ² if free, and 4V(1 - exp(-κΔt)) + 4σ² in a corral.
		square, v := 0.0, 0.3*0.3/12
		for bin, count := range c.Jumps.Expected {
			square += count * math.Pow((float64(bin)+0.5)*c.Jumps.Width, 2) / floats.Sum(c.Jumps.Expected)
		}
		theory := 4 * (0.7*0.2*want.dt - 0.3*v*math.Expm1(-0.2/v*want.dt) + want.noise*want.noise)
		near(t, "the model's mean squared jump", square, theory, 0.1*theory)
	}
	for i, c := range e.Contrasts {
		if c.NoiseDiffers != (i == 0) {
			t.Errorf("contrast %d: the noise differs: %v", i, c.NoiseDiffers)
		}
		for _, d := range c.Differences {
			if d.Adjusted < 0.05 {
				t.Errorf("contrast %d differs: %+v", i, d)
			}
		}
	}
}

func TestAFractionOfNoneHasBoundsAndNoRatio(t *testing.T) {
	e := compareAll(t, mixed(0, 1, 600, 0, 0.02, 0.02), mixed(10, 1, 600, 40, 0.02, 0.02))
	d := differenceIn(e.Contrasts[0], population.ShareCorral)
	near(t, "the change", d.Change.Value, 0.4, 0.06)
	if !math.IsNaN(d.Ratio.Value) || !d.Change.Covers(0.4) || !(d.Adjusted < 0.01) {
		t.Errorf("%+v", d)
	}
	if none := e.Conditions[0]; none.ShowsCorrals || !math.IsNaN(none.Answer.L.Value) || none.Answer.InCorrals.Lo != 0 {
		t.Errorf("the free condition has %+v", none.Answer)
	}
	// None of 600 tracks is bound, which leaves room for 1 - 0.05^(1/600) on each side at least.
	if bound := differenceIn(e.Contrasts[0], population.ShareBound).Change; min(bound.Hi, -bound.Lo) < 0.00498 {
		t.Errorf("the bound fraction changes by %v", bound)
	}
}

func TestTwoLoneTracksAreNotTestedInAFraction(t *testing.T) {
	lone := func(sim model.Simulation) population.Condition {
		sim.N = 300
		return population.Condition{{{Track: sim.Track(0)}}}
	}
	held := free(0.2, 1)
	held.Motion, held.L = model.OU, 0.3
	d := differenceIn(compareAll(t, lone(free(0.2, 0)), lone(held)).Contrasts[0], population.ShareCorral)
	if d.A != 0 || d.B != 1 || !math.IsNaN(d.P) {
		t.Errorf("%+v", d)
	}
}

func TestPValuesAreAdjustedByHolmInTwoFamilies(t *testing.T) {
	var all []population.Difference
	for _, c := range compareAll(t, condition(0, 80, 1), condition(1, 80, 1.15), condition(2, 80, 1.3)).Contrasts {
		all = append(all, slices.DeleteFunc(c.Differences,
			func(d population.Difference) bool { return math.IsNaN(d.P) })...)
	}
	between := 0
	for _, d := range all {
		// By its definition: the greatest, over each p up to this one, of that p times the number that are no less.
		want, family := 0.0, slices.DeleteFunc(slices.Clone(all), func(x population.Difference) bool {
			return population.IsMain(x.Quantity) != population.IsMain(d.Quantity)
		})
		for _, other := range family {
			noLess := slices.DeleteFunc(slices.Clone(family), func(x population.Difference) bool { return x.P < other.P })
			if other.P <= d.P {
				want = max(want, min(other.P*float64(len(noLess)), 1))
			}
		}
		near(t, d.Quantity, d.Adjusted, want, 1e-12)
		if d.Adjusted > d.P && d.Adjusted < 1 {
			between++
		}
	}
	if between < 2 {
		t.Errorf("too few p-values are put to the test: %v", all)
	}
}

func TestACellThatStandsApartIsMarkedAndKept(t *testing.T) {
	cells := condition(0, 60, 1, 1, 4, 1, 1)
	cells = append(cells, []analysis.Recording{{Track: cells[0][0].Track.Part(0, 1)}})
	cells = append(cells, []analysis.Recording{{Track: free(9, 9).Track(0)}})
	c := compareAll(t, cells).Conditions[0]
	for i, cell := range c.Cells[:5] {
		if slices.Contains(cell.Apart, population.MobileD) != (i == 2) {
			t.Errorf("cell %d stands apart in %v", i, cell.Apart)
		}
	}
	near(t, "its D", c.Cells[2].Answer.MobileD.Value, 4, 0.5)
	near(t, "the geometric mean", c.Answer.MobileD.Value, math.Pow(4, 0.2), 0.1)
	if c.InUse() != 5 || !errors.Is(c.Cells[5].Err, analysis.ErrTooShort) || c.Cells[6].Err != population.ErrFewSteps {
		t.Errorf("%d cells are in use, and the last have %v and %v", c.InUse(), c.Cells[5].Err, c.Cells[6].Err)
	}
}

func TestACellsAnswerDoesNotDependOnItsCompany(t *testing.T) {
	cell, o := mixed(0, 1, 300, 30, 0.02, 0.02), population.Options{BoundBelow: 0.01, CorralsBelow: 0.5}
	var answers []string
	for _, company := range [][]population.Condition{
		{cell}, {cell, condition(5, 100, 0, 2)}, {append(cell[:1:1], mixed(10, 2, 200, 90, 0.04, 0.02)...)},
	} {
		e, err := population.CompareAll(t.Context(), model.XY, company, o)
		if err != nil {
			t.Fatal(err)
		}
		answers = append(answers, fmt.Sprintf("%+v", e.Conditions[0].Cells[0].Answer))
	}
	if len(slices.Compact(answers)) != 1 {
		t.Errorf("the answers are\n%s", strings.Join(answers, "\n"))
	}
}

func TestCellsTooSmallToAnswerArePooled(t *testing.T) {
	c := compareAll(t, condition(0, 10, slices.Repeat([]float64{0.2}, 30)...)).Conditions[0]
	if d := c.Answer.MobileD; !d.Covers(0.2) || logMargin(d) > 0.2 || c.InUse() != 30 {
		t.Errorf("%d cells give D = %v, want 0.2", c.InUse(), d)
	}
	for i, cell := range c.Cells {
		if !cell.Pooled || cell.Tracks != 10 || cell.Answer.MobileD != c.Answer.MobileD {
			t.Errorf("cell %d is pooled: %v, with %d tracks and D = %v", i, cell.Pooled, cell.Tracks, cell.Answer.MobileD)
		}
	}
}

func TestALargeCellKeepsItsOwnAnswerAmongSmallOnes(t *testing.T) {
	c := compareAll(t, append(condition(0, 10, 0.2, 0.2, 0.2, 0.2), condition(9, 100, 2)...)).Conditions[0]
	if large := c.Cells[4]; large.Pooled || !c.Cells[0].Pooled || !large.Answer.MobileD.Covers(2) {
		t.Errorf("the large cell is pooled: %v, with D = %v", large.Pooled, large.Answer.MobileD)
	}
	near(t, "the geometric mean over five cells", c.Answer.MobileD.Value, 0.2*math.Pow(10, 0.2), 0.04)
}

func TestAnAlphaAtItsLimitIsNotTested(t *testing.T) {
	d := differenceIn(compareAll(t, condition(0, 200, 1), condition(1, 200, 2)).Contrasts[0], population.AllAlpha)
	if math.Abs(d.A-1) > 0.005 || !math.IsNaN(d.P) || !math.IsNaN(d.Adjusted) {
		t.Errorf("%+v", d)
	}
}

func TestOneCellHasTheAnswerOfItsFile(t *testing.T) {
	cell := mixed(0, 1, 200, 60, 0.02, 0.02)
	var tracks []model.Track
	for _, r := range cell[0] {
		tracks = append(tracks, r.Track)
	}
	want, got := find(t, tracks, population.Options{}).Answer, compareAll(t, cell).Conditions[0].Answer
	if got.InCorrals != want.InCorrals || got.L != want.L || got.MobileD != want.MobileD || got.Bound != want.Bound {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
