package inspect

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/analysis/segment"
	"github.com/corral/corral/internal/input/param"
	"github.com/corral/corral/internal/input/source"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/support/chart"
	"github.com/corral/corral/model"
)

// CutEach returns the stretches of each chosen track that has points. With alone it learns nothing from the
// other tracks. It fails if the calibration does not suit a track, or if ctx is done.
func (w Work) CutEach(
	ctx context.Context, part source.Part, axis model.Axis, s param.Settings, alone bool,
) ([]*Stretches, error) {
	if !alone && part.Len() > 1 {
		if _, err := w.modelOf(ctx, part.Source, axis, s); err != nil {
			return nil, err
		}
	}
	w.Report("cutting")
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
		if _, err := w.options(t.Track); err != nil {
			return nil, fmt.Errorf("%s, track %s: %w", part.Name, t.Track.Whole.ID, err)
		}
	}
	return slices.DeleteFunc(tracks, func(t *Stretches) bool { return len(t.Cuts) == 0 }), nil
}

// Stays sums up the stretches of some tracks of one file.
type Stays struct {
	segment.Summary
	Holding Holding
	// Inspection has the tracks' name, axis and calibration.
	Inspection *Inspection
	// model is nil if the summary is counted from the stretches.
	model      *Populations
	recordings []analysis.Recording
	cuts       [][]segment.Stretch
}

// SumUp returns the answer for the chosen tracks of a file, as [Work.Populations] gives it, with the
// stretches that its model finds in them. It fails if they cannot be pooled, or if ctx is done.
func (w Work) SumUp(ctx context.Context, part source.Part, axis model.Axis, settings param.Settings) (*Stays, error) {
	pool, err := Pool(ctx, source.Selection{part}, axis, settings)
	if err != nil {
		return nil, err
	}
	s := &Stays{Inspection: pool}
	s.model, err = w.Populations(ctx, pool)
	if err != nil {
		return nil, err
	}
	w.Report("cutting")
	s.recordings, s.cuts, err = w.cutAll(ctx, s.model)
	if err != nil {
		return nil, err
	}
	s.Holding = s.model.Holding()
	s.Summary = segment.Count(s.recordings, s.cuts).With(axis, s.Holding.Answer)
	return s, nil
}

// cutAll returns the tracks in use, and the stretches that their model finds in each. It fails only if ctx is done.
func (w Work) cutAll(ctx context.Context, p *Populations) ([]analysis.Recording, [][]segment.Stretch, error) {
	if p.lone != nil {
		return []analysis.Recording{p.lone.Recording()}, [][]segment.Stretch{p.lone.Cuts}, nil
	}
	used, own := p.Pool.Data.Used(), segment.Of(p.Pool.Axis, &p.Result, 0)
	recordings, cuts := make([]analysis.Recording, len(used)), make([][]segment.Stretch, len(used))
	err := w.Run.Run(ctx, len(used), func(i int) {
		recordings[i] = p.Pool.Pool.Recordings[used[i]]
		cuts[i], _ = own.Cut(ctx, recordings[i], nil) // Run reports a cancellation
	})
	return recordings, cuts, err
}

// Tally sums up what [Work.CutEach] has returned, which must be one track at least, with no model of
// those tracks. It serves where they were cut by other models than their own. It fails only if ctx is done.
func Tally(ctx context.Context, axis model.Axis, tracks []*Stretches) (_ *Stays, err error) {
	first := *tracks[0].Track
	first.Axis = axis
	s := &Stays{Inspection: &first}
	for _, t := range tracks {
		s.recordings = append(s.recordings, t.Recording())
		s.cuts = append(s.cuts, t.Cuts)
	}
	s.Summary, err = segment.Summarize(ctx, axis, s.recordings, s.cuts)
	s.Holding = Holding{Units: first.Units(), OfStretches: true, Answer: population.Answer{
		Bound: s.Bound, InCorrals: s.InCorrals, Mobile: s.Mobile, L: s.L, DInside: s.DInside, MobileD: s.DOutside,
		Dwell: s.Dwell, BoundBelow: math.NaN(), NarrowL: math.NaN(), CorralGain: math.NaN(),
		CorralsBelow: math.NaN(), MostMobileInCorrals: math.NaN(),
	}}
	if first.Settings.BoundBelow > 0 {
		s.Holding.BoundBelow = first.Settings.BoundBelow
	}
	return s, err
}

// Charts draws the jump distances, the survival of the stays, and the histogram of the corrals' widths.
func (s *Stays) Charts() []chart.Chart {
	u := s.Holding.Units
	var widths []float64
	for k, r := range s.recordings {
		for _, cut := range s.cuts[k] {
			if motion.Is(cut.Motion, motion.Confined) {
				widths = append(widths, cut.RoughL(r.Track, s.Inspection.Axis)*u.Length.Factor)
			}
		}
	}
	jumps := chart.Chart{Title: "Jump distances", Empty: "These tracks have no model."}
	if s.model != nil {
		jumps = s.model.JumpsChart()
	}
	return []chart.Chart{
		jumps, survivalChart(segment.SurvivalOf(s.recordings, s.cuts), s.Dwell.Value, u),
		chart.Spread("Rough L, noise included", WidthAxis(u.Length), "corral", widths, chart.Best),
	}
}
