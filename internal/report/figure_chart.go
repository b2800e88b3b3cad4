package report

import (
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/show"
)

// colourOf returns an ink in Okabe and Ito's palette, which people with any colour vision can tell apart.
func colourOf(ink chart.Ink) color.RGBA {
	return [chart.Inks]color.RGBA{
		chart.Data: {90, 90, 90, 255}, chart.Faint: {190, 190, 190, 255}, chart.Raw: {213, 94, 0, 255},
		chart.Corrected: {0, 114, 178, 255}, chart.Best: {0, 158, 115, 255}, chart.Hand: {204, 121, 167, 255},
		chart.Truth: {0, 0, 0, 255}, chart.Slowed: {204, 121, 167, 255}, chart.Free: {86, 180, 233, 255},
		chart.Marker: {140, 140, 140, 255}, chart.Alert: {213, 94, 0, 255}, chart.Other: {230, 159, 0, 255},
		chart.Partly: {0, 158, 115, 255},
	}[ink]
}

func glyphOf(ink chart.Ink) draw.GlyphDrawer {
	switch ink {
	case chart.Alert:
		return draw.CrossGlyph{}
	case chart.Best:
		return draw.CircleGlyph{}
	case chart.Partly:
		return draw.SquareGlyph{}
	case chart.Slowed:
		return draw.TriangleGlyph{}
	case chart.Free:
		return draw.PlusGlyph{}
	}
	return draw.RingGlyph{}
}

// drawable is what can be plotted and stand in a legend.
type drawable interface {
	plot.Plotter
	plot.Thumbnailer
}

func drawChart(area draw.Canvas, c chart.Chart) error {
	out := plot.New()
	out.Title.Text, out.X.Label.Text, out.Y.Label.Text = c.Title, c.XLabel, c.YLabel
	out.Title.TextStyle.Font, out.Legend.TextStyle.Font, out.Legend.Top = sans(12), sans(9), true
	for _, axis := range []*plot.Axis{&out.X, &out.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(10), sans(9)
	}
	out.X.Tick.Marker, out.Y.Tick.Marker = ticker{c.LogX}, ticker{c.LogY}
	x, y := paddedBounds(c)
	if len(c.Strip) > 0 {
		y.Lo -= y.Span() / 10
		if err := addStrip(out, c, chart.Range{Lo: y.Lo, Hi: y.Lo + y.Span()/20}); err != nil {
			return err
		}
	}
	for _, s := range c.Series {
		parts, err := drawables(s, x, y)
		if err != nil {
			return err
		}
		for _, part := range append(slices.Clone(parts), errorBars(s)...) {
			out.Add(part)
		}
		if len(parts) > 0 && s.Name != "" {
			out.Legend.Add(strings.Replace(s.Name, "from point", "from\npoint", 1), parts[0])
		}
	}
	// The legend gets a strip of its own, so that it hides no data.
	legend := out.Legend
	out.Legend = plot.NewLegend()
	legend.Left = true
	strip := min(120, legend.Rectangle(area).Size().X+8)
	legend.Draw(draw.Crop(area, area.Size().X-strip+8, 0, 0, -18))
	area = draw.Crop(area, 0, -strip, 0, 0)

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

// paddedBounds returns ranges that hold the chart with its bars and error bars.
func paddedBounds(c chart.Chart) (x, y chart.Range) {
	x, y = c.Bounds()
	for _, s := range c.Series {
		if s.Kind == chart.Bars && len(s.X) > 0 {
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

// ticker labels at least three round values of an axis.
type ticker struct{ logarithmic bool }

func (t ticker) Ticks(lo, hi float64) (ticks []plot.Tick) {
	r := chart.Range{Lo: lo, Hi: hi}
	for gap := r.Span() / 6; len(ticks) < 3 && gap > r.Span()/100; gap /= 1.5 {
		ticks = nil
		for _, tick := range chart.Ticks(r, gap, t.logarithmic) {
			ticks = append(ticks, plot.Tick{Value: tick.At, Label: tick.Label})
		}
	}
	return ticks
}

func rectangle(x, y chart.Range, fill color.Color) (*plotter.Polygon, error) {
	p, err := plotter.NewPolygon(plotter.XYs{
		{X: x.Lo, Y: y.Lo}, {X: x.Hi, Y: y.Lo}, {X: x.Hi, Y: y.Hi}, {X: x.Lo, Y: y.Hi},
	})
	if err == nil {
		p.Color, p.LineStyle.Color, p.LineStyle.Width = fill, color.White, 0.6
	}
	return p, err
}

// addStrip draws the stretches. One that is unsure is half as tall.
func addStrip(out *plot.Plot, c chart.Chart, y chart.Range) error {
	thumbnails := map[chart.Ink]plot.Thumbnailer{}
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
		thumbnails[band.Ink] = p
	}
	for _, key := range c.StripKey {
		out.Legend.Add(key.Name, thumbnails[key.Ink])
	}
	return nil
}

// drawables returns what draws a series, less its error bars.
func drawables(s chart.Series, x, y chart.Range) (parts []drawable, err error) {
	ink := colourOf(s.Ink)
	if s.Kind == chart.Bars {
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
		line.Color, line.Width, dots.Color = ink, 1.6, ink
		switch {
		case s.Kind == chart.Dots:
			dots.Radius, dots.Shape = vg.Length(max(math.Floor(100/float64(len(points)+50)), 0.5)+0.8),
				draw.CircleGlyph{}
			parts = append(parts, dots)
			continue
		case s.Kind == chart.Marks:
			dots.Radius, dots.Shape = 2.8, glyphOf(s.Ink)
			parts = append(parts, dots)
			continue
		case s.Kind != chart.Line:
			line.Dashes = []vg.Length{5, 3}
		case s.Ink == chart.Slowed || s.Ink == chart.Free:
			line.Width, line.Dashes = 1.1, []vg.Length{1.5, 1.5}
		case s.Ink == chart.Data || s.Ink == chart.Faint || s.Minor:
			line.Width = 0.7
		}
		parts = append(parts, line)
	}
	return parts, nil
}

// mostErrorBars keeps the bars of a long curve apart.
const mostErrorBars = 30

// errorBars returns a line of one standard error on each side of a point.
func errorBars(s chart.Series) (parts []drawable) {
	for i := 0; i < len(s.Error); i += 1 + len(s.Error)/mostErrorBars {
		bar, err := plotter.NewLine(plotter.XYs{
			{X: s.X[i], Y: s.Y[i] - s.Error[i]}, {X: s.X[i], Y: s.Y[i] + s.Error[i]},
		})
		if err == nil { // one that is not defined is left out
			bar.Color, bar.Width = colourOf(chart.Data), 0.6
			parts = append(parts, bar)
		}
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
