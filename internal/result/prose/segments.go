package prose

import (
	"fmt"
	"strings"

	"github.com/corral/corral/analysis/segment"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/show"
)

// SegmentsHeadline sums up a track that changes in one line. Its corrals must be sized.
func SegmentsHeadline(s *inspect.Segmentation) Headline {
	u := s.Track.Units()
	o := segment.OverviewOf(s.Track.Used, s.Segments, s.L)
	var things []string
	if o.Corrals > 0 {
		width := show.Short(show.Round(o.MedianL*u.Length.Factor, 2))
		things = append(things, spelled(o.Corrals, "corral")+" of about "+width+" "+u.Length.Name)
	}
	if o.Stops > 0 {
		things = append(things, spelled(o.Stops, "stop"))
	}
	a, what := Headline{Lead: "Segments:"}, strings.Join(things, " and ")
	if !o.Sure {
		a.Lead = "Perhaps:"
	}
	switch {
	case o.HeldTime == 0:
		a.Text = spelled(len(s.Segments), "segment") + " that move differently, and none is bound or confined."
	case o.HeldTime < o.Time:
		a.Text = fmt.Sprintf("%s, for %s of the time.", what, show.Percent(o.HeldTime/o.Time))
	case len(o.Hops) == 1:
		a.Text = fmt.Sprintf("%s, a hop at %s.", what, u.Time.Value(o.Hops[0]))
	default:
		a.Text = fmt.Sprintf("%s, a hop every %s.", what, u.Time.Value(show.Round(o.Time/float64(len(o.Hops)), 2)))
	}
	return a
}

// LikeliestState says how the model of its file takes a track that does not change. It is empty if it has no such model.
func LikeliestState(s *inspect.Segmentation) string {
	if s == nil || len(s.Segments) != 1 || !s.AmongOthers || !show.Defined(s.Segments[0].Sure) {
		return ""
	}
	return "Its likeliest state, given the file's other tracks: " + show.Kind(s.Segments[0].Motion) + "."
}

// spelled is [show.Count] with small numbers as words.
func spelled(n int, noun string) string {
	words, text := strings.Fields("no one two three four five six seven eight nine"), show.Count(n, noun)
	if n < len(words) {
		return words[n] + text[1:]
	}
	return text
}

// DescribeSegment says what segment i is, and how long it lasts.
func DescribeSegment(s *inspect.Segmentation, i int) string {
	cut, t, unit := s.Segments[i], s.Track.Used, s.Track.Units().Time
	lasts := "for "
	if i == 0 || i == len(s.Segments)-1 {
		lasts = "for at least " // the track's end cuts it off
	}
	text := fmt.Sprintf("Segment %d of %d: %s from %s, %s%s",
		i+1, len(s.Segments), show.Kind(cut.Motion), unit.Value(t.Frame[cut.First]*t.Dt), lasts,
		unit.Value(cut.Duration(t)))
	if show.Defined(cut.Sure) {
		held := "mobile"
		if cut.Held() {
			held = "not mobile"
		}
		text += " (" + held + ", " + show.Percent(cut.Sure) + " sure)"
	}
	return text + "."
}
