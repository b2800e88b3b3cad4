// Package series holds tracks in the form that every likelihood works on.
//
// Lengths are in units of the data's standard deviation, and times in units of
// the frame interval. That is what makes results independent of the user's units.
//
// Start at [New] and [Set]. clock.go finds the frame interval, frame.go turns the axes, and condense.go lets a few
// tracks stand in for many.
package series

import (
	"math"
	"slices"
)

// Set is the coordinate series of one or more tracks, which share the
// parameters of a motion. Treat it as read-only.
type Set struct {
	// Series holds Axes series for each track, side by side.
	Series []Series
	Axes   int
	// N counts the points in all series, and Span the frames of the longest.
	N    int
	Span float64
	// Unit and Dt are the length and the time that count as 1, in the tracks' units.
	Unit, Dt float64
	// Exposure is the longest of the series' exposures.
	Exposure float64
	// NoiseVar is the known noise variance, or its mean over the points. It is
	// zero if NoiseFitted.
	NoiseVar    float64
	NoiseFitted bool
	// ZeroCentre means that the paper's likelihood takes each centre to be zero.
	ZeroCentre bool
	// Trend means that each series has an unknown slope as well as an unknown centre.
	Trend bool
	// Frames are those of the first track.
	Frames []float64
	// Even means one track, in which every step is 1 and the noise is uniform.
	Even bool
	// CommonSteps lists the steps that [Series.Class] refers to. The first is 1.
	CommonSteps []float64

	standIn *standIn
}

// Series is one coordinate of one track.
type Series struct {
	// Y holds the positions less their Mean, which is in the track's units.
	Y    []float64
	Mean float64
	// Y + Offset is the distance from the centre that the paper's likelihood assumes.
	Offset float64
	// Step holds the time from each point to the next. It is nil if that is always 1.
	Step []float64
	// Class holds, for each point, the index in [Set.CommonSteps] of the step
	// after it, or [RareStep]. It is nil if Step is.
	Class []uint8
	// Weight holds each point's noise variance over the set's. It is nil if that is always 1.
	Weight   []float64
	Exposure float64
}

// StepAfter returns the time from point i to the next, and 1 after the last.
func (s *Series) StepAfter(i int) float64 {
	if i < len(s.Step) {
		return s.Step[i]
	}
	return 1
}

// WeightAt returns the noise variance of point i over the set's.
func (s *Series) WeightAt(i int) float64 {
	if s.Weight == nil {
		return 1
	}
	return s.Weight[i]
}

// Times returns the time of each point since the first.
func (s *Series) Times() []float64 {
	t := make([]float64, len(s.Y))
	for i := 1; i < len(t); i++ {
		t[i] = t[i-1] + s.StepAfter(i-1)
	}
	return t
}

// Part returns the points from one index up to another. They keep their values, and so are no longer centred.
func (s Series) Part(from, to int) Series {
	s.Y = s.Y[from:to]
	if s.Weight != nil {
		s.Weight = s.Weight[from:to]
	}
	if s.Step != nil {
		s.Step, s.Class = s.Step[from:to-1], s.Class[from:to]
	}
	if !slices.ContainsFunc(s.Step, func(step float64) bool { return step != 1 }) {
		s.Step, s.Class = nil, nil
	}
	return s
}

// Tracks returns the number of tracks.
func (s *Set) Tracks() int { return len(s.Series) / s.Axes }

// Track returns the series of track i.
func (s *Set) Track(i int) []Series { return s.Series[i*s.Axes : (i+1)*s.Axes] }

// Nuisances returns how many values are integrated out of each series: its centre, and any slope.
func (s *Set) Nuisances() int {
	if s.Trend {
		return 2
	}
	return 1
}

// DOF returns the number of points, less the values that are integrated out.
func (s *Set) DOF() float64 { return float64(s.N - s.Nuisances()*len(s.Series)) }

// With returns a set on the same scale that holds other series, so many to a track.
func (s *Set) With(series []Series, axes int) *Set {
	other := *s
	other.Series, other.Axes, other.N = series, axes, 0
	other.standIn = newStandIn(other.Tracks())
	for i := range series {
		other.N += len(series[i].Y)
	}
	return &other
}

// Axis returns the set with only one of its axes, counted from zero.
func (s *Set) Axis(axis int) *Set {
	kept := make([]Series, 0, s.Tracks())
	for k := axis; k < len(s.Series); k += s.Axes {
		kept = append(kept, s.Series[k])
	}
	return s.With(kept, 1)
}

// WithValues returns the set with other positions in each series. It centres them in place.
func (s *Set) WithValues(values func(one *Series) []float64) *Set {
	changed := make([]Series, len(s.Series))
	for i, one := range s.Series {
		y, mean := values(&one), 0.0
		for _, v := range y {
			mean += v / float64(len(y))
		}
		for j := range y {
			y[j] -= mean
		}
		one.Y = y
		if s.ZeroCentre {
			one.Offset = mean
		}
		changed[i] = one
	}
	return s.With(changed, s.Axes)
}

// WithNoiseFitted returns the set with the size of its noise unknown. Points keep their weights.
func (s *Set) WithNoiseFitted() *Set {
	other := *s
	other.NoiseFitted, other.NoiseVar = true, 0
	return &other
}

// Blurred returns the set with the longest exposure that its steps allow, up to one frame.
func (s *Set) Blurred() *Set {
	exposure := min(s.ShortestStep(), 1)
	other := s.With(append([]Series(nil), s.Series...), s.Axes)
	other.Exposure = exposure
	for i := range other.Series {
		other.Series[i].Exposure = exposure
	}
	return other
}

// ShortestStep returns the least time between two points of a series.
func (s *Set) ShortestStep() float64 {
	shortest := math.Inf(1)
	for k := 0; k < len(s.Series); k += s.Axes {
		shortest = min(shortest, s.Series[k].ShortestStep())
	}
	return shortest
}

// ShortestStep returns the least time between two of its points.
func (s *Series) ShortestStep() float64 {
	if s.Step == nil {
		return 1
	}
	shortest := math.Inf(1)
	for _, step := range s.Step {
		if step < shortest {
			shortest = step
		}
	}
	return shortest
}
