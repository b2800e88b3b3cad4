// Package segment cuts tracks into segments that are bound, in a corral or
// mobile (docs/method.md, "Segments").
//
// It reads them off the one model of a file, which package population sums up. Start at [Learn],
// which fits that model, or [Of], which takes it from a result of that package. [Model.Cut]
// applies it to a track, and [Tally] counts what was cut.
package segment

import (
	"context"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/states"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/model"
)

// Model says how common each state and each change is. Many goroutines may use one.
type Model struct {
	axis model.Axis
	// decoder is nil if the tracks were too few to learn from.
	decoder *states.Decoder
}

// Learn fits the model of a file to the tracks, which must share their units. One track by itself
// gets the motion that [analysis.Data.Analyze] finds, unless it changes. It fails only if ctx is done.
func Learn(ctx context.Context, axis model.Axis, recordings []analysis.Recording, run analysis.Runner) (*Model, error) {
	d, err := analysis.PrepareEach(axis, recordings)
	if err != nil {
		return &Model{axis: axis}, ctx.Err()
	}
	cell, err := states.Open(ctx, d, run)
	if err != nil {
		return nil, err
	}
	m, err := cell.Fit(ctx, states.Options{Run: run})
	if err != nil {
		return nil, err
	}
	return &Model{axis: axis, decoder: m.Decoder()}, nil
}

// Of returns the model that a file's populations come from, so that its segments are of those very
// populations. r is a result of [population.Find], or nil if there is none. It serves every cell that was pooled,
// so the number of the cell has no effect.
func Of(axis model.Axis, r *population.Result, _ int) *Model {
	if r == nil {
		return &Model{axis: axis}
	}
	return &Model{axis: axis, decoder: r.Decoder()}
}
