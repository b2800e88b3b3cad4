package plot

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/support/show"
)

// cellAspect is the height of a terminal's cell over its width.
const cellAspect = 2

// Render draws a chart with its axes in exactly width × height cells. The
// title, the vertical unit and the [Legend] are left to the caller's frame.
func Render(c chart.Chart, width, height int, style Style) []string {
	g := newGrid(max(width, 0), max(height, 0), style)
	if len(c.Series) == 0 || width < 12 || height < 3 {
		text := c.Empty
		if len(c.Series) > 0 {
			text = "Too small to draw."
		}
		lines := show.Wrap(style.Spell(text), width-2)
		for i, line := range lines {
			g.write((width-utf8.RuneCountInString(line))/2, (height-len(lines))/2+i, line, chart.Faint)
		}
		return g.lines()
	}
	area := &canvas{grid: g, rows: height - 1}
	bare := c.EqualScale && c.X.Unit != "" && width < BareBelow
	if bare {
		area.cols, area.rows = width, height
		area.x, area.y = c.Bounds()
		area.equalize()
	} else {
		area.axes(c)
	}
	area.series(c)
	area.makePoint(c.Point)
	area.bands(c.Strip)
	if bare {
		area.scaleBar(c.X.Unit)
	}
	return g.lines()
}

// layer returns the place of a series in the order of drawing. Bars go over lines, so that none is erased, but under
// the curve of a model. Rules go over both. Marks go over all, and those of a corral over the others, since they are rare.
func layer(c chart.Chart, s chart.Series) int {
	switch {
	case s.Kind == chart.Marks && s.Ink == chart.Best:
		return 4
	case s.Kind == chart.Bars && c.Curves:
		return -2
	case s.Kind == chart.Level && (s.Ink == chart.Raw || s.Ink == chart.Corrected):
		return 0
	}
	return slices.Index([]chart.Kind{chart.Bars, chart.Vertical, chart.Marks}, s.Kind)
}

// series draws all those of a chart.
func (c *canvas) series(ch chart.Chart) {
	all, fine := ch.Series, c.style.braille()
	var line chart.Series
	if len(ch.Course.X) > 0 {
		line, all = c.course(all[0], ch.Course), all[1:]
	}
	var raw, corrected chart.Series
	byLayer := func(a, b chart.Series) int { return layer(ch, a) - layer(ch, b) }
	for _, s := range slices.SortedStableFunc(slices.Values(all), byLayer) {
		c.draw(s.Intervals(), fine)
		switch {
		case ch.Curves && joined(s):
			c.curve(s)
			if s.Ink == chart.Raw {
				raw = s
			} else if s.Ink == chart.Corrected {
				corrected = s
			}
		case ch.Curves && s.Kind == chart.Dots && len(raw.X) > 0:
			c.draw(c.spaced(s), false)
		default:
			c.draw(s, fine && !ch.Curves && s.Kind != chart.Marks && !isRing(ch, s))
		}
	}
	if len(raw.X) > 0 && len(corrected.X) > 0 {
		c.nameCurves(raw, corrected)
	}
	if len(line.X) > 0 {
		c.arrows(line)
		c.ends(ch.Series[0], ch.Course)
	}
	if len(line.X) < len(ch.Course.X) && c.left > 0 {
		c.makePoint([]string{fmt.Sprintf("line through %d of the points", len(line.X))})
	}
}

// BareBelow is the width under which a picture in the plane gives its axes' room to the data.
const BareBelow = 40

// scaleBar draws a bar of a round length in the lower left corner.
func (c *canvas) scaleBar(unit string) {
	perCell := c.x.Span() / float64(c.cols-1)
	length := chart.RoundStep(2 * perCell)
	if cells := math.Round(length / perCell); cells >= 1 && cells < 10 {
		bar := strings.Repeat(string(c.style.pick("▁__")), int(cells))
		c.write(0, c.rows-1, bar+c.style.Spell(" "+show.Short(length)+" "+unit), chart.Faint)
	}
}

// axes draws both axes, and leaves the canvas as the area inside them.
func (c *canvas) axes(ch chart.Chart) {
	if len(ch.Strip) > 0 && c.rows > 2 {
		c.rows, c.strip = c.rows-1, 1
	}
	if c.height >= 10 {
		c.rows-- // room for the line of the axis
	}
	x, y := ch.Bounds()
	isCorrected := func(s chart.Series) bool { return s.Ink == chart.Corrected }
	if ch.Curves && c.rows > 4 && slices.ContainsFunc(ch.Series, isCorrected) {
		y.Hi += 0.55 * y.Span() / (float64(c.rows) - 1.55) // which leaves the top row to its name
	}
	if slices.ContainsFunc(ch.Series, func(s chart.Series) bool { return s.Kind == chart.Bars && y.Lo == 0 }) {
		x = chart.Range{Lo: x.Lo - x.Span()/40, Hi: x.Hi + x.Span()/40}
	}
	// The margin holds the widest label, and a usual one at least, so that a tweak seldom moves the plot.
	var rungs []chart.Tick
	for c.left = 5; ; c.left++ {
		c.cols, c.x, c.y = c.width-c.left, x, y
		if ch.EqualScale {
			c.equalize()
		}
		gap := c.y.Span() / float64(c.rows-1) * math.Min(1.2+float64(c.rows)/12, float64(c.rows-1)/2.5)
		if ch.Counts {
			gap = max(gap, 1)
		}
		rungs = chart.Ticks(c.y, gap, ch.LogY)
		if len(rungs) < 2 && !ch.Counts { // one label gives no scale
			rungs = chart.Ticks(c.y, gap/2, ch.LogY)
		}
		if c.cols <= 4 || !slices.ContainsFunc(rungs, func(t chart.Tick) bool { return len(t.Label) >= c.left }) {
			break
		}
	}
	c.verticalAxis(rungs)
	c.horizontalAxis(ch)
}

// bands draws the strip under the plot. A bar parts two bands, question marks break one
// that is unsure, and brackets hold the chosen one.
func (c *canvas) bands(strip []chart.Band) {
	if c.strip == 0 {
		return
	}
	column := func(x float64) int {
		col, _ := c.column(min(max(x, c.x.Lo), c.x.Hi))
		return c.left + col
	}
	for i, band := range strip {
		from, to := column(band.Lo), column(band.Hi)
		for col := from; col <= to; col++ {
			char := c.style.mark(chart.Series{Ink: band.Ink})
			if !band.Sure && (col-from)%3 == 1 {
				char = '?'
			}
			c.put(col, c.rows, char, band.Ink)
		}
		if i > 0 && to-from > 1 {
			c.put(from, c.rows, '|', chart.Data)
		}
	}
	if at := slices.IndexFunc(strip, func(b chart.Band) bool { return b.Chosen }); at >= 0 {
		from, to := column(strip[at].Lo), column(strip[at].Hi)
		c.put(min(from, to-1), c.rows, '[', chart.Data)
		c.put(to, c.rows, ']', chart.Data)
	}
}

// equalize widens one range until a length looks the same in both directions.
func (c *canvas) equalize() {
	wide, tall := float64(c.cols-1), float64(c.rows-1)*cellAspect
	perCell := max(c.x.Span()/wide, c.y.Span()/tall)
	about := func(r chart.Range, span float64) chart.Range {
		return chart.Range{Lo: (r.Lo + r.Hi - span) / 2, Hi: (r.Lo + r.Hi + span) / 2}
	}
	c.x, c.y = about(c.x, perCell*wide), about(c.y, perCell*tall)
}

func (c *canvas) verticalAxis(rungs []chart.Tick) {
	for row := range c.rows {
		c.put(c.left-1, row, c.style.pick("││|"), c.style.Frame())
	}
	for _, t := range rungs {
		if row, inside := c.row(t.At); inside && len(t.Label) < c.left {
			for col := range c.left - 1 {
				c.put(col, row, 0, chart.Data)
			}
			c.write(c.left-1-len(t.Label), row, t.Label, chart.Data)
			c.put(c.left-1, row, c.style.pick("┤┤+"), c.style.Frame())
		}
	}
}

func (c *canvas) horizontalAxis(ch chart.Chart) {
	line, bottom := c.rows+c.strip, c.height-1
	lined := line < bottom
	for col := 0; lined && col < c.cols; col++ {
		c.put(c.left+col, line, c.style.pick("──-"), c.style.Frame())
		if c.left > 0 {
			c.put(c.left-1, line, c.style.pick("└└+"), c.style.Frame())
		}
	}
	name := c.style.Spell(ch.X.Brief())
	if ch.X.Categories != nil { // they name themselves, and need the room
		name = ""
	}
	end := c.width - utf8.RuneCountInString(name)
	c.write(end, bottom, name, chart.Faint)
	// One label gives no scale, so a short axis tries closer ticks.
	gap := c.x.Span() / float64(c.cols-1) * min(7, float64(c.cols)/4)
	marks := c.marks(ch, gap, end)
	if len(slices.DeleteFunc(slices.Clone(marks), func(m mark) bool { return m.label == "" })) < 2 {
		marks = c.marks(ch, gap/2.5, end)
	}
	for _, m := range marks {
		if lined {
			c.put(m.col, line, c.style.pick("┬┬+"), c.style.Frame())
		}
		c.write(m.from, bottom, m.label, chart.Data)
	}
}

// mark is a tick of the horizontal axis in cells. Its label is empty if there is no room.
type mark struct {
	col, from int
	label     string
}

// marks places ticks at least gap apart, with labels that stop short of the column end.
func (c *canvas) marks(ch chart.Chart, gap float64, end int) (out []mark) {
	free := 0
	if count := len(ch.X.Categories); count > 0 {
		ch.X.Categories = show.Shortened(ch.X.Categories, max(c.cols/count-2, 3))
	}
	for _, t := range ch.X.Ticks(c.x, gap, ch.LogX) {
		t.Label = c.style.Spell(t.Label)
		width := show.Width(t.Label)
		if col, inside := c.column(t.At); inside {
			m := mark{col: c.left + col, from: max(c.left+col-width/2, 0)}
			if m.from >= free && m.from+width < end {
				m.label, free = t.Label, m.from+width+1
			}
			out = append(out, m)
		}
	}
	return out
}
