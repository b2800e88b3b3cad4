package ui

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/corral/corral/internal/result/drawing"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/ui/plot"
)

// frameStrip shows the number of tracks over a movie's time, and lets one choose a range of frames on it.
type frameStrip struct {
	// active means that it has the keys, and marking that a range has been begun at the anchor.
	active, marking bool
	cursor, anchor  int
	// parts, first and last are the columns and the frames that were last drawn.
	parts       int
	first, last float64
	take        func(source.Frames)
}

func (s *frameStrip) actions() []action {
	move := func(by int) { s.cursor = max(min(s.cursor+by, s.parts-1), 0) }
	return []action{
		bind("left right h l", "←/→", "move", "move along the movie (also h, l)", signed("left h", 1, move)).moving(),
		bind("shift+left shift+right", "shift+←/→", "", "move further", signed("shift+left", 8, move)).moving(),
		bind("home end", "home/end", "ends", "go to its start or its end", signed("home", 1<<30, move)).moving(),
		bind("space enter", "space", "range", "start a range, and then take its frames (also a drag)", just(s.mark)),
	}
}

func (s *frameStrip) mark() {
	if s.marking {
		s.take(s.frames(s.anchor, s.cursor))
	}
	s.active, s.marking, s.anchor = !s.marking, !s.marking, s.cursor
}

// start returns the first whole frame of a column.
func (s *frameStrip) start(column int) float64 {
	return math.Ceil(s.first + (s.last+1-s.first)*float64(column)/float64(max(s.parts, 1)))
}

// frames returns those from one column to another. An end of the strip is left open, so that it suits a longer movie too.
func (s *frameStrip) frames(a, b int) (f source.Frames) {
	from, to := min(a, b), max(a, b)
	if f.HasFirst = from > 0; f.HasFirst {
		f.First = s.start(from)
	}
	if f.HasLast = to < s.parts-1; f.HasLast {
		f.Last = max(s.start(to+1)-1, s.start(to))
	}
	return f
}

func (s *frameStrip) hint() string {
	if s.marking {
		return show.Capital(cmp.Or(s.frames(s.anchor, s.cursor).Words(), "all frames")) + ". space takes them."
	}
	return fmt.Sprintf("Frame %s. space starts a range here, and T goes back to the map.", show.Exact(s.start(s.cursor)))
}

// draw sets the strip on one line, between its first and its last frame.
func (s *frameStrip) draw(th theme, f *inspect.Field, chosen source.Frames, width int) block {
	left, right := " frame "+show.Exact(math.Floor(f.First))+" ", " "+show.Exact(math.Ceil(f.Last))
	s.parts, s.first, s.last = max(width-len(left)-len(right)-1, 2), math.Floor(f.First), f.Last
	s.cursor = min(s.cursor, s.parts-1)
	if s.marking {
		chosen = s.frames(s.anchor, s.cursor)
	}
	first, last := chosen.Ends()
	isChosen := func(i int) bool { return max(s.start(i+1)-1, s.start(i)) >= first && s.start(i) <= last }
	cells := plot.Sparkline(drawing.Movie(f, s.parts).Y, isChosen, th.Style)
	if s.active {
		cells[s.cursor] = th.chosen.Render("|")
	}
	text := th.faint(left) + strings.Join(cells, "") + th.faint(right)
	return line(th.fit(text, width)).onMouse(func(msg tea.MouseMsg, x, _ int) { s.point(msg, x-len(left)) })
}

// point follows a drag along the strip.
func (s *frameStrip) point(msg tea.MouseMsg, column int) {
	s.cursor = max(min(column, s.parts-1), 0)
	switch msg.(type) {
	case tea.MouseClickMsg:
		s.active, s.marking, s.anchor = true, true, s.cursor
	case tea.MouseReleaseMsg:
		if s.marking = s.marking && s.cursor != s.anchor; s.marking {
			s.mark()
		}
	}
}
