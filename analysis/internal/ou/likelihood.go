package ou

import (
	"context"
	"math"
	"slices"

	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/analysis/internal/series"
)

// Likelihood evaluates one likelihood of a set, and allocates nothing once warm.
// The overall scale has a closed form, so a point needs only two numbers:
//
//	A = ln κΔt
//	B, with R/Q = sinh²B if the noise is fitted, and exp 2B if it is known
//
// The likelihood is smooth and even in the first B, so R = 0 is no special case.
// A Likelihood serves one goroutine.
type Likelihood struct {
	set        *series.Set
	ctx        context.Context
	restricted bool
	box        optimize.Box
	even       []evenSeries // nil unless the closed form applies
	coarse     grid         // empty until it is needed

	sweeper sweeper
	procs   []Process
	terms   []terms
	values  []value
}

// value is the likelihood at a point.
type value struct {
	logLik float64
	scale  float64 // R + Q at its most likely
}

// negligibleGain is the gain in log-likelihood that is put down to rounding.
const negligibleGain = 1e-8

// Paper returns the paper's likelihood, in which each centre is taken as known.
// Once ctx is done, its results mean nothing.
func Paper(ctx context.Context, set *series.Set) *Likelihood { return newLikelihood(ctx, set, false) }

// Restricted returns the likelihood with each centre, and any trend, integrated
// out: that of the displacements. Once ctx is done, its results mean nothing.
func Restricted(ctx context.Context, set *series.Set) *Likelihood {
	return newLikelihood(ctx, set, true)
}

func newLikelihood(ctx context.Context, set *series.Set, restricted bool) *Likelihood {
	size := max(set.Span, float64(set.N))
	l := &Likelihood{set: set, ctx: ctx, restricted: restricted, box: optimize.Box{
		Lo:      optimize.Point{A: math.Log(1e-3 / size)},
		Hi:      optimize.Point{A: math.Log(MaxKappa), B: math.Log(size) + 4},
		EvenInB: set.NoiseFitted,
	}}
	if set.ZeroCentre && !restricted {
		// An offset from the assumed centre looks like a corral in which nothing
		// moves. That limit lies too far out for the closed form's precision.
		l.box.Lo.A = math.Log(FreeKappa(set))
		l.box.Hi.B += 10
	} else if set.Even {
		l.even = evenForm(set)
	}
	switch {
	case set.NoiseVar > 0:
		l.box.Lo.B = min(math.Log(set.NoiseVar/1000)/2, 0)
	case !set.NoiseFitted:
		l.box.Hi.B = 0
	}
	return l
}

// column is a value of B, with R and Q as shares of their sum.
type column struct{ b, noise, kick float64 }

func (l *Likelihood) column(b float64) column {
	ratio := math.Exp(2 * b)
	if l.set.NoiseVar == 0 {
		grown := math.Expm1(2 * b)
		ratio = grown * grown / (4 * ratio)
	}
	return column{b, ratio / (1 + ratio), 1 / (1 + ratio)}
}

func (l *Likelihood) processAt(p optimize.Point, scale float64) Process {
	kappa, c := math.Exp(p.A), l.column(p.B)
	_, renewal := Relax(kappa)
	return Process{kappa, scale * c.kick / renewal, scale * c.noise}
}

// dof is the number of points, less the values that are integrated out.
func (l *Likelihood) dof() float64 {
	if l.restricted {
		return l.set.DOF()
	}
	return float64(l.set.N)
}

// batch is the most processes in one pass: few enough to stay in the fastest cache.
const batch = 64

// evaluate sets out to the value of each process, whose R + Q must be 1.
func (l *Likelihood) evaluate(procs []Process, out []value) {
	for from := 0; from < len(procs); from += batch {
		to := min(from+batch, len(procs))
		if l.ctx.Err() != nil {
			clear(out[from:to])
			continue
		}
		for i, t := range l.termsOf(procs[from:to]) {
			out[from+i] = l.valueOf(t, procs[from+i].NoiseVar)
		}
	}
}

func (l *Likelihood) termsOf(procs []Process) []terms {
	l.terms = slices.Grow(l.terms[:0], len(procs))[:len(procs)]
	switch {
	case l.restricted && l.set.Trend:
		for i, p := range procs {
			l.terms[i] = sweepTrend(l.set, p)
		}
	case l.even != nil && (len(procs) <= 2*laneCount || !vectorized()):
		sweepEven(l.even, l.set.Exposure, procs, l.terms)
	default:
		l.sweeper.sweep(l.set, procs, l.restricted, l.terms)
	}
	return l.terms
}

// valueOf sets the scale: from the known noise, or else at its maximum.
func (l *Likelihood) valueOf(t terms, noiseShare float64) value {
	quad, logDet, dof := t.quad, t.logDet, l.dof()
	if l.restricted {
		quad, logDet = t.restricted, logDet+t.logOnes
	}
	v := value{scale: quad / dof}
	if l.set.NoiseVar > 0 {
		v.scale = l.set.NoiseVar / noiseShare
	}
	v.logLik = -(dof*math.Log(2*math.Pi*v.scale) + logDet + quad/v.scale) / 2
	if !(math.Abs(v.logLik) < math.MaxFloat64) {
		return value{-math.MaxFloat64 / 4, 1}
	}
	return v
}

// profiled returns the normal log-likelihood with its scale at the maximum.
func profiled(dof, quad, logDet float64) float64 {
	return -(dof*(math.Log(2*math.Pi*quad/dof)+1) + logDet) / 2
}

// atPoints returns the values at the points. They last until the next call.
func (l *Likelihood) atPoints(points ...optimize.Point) []value {
	l.procs = l.procs[:0]
	for _, p := range points {
		l.procs = append(l.procs, l.processAt(p, 1))
	}
	l.values = slices.Grow(l.values[:0], len(points))[:len(points)]
	l.evaluate(l.procs, l.values)
	return l.values
}

func (l *Likelihood) at(p optimize.Point) value { return l.atPoints(p)[0] }

// LogLik returns the log-likelihood of a process as it stands, scale and all.
func (l *Likelihood) LogLik(p Process) float64 {
	l.terms = slices.Grow(l.terms[:0], 1)[:1]
	l.sweeper.sweep(l.set, []Process{p}, l.restricted, l.terms)
	t := l.terms[0]
	if l.restricted {
		t.quad, t.logDet = t.restricted, t.logDet+t.logOnes
	}
	return -(l.dof()*math.Log(2*math.Pi) + t.logDet + t.quad) / 2
}
