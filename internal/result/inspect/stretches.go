package inspect

import (
	"context"
	"fmt"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/analysis/segment"
	"github.com/corral/corral/internal/input/param"
	"github.com/corral/corral/internal/input/source"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// Cutting says how to find stretches.
type Cutting struct {
	// Alone means that nothing is learned from the file's other tracks.
	Alone bool
	Run   analysis.Runner
}

// Stretches is a track cut up.
type Stretches struct {
	// Track is the inspection, with no fit, of all that was cut.
	Track *Inspection
	Cuts  []segment.Stretch
	// L is as [segment.Widths] returns it, or nil if the corrals were not sized.
	L []float64
	// own is the model of a track that was cut by itself, or nil.
	own *population.Result
	// amongOthers means that other tracks had a say in the model that cut it.
	amongOthers bool
}

// Cut finds the stretches of a track. It fails only if ctx is done.
func (c Cutting) Cut(
	ctx context.Context, src source.Source, index int, axis model.Axis, s param.Settings,
) (*Stretches, error) {
	alone, line := c.Alone || src.Len() == 1, s.Drift == param.LinearDrift
	// A line through a track that hops would tilt its corrals. So a file has one velocity, as its pool has.
	way := s.Drift
	if alone {
		way = sharedOnly(way)
	}
	in, err := withSettings(ctx, src, index, axis, s, way)
	if err != nil || in.Used.Len() == 0 || in.Err != nil {
		return &Stretches{Track: in}, err
	}
	if own := (analysis.Recording{Track: in.Used}); own.Check(axis) == analysis.ErrFlat {
		// It goes by the one axis along which it moves, of which the file's model knows nothing.
		moving := model.X
		if own.Check(moving) != nil {
			moving = model.Y
		}
		return Cutting{Alone: true, Run: c.Run}.Cut(ctx, src, index, moving, s)
	}
	switch {
	case alone && line:
		return c.cutAlone(ctx, in, segment.CutLessLine)
	case alone && (src.Len() > 1 || s.Window != model.Window{}):
		return c.cutAlone(ctx, in, segment.CutAlone)
	}
	file, err := Work{Run: c.Run}.modelOf(ctx, src, axis, s)
	if err != nil {
		return nil, err
	}
	out := &Stretches{Track: in, amongOthers: !alone}
	out.Cuts, err = segment.Of(in.Axis, file, 0).Cut(ctx, in.recording(), c.Run)
	return out, err
}

// cutAlone cuts a track by a model of its own, in one of the ways of package segment.
func (c Cutting) cutAlone(
	ctx context.Context, in *Inspection,
	cut func(context.Context, model.Axis, analysis.Recording, population.Options) (segment.Lone, error),
) (*Stretches, error) {
	o, _ := Work{Run: c.Run}.options(in) // a depth that is refused changes no segment
	o.Count = 0
	lone, err := cut(ctx, in.Axis, in.recording(), o)
	if err != nil {
		return nil, err
	}
	if lone.Line != nil {
		in.removeLine(*lone.Line)
	}
	return &Stretches{Track: in, Cuts: lone.Segments, own: lone.Model}, nil
}

// CutAndSize is [Cutting.Cut], and also finds the width of each corral.
func (c Cutting) CutAndSize(
	ctx context.Context, src source.Source, index int, axis model.Axis, settings param.Settings,
) (*Stretches, error) {
	s, err := c.Cut(ctx, src, index, axis, settings)
	if err != nil {
		return nil, err
	}
	s.L, err = segment.Widths(ctx, s.Track.Axis, s.Recording(), s.Cuts, c.Run)
	return s, err
}

// Changes reports whether the track has more than one segment. s may be nil.
func (s *Stretches) Changes() bool { return s != nil && len(s.Cuts) > 1 }

// Count returns the number of stretches of a track. It fails only if ctx is done.
func (c Cutting) Count(
	ctx context.Context, src source.Source, index int, axis model.Axis, s param.Settings,
) (int, error) {
	found, err := c.Cut(ctx, src, index, axis, s)
	if err != nil {
		return 0, err
	}
	return len(found.Cuts), nil
}

// Recording returns what was cut.
func (s *Stretches) Recording() analysis.Recording { return s.Track.recording() }

// Inspect fits stretch i by itself. It fails only if ctx is done.
func (s *Stretches) Inspect(ctx context.Context, i int) (*Inspection, error) {
	in := *s.Track
	in.Used, in.Options.Detrended = s.Cuts[i].Of(in.Used), false
	in.Dropped = in.Dropped.Between(in.Used.Frame[0], in.Used.Frame[in.Used.Len()-1])
	in.DroppedCount = in.Dropped.Len()
	return &in, in.fitUsed(ctx)
}

// Describe says what stretch i is, and how long it lasts.
func (s *Stretches) Describe(i int) string {
	cut, t, unit := s.Cuts[i], s.Track.Used, s.Track.Units().Time
	lasts := "for "
	if i == 0 || i == len(s.Cuts)-1 {
		lasts = "for at least " // the track's end cuts it off
	}
	text := fmt.Sprintf("Segment %d of %d: %s from %s, %s%s",
		i+1, len(s.Cuts), show.Kind(cut.Motion), unit.Value(t.Frame[cut.First]*t.Dt), lasts,
		unit.Value(cut.Duration(t)))
	if show.Defined(cut.Sure) {
		held := "mobile"
		if cut.Held() {
			held = "not mobile"
		}
		text += " (" + held + ", " + show.Percent(cut.Sure) + " sure)"
	}
	return text + "."
}
