package analysis

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/corral/corral/analysis/internal/kalman"
	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/analysis/internal/ou"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/model"
)

// This file holds what is special to three axes (docs/method.md, "Three dimensions").

// samplePoints bounds those on which the noise along z is weighed, and on which a file's plane or channel is found.
const samplePoints = 20_000

// leastNoise is the part of a step's variance that each noise gets at least, since zero is a common optimum.
const leastNoise = 0.01

// weighZ gives z a noise of its own, as the weight of its points. The paper's fit then runs as it does on two axes.
func (d *Data) weighZ(options series.Options) (err error) {
	corral := motion.Named(motion.Corral)
	fit := kalman.NewLikelihood(context.Background(), d.set.Sample(samplePoints).WithNoiseFitted(),
		corral).Maximize(0.1)
	inPlane, floor := fit.Process.NoiseVar, leastNoise*fit.Process.MeasuredMSD(1, 0)
	if !d.set.NoiseFitted && d.set.NoiseVar > 0 {
		inPlane, floor = d.set.NoiseVar, 0
	}
	ratio := max(fit.NoiseVarZ, leastNoise*inPlane, floor) / max(inPlane, floor)
	if !(ratio > 0 && ratio < 1e12) {
		return ErrRange
	}
	if d.set.NoiseFitted {
		d.excessZ = (fit.NoiseVarZ - fit.Process.NoiseVar) * d.set.Unit * d.set.Unit
		d.leastNoiseVar = floor * d.set.Unit * d.set.Unit
	}
	for i := range d.tracks {
		d.tracks[i].WeightZ = ratio
	}
	d.set, err = series.New(d.axis.Coordinates(), options, d.tracks)
	return err
}

// WithNoiseInPlane returns the data with z weighed anew, given the noise variance of x and y, for the packages
// under analysis. By how much that of z is greater is known far better than either, and whatever the motion.
//
// Deprecated: the model of a cell is of x and y alone, and has no use for it.
func (d *Data) WithNoiseInPlane(noiseVar float64) *Data {
	if d.excessZ == 0 {
		return d
	}
	tracks, noiseVar := slices.Clone(d.tracks), max(noiseVar, d.leastNoiseVar)
	for i := range tracks {
		tracks[i].WeightZ = max(1+d.excessZ/noiseVar, leastNoise)
	}
	return cmp.Or(d.with(d.axis, tracks), d)
}

// NoiseRatioZ returns what was given as [Options.NoiseRatioZ], or else its
// estimate. It is zero on fewer axes, or if each point has its own noise.
func (d *Data) NoiseRatioZ() float64 {
	if d.axis != model.XYZ {
		return 0
	}
	return d.tracks[0].WeightZ
}

// MeanNoiseWeight returns the mean noise variance of the axes over that of x and y, which is the one that fits give.
func (d *Data) MeanNoiseWeight() float64 { return (2 + cmp.Or(d.NoiseRatioZ(), 1)) / 3 }

// flatness is the ratio of its two narrower widths from which a motion on three axes is taken to lie in a plane.
const flatness = 3

// isFlat reports whether the fit of an ellipse does. So does that of a
// pool whose tracks share the thin axis only, as rods on a slide do.
func (c *contest) isFlat(e entry) bool {
	processes, frame := e.Axes()
	if len(processes) < 3 || !processes[1].Remembers() {
		return false
	}
	if processes[1].Width() > flatness*processes[2].Width() {
		return true
	}
	if c.set.Tracks() == 1 || processes[1].Width() < math.Sqrt(processes[0].Width()*processes[2].Width()) {
		return false
	}
	// A quarter turn loses twice what a round fit does.
	turned := kalman.Fit{Principal: processes, Frame: frame}
	turned.Frame.Turn(0, 1, math.Pi/2)
	return advantage(e.Filter(c.set).Each(), turned.Filter(c.set).Each()) < 2*e.Advantage
}

// Plane is one that a molecule keeps to, as in a membrane.
type Plane struct {
	// Thickness is √12 times the standard deviation across it, and Tilt its angle to that of x and y, in degrees.
	Thickness, Tilt Estimate
}

// takePlane gives a result the estimates of its tracks within their plane, to which an ellipse has been fitted.
func (r *Result) takePlane(ctx context.Context, c *contest, e entry, within *Result) {
	thin := c.newFit(e)
	thin.bound(ctx, nil, false, func(q motion.Quantity) bool { return q.Name == motion.ShortWidth })
	processes, frame := e.Axes()
	_, upright := kalman.Bearing(frame[2])
	_, margin := kalman.NewLikelihood(ctx, c.set, e.Motion).BearingMargins(e.Fit, 2, ou.IntervalDrop)
	r.Plane = &Plane{thin.Estimate(motion.ShortWidth), tiltOf(90-upright, margin)}
	r.Verdict, r.Reason, r.PFree, r.PNoise = within.Verdict, within.Reason, within.PFree, within.PNoise
	r.Best, r.Free, r.FreeD, r.Fits = within.Best, within.Free, within.FreeD, slices.Clone(within.Fits)
	r.Wall, r.Spread, r.Along, r.OverRound = within.Wall, within.Spread, within.Along, within.OverRound
	for i := range r.Fits {
		r.Fits[i].across = &MotionFit{fit: kalman.Fit{Process: processes[2]}, length: c.set.Unit, time: c.set.Dt}
		r.Fits[i].lift(frame)
	}
}

// lift gives the directions of a fit that was made in the plane of a frame's first two vectors in x, y and z.
func (f *MotionFit) lift(plane series.Frame) {
	if f.fit.Principal == nil {
		return
	}
	for k, in := range f.fit.Frame[:2] {
		for a := range in {
			f.fit.Frame[k][a] = in[0]*plane[0][a] + in[1]*plane[1][a]
		}
	}
	_, frame := f.fit.Axes()
	angle, tilt := kalman.Bearing(frame[0])
	margin := f.Estimate(motion.Angle).Hi - f.Estimate(motion.Angle).Value
	f.setEstimate(motion.Angle, Estimate{angle, Interval{angle - margin, angle + margin}})
	f.setEstimate(motion.Tilt, tiltOf(tilt, margin))
}

func tiltOf(degrees, margin float64) Estimate {
	return Estimate{degrees, Interval{max(degrees-margin, 0), min(degrees+margin, 90)}}
}

// allowForZ widens the intervals that took the ratio of the two noises as known, to those of fits that do not.
func (c *contest) allowForZ(ctx context.Context, r *Result) {
	widen := func(e *Estimate, name motion.Name, q motion.Quantity) {
		from := c.named(name)
		from.Process.NoiseVar = max(from.Process.NoiseVar, math.Pow(r.Best.Noise.Value/c.set.Unit, 2)/4)
		lo, hi := kalman.NewLikelihood(ctx, c.set, from.Motion).Interval(from.Fit, q, ou.IntervalDrop)
		e.Lo = min(e.Lo, q.Dimension.InUnits(lo, c.set.Unit, c.set.Dt))
		e.Hi = max(e.Hi, q.Dimension.InUnits(hi, c.set.Unit, c.set.Dt))
	}
	free, corral := motion.Named(motion.Free), motion.Named(motion.Corral)
	noise := motion.Quantity{
		Dimension: motion.Dimension{Length: 1}, Of: func(e motion.Evidence) float64 {
			return math.Sqrt(e.Process.NoiseVar)
		},
	}
	widen(&r.FreeD, free.Name, free.Quantities[free.Quantity(motion.D)])
	if r.Verdict != Confined {
		widen(&r.Best.Noise, free.Name, noise)
		return
	}
	widen(&r.Best.Noise, corral.Name, noise)
	widen(&r.Best.L, corral.Name, corral.Quantities[corral.Quantity(motion.L)])
	widen(&r.Best.D, corral.Name, corral.Quantities[corral.Quantity(motion.D)])
	widen(&r.Best.Kappa, corral.Name, motion.Quantity{
		Dimension: motion.Dimension{Time: -1}, Of: func(e motion.Evidence) float64 { return math.Exp(e.Shape[0]) },
	})
}

// noiseZ fits the noise of z alone, to the motion that a fit gives that axis.
// Its interval takes the shape of that motion as known, but not its size.
func (c *contest) noiseZ(fit kalman.Fit) Estimate {
	set, process := c.set.Axis(2), fit.Process
	if fit.Principal != nil {
		var parts []motion.Process
		for k, p := range fit.Principal {
			parts = append(parts, p.Scaled(3*fit.Frame[k][model.Z]*fit.Frame[k][model.Z], 0))
		}
		process = motion.Mean(parts...)
	}
	process.NoiseVar = 0
	var weight, step float64
	for _, s := range set.Series {
		for i := range s.Y {
			weight += s.WeightAt(i) / float64(set.N)
			step += math.Pow(s.Y[i]-s.Y[max(i-1, 0)], 2) / set.DOF()
		}
	}
	// x[0] is the noise variance over half the mean squared step, which it cannot well exceed. x[1] scales the motion.
	build := func(x []float64) motion.Process {
		return process.Scaled(x[1], max(x[0], 0)*step/2/weight)
	}
	filter := kalman.NewFilter(set)
	top := optimize.Climb(func(x []float64) float64 {
		filter.Use(build([]float64{x[0], 1}))
		return filter.All().LogLik(1)
	}, []optimize.Range{{Lo: 2e-3, Hi: 2}}, []float64{0.5}, 1e-3)
	margin := 2.0
	if influence, told := kalman.NewInfluence(set, build, []float64{top.X[0], 1}); told {
		margin = min(1.96*influence.ModelError(1, 0), margin)
	}
	inUnits := func(x float64) float64 { return math.Sqrt(max(x, 0)*step/2) * set.Unit }
	return Estimate{inUnits(top.X[0]), Interval{inUnits(top.X[0] - margin), inUnits(top.X[0] + margin)}}
}
