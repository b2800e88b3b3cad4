package kalman

import (
	"context"
	"math"
	"slices"

	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/internal/motion"
)

// Fit is the likeliest process of a motion, with the noise fitted.
type Fit struct {
	Shape []float64
	// Size is the factor on the motion's unit process.
	Size float64
	// Process is that of x and y. NoiseVarZ takes its noise's place on a third axis.
	Process   motion.Process
	NoiseVarZ float64
	// Principal, unless nil, holds the process along each vector of the Frame. Process is then their mean.
	Principal []motion.Process
	Frame     series.Frame
	LogLik    float64
}

// Processes returns the process of each of three axes, or those of its frame.
func (f Fit) Processes() []motion.Process {
	if f.Principal != nil {
		return f.Principal
	}
	depth := f.Process
	depth.NoiseVar = f.NoiseVarZ
	return []motion.Process{f.Process, f.Process, depth}
}

// Filter returns one that runs the fit on the set that it was made from, along its own axes.
func (f Fit) Filter(set *series.Set) *Filter {
	if f.Principal != nil {
		set = set.WithCommonWeights().In(f.Frame)
	}
	filter := NewFilter(set)
	filter.Use(f.Processes()...)
	return filter
}

// MeanSquareVelocity returns that of the set's own tracks on one axis, under a fit with a velocity. A few tracks
// hardly fix the variance V that they are drawn from, so a search leaves that rough. This is one round of
// expectation-maximization from there: V(1 + 2/n · ∂ ln L/∂ ln V), for n series.
func MeanSquareVelocity(set *series.Set, f Fit) float64 {
	const step = 1e-2
	logLik := func(logFactor float64) float64 {
		moved := f
		moved.Process.VelocityVar *= math.Exp(logFactor)
		return moved.Filter(set).All().LogLik(1)
	}
	slope := (logLik(step) - logLik(-step)) / (2 * step)
	return f.Process.VelocityVar * max(1+2*slope/float64(len(set.Series)), 0)
}

// Evidence returns the fit with the size of the set that it was made from.
func (f Fit) Evidence(set *series.Set) motion.Evidence {
	e := motion.Evidence{
		Shape: f.Shape, Process: f.Process, Points: float64(set.N) / float64(len(set.Series)), Span: set.Span,
		Tracks: set.Tracks(), Axes: set.Axes,
	}
	if f.Principal != nil {
		var frame series.Frame
		e.Principal, frame = f.Axes()
		e.Angle, e.Tilt = Bearing(frame[0])
	}
	if set.Axes < 3 {
		e.Tilt = math.NaN()
	}
	return e
}

// Likelihood is that of one motion on a set. It serves one goroutine.
//
// The size has a closed form, so a point of its search holds only the shape and then B,
// where sinh²B is the noise variance over the size. A third axis has a B of its own.
// Among three principal axes each has, since z may lie along any of them.
type Likelihood struct {
	ctx    context.Context
	motion *motion.Motion
	filter *Filter
	ranges []optimize.Range
	// unit is the motion's process at the shape that was last used.
	unit      motion.Process
	unitShape []float64
}

// NewLikelihood returns the likelihood. Once ctx is done, its results mean nothing.
func NewLikelihood(ctx context.Context, set *series.Set, m *motion.Motion) *Likelihood {
	if m.Principal != nil {
		set = set.WithCommonWeights()
	}
	l := &Likelihood{ctx: ctx, motion: m, filter: NewFilter(set), ranges: ShapeRanges(m)}
	for i, p := range m.Shape {
		if p.Solid && set.Axes < 3 {
			l.ranges[i] = optimize.Range{Lo: p.Starts[0], Hi: p.Starts[0]}
		}
	}
	noise := optimize.Range{Hi: math.Log(float64(set.N)) + 4, Even: true}
	l.ranges = append(l.ranges, noise)
	if set.Axes == 3 {
		l.ranges = append(l.ranges, noise)
	}
	if m.Principal == nil {
		l.setShape(m.Starts()[0])
	} else if set.Axes == 3 {
		l.ranges = append(l.ranges, noise)
	}
	return l
}

// ShapeRanges returns the range of each of a motion's shape parameters.
func ShapeRanges(m *motion.Motion) (ranges []optimize.Range) {
	for _, p := range m.Shape {
		ranges = append(ranges, optimize.Range{Lo: p.Lo, Hi: p.Hi, Even: p.Even})
	}
	return ranges
}

func (l *Likelihood) setShape(shape []float64) {
	l.unit = l.motion.Unit(shape, l.filter.set.Span)
	l.unitShape = append(l.unitShape[:0], shape...)
}

// unscaled returns the fit of size 1 at a point. It lasts until the next call.
func (l *Likelihood) unscaled(x []float64) Fit {
	shape, noises := x[:len(l.motion.Shape)], x[len(l.motion.Shape):]
	ratio := func(b float64) float64 { return math.Sinh(b) * math.Sinh(b) }
	if set := l.filter.set; l.motion.Principal != nil {
		fit := Fit{Shape: shape, Size: 1, Principal: l.motion.Principal(shape, set.Span, set.Axes)}
		for k := range fit.Principal {
			fit.Principal[k].NoiseVar = ratio(noises[k%len(noises)])
		}
		fit.Process = motion.Mean(fit.Principal...)
		return fit
	}
	if !slices.Equal(shape, l.unitShape) {
		l.setShape(shape)
	}
	fit := Fit{Shape: l.unitShape, Size: 1, Process: l.unit}
	fit.Process.NoiseVar += ratio(noises[0])
	fit.NoiseVarZ = l.unit.NoiseVar + ratio(noises[len(noises)-1])
	return fit
}

// point is the inverse of [Likelihood.unscaled], for a fit of any size.
func (l *Likelihood) point(fit Fit) []float64 {
	x := slices.Clone(fit.Shape)
	own, processes := 0.0, fit.Principal
	if processes == nil {
		own, processes = l.motion.Unit(fit.Shape, l.filter.set.Span).NoiseVar, fit.Processes()[1:]
	}
	for _, p := range processes {
		x = append(x, math.Asinh(math.Sqrt(max(p.NoiseVar/fit.Size-own, 0))))
	}
	return x[:len(l.ranges)]
}

func (l *Likelihood) terms(fit Fit) Terms {
	if l.ctx.Err() != nil {
		return Terms{Quad: 1, DOF: 1}
	}
	if fit.Principal != nil {
		_, t := aligned(l.products(fit))
		t.DOF = l.filter.set.DOF()
		return t
	}
	l.filter.Use(fit.Processes()...)
	return l.filter.All()
}

// impossible stands for a log-likelihood that cannot be computed. Differences of it stay finite.
const impossible = -math.MaxFloat64 / 4

func possible(logLik float64) float64 {
	if math.Abs(logLik) < math.MaxFloat64 {
		return logLik
	}
	return impossible
}

// logLik returns the log-likelihood at a point, with the size at its best.
func (l *Likelihood) logLik(x []float64) float64 {
	return possible(l.terms(l.unscaled(x)).ShapeLogLik())
}

// tolerance is the gain in log-likelihood that is not worth another step.
const tolerance = 0.002

// Maximize climbs from the best of the motion's starts. noiseRatio is the noise variance
// over 2DΔt in the fit of free diffusion. A motion that turns back may take a part of that
// noise for its own, so each start is tried with all of it and with little.
func (l *Likelihood) Maximize(noiseRatio float64) Fit {
	var start []float64
	best := math.Inf(-1)
	for _, x := range l.starts(math.Asinh(math.Sqrt(min(noiseRatio, 1e4)))) {
		if logLik := l.logLik(x); logLik > best {
			start, best = x, logLik
		}
	}
	return l.climb(start)
}

// MaximizeFrom climbs from the fit of a motion that has the same parameters.
func (l *Likelihood) MaximizeFrom(fit Fit) Fit {
	x := l.point(fit)
	for i, r := range l.ranges {
		x[i] = min(max(x[i], r.Lo), r.Hi)
	}
	liftOffZero(l.ranges, x)
	return l.climb(x)
}

// starts returns the points to try, given the B of free diffusion.
func (l *Likelihood) starts(all float64) (points [][]float64) {
	little := 0.1 + all/3
	noises := [][]float64{{little, little, little}, slices.Repeat([]float64{max(all, 0.02)}, 3)}
	if noisy := little + 0.6; len(l.ranges)-len(l.motion.Shape) == 3 {
		noises = append(noises, []float64{noisy, little, little}, []float64{little, noisy, little},
			[]float64{little, little, noisy})
	}
	for _, shape := range l.motion.Starts() {
		fixed := false // a parameter that has no effect is tried at one value
		for i, value := range shape {
			fixed = fixed || l.ranges[i].Lo == l.ranges[i].Hi && value != l.ranges[i].Lo
		}
		for i := 0; i < len(noises) && !fixed; i++ {
			points = append(points, slices.Concat(shape, noises[i])[:len(l.ranges)])
		}
	}
	return points
}

func (l *Likelihood) climb(start []float64) Fit {
	top := optimize.Climb(l.logLik, l.ranges, start, tolerance)
	fit := l.unscaled(top.X)
	if t := l.terms(fit); top.Value > impossible {
		fit.Size = t.Quad / t.DOF
	}
	if fit.Principal != nil {
		fit.Frame, _ = aligned(l.products(fit))
	}
	for k, p := range fit.Principal {
		fit.Principal[k] = p.Scaled(fit.Size, 0)
	}
	fit.Shape = slices.Clone(fit.Shape)
	fit.Process = fit.Process.Scaled(fit.Size, 0)
	fit.NoiseVarZ *= fit.Size
	fit.LogLik = top.Value
	return fit
}
