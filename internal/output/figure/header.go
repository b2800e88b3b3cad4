package figure

import (
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/support/show"
)

// header is what stands over a panel: its letter, its title and its key. There the key hides no data.
type header struct {
	textBlock
	samples []sample
}

// sample is a piece of a series in the key, placed as its text is.
type sample struct {
	plot.Thumbnailer
	right, down, width vg.Length
}

// newHeader sets out that of a panel of the width. The letter may be empty.
func newHeader(c panel, letter string, width vg.Length) (h header) {
	var indent vg.Length
	if style := bold(textStyle(titleSize, draw.XLeft)); letter != "" {
		h.pieces = append(h.pieces, placedText{style: style, text: letter})
		indent, h.height = style.Width(letter)+6, 1.6 // which puts the title on the letter's baseline
	}
	h.add(textStyle(textSize, draw.XLeft), indent, width-indent, c.Title)
	style, right := textStyle(smallSize, draw.XLeft), width
	add := func(thumbnail plot.Thumbnailer, sampleWidth vg.Length, name string) {
		needed := sampleWidth + 3 + style.Width(name)
		if right+needed > width {
			right, h.height = indent, h.height+lineHeight(style)
		}
		top := h.height - lineHeight(style)
		h.samples = append(h.samples, sample{thumbnail, right, top, sampleWidth})
		h.pieces = append(h.pieces, placedText{style, right + sampleWidth + 3, top, name})
		right += needed + 8
	}
	for _, shade := range c.picture.Shown() {
		add(swatch(shade), 6, shade.Name)
	}
	series := slices.DeleteFunc(slices.Concat(c.StripKey, c.Series), func(s chart.Series) bool { return s.Name == "" })
	var names []string
	for _, s := range series {
		names = append(names, s.Name)
	}
	for i, name := range show.Shortened(names, 32) {
		s := series[i]
		if len(s.X)+len(s.Y) == 0 && len(c.StripKey) > 0 {
			s.Kind, s.X, s.Y = chart.Bars, []float64{0}, []float64{1}
		}
		parts, _ := drawables(s, chart.Range{Hi: 1}, chart.Range{Hi: 1}) // drawing it reports any error
		if len(parts) == 0 {
			continue
		}
		sampleWidth := vg.Length(14)
		if s.Kind == chart.Dots || s.Kind == chart.Marks {
			sampleWidth = 6
		}
		add(parts[0], sampleWidth, name)
	}
	h.height += 4
	return h
}

func (h *header) draw(area draw.Canvas) {
	h.textBlock.draw(area, vg.Point{X: area.Min.X, Y: area.Max.Y})
	for _, s := range h.samples {
		left, top := area.Min.X+s.right, area.Max.Y-s.down
		box := vg.Rectangle{Min: vg.Point{X: left, Y: top - smallSize}, Max: vg.Point{X: left + s.width, Y: top - 1.5}}
		s.Thumbnail(&draw.Canvas{Canvas: area.Canvas, Rectangle: box})
	}
}
