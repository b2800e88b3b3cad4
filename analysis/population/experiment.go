package population

import (
	"context"
	"fmt"
	"math"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/states"
	"github.com/corral/corral/model"
)

// Condition holds the tracks of each of its cells.
type Condition [][]analysis.Recording

// FewestCells is the number of cells on each side from which the cell is the unit of repetition.
const FewestCells = 3

// Experiment is some conditions, measured by one model (docs/method.md, "Comparing conditions").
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
	// Noise is the localization error of a typical step.
	Noise analysis.Estimate
	// Values has an estimate for each of the experiment's quantities. What cannot be told is NaN.
	Values []analysis.Estimate
	// Tracks counts those in use, and Dt and Exposure are as [analysis.Data] has them.
	Tracks       int
	Dt, Exposure float64
}

// unmeasured returns that of a cell which is left out.
func unmeasured(tracks int) Measurement {
	none, nan := analysis.Undefined(), math.NaN()
	return Measurement{Tracks: tracks, Noise: none, Dt: nan, Exposure: nan, Answer: Answer{
		Bound: none, InCorrals: none, Mobile: none, L: none, DInside: none, MobileD: none, Dwell: none,
		BoundBelow: nan, NarrowL: nan,
	}}
}

// Summary is what a condition holds. With [FewestCells] or more in use, its
// values are means in which each cell counts once. Otherwise each step does.
type Summary struct {
	Measurement
	// Cells has one for each that was offered.
	Cells []Cell
	// ShowsCorrals says whether its tracks do so by themselves. If not, it has no L, and its
	// fraction in corrals may be none. That is above 0 only if another condition shows them.
	ShowsCorrals bool
	Distribution Distribution
	Jumps        Jumps
}

// Cell is what one cell of a condition holds.
type Cell struct {
	// Err, unless nil, says why it is left out: [ErrFewSteps], or a reason of [analysis.Prepare].
	// It then has no Values.
	Err error
	Measurement
	// Apart names the quantities in which it stands apart from the condition's other cells, and "noise".
	Apart []string
	// Used holds the indexes of its tracks in use. For each of those, Bound and
	// InCorrals hold the expected fraction of its steps that are so.
	Used             []int
	Bound, InCorrals []float64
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

// CompareAll measures one condition or more, and sets each later one against the first. Their states
// come from one model, so that a quantity means the same in each. That is then fitted anew to each
// condition and each cell, with its own noise and frame interval. The options' Cells are not used.
//
// It fails if the tracks of a condition, or of all, cannot be pooled, for a reason of [analysis.Prepare].
// It also fails if ctx is done.
func CompareAll(ctx context.Context, axis model.Axis, conditions []Condition, o Options) (Experiment, error) {
	sides := make([]*side, len(conditions))
	for i, c := range conditions {
		var err error
		if sides[i], err = newSide(axis, c); err != nil {
			return Experiment{}, err
		}
	}
	file, err := o.fitTogether(ctx, axis, sides)
	if err != nil {
		return Experiment{}, err
	}
	g := newGauge(file, o)
	out := Experiment{Quantities: g.quantities}
	first := 0
	for i, s := range sides {
		o.report(fmt.Sprintf("measuring condition %d of %d", i+1, len(sides)))
		s.measure(g, first)
		out.Conditions = append(out.Conditions, s.summary)
		first += s.numbered
		if ctx.Err() != nil {
			return Experiment{}, ctx.Err()
		}
	}
	markApart(sides)
	for _, s := range sides[1:] {
		out.Contrasts = append(out.Contrasts, g.contrast(sides[0], s))
	}
	adjust(out.Contrasts)
	return out, nil
}

// fitTogether returns the model of all the conditions. It first gives each a model of its own, for its corrals.
func (o Options) fitTogether(ctx context.Context, axis model.Axis, sides []*side) (*states.File, error) {
	if len(sides) == 1 {
		var err error
		sides[0].own, err = o.fit(ctx, sides[0].data, sides[0].cellsFrom(0), nil)
		return sides[0].own, err
	}
	var (
		all   Condition
		cells []int
		own   []*states.File
		first int
	)
	// A state follows its motion from a lag of one frame up, so the frame must be the shortest.
	shortest := math.Inf(1)
	for _, s := range sides {
		all = append(all, s.given...)
		cells = append(cells, s.cellsFrom(first)...)
		first += s.numbered
		shortest = min(shortest, s.data.Dt())
	}
	together, err := analysis.PrepareInPlace(axis, all...)
	if err == nil {
		together, err = together.OnClock(shortest)
	}
	if err != nil {
		return nil, err
	}
	for i, s := range sides {
		stage := fmt.Sprintf("condition %d of %d: ", i+1, len(sides))
		alone := Options{Run: o.Run, Progress: func(step string) { o.report(stage + step) }}
		if s.own, err = alone.fit(ctx, s.data, s.cellsFrom(0), nil); err != nil {
			return nil, err
		}
		own = append(own, s.own)
	}
	return o.fit(ctx, together, cells, own)
}
