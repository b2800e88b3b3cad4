package figure

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/corral/corral/internal/chart"
)

// colourOf returns an ink in Okabe and Ito's palette, which people with any colour vision can tell apart.
func colourOf(ink chart.Ink) color.RGBA {
	var (
		black     = color.RGBA{0, 0, 0, 255}
		orange    = color.RGBA{230, 159, 0, 255}
		skyBlue   = color.RGBA{86, 180, 233, 255}
		green     = color.RGBA{0, 158, 115, 255}
		blue      = color.RGBA{0, 114, 178, 255}
		vermilion = color.RGBA{213, 94, 0, 255}
		purple    = color.RGBA{204, 121, 167, 255}
	)
	grey := func(level uint8) color.RGBA { return color.RGBA{level, level, level, 255} }
	if ink >= chart.FirstGroup {
		return [...]color.RGBA{grey(90), orange, blue, green, purple, vermilion}[ink-chart.FirstGroup]
	}
	return [chart.Inks]color.RGBA{
		chart.Data: grey(90), chart.Faint: grey(190), chart.Raw: vermilion, chart.Corrected: blue, chart.Best: green,
		chart.Hand: purple, chart.Truth: black, chart.Slowed: purple, chart.Free: skyBlue, chart.Marker: grey(140),
		chart.Alert: vermilion, chart.Other: orange, chart.Partly: green, chart.Driven: blue, chart.Unsure: black,
		chart.Guided: green,
	}[ink]
}

// glyphOf returns the symbol of an ink. Each motion has its own, so that a map needs no colour.
func glyphOf(ink chart.Ink) draw.GlyphDrawer {
	switch ink {
	case chart.Alert:
		return lineGlyph{{{X: -0.8, Y: -0.8}, {X: 0.8, Y: 0.8}}, {{X: -0.8, Y: 0.8}, {X: 0.8, Y: -0.8}}}
	case chart.Partly:
		return draw.SquareGlyph{}
	case chart.Slowed:
		return draw.TriangleGlyph{}
	case chart.Free:
		return lineGlyph{{{X: -1}, {X: 1}}, {{Y: -1}, {Y: 1}}}
	case chart.Guided:
		return lineGlyph{{{X: -1, Y: 0.5}, {X: 1, Y: 0.5}}, {{X: -1, Y: -0.5}, {X: 1, Y: -0.5}}}
	case chart.Driven:
		return draw.PyramidGlyph{}
	case chart.Other, chart.Truth:
		return draw.BoxGlyph{}
	case chart.Unsure:
		return draw.RingGlyph{}
	}
	return draw.CircleGlyph{}
}

// lineGlyph is a symbol made of lines, in units of its radius. Those of the library are too thin to print.
type lineGlyph [][]vg.Point

func (g lineGlyph) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	c.SetLineStyle(draw.LineStyle{Color: style.Color, Width: 0.35 * style.Radius})
	var path vg.Path
	for _, line := range g {
		path.Move(at.Add(line[0].Scale(style.Radius)))
		for _, p := range line[1:] {
			path.Line(at.Add(p.Scale(style.Radius)))
		}
	}
	c.Stroke(path)
}

// strokeOf returns how a series' line is drawn. Lines that may meet in a plot differ in more than their colour.
func strokeOf(s chart.Series) draw.LineStyle {
	style := draw.LineStyle{Color: colourOf(s.Ink), Width: 1.2}
	switch {
	case s.Kind != chart.Line:
		style.Dashes = []vg.Length{4, 2.4}
	case s.Ink >= chart.FirstGroup:
		patterns := [...][]vg.Length{nil, {5, 2}, {1.2, 1.6}, {5, 1.6, 1.2, 1.6}, {9, 2}, {2.5, 2.5}}
		style.Dashes = patterns[s.Ink-chart.FirstGroup]
	case s.Thin && s.Ink != chart.Data:
		style.Width = 0.8
	case s.Ink == chart.Data || s.Ink == chart.Faint:
		style.Width = 0.5
	case s.Ink == chart.Slowed:
		style.Width, style.Dashes = 0.9, []vg.Length{4, 1.4, 1.1, 1.4}
	case s.Ink == chart.Free || s.Ink == chart.Driven && s.Minor:
		style.Width, style.Dashes = 0.9, []vg.Length{1.2, 1.2}
	case s.Minor:
		style.Width = 0.5
	case s.Ink == chart.Corrected:
		style.Width = 0.8
	case s.Ink == chart.Best:
		style.Width = 1.5
	}
	return style
}
