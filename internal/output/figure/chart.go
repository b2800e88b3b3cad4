package figure

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/support/show"
)

// drawable is what can be plotted and stand in a legend.
type drawable interface {
	plot.Plotter
	plot.Thumbnailer
}

// categoryCells is the longest name of a category that fits under a panel.
const categoryCells = 14

// drawPanel draws a chart under its header, for which it leaves so much room.
func drawPanel(area draw.Canvas, p panel, h header, room vg.Length) error {
	c := p.Chart
	h.draw(area)
	area = draw.Crop(area, 0, 0, 0, -room)
	if c.X.Categories != nil {
		c.X.Categories = show.Shortened(c.X.Categories, categoryCells)
	}
	out := plot.New()
	out.BackgroundColor = nil
	out.X.Label.Text, out.Y.Label.Text = c.X.Label(), c.Y.Label()
	for _, axis := range []*plot.Axis{&out.X, &out.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(textSize), sans(smallSize)
		axis.Label.Padding, axis.Padding, axis.Tick.Length = 2, 3, 3
	}
	across := area.Size().X - 0.55*vg.Inch // less the vertical axis
	out.X.Tick.Marker = ticker{Axis: c.X, logarithmic: c.LogX, length: across}
	out.Y.Tick.Marker = ticker{Axis: c.Y, logarithmic: c.LogY}
	slantCategories(&out.X, c.X.Categories, across)
	x, y := paddedBounds(c)
	if len(c.Strip) > 0 {
		y.Lo -= y.Span() / 10
		if err := addStrip(out, c, chart.Range{Lo: y.Lo, Hi: y.Lo + y.Span()/20}); err != nil {
			return err
		}
	}
	out.Add(pixels{p.picture})
	for _, s := range layered(c.Series) {
		parts, err := drawables(s, x, y)
		if err != nil {
			return err
		}
		for _, part := range append(parts, errorBars(s)...) {
			out.Add(part)
		}
	}
	out.X.Min, out.X.Max, out.Y.Min, out.Y.Max = x.Lo, x.Hi, y.Lo, y.Hi
	for pass := 0; c.EqualScale && pass < 3; pass++ { // the labels change width with the range
		size := out.DataCanvas(area).Size()
		perPoint := 1.05 * max(x.Span()/float64(size.X), y.Span()/float64(size.Y))
		out.X.Min, out.X.Max = (x.Lo+x.Hi-perPoint*float64(size.X))/2, (x.Lo+x.Hi+perPoint*float64(size.X))/2
		out.Y.Min, out.Y.Max = (y.Lo+y.Hi-perPoint*float64(size.Y))/2, (y.Lo+y.Hi+perPoint*float64(size.Y))/2
	}
	out.Draw(area)
	return nil
}

// layered returns the series in the order of drawing. Marks go over all else, so that
// short tracks lie under the results, and those that come first in the key go on top.
func layered(series []chart.Series) []chart.Series {
	isMarks := func(s chart.Series) bool { return s.Kind == chart.Marks }
	ordered := slices.DeleteFunc(slices.Clone(series), isMarks)
	for _, s := range slices.Backward(series) {
		if isMarks(s) {
			ordered = append(ordered, s)
		}
	}
	return ordered
}

// paddedBounds returns ranges that hold the chart with its bars and error bars.
func paddedBounds(c chart.Chart) (x, y chart.Range) {
	x, y = c.Bounds()
	for _, s := range c.Series {
		if s.Kind == chart.Bars && len(s.X) > 0 && c.X.Categories == nil {
			x.Lo, x.Hi = min(x.Lo, s.X[0]-pitch(s)/2), max(x.Hi, s.X[len(s.X)-1]+pitch(s)/2)
		}
		for i, e := range s.Error {
			if show.Defined(s.Y[i] + e) {
				y.Hi = max(y.Hi, s.Y[i]+e)
			}
		}
	}
	y.Hi += y.Span() / 20
	return x, y
}

// pitch returns the distance between a series' bars.
func pitch(s chart.Series) float64 {
	if len(s.X) < 2 {
		return 1
	}
	return s.X[1] - s.X[0]
}

func rectangle(x, y chart.Range, fill color.Color) (*plotter.Polygon, error) {
	p, err := plotter.NewPolygon(plotter.XYs{
		{X: x.Lo, Y: y.Lo}, {X: x.Hi, Y: y.Lo}, {X: x.Hi, Y: y.Hi}, {X: x.Lo, Y: y.Hi},
	})
	if err == nil {
		p.Color, p.LineStyle.Color, p.LineStyle.Width = fill, color.White, 0.3
	}
	return p, err
}

// addStrip draws the segments. One that is unsure is half as tall.
func addStrip(out *plot.Plot, c chart.Chart, y chart.Range) error {
	for _, band := range c.Strip {
		tall := y
		if !band.Sure {
			tall.Hi -= y.Span() / 2
		}
		p, err := rectangle(band.Range, tall, colourOf(band.Ink))
		if err != nil {
			return err
		}
		if band.Chosen {
			p.LineStyle.Color = color.Black
		}
		out.Add(p)
	}
	return nil
}

// drawables returns what draws a series, less its error bars.
func drawables(s chart.Series, x, y chart.Range) (parts []drawable, err error) {
	ink := colourOf(s.Ink)
	if s.Kind == chart.Bars {
		if s.Ink == chart.Data { // a model's curve must show on them
			ink = colourOf(chart.Faint)
		}
		for i := range s.X {
			bar, err := rectangle(chart.Range{Lo: s.X[i] - 0.45*pitch(s), Hi: s.X[i] + 0.45*pitch(s)},
				chart.Range{Hi: s.Y[i]}, ink)
			if err == nil { // one that is not defined is left out
				parts = append(parts, bar)
			}
		}
		return parts, nil
	}
	for _, points := range strokes(s, x, y) {
		line, dots, err := plotter.NewLinePoints(points)
		if err != nil {
			return nil, err
		}
		line.LineStyle, dots.Color = strokeOf(s), ink
		switch s.Kind {
		case chart.Dots:
			dots.Radius, dots.Shape = vg.Length(min(0.7+80/float64(len(s.X)+40), 2)), draw.CircleGlyph{}
			parts = append(parts, dots)
		case chart.Marks:
			dots.Radius, dots.Shape = vg.Length(min(1.3+300/float64(len(s.X)+200), 2.3)), glyphOf(s.Ink)
			parts = append(parts, dots)
		default:
			parts = append(parts, line)
		}
	}
	return parts, nil
}

// mostErrorBars keeps the bars of a long curve apart.
const mostErrorBars = 30

// errorBars returns a line for each point's interval, with caps, or else for one standard error on each side of it.
func errorBars(s chart.Series) (parts []drawable) {
	add := func(colour color.Color, width vg.Length, points ...plotter.XY) {
		if bar, err := plotter.NewLine(plotter.XYs(points)); err == nil { // one that is not defined is left out
			bar.Color, bar.Width = colour, width
			parts = append(parts, bar)
		}
	}
	const arm = 0.06 // of the distance between two categories
	for i, lo := range s.Lo {
		x, hi := s.X[i], s.Hi[i]
		add(color.Black, 0.8, plotter.XY{X: x, Y: lo}, plotter.XY{X: x, Y: hi})
		for _, end := range []float64{lo, hi} {
			add(color.Black, 0.8, plotter.XY{X: x - arm, Y: end}, plotter.XY{X: x + arm, Y: end})
		}
	}
	for i := 0; i < len(s.Error); i += 1 + len(s.Error)/mostErrorBars {
		x, y := s.X[i], s.Y[i]
		add(colourOf(s.Ink), 0.5, plotter.XY{X: x, Y: y - s.Error[i]}, plotter.XY{X: x, Y: y + s.Error[i]})
	}
	return parts
}

// strokes splits a series into runs of finite points.
func strokes(s chart.Series, x, y chart.Range) (out []plotter.XYs) {
	switch s.Kind {
	case chart.Vertical:
		for _, at := range s.X {
			out = append(out, plotter.XYs{{X: at, Y: y.Lo}, {X: at, Y: y.Hi}})
		}
	case chart.Level:
		for _, at := range s.Y {
			out = append(out, plotter.XYs{{X: x.Lo, Y: at}, {X: x.Hi, Y: at}})
		}
	default:
		broken := true
		for i := range s.X {
			if !show.Defined(s.X[i] + s.Y[i]) {
				broken = true
				continue
			}
			if broken {
				out, broken = append(out, nil), false
			}
			out[len(out)-1] = append(out[len(out)-1], plotter.XY{X: s.X[i], Y: s.Y[i]})
		}
	}
	return out
}
