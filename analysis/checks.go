package analysis

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis/internal/ou"
	"github.com/corral/corral/analysis/internal/series"
)

// Check is one condition for trusting the fit.
type Check struct {
	Value float64 // the statistic, on the axis where it is furthest out
	P     float64 // NaN if the check is a rule of thumb and no test
	Pass  bool
}

// Checks are the paper's conditions for trusting the correction. A test passes
// at p ≥ 0.01, and one for a change at p ≥ 0.003.
type Checks struct {
	// Steady is the fraction of the track that passes before S is steady. It
	// passes up to a tenth.
	Steady Check
	// Bias is the bias as a fraction of the raw κ. It passes up to a third.
	Bias Check
	// Drift and Jump are a trend and a step in the centre, in standard errors.
	// Variance is the largest scaled excursion of the squared innovations' sum; it
	// passes too unless the steps change twofold. Those two are judged against the
	// motion that fits best, and the others against the OU model.
	Drift, Jump, Variance Check
	// Passing is twice the log-likelihood that a molecule which enters or leaves corrals gains on the
	// motion that fits best. It passes up to [PassingGain], and is NaN where it is not worth a try.
	Passing Check
	// JumpFrame is the first frame after the likeliest jump.
	JumpFrame float64
	// OU and Directed are Hong and Li's M(1,1) and M(2,2) under each model.
	// A failure of Directed speaks for confinement.
	OU, Directed [2]Check

	pFit float64
}

// Changes reports whether a check for a change has failed, so that no one motion describes the track.
func (c *Checks) Changes() bool { return !(c.Jump.Pass && c.Variance.Pass && c.Passing.Pass) }

// evidence holds the statistics of one series.
type evidence struct {
	drift, jump, variance float64
	ou, directed          [2]float64
	slowness              float64 // 0 at κΔt = fastNull or more, 1 at slowNull or less
}

// springs holds the two fits that one series is checked against: the paper's, and the restricted one.
type springs struct{ raw, restricted ou.Process }

func (d *Data) evidence(ctx context.Context, s *series.Series, against springs) evidence {
	var e evidence
	e.drift, e.jump, _ = centreShifts(s, against.restricted)
	z := ou.Standardized(s, against.raw)
	e.variance, _ = runningExcursion(floats.MulTo(make([]float64, len(z)), z, z))
	e.ou, e.directed = hongLi(z), hongLi(d.directedInnovations(ctx, s))
	if against.raw.Variance > 0 {
		e.slowness = min(max(math.Log(against.raw.Kappa/fastNull)/math.Log(slowNull/fastNull), 0), 1)
	}
	return e
}

// directedInnovations fits free diffusion to the series less its mean velocity.
func (d *Data) directedInnovations(ctx context.Context, s *series.Series) []float64 {
	level := d.set.With([]series.Series{*s}, 1).WithValues(func(s *series.Series) []float64 {
		y, last := s.Times(), len(s.Y)-1
		velocity := (s.Y[last] - s.Y[0]) / y[last]
		for i, t := range y {
			y[i] = s.Y[i] - velocity*t
		}
		return y
	})
	return ou.Standardized(&level.Series[0], ou.Restricted(ctx, level).Free().Process)[1:]
}

func (e evidence) pJump(n int) float64 { return min(1, float64(n-1)*twoSided(e.jump)) }

// pOU returns the p-value of M(1,1) for m = 0, and of M(2,2) for m = 1.
func (e evidence) pOU(n, m int) float64 {
	fast, slow := (nullFast11+null(m)).pValue(n, e.ou[m]), (nullSlow11+null(m)).pValue(n, e.ou[m])
	return math.Pow(fast, 1-e.slowness) * math.Pow(slow, e.slowness)
}

// surprise combines the tests of the OU model into -ln of their least p-value.
func (e evidence) surprise(n int) float64 {
	return -math.Log(max(1e-300, min(
		e.pOU(n, 0), e.pOU(n, 1),
		nullVariance.pValue(n, e.variance), twoSided(e.drift), e.pJump(n),
	)))
}

// check tests a lone track against the round spring, or against the springs of a form if that is not nil.
func (d *Data) check(ctx context.Context, fit Fit, restricted ou.Process, shaped *MotionFit) *Checks {
	set := d.set.Unoriented()
	against := slices.Repeat([]springs{{ou.NewProcess(d.set, fit.Raw), restricted}}, set.Axes)
	if shaped != nil {
		set = d.set.WithCommonWeights().In(shaped.fit.Frame)
		for k, p := range shaped.fit.Principal {
			own := springOf(p.Scaled(math.Pow(shaped.length/set.Unit, 2), 0), set)
			against[k] = springs{own, own}
		}
	}
	n, axes := len(d.set.Series[0].Y), float64(len(d.set.Series))
	steady := float64(ou.SteadyAfter(d.set, ou.NewProcess(d.set, fit.Raw))) / float64(n)
	bias := fit.Bias / fit.Raw.Kappa
	c := &Checks{
		Steady: Check{steady, math.NaN(), steady <= SteadyWithin},
		Bias:   Check{bias, math.NaN(), bias <= 1.0/3},
	}
	var overall Check
	for k := range set.Series {
		s := &set.Series[k]
		// keep holds on to the worse axis, and allows for having looked at each.
		keep := func(into *Check, value, p float64) {
			p = -math.Expm1(axes * math.Log1p(-p))
			if k == 0 || p < into.P {
				*into = Check{value, p, p >= warnLevel}
			}
		}
		e := d.evidence(ctx, s, against[k])
		keep(&c.Drift, e.drift, twoSided(e.drift))
		keep(&c.OU[0], e.ou[0], e.pOU(n, 0))
		keep(&c.OU[1], e.ou[1], e.pOU(n, 1))
		keep(&c.Directed[0], e.directed[0], nullDirected11.pValue(n, e.directed[0]))
		keep(&c.Directed[1], e.directed[1], nullDirected22.pValue(n, e.directed[1]))
		keep(&overall, 0, nullSurprise.pValue(n, e.surprise(n)))
	}
	c.pFit = overall.P
	return c
}

// SteadyWithin is the part of a track within which the innovation covariance must settle, for the correction to hold.
const SteadyWithin = 0.1
