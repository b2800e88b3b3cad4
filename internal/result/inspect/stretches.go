package inspect

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/drift"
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
		return c.cutLessLine(ctx, in)
	case alone && (src.Len() > 1 || s.Window != model.Window{}):
		return c.cutAlone(ctx, in)
	}
	file, err := Work{Run: c.Run}.modelOf(ctx, src, axis, s)
	if err != nil {
		return nil, err
	}
	out, err := c.cutBy(ctx, in, file)
	out.amongOthers = !alone
	return out, err
}

func (c Cutting) cutBy(ctx context.Context, in *Inspection, file *population.Result) (_ *Stretches, err error) {
	out := &Stretches{Track: in}
	out.Cuts, err = segment.Of(in.Axis, file, 0).Cut(ctx, out.Recording(), c.Run)
	return out, err
}

// cutAlone cuts a track by a model of its own.
func (c Cutting) cutAlone(ctx context.Context, in *Inspection) (*Stretches, error) {
	own := *in
	own.Settings.Populations, own.Pool = 0, nil
	own.Data, _ = analysis.Prepare(in.Axis, in.Options, in.Used) // a track that is refused is left whole
	file, err := Work{Run: c.Run}.find(ctx, &own)
	if err != nil {
		return nil, err
	}
	out, err := c.cutBy(ctx, in, file)
	out.own = file
	return out, err
}

// cutLessLine cuts a lone track less a steady drift. Its hops would pass for a part of
// that, so the velocity is then taken from within the stretches in which it is held.
func (c Cutting) cutLessLine(ctx context.Context, in *Inspection) (*Stretches, error) {
	less := func(line drift.Trend) (*Stretches, error) {
		level := *in
		level.removeLine(line)
		return c.cutAlone(ctx, &level)
	}
	best, err := less(drift.Line(in.Used))
	if err != nil || len(best.Cuts) == 1 {
		return best, err
	}
	plain, err := c.cutAlone(ctx, in)
	if err != nil {
		return nil, err
	}
	for _, found := range []*Stretches{plain, best} {
		var held []model.Track
		for _, cut := range found.Cuts {
			if cut.Held() {
				held = append(held, cut.Of(in.Used))
			}
		}
		if len(held) == 0 {
			continue
		}
		next, err := less(drift.Within(held))
		if err != nil {
			return nil, err
		}
		if next.scatter() < best.scatter() {
			best = next
		}
	}
	return best, nil
}

// scatter returns Schwarz's criterion for taking each stretch as points about a centre of its own.
// Neighbouring points are alike, so only one in every few counts.
func (s *Stretches) scatter() float64 {
	const alike = 5
	points, sum := float64(s.Track.Used.Len()), 0.0
	for i, cut := range s.Cuts {
		sum += float64(cut.Last-cut.First+1)*math.Log(s.Width(i)+1e-300)/alike + math.Log(points)
	}
	return sum
}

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
func (s *Stretches) Recording() analysis.Recording {
	return analysis.Recording{Track: s.Track.Used, Options: s.Track.Options}
}

// Inspect fits stretch i by itself. It fails only if ctx is done.
func (s *Stretches) Inspect(ctx context.Context, i int) (*Inspection, error) {
	in := *s.Track
	in.Used, in.Options.Detrended = s.Cuts[i].Of(in.Used), false
	in.Dropped = in.Dropped.Between(in.Used.Frame[0], in.Used.Frame[in.Used.Len()-1])
	in.DroppedCount = in.Dropped.Len()
	return &in, in.fitUsed(ctx)
}

// Width returns the L of stretch i that its variance gives, noise included. It costs next to nothing.
func (s *Stretches) Width(i int) float64 { return roughWidth(s.Cuts[i].Of(s.Track.Used), s.Track.Axis) }

func roughWidth(part model.Track, axis model.Axis) float64 {
	variance, axes := 0.0, axis.Coordinates()
	for _, a := range axes {
		variance += stat.PopVariance(part.Pos[a], nil) / float64(len(axes))
	}
	return math.Sqrt(12 * variance)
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
