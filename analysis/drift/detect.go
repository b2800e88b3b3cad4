package drift

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/model"
)

// Level is the p-value of [PShared] under which tracks are said to drift together.
const Level = 0.001

// windowGrowth is the ratio of one length of window to the last. Lengths closer than that repeat much the same test.
const windowGrowth = 8

// turnShare is the part of the level that is spent on turning. It is the rarer fault, and translation keeps nearly
// the power that it would have alone.
const turnShare = 0.2

// PShared returns the p-value that the tracks of one movie move independently on the axis. It tests for a shared
// translation and, unless the axis is z or the tracks lack x or y, for a turning in xy.
//
// The movie is cut into windows, of several lengths in turn. In each, the tracks move by d₁, d₂ and so on, and
// (Σd)²/Σd² is at most about χ²₁ if they are independent. For a turning, d is the moment of a track's movement about
// the tracks' mean position. The tests share the level, by Bonferroni's rule.
func PShared(tracks []model.Track, axis model.Axis) float64 {
	return PSharedOf(series.PointersTo(tracks), axis)
}

// PSharedOf is [PShared] for pointers to tracks, which spares a caller from copying them into one slice.
func PSharedOf(tracks []*model.Track, axis model.Axis) float64 {
	m := newMovie(tracks)
	if axis == model.Z || !m.hasPlane() {
		return m.pShift(axis)
	}
	return min(m.pShift(axis)/(1-turnShare), m.pTurn(axis)/turnShare, 1)
}

// bonferroni returns the p-value of the least of several.
func bonferroni(p []float64) float64 { return min(floats.Min(p)*float64(len(p)), 1) }

// hasPlane reports whether some track has steps in x and y.
func (m *movie) hasPlane() bool {
	for k := range m.frames {
		if m.hasSteps(k, model.X, model.Y) {
			return true
		}
	}
	return false
}

// pShift returns the p-value of no shared translation on the axis.
func (m *movie) pShift(axis model.Axis) float64 {
	var p []float64
	var legs []leg
	for length := 1; length < windowGrowth*m.bins; length *= windowGrowth {
		var total agreement
		for _, a := range axis.Coordinates() {
			legs = m.legs(legs, length, a)
			for i := range legs {
				l := &legs[i]
				l.value = m.pos[a][l.track][l.to] - m.pos[a][l.track][l.from]
				l.load = l.time
			}
			total.add(legs, m.windows(length))
		}
		p = append(p, total.pValue())
	}
	return bonferroni(p)
}

// pTurn returns the p-value of no shared turning. For x or y alone it also tests the moments of the movement on that
// axis only, which a translation on the other cannot drown.
func (m *movie) pTurn(axis model.Axis) float64 {
	seen := []model.Axis{model.XY}
	if axis == model.X || axis == model.Y {
		seen = append(seen, axis)
	}
	var p []float64
	var legs []leg
	for length := 1; length < windowGrowth*m.bins; length *= windowGrowth {
		legs = m.legs(legs, length, model.X, model.Y)
		levers := m.levers(legs, m.windows(length))
		for _, a := range seen {
			for i := range legs {
				l := &legs[i]
				tangent := projected(1i*levers[i], a)
				move := m.point(l.track, l.to) - m.point(l.track, l.from)
				l.value = real(tangent)*real(move) + imag(tangent)*imag(move)
				l.load = squared(tangent) * l.time
			}
			var total agreement
			total.add(legs, m.windows(length))
			p = append(p, total.pValue())
		}
	}
	return bonferroni(p)
}

// projected returns the part of a vector that lies on the axis.
func projected(z complex128, axis model.Axis) complex128 {
	switch axis {
	case model.X:
		return complex(real(z), 0)
	case model.Y:
		return complex(0, imag(z))
	}
	return z
}

// levers returns the middle of each leg less the mean of those in its window. The mean is weighted by time, so that
// the moments of a steady translation cancel.
func (m *movie) levers(legs []leg, windows int) []complex128 {
	levers := make([]complex128, len(legs))
	sums := make([]complex128, windows)
	times := make([]float64, windows)
	for i, l := range legs {
		levers[i] = scaled(m.point(l.track, l.from)+m.point(l.track, l.to), 0.5)
		sums[l.window] += scaled(levers[i], l.time)
		times[l.window] += l.time
	}
	for i, l := range legs {
		levers[i] -= scaled(sums[l.window], 1/times[l.window])
		if squared(levers[i]) < leastLever*leastLever {
			levers[i] = 0
		}
	}
	return levers
}

// leastLever is well above the rounding error of a mean of positions under 1. A shorter lever has no true direction.
const leastLever = 0x1p-40

// leg is the part of a track whose steps begin in one window.
type leg struct {
	track, window int
	// from and to are the indexes of its ends, which are time bins apart.
	from, to int
	time     float64
	// value is what the leg says of the drift, and load what it would say of a drift at unit rate.
	value, load float64
}

// windows returns the number of windows of a length in bins.
func (m *movie) windows(length int) int { return int(math.Ceil(float64(m.bins) / float64(length))) }

// legs cuts up the tracks that have the axes, track by track, with windows of a length in bins.
// It reuses the memory of old.
func (m *movie) legs(old []leg, length int, axes ...model.Axis) []leg {
	legs := slices.Grow(old[:0], m.points)
	for k, frames := range m.frames {
		if !m.hasSteps(k, axes...) {
			continue
		}
		from := 0
		for i := 1; i < len(frames); i++ {
			begin := m.place(frames[from])
			end := m.place(frames[i])
			window := int(begin) / length
			if i+1 < len(frames) && int(end)/length == window {
				continue
			}
			if end > begin {
				legs = append(legs, leg{track: k, window: window, from: from, to: i, time: end - begin})
			}
			from = i
		}
	}
	return legs
}
