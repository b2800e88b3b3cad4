package ui

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/corral/corral/internal/support/show"
)

// block is a rectangle of text, with the parts of it that answer the mouse.
type block struct {
	lines []string
	zones []zone
}

// zone is a part of a block. Any of its functions may be nil.
type zone struct {
	x, y int
	size
	// click is given the place within the zone, and scroll is given 1 for down or -1 for up.
	click  func(x, y int)
	scroll func(by int)
	// track takes every message of the mouse, and follows a drag out of the zone.
	track func(msg tea.MouseMsg, x, y int)
}

func (z zone) has(m tea.Mouse) bool {
	return m.X >= z.x && m.Y >= z.y && m.X < z.x+z.width && m.Y < z.y+z.height
}

func line(text string) block { return block{lines: []string{text}} }

func (b block) size() size {
	if len(b.lines) == 0 {
		return size{}
	}
	return size{show.Width(b.lines[0]), len(b.lines)}
}

func (b block) onClick(click func(x, y int)) block {
	b.zones = append(slices.Clip(b.zones), zone{size: b.size(), click: click})
	return b
}

func (b block) onScroll(scroll func(by int)) block {
	b.zones = append(slices.Clip(b.zones), zone{size: b.size(), scroll: scroll})
	return b
}

func (b block) onMouse(track func(msg tea.MouseMsg, x, y int)) block {
	b.zones = append(slices.Clip(b.zones), zone{size: b.size(), track: track})
	return b
}

// tracking returns the zone under the mouse that takes all its messages. Its track is nil if there is none.
func (b block) tracking(m tea.Mouse) zone {
	if at := slices.IndexFunc(b.zones, func(z zone) bool { return z.track != nil && z.has(m) }); at >= 0 {
		return b.zones[at]
	}
	return zone{}
}

// withoutEdges returns a pane less its first and last line.
func (b block) withoutEdges() block {
	bare := block{lines: b.lines[1 : len(b.lines)-1]}
	for _, z := range b.zones {
		if click := z.click; click != nil {
			z.click = func(x, y int) { click(x, y+1) }
		}
		z.height -= 2
		bare.zones = append(bare.zones, z)
	}
	return bare
}

// point passes a click of the left button, or a turn of the wheel, to the first zone that takes it.
func (b block) point(m tea.Mouse) {
	for _, z := range b.zones {
		x, y := m.X-z.x, m.Y-z.y
		switch {
		case !z.has(m):
			continue
		case m.Button == tea.MouseLeft && z.click != nil:
			z.click(x, y)
		case m.Button == tea.MouseWheelUp && z.scroll != nil:
			z.scroll(-1)
		case m.Button == tea.MouseWheelDown && z.scroll != nil:
			z.scroll(1)
		default:
			continue
		}
		return
	}
}

func (b *block) takeZones(from block, x, y int) {
	for _, z := range from.zones {
		z.x, z.y = z.x+x, z.y+y
		b.zones = append(b.zones, z)
	}
}

// beside joins blocks of one height. Their lines are even already, which spares measuring them all.
func beside(blocks ...block) (joined block) {
	for _, b := range blocks {
		joined.takeZones(b, joined.size().width, 0)
		for i, text := range b.lines {
			if i == len(joined.lines) {
				joined.lines = append(joined.lines, "")
			}
			joined.lines[i] += text
		}
	}
	return joined
}

func above(blocks ...block) (joined block) {
	for _, b := range blocks {
		joined.takeZones(b, 0, len(joined.lines))
		joined.lines = append(joined.lines, b.lines...)
	}
	return joined
}
