package plot

import (
	"math"
	"slices"

	"github.com/corral/corral/internal/chart"
)

// course draws a path so that its order can be followed. If its steps would make a blot, its points are faint
// dots, and the line joins only some of them, evenly spaced in time. It returns the points of that line.
func (c *canvas) course(all, course chart.Series) chart.Series {
	const inked = 0.22 // the most of the cells that a line may cross
	line, stride := course, 1
	for len(line.X) > 2 && c.cellsCrossed(line) > inked*float64(c.cols*c.rows) {
		stride += 1 + stride/4
		line = course.OneIn(stride)
	}
	if len(line.X) < len(all.X) && c.style.braille() {
		all.Kind, all.Ink = chart.Dots, chart.Faint
		c.draw(all, true)
	}
	line.Kind, line.Thin = chart.Line, true
	c.draw(line, c.style.braille())
	return line
}

// cellsCrossed returns about the number that a line runs through.
func (c *canvas) cellsCrossed(s chart.Series) (cells float64) {
	for i := 1; i < len(s.X); i++ {
		across, up := c.stepInCells(s, i)
		cells += max(math.Abs(across), math.Abs(up))
	}
	return cells
}

// stepInCells returns the step that leads to point i.
func (c *canvas) stepInCells(s chart.Series, i int) (across, up float64) {
	return (s.X[i] - s.X[i-1]) / c.x.Span() * float64(c.cols), (s.Y[i] - s.Y[i-1]) / c.y.Span() * float64(c.rows)
}

// arrows marks the direction of a line, at even distances along it. They give way to the rings.
func (c *canvas) arrows(line chart.Series) {
	const mostArrows, leastApart = 8, 7 // the distance is in cells
	heads := []rune("→↗↑↖←↙↓↘")
	if c.style.ASCII || c.style.Square {
		heads = []rune(">^<v")
	}
	length := c.cellsCrossed(line)
	apart := max(length/mostArrows, min(leastApart, length))
	next, passed := apart/2, 0.0
	for i := 1; i < len(line.X) && apart > 0; i++ {
		across, up := c.stepInCells(line, i)
		cells := max(math.Abs(across), math.Abs(up))
		for ; next < passed+cells; next += apart {
			along := (next - passed) / cells
			col, row, inside := c.cellOf(line.X[i-1]+along*(line.X[i]-line.X[i-1]),
				line.Y[i-1]+along*(line.Y[i]-line.Y[i-1]))
			turns := math.Atan2(up*cellAspect, across)/(2*math.Pi) + 1
			if inside && c.at(col, row).rivals == 0 {
				c.put(col, row, heads[int(turns*float64(len(heads))+0.5)%len(heads)], chart.Data)
			}
		}
		passed += cells
	}
}

// cellOf returns the cell of the grid that holds a point.
func (c *canvas) cellOf(x, y float64) (col, row int, inside bool) {
	col, insideX := c.column(x)
	row, insideY := c.row(y)
	return c.left + col, row, insideX && insideY
}

// ends marks the first point of a path with S and the last with E, which grow into words where those hide no ring.
func (c *canvas) ends(all, course chart.Series) {
	last := len(course.X) - 1
	startCol, startRow, hasStart := c.cellOf(all.X[0], all.Y[0])
	endCol, endRow, hasEnd := c.cellOf(course.X[last], course.Y[last])
	if startCol == endCol && startRow == endRow {
		startCol = max(startCol-1, c.left)
		endCol = startCol + 1
	}
	if hasStart {
		c.word("Start", startCol, startRow, endRow == startRow && endCol > startCol && endCol <= startCol+len("Start"))
	}
	if hasEnd {
		c.word("End", endCol, endRow, endRow == startRow && startCol > endCol && startCol <= endCol+len("End"))
	}
}

// word writes one from a cell on, or only its first letter if it is cramped.
func (c *canvas) word(text string, col, row int, cramped bool) {
	for i := 1; i < len(text); i++ {
		cramped = cramped || c.at(col+i, row).rivals != 0
	}
	if cramped {
		text = text[:1]
	}
	c.write(col, row, text, chart.Truth)
}

// isRing reports whether a series of a picture in the plane is the raw or the corrected corral. Those are drawn in
// whole cells, so that they stand out from the path even with no colour.
func isRing(c chart.Chart, s chart.Series) bool {
	return c.EqualScale && joined(s) && slices.Contains([]chart.Ink{chart.Raw, chart.Corrected}, s.Ink)
}
