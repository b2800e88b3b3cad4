package segment

import (
	"math"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/model"
)

// path is a track in a model's units, or a part of one.
type path struct {
	// y repeats x if there is one axis.
	x, y []float64
	axes float64
	// step holds the frames from each point to the next.
	step []float64
	// weight holds each point's noise variance over the model's. It is nil if that is always 1.
	weight   []float64
	exposure float64
}

// scale is the length, the time and the known noise variance that count as 1.
type scale struct{ length, time, noiseVar float64 }

func newPath(r analysis.Recording, axis model.Axis, s scale) path {
	t, axes := r.Track, axis.Coordinates()
	centred := func(a model.Axis) []float64 {
		out := make([]float64, t.Len())
		for i, v := range t.Pos[a] {
			out[i] = (v - t.Pos[a][0]) / s.length
		}
		return out
	}
	p := path{
		x: centred(axes[0]), axes: float64(len(axes)), step: make([]float64, t.Len()-1),
		exposure: r.Options.Exposure / s.time,
	}
	p.y = p.x
	if len(axes) > 1 {
		p.y = centred(axes[1])
	}
	for i := range p.step {
		p.step[i] = (t.Frame[i+1] - t.Frame[i]) * t.Dt / s.time
		if math.Abs(p.step[i]-1) < 1e-6 {
			p.step[i] = 1
		}
		p.exposure = min(p.exposure, p.step[i], 1)
	}
	if s.noiseVar > 0 {
		p.weight = noiseVariances(r, axis)
		for i := range p.weight {
			p.weight[i] = max(p.weight[i]/s.noiseVar, 1e-6)
		}
	}
	return p
}

// noiseVariances returns the stated noise variance of each point, as a
// mean over the axes, or nil if it is to be fitted.
func noiseVariances(r analysis.Recording, axis model.Axis) []float64 {
	if r.Options.NoiseSource == analysis.NoiseFitted {
		return nil
	}
	out, axes := slices.Repeat([]float64{r.Options.Noise * r.Options.Noise}, r.Track.Len()), axis.Coordinates()
	for i := 0; i < len(out) && r.Options.NoiseSource == analysis.NoisePerPoint; i++ {
		first, last := r.Track.Sigma[axes[0]][i], r.Track.Sigma[axes[len(axes)-1]][i]
		out[i] = (first*first + last*last) / 2
	}
	return out
}

// part returns the steps from one index up to another.
func (p path) part(from, to int) path {
	p.x, p.y, p.step = p.x[from:to+1], p.y[from:to+1], p.step[from:to]
	if p.weight != nil {
		p.weight = p.weight[from : to+1]
	}
	return p
}

func (p *path) weightAt(i int) float64 {
	if p.weight == nil {
		return 1
	}
	return p.weight[i]
}

// square returns step i squared, as a mean over the axes.
func (p *path) square(i int) float64 {
	dx, dy := p.x[i+1]-p.x[i], p.y[i+1]-p.y[i]
	return (dx*dx + dy*dy) / 2
}

// level returns the mean squared step for one frame, over the steps from one index up to another.
func (p *path) level(from, to int) float64 {
	sum := 0.0
	for i := from; i < to; i++ {
		square := p.square(i)
		if p.step[i] != 1 {
			square /= math.Sqrt(p.step[i]) // halfway between a free molecule and a held one
		}
		sum += square
	}
	return sum / float64(to-from)
}

// withoutOutliers returns the recording less its outliers, and the index in it of each point that is left.
func withoutOutliers(r analysis.Recording) (analysis.Recording, []int) {
	outliers := analysis.Outliers(r.Track)[0]
	kept := make([]int, 0, r.Track.Len())
	for i := range r.Track.Len() {
		if _, found := slices.BinarySearch(outliers, i); !found {
			kept = append(kept, i)
		}
	}
	r.Track = r.Track.Without(outliers)
	return r, kept
}

// levelRange holds the least and the greatest of some levels.
type levelRange struct{ least, most float64 }

// levelsAhead returns the range of the levels of the next 4 and 12 steps
// from step t. Near the end it rules nothing out.
func (p *path) levelsAhead(t int) levelRange {
	if t+4 > len(p.step) {
		return levelRange{0, math.Inf(1)}
	}
	near, far := p.level(t, t+4), p.level(t, min(t+12, len(p.step)))
	return levelRange{min(near, far), max(near, far)}
}
