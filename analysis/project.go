package analysis

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/model"
)

// projected returns a track with one or two axes, which lie along the first vectors of a frame.
func projected(in series.Input, frame series.Frame, axes int) series.Input {
	old := in.Pos
	in.Track = new(*in.Track)
	in.Pos, in.WeightZ, in.Sigma[model.Z] = [3][]float64{}, 0, nil
	for k := range axes {
		in.Pos[k] = make([]float64, in.Len())
		for a, pos := range old {
			if frame[k][a] != 0 {
				floats.AddScaled(in.Pos[k], frame[k][a], pos)
			}
		}
	}
	return in
}

// along returns the data on one or two of a frame's axes. It is nil if they cannot be computed with.
func (d *Data) along(frame series.Frame, axes int) *Data {
	tracks := make([]series.Input, len(d.tracks))
	for i, in := range d.tracks {
		tracks[i] = projected(in, frame, axes)
	}
	part := d.with([...]model.Axis{model.X, model.XY}[axes-1], tracks)
	if part != nil {
		part.within = &frame
	}
	return part
}

// Planar returns data on three axes as they are seen in a plane, for the packages under analysis. If the tracks
// keep to one, that is theirs, and flat is true. Otherwise it is that of x and y. It is nil on fewer axes.
func (d *Data) Planar(ctx context.Context) (planar *Data, flat bool) {
	if d.axis != model.XYZ {
		return nil, false
	}
	set, frame := d.set.Sample(samplePoints).WithNoiseFitted(), series.Camera()
	c := newContest(ctx, set, compare(ctx, set))
	if e := c.findEllipse(ctx); e != nil && c.isFlat(*e) {
		_, frame = e.Axes()
		flat = true
	}
	return d.along(frame, 2), flat
}

// Lengthwise returns the data along the channel that the tracks share, or nil if they share none, for the
// packages under analysis. elongated says whether they are longer than they are wide in any way.
func (d *Data) Lengthwise(ctx context.Context) (along *Data, elongated bool) {
	r, err := d.sample().Analyze(ctx)
	if err != nil || r.Motion != MotionChannel {
		return nil, r.Rods != nil || r.Shape() == ShapeEllipse
	}
	_, frame := r.FitOf(r.Motion).fit.Axes()
	return d.along(frame, 1), true
}

// sample returns the data with about samplePoints at most. It takes evenly from among the tracks' lengths.
func (d *Data) sample() *Data {
	if d.Points() <= samplePoints {
		return d
	}
	first := d.axis.Coordinates()[0]
	tracks := slices.Clone(d.tracks)
	slices.SortFunc(tracks, func(a, b series.Input) int {
		if len(a.Frame) != len(b.Frame) {
			return len(b.Frame) - len(a.Frame)
		}
		return cmp.Or(slices.Compare(a.Frame, b.Frame), slices.Compare(a.Pos[first], b.Pos[first]))
	})
	var taken []series.Input
	for i := 0; i < len(tracks); i += 1 + d.Points()/samplePoints {
		tracks[i].Track = new(tracks[i].Part(0, min(tracks[i].Len(), samplePoints)))
		taken = append(taken, tracks[i])
	}
	return cmp.Or(d.with(d.axis, taken), d)
}

// with returns the data with other tracks, on the same clock. It is nil if they cannot be computed with.
func (d *Data) with(axis model.Axis, tracks []series.Input) *Data {
	other, options := *d, d.set.Options()
	other.axis, other.tracks, options.Dt = axis, tracks, d.set.Dt
	other.set, _ = series.New(axis.Coordinates(), options, tracks)
	if other.set == nil {
		return nil
	}
	return &other
}
