package drawing

import (
	"slices"

	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/support/show"
)

// Cells draws quantity q: a dot for each cell, beside its condition's mean and interval.
func Cells(c *inspect.Comparison, q int) chart.Chart {
	// The dots of a condition spread over this part of the way to the next, and its mean stands to their right.
	const dotsFrom, dotsTo, meanAt = -0.3, 0.06, 0.22
	term := prose.TermOf(c, q)
	out := chart.Chart{
		Title: show.Capital(term.Name), Short: show.Capital(term.Short), X: chart.Axis{Name: "Condition"},
		FromZero: true,
		Y:        chart.Axis{Name: show.Capital(term.Name), Unit: term.Unit.Name},
	}
	if c.Quantities[q].Measure == population.MeasureShare {
		// A scale that stopped at a fraction of one percent would make nothing look like much.
		out.Y = StepsAxis()
		out.Y.Holds = []float64{10}
	}
	cells := chart.Series{Name: "cell", Ink: chart.Data, Kind: chart.Marks}
	apart := chart.Series{Name: "cell apart", Ink: chart.Alert, Kind: chart.Marks}
	means := chart.Series{Name: "mean, 95% interval", Ink: chart.Truth, Kind: chart.Marks}
	for k, one := range c.Conditions {
		place, inUse := float64(k+1), one.CellsInUse()
		out.X.Categories = append(out.X.Categories, one.Name)
		for i, cell := range inUse {
			s := &cells
			if slices.Contains(cell.Apart, c.Quantities[q].Name) {
				s = &apart
			}
			if value := cell.Values[q].Value; show.Defined(value) {
				s.X = append(s.X, place+dotsFrom+(dotsTo-dotsFrom)*(float64(i)+0.5)/float64(len(inUse)))
				s.Y, s.Names = append(s.Y, value*term.Unit.Factor), append(s.Names, prose.CellName(c, one, cell))
			}
		}
		if e := one.Values[q]; show.Defined(e.Value) {
			means.X, means.Y = append(means.X, place+meanAt), append(means.Y, e.Value*term.Unit.Factor)
			means.Lo, means.Hi = append(means.Lo, e.Lo*term.Unit.Factor), append(means.Hi, e.Hi*term.Unit.Factor)
			means.Names = append(means.Names, one.Name)
		}
	}
	out.Add(slices.DeleteFunc([]chart.Series{cells, apart, means}, func(s chart.Series) bool { return s.X == nil })...)
	return out
}

// Distributions overlays the conditions' distributions of D.
func Distributions(c *inspect.Comparison) chart.Chart {
	out := distributionChart(c.Units.Diffusion)
	out.Curves = true
	for k, one := range c.Conditions {
		out.Add(distributionSeries(chart.Series{Name: one.Name, Ink: chart.Group(k)}, one.Distribution,
			c.Units.Diffusion))
	}
	return out
}

// ConditionMSDs overlays the conditions' ensemble MSDs.
func ConditionMSDs(c *inspect.Comparison) chart.Chart {
	top, reach := 0.0, 0.0
	for _, one := range c.Conditions {
		top, reach = max(top, largest(one.MSD.Value)), max(reach, one.MSD.Dt*float64(len(one.MSD.Value)))
	}
	area, time := c.Units.Length.Area(top), show.Time(c.Conditions[0].Pool.Whole.Units, 2*reach)
	out := chart.Chart{Title: "Ensemble MSD", X: lagAxis(time.Name), Y: msdAxis(area), FromZero: true, Curves: true}
	out.X.Holds = []float64{0}
	for k, one := range c.Conditions {
		out.Add(measured(one.Pool, chart.Series{Name: one.Name, Ink: chart.Group(k)}, one.MSD, time, area))
	}
	return out
}

// ConditionJumps draws the jump distances of a condition, with the curve of the model as it is fitted to that.
func ConditionJumps(c *inspect.Comparison, one *inspect.Condition) chart.Chart {
	return jumpsChart(one.Jumps, c.Units.Length)
}
