package population

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/profile"
	"github.com/corral/corral/analysis/internal/states"
	"github.com/corral/corral/model"
)

// Condition holds the tracks of each of its cells.
type Condition [][]analysis.Recording

// FewestCells is the number of cells on each side from which the cell is the unit of repetition.
const FewestCells = profile.FewestCells

// Experiment is some conditions, whose cells are each answered by themselves (docs/method.md, "Comparing conditions").
type Experiment struct {
	// Quantities says what the values of each condition and cell are of.
	Quantities []Quantity
	Conditions []Summary
	// Contrasts sets each later condition against the first.
	Contrasts []Contrast
}

// Measurement is what a cell or a condition holds.
type Measurement struct {
	Answer Answer
	// Noise is the localization error that the molecules share.
	Noise analysis.Estimate
	// Values has an estimate for each of the experiment's quantities. What cannot be told is NaN.
	Values []analysis.Estimate
	// Tracks counts those in use, and Dt and Exposure are as [analysis.Data] has them.
	Tracks       int
	Dt, Exposure float64
	Crowding     Crowding
	// Places is nil but for a cell that is answered by itself.
	Places []Place
	// Checks is nil unless those were asked for, and for a condition whose cells have their own. InDoubt
	// means that they raise a doubt, or that those of cells which make half of the condition do.
	Checks  *Checks
	InDoubt bool
}

// unmeasured returns that of a cell which is left out.
func unmeasured(tracks int) Measurement {
	return Measurement{Tracks: tracks, Noise: analysis.Undefined(), Dt: math.NaN(), Exposure: math.NaN(), Answer: NoAnswer()}
}

// Summary is what a condition holds. With [FewestCells] or more in use, its
// values are means in which each cell counts once. Otherwise each step does.
type Summary struct {
	Measurement
	// Cells has one for each that was offered.
	Cells []Cell
	// ShowsCorrals says whether any of its cells does. If not, it has no L.
	ShowsCorrals bool
	Lengths      Lengths
	Distribution Distribution
	Jumps        Jumps
}

// Cell is what one cell of a condition holds.
type Cell struct {
	// Err, unless nil, says why it is left out: [ErrFewSteps], or a reason of [analysis.Prepare].
	// It then has no Values.
	Err error
	Measurement
	// Pooled means that it was too small to be answered by itself. It has the measurement of its pool, but for Tracks.
	Pooled bool
	// Apart names the quantities in which it stands apart from the condition's other cells, and "noise".
	Apart []string
	// Used holds the indexes of its tracks in use. For each of those, Bound and
	// InCorrals hold the expected fraction of its steps that are so.
	Used             []int
	Bound, InCorrals []float64
	// Labels are those of its tracks in use.
	Labels Labels
}

// InUse counts the cells that are not left out.
func (s *Summary) InUse() (cells int) {
	for i := range s.Cells {
		if s.Cells[i].Err == nil {
			cells++
		}
	}
	return cells
}

// CompareAll measures one condition or more, and sets each later one against the first. Each cell has the answer that
// [Find] gives it, at one threshold for bound and one width for the bound on corrals. By default those are what the
// median cell of a condition has by itself: the greatest such threshold, and the least such width.
// The options' Cells are not used.
//
// It fails if the tracks of a condition, or of all, cannot be pooled, for a reason of [analysis.Prepare].
// It also fails if ctx is done.
func CompareAll(ctx context.Context, axis model.Axis, conditions []Condition, o Options) (Experiment, error) {
	var sides []*side
	var units []*unit
	for _, c := range conditions {
		s, err := newSide(axis, c)
		if err != nil {
			return Experiment{}, err
		}
		sides, units = append(sides, s), append(units, s.units...)
	}
	err := o.each(ctx, "the localization error", units, func(u *unit, o Options) error { return u.open(ctx, axis, o.Run) })
	if err != nil {
		return Experiment{}, err
	}
	if slices.ContainsFunc(units, func(u *unit) bool { return u.opened.Units() != units[0].opened.Units() }) {
		return Experiment{}, analysis.ErrUnits
	}
	if len(units) > 1 {
		o.BoundBelow = cmp.Or(o.BoundBelow, slices.Max(medians(sides, (*states.Cell).BoundBelow)))
		o.CorralsBelow = cmp.Or(o.CorralsBelow, slices.Min(medians(sides, (*states.Cell).CorralsBelow)))
	}
	if err := o.each(ctx, "the model", units, func(u *unit, o Options) error { return u.fit(ctx, o) }); err != nil {
		return Experiment{}, err
	}
	c := commonTo(units, o.Count)
	if err := o.each(ctx, "intervals", units, func(u *unit, o Options) error { return u.measure(ctx, c, o) }); err != nil {
		return Experiment{}, err
	}
	c.addPlaces(units)
	out := Experiment{Quantities: c.described(units)}
	for _, s := range sides {
		s.sumUp(c)
		out.Conditions = append(out.Conditions, s.summary)
	}
	markApart(sides)
	for _, s := range sides[1:] {
		out.Contrasts = append(out.Contrasts, c.contrast(sides[0], s))
	}
	adjust(out.Contrasts)
	return out, nil
}

// each does one stage of the work for every unit. Small ones run side by side. A lone one has the cores
// to itself, and so do large ones in turn, since each fit of those takes much memory.
func (o Options) each(ctx context.Context, stage string, units []*unit, job func(*unit, Options) error) error {
	const largeSteps = 50_000
	if len(units) == 1 || !slices.ContainsFunc(units, func(u *unit) bool { return u.steps < largeSteps }) {
		for _, u := range units {
			if err := job(u, o); err != nil {
				return err
			}
		}
		return nil
	}
	alone := o
	alone.Run, alone.Progress = nil, nil
	errs := make([]error, len(units))
	var started atomic.Int64
	err := o.Run.Run(ctx, len(units), func(i int) {
		o.report(fmt.Sprintf("%s, cell %d of %d", stage, started.Add(1), len(units)))
		errs[i] = job(units[i], alone)
	})
	return cmp.Or(err, cmp.Or(errs...))
}

// medians returns that of a value among the units of each condition.
func medians(sides []*side, value func(*states.Cell) float64) (medians []float64) {
	for _, s := range sides {
		var values []float64
		for _, u := range s.units {
			values = append(values, value(u.opened))
		}
		slices.Sort(values)
		medians = append(medians, values[len(values)/2])
	}
	return medians
}
