package plot

import (
	"math"
	"math/bits"
	"strings"

	"github.com/corral/corral/internal/chart"
)

// grid is a block of cells, each one character wide.
type grid struct {
	style         Style
	width, height int
	cells         []cell
}

type cell struct {
	char rune
	ink  chart.Ink
	// rivals has a bit for the ink of each curve that runs through it.
	rivals uint32
}

const brailleBlank = 0x2800

func newGrid(width, height int, style Style) *grid {
	return &grid{style, width, height, make([]cell, width*height)}
}

func (g *grid) put(col, row int, char rune, ink chart.Ink) {
	if col >= 0 && col < g.width && row >= 0 && row < g.height {
		g.cells[row*g.width+col] = cell{char: char, ink: ink}
	}
}

// at returns a cell. One outside the grid is taken.
func (g *grid) at(col, row int) cell {
	if col < 0 || col >= g.width || row < 0 || row >= g.height {
		return cell{char: ' ', rivals: 1}
	}
	return g.cells[row*g.width+col]
}

// weave is put for the curve of a model. Curves that run through the same cells take turns, so that each is seen.
func (g *grid) weave(col, row int, char rune, ink chart.Ink) {
	const turn = 2 // cells
	if ink == chart.Data || ink == chart.Faint || ink == chart.Marker || g.at(col, row).rivals == 1 {
		g.put(col, row, char, ink)
		return
	}
	c := &g.cells[row*g.width+col]
	isNew := c.rivals&(1<<ink) == 0
	c.rivals |= 1 << ink
	if n := bits.OnesCount32(c.rivals); c.ink == ink || isNew && (col/turn+row)%n == n-1 {
		c.char, c.ink = char, ink
	}
}

func (g *grid) write(col, row int, text string, ink chart.Ink) {
	for _, char := range text {
		g.put(col, row, char, ink)
		col++
	}
}

func (g *grid) lines() []string {
	lines := make([]string, g.height)
	for row := range lines {
		var out strings.Builder
		ink := chart.Data
		for _, c := range g.cells[row*g.width : (row+1)*g.width] {
			if c.char == 0 {
				c = cell{char: ' ', ink: ink}
			}
			if c.ink != ink {
				out.WriteString(g.style.off[ink] + g.style.on[c.ink])
				ink = c.ink
			}
			out.WriteRune(c.char)
		}
		lines[row] = out.String() + g.style.off[ink]
	}
	return lines
}

// canvas is the part of a grid inside the axes, addressed by data coordinates.
type canvas struct {
	*grid
	left, cols, rows int
	// strip is the number of rows between the plot and its horizontal axis.
	strip int
	x, y  chart.Range
}

// place returns where a value lies among n places that span r, from 0 to n-1.
func place(v float64, r chart.Range, n int) float64 { return (v - r.Lo) / r.Span() * float64(n-1) }

func (c *canvas) column(x float64) (col int, inside bool) {
	return nearest(place(x, c.x, c.cols), c.cols)
}

func (c *canvas) row(y float64) (row int, inside bool) {
	up, inside := nearest(place(y, c.y, c.rows), c.rows)
	return c.rows - 1 - up, inside
}

func nearest(at float64, n int) (int, bool) {
	if !(at > -0.5 && at < float64(n)-0.5) {
		return 0, false
	}
	return int(at + 0.5), true
}

// pen draws one series, in braille dots or in whole cells.
type pen struct {
	*canvas
	ink             chart.Ink
	mark            rune
	across, up      int // dots in a cell
	dashed, doubled bool
	// woven means that it takes turns with other curves, and sparse that it sets one dot in a cell at most.
	woven, sparse bool
	drawn         int
	last          [2]int
}

func (c *canvas) draw(s chart.Series, fine bool) {
	p := pen{canvas: c, ink: s.Ink, mark: c.style.mark(s), across: 1, up: 1, woven: joined(s)}
	p.sparse = s.Kind == chart.Dots && s.Ink == chart.Faint
	if fine {
		p.across, p.up, p.dashed, p.doubled = 2, 4, s.Kind == chart.Dashed, s.Ink == chart.Best
	}
	switch s.Kind {
	case chart.Bars:
		c.bars(s)
	case chart.Vertical:
		for _, x := range s.X {
			for row := range c.rows {
				if col, inside := c.column(x); inside {
					c.put(c.left+col, row, p.mark, s.Ink)
				}
			}
		}
	case chart.Level:
		for _, y := range s.Y {
			for col := 0; col < c.cols; col += 2 {
				if row, inside := c.row(y); inside {
					c.weave(c.left+col, row, p.mark, s.Ink)
				}
			}
		}
	default:
		fromX, fromY := math.NaN(), math.NaN()
		for i := range s.X {
			// Dots share the cells' scale, so that they line up with the ticks.
			x := (place(s.X[i], c.x, c.cols)+0.5)*float64(p.across) - 0.5
			y := (place(s.Y[i], c.y, c.rows)+0.5)*float64(p.up) - 0.5
			// A segment from far outside is not worth its dots.
			if steps := math.Ceil(max(math.Abs(x-fromX), math.Abs(y-fromY))); joined(s) && steps < 4000 {
				for k := 1.0; k < steps; k++ {
					p.dot(fromX+(x-fromX)*k/steps, fromY+(y-fromY)*k/steps)
				}
			}
			p.dot(x, y)
			fromX, fromY = x, y
		}
	}
}

func joined(s chart.Series) bool { return s.Kind == chart.Line || s.Kind == chart.Dashed }

func (p *pen) dot(x, y float64) {
	across, insideX := nearest(x, p.cols*p.across)
	up, insideY := nearest(y, p.rows*p.up)
	if !insideX || !insideY || p.drawn > 0 && p.last == [2]int{across, up} {
		return
	}
	p.drawn, p.last = p.drawn+1, [2]int{across, up}
	if p.dashed && p.drawn%3 != 0 {
		return
	}
	col, row, char := p.left+across/p.across, p.rows-1-up/p.up, p.mark
	if p.up > 1 {
		char = brailleBlank | [2][4]rune{{0x40, 0x04, 0x02, 0x01}, {0x80, 0x20, 0x10, 0x08}}[across%2][up%4]
		if p.doubled {
			char |= [2][4]rune{{0x04, 0x40, 0x01, 0x02}, {0x20, 0x80, 0x08, 0x10}}[across%2][up%4]
		}
		if old := p.at(col, row); old.char&^0xff == brailleBlank && old.ink == p.ink && !p.sparse {
			char |= old.char
		}
	}
	if p.woven {
		p.weave(col, row, char, p.ink)
	} else {
		p.put(col, row, char, p.ink)
	}
}

// bars fills each column from zero to the value of the nearest point.
func (c *canvas) bars(s chart.Series) {
	if len(s.X) == 0 {
		return
	}
	pitch := c.x.Span()
	if len(s.X) > 1 {
		pitch = s.X[1] - s.X[0]
	}
	base, _ := c.row(0)
	for col := range c.cols {
		i, inside := nearest((c.x.Lo+c.x.Span()*float64(col)/float64(c.cols-1)-s.X[0])/pitch, len(s.X))
		if !inside || s.Y[i] == 0 {
			continue
		}
		if c.y.Lo == 0 {
			// Zero lies in the middle of the lowest row, but a bar of next to nothing must not fill half of it.
			height := place(s.Y[i], c.y, c.rows)
			height += min(height, 0.5)
			for row := range c.rows {
				if char := c.style.block(height, row); char != 0 {
					c.put(c.left+col, base-row, char, s.Ink)
				}
			}
		} else if tip, inside := c.row(s.Y[i]); inside && math.Abs(place(s.X[i], c.x, c.cols)-float64(col)) <= 0.5 {
			for row := min(base, tip); row <= max(base, tip); row++ {
				c.put(c.left+col, row, c.style.mark(s), s.Ink)
			}
		}
	}
}

// block returns the character for one row, counted upward, of a bar so many rows high.
func (s Style) block(height float64, row int) rune {
	fill := height - float64(row)
	if !(fill > 0) {
		return 0
	}
	blocks := []rune("▁▂▃▄▅▆▇█")
	if s.ASCII {
		blocks = []rune("_.:|#")
	} else if s.Square {
		blocks = []rune("_░▒█")
	}
	return blocks[int(math.Ceil(min(fill, 1)*float64(len(blocks))))-1]
}
