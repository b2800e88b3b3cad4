package record

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// DifferenceRow is one quantity in two conditions.
type DifferenceRow struct {
	population.Difference
	Resampled     string
	Paths         [2]string
	Tracks, Cells [2]int
	Axis          model.Axis
	// Origin is that of the first condition.
	Origin
	BoundBelow, CorralsBelow float64
	Warnings                 []string
}

// DifferenceRows reports each quantity of each contrast.
func DifferenceRows(c *inspect.Comparison) (rows []Record) {
	for _, contrast := range c.Contrasts {
		a, b := contrast.A, contrast.B
		row := DifferenceRow{
			Resampled: contrast.Resampled(), Paths: [2]string{a.Path, b.Path}, Tracks: [2]int{a.Tracks, b.Tracks},
			Cells: [2]int{a.InUse(), b.InUse()}, Axis: c.Axis, Origin: OriginOf(a.Pool),
			BoundBelow: a.Answer.BoundBelow, CorralsBelow: a.Answer.CorralsBelow,
			Warnings: prose.Codes(prose.ComparisonCaveats(c, contrast)),
		}
		row.Stated.Selection = c.Selection
		for _, row.Difference = range contrast.Differences {
			rows = append(rows, new(row))
		}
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
	to.text("file_a", r.Paths[0])
	to.text("file_b", r.Paths[1])
	to.count("tracks_a", r.Tracks[0])
	to.count("tracks_b", r.Tracks[1])
	to.text("axis", r.Axis.String())
	to.units(r.Units)
	r.stamp(to)
	to.number("bound_below", r.BoundBelow)
	to.number("p_adjusted", r.Adjusted)
	to.list("warnings", r.Warnings)
	to.count("cells_a", r.Cells[0])
	to.count("cells_b", r.Cells[1])
	to.number("corrals_below", r.CorralsBelow)
	to.text("selection", r.Stated.Selection)
}

// CellRow is the result for one cell of a condition.
type CellRow struct {
	Condition string
	FileRow
	Noise           analysis.Estimate
	Warnings, Apart []string
}

// CellRows reports each cell. One that is left out has no numbers.
func CellRows(c *inspect.Comparison) (rows []Record) {
	for _, one := range c.Conditions {
		for _, cell := range one.Cells {
			origin := Origin{
				one.Pool.Whole.Units, cell.Dt, cell.Exposure, cell.Source.PixelSize(), source.Parts{{Source: cell.Source}}.Stated(),
			}
			rows = append(rows, &CellRow{
				Condition: one.Path, Noise: cell.Noise, Warnings: prose.Codes(prose.CellCaveats(c, cell)),
				Apart:   cell.Apart,
				FileRow: FileRow{cell.Source.Name, c.Axis, cell.Tracks, origin, prose.MeasuredAnswer(c, cell.Measurement)},
			})
		}
	}
	return rows
}

func (r *CellRow) fields(to *fieldWriter) {
	to.text("condition", r.Condition)
	r.nameFields(to)
	to.count("steps", r.Answer.Steps)
	to.best("noise", r.Noise)
	r.shareFields(to)
	r.valueFields(to)
	to.list("warnings", r.Warnings)
	to.list("apart", r.Apart)
	r.originFields(to)
	r.lastFields(to)
}

// DifferenceTable sets out a contrast for people to read. It has a row for each quantity
// of [inspect.Comparison.Shown], and gives the conditions' names so many cells.
func DifferenceTable(c *inspect.Comparison, contrast inspect.Contrast, nameCells int) [][]string {
	names := ShortNames(c, nameCells)
	table := [][]string{
		{"", names[0], names[slices.Index(c.Conditions, contrast.B)], "change", "95% interval", "p", "adj. p"},
	}
	for _, q := range prose.ShownQuantities(c) {
		d, term := contrast.Differences[q], prose.TermOf(c, q)
		number := term.Unit.Number
		if d.Measure == population.MeasureShare {
			number = func(v float64) string { return fmt.Sprintf("%.1f", 100*v) }
		}
		name := strings.TrimSuffix(term.Short+", "+term.Unit.Name, ", ")
		change, interval := prose.Change(d)
		line := []string{name, number(d.A), number(d.B), change, interval, show.P(d.P), show.P(d.Adjusted)}
		if math.IsNaN(d.P) {
			clear(line[3:])
		}
		table = append(table, line)
	}
	return table
}

// NameCells is the width of a condition's name in a table that has room.
const NameCells = 20

// ShortNames returns those of the conditions in so many cells, with no file's extension.
func ShortNames(c *inspect.Comparison, cells int) (names []string) {
	for _, one := range c.Conditions {
		name := one.Name
		if one.Cells[0].Source.Name == one.Path {
			name = strings.TrimSuffix(name, filepath.Ext(one.Path))
		}
		names = append(names, name)
	}
	return show.Shortened(names, cells)
}
