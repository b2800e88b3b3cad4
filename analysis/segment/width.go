package segment

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/model"
)

// RoughL returns √(12·variance) of the segment's positions, as a mean over the axes. It includes the
// localization error, and takes no fit.
func (s Stretch) RoughL(t model.Track, axis model.Axis) float64 {
	part, axes := s.Of(t), axis.Coordinates()
	variance := 0.0
	for _, a := range axes {
		variance += stat.PopVariance(part.Pos[a], nil) / float64(len(axes))
	}
	return math.Sqrt(12 * variance)
}

// mostFitted bounds the segments of a track whose corrals each get a fit.
const mostFitted = 40

// Widths returns L for each segment of a recording that changes, and NaN for one that is no corral. That is the best L
// of the segment's own fit if that shows confinement, and else [Stretch.RoughL]. It fails only if ctx is done.
func Widths(
	ctx context.Context, axis model.Axis, r analysis.Recording, segments []Stretch, run analysis.Runner,
) ([]float64, error) {
	widths := slices.Repeat([]float64{math.NaN()}, len(segments))
	r.Options.Detrended = false // a line through the whole track takes little from one segment
	err := run.Run(ctx, len(segments), func(i int) {
		if !motion.Is(segments[i].Motion, motion.Confined) || len(segments) == 1 {
			return
		}
		widths[i] = segments[i].RoughL(r.Track, axis)
		if len(segments) > mostFitted {
			return
		}
		own := analysis.Recording{Track: segments[i].Of(r.Track), Options: r.Options}
		if fit, ok := pooled(ctx, axis, []analysis.Recording{own}); ok && fit.Verdict == analysis.Confined {
			widths[i] = fit.Best.L.Value
		}
	})
	return widths, err
}

// Overview sums up the segments of one track. Times are in the track's unit.
type Overview struct {
	// Corrals and Stops count the segments that are confined, and those that are bound.
	Corrals, Stops int
	// MedianL is that of the corrals, or NaN.
	MedianL float64
	// Time is that of all segments, and HeldTime that of the corrals and the stops.
	Time, HeldTime float64
	// Hops holds each time at which one of those follows another at once.
	Hops []float64
	// Sure means that the mean of [Stretch.Sure] over the time is at least 0.8.
	Sure bool
}

// OverviewOf takes the widths that [Widths] returns.
func OverviewOf(t model.Track, segments []Stretch, widths []float64) Overview {
	const sureEnough = 0.8
	o := Overview{MedianL: math.NaN()}
	var ofCorrals []float64
	var excess float64
	for i, s := range segments {
		duration := s.Duration(t)
		o.Time += duration
		excess += (s.Sure - sureEnough) * duration
		if !s.Held() {
			continue
		}
		o.HeldTime += duration
		if motion.Is(s.Motion, motion.Confined) {
			ofCorrals = append(ofCorrals, widths[i])
		} else {
			o.Stops++
		}
		if i > 0 && segments[i-1].Held() {
			o.Hops = append(o.Hops, t.Frame[s.First]*t.Dt)
		}
	}
	o.Sure = excess >= 0
	o.Corrals = len(ofCorrals)
	if n := o.Corrals; n > 0 {
		slices.Sort(ofCorrals)
		o.MedianL = (ofCorrals[(n-1)/2] + ofCorrals[n/2]) / 2
	}
	return o
}
