package motion

import (
	"context"
	"math"

	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/analysis/internal/series"
)

// Fit is the likeliest process of a motion, with the noise fitted.
type Fit struct {
	Shape float64
	// Size is the factor on the motion's unit process.
	Size    float64
	Process Process
	LogLik  float64

	b float64
}

// Likelihood is that of one motion on a set. The scale has a closed form, so a
// point needs only A, the shape, and B, where sinh²B is the noise variance over the size.
type Likelihood struct {
	ctx    context.Context
	motion Motion
	filter *Filter
	// unit is the motion's process at the shape that was last used.
	unit      Process
	unitShape float64
}

// NewLikelihood returns the likelihood. Once ctx is done, its results mean nothing.
func NewLikelihood(ctx context.Context, set *series.Set, m Motion) *Likelihood {
	return &Likelihood{ctx: ctx, motion: m, filter: NewFilter(set), unitShape: math.NaN()}
}

func (l *Likelihood) at(p optimize.Point) Fit {
	if l.ctx.Err() != nil {
		return Fit{Size: 1, Process: Process{D: 1}}
	}
	if p.A != l.unitShape {
		l.unit, l.unitShape = l.motion.Unit(p.A, l.filter.set.Span), p.A
	}
	ratio := math.Sinh(p.B) * math.Sinh(p.B)
	process := l.unit
	process.NoiseVar += ratio
	l.filter.Use(process)
	t := l.filter.All()
	fit := Fit{Shape: p.A, Size: t.Quad / t.DOF, Process: process, b: p.B}
	fit.LogLik = t.LogLik(fit.Size)
	if !(math.Abs(fit.LogLik) < math.MaxFloat64) {
		fit.Size, fit.LogLik = 1, -math.MaxFloat64/4
	}
	return fit
}

// tolerance is the gain in log-likelihood that is not worth another step.
const tolerance = 0.002

func (l *Likelihood) ascend(from optimize.Point, lo, hi float64) Fit {
	box := optimize.Box{
		Lo: optimize.Point{A: lo}, Hi: optimize.Point{A: hi, B: math.Log(float64(l.filter.set.N)) + 4}, EvenInB: true,
	}
	top, _ := optimize.Ascend(func(points []optimize.Point, values []float64) {
		for i, p := range points {
			values[i] = l.at(p).LogLik
		}
	}, box, from, tolerance)
	fit := l.at(top)
	fit.Process = fit.Process.Scaled(fit.Size, 0)
	return fit
}

// Maximize climbs from the best of the motion's starts. noiseRatio is the noise
// variance over 2DΔt in the fit of free diffusion, which a motion that is held back may share out.
func (l *Likelihood) Maximize(noiseRatio float64) Fit {
	b := math.Asinh(math.Sqrt(min(noiseRatio, 1e4)))
	var start optimize.Point
	best := math.Inf(-1)
	for _, shape := range l.motion.Starts {
		for _, p := range [...]optimize.Point{{A: shape, B: 0.1 + b/3}, {A: shape, B: max(b, 0.02)}} {
			if logLik := l.at(p).LogLik; logLik > best {
				start, best = p, logLik
			}
		}
	}
	return l.ascend(start, l.motion.Lo, l.motion.Hi)
}

// profile returns the best log-likelihood at a shape, and its B, by Newton steps from b.
func (l *Likelihood) profile(shape, b float64) (logLik, bestB float64) {
	const h = 1e-3
	value := func(b float64) float64 { return l.at(optimize.Point{A: shape, B: b}).LogLik }
	b = max(b, 0.05)
	here, radius := value(b), 0.5
	for range 20 {
		below, above := value(b-h), value(b+h)
		slope, curve := (above-below)/(2*h), (above-2*here+below)/(h*h)
		step := math.Copysign(radius, slope)
		if math.Abs(slope) < -curve*radius {
			step = -slope / curve
		}
		if promise := step * (slope + curve*step/2); !(promise > 0.03) {
			return here + max(promise, 0), b
		}
		if there := value(b + step); there > here {
			here, b = there, math.Abs(b+step)
		} else {
			radius = math.Abs(step) / 3
		}
	}
	return here, b
}

// ShapeInterval returns the shapes whose profile log-likelihood lies within drop of the fit's.
func (l *Likelihood) ShapeInterval(fit Fit, drop float64) (lo, hi float64) {
	// The depth, √(2 × the drop), grows about linearly with the distance from the fit.
	target := math.Sqrt(2 * drop)
	end := func(limit float64) float64 {
		room, b := math.Abs(limit-fit.Shape), fit.b
		inner, innerDepth, outer, outerDepth := 0.0, 0.0, math.Inf(1), 0.0
		distance := 4 / math.Sqrt(l.filter.set.DOF())
		for range 12 {
			distance = min(distance, room)
			var logLik float64
			logLik, b = l.profile(fit.Shape+math.Copysign(distance, limit-fit.Shape), b)
			depth := math.Sqrt(2 * max(fit.LogLik-logLik, 1e-4))
			switch {
			case depth < target && distance == room:
				return limit
			case depth < target:
				inner, innerDepth = distance, depth
			default:
				outer, outerDepth = distance, depth
			}
			distance = inner + (outer-inner)*(target-innerDepth)/(outerDepth-innerDepth)
			if math.IsInf(outer, 1) {
				distance = inner * min(target/innerDepth, 4)
			}
			if math.Abs(depth-target) < 0.1 {
				break
			}
		}
		return fit.Shape + math.Copysign(min(distance, room), limit-fit.Shape)
	}
	return end(l.motion.Lo), end(l.motion.Hi)
}
