package analysis

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/model"
)

// Stretch is the estimate from one window of a track.
type Stretch struct {
	Frame  float64 // the middle of the window
	Centre float64 // the mean position, on x for the axis XY
	L      float64 // the raw L; NaN if the window gives none
}

// Rolling slides a window of the given number of points along the track, and
// fits it at up to the given number of evenly spaced places, which must be two
// or more. It fails only if ctx is done.
func Rolling(
	ctx context.Context, t model.Track, axis model.Axis, options Options, points, places int,
) ([]Stretch, error) {
	room := t.Len() - points
	if room < 1 || points < MinPoints || t.Pos[axis.Coordinates()[0]] == nil {
		return nil, nil
	}
	options.ZeroCentre = false
	out := make([]Stretch, min(places, room+1))
	for i := range out {
		part := t.Cut(model.Window{First: t.Frame[i*room/(len(out)-1)], HasFirst: true, Points: points})
		out[i] = Stretch{part.Frame[points/2], stat.Mean(part.Pos[axis.Coordinates()[0]], nil), math.NaN()}
		if d, err := Prepare(axis, options, part); err == nil {
			fit, err := d.Fit(ctx)
			if err != nil {
				return nil, err
			}
			out[i].L = fit.Raw.L()
		}
	}
	return out, nil
}
