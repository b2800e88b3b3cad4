package plot

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/support/show"
)

// Legend returns the first of [LegendLines].
func Legend(c chart.Chart, s Style, width int) string { return LegendLines(c, s, width)[0] }

// Trimmed returns the chart without its minor series, if the size is too small for them.
func Trimmed(c chart.Chart, width, height int) chart.Chart {
	if width < 44 || height < 9 {
		c.Series = slices.DeleteFunc(slices.Clone(c.Series), func(s chart.Series) bool { return s.Minor })
	}
	return c
}

// LegendLines returns the chart's key in lines of at most width cells. It shortens the entries before it takes
// another line, and leaves none out. There is always one line.
func LegendLines(c chart.Chart, s Style, width int) (lines []string) {
	for _, form := range []struct {
		sample, gap int
		space       string
		abridged    bool
	}{{2, 2, " ", false}, {1, 1, " ", false}, {1, 1, " ", true}, {1, 1, "", true}, {1, 1, " ", true}} {
		lines = []string{""}
		for _, series := range slices.Concat(c.StripKey, c.Series) {
			name := s.Spell(series.Name)
			if name == "" {
				continue
			}
			if form.abridged {
				name = s.Spell(abridged(series))
			}
			sample, space := s.sample(c, series, form.sample), form.space
			if s.ASCII || strings.ContainsFunc(sample, unicode.IsLetter) { // or it would read as part of the name
				space = " "
			}
			entry := s.Paint(series.Ink, sample) + space + strings.TrimSpace(name+" "+series.Value)
			switch last := &lines[len(lines)-1]; {
			case *last == "":
				*last = entry
			case show.Width(*last)+form.gap+show.Width(entry) <= width:
				*last += strings.Repeat(" ", form.gap) + entry
			default:
				lines = append(lines, entry)
			}
		}
		if len(lines) == 1 {
			break
		}
	}
	return lines
}

// abridged returns the short name of a series, or else its name with a long word cut short.
func abridged(s chart.Series) string {
	if letters := []rune(s.Name); s.Short == "" && len(letters) > 7 && !slices.Contains(letters, ' ') {
		return string(letters[:4]) + "."
	}
	return cmp.Or(s.Short, s.Name)
}

// sample returns a piece of a series as it is drawn, so many cells long if it is a line.
func (s Style) sample(c chart.Chart, series chart.Series, cells int) string {
	switch onStrip := len(series.X)+len(series.Y) == 0 && len(c.StripKey) > 0; {
	case onStrip || isRing(c, series):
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
