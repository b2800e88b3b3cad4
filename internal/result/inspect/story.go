package inspect

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/input/param"
	"github.com/corral/corral/internal/input/source"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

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

// Sure reports whether the stretches are sure to four parts in five, over the track.
func (s *Story) Sure() bool {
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
	a, what := Answer{Motion: "Segments:"}, strings.Join(things, " and ")
	if !s.Sure() {
		a.Motion = "Perhaps:"
	}
	switch {
	case held == 0:
		a.Numbers = fmt.Sprintf("%s that move differently, and none is bound or confined.",
			spelled(len(s.Cuts), "segment"))
	case held < total:
		a.Numbers = fmt.Sprintf("%s, for %s of the time.", what, show.Percent(held/total))
	case len(hops) == 1:
		a.Numbers = fmt.Sprintf("%s, a hop at %s.", what, u.Time.Value(hops[0]))
	default:
		a.Numbers = fmt.Sprintf("%s, a hop every %s.", what,
			u.Time.Value(show.Round(total/float64(len(hops)), 2)))
	}
	return a
}

// Kind says how the model of its file takes a track that does not change. It is empty if it has no such model.
func (s *Story) Kind() string {
	if s == nil || len(s.Cuts) != 1 || !s.amongOthers || !show.Defined(s.Cuts[0].Sure) {
		return ""
	}
	return "Its likeliest state, given the file's other tracks: " + show.Kind(s.Cuts[0].Motion) + "."
}

// spelled is [show.Count] with small numbers as words.
func spelled(n int, noun string) string {
	words, text := strings.Fields("no one two three four five six seven eight nine"), show.Count(n, noun)
	if n < len(words) {
		return words[n] + text[1:]
	}
	return text
}
