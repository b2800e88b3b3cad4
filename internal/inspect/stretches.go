package inspect

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/segment"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/show"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/model"
)

// Cutting says how to find stretches.
type Cutting struct {
	// Alone means that nothing is learned from the file's other tracks.
	Alone bool
	Run   analysis.Runner
}

// Stretches is a track cut up.
type Stretches struct {
	// Track is the inspection, with no fit, of all that was cut.
	Track *Inspection
	Cuts  []segment.Stretch
}

// Cut finds the stretches of a track. It fails only if ctx is done.
func (c Cutting) Cut(
	ctx context.Context, src source.Source, index int, axis model.Axis, s param.Settings,
) (*Stretches, error) {
	in, err := unfitted(ctx, src, index, axis, s)
	if err != nil {
		return nil, err
	}
	out := &Stretches{Track: in}
	if in.Used.Len() == 0 || in.Err != nil {
		return out, nil
	}
	own := out.Recording()
	var learned *segment.Model
	if c.Alone || src.Len() == 1 {
		learned, err = segment.Learn(ctx, axis, []analysis.Recording{own}, c.Run)
	} else {
		learned, err = src.Segmenter(ctx, axis, s.Drift, c.Run)
	}
	if err == nil {
		out.Cuts, err = learned.Cut(ctx, own, c.Run)
	}
	return out, err
}

// Count returns the number of stretches of a track. It fails only if ctx is done.
func (c Cutting) Count(
	ctx context.Context, src source.Source, index int, axis model.Axis, s param.Settings,
) (int, error) {
	found, err := c.Cut(ctx, src, index, axis, s)
	if err != nil {
		return 0, err
	}
	return len(found.Cuts), nil
}

// Recording returns what was cut.
func (s *Stretches) Recording() analysis.Recording {
	return analysis.Recording{Track: s.Track.Used, Options: s.Track.Options}
}

// Inspect fits stretch i by itself. It fails only if ctx is done.
func (s *Stretches) Inspect(ctx context.Context, i int) (*Inspection, error) {
	in := *s.Track
	in.Used, in.Options.Detrended = s.Cuts[i].Of(in.Used), false
	in.Dropped = in.Dropped.Between(in.Used.Frame[0], in.Used.Frame[in.Used.Len()-1])
	in.DroppedCount = in.Dropped.Len()
	return &in, in.fitUsed(ctx)
}

// Width returns the L of stretch i that its variance gives, noise included. It costs next to nothing.
func (s *Stretches) Width(i int) float64 {
	part, variance, axes := s.Cuts[i].Of(s.Track.Used), 0.0, s.Track.Axis.Coordinates()
	for _, a := range axes {
		variance += stat.PopVariance(part.Pos[a], nil) / float64(len(axes))
	}
	return math.Sqrt(12 * variance)
}

// Story is the stretches of a track, with the best L of each corral.
type Story struct {
	*Stretches
	// L is NaN for a stretch that is no corral.
	L []float64
}

// mostSized bounds the corrals of one track that get a full analysis for the story.
const mostSized = 40

// Story finds the stretches of a track, and sizes the corrals. It fails only if ctx is done.
func (c Cutting) Story(
	ctx context.Context, src source.Source, index int, axis model.Axis, settings param.Settings,
) (*Story, error) {
	s, err := c.Cut(ctx, src, index, axis, settings)
	if err != nil {
		return nil, err
	}
	story := &Story{s, slices.Repeat([]float64{math.NaN()}, len(s.Cuts))}
	err = c.Run.Run(ctx, len(s.Cuts), func(i int) {
		if !motion.Is(s.Cuts[i].Motion, motion.Confined) || len(s.Cuts) == 1 {
			return
		}
		story.L[i] = s.Width(i)
		if len(s.Cuts) > mostSized {
			return
		}
		in, _ := s.Inspect(ctx, i) // Run reports a cancellation
		if r, _ := in.Analyze(ctx); r != nil && r.Verdict == analysis.Confined {
			story.L[i] = r.Best.L.Value
		}
	})
	return story, err
}

// Changes reports whether the track has more than one stretch. s may be nil.
func (s *Story) Changes() bool { return s != nil && len(s.Cuts) > 1 }

// Leads reports whether the story should replace the answer for the whole track, whose result may be nil.
func (s *Story) Leads(whole *analysis.Result) bool {
	return s.Changes() && (s.sure() || whole != nil && whole.Motion == analysis.MotionChanges)
}

// sure reports whether the stretches are sure to four parts in five, over the track.
func (s *Story) sure() bool {
	lead := 0.0
	for _, cut := range s.Cuts {
		lead += (cut.Sure - 0.8) * cut.Duration(s.Track.Used)
	}
	return lead >= 0
}

// Answer tells the story of a track that changes in one line.
func (s *Story) Answer() Answer {
	u, t := s.Track.Units(), s.Track.Used
	var widths, hops []float64
	var held, total float64
	stops := 0
	for i, cut := range s.Cuts {
		total += cut.Duration(t)
		if cut.Held() {
			held += cut.Duration(t)
		}
		if motion.Is(cut.Motion, motion.Confined) {
			widths = append(widths, s.L[i])
		} else if cut.Held() {
			stops++
		}
		if i > 0 && cut.Held() && s.Cuts[i-1].Held() {
			hops = append(hops, t.Frame[cut.First]*t.Dt)
		}
	}
	var things []string
	if len(widths) > 0 {
		slices.Sort(widths)
		typical := (widths[(len(widths)-1)/2] + widths[len(widths)/2]) / 2
		things = append(things, spelled(len(widths), "corral")+" of about "+
			show.Short(show.Round(typical*u.Length.Factor, 2))+" "+u.Length.Name)
	}
	if stops > 0 {
		things = append(things, spelled(stops, "stop"))
	}
	a, what := Answer{Motion: "Changes:"}, strings.Join(things, " and ")
	if !s.sure() {
		a.Motion = "May change:"
	}
	switch {
	case held == 0:
		a.Numbers = fmt.Sprintf("%s that move differently, and none is held.", spelled(len(s.Cuts), "stretch"))
	case held < total:
		a.Numbers = fmt.Sprintf("%s, held for %s of the time.", what, show.Percent(held/total))
	case len(hops) == 1:
		a.Numbers = fmt.Sprintf("%s, with a hop at %s.", what, u.Time.Value(hops[0]))
	default:
		a.Numbers = fmt.Sprintf("%s, with a hop about every %s.", what,
			u.Time.Value(show.Round(total/float64(len(hops)), 2)))
	}
	return a
}

// spelled is [show.Count] with small numbers as words.
func spelled(n int, noun string) string {
	words, text := strings.Fields("no one two three four five six seven eight nine"), show.Count(n, noun)
	if n < len(words) {
		return words[n] + text[1:]
	}
	return text
}

// Describe says what stretch i is, and how long it lasts.
func (s *Stretches) Describe(i int) string {
	cut, t, unit := s.Cuts[i], s.Track.Used, s.Track.Units().Time
	lasts := "for "
	if i == 0 || i == len(s.Cuts)-1 {
		lasts = "for at least " // the track's end cuts it off
	}
	text := fmt.Sprintf("Stretch %d of %d: %s from %s, %s%s",
		i+1, len(s.Cuts), show.Kind(cut.Motion), unit.Value(t.Frame[cut.First]*t.Dt), lasts,
		unit.Value(cut.Duration(t)))
	if show.Defined(cut.Sure) {
		text += " (" + show.Percent(cut.Sure) + " sure)"
	}
	return text + "."
}

// CutEach returns the stretches of each chosen track that has points. With alone it learns nothing from the
// other tracks. It fails if the calibration does not suit a track, or if ctx is done. w must have a Progress.
func (w Work) CutEach(
	ctx context.Context, part source.Part, axis model.Axis, s param.Settings, alone bool,
) ([]*Stretches, error) {
	if !alone && part.Len() > 1 {
		w.Progress("learning")
		if _, err := part.Segmenter(ctx, axis, s.Drift, w.Run); err != nil {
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

// StayCharts draws the histograms of the corrals' widths, and of the stays that no end of a track cuts off.
func StayCharts(tracks []*Stretches) []chart.Chart {
	u := tracks[0].Track.Units()
	var widths, dwells []float64
	for _, t := range tracks {
		for i, cut := range t.Cuts {
			if motion.Is(cut.Motion, motion.Confined) {
				widths = append(widths, t.Width(i)*u.Length.Factor)
			}
			if cut.Held() && i > 0 && i < len(t.Cuts)-1 {
				dwells = append(dwells, cut.Duration(t.Track.Used))
			}
		}
	}
	return []chart.Chart{
		chart.Spread("Rough L, noise included", u.Length.Name, "corral", widths, chart.Best),
		chart.Spread("Dwell time of whole stays", u.Time.Name, "stay", dwells, chart.Data),
	}
}
