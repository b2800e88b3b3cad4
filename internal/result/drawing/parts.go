package drawing

import (
	"fmt"
	"slices"

	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/support/show"
)

// Parts draws the checks of a cell's answer: its value and interval on each part of the data, and to their right
// the fractions through the movie. It has the D or the L instead if that is in doubt, or if all molecules are mobile.
func Parts(c *population.Checks, u show.Units) chart.Chart {
	out := chart.Chart{Title: "Checks of the answer", Short: "Checks", Empty: "It has not been checked.", FromZero: true}
	if c == nil {
		return out
	}
	out.X = chart.Axis{Name: "Part of the data", Categories: []string{
		"all", "1st", "2nd", fmt.Sprint("−", len(c.Heaviest)), fmt.Sprint("1/", c.Every),
	}}
	shown := shownChecks(c)
	unit := prose.CheckedUnit(shown[0], u)
	out.Y = chart.Axis{Name: show.Capital(prose.CheckedName(shown[0])), Unit: unit.Name}
	for k, q := range shown {
		s := chart.Series{Name: prose.CheckedName(q), Ink: chart.Data, Kind: chart.Marks}
		if q.IsFraction() {
			s.Ink = stateShades()[q].Ink
		}
		for part, values := range c.Parts {
			if e := values[q]; show.Defined(e.Value) {
				s.X = append(s.X, float64(part+1)+0.3*(float64(k)-float64(len(shown)-1)/2))
				s.Y, s.Names = append(s.Y, e.Value*unit.Factor), append(s.Names, out.X.Categories[part])
				s.Lo, s.Hi = append(s.Lo, e.Lo*unit.Factor), append(s.Hi, e.Hi*unit.Factor)
			}
		}
		out.Add(s)
	}
	if shown[0].IsFraction() {
		out.Y = StepsAxis()
		out.Y.Holds = []float64{10}
		addPeriods(&out, c.Periods, shown)
	}
	return out
}

// PartsKey says what the names on that chart's axis mean, in a line.
func PartsKey(c *population.Checks) string {
	return fmt.Sprintf("1st, 2nd: cut at frame %.0f. −%d: longest tracks out. 1/%d: frames kept. t: time.", c.Cut, len(c.Heaviest), c.Every)
}

// shownChecks returns one quantity, or some fractions.
func shownChecks(c *population.Checks) (shown []population.Checked) {
	if len(c.Doubts) > 0 && !c.Doubts[0].Quantity.IsFraction() {
		return []population.Checked{c.Doubts[0].Quantity}
	}
	for _, q := range []population.Checked{population.CheckedBound, population.CheckedInCorrals} {
		if slices.ContainsFunc(c.Parts[:], func(v population.Values) bool { return v[q].Value >= 0.01 }) {
			shown = append(shown, q)
		}
	}
	if shown == nil {
		return []population.Checked{population.CheckedMobileD}
	}
	return shown
}

// addPeriods lays the movie over the next two places of the axis.
func addPeriods(out *chart.Chart, periods []population.Period, fractions []population.Checked) {
	if len(periods) < 2 {
		return
	}
	start, first, last := float64(len(out.X.Categories)+1), periods[0].First, periods[len(periods)-1].Last
	out.X.Categories = append(out.X.Categories, "t→", "end")
	out.X.Name = fmt.Sprintf("Part of the data, and frames %.0f to %.0f", first, last)
	for _, q := range fractions {
		s := chart.Series{Ink: stateShades()[q].Ink}
		for _, p := range periods {
			s.X = append(s.X, start+1.4*((p.First+p.Last)/2-first)/(last-first))
			s.Y = append(s.Y, 100*float64(p.Chances[q]))
			s.Names = append(s.Names, fmt.Sprintf("%s, frames %.0f to %.0f", prose.CheckedName(q), p.First, p.Last))
		}
		out.Add(s)
	}
}
