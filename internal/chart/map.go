package chart

import "math"

// Map is a picture of a field, which is drawn anew for each window and resolution.
type Map struct {
	// X and Y are the window that shows all of it.
	X, Y Range
	// Draw returns the picture of a window, in so many square pixels.
	Draw func(x, y Range, columns, rows int) Picture
	// Boxes are outlined on it.
	Boxes []Box
	Rings []Ring
	// Numbers, unless nil, returns the points that stand for it in a table. They are otherwise its pixels.
	Numbers func() []Series
}

// Box is a rectangle.
type Box struct{ X, Y Range }

// Ring is a circle around a place. The rings of one shade share an entry in the key.
type Ring struct {
	X, Y, Radius float64
	Shade
}

// Around returns the point at a fraction of the way round it.
func (r Ring) Around(turn float64) (x, y float64) {
	sin, cos := math.Sincos(2 * math.Pi * turn)
	return r.X + r.Radius*cos, r.Y + r.Radius*sin
}

// Picture is a map at one resolution.
type Picture struct {
	Box
	Columns, Rows int
	// Pixels holds the place in Key of each, counted from 1, or 0 where nothing lies. The lowest row comes first.
	Pixels []uint8
	// Key lists the shades.
	Key []Shade
	// Unit follows the names in a key, and may be empty.
	Unit string
	// Paths are drawn in place of pixels where single tracks can be told apart. The first goes on top.
	Paths []Series
}

// Shade is one kind of pixel. Its tone tells it from the others without its ink.
type Shade struct {
	// Short is the name where there is little room.
	Name, Short string
	Ink         Ink
	Tone        Tone
}

// Tone is how heavily a pixel is drawn.
type Tone uint8

// The tones. The first three stand for no value.
const (
	Unselected Tone = iota
	TooFew
	Mixed
	Light
	Medium
	Dark
	Solid
)

// At returns the place in the key of a pixel, counted from 1, or 0 if nothing lies there.
func (p Picture) At(column, row int) int {
	if p.Pixels == nil {
		return 0
	}
	return int(p.Pixels[row*p.Columns+column])
}

// Shown returns the shades that some pixel has.
func (p Picture) Shown() (shades []Shade) {
	occurs := make([]bool, len(p.Key)+1)
	for _, pixel := range p.Pixels {
		occurs[pixel] = true
	}
	for k, shade := range p.Key {
		if occurs[k+1] {
			shades = append(shades, shade)
		}
	}
	return shades
}

// Pixel returns the rectangle of one.
func (p Picture) Pixel(column, row int) Box {
	part := func(r Range, i, n int) Range {
		return Range{r.Lo + r.Span()*float64(i)/float64(n), r.Lo + r.Span()*float64(i+1)/float64(n)}
	}
	return Box{part(p.X, column, p.Columns), part(p.Y, row, p.Rows)}
}

// Whole returns the picture of all of the map, with so many pixels along its longer side.
func (m *Map) Whole(pixels int) Picture {
	side := max(m.X.Span(), m.Y.Span()) / float64(pixels-1)
	columns, rows := int(m.X.Span()/side)+2, int(m.Y.Span()/side)+2
	return m.Draw(m.X.Around(side*float64(columns)), m.Y.Around(side*float64(rows)), columns, rows)
}

// Middle returns that of the range.
func (r Range) Middle() float64 { return (r.Lo + r.Hi) / 2 }

// Around returns the range with the same middle, and another span.
func (r Range) Around(span float64) Range { return Range{r.Middle() - span/2, r.Middle() + span/2} }
