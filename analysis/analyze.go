package analysis

import (
	"context"
	"fmt"
	"math"

	"github.com/corral/corral/analysis/internal/ou"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/model"
)

// Verdict says what a track can answer.
type Verdict string

// The verdicts. Both tests are at the 5% level.
const (
	Confined        Verdict = "confined"          // neither pure noise nor free diffusion fits
	FreeNotRejected Verdict = "free_not_rejected" // it moves, and may move freely
	NoiseOnly       Verdict = "noise_only"        // it cannot be told from uncorrelated scatter
	TooShort        Verdict = "too_short"         // see ErrTooShort
)

const testLevel = 0.05

// Result is all that is known about some data.
type Result struct {
	Fit
	Best    Best
	Verdict Verdict
	// Reason gives the grounds for the verdict in one sentence.
	Reason string
	// Free is the fit of free diffusion, whose D is the one to quote when that
	// is not rejected.
	Free model.Params
	// PFree and PNoise are the p-values against free diffusion and pure noise,
	// and PFit that of the OU model itself.
	PFree, PNoise, PFit float64
	// Checks is nil for pooled tracks.
	Checks   *Checks
	Warnings []Warning
}

// Analyze fits the data in every way and judges the outcome. It fails only if
// ctx is done.
func (d *Data) Analyze(ctx context.Context) (Result, error) {
	fit, err := d.Fit(ctx)
	if err != nil {
		return Result{}, err
	}
	c := compare(ctx, d.set)
	r := Result{Fit: fit, Best: newBest(c.likelihood.Medians(c.confined.LogLik)), Free: d.freeParams(c.free)}
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	points := d.set.N / len(d.set.Series)
	r.PFree, r.PNoise = nullFree.pValue(points, c.overFree), nullNoise.pValue(points, c.overNoise)
	if len(d.set.Series) > 1 {
		// The tables are for one track. Many series tend to an equal mix of 0 and χ²₁.
		r.PFree = max(r.PFree, twoSided(math.Sqrt(c.overFree))/2)
		r.PNoise = max(r.PNoise, twoSided(math.Sqrt(c.overNoise))/2)
	}
	r.judge(d)
	r.openIntervals(c)
	if d.Tracks() == 1 {
		r.Checks = d.check(ctx, fit, c.confined.Process)
		r.PFit = r.Checks.pFit
	} else {
		r.PFit = d.sharedParameters(c.confined.Process)
	}
	r.Warnings = d.warnings(ctx, r, c)
	return r, ctx.Err()
}

// comparison holds the restricted fits of the corral and of free diffusion.
type comparison struct {
	likelihood     *ou.Likelihood
	confined, free ou.Fit
	// Twice the log-likelihood that confinement gains over each rival.
	overFree, overNoise float64
}

func compare(ctx context.Context, set *series.Set) comparison {
	c := comparison{likelihood: ou.Restricted(ctx, set)}
	c.confined, c.free = c.likelihood.Maximize(), c.likelihood.Free()
	if c.free.LogLik > c.confined.LogLik {
		c.confined = c.free
	}
	// The noise may take any size here, or an immobile particle whose
	// uncertainty is understated would pass for a confined one.
	noise := ou.Restricted(ctx, set.WithNoiseFitted()).PureNoise()
	c.overFree = 2 * (c.confined.LogLik - c.free.LogLik)
	c.overNoise = 2 * max(0, c.confined.LogLik-noise.LogLik)
	return c
}

func (r *Result) judge(d *Data) {
	switch {
	case r.PNoise >= testLevel:
		r.Verdict = NoiseOnly
		r.Reason = fmt.Sprintf("Noise only (%s): immobile, crossing its corral within a frame, or too few points to tell.", pText(r.PNoise))
	case r.PFree >= testLevel:
		r.Verdict = FreeNotRejected
		r.Reason = fmt.Sprintf("Free diffusion is not rejected (%s): it moves, with no sure sign of a wall.", pText(r.PFree))
	case d.Tracks() > 1:
		r.Verdict = Confined
		r.Reason = fmt.Sprintf("Confined (%s): together the tracks return to their centres more than free ones would.", pText(max(r.PFree, r.PNoise)))
	default:
		r.Verdict = Confined
		r.Reason = fmt.Sprintf("Confined (%s): it keeps coming back, over %.0f relaxation times.",
			pText(max(r.PFree, r.PNoise)), d.relaxations(r.Best.Kappa.Value))
	}
}

func pText(p float64) string {
	if p < 0.001 {
		return "p < 0.001"
	}
	if p < 0.1 {
		return fmt.Sprintf("p = %.3f", p)
	}
	return fmt.Sprintf("p = %.2f", p)
}

// openIntervals opens the ends at which a rival model is not ruled out.
func (r *Result) openIntervals(c comparison) {
	b, open := &r.Best, math.Inf(1)
	if r.Verdict == FreeNotRejected {
		b.L.Hi = open
	}
	if r.Verdict != Confined || c.overFree < 2*ou.IntervalDrop {
		b.Kappa.Lo = -open
	}
	if r.Verdict == NoiseOnly || c.overNoise < 2*ou.IntervalDrop {
		b.Kappa.Hi, b.D.Hi = open, open
	}
	if r.Verdict == NoiseOnly {
		b.L.Lo, b.D.Lo = -open, -open
	}
	b.setRadius()
}

// twoSided returns the chance that a standard normal lies further out than z.
func twoSided(z float64) float64 { return math.Erfc(math.Abs(z) / math.Sqrt2) }
