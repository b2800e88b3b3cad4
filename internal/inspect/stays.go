package inspect

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/analysis/segment"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/model"
)

// CutEach returns the stretches of each chosen track that has points. With alone it learns nothing from the
// other tracks. It fails if the calibration does not suit a track, or if ctx is done. w must have a Progress.
func (w Work) CutEach(
	ctx context.Context, part source.Part, axis model.Axis, s param.Settings, alone bool,
) ([]*Stretches, error) {
	if !alone && part.Len() > 1 {
		if _, err := w.modelOf(ctx, part.Source, axis, s); err != nil {
			return nil, err
		}
	}
	w.Progress("cutting")
	cutting, overTracks := Cutting{Alone: alone}, w.Run
	if len(part.Chosen) == 1 { // the cores then share the one track
		cutting.Run, overTracks = w.Run, nil
	}
	tracks := make([]*Stretches, len(part.Chosen))
	err := overTracks.Run(ctx, len(tracks), func(i int) {
		tracks[i], _ = cutting.Cut(ctx, part.Source, part.Chosen[i], axis, s) // Run reports a cancellation
	})
	if err != nil {
		return nil, err
	}
	for _, t := range tracks {
		if t.Track.Err != nil {
			return nil, fmt.Errorf("%s, track %s: %w", part.Name, t.Track.Whole.ID, t.Track.Err)
		}
	}
	return slices.DeleteFunc(tracks, func(t *Stretches) bool { return len(t.Cuts) == 0 }), nil
}

// Stays sums up the stretches of some tracks of one file.
type Stays struct {
	segment.Summary
	Axis    model.Axis
	Holding Holding
	Tracks  []*Stretches
	// model is nil if each track was cut by itself, or if they cannot be pooled.
	model    *Populations
	survival segment.Survival
}

// SumUp takes what [Work.CutEach] has returned, which must be one track at least. The shares and
// the values are those of [Work.Populations], unless several tracks were each cut by themselves.
// It fails if the settings do not suit the tracks, or if ctx is done.
func (w Work) SumUp(
	ctx context.Context, part source.Part, axis model.Axis, tracks []*Stretches, alone bool,
) (_ *Stays, err error) {
	var recordings []analysis.Recording
	var cuts [][]segment.Stretch
	for _, t := range tracks {
		recordings = append(recordings, t.Recording())
		cuts = append(cuts, t.Cuts)
	}
	first := tracks[0].Track
	s := &Stays{Axis: axis, Tracks: tracks, survival: segment.SurvivalOf(recordings, cuts)}
	if _, err := w.options(first); err != nil {
		return nil, err
	}
	if !alone || len(tracks) == 1 {
		pool, err := Pool(ctx, source.Selection{part}, axis, first.Settings)
		switch own := tracks[0].own; {
		case err == nil && pool.Data != nil && own != nil:
			s.model = &Populations{*own, pool, pool.faults()}
		case err == nil && pool.Data != nil:
			s.model, err = w.Populations(ctx, pool)
		}
		if err != nil {
			return nil, err
		}
	}
	if s.model != nil {
		s.Holding = s.model.Holding()
		s.Summary = segment.Count(recordings, cuts).With(axis, s.Holding.Answer)
		return s, nil
	}
	s.Summary, err = segment.Summarize(ctx, axis, recordings, cuts)
	s.Holding = Holding{Units: first.Units(), OfStretches: true, Answer: population.Answer{
		Bound: s.Bound, InCorrals: s.InCorrals, Mobile: s.Mobile, L: s.L, DInside: s.DInside, MobileD: s.DOutside,
		Dwell: s.Dwell, BoundBelow: math.NaN(), NarrowL: math.NaN(), CorralGain: math.NaN(),
	}}
	if first.Settings.BoundBelow > 0 {
		s.Holding.BoundBelow = first.Settings.BoundBelow
	}
	return s, err
}

// Inspection returns one that has the tracks' name and calibration.
func (s *Stays) Inspection() *Inspection {
	if s.model != nil {
		return s.model.Pool
	}
	return s.Tracks[0].Track
}

// Charts draws the jump distances, the survival of the stays, and the histogram of the corrals' widths.
func (s *Stays) Charts() []chart.Chart {
	u := s.Holding.Units
	var widths []float64
	for _, t := range s.Tracks {
		for i, cut := range t.Cuts {
			if motion.Is(cut.Motion, motion.Confined) {
				widths = append(widths, t.Width(i)*u.Length.Factor)
			}
		}
	}
	jumps := chart.Chart{Title: "Jump distances", Empty: "These tracks have no model."}
	if s.model != nil {
		jumps = s.model.JumpsChart()
	}
	return []chart.Chart{
		jumps, survivalChart(s.survival, s.Dwell.Value, u),
		chart.Spread("Rough L, noise included", u.Length.Name, "corral", widths, chart.Best),
	}
}
