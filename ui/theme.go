package ui

import (
	"cmp"
	"slices"
	"strings"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/ui/plot"
)

// theme draws text for one terminal. Its methods spell their input, so that
// widths are right in ASCII too.
type theme struct {
	plot.Style
	border         lipgloss.Border
	strong, chosen lipgloss.Style
}

func newTheme(t Terminal) theme {
	th := theme{
		Style: t.Style(), border: lipgloss.RoundedBorder(), strong: lipgloss.NewStyle().Bold(true),
		chosen: lipgloss.NewStyle().Reverse(true),
	}
	if t.ASCII {
		th.border = lipgloss.ASCIIBorder()
	} else if t.Console {
		th.border = lipgloss.NormalBorder()
	}
	return th
}

func (th theme) faint(s string) string { return th.Paint(chart.Faint, s) }

func (th theme) edge(s string) string { return th.Paint(th.Frame(), s) }

func (th theme) bold(s string) string { return th.strong.Render(s) }

// fit cuts or pads a line to exactly width cells.
func (th theme) fit(line string, width int) string {
	line = th.Spell(line)
	used := show.Width(line)
	if used > width {
		line = ansi.Truncate(line, max(width, 0), th.Spell("…"))
		used = show.Width(line)
	}
	return line + strings.Repeat(" ", max(width-used, 0))
}

// spread sets two texts at the two ends of a line. The left one gives way.
func (th theme) spread(left, right string, width int) string {
	right = th.Spell(right)
	return th.fit(th.fit(left, width-show.Width(right)-1)+" "+right, width)
}

func (th theme) wrap(text string, width int) []string { return show.Wrap(th.Spell(text), width) }

// columns lines up a table. The first left columns are flush left.
func (th theme) columns(rows [][]string, left, gap int) []string {
	return show.Columns(rows, left, gap, th.Spell)
}

// roomyColumns is columns with the widest gap, up to 4, that fits the width.
func (th theme) roomyColumns(rows [][]string, left, width int) []string {
	return th.columns(rows, left, min(max((width-widest(th.columns(rows, left, 0)))/max(len(rows[0])-1, 1), 1), 4))
}

func widest(lines []string) (width int) {
	for _, line := range lines {
		width = max(width, show.Width(line))
	}
	return width
}

// block makes lines into exactly the size, with an ellipsis if some are cut off.
func (th theme) block(lines []string, s size) block {
	out := make([]string, max(s.height, 0))
	for i := range out {
		line := ""
		if i < len(lines) {
			line = lines[i]
		}
		if i == len(out)-1 && len(lines) > len(out) {
			line = strings.TrimRight(line, " ") + " …"
		}
		out[i] = th.fit(line, s.width)
	}
	return block{lines: out}
}

// rule is a horizontal line that starts with a label.
func (th theme) rule(label string, width int) string {
	label = th.Spell(label)
	if label != "" && width > 4 {
		label = " " + strings.TrimRight(th.fit(label, width-2), " ") + " "
	} else {
		label = ""
	}
	return label + th.edge(strings.Repeat(th.border.Top, max(width-show.Width(label), 0)))
}

// pane frames lines, with a title in the top edge and a footer in the bottom one.
func (th theme) pane(title, footer string, lines []string, s size) block {
	if s.width < 2 || s.height < 2 {
		return th.block(nil, s)
	}
	b, inner := th.border, s.inner()
	out := []string{th.edge(b.TopLeft) + th.rule(title, inner.width) + th.edge(b.TopRight)}
	for _, line := range th.block(lines, inner).lines {
		out = append(out, th.edge(b.Left)+line+th.edge(b.Right))
	}
	return block{lines: append(out, th.edge(b.BottomLeft)+th.rule(footer, inner.width)+th.edge(b.BottomRight))}
}

// chartPane frames a chart, with the end of its legend in the bottom edge. The first aside that fits follows the title.
func (th theme) chartPane(c chart.Chart, s size, focused bool, aside ...string) block {
	inner, unit := s.inner(), ""
	if c.Map != nil {
		return th.mapPane(c, plot.ViewOf(c, plot.Fit(c.Map, inner.width, inner.height)), s, focused, "")
	}
	switch {
	case c.EqualScale && inner.width < plot.BareBelow:
	case strings.Contains(c.Y.Brief(), ","):
		unit = " · " + c.Y.Brief()
	case c.Y.Brief() != "":
		unit = ", " + c.Y.Brief()
	}
	title := c.Title + unit
	if show.Width(th.Spell(title))+4 > inner.width {
		title = cmp.Or(c.Short, c.Title) + unit
	}
	if focused {
		title = th.bold("> " + title)
	}
	for _, text := range aside {
		if more := title + th.faint(" · "+text); show.Width(th.Spell(more))+2 <= inner.width {
			title = more
			break
		}
	}
	legend := plot.LegendLines(c, th.Style, inner.width-2)
	if len(legend) > 1+inner.height/4 { // it would crowd out the plot
		c.Series = slices.DeleteFunc(slices.Clone(c.Series), func(s chart.Series) bool { return s.Minor })
		legend = plot.LegendLines(c, th.Style, inner.width-2)
	}
	legend = legend[:min(len(legend), max(inner.height-2, 1))] // a plot needs three rows
	inside, last := legend[:len(legend)-1], legend[len(legend)-1]
	lines := plot.Render(c, inner.width, inner.height-len(inside), th.Style)
	for _, text := range inside {
		lines = append(lines, " "+text)
	}
	return th.pane(title, last, lines, s)
}

// mapPane frames the view of a chart's map, with its key in the bottom edge. more follows the title.
func (th theme) mapPane(c chart.Chart, view plot.MapView, s size, focused bool, more string) block {
	unit := ""
	if view.Unit != "" {
		unit = ", " + view.Unit
	}
	title := c.Title + unit
	if show.Width(th.Spell(title))+4 > s.inner().width {
		title = c.Short + unit
	}
	if focused {
		title = th.bold("> " + title)
	}
	return th.pane(title+more, view.Legend(th.Style, s.inner().width-2), view.Lines(th.Style), s)
}

// paragraphs wraps each text to the width, with a margin of one cell on each side.
func (th theme) paragraphs(width int, texts ...string) (lines []string) {
	for _, text := range texts {
		for _, line := range th.wrap(text, width-2) {
			lines = append(lines, " "+line)
		}
	}
	return lines
}

// progress draws a fraction from 0 to 1.
func (th theme) progress(share float64) string { return bar(share, 10) }

func bar(share float64, cells int) string {
	filled := int(float64(cells)*min(max(share, 0), 1) + 0.5)
	return strings.Repeat("█", filled) + strings.Repeat("░", cells-filled)
}
