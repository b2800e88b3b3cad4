package inspect

import (
	"context"
	"math"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/model"
)

// Replay is the quick fit of a track's first points, for ever more of them.
type Replay struct {
	Whole *Inspection
	// Points holds the number that each of the Fits is made from. The last has all.
	Points []int
	Fits   []analysis.Fit
}

// Replay makes up to so many fits. Their points grow by one factor, since the bias falls as 1/N.
// The inspection must be of one track, and have Data. It fails only if ctx is done.
func (in *Inspection) Replay(ctx context.Context, fits int) (*Replay, error) {
	r, all := &Replay{Whole: in}, in.Used.Len()
	first := float64(min(analysis.MinPoints, all))
	for i := range fits {
		points := int(math.Round(first * math.Pow(float64(all)/first, float64(i+1)/float64(fits))))
		if slices.Contains(r.Points, points) {
			continue
		}
		part := in.first(points)
		if err := part.fitUsed(ctx); err != nil {
			return nil, err
		}
		if part.Data != nil {
			r.Points, r.Fits = append(r.Points, points), append(r.Fits, part.Fit)
		}
	}
	return r, nil
}

// first returns the inspection of the first points, which is not yet fitted.
func (in *Inspection) first(points int) *Inspection {
	part := *in
	part.Used, part.Data, part.Settings.Hand = in.Used.Part(0, points), nil, model.Params{}
	return &part
}

// Part returns the inspection of fit i. Its Data are those of the whole track.
func (r *Replay) Part(i int) *Inspection {
	part := r.Whole.first(r.Points[i])
	part.Data, part.Fit = r.Whole.Data, r.Fits[i]
	return part
}
