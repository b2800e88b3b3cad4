package plot

import (
	"math"
	"slices"
	"unicode/utf8"

	"github.com/corral/corral/internal/chart"
)

// Strip is one sample, to be drawn as a histogram.
type Strip struct {
	Name   string
	Ink    chart.Ink
	Values []float64
}

// mostBins keeps a histogram of a thousand values from looking ragged.
const mostBins = 40

// Strips draws histograms one above another on a shared axis over r, with a
// rule at truth unless that is NaN, in exactly width × height cells.
func Strips(strips []Strip, r chart.Range, truth float64, xLabel string, width, height int, style Style) []string {
	g := newGrid(max(width, 0), max(height, 0), style)
	area := &canvas{grid: g, rows: height - 1, x: r}
	for _, s := range strips {
		area.left = max(area.left, utf8.RuneCountInString(style.Spell(s.Name))+1)
	}
	area.cols = width - area.left
	if area.cols < 8 || area.rows < 1 || len(strips) == 0 || !(r.Span() > 0) {
		return g.lines()
	}
	if area.rows > 2*len(strips) && area.rows%len(strips) > 0 || area.rows > 4*len(strips) {
		area.rows--
	}
	strips = strips[:min(len(strips), area.rows)]
	tall, top := area.rows/len(strips), area.rows%len(strips)
	rule, marked := area.column(truth)
	for row := 0; marked && row < area.rows; row++ {
		g.put(area.left+rule, row, style.mark(chart.Series{Ink: chart.Truth, Kind: chart.Vertical}), chart.Truth)
	}
	binWidth := 1 + area.cols/mostBins
	for i, s := range strips {
		counts := make([]float64, area.cols/binWidth+1)
		for _, v := range s.Values {
			if col, inside := area.column(v); inside {
				counts[col/binWidth]++
			}
		}
		floor, most := top+(i+1)*tall-1, slices.Max(counts)
		g.write(0, floor, style.Spell(s.Name), s.Ink)
		for col := range area.cols {
			count := counts[col/binWidth]
			for row := 0; row < tall && count > 0 && !(marked && col == rule); row++ {
				g.put(area.left+col, floor-row, style.block(count/most*math.Max(float64(tall)-0.25, 0.87), row), s.Ink)
			}
		}
	}
	area.horizontalAxis(chart.Chart{X: chart.Named(xLabel, "")})
	return g.lines()
}

// Span returns a round range that holds the bulk of every strip, and one more value.
func Span(strips []Strip, also float64) chart.Range {
	bulk := []float64{also}
	for _, s := range strips {
		values := slices.DeleteFunc(slices.Clone(s.Values[:min(len(s.Values), 400)]), math.IsNaN)
		slices.Sort(values)
		if len(values) > 0 {
			bulk = append(bulk, values[len(values)/50], values[len(values)*19/20])
		}
	}
	r, _ := chart.Chart{Series: []chart.Series{{X: bulk}}}.Bounds()
	step := chart.RoundStep(r.Span() / 10)
	return chart.Range{Lo: max(0, step*(math.Floor(r.Lo/step)-1)), Hi: step * (math.Ceil(r.Hi/step) + 1)}
}
