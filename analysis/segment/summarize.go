package segment

import (
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/spread"
	"github.com/corral/corral/analysis/internal/states"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/model"
)

// Summarize is for segments that come with no model, such as a caller's own. It takes them as true, and fits them.
// The answer for a cell is never made so: it is that of [population.Find], which [Summary.With] takes.
// It fails only if ctx is done.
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

// Count is [Summarize] with only the counts and the fractions, which take no fit.
func Count(recordings []analysis.Recording, segments [][]Stretch) Summary {
	s := Tally(segments)
	s.Bound, s.InCorrals, s.Mobile = fractionsOf(recordings, segments)
	s.HeldShare = s.Bound.Value + s.InCorrals.Value
	return s
}

// fractionsOf returns those of the time in each kind of segment.
func fractionsOf(recordings []analysis.Recording, segments [][]Stretch) (bound, inCorrals, mobile analysis.Estimate) {
	of := func(counts func(Stretch) bool) analysis.Estimate {
		var parts, totals []float64
		for k, own := range segments {
			if own[0].Motion == analysis.MotionTooShort {
				continue
			}
			var part, total float64
			for _, stretch := range own {
				duration := stretch.Duration(recordings[k].Track)
				total += duration
				if counts(stretch) {
					part += duration
				}
			}
			parts, totals = append(parts, part), append(totals, total)
		}
		return fractionOf(parts, totals)
	}
	bound = of(func(s Stretch) bool { return motion.Is(s.Motion, motion.Immobile) })
	inCorrals = of(func(s Stretch) bool { return motion.Is(s.Motion, motion.Confined) })
	mobile = of(func(s Stretch) bool { return !s.Held() })
	return bound, inCorrals, mobile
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
