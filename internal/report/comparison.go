package report

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/inspect"
	"github.com/corral/corral/internal/show"
	"github.com/corral/corral/model"
)

// DifferenceRow is one quantity in two conditions.
type DifferenceRow struct {
	population.Difference
	Resampled string
	Names     [2]string
	Tracks    [2]int
	Axis      model.Axis
	// Origin is that of the first condition.
	Origin
	BoundBelow float64
}

// DifferenceRows reports each quantity.
func DifferenceRows(c *inspect.Comparison) (rows []Record) {
	for _, d := range c.Differences {
		rows = append(rows, &DifferenceRow{
			Difference: d, Resampled: c.Resampled(), Names: c.Names, Tracks: c.Tracks, Axis: c.Sides[0].Axis,
			Origin: OriginOf(c.Sides[0]), BoundBelow: c.BoundBelow,
		})
	}
	return rows
}

func (r *DifferenceRow) fields(to *fieldWriter) {
	to.text("quantity", r.Quantity)
	to.number("a", r.A)
	to.number("b", r.B)
	to.estimate("ratio", r.Ratio)
	to.number("p", r.P)
	to.text("resampled", r.Resampled)
	to.estimate("difference", r.Change)
	to.text("motion", string(r.Motion))
	to.text("file_a", r.Names[0])
	to.text("file_b", r.Names[1])
	to.count("tracks_a", r.Tracks[0])
	to.count("tracks_b", r.Tracks[1])
	to.text("axis", r.Axis.String())
	to.units(r.Units)
	r.stamp(to)
	to.number("bound_below", r.BoundBelow)
}

// DifferenceTable sets out a comparison for people to read: a ratio for D and L, and a difference for the others.
func DifferenceTable(c *inspect.Comparison) [][]string {
	table := [][]string{{"", "A", "B", "B against A", "95% interval", "p"}}
	for _, d := range c.Differences {
		name, unit := c.Label(d)
		// With one population in corrals, or one that is bound, its own row says what that of all such would.
		repeats := func(other population.Difference) bool {
			return other.Population > 0 && other.A == d.A && other.B == d.B
		}
		if !show.Defined(d.A) && !show.Defined(d.B) || d.Population == 0 &&
			slices.ContainsFunc(c.Differences, repeats) {
			continue
		}
		if unit.Name != "" {
			name += ", " + unit.Name
		}
		line := []string{name, unit.Number(d.A), unit.Number(d.B), "", "", show.P(d.P)}
		signed := func(v float64) string { return fmt.Sprintf("%+.2f", v) }
		if d.Measure == population.MeasureShare {
			line[1], line[2] = fmt.Sprintf("%.1f", 100*d.A), fmt.Sprintf("%.1f", 100*d.B)
			signed = func(v float64) string { return fmt.Sprintf("%+.1f", 100*v) }
		}
		switch ratio := d.Measure == population.MeasureD || d.Measure == population.MeasureL; {
		case ratio && show.Defined(d.Ratio.Value):
			line[3], line[4] = "×"+show.Number(d.Ratio.Value), show.Unit{Factor: 1}.Interval(d.Ratio.Interval)
		case !ratio && show.Defined(d.Change.Lo+d.Change.Hi):
			line[3], line[4] = signed(d.Change.Value), signed(d.Change.Lo)+" to "+signed(d.Change.Hi)
		}
		table = append(table, line)
	}
	return table
}

// Conditions says what A and B are, a line for each.
func Conditions(c *inspect.Comparison) (lines []string) {
	for i, letter := range []string{"A", "B"} {
		lines = append(lines, fmt.Sprintf("%s is %s: %s in %s.", letter, show.Clean(filepath.Base(c.Names[i])),
			show.Count(c.Tracks[i], "track"), show.Count(len(c.Sides[i].Pool.Parts), "file")))
	}
	return lines
}

// ComparisonFigure overlays the two conditions.
func ComparisonFigure(c *inspect.Comparison) Figure {
	distribution, msd := c.Charts()
	return Figure{
		Title: fmt.Sprintf("Two conditions, axis %v", c.Sides[0].Axis), Table: DifferenceTable(c),
		Remarks: slices.Concat(Conditions(c), []string{c.Answer().String(), c.Scope()}, inspect.Texts(c.Caveats())),
		Charts:  []chart.Chart{distribution, msd}, Origin: OriginOf(c.Sides[0]),
	}
}
