package analysis

import (
	"context"
	"math"

	"github.com/corral/corral/analysis/internal/motion"
	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/analysis/internal/ou"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/model"
)

// Motion is the reading to quote: what kind of motion the data show.
type Motion string

// The readings.
const (
	MotionCorral       Motion = "corral"
	MotionHeldBack     Motion = "corral_or_subdiffusion" // the data cannot tell which
	MotionSubdiffusion Motion = "subdiffusion"
	MotionFree         Motion = "free" // nothing else fits clearly better
	MotionDirected     Motion = "directed"
	MotionChanges      Motion = "changes" // the track jumps, or the size of its steps changes
	MotionNoiseOnly    Motion = "noise_only"
	MotionTooShort     Motion = "too_short"
)

// Motions returns all the readings.
func Motions() []Motion {
	return []Motion{
		MotionCorral, MotionHeldBack, MotionSubdiffusion, MotionFree, MotionDirected, MotionChanges, MotionNoiseOnly,
		MotionTooShort,
	}
}

// rival is a motion that a corral must beat.
type rival struct {
	reading Motion
	motion  motion.Motion
	// overFree is twice the log-likelihood that it must gain on free diffusion and on noise to be read.
	overFree float64
	// heading is the sign of the [persistence] that it gives.
	heading float64
	// matters reports whether a fit is far enough from free diffusion to be worth a name of its own.
	// gain is twice its log-likelihood over that.
	matters func(fit motion.Fit, points, gain float64) bool
}

// rivals lists the motions that are set against the corral.
func rivals() []rival {
	return []rival{
		{MotionSubdiffusion, motion.Subdiffusion(), 3.84, -1, func(fit motion.Fit, _, gain float64) bool {
			return fit.Shape < 0.85 || fit.Shape < 0.95 && gain > 10
		}},
		{MotionDirected, motion.Directed(), 6, 1, func(fit motion.Fit, points, _ float64) bool {
			return fit.Process.VelocityVar*points > fit.Process.D/2
		}},
	}
}

// Twice the log-likelihood by which a corral must beat every rival, and a rival the corral. They
// were set by simulation, so that subdiffusion reads as a corral in under 1 track in 20, and the reverse too.
const (
	corralMargin = 4.2
	rivalMargin  = 1.5
	// Subdiffusion passes for a slow corral or one that is seldom crossed, so any other needs less.
	quickCorralMargin = 3
	// One free track in 20 passes for a corral that it crosses only a few times, so such a corral needs more.
	uncrossedCorralMargin = 9
)

func (c *contest) corralMargin() float64 {
	if c.confined.Kappa >= 0.2 && c.confined.Kappa*c.set.Span >= 20 {
		return quickCorralMargin
	}
	if c.set.Tracks() == 1 && c.confined.Kappa*c.set.Span < 9 {
		return uncrossedCorralMargin
	}
	return corralMargin
}

// In a pool of unlike tracks they must also win by so many standard errors between tracks.
const (
	corralAdvantage = 1.9
	rivalAdvantage  = 1
)

// contest holds the fits of all motions to one set, whose noise is fitted.
type contest struct {
	comparison
	set  *series.Set
	fits map[Motion]motion.Fit
	// leader is the likeliest rival.
	leader rival
}

func newContest(ctx context.Context, set *series.Set, c comparison, among []rival) contest {
	out := contest{comparison: c, set: set, fits: map[Motion]motion.Fit{}}
	noiseRatio := c.free.NoiseVar / (2 * c.free.Variance * c.free.Kappa)
	for i, r := range among {
		out.fits[r.reading] = motion.NewLikelihood(ctx, set, r.motion).Maximize(noiseRatio)
		if i == 0 || out.fits[r.reading].LogLik > out.fits[out.leader.reading].LogLik {
			out.leader = r
		}
	}
	return out
}

// modal writes an OU fit as a sum of modes.
func modal(fit ou.Fit, set *series.Set) motion.Process {
	if fit.Kappa*set.Span < 0.01 {
		return motion.Process{D: fit.Variance * fit.Kappa, NoiseVar: fit.NoiseVar}
	}
	return motion.Process{Modes: []motion.Mode{{Rate: fit.Kappa, Variance: fit.Variance}}, NoiseVar: fit.NoiseVar}
}

// likeliest returns the process that fits best of all, and its log-likelihood.
func (c *contest) likeliest() (motion.Process, float64) {
	if fit := c.fits[c.leader.reading]; fit.LogLik > c.confined.LogLik {
		return fit.Process, fit.LogLik
	}
	return modal(c.confined, c.set), c.confined.LogLik
}

// standing is twice the log-likelihood of the corral, and of free diffusion or noise, over the leading rival.
type standing struct{ corral, plain float64 }

// standing takes each motion with or without a full exposure, whichever suits it, if blurred is not nil.
func (c *contest) standing(blurred *contest) standing {
	best := func(of func(*contest) float64) float64 {
		if blurred == nil {
			return of(c)
		}
		return max(of(c), of(blurred))
	}
	leader := best(func(c *contest) float64 { return c.fits[c.leader.reading].LogLik })
	return standing{
		corral: 2 * (best(func(c *contest) float64 { return c.confined.LogLik }) - leader),
		plain:  2 * (best(func(c *contest) float64 { return max(c.free.LogLik, c.noise.LogLik) }) - leader),
	}
}

// read chooses among the motions. unlike says that the tracks of a pool may differ.
func (c *contest) read(ctx context.Context, verdict Verdict, unlike bool) Motion {
	reading := c.choose(c.standing(nil), verdict, unlike)
	// Blur that is not allowed for shows as no noise, and favours whichever motion is smoothest.
	noiseless := func(p motion.Process) bool { return p.NoiseVar < 1e-3*p.Spectrum(math.Pi) }
	process, logLik := c.likeliest()
	needed := math.Inf(1)
	switch {
	case reading != MotionCorral && reading != MotionDirected || c.set.Exposure > 0:
	case noiseless(process):
		needed = blurEvidence
	case noiseless(c.fits[c.leader.reading].Process) && c.standing(nil).corral < 5*corralMargin:
		needed = 2 * blurEvidence
	}
	if math.IsInf(needed, 1) {
		return reading
	}
	set := c.set.Blurred()
	blurred := newContest(ctx, set, compare(ctx, set), []rival{c.leader})
	if _, withBlur := blurred.likeliest(); 2*(withBlur-logLik) > needed {
		return blurred.choose(c.standing(&blurred), verdict, unlike)
	}
	return reading
}

func (c *contest) choose(s standing, verdict Verdict, unlike bool) Motion {
	points := float64(c.set.N) / float64(len(c.set.Series))
	shown := -s.plain > c.leader.overFree && c.leader.matters(c.fits[c.leader.reading], points, -s.plain)
	corralWins, rivalWins := s.corral > c.corralMargin(), -s.corral > rivalMargin
	if unlike {
		lead := advantage(trackTerms(c.set, modal(c.confined, c.set)),
			trackTerms(c.set, c.fits[c.leader.reading].Process))
		corralWins, rivalWins = corralWins && lead > corralAdvantage, rivalWins && -lead > rivalAdvantage
		shown = shown && c.leader.heading*c.persistence() > 2
	}
	switch {
	case verdict == Confined && corralWins:
		return MotionCorral
	case shown && rivalWins:
		return c.leader.reading
	case verdict == NoiseOnly:
		return MotionNoiseOnly
	case verdict == Confined, shown && c.leader.heading < 0:
		return MotionHeldBack
	}
	return MotionFree
}

// persistence looks back about as far as the corral's memory goes, and at most ten frames.
func (c *contest) persistence() float64 {
	return persistence(c.set, math.Exp(-max(c.confined.Kappa, 0.1)))
}

// describeRivals fills in the result's subdiffusion and speed.
func (c *contest) describeRivals(ctx context.Context, r *Result) {
	set, fit := c.set, c.fits[MotionSubdiffusion]
	r.Alpha.Value = fit.Shape
	r.Alpha.Lo, r.Alpha.Hi = motion.NewLikelihood(ctx, set, motion.Subdiffusion()).ShapeInterval(fit, ou.IntervalDrop)
	r.Subdiffusion = model.PowerLaw{
		K: fit.Size / 2 * set.Unit * set.Unit / math.Pow(set.Dt, fit.Shape), Alpha: fit.Shape,
		Noise: math.Sqrt(fit.Process.NoiseVar) * set.Unit,
	}
	directed := c.fits[MotionDirected].Process
	r.Directed = model.Params{
		D: directed.D * set.Unit * set.Unit / set.Dt, Noise: math.Sqrt(directed.NoiseVar) * set.Unit,
	}
	r.Speed = math.Sqrt(float64(set.Axes)*directed.VelocityVar) * set.Unit / set.Dt
}

// framesToTell returns about how many frames would tell the fitted corral from
// subdiffusion, if it is real. It comes from Whittle's form of the divergence
// between the corral and the subdiffusion that is nearest to it.
func (c *contest) framesToTell() float64 {
	const bands, wanted = 24, 2 * corralMargin
	span, corral := 8*c.set.Span, modal(c.confined, c.set)
	var frequency, weight, density [bands]float64
	for i := range bands {
		lo, hi := math.Pow(span, -float64(i+1)/bands), math.Pow(span, -float64(i)/bands)
		frequency[i], weight[i] = math.Pi*(lo+hi)/2, (hi-lo)/(1-1/span)
		density[i] = corral.Spectrum(frequency[i])
	}
	law := motion.Subdiffusion()
	box := optimize.Box{Lo: optimize.Point{A: law.Lo}, Hi: optimize.Point{A: law.Hi, B: 10}, EvenInB: true}
	_, nearest := optimize.Ascend(func(points []optimize.Point, values []float64) {
		for k, p := range points {
			rival := law.Unit(p.A, span).Scaled(1, math.Pow(math.Sinh(p.B), 2))
			var mean, meanLog float64
			for i, w := range weight {
				ratio := density[i] / rival.Spectrum(frequency[i])
				mean, meanLog = mean+w*ratio, meanLog+w*math.Log(ratio)
			}
			values[k] = meanLog - math.Log(mean)
		}
	}, box, optimize.Point{A: c.fits[MotionSubdiffusion].Shape, B: 0.3}, 1e-4)
	frames := max(wanted/(float64(c.set.Axes)*max(-nearest, 1e-9)), 2*c.set.Span)
	decade := math.Pow10(int(math.Log10(frames)))
	return decade * math.Ceil(frames/decade)
}
