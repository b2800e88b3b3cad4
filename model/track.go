package model

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// Axis names the coordinates that a fit uses.
type Axis int

// The three coordinates, XY for x and y together, and XYZ for all three.
const (
	X Axis = iota
	Y
	Z
	XY
	XYZ
)

// String returns "x", "y", "z", "xy" or "xyz".
func (a Axis) String() string { return [...]string{"x", "y", "z", "xy", "xyz"}[a] }

// Coordinates returns the single axes that make up a.
func (a Axis) Coordinates() []Axis {
	switch a {
	case XY:
		return []Axis{X, Y}
	case XYZ:
		return []Axis{X, Y, Z}
	}
	return []Axis{a}
}

// Track is the measured path of one molecule. Tracks share their slices, so
// treat those as read-only.
type Track struct {
	ID string
	// Frame is the time of each point in frames, in rising order. A missing
	// number is a gap. Frames are whole unless the instrument's times are uneven.
	Frame []float64
	// Dt is the time from one frame to the next.
	Dt float64
	// Pos holds the positions on X, Y and Z. An axis that is absent is nil.
	Pos [3][]float64
	// Sigma holds each point's localization uncertainty, where the source has it.
	Sigma [3][]float64
	Units Units
	// Scale is the length of one unit of the source file: 0.001 for a file in
	// nm. Zero means 1.
	Scale float64
	// ZUnit, unless empty, is a unit that z has apart from x and y: Micrometre or
	// Pixel. ZScale is then the length in it of one unit of the file's z.
	ZUnit  string
	ZScale float64
	// SigmaUnit, unless empty, is the unit of the uncertainty of x and y, which is not
	// yet that of the positions: Micrometre or Pixel. It is of no use until it is.
	SigmaUnit string
}

// Len returns the number of points.
func (t Track) Len() int { return len(t.Frame) }

// Axes returns the axes that the track has, with XY last if it has x and y. It never lists XYZ: see [Track.Has].
func (t Track) Axes() []Axis {
	var axes []Axis
	for a, pos := range t.Pos {
		if pos != nil {
			axes = append(axes, Axis(a))
		}
	}
	if t.Pos[X] != nil && t.Pos[Y] != nil {
		axes = append(axes, XY)
	}
	return axes
}

// Has reports whether the track has every coordinate of an axis.
func (t Track) Has(axis Axis) bool {
	return !slices.ContainsFunc(axis.Coordinates(), func(a Axis) bool { return t.Pos[a] == nil })
}

// WholeFrames reports whether every point lies on a whole frame.
func (t Track) WholeFrames() bool {
	for _, f := range t.Frame {
		if f != float64(int64(f)) {
			return false
		}
	}
	return true
}

// Rescaled returns the track with one unit of its source file taken to be
// size long, in the length unit that is named. A z or an uncertainty that has a
// unit of its own is left as it is.
func (t Track) Rescaled(size float64, unit string) Track {
	factor := size / cmp.Or(t.Scale, 1)
	t.Scale, t.Units.Length = size, unit
	for a := range t.Pos {
		if Axis(a) == Z && t.ZUnit != "" {
			continue
		}
		t.Pos[a] = scaled(t.Pos[a], factor)
		if Axis(a) == Z || t.SigmaUnit == "" {
			t.Sigma[a] = scaled(t.Sigma[a], factor)
		}
	}
	if t.SigmaUnit == unit {
		t.SigmaUnit = ""
	}
	return t
}

// WithPixelSize returns the track with a pixel taken to be size µm long. That
// rescales x and y, unless they are in µm and only their uncertainty is in pixels.
func (t Track) WithPixelSize(size float64) Track {
	if t.SigmaUnit != Pixel {
		return t.Rescaled(size, Micrometre)
	}
	t.Sigma[X], t.Sigma[Y], t.SigmaUnit = scaled(t.Sigma[X], size), scaled(t.Sigma[Y], size), ""
	return t
}

// WithZStep returns the track with one unit of its source file's z taken to be size µm long.
func (t Track) WithZStep(size float64) Track {
	factor := size / cmp.Or(t.ZScale, t.Scale, 1)
	t.Pos[Z], t.Sigma[Z] = scaled(t.Pos[Z], factor), scaled(t.Sigma[Z], factor)
	t.ZUnit, t.ZScale = Micrometre, size
	return t
}

// WithInterval returns the track with its frames dt seconds apart. Uneven
// steps are rounded to whole frames, so that dt is what a fit then uses.
func (t Track) WithInterval(dt float64) Track {
	t.Dt, t.Units.Time = dt, Second
	if t.WholeFrames() {
		return t
	}
	frames := make([]float64, t.Len())
	frames[0] = math.Round(t.Frame[0])
	for i := 1; i < len(frames); i++ {
		frames[i] = frames[i-1]
		if step := t.Frame[i] - t.Frame[i-1]; step > 0 {
			frames[i] += max(math.Round(step), 1)
		}
	}
	t.Frame = frames
	return t
}

// On returns the track as a fit of the axis must see it. If z has another unit
// than x and y, the track for Z is z alone, in that unit.
func (t Track) On(axis Axis) Track {
	if axis == Z && t.ZUnit != "" && t.ZUnit != t.Units.Length {
		t.Pos, t.Sigma = [3][]float64{Z: t.Pos[Z]}, [3][]float64{Z: t.Sigma[Z]}
		t.Units.Length, t.Scale, t.SigmaUnit = t.ZUnit, t.ZScale, ""
	}
	return t
}

func scaled(values []float64, factor float64) []float64 {
	out := slices.Clone(values)
	floats.Scale(factor, out)
	return out
}

// Without returns the track less the points with the given indexes, which must rise.
func (t Track) Without(indexes []int) Track {
	if len(indexes) == 0 {
		return t
	}
	keep := make([]int, 0, t.Len())
	for i := range t.Len() {
		if len(indexes) > 0 && indexes[0] == i {
			indexes = indexes[1:]
		} else {
			keep = append(keep, i)
		}
	}
	return t.Only(keep)
}

// Window selects a part of a track. The zero value selects all of it.
type Window struct {
	// First is the frame to start at, if HasFirst is set.
	First    float64
	HasFirst bool
	// Every keeps every k-th frame, or every k-th point of uneven times. Zero means 1.
	Every int
	// Points is the most points to keep. Zero means all.
	Points int
}

// Cut returns the part of the track that w selects.
func (t Track) Cut(w Window) Track {
	if w.HasFirst {
		from := sort.SearchFloat64s(t.Frame, w.First)
		t = t.withColumns(func(v []float64) []float64 { return v[from:] })
	}
	if w.Every > 1 {
		t = t.thinned(w.Every)
	}
	if w.Points > 0 && w.Points < t.Len() {
		t = t.withColumns(func(v []float64) []float64 { return slices.Clip(v[:w.Points]) })
	}
	return t
}

func (t Track) thinned(every int) Track {
	whole := t.WholeFrames()
	var keep []int
	for i, f := range t.Frame {
		count := float64(i)
		if whole {
			count = f - t.Frame[0]
		}
		if math.Mod(count, float64(every)) == 0 {
			keep = append(keep, i)
		}
	}
	return t.Only(keep)
}

// Only returns the points with the given indexes, which must rise.
func (t Track) Only(keep []int) Track {
	return t.withColumns(func(v []float64) []float64 {
		out := make([]float64, len(keep))
		for i, k := range keep {
			out[i] = v[k]
		}
		return out
	})
}

func (t Track) withColumns(change func([]float64) []float64) Track {
	t.Frame = change(t.Frame)
	for a := range t.Pos {
		if t.Pos[a] != nil {
			t.Pos[a] = change(t.Pos[a])
		}
		if t.Sigma[a] != nil {
			t.Sigma[a] = change(t.Sigma[a])
		}
	}
	return t
}

// Part returns the points from one index up to another, without copying them.
func (t Track) Part(from, to int) Track {
	return t.withColumns(func(v []float64) []float64 { return v[from:to:to] })
}

// Between returns the points from one frame to another, both included.
func (t Track) Between(first, last float64) Track {
	return t.Part(sort.SearchFloat64s(t.Frame, first), sort.Search(t.Len(),
		func(i int) bool { return t.Frame[i] > last }))
}
