package segment

import (
	"context"
	"math"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/model"
)

// Of returns the part of a track that the segment covers.
func (s Stretch) Of(t model.Track) model.Track { return t.Part(s.First, s.Last+1) }

// Duration returns the segment's length in time, with one frame for its last point.
func (s Stretch) Duration(t model.Track) float64 {
	return (t.Frame[s.Last] - t.Frame[s.First] + 1) * t.Dt
}

// Summary sums up the segments of many tracks. What they cannot tell is NaN.
type Summary struct {
	// Tracks counts those with a step. Hops counts the held segments that another follows at once.
	Tracks, Stretches, Corrals, Hops int
	// HeldShare is the fraction of the time spent in a corral or standing still.
	HeldShare float64
	// Bound, InCorrals and Mobile are the fractions of the time in each kind of segment. Their intervals go by the tracks.
	Bound, InCorrals, Mobile analysis.Estimate
	// L and DInside are pooled over the corrals, and DOutside over the free segments.
	L, DInside, DOutside analysis.Estimate
	// Dwell is the mean time for which a molecule is held. Only its lower end is defined if no dwell is seen to end.
	Dwell analysis.Estimate
	// LongRangeD is L²/(2·axes·Dwell), that of a random walk from corral to corral.
	// It is defined only for a fence: where most dwells end in a hop.
	LongRangeD float64
}

// Tally returns a summary that has only its counts. [Summary.With] gives it the values of its cell's answer.
func Tally(segments [][]Stretch) (s Summary) {
	for _, own := range segments {
		if own[0].Motion == analysis.MotionTooShort {
			continue
		}
		s.Tracks++
		s.Stretches += len(own)
		for i, stretch := range own {
			if motion.Is(stretch.Motion, motion.Confined) {
				s.Corrals++
			}
			if i > 0 && stretch.Held() && own[i-1].Held() {
				s.Hops++
			}
		}
	}
	return s.With(model.X, population.NoAnswer())
}

// With returns the summary with the fractions and the values of a cell's answer in place of its own.
func (s Summary) With(axis model.Axis, a population.Answer) Summary {
	s.Bound, s.InCorrals, s.Mobile = a.Bound, a.InCorrals, a.Mobile
	s.HeldShare = a.Bound.Value + a.InCorrals.Value
	s.L, s.DInside, s.DOutside, s.Dwell = a.L, a.DInside, a.MobileD, a.Dwell
	s.LongRangeD = s.asFence(axis, a.Hopping)
	return s
}

// mostly is the part of the time that is held, and of the dwells that end in a hop, from which corrals are a fence.
const mostly = 0.75

// asFence returns the long-range D of a fence, or NaN if the corrals are none.
func (s Summary) asFence(axis model.Axis, hopping float64) float64 {
	if !(hopping > mostly && s.HeldShare > mostly) {
		return math.NaN()
	}
	return s.L.Value * s.L.Value / (2 * float64(len(axis.Coordinates())) * s.Dwell.Value)
}

func pooled(ctx context.Context, axis model.Axis, parts []analysis.Recording) (analysis.Result, bool) {
	d, err := analysis.PrepareInPlace(axis, parts)
	if err != nil {
		return analysis.Result{}, false
	}
	r, err := d.Analyze(ctx)
	return r, err == nil
}
