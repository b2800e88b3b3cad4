package plot

import (
	"slices"
	"strings"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/show"
)

// Legend returns the chart's key in at most width cells. Where that is short, it
// shortens the entries before it leaves any out.
func Legend(c chart.Chart, s Style, width int) string {
	var entries []string
	for _, form := range []struct{ sample, letters, gap int }{{2, 99, 2}, {1, 99, 1}, {1, 7, 1}} {
		entries = nil
		room, whole := width, true
		for _, series := range slices.Concat(c.StripKey, c.Series) {
			name := []rune(s.Spell(series.Name))
			if len(name) == 0 {
				continue
			}
			if len(name) > form.letters && !slices.Contains(name, ' ') {
				name = append(name[:4], '.')
			}
			onStrip := len(series.X)+len(series.Y) == 0 && len(c.StripKey) > 0
			entry := s.Paint(series.Ink, s.sample(c, series, onStrip, form.sample)) + " " + string(name)
			if show.Width(entry) > room {
				whole = false
				continue
			}
			room -= show.Width(entry) + form.gap
			entries = append(entries, entry+strings.Repeat(" ", form.gap))
		}
		if whole {
			break
		}
	}
	return strings.TrimRight(strings.Join(entries, ""), " ")
}

// sample returns a piece of a series as it is drawn, so many cells long if it is a line.
func (s Style) sample(c chart.Chart, series chart.Series, onStrip bool, cells int) string {
	switch {
	case onStrip:
	case joined(series) && c.Curves:
		return strings.Repeat(s.curveChars(series).Horizontal, cells)
	case series.Kind == chart.Line && s.braille() && series.Ink == chart.Best:
		return strings.Repeat("⠶", cells)
	case series.Kind == chart.Line && s.braille():
		return strings.Repeat("⠒", cells)
	case series.Kind == chart.Dashed && s.braille():
		return strings.Repeat("⠂", cells)
	case series.Kind == chart.Dots && s.braille() && !c.Curves:
		return "⠢"
	}
	return string(s.mark(series))
}

// Trimmed returns the chart without its minor series, if the size is too small for them.
func Trimmed(c chart.Chart, width, height int) chart.Chart {
	if width < 44 || height < 9 {
		c.Series = slices.DeleteFunc(slices.Clone(c.Series), func(s chart.Series) bool { return s.Minor })
	}
	return c
}
