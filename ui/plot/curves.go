package plot

import (
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/guptarohit/asciigraph"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/support/show"
)

// curveChars returns the characters of a curve. Only the three estimates are drawn as
// lines, each in its own style, and everything else as its mark.
func (s Style) curveChars(series chart.Series) asciigraph.CharSet {
	var chars []rune
	switch {
	case s.ASCII:
	case series.Ink == chart.Best:
		chars = []rune("═║╔╗╚╝")
	case series.Ink == chart.Corrected && s.Square:
		chars = []rune("─│┌┐└┘")
	case series.Ink == chart.Corrected:
		chars = []rune("─│╭╮╰╯")
	case series.Ink == chart.Raw && !s.Square:
		chars = []rune("┄┆╭╮╰╯")
	}
	if chars == nil {
		return asciigraph.CreateCharSet(string(s.mark(series)))
	}
	at := func(i int) string { return string(chars[i]) }
	return asciigraph.CharSet{
		Horizontal: at(0), StartCap: at(0), EndCap: at(0), VerticalLine: at(1),
		ArcDownRight: at(2), ArcDownLeft: at(3), ArcUpRight: at(4), ArcUpLeft: at(5),
	}
}

// curve draws a function of x with asciigraph. This is its only caller. It is
// given one finite row number or NaN for each column, so it has nothing to
// resample or to panic on; its axis is dropped, and its lines are clipped.
func (c *canvas) curve(s chart.Series) {
	heights, visible := make([]float64, c.cols+1), false
	for col := range c.cols {
		heights[col] = math.NaN()
		if row, inside := c.row(c.valueIn(s, col)); inside {
			heights[col], visible = float64(c.rows-1-row), true
		}
	}
	// A curve that falls into the plot from above is seen to do so.
	first := slices.IndexFunc(heights, func(h float64) bool { return !math.IsNaN(h) })
	if visible && first > 0 && c.valueIn(s, first-1) > c.y.Hi {
		heights[first-1] = float64(c.rows - 1)
	}
	heights[c.cols] = heights[c.cols-1]
	if !visible {
		return
	}
	drawn := asciigraph.PlotMany([][]float64{heights},
		asciigraph.Height(c.rows-1), asciigraph.LowerBound(0), asciigraph.UpperBound(float64(c.rows-1)),
		asciigraph.SeriesChars(c.style.curveChars(s)),
		asciigraph.YAxisValueFormatter(func(float64) string { return "" }))
	for row, line := range strings.Split(drawn, "\n") {
		axis := strings.IndexAny(line, "┤┼")
		for col, char := range []rune(line[axis+len("┤"):]) {
			if char != ' ' && row < c.rows && col < c.cols {
				c.weave(c.left+col, row, char, s.Ink)
			}
		}
	}
}

// valueIn returns the series' value in a column: by interpolation, or the
// point furthest from that if several fall in the column, so that no spike is lost.
func (c *canvas) valueIn(s chart.Series, col int) float64 {
	width := c.x.Span() / float64(c.cols-1)
	x := c.x.Lo + width*float64(col)
	from, to := sort.SearchFloat64s(s.X, x-width/2), sort.SearchFloat64s(s.X, x+width/2)
	right := sort.SearchFloat64s(s.X, x)
	if right == 0 || right == len(s.X) {
		if from == to {
			return math.NaN()
		}
		return s.Y[min(right, to-1)]
	}
	level := s.Y[right-1] + (s.Y[right]-s.Y[right-1])*(x-s.X[right-1])/(s.X[right]-s.X[right-1])
	value := level
	for i := from; i < to && to-from > 2; i++ {
		if math.Abs(s.Y[i]-level) > math.Abs(value-level) {
			value = s.Y[i]
		}
	}
	return value
}

// spaced returns measured points far enough apart for the curves between them to be seen.
func (c *canvas) spaced(s chart.Series) chart.Series {
	const apart = 3 // columns
	x, y, free := s.X, s.Y, 0
	s.X, s.Y = nil, nil
	for i := range x {
		if col, inside := c.column(x[i]); inside && col >= free && !math.IsNaN(y[i]) {
			s.X, s.Y, free = append(s.X, x[i]), append(s.Y, y[i]), col+apart
		}
	}
	return s
}

// nameCurves writes the names of the raw and the corrected curve beside them: the higher one's above, and the other's
// below. So they tell which is higher even where the two share their cells.
func (c *canvas) nameCurves(raw, corrected chart.Series) {
	higher, lower := corrected, raw
	for col := c.cols - 1; col >= 0; col-- {
		if gap := c.valueIn(raw, col) - c.valueIn(corrected, col); !math.IsNaN(gap) {
			if gap > 0 {
				higher, lower = raw, corrected
			}
			break
		}
	}
	c.nameCurve(higher, -1)
	c.nameCurve(lower, 1)
}

// nameCurve writes a curve's name in the last free place next to it, on the side -1 for above or 1 for below.
func (c *canvas) nameCurve(s chart.Series, side int) {
	name := abridged(s)
	for from := c.cols - len(name); from > c.cols/3; from-- {
		edge, inside := c.row(c.valueIn(s, from))
		for col := from; col < from+len(name); col++ {
			if row, seen := c.row(c.valueIn(s, col)); seen && side*row > side*edge {
				edge = row
			}
		}
		if inside && c.isFree(from-1, edge+side, min(len(name)+2, c.cols-from+1)) {
			c.write(c.left+from, edge+side, name, s.Ink)
			return
		}
	}
}

// isFree reports whether some cells of a row lie inside the axes, with nothing in them.
func (c *canvas) isFree(from, row, cells int) bool {
	for col := from; col < from+cells; col++ {
		if col < 0 || col >= c.cols || row < 0 || row >= c.rows || c.at(c.left+col, row).char != 0 {
			return false
		}
	}
	return true
}

// makePoint writes the first of some texts that fits, in the lowest row that has room.
func (c *canvas) makePoint(texts []string) {
	for _, text := range texts {
		text = c.style.Spell(text)
		cells := show.Width(text)
		for row := c.rows - 1; row >= 0; row-- {
			if c.isFree(c.cols-cells, row, cells) {
				c.write(c.left+c.cols-cells, row, text, chart.Data)
				return
			}
		}
	}
}
