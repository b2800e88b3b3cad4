package ui

import (
	"math"
	"strconv"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/result/drawing"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/ui/plot"
)

// mapWindow is the part of a map that is shown, with a cursor and perhaps a box that is being drawn.
type mapWindow struct {
	// Viewport is the one last drawn, and whole the one that would show all. Their PerCell is zero before that.
	plot.Viewport
	whole plot.Viewport
	// moved means that it has been zoomed or panned, and so no longer follows the whole.
	moved  bool
	cursor [2]float64
	// corner, unless nil, is where a box begins.
	corner *[2]float64
	// pressed is the cell where a button went down, or last was in a pan. again means that the cursor was there already.
	pressed [2]int
	button  tea.MouseButton
	again   bool

	// take is given a box that is done, and open asks for the track under the cursor.
	take func(region source.Region, beside bool)
	open func()
}

// mostZoom is the factor by which a map can be enlarged.
const mostZoom = 1 << 14

// reset shows the whole of whatever map comes next.
func (w *mapWindow) reset() { w.Viewport, w.moved, w.corner = plot.Viewport{}, false, nil }

// show fits the window to a map and a size.
func (w *mapWindow) show(m *chart.Map, s size) {
	first := w.PerCell == 0
	w.whole = plot.Fit(m, s.width, s.height)
	if !w.moved {
		w.Viewport = w.whole
	}
	w.Columns, w.Rows = s.width, s.height
	if first {
		w.cursor = [2]float64{w.X, w.Y}
	}
	w.pointAt(w.Cell(w.cursor[0], w.cursor[1]))
}

// pointAt puts the cursor in a cell, or the nearest one on screen. It stays where it is if it lies in that already.
func (w *mapWindow) pointAt(column, row int) {
	column, row = max(min(column, w.Columns-1), 0), max(min(row, w.Rows-1), 0)
	if c, r := w.Cell(w.cursor[0], w.cursor[1]); c != column || r != row {
		w.cursor[0], w.cursor[1] = w.Place(column, row)
	}
}

func (w *mapWindow) actions() []action {
	const far = 8 // cells across, and half as many up
	move := func(cells int) func(string) {
		return func(pressed string) {
			by := map[string][2]int{
				"left": {-1, 0}, "h": {-1, 0}, "right": {1, 0}, "l": {1, 0}, "up": {0, -1}, "k": {0, -1}, "down": {0, 1}, "j": {0, 1},
			}[strings.ToLower(strings.TrimPrefix(pressed, "shift+"))]
			w.move(by[0]*cells, by[1]*max(cells/2, 1))
		}
	}
	actions := []action{
		bind("left right up down h l k j", "arrows", "move", "move the cursor, which pans at an edge (also hjkl)", move(1)).moving(),
		bind("shift+left shift+right shift+up shift+down", "shift+arrows", "", "move it further", move(far)).moving(),
		bind("+ = - _", "+/-", "zoom", "zoom in or out at the cursor (also the wheel)", signed("- _", 1, w.zoom)).
			each("zoom in on the map"),
		on("0", "", "show the whole field", func() { w.moved = false }),
		on("space", "box", "start a box, and then take it as the region (also a drag)", func() { w.mark(false) }).
			about("roi selection rectangle nucleus"),
	}
	if w.corner != nil {
		actions = append(actions, on("&", "add", "add the box to the regions", func() { w.mark(true) }),
			on("enter", "", "take the box as the region", func() { w.mark(false) }))
	}
	return actions
}

// move shifts the cursor by some cells. The window follows it over an edge, as far as the field goes.
func (w *mapWindow) move(across, down int) {
	if w.PerCell == 0 {
		return
	}
	column, row := w.Cell(w.cursor[0], w.cursor[1])
	column, row = column+across, row+down
	beyond := func(at, count int) int { return min(at, 0) + max(at-count+1, 0) }
	w.pan(beyond(column, w.Columns), beyond(row, w.Rows))
	w.pointAt(column, row)
}

// pan shifts the window by some cells, within the whole.
func (w *mapWindow) pan(across, down int) {
	w.X += float64(across) * w.PerCell
	w.Y -= float64(2*down) * w.PerCell
	spare := w.whole.PerCell - min(w.PerCell, w.whole.PerCell)
	within := func(v, middle, reach float64) float64 { return min(max(v, middle-reach), middle+reach) }
	w.X, w.Y = within(w.X, w.whole.X, spare*float64(w.Columns)/2), within(w.Y, w.whole.Y, spare*float64(w.Rows))
}

// zoom doubles the scale, or with -1 halves it. What lies under the cursor stays there.
func (w *mapWindow) zoom(by int) {
	if w.PerCell == 0 {
		return
	}
	perCell := min(max(w.PerCell/math.Pow(2, float64(by)), w.whole.PerCell/mostZoom), w.whole.PerCell)
	ratio := perCell / w.PerCell
	w.X, w.Y = w.cursor[0]+(w.X-w.cursor[0])*ratio, w.cursor[1]+(w.Y-w.cursor[1])*ratio
	w.PerCell, w.moved = perCell, perCell < w.whole.PerCell
	w.pan(0, 0)
}

// mark starts a box at the cursor, or ends one there.
func (w *mapWindow) mark(beside bool) {
	switch {
	case w.PerCell == 0:
	case w.corner == nil:
		w.corner = new(w.cursor)
	default:
		box := w.box()
		w.corner = nil
		w.take(box, beside)
	}
}

// box returns the one that holds the cells of the corner and the cursor, in no more digits than a cell can tell.
func (w *mapWindow) box() source.Region {
	b, half := source.Box(w.corner[0], w.corner[1], w.cursor[0], w.cursor[1]), 0.4*w.PerCell
	b.X0, b.Y0 = w.rounded([2]float64{b.X0 - half, b.Y0 - 2*half})
	b.X1, b.Y1 = w.rounded([2]float64{b.X1 + half, b.Y1 + 2*half})
	return b
}

// rounded returns a place to a fifth of a cell, or finer.
func (w *mapWindow) rounded(at [2]float64) (x, y float64) {
	decimals := max(int(math.Ceil(-math.Log10(w.PerCell/5))), 0)
	for a, v := range at {
		at[a], _ = strconv.ParseFloat(strconv.FormatFloat(v, 'f', decimals, 64), 64) // it was just written
	}
	return at[0], at[1]
}

// withBox adds the one that is being drawn to some others.
func (w *mapWindow) withBox(boxes []chart.Box) []chart.Box {
	if w.corner == nil {
		return boxes
	}
	return append(boxes, drawing.Boxes([]source.Region{w.box()})...)
}

// point follows the mouse. The wheel zooms, a drag draws a box, and one with another button pans. A second click opens.
func (w *mapWindow) point(msg tea.MouseMsg, column, row int) {
	at, m := [2]int{column, row}, msg.Mouse()
	switch msg.(type) {
	case tea.MouseWheelMsg:
		w.pointAt(column, row)
		w.zoom(map[tea.MouseButton]int{tea.MouseWheelUp: 1, tea.MouseWheelDown: -1}[m.Button])
	case tea.MouseClickMsg:
		c, r := w.Cell(w.cursor[0], w.cursor[1])
		w.pressed, w.button, w.again, w.corner = at, m.Button, at == [2]int{c, r}, nil
		w.pointAt(column, row)
	case tea.MouseMotionMsg:
		if w.button != tea.MouseLeft {
			w.pan(w.pressed[0]-column, w.pressed[1]-row)
			w.pressed = at
			return
		}
		if w.corner == nil && at != w.pressed {
			w.corner = new(w.cursor)
		}
		w.pointAt(column, row)
	case tea.MouseReleaseMsg:
		slip := math.Abs(float64(column-w.pressed[0])) < 2 && row == w.pressed[1]
		if w.corner != nil && !slip {
			w.mark(false)
		} else if w.corner = nil; w.again && w.button == tea.MouseLeft {
			w.open()
		}
	}
}
