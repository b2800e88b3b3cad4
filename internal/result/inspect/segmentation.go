package inspect

import (
	"context"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/analysis/segment"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/model"
)

// Segmenter says how to find segments.
type Segmenter struct {
	// Alone means that nothing is learned from the file's other tracks.
	Alone bool
	Run   analysis.Runner
}

// Segmentation is a track cut up.
type Segmentation struct {
	// Track is the inspection, with no fit, of all that was cut.
	Track    *Inspection
	Segments []segment.Stretch
	// L is as [segment.Widths] returns it, or nil if the corrals were not sized.
	L []float64
	// own is the model of a track that was cut by itself, or nil.
	own *population.Result
	// AmongOthers means that other tracks had a say in the model that cut it.
	AmongOthers bool
}

// Cut finds the segments of a track. It fails only if ctx is done.
func (c Segmenter) Cut(
	ctx context.Context, src source.Source, index int, axis model.Axis, s param.Settings,
) (*Segmentation, error) {
	alone, line := c.Alone || src.Len() == 1, s.Drift == param.LinearDrift
	// A line through a track that hops would tilt its corrals. So a file has one velocity, as its pool has.
	way := s.Drift
	if alone {
		way = sharedOnly(way)
	}
	in, err := withSettings(ctx, src, index, axis, s, way)
	if err != nil || in.Used.Len() == 0 || in.Err != nil {
		return &Segmentation{Track: in}, err
	}
	if own := (analysis.Recording{Track: in.Used}); own.Check(axis) == analysis.ErrFlat {
		// It goes by the one axis along which it moves, of which the file's model knows nothing.
		moving := model.X
		if own.Check(moving) != nil {
			moving = model.Y
		}
		return Segmenter{Alone: true, Run: c.Run}.Cut(ctx, src, index, moving, s)
	}
	switch {
	case alone && line:
		return c.cutAlone(ctx, in, segment.CutLessLine)
	case alone && (src.Len() > 1 || s.Window != model.Window{}):
		return c.cutAlone(ctx, in, segment.CutAlone)
	}
	file, err := Work{Run: c.Run}.modelOf(ctx, src.Around(index, false), axis, s)
	if err != nil {
		return nil, err
	}
	out := &Segmentation{Track: in, AmongOthers: !alone}
	out.Segments, err = segment.Of(in.Axis, file, 0).Cut(ctx, in.recording(), c.Run)
	return out, err
}

// cutAlone cuts a track by a model of its own, in one of the ways of package segment.
func (c Segmenter) cutAlone(
	ctx context.Context, in *Inspection,
	cut func(context.Context, model.Axis, analysis.Recording, population.Options) (segment.Lone, error),
) (*Segmentation, error) {
	o, _ := Work{Run: c.Run}.options(in) // a depth that is refused changes no segment
	o.Count = 0
	lone, err := cut(ctx, in.Axis, in.recording(), o)
	if err != nil {
		return nil, err
	}
	if lone.Line != nil {
		in.removeLine(*lone.Line)
	}
	return &Segmentation{Track: in, Segments: lone.Segments, own: lone.Model}, nil
}

// CutAndSize is [Segmenter.Cut], and also finds the width of each corral.
func (c Segmenter) CutAndSize(
	ctx context.Context, src source.Source, index int, axis model.Axis, settings param.Settings,
) (*Segmentation, error) {
	s, err := c.Cut(ctx, src, index, axis, settings)
	if err != nil {
		return nil, err
	}
	s.L, err = segment.Widths(ctx, s.Track.Axis, s.Recording(), s.Segments, c.Run)
	return s, err
}

// Changes reports whether the track has more than one segment. s may be nil.
func (s *Segmentation) Changes() bool { return s != nil && len(s.Segments) > 1 }

// Count returns the number of segments of a track. It fails only if ctx is done.
func (c Segmenter) Count(
	ctx context.Context, src source.Source, index int, axis model.Axis, s param.Settings,
) (int, error) {
	found, err := c.Cut(ctx, src, index, axis, s)
	if err != nil {
		return 0, err
	}
	return len(found.Segments), nil
}

// Recording returns what was cut.
func (s *Segmentation) Recording() analysis.Recording { return s.Track.recording() }

// Inspect fits segment i by itself. It fails only if ctx is done.
func (s *Segmentation) Inspect(ctx context.Context, i int) (*Inspection, error) {
	in := *s.Track
	in.Used, in.Options.Detrended = s.Segments[i].Of(in.Used), false
	in.Dropped = in.Dropped.Between(in.Used.Frame[0], in.Used.Frame[in.Used.Len()-1])
	in.DroppedCount = in.Dropped.Len()
	return &in, in.fitUsed(ctx)
}
