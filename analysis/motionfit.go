package analysis

import (
	"context"
	"math"
	"slices"

	"github.com/corral/corral/analysis/internal/kalman"
	"github.com/corral/corral/analysis/internal/ou"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/internal/motion"
)

// MotionFit is the fit of one motion, in the units of the tracks.
type MotionFit struct {
	Motion Motion
	// Shown means that it fits clearly better than the simpler motions that are its limits.
	Shown bool

	motion *motion.Motion
	fit    kalman.Fit
	// length and time are the units of fit.
	length, time float64
	// set is what it was fitted to, while its intervals are made, and drop the loss of log-likelihood at their ends.
	set  *series.Set
	drop float64
	// weightZ is the mean weight of a third axis's points, or zero. across,
	// unless nil, is the motion across the plane that the fit was made in.
	weightZ float64
	across  *MotionFit
	// estimates has one for each of the motion's quantities.
	estimates []Estimate
}

// Undefined returns the estimate that was not made: NaN, and NaN at both ends.
func Undefined() Estimate { return Estimate{math.NaN(), Interval{math.NaN(), math.NaN()}} }

// FitOf returns the fit of a motion, or nil if the motion type is no motion, such as MotionChanges.
func (r *Result) FitOf(m Motion) *MotionFit {
	at := slices.IndexFunc(r.Fits, func(f MotionFit) bool { return f.Motion == m })
	if at < 0 {
		return nil
	}
	return &r.Fits[at]
}

// Candidates returns the fits that the motion type rests on: that of the motion which was found, or the
// corral's and then the runner-up's if the data cannot tell which. A track that changes has none.
func (r *Result) Candidates() []*MotionFit {
	if r.Motion == MotionHeldBack {
		return []*MotionFit{r.FitOf(MotionCorral), r.FitOf(r.RunnerUp)}
	}
	if f := r.FitOf(r.Motion); f != nil {
		return []*MotionFit{f}
	}
	return nil
}

// Quoted returns a quantity of the motion that was found. See [MotionFit.Estimate].
func (r *Result) Quoted(quantity string) Estimate { return r.FitOf(r.Motion).Estimate(quantity) }

// Estimate returns a quantity by its name: "D" for the short-range diffusion coefficient, "L" for the
// width, or else that of its output field. It is undefined if the motion has none, or if f is nil.
// Intervals cost time, so they are sure to be there only for the motion that was found.
func (f *MotionFit) Estimate(quantity string) Estimate {
	if f == nil || f.motion.Quantity(quantity) < 0 {
		return Undefined()
	}
	return f.estimates[f.motion.Quantity(quantity)]
}

func (f *MotionFit) setEstimate(quantity string, e Estimate) {
	f.estimates[f.motion.Quantity(quantity)] = e
}

// Definition returns the motion in its internal form. That of a corral may be an ellipse, or have walls.
func (f *MotionFit) Definition() *motion.Motion { return f.motion }

// MSD returns the expected MSD on one axis, as a mean over all, with noise and blur.
// The lag must be at least the exposure.
func (f *MotionFit) MSD(lag, exposure float64) float64 {
	p := f.fit.Process
	if f.weightZ > 0 {
		p.NoiseVar = (2*p.NoiseVar + f.weightZ*f.fit.NoiseVarZ) / 3
	}
	msd := p.MeasuredMSD(lag/f.time, exposure/f.time) * f.length * f.length
	if f.across != nil {
		return (2*msd + f.across.MSD(lag, exposure)) / 3
	}
	return msd
}

// Noise returns the standard deviation of the localization error.
func (f *MotionFit) Noise() float64 { return math.Sqrt(f.fit.Process.NoiseVar) * f.length }

// motionFits returns each entry's estimates, with no intervals yet.
func (c *contest) motionFits() []MotionFit {
	fits := make([]MotionFit, len(c.entries))
	for i, e := range c.entries {
		fits[i] = c.newFit(e)
	}
	return fits
}

func (c *contest) newFit(e entry) MotionFit {
	f := MotionFit{
		Motion: e.motionType(), motion: e.Motion, fit: e.Fit, length: c.set.Unit, time: c.set.Dt, set: c.set,
		drop: ou.IntervalDrop,
	}
	if c.set.Axes == 3 && e.Fit.Principal == nil {
		f.weightZ = c.set.Series[2].WeightAt(0)
	}
	evidence := e.Evidence(c.set)
	if e.Process.VelocityVar > 0 {
		evidence.Process.VelocityVar = kalman.MeanSquareVelocity(c.set, e.Fit)
	}
	for _, q := range e.Quantities {
		estimate := Undefined()
		estimate.Value = f.inUnits(q, q.Of(evidence))
		f.estimates = append(f.estimates, estimate)
	}
	return f
}

func (f *MotionFit) inUnits(q motion.Quantity, value float64) float64 {
	return q.Dimension.InUnits(value, f.length, f.time)
}

// isShape reports whether a quantity depends on the shape alone, and not on the size.
func isShape(q motion.Quantity) bool { return q.Dimension.Length == 0 }

// bound gives the chosen quantities their intervals, from the profile likelihood.
// Where tracks are unlike, each also holds the interval that the spread between them gives.
func (f *MotionFit) bound(ctx context.Context, in *influences, unlike bool, chosen func(motion.Quantity) bool) {
	m := f.motion
	for i, q := range m.Quantities {
		e := &f.estimates[i]
		if isTuned(m) || q.NoInterval || !chosen(q) || math.IsNaN(e.Value) {
			continue
		}
		lo, hi := kalman.NewLikelihood(ctx, f.set, m).Interval(f.fit, q, f.drop)
		e.Interval = Interval{f.inUnits(q, lo), f.inUnits(q, hi)}
		if unlike {
			f.widen(e, q, in.between(in.ofMotion(f, q)).Margin())
		}
	}
}

// widen makes an interval reach at least a margin to each side. That is in the logarithm, unless q is a shape.
func (f *MotionFit) widen(e *Estimate, q motion.Quantity, margin float64) {
	switch {
	case !(margin > 0):
	case isShape(q):
		limits := f.limits(q)
		e.Lo = max(min(e.Lo, e.Value-margin), limits.Lo)
		e.Hi = min(max(e.Hi, e.Value+margin), limits.Hi)
	default:
		e.Lo = min(e.Lo, e.Value*math.Exp(-margin))
		e.Hi = max(e.Hi, e.Value*math.Exp(margin))
	}
}

// limits returns the range of a quantity that is a shape.
func (f *MotionFit) limits(q motion.Quantity) Interval {
	at := func(first float64) float64 {
		return f.inUnits(q, q.Of(motion.Evidence{Shape: append([]float64{first}, f.fit.Shape[1:]...)}))
	}
	first := f.motion.Shape[0]
	return Interval{min(at(first.Lo), at(first.Hi)), max(at(first.Lo), at(first.Hi))}
}

// reachesItsLimit reports whether the interval of a shape runs to an end of its range, where the motion is another.
func (f *MotionFit) reachesItsLimit() bool {
	const rounding = 1e-12
	for i, q := range f.motion.Quantities {
		if !isShape(q) {
			continue
		}
		if e, limits := f.estimates[i], f.limits(q); e.Lo <= limits.Lo+rounding || e.Hi >= limits.Hi-rounding {
			return true
		}
	}
	return false
}
