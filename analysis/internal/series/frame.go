package series

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Frame holds three unit vectors at right angles, each in x, y and z. On two axes the third is not used.
type Frame [3][3]float64

// Camera returns the frame of x, y and z themselves.
func Camera() Frame { return Frame{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}} }

// Turn turns vector i toward j by an angle in radians, and j with it.
func (f *Frame) Turn(i, j int, angle float64) {
	sin, cos := math.Sincos(angle)
	for a := range f {
		f[i][a], f[j][a] = cos*f[i][a]+sin*f[j][a], cos*f[j][a]-sin*f[i][a]
	}
}

// In returns the set with its axes along those of a frame. Each keeps its weights.
func (s *Set) In(frame Frame) *Set {
	turned := slices.Clone(s.Series)
	for k := range turned {
		one := &turned[k]
		one.Y, one.Mean, one.Offset = make([]float64, len(one.Y)), 0, 0
		for a, old := range s.Track(k / s.Axes) {
			part := frame[k%s.Axes][a]
			floats.AddScaled(one.Y, part, old.Y)
			one.Mean += part * old.Mean
			one.Offset += part * old.Offset
		}
	}
	return s.With(turned, s.Axes)
}

// Unoriented returns a lone track's set with x along its first step in the plane. What is worked out an axis
// at a time then does not depend on how the camera was turned, unless the noise of x and y is known to differ.
func (s *Set) Unoriented() *Set {
	if s.Axes < 2 || !slices.Equal(s.Series[0].Weight, s.Series[1].Weight) {
		return s
	}
	frame, x, y := Camera(), s.Series[0].Y, s.Series[1].Y
	for i := range x {
		if dx, dy := x[i]-x[0], y[i]-y[0]; dx != 0 || dy != 0 {
			frame.Turn(0, 1, math.Atan2(dy, dx))
			break
		}
	}
	return s.In(frame)
}

// WithCommonWeights returns the set with the mean weights of x and y on every axis, so that it can be turned.
func (s *Set) WithCommonWeights() *Set {
	if !slices.ContainsFunc(s.Series, func(one Series) bool { return one.Weight != nil }) {
		return s
	}
	alike := slices.Clone(s.Series)
	for track := range slices.Chunk(alike, s.Axes) {
		weight := MeanWeight(track)
		for a := range track {
			track[a].Weight = weight
		}
	}
	return s.With(alike, s.Axes)
}

// MeanWeight returns the mean of the weights of a track's first two axes, or those of its only one.
func MeanWeight(track []Series) []float64 {
	if len(track) < 2 || slices.Equal(track[0].Weight, track[1].Weight) {
		return track[0].Weight
	}
	mean := floats.AddTo(make([]float64, len(track[0].Weight)), track[0].Weight, track[1].Weight)
	floats.Scale(0.5, mean)
	return mean
}

// Sample returns some of the tracks, or a part of them, with about so many points on an axis at most.
// It takes evenly from among their lengths, so it does not depend on their order.
func (s *Set) Sample(points int) *Set {
	if s.N <= points*s.Axes {
		return s
	}
	tracks := slices.Collect(slices.Chunk(s.Series, s.Axes))
	slices.SortFunc(tracks, func(a, b []Series) int {
		return cmp.Or(len(b[0].Y)-len(a[0].Y), cmp.Compare(a[s.Axes-1].Mean, b[s.Axes-1].Mean))
	})
	var taken []Series
	for i := 0; i < len(tracks); i += 1 + s.N/(points*s.Axes) {
		for _, one := range tracks[i] {
			taken = append(taken, one.Part(0, min(len(one.Y), points)))
		}
	}
	sample := s.With(taken, s.Axes)
	sample.Span, sample.Even = 0, false
	for _, one := range taken {
		sample.Span = max(sample.Span, one.Times()[len(one.Y)-1]+1)
	}
	return sample
}
