package figure

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/corral/corral/internal/chart"
)

// ticker labels an axis's categories, or else marks at least three round values.
type ticker struct {
	chart.Axis
	logarithmic bool
	// length is that of a horizontal axis, whose labels must not meet. It is zero for a vertical one.
	length vg.Length
}

func (t ticker) Ticks(lo, hi float64) (ticks []plot.Tick) {
	r := chart.Range{Lo: lo, Hi: hi}
	for gap := r.Span() / 5.5; len(ticks) < 3 && gap > r.Span()/100; gap /= 1.5 {
		ticks = nil
		for _, tick := range t.Axis.Ticks(r, gap, t.logarithmic) {
			ticks = append(ticks, plot.Tick{Value: tick.At, Label: tick.Label})
		}
	}
	if t.Categories != nil || !t.crowded(ticks, r) {
		return ticks
	}
	// A logarithmic axis keeps the labels of its decades, and any other every second one.
	for i := range ticks {
		keep := i%2 == 0
		if t.logarithmic && r.Span() > 1.5 {
			keep = math.Abs(ticks[i].Value-math.Round(ticks[i].Value)) < 1e-9
		}
		if !keep {
			ticks[i].Label = ""
		}
	}
	return ticks
}

func (t ticker) crowded(ticks []plot.Tick, r chart.Range) bool {
	style := textStyle(smallSize, draw.XLeft)
	for i := 1; i < len(ticks) && t.length > 0; i++ {
		room := t.length * vg.Length((ticks[i].Value-ticks[i-1].Value)/r.Span())
		if (style.Width(ticks[i].Label)+style.Width(ticks[i-1].Label))/2+3 > room {
			return true
		}
	}
	return false
}

// slantCategories turns their names if they do not fit side by side along an axis of the length.
func slantCategories(axis *plot.Axis, names []string, length vg.Length) {
	for _, name := range names {
		if label := &axis.Tick.Label; label.Width(name)+3 > length/vg.Length(len(names)) {
			label.Rotation, label.XAlign, label.YAlign = math.Pi/5, draw.XRight, draw.YCenter
		}
	}
}
