package inspect

import (
	"context"
	"errors"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/model"
)

// Work says where a long analysis runs, and whom it tells of its progress. Either may be nil.
type Work struct {
	Run      analysis.Runner
	Progress func(stage string)
	// Check has each cell's answer checked as soon as it is made.
	Check bool
}

// Report tells of a stage, if anyone is to be told.
func (w Work) Report(stage string) {
	if w.Progress != nil {
		w.Progress(stage)
	}
}

// ErrDepth is the refusal of a focal depth for tracks whose lengths are not known.
var ErrDepth = errors.New("a focal depth needs calibrated lengths: set the pixel size (--pixel-size) or --unit")

// options returns the options for the model of an inspection's tracks, or why they can have no model.
func (w Work) options(in *Inspection) (population.Options, error) {
	s := in.Settings
	o := population.Options{
		Count: s.Populations, Depth: s.Depth, BoundBelow: s.BoundBelow, CorralsBelow: s.CorralsBelow,
		CheckCells: w.Check, Run: w.Run, Progress: w.Progress,
	}
	if o.Depth > 0 && in.Whole.Units.Length != model.Micrometre {
		return o, ErrDepth
	}
	return o, in.Err
}

// modelSettings returns only the settings that the model of a file depends on.
func modelSettings(s param.Settings, axis model.Axis) param.Settings {
	return param.Settings{
		Axis: axis, HasAxis: true, Window: s.Window, DropOutliers: s.DropOutliers, Drift: s.Drift,
		Populations: s.Populations, Depth: s.Depth, BoundBelow: s.BoundBelow, CorralsBelow: s.CorralsBelow,
	}
}

// modelOf returns the model of all the tracks that a source holds, with no window. It fails only if ctx is done.
func (w Work) modelOf(
	ctx context.Context, src source.Source, axis model.Axis, s param.Settings,
) (*population.Result, error) {
	s.Window, s.Populations = model.Window{}, 0
	s = modelSettings(s, axis)
	r, _ := src.Model(s, w.Run, func() (*population.Result, error) {
		pool, err := Pool(ctx, src.All(), axis, s)
		if err != nil {
			return nil, err
		}
		return w.find(ctx, pool)
	})
	return r, ctx.Err()
}

// find returns the model of an inspection's tracks, or nil if they cannot be pooled. It fails only if ctx is done.
func (w Work) find(ctx context.Context, in *Inspection) (*population.Result, error) {
	if in.Data == nil {
		return nil, ctx.Err()
	}
	o, _ := w.options(in) // a depth that is refused changes the shares only, and is refused where they are shown
	if in.Members != nil {
		o.Cells = in.cells()
	}
	r, err := population.Find(ctx, in.Data, o)
	return &r, err
}

// Examine finds all that the figure of one track shows. It fails only if ctx is done.
func (w Work) Examine(
	ctx context.Context, src source.Source, index int, axis model.Axis, s param.Settings,
) (*Inspection, Findings, error) {
	in, _ := Track(ctx, src, index, axis, s) // a cancellation is seen below
	var found Findings
	found.Full, _ = in.Analyze(ctx)
	if found.Full != nil {
		found.Segmentation, _ = Segmenter{Run: w.Run}.CutAndSize(ctx, src, index, axis, s)
	}
	return in, found, ctx.Err()
}

// Findings are the results that come after the quick fit. Each may be nil.
type Findings struct {
	Full         *analysis.Result
	Segmentation *Segmentation
	// Chosen is the segment that is being looked at, counted from 1, or 0 for the whole track.
	Chosen int
}
