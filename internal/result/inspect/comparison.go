package inspect

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// Comparison is one condition or more, whose cells are each answered by themselves. Each later one is set against the first.
type Comparison struct {
	Quantities []population.Quantity
	Conditions []*Condition
	// Contrasts has one for each condition but the first.
	Contrasts []Contrast
	Axis      model.Axis
	// Units are those of the first condition, so that all are shown alike.
	Units show.Units
	// Selection says in words which part of the files it is of.
	Selection string
}

// Condition is the cells of one file or folder.
type Condition struct {
	// Given is as it was offered, and Path its label. Name is short and safe to print.
	Given      source.Condition
	Path, Name string
	Pool       *Inspection
	population.Summary
	// Cells takes the place of the summary's, in the order of their names.
	Cells []Cell
	MSD   analysis.MSD
}

// Cell is one file of a condition, or a part of one that a column names.
type Cell struct {
	population.Cell
	// Name is short and safe to print.
	Name string
	// Source is narrowed to the cell, and Chosen holds the index in it of each recording.
	Source     source.Source
	Chosen     []int
	Recordings []analysis.Recording
	Flaws
}

// Contrast is how condition B differs from A, which is the first.
type Contrast struct {
	population.Contrast
	A, B *Condition
}

// ConditionError says why a condition cannot be measured.
type ConditionError struct {
	// Index is its place among those that were offered.
	Index int
	Path  string
	Err   error
}

func (e *ConditionError) Error() string { return e.Path + ": " + e.Err.Error() }

func (e *ConditionError) Unwrap() error { return e.Err }

// Compare measures the conditions. It fails with a [*ConditionError] if one cannot be
// pooled, and otherwise if they are in different units, or if ctx is done.
func (w Work) Compare(
	ctx context.Context, conditions []source.Condition, axis model.Axis, s param.Settings,
) (*Comparison, error) {
	c := &Comparison{Axis: axis}
	var (
		o       population.Options
		offered []population.Condition
		all     source.Parts
	)
	for i, given := range conditions {
		pool, err := Pool(ctx, given.Parts, axis, s)
		if err != nil {
			return nil, err
		}
		if err := checkUnits(slices.Concat(conditions[0].Parts[:1], given.Parts)); err != nil {
			return nil, err
		}
		if o, err = w.options(pool); err != nil {
			return nil, &ConditionError{i, given.Label(), err}
		}
		pool.Data = nil // it is quickly made again, and the models need its memory
		c.Conditions = append(c.Conditions, &Condition{Given: given, Path: given.Label(), Pool: pool})
		offered, all = append(offered, pool.Members.ByFile()), append(all, given.Parts...)
	}
	found, err := population.CompareAll(ctx, axis, offered, o)
	if err != nil {
		return nil, err
	}
	for _, one := range c.Conditions {
		one.Pool.prepare(one.Pool.Members.Recordings)
	}
	c.Quantities, c.Units = found.Quantities, c.Conditions[0].Pool.Units()
	files := len(slices.Concat(offered...))
	c.Selection = all.Stated().Selection
	for i, name := range source.ConditionNames(conditions) {
		c.Conditions[i].Name = name
		c.Conditions[i].take(ctx, found.Conditions[i], files)
	}
	for i, contrast := range found.Contrasts {
		c.Contrasts = append(c.Contrasts, Contrast{contrast, c.Conditions[0], c.Conditions[i+1]})
	}
	return c, ctx.Err()
}

// checkUnits names a file whose units are not those of the first, if there is one.
func checkUnits(files source.Parts) error {
	for _, part := range files {
		if first := files[0]; part.Units() != first.Units() {
			return fmt.Errorf("%s is in %s, and %s in %s; calibrate them alike, with --dt and --pixel-size or --unit",
				first.Name, show.UnitNames(first.Units()), part.Name, show.UnitNames(part.Units()))
		}
	}
	return nil
}

// take adopts the condition's summary, and checks each of its cells. files counts those of all conditions.
func (c *Condition) take(ctx context.Context, summary population.Summary, files int) {
	const mostLags = 20
	pool := c.Pool
	c.Summary, c.MSD = summary, pool.Data.MSD(min(pool.Lags(), mostLags))
	var paths []string
	for _, part := range pool.Members.Parts {
		paths = append(paths, strings.TrimSuffix(part.Name+":"+strings.ReplaceAll(part.Cell, "/", " "), ":"))
	}
	names := source.ShortNames(paths)
	for i, recordings := range pool.Members.ByFile() {
		part := pool.Members.Parts[i]
		cell := Cell{
			Cell: summary.Cells[i], Name: names[i], Source: part.Source, Chosen: part.Chosen, Recordings: recordings,
		}
		if len(part.Chosen) > 0 {
			cell.Source = part.Around(part.Chosen[0], true)
		}
		alone := pool.Data
		if len(paths) > 1 {
			alone, _ = analysis.PrepareInPlace(pool.Axis, recordings) // the cell says if that fails
		}
		drift := analysis.SharedDrift(ctx, pool.Axis, recordings, files)
		cell.Flaws = Flaws{Warnings: part.Faults(part.Chosen...)}.add(ctx, alone, cell.Answer, drift)
		c.Cells = append(c.Cells, cell)
	}
}

// Heaviest returns the IDs of the tracks that the checks leave out. It is nil for a cell that is pooled with others.
func (c Cell) Heaviest() (ids []string) {
	for i := 0; !c.Pooled && i < len(c.Checks.Heaviest); i++ {
		id, _ := c.Source.Outline(c.Chosen[c.Used[c.Checks.Heaviest[i]]])
		ids = append(ids, id)
	}
	return ids
}

// CellsInUse returns the cells that are not left out.
func (c *Condition) CellsInUse() []Cell {
	return slices.DeleteFunc(slices.Clone(c.Cells), func(cell Cell) bool { return cell.Err != nil })
}

// Resampled names the unit of repetition.
func (c Contrast) Resampled() string {
	if c.ByCell {
		return "files"
	}
	return "tracks"
}

// Typical returns the cell that stands for a condition: of those that
// do not stand apart, if there are any, the one with the most steps.
func (c *Condition) Typical() Cell {
	return slices.MaxFunc(c.CellsInUse(), func(a, b Cell) int {
		return cmp.Or(min(len(b.Apart), 1)-min(len(a.Apart), 1), a.Answer.Steps-b.Answer.Steps)
	})
}

// LeastSure returns the first cell whose answer is in doubt, or else the typical one.
func (c *Condition) LeastSure() Cell {
	if at := slices.IndexFunc(c.Cells, func(cell Cell) bool { return cell.InDoubt }); at >= 0 {
		return c.Cells[at]
	}
	return c.Typical()
}
