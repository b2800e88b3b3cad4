package segment

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/model"
)

// Of returns the part of a track that the stretch covers.
func (s Stretch) Of(t model.Track) model.Track { return t.Part(s.First, s.Last+1) }

// Duration returns the stretch's length in time, with one frame for its last point.
func (s Stretch) Duration(t model.Track) float64 {
	return (t.Frame[s.Last] - t.Frame[s.First] + 1) * t.Dt
}

// Summary sums up the stretches of many tracks. What they cannot tell is NaN.
type Summary struct {
	// Tracks counts those with a step. Hops counts the held stretches that another follows at once.
	Tracks, Stretches, Corrals, Hops int
	// HeldShare is the share of the time spent in a corral or standing still.
	HeldShare float64
	// L and DInside are pooled over the corrals, and DOutside over the free stretches.
	L, DInside, DOutside analysis.Estimate
	// Dwell is the mean time for which a molecule is held. Only its lower end is defined if no stay is seen to end.
	Dwell analysis.Estimate
	// LongRangeD is L²/(2·axes·Dwell), that of a random walk from corral to corral.
	// It is defined only for a fence: where most stays end in a hop.
	LongRangeD float64
}

// blindFrames is about the time that it takes to see that a stay has begun or ended.
const blindFrames = 10

// Summarize sums up the stretches of each recording. It fails only if ctx is done.
//
// Stays are taken to end at a constant rate. Dwell is then the time at risk over the number of
// stays that end, so those that a track's end cuts off count too. Very brief stays are
// missed, so the first frames of each stay, and the last of a track, do not count as at risk.
func Summarize(
	ctx context.Context, axis model.Axis, recordings []analysis.Recording, stretches [][]Stretch,
) (Summary, error) {
	var s Summary
	var inside, outside []analysis.Recording
	var total, held, atRisk, ended float64
	for k, r := range recordings {
		own := stretches[k]
		if own[0].Motion == analysis.MotionTooShort {
			continue
		}
		s.Tracks++
		for i, stretch := range own {
			s.Stretches++
			part, duration := analysis.Recording{Track: stretch.Of(r.Track), Options: r.Options},
				stretch.Duration(r.Track)
			total += duration
			switch {
			case motion.Is(stretch.Motion, motion.Confined):
				s.Corrals++
				inside = append(inside, part)
			case motion.Is(stretch.Motion, motion.Diffusive):
				outside = append(outside, part)
			}
			if !stretch.Held() {
				continue
			}
			held += duration
			blind, last := blindFrames*r.Track.Dt, i == len(own)-1
			if last {
				blind *= 2
			}
			atRisk += max(duration-blind, 0)
			if !last && duration > blind {
				ended++
			}
			if !last && own[i+1].Held() {
				s.Hops++
			}
		}
	}
	none := analysis.Undefined()
	s.HeldShare, s.L, s.DInside, s.DOutside, s.Dwell, s.LongRangeD = held/total, none, none, none, none, math.NaN()
	if r, ok := pooled(ctx, axis, inside); ok {
		s.L, s.DInside = r.Best.L, r.Best.D
	}
	if r, ok := pooled(ctx, axis, outside); ok {
		s.DOutside = r.FreeD
	}
	if atRisk > 0 {
		s.Dwell.Lo = 2 * atRisk / distuv.ChiSquared{K: 2*ended + 2}.Quantile(0.975)
	}
	if ended > 0 {
		s.Dwell.Value, s.Dwell.Hi = atRisk/ended, 2*atRisk/distuv.ChiSquared{K: 2 * ended}.Quantile(0.025)
	}
	if float64(s.Hops) > 0.75*ended && s.HeldShare > 0.75 {
		s.LongRangeD = s.L.Value * s.L.Value / (2 * float64(len(axis.Coordinates())) * s.Dwell.Value)
	}
	return s, ctx.Err()
}

func pooled(ctx context.Context, axis model.Axis, parts []analysis.Recording) (analysis.Result, bool) {
	d, err := analysis.PrepareEach(axis, parts)
	if err != nil {
		return analysis.Result{}, false
	}
	r, err := d.Analyze(ctx)
	return r, err == nil
}
