package figure

import (
	"image/color"
	"strings"

	imagefont "golang.org/x/image/font"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func textStyle(size vg.Length, align draw.XAlignment) draw.TextStyle {
	return draw.TextStyle{
		Color: color.Black, Font: sans(size), XAlign: align, YAlign: draw.YTop, Handler: plot.DefaultTextHandler,
	}
}

func bold(style draw.TextStyle) draw.TextStyle {
	style.Font.Weight = imagefont.WeightBold
	return style
}

func lineHeight(style draw.TextStyle) vg.Length { return 1.3 * style.Font.Size }

// textBlock is text that is set out from a top left corner, before it is known where that lies.
type textBlock struct {
	pieces []placedText
	height vg.Length
}

type placedText struct {
	style       draw.TextStyle
	right, down vg.Length
	text        string
}

// add wraps text to a width, under what is there. A word that is wider than that is broken.
func (b *textBlock) add(style draw.TextStyle, indent, width vg.Length, text string) {
	for rest := []rune(strings.Join(strings.Fields(text), " ")); len(rest) > 0; {
		end, space := 1, 0
		for ; end < len(rest) && style.Width(string(rest[:end+1])) <= width; end++ {
			if rest[end] == ' ' {
				space = end
			}
		}
		if end < len(rest) && rest[end] != ' ' && space > 0 {
			end = space
		}
		b.pieces = append(b.pieces, placedText{style, indent, b.height, string(rest[:end])})
		b.height += lineHeight(style)
		rest = []rune(strings.TrimLeft(string(rest[end:]), " "))
	}
}

// addTable sets a table under what is there, and returns how far to the right other text may start.
func (b *textBlock) addTable(table [][]string) (edge vg.Length) {
	if len(table) == 0 {
		return 0
	}
	left, right := textStyle(smallSize, draw.XLeft), textStyle(smallSize, draw.XRight)
	for j := range table[0] {
		var widest vg.Length
		for _, row := range table {
			widest = max(widest, left.Width(row[j]))
		}
		for i, row := range table {
			piece := placedText{right, edge + widest, b.height + vg.Length(i)*lineHeight(left), row[j]}
			if j == 0 {
				piece.style, piece.right = left, 0
			}
			b.pieces = append(b.pieces, piece)
		}
		edge += widest + 1.25*margin
	}
	b.height += vg.Length(len(table)) * lineHeight(left)
	return edge + margin
}

func (b *textBlock) draw(c draw.Canvas, corner vg.Point) {
	for _, p := range b.pieces {
		if p.text != "" {
			c.FillText(p.style, vg.Point{X: corner.X + p.right, Y: corner.Y - p.down}, p.text)
		}
	}
}

// inFont puts a question mark for each character that a font lacks.
func inFont(face font.Face, text string) string {
	return strings.Map(func(r rune) rune {
		if index, err := face.Face.GlyphIndex(nil, r); err != nil || index == 0 {
			return '?'
		}
		return r
	}, text)
}
