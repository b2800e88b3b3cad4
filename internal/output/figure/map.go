package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/corral/corral/internal/chart"
)

// mapPixels is the number along the longer side of a figure's map.
const mapPixels = 80

// panel is a chart that is ready to be drawn. A map has been made into a picture, with any paths as its series.
type panel struct {
	chart.Chart
	picture chart.Picture
}

func newPanel(c chart.Chart) panel {
	if c.Map == nil {
		return panel{Chart: c}
	}
	p := panel{c, c.Map.Whole(mapPixels)}
	p.X.Holds, p.Y.Holds = []float64{p.picture.X.Lo, p.picture.X.Hi}, []float64{p.picture.Y.Lo, p.picture.Y.Hi}
	p.Series = slices.Clone(p.picture.Paths)
	slices.Reverse(p.Series)
	for i, b := range c.Map.Boxes {
		outline := chart.Series{
			Ink: chart.Truth, Kind: chart.Dashed, Clipped: true,
			X: []float64{b.X.Lo, b.X.Hi, b.X.Hi, b.X.Lo, b.X.Lo}, Y: []float64{b.Y.Lo, b.Y.Lo, b.Y.Hi, b.Y.Hi, b.Y.Lo},
		}
		if i == 0 {
			outline.Name = "region"
		}
		p.Add(outline)
	}
	for _, r := range c.Map.Rings {
		const sides = 24
		at := slices.IndexFunc(p.Series, func(s chart.Series) bool { return s.Name == r.Name })
		if at < 0 {
			at, p.Series = len(p.Series), append(p.Series, chart.Series{Name: r.Name, Ink: r.Ink, Thin: true, Clipped: true})
		}
		ring := &p.Series[at]
		for i := range sides + 1 {
			x, y := r.Around(float64(i) / sides)
			ring.X, ring.Y = append(ring.X, x), append(ring.Y, y)
		}
		ring.X, ring.Y = append(ring.X, math.NaN()), append(ring.Y, math.NaN())
	}
	if p.picture.Unit != "" {
		p.Title += ", " + p.picture.Unit
	}
	return p
}

// colourOfShade returns its ink, thinned with white by its tone. So the shades differ in a grey print too.
func colourOfShade(s chart.Shade) color.RGBA {
	strength := [...]float64{
		chart.Unselected: 0.3, chart.TooFew: 0.55, chart.Mixed: 0.7, chart.Light: 0.55, chart.Medium: 0.8, chart.Dark: 0.9,
		chart.Solid: 1,
	}[s.Tone]
	ink := colourOf(s.Ink)
	if s.Tone >= chart.Light && (s.Ink == chart.Data || s.Ink == chart.Corrected) { // a scale of one ink
		strength = [...]float64{chart.Light: 0.25, chart.Medium: 0.5, chart.Dark: 0.75, chart.Solid: 1}[s.Tone]
		ink = color.RGBA{0, 60, 130, 255}
	}
	if s.Tone == chart.TooFew { // sand, which is no state's colour and no shade of a scale
		ink = color.RGBA{215, 180, 110, 255}
	}
	thin := func(v uint8) uint8 { return uint8(255 - strength*float64(255-v)) }
	return color.RGBA{thin(ink.R), thin(ink.G), thin(ink.B), 255}
}

// pixels draws those of a picture, with one path for each shade, so that no seams show between them.
type pixels struct{ chart.Picture }

func (p pixels) Plot(c draw.Canvas, in *plot.Plot) {
	toX, toY := in.Transforms(&c)
	paths := make([]vg.Path, len(p.Key)+1)
	for row := range p.Rows {
		for from, to := 0, 1; from < p.Columns; from, to = to, to+1 {
			for to < p.Columns && p.At(to, row) == p.At(from, row) {
				to++
			}
			first, last := p.Pixel(from, row), p.Pixel(to-1, row)
			run := vg.Rectangle{
				Min: vg.Point{X: toX(first.X.Lo), Y: toY(first.Y.Lo)}, Max: vg.Point{X: toX(last.X.Hi), Y: toY(last.Y.Hi)},
			}
			paths[p.At(from, row)] = append(paths[p.At(from, row)], run.Path()...)
		}
	}
	for k, shade := range p.Key {
		if paths[k+1] != nil {
			c.SetColor(colourOfShade(shade))
			c.Fill(paths[k+1])
		}
	}
}

// swatch is a shade in a key.
type swatch chart.Shade

func (s swatch) Thumbnail(c *draw.Canvas) {
	c.SetColor(colourOfShade(chart.Shade(s)))
	c.Fill(c.Rectangle.Path())
}

// mapNumbers returns the points that stand for a map in a table: its own, or else the middle of each pixel.
func mapNumbers(m *chart.Map) []chart.Series {
	if m.Numbers != nil {
		return m.Numbers()
	}
	p := m.Whole(mapPixels)
	series := make([]chart.Series, len(p.Key))
	for i, place := range p.Pixels {
		if place > 0 {
			s, pixel := &series[place-1], p.Pixel(i%p.Columns, i/p.Columns)
			s.Name, s.X, s.Y = p.Key[place-1].Name, append(s.X, pixel.X.Middle()), append(s.Y, pixel.Y.Middle())
		}
	}
	return append(series, p.Paths...)
}
