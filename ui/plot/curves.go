package plot

import (
	"math"
	"sort"
	"strings"

	"github.com/guptarohit/asciigraph"

	"github.com/corral/corral/internal/chart"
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
			if char != ' ' && row < c.rows {
				c.put(c.left+col, row, char, s.Ink)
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
