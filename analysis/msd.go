package analysis

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
)

// MSD is the measured mean squared displacement on one axis. Element i of each
// slice is for the lag (i+1)·Dt.
type MSD struct {
	Dt     float64
	Value  []float64 // NaN where there is no pair
	Pairs  []int
	Tracks []int // the number of tracks that have a pair
}

// RelativeError returns the standard error of Value[j] over that, for tracks on so many axes whose corral has a κ.
// Normal steps that overlap for m frames have the relative variance 2(2m² + 1)/3m over the pairs (Qian's rule),
// where m is the lag or else the corral's memory.
func (m MSD) RelativeError(j int, kappa float64, axes int) float64 {
	memory := 1 + 1.5/(kappa*m.Dt)
	if math.IsNaN(memory) {
		memory = 2
	}
	overlap := min(float64(j+1), memory)
	independent := max(float64(m.Pairs[j])*3*overlap/(2*overlap*overlap+1), float64(m.Tracks[j]))
	return math.Sqrt(2 / (independent * float64(axes)))
}

// MSD averages over all pairs of points, in all series, that are up to lags
// steps of [Data.Dt] apart. Uneven times are rounded to the nearest step.
func (d *Data) MSD(lags int) MSD {
	lags = int(max(1, min(float64(lags), math.Round(d.set.Span-1))))
	m := MSD{d.set.Dt, make([]float64, lags), make([]int, lags), make([]int, lags)}
	sums, pairs := make([]float64, lags), make([]int, lags)
	for k := range d.set.Series {
		s := &d.set.Series[k]
		times := s.Times()
		span := int(min(math.Round(times[len(times)-1]), 1e15))
		own := min(lags, span)
		// An FFT costs about as much as 150 pairs for each frame of the span.
		if float64(len(s.Y))*float64(len(s.Y))/float64(span+1)*float64(own) > 150*float64(span+own) {
			displaceByFFT(s.Y, times, span, sums[:own], pairs[:own])
		} else {
			displace(s.Y, times, sums[:own], pairs[:own])
		}
		for j := range own {
			m.Value[j] += sums[j]
			m.Pairs[j] += pairs[j]
			m.Tracks[j] += min(pairs[j], 1)
		}
	}
	axes := d.set.Axes
	for j := range lags {
		m.Value[j] *= d.set.Unit * d.set.Unit / float64(m.Pairs[j]) // 0·∞ marks a lag with no pairs
		m.Pairs[j] /= axes
		m.Tracks[j] /= axes
	}
	return m
}

func displace(y, times, sums []float64, pairs []int) {
	clear(sums)
	clear(pairs)
	reach := float64(len(sums)) + 0.5
	if last := times[len(times)-1]; last < 2*float64(len(y)) &&
		!slices.ContainsFunc(times, func(t float64) bool { return t != math.Trunc(t) }) {
		displaceOnFrames(y, times, sums, pairs)
		return
	}
	for i := range y {
		for j := i + 1; j < len(y) && times[j]-times[i] < reach; j++ {
			if lag := int(times[j]-times[i]+0.5) - 1; lag >= 0 && lag < len(sums) {
				sums[lag] += (y[j] - y[i]) * (y[j] - y[i])
				pairs[lag]++
			}
		}
	}
}

// displaceOnFrames lays the points out by frame, so that each lag takes a few dot products:
// Σ(yⱼ-yᵢ)² = Σyⱼ²seenᵢ + Σyᵢ²seenⱼ - 2Σyᵢyⱼ, where y is 0 in a gap.
func displaceOnFrames(y, times, sums []float64, pairs []int) {
	n := int(times[len(times)-1]) + 1
	seen, value, square := make([]float64, n), make([]float64, n), make([]float64, n)
	for i, t := range times {
		seen[int(t)], value[int(t)], square[int(t)] = 1, y[i], y[i]*y[i]
	}
	for j := range sums {
		shifted := func(later, earlier []float64) float64 { return floats.Dot(later[j+1:], earlier[:n-j-1]) }
		sums[j] = max(shifted(square, seen)+shifted(seen, square)-2*shifted(value, value), 0)
		pairs[j] = int(shifted(seen, seen))
	}
}

// displaceByFFT expands (yⱼ-yᵢ)² into correlations of the count, the sum and
// the sum of squares of the points in each frame.
func displaceByFFT(y, times []float64, span int, sums []float64, pairs []int) {
	size := 1 << bits.Len(uint(span+len(sums)))
	if size/4*3 > span+len(sums) {
		size = size / 4 * 3
	}
	fft, frames := fourier.NewFFT(size), make([]float64, size)
	spectrum := func(term func(y float64) float64) []complex128 {
		clear(frames)
		for i, t := range times {
			frames[int(t+0.5)] += term(y[i])
		}
		return fft.Coefficients(nil, frames)
	}
	count := spectrum(func(float64) float64 { return 1 })
	first := spectrum(func(y float64) float64 { return y })
	second := spectrum(func(y float64) float64 { return y * y })
	dot := func(a, b complex128) float64 { return (real(a)*real(b) + imag(a)*imag(b)) / float64(size) }
	for k := range count {
		second[k] = complex(2*dot(second[k], count[k])-2*dot(first[k], first[k]), 0)
		count[k] = complex(dot(count[k], count[k]), 0)
	}
	copy(sums, fft.Sequence(frames, second)[1:])
	fft.Sequence(frames, count)
	for j := range pairs {
		pairs[j] = int(math.Round(frames[j+1]))
		if pairs[j] == 0 || sums[j] < 0 {
			sums[j] = 0
		}
	}
}
