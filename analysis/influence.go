package analysis

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis/internal/kalman"
	"github.com/corral/corral/analysis/internal/ou"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/analysis/internal/spread"
	"github.com/corral/corral/internal/motion"
)

// Quantity names an estimate whose error [Data.Spread] can give.
type Quantity int

// The quantities. The error of each but Alpha is that of its logarithm.
const (
	BestKappa Quantity = iota
	BestD
	BestL
	BestNoise
	FreeD
	Alpha
)

// influences holds what is needed for the errors of the quantities. Each part is made when it is first needed.
type influences struct {
	set    *series.Set
	result *Result
	made   map[Motion]*kalman.Influence
}

// of returns the influence behind a quantity, or nil, and the quantity's gradient in its parameters.
func (in *influences) of(q Quantity) (*kalman.Influence, []float64) {
	r, set := in.result, in.set
	area := set.Unit * set.Unit
	switch q {
	case Alpha:
		return in.ofAlpha()
	case FreeD:
		theta := []float64{math.Log(r.Free.D * set.Dt / area)}
		build := func(t []float64) motion.Process { return motion.Process{D: math.Exp(t[0])} }
		return in.influence(MotionFree, build, theta, r.Free.Noise*r.Free.Noise/area, set.NoiseFitted), []float64{1}
	}
	corral := ou.NewProcess(set, r.Best.Params())
	kappa := min(max(corral.Kappa, unfelt/set.Span), 3)
	theta := []float64{1, math.Log(r.Best.D.Value * set.Dt / area)} // κ is a factor on its estimate
	build := func(t []float64) motion.Process {
		return motion.Process{Modes: []motion.Mode{{Rate: kappa * t[0], Variance: math.Exp(t[1]) / (kappa * t[0])}}}
	}
	gradient := map[Quantity][]float64{BestKappa: {1}, BestD: {0, 1}, BestL: {-0.5, 0.5}, BestNoise: {0, 0, 0.5}}[q]
	return in.influence(MotionCorral, build, theta, corral.NoiseVar, set.NoiseFitted), gradient
}

// ofMotion is [influences.of] for a quantity of any fit of the contest, whose parameters are
// its shape and the logarithm of its size. The gradient is that of the quantity's logarithm, unless it is a shape.
func (in *influences) ofMotion(f *MotionFit, q motion.Quantity) (*kalman.Influence, []float64) {
	const (
		inset = 1e-3 // keeps the differences within the shape's range
		h     = 1e-5
	)
	m := f.motion
	var theta []float64
	for i, p := range m.Shape {
		theta = append(theta, min(f.fit.Shape[i], p.Hi-inset))
	}
	size := len(theta)
	theta = append(theta, math.Log(f.fit.Size))
	build := func(t []float64) motion.Process { return m.Unit(t[:size], in.set.Span).Scaled(math.Exp(t[size]), 0) }
	value := func(t []float64) float64 {
		v := q.Of(kalman.Fit{Shape: t[:size], Process: build(t)}.Evidence(in.set))
		if isShape(q) {
			return v
		}
		return math.Log(v)
	}
	gradient := make([]float64, len(theta))
	for i := range gradient {
		moved := slices.Clone(theta)
		moved[i] += h
		gradient[i] = (value(moved) - value(theta)) / h
	}
	return in.influence(f.Motion, build, theta, f.fit.Process.NoiseVar, true), gradient
}

// influence returns that of a motion's parameters, with the noise last if it is fitted, or nil. It is made once.
func (in *influences) influence(
	m Motion, build func(theta []float64) motion.Process, theta []float64, noiseVar float64, noiseFitted bool,
) *kalman.Influence {
	if known, ok := in.made[m]; ok {
		return known
	}
	// The noise variance moves in units of itself, or of a thousandth of a step if it is smaller.
	noiseUnit := max(noiseVar, 1e-3*in.result.Free.D*in.set.Dt/(in.set.Unit*in.set.Unit))
	last := len(theta)
	if noiseFitted {
		theta = append(theta, 0)
	}
	made, ok := kalman.NewInfluence(in.set, func(t []float64) motion.Process {
		return build(t).Scaled(1, noiseVar+noiseUnit*floats.Sum(t[last:]))
	}, theta)
	in.made[m] = nil
	if ok {
		in.made[m] = &made
	}
	return in.made[m]
}

func (d *Data) influences(r *Result) *influences {
	return &influences{d.set, r, map[Motion]*kalman.Influence{}}
}

// between returns the error of a quantity from the spread between tracks.
func (in *influences) between(influence *kalman.Influence, gradient []float64) spread.Error {
	if influence == nil || in.set.Tracks() < 2 {
		return spread.Error{SD: math.NaN(), DOF: math.NaN()}
	}
	return spread.OfSum(influence.Pulls(gradient...))
}

// Spread returns the standard error of a quantity of the data's result, from the
// spread between tracks, and its degrees of freedom. They are NaN if there is one
// track, or if the data cannot tell the parameters apart.
func (d *Data) Spread(r *Result, q Quantity) (standardError, dof float64) {
	in := d.influences(r)
	e := in.between(in.of(q))
	return e.SD, e.DOF
}

// widen makes each interval hold the one that the spread between tracks gives.
func (in *influences) widen() {
	r := in.result
	for q, e := range map[Quantity]*Estimate{
		BestKappa: &r.Best.Kappa, BestD: &r.Best.D, BestL: &r.Best.L, BestNoise: &r.Best.Noise, FreeD: &r.FreeD,
	} {
		if factor := math.Exp(in.between(in.of(q)).Margin()); factor > 3 {
			in.stretch(q, e)
		} else if factor > 1 {
			e.Lo, e.Hi = min(e.Lo, e.Value/factor), max(e.Hi, e.Value*factor)
		}
	}
}

// widening returns the factor by which the error of D between tracks exceeds the model's. It is 1 at least.
func (in *influences) widening() float64 {
	influence, gradient := in.of(FreeD)
	if influence == nil {
		return 1
	}
	return min(max(finite(in.between(influence, gradient).Margin()/(1.96*influence.ModelError(gradient...))), 1), 20)
}

// stretch widens the interval of an estimate that is near zero, where an error in its logarithm means
// little. Each end moves out by the ratio of the error between tracks to the model's, in the power
// of the quantity that the likelihood is close to normal in.
func (in *influences) stretch(q Quantity, e *Estimate) {
	influence, gradient := in.of(q)
	ratio := min(in.between(influence, gradient).Margin()/(1.96*influence.ModelError(gradient...)), 20)
	if !(ratio > 1) {
		return
	}
	power := cmp.Or(map[Quantity]float64{BestL: -2, BestNoise: 2}[q], 1)
	moved := func(end float64) float64 {
		centre := math.Pow(e.Value, power)
		return math.Pow(max(centre+ratio*(math.Pow(end, power)-centre), centre/1e6), 1/power)
	}
	e.Lo, e.Hi = min(e.Lo, moved(e.Lo)), max(e.Hi, moved(e.Hi))
}

// freeInterval returns the free D with the interval that its Fisher information gives.
func (in *influences) freeInterval() Estimate {
	e := Estimate{in.result.Free.D, Interval{0, math.Inf(1)}}
	if influence, gradient := in.of(FreeD); influence != nil {
		// The cube root of a variance is close to normal, which keeps a wide interval honest.
		margin := 1.96 * influence.ModelError(gradient...)
		e.Lo, e.Hi = e.Value*math.Pow(max(1-margin/3, 0), 3),
			e.Value*max(math.Pow(1+margin/3, 3), math.Exp(min(margin, 1)))
	}
	return e
}
