package plot

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/support/show"
)

// Viewport is the part of a map that some cells show, in true proportion. A cell is two square pixels, one over the other.
type Viewport struct {
	// X and Y are its middle, and PerCell the width of a cell.
	X, Y, PerCell float64
	Columns, Rows int
}

// Fit returns the one that shows all of a map.
func Fit(m *chart.Map, columns, rows int) Viewport {
	perCell := max(m.X.Span()/float64(max(columns-1, 1)), m.Y.Span()/float64(max(cellAspect*rows-1, 1)))
	return Viewport{m.X.Middle(), m.Y.Middle(), perCell, columns, rows}
}

// Window returns the ranges that it shows.
func (v Viewport) Window() (x, y chart.Range) {
	halfWidth, halfHeight := v.PerCell*float64(v.Columns)/2, v.PerCell*cellAspect*float64(v.Rows)/2
	return chart.Range{Lo: v.X - halfWidth, Hi: v.X + halfWidth}, chart.Range{Lo: v.Y - halfHeight, Hi: v.Y + halfHeight}
}

// Place returns the middle of a cell. Row 0 is at the top.
func (v Viewport) Place(column, row int) (x, y float64) {
	across, up := v.Window()
	return across.Lo + (float64(column)+0.5)*v.PerCell, up.Hi - (float64(row)+0.5)*cellAspect*v.PerCell
}

// Cell returns the one that a place lies in. One that is off the screen is just past its edge.
func (v Viewport) Cell(x, y float64) (column, row int) {
	across, up := v.Window()
	within := func(cells float64, count int) int { return int(math.Floor(min(max(cells, -1), float64(count)))) }
	return within((x-across.Lo)/v.PerCell, v.Columns), within((up.Hi-y)/(cellAspect*v.PerCell), v.Rows)
}

// MapView is a map as it is shown.
type MapView struct {
	Viewport
	chart.Picture
	unit string
	// Boxes are outlined, and brackets hold any Cursor.
	Boxes  []chart.Box
	Cursor *[2]float64
	rings  []chart.Ring
}

// ViewOf draws the picture of a chart's map.
func ViewOf(c chart.Chart, v Viewport) MapView {
	view := MapView{Viewport: v, unit: c.X.Unit, Boxes: c.Map.Boxes, rings: c.Map.Rings}
	if x, y := v.Window(); v.Columns > 1 && v.Rows > 1 {
		view.Picture = c.Map.Draw(x, y, v.Columns, cellAspect*v.Rows)
	}
	return view
}

// Lines returns exactly the viewport's cells, with a scale bar in the lower left corner.
func (m MapView) Lines(style Style) []string {
	v := m.Viewport
	g := newGrid(max(v.Columns, 0), max(v.Rows, 0), style)
	if v.Columns < 2 || v.Rows < 2 {
		return g.lines()
	}
	for i := range g.cells {
		column, upper := i%v.Columns, cellAspect*(v.Rows-i/v.Columns)-1
		g.cells[i] = m.cellOf(m.At(column, upper), m.At(column, upper-1), style)
	}
	area := &canvas{grid: g, cols: v.Columns, rows: v.Rows}
	area.x.Lo, area.y.Hi = v.Place(0, 0)
	area.x.Hi, area.y.Lo = v.Place(v.Columns-1, v.Rows-1)
	for i := range m.Paths {
		s := m.Paths[len(m.Paths)-1-i] // the first goes on top
		area.draw(s, style.finePath(s))
	}
	for _, b := range m.Boxes {
		m.outline(g, b)
	}
	for _, r := range slices.Backward(m.rings) { // the first goes on top
		m.ring(g, r)
	}
	m.scaleBar(g)
	if m.Cursor != nil {
		column, row := v.Cell(m.Cursor[0], m.Cursor[1])
		g.put(column-1, row, '[', chart.Truth)
		g.put(column+1, row, ']', chart.Truth)
	}
	return g.lines()
}

// cellOf returns the cell of two pixels. A solid one has its half to itself. Otherwise the
// upper stands for both, unless only the lower has a value, so that no shade gains room.
func (m MapView) cellOf(upper, lower int, style Style) cell {
	rank := func(pixel int) chart.Tone { // those with a value are alike, but for the solid
		if pixel == 0 {
			return 0
		} else if tone := m.Key[pixel-1].Tone; tone == chart.Solid || tone < chart.Mixed {
			return tone + 1
		}
		return chart.Mixed + 1
	}
	shown, half := upper, "▀▀#"
	if rank(lower) > rank(upper) {
		shown, half = lower, "▄▄#"
	}
	if shown == 0 {
		return cell{}
	}
	shade := m.Key[shown-1]
	if shade.Tone == chart.Solid && upper != lower {
		return cell{char: style.pick(half), ink: shade.Ink}
	}
	return cell{char: style.tone(shade.Tone), ink: shade.Ink}
}

func (s Style) tone(t chart.Tone) rune {
	return s.pick([...]string{
		chart.Unselected: "...", chart.TooFew: "··?", chart.Mixed: ":::", chart.Light: "░░-", chart.Medium: "▒▒o",
		chart.Dark: "▓▓%", chart.Solid: "██#",
	}[t])
}

// finePath reports whether a path is drawn in braille. That of a bound molecule is a spot, and has a mark.
func (s Style) finePath(path chart.Series) bool { return s.braille() && path.Ink != chart.Other }

func (m MapView) outline(g *grid, b chart.Box) {
	left, top := m.Cell(b.X.Lo, b.Y.Hi)
	right, bottom := m.Cell(b.X.Hi, b.Y.Lo)
	put := func(column, row int, choices string) { g.put(column, row, g.style.pick(choices), chart.Truth) }
	for column := left; column <= right; column++ {
		put(column, top, "──=")
		put(column, bottom, "──=")
	}
	for row := top; row <= bottom; row++ {
		put(left, row, "││|")
		put(right, row, "││|")
	}
	put(left, top, "┌┌+")
	put(right, top, "┐┐+")
	put(left, bottom, "└└+")
	put(right, bottom, "┘┘+")
}

// ring draws a mark, or a circle of them once that spans a few cells.
func (m MapView) ring(g *grid, r chart.Ring) {
	marks := int(min(5*r.Radius/m.PerCell, 2000))
	if r.Radius < 2*m.PerCell {
		marks, r.Radius = 1, 0
	}
	for i := range marks {
		column, row := m.Cell(r.Around(float64(i) / float64(marks)))
		g.put(column, row, ringMark(g.style, r), r.Ink)
	}
}

func ringMark(style Style, r chart.Ring) rune {
	return style.pick(map[chart.Tone]string{chart.Solid: "○○O", chart.Medium: "××x", chart.Light: "+++"}[r.Tone])
}

// scaleBar has a round length from the middle of its first cell to that of its last.
func (m MapView) scaleBar(g *grid) {
	length := chart.RoundStep(m.PerCell * max(float64(g.width)/14, 2))
	cells, unit := int(math.Round(length/m.PerCell)), m.unit
	if unit == "µm" && length < 1 {
		length, unit = show.Round(1000*length, 3), "nm"
	}
	if cells > 0 && cells < g.width {
		bar := string(g.style.pick("├├|")) + strings.Repeat(string(g.style.pick("──-")), cells-1) + string(g.style.pick("┤┤|"))
		g.write(0, g.height-1, bar+g.style.Spell(" "+show.Short(length)+" "+unit+" "), chart.Data)
	}
}

// Legend returns the key on one line, in as many words as fit a width.
func (m MapView) Legend(style Style, width int) (line string) {
	type entry struct{ sample, name, short string }
	var entries []entry
	for _, shade := range m.Shown() {
		entries = append(entries, entry{style.Paint(shade.Ink, string(style.tone(shade.Tone))), shade.Name, shade.Short})
	}
	for _, path := range m.Paths {
		sample := string(style.mark(path))
		if style.finePath(path) {
			sample = style.sample(chart.Chart{}, path, 1)
		}
		entries = append(entries, entry{style.Paint(path.Ink, sample), path.Name, cmp.Or(path.Short, path.Name)})
	}
	for i, r := range m.rings {
		if i == 0 || r.Shade != m.rings[i-1].Shade {
			entries = append(entries, entry{style.Paint(r.Ink, string(ringMark(style, r))), r.Name, r.Short})
		}
	}
	for _, form := range []struct {
		short      bool
		space, gap string
	}{{false, " ", "  "}, {true, " ", "  "}, {true, "", " "}} {
		var texts []string
		for _, e := range entries {
			if form.short {
				e.name = e.short
			}
			texts = append(texts, e.sample+form.space+style.Spell(e.name))
		}
		if line = strings.Join(texts, form.gap); show.Width(line) <= width {
			break
		}
	}
	return line
}

// Sparkline draws each value as a bar within one cell. Those that are not chosen are a faint dot.
func Sparkline(values []float64, chosen func(i int) bool, style Style) []string {
	top := 0.0
	for _, v := range values {
		top = max(top, v)
	}
	cells := make([]string, len(values))
	for i, v := range values {
		cells[i] = string(cmp.Or(style.block(0.85*v/top, 0), ' '))
		if !chosen(i) {
			cells[i] = style.Paint(chart.Faint, string(style.pick("··'")))
		}
	}
	return cells
}
