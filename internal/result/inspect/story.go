package inspect

import (
	"fmt"
	"strings"

	"github.com/corral/corral/analysis/segment"
	"github.com/corral/corral/internal/support/show"
)

// Answer sums up a track that changes in one line. Its corrals must be sized.
func (s *Stretches) Answer() Answer {
	u := s.Track.Units()
	o := segment.OverviewOf(s.Track.Used, s.Cuts, s.L)
	var things []string
	if o.Corrals > 0 {
		width := show.Short(show.Round(o.MedianL*u.Length.Factor, 2))
		things = append(things, spelled(o.Corrals, "corral")+" of about "+width+" "+u.Length.Name)
	}
	if o.Stops > 0 {
		things = append(things, spelled(o.Stops, "stop"))
	}
	a, what := Answer{Motion: "Segments:"}, strings.Join(things, " and ")
	if !o.Sure {
		a.Motion = "Perhaps:"
	}
	switch {
	case o.HeldTime == 0:
		a.Numbers = spelled(len(s.Cuts), "segment") + " that move differently, and none is bound or confined."
	case o.HeldTime < o.Time:
		a.Numbers = fmt.Sprintf("%s, for %s of the time.", what, show.Percent(o.HeldTime/o.Time))
	case len(o.Hops) == 1:
		a.Numbers = fmt.Sprintf("%s, a hop at %s.", what, u.Time.Value(o.Hops[0]))
	default:
		a.Numbers = fmt.Sprintf("%s, a hop every %s.", what, u.Time.Value(show.Round(o.Time/float64(len(o.Hops)), 2)))
	}
	return a
}

// Kind says how the model of its file takes a track that does not change. It is empty if it has no such model.
func (s *Stretches) Kind() string {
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
