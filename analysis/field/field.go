// Package field says what lies where in a cell: the density of its points, their states, and the local D
// (docs/method.md, "The map").
//
// Start at [New], which takes tracks with the labels of package population. [Field.Grid] sums them up in bins.
package field

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis/population"
)

// Track is one in the plane. It has a point at least.
type Track struct {
	// Index is the caller's own number for it.
	Index int
	X, Y  []float64
	// Labels has one for each point, or is nil if the cell's model says nothing of them.
	Labels []population.Label
	// Unselected means that it is only shown to lie there.
	Unselected bool
}

// Rect is a rectangle.
type Rect struct{ X0, Y0, X1, Y1 float64 }

// Has reports whether a point lies in it, or on its edge.
func (r Rect) Has(x, y float64) bool { return x >= r.X0 && x <= r.X1 && y >= r.Y0 && y <= r.Y1 }

func (r Rect) area() float64 { return (r.X1 - r.X0) * (r.Y1 - r.Y0) }

func (r Rect) meets(other Rect) bool {
	return r.X0 <= other.X1 && other.X0 <= r.X1 && r.Y0 <= other.Y1 && other.Y0 <= r.Y1
}

// Field is the tracks of one cell. Treat it as read-only.
type Field struct {
	Tracks []Track
	// Extent holds all their points.
	Extent Rect
	// MeanD is that of all the labelled steps, and Step the mean length of a selected one. Either may be NaN.
	MeanD, Step float64
	// bounds holds the extent of each track.
	bounds []Rect
}

// New returns the field of some tracks, which it keeps.
func New(tracks []Track) *Field {
	far := math.Inf(1)
	f := &Field{Tracks: tracks, Extent: Rect{far, far, -far, -far}, bounds: make([]Rect, len(tracks))}
	var all Bin
	var length, steps float64
	for k, t := range tracks {
		own, e := Rect{floats.Min(t.X), floats.Min(t.Y), floats.Max(t.X), floats.Max(t.Y)}, f.Extent
		f.bounds[k] = own
		f.Extent = Rect{min(e.X0, own.X0), min(e.Y0, own.Y0), max(e.X1, own.X1), max(e.Y1, own.Y1)}
		for i := range t.Labels {
			all.add(&t.Labels[i])
		}
		for i := 1; i < len(t.X) && !t.Unselected; i++ {
			length += math.Hypot(t.X[i]-t.X[i-1], t.Y[i]-t.Y[i-1])
			steps++
		}
	}
	f.MeanD, f.Step = all.sumD/all.stepsOfD, length/steps
	return f
}

// Crossing returns the tracks that have a point in a window, or false if lines of some width along them would cover
// more than its area. A track covers no more than its own extent, and is taken to cover leastArea at least.
func (f *Field) Crossing(window Rect, lineWidth, leastArea float64) (tracks []Track, legible bool) {
	room := window.area()
	for k, t := range f.Tracks {
		if !f.bounds[k].meets(window) {
			continue
		}
		length, crosses := 0.0, false
		for i := range t.X {
			if before := max(i-1, 0); window.Has(t.X[i], t.Y[i]) {
				length, crosses = length+math.Abs(t.X[i]-t.X[before])+math.Abs(t.Y[i]-t.Y[before]), true
			}
		}
		if !crosses {
			continue
		}
		tracks = append(tracks, t)
		if room -= max(min(length*lineWidth, f.bounds[k].area(), window.area()/2), leastArea); room < 0 {
			return nil, false
		}
	}
	return tracks, true
}

// Nearest returns the track that has the nearest point to a place, or false if none lies within a distance.
func (f *Field) Nearest(x, y, within float64) (nearest Track, found bool) {
	around, least := Rect{x - within, y - within, x + within, y + within}, within*within
	for k, t := range f.Tracks {
		for i := 0; i < len(t.X) && f.bounds[k].meets(around); i++ {
			if squared := (t.X[i]-x)*(t.X[i]-x) + (t.Y[i]-y)*(t.Y[i]-y); squared <= least {
				nearest, found, least = t, true, squared
			}
		}
	}
	return nearest, found
}
