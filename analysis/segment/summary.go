package segment

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/spread"
	"github.com/corral/corral/analysis/internal/states"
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

// Count returns a summary with only its counts and fractions, which take no fit.
func Count(recordings []analysis.Recording, segments [][]Stretch) Summary {
	none := analysis.Undefined()
	s := Summary{L: none, DInside: none, DOutside: none, Dwell: none, LongRangeD: math.NaN()}
	var bound, confined, mobile, totals []float64
	for k, own := range segments {
		if own[0].Motion == analysis.MotionTooShort {
			continue
		}
		var times struct{ bound, confined, mobile float64 }
		for i, stretch := range own {
			switch duration := stretch.Duration(recordings[k].Track); {
			case motion.Is(stretch.Motion, motion.Confined):
				s.Corrals++
				times.confined += duration
			case stretch.Held():
				times.bound += duration
			default:
				times.mobile += duration
			}
			if i > 0 && stretch.Held() && own[i-1].Held() {
				s.Hops++
			}
		}
		s.Tracks++
		s.Stretches += len(own)
		bound = append(bound, times.bound)
		confined = append(confined, times.confined)
		mobile = append(mobile, times.mobile)
		totals = append(totals, times.bound+times.confined+times.mobile)
	}
	s.Bound, s.InCorrals, s.Mobile = fractionOf(bound, totals), fractionOf(confined, totals), fractionOf(mobile, totals)
	s.HeldShare = s.Bound.Value + s.InCorrals.Value
	return s
}

// fractionOf returns the sum of some parts over that of their totals.
func fractionOf(parts, totals []float64) analysis.Estimate {
	share := analysis.Undefined()
	share.Value = floats.Sum(parts) / floats.Sum(totals)
	if len(parts) > 1 {
		excess := floats.AddScaledTo(make([]float64, len(parts)), parts, -share.Value, totals)
		margin := spread.OfSum(excess).Margin() / floats.Sum(totals)
		share.Lo, share.Hi = max(share.Value-margin, 0), min(share.Value+margin, 1)
	}
	return share
}

// Summarize sums up segments that may come from anywhere, with fits of its own. The answer for a cell is that of
// [population.Find], which [Summary.With] takes in. It fails only if ctx is done.
//
// Dwells are taken to end at a constant rate. Dwell is then the time at risk over the number of
// dwells that end, so those that a track's end cuts off count too. Very brief dwells are
// missed, so the first frames of each dwell, and the last of a track, do not count as at risk.
func Summarize(
	ctx context.Context, axis model.Axis, recordings []analysis.Recording, segments [][]Stretch,
) (Summary, error) {
	s := Count(recordings, segments)
	var inside, outside []analysis.Recording
	var atRisk, ended float64
	for k, r := range recordings {
		for _, stretch := range segments[k] {
			part := analysis.Recording{Track: stretch.Of(r.Track), Options: r.Options}
			switch {
			case motion.Is(stretch.Motion, motion.Confined):
				inside = append(inside, part)
			case motion.Is(stretch.Motion, motion.Diffusive):
				outside = append(outside, part)
			}
			if !stretch.Held() {
				continue
			}
			t := r.Track
			own, ends := states.AtRisk(stretch.Duration(t)/t.Dt, t.Frame[t.Len()-1]-t.Frame[stretch.Last])
			atRisk += own * t.Dt
			if ends {
				ended++
			}
		}
	}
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
	s.LongRangeD = s.asFence(axis, float64(s.Hops)/ended)
	return s, ctx.Err()
}

// With returns the summary with the fractions and the values of a file's answer in place of its own.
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
