package analysis

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/analysis/drift"
	"github.com/corral/corral/analysis/internal/ou"
	"github.com/corral/corral/internal/motion"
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

	// Motion is the reading to quote. Unlike the verdict, it sets the corral against its rivals.
	Motion Motion
	// FreeD is Free.D with its interval.
	FreeD Estimate
	// Subdiffusion is the fit of fractional Brownian motion, and Alpha its exponent with its interval.
	Subdiffusion model.PowerLaw
	Alpha        Estimate
	// Directed is the fit of free diffusion with a steady velocity, whose size is Speed.
	// In a pool that is the root mean square over the tracks.
	Directed model.Params
	Speed    float64
	// FramesToTell is about how many frames would settle a lone track's MotionHeldBack. It is NaN otherwise.
	FramesToTell float64
	// Outliers counts the points that [Outliers] finds.
	Outliers int

	// Fits holds the fit of every round motion. That of the corral is an ellipse or has walls if those
	// are found, and a channel that is found comes last. [Result.Quoted] picks from them.
	Fits []MotionFit
	// RunnerUp is a motion that the data do not rule out, or is empty. With
	// MotionHeldBack it is the one that the corral cannot be told from.
	RunnerUp Motion

	// Wall is that of a corral or a channel, and Spread what it goes by. Spread is nil if that cannot be measured.
	Wall   Wall
	Spread *Spread
	// OverRound is the log-likelihood that an ellipse or a channel gains on the best round motion.
	// It is zero for any other motion.
	OverRound float64
	// Along is the reading along a channel, which need not be free. It is empty for any other motion.
	Along Motion
	// Rods, unless nil, means that each track of a pool is longer than it is wide, in a direction of its own.
	Rods *Rods
	// Plane, unless nil, is one that tracks on three axes keep to.
	// All but the raw and corrected estimates are then of the motion within it.
	Plane *Plane
	// NoiseZ is the localization error along z on the axis XYZ, where all other noises are those of x and y.
	NoiseZ Estimate
}

// Analyze fits the data in every way and judges the outcome. It fails only if
// ctx is done.
func (d *Data) Analyze(ctx context.Context) (Result, error) {
	fit, err := d.Fit(ctx)
	if err != nil {
		return Result{}, err
	}
	stated := compare(ctx, d.set)
	r := Result{Fit: fit, Free: d.freeParams(stated.free), FramesToTell: math.NaN(), NoiseZ: Undefined()}
	r.Best = newBest(stated.likelihood.Medians(stated.confined.LogLik))
	// The contest always fits the noise, so that no stated one can decide it.
	fitted, set := stated, d.set.WithNoiseFitted()
	if !d.set.NoiseFitted {
		fitted = compare(ctx, set)
	}
	c := newContest(ctx, set, fitted)
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	// A noise that is stated too small would pass for a corral's pull, so a
	// corral must also show with the noise fitted.
	d.test(&r, fitted)
	if fitted.free.NoiseVar > d.set.NoiseVar && r.PFree >= testLevel {
		stated.overFree = min(stated.overFree, fitted.overFree)
	}
	d.test(&r, stated)
	r.Fits = c.motionFits()
	influences := d.influences(&r)
	r.FreeD = influences.freeInterval()
	outliers := outliersOf(d.modelTracks())
	for _, found := range outliers {
		r.Outliers += len(found)
	}
	// The shape is judged without a lone track's outliers, which would stretch it.
	clean, shaped, drifts := c, (*form)(nil), false
	if d.Tracks() == 1 {
		clean, shaped = d.examineTrack(ctx, &r, c, stated.confined.Process, outliers[0])
	} else {
		drifts = !d.driftRemoved && drift.PSharedOf(d.modelTracks(), d.axis) < drift.Level
		shaped = d.examinePool(ctx, &r, c, drifts)
	}
	unlike, widening := d.Tracks() > 1 && r.PFit < unlikeLevel, 1.0
	if unlike {
		r.PFree = max(r.PFree, distuv.UnitNormal.CDF(c.persistence()))
		influences.widen()
		widening = influences.widening()
	}
	r.judge(d)
	// Any pool may need the interval of a shape to be read, and the released fields need that of α.
	for i := range r.Fits {
		r.Fits[i].bound(ctx, influences, unlike, isShape)
	}
	c.decide(ctx, &r, unlike)
	if shaped == nil && d.Tracks() > 1 && !drifts {
		c.lookForRods(ctx, &r)
	}
	if d.NoiseRatioZ() > 0 && d.set.NoiseFitted {
		c.allowForZ(ctx, &r)
	}
	r.openIntervals(stated)
	r.takeTunedEstimates(d.set)
	switch {
	case shaped != nil && shaped.flat:
		r.takePlane(ctx, clean, shaped.entry, &shaped.within)
	case shaped != nil && r.Motion != MotionChanges:
		r.takeForm(ctx, clean, shaped, widening)
	default:
		for _, f := range r.Candidates() {
			f.bound(ctx, influences, unlike, func(q motion.Quantity) bool { return !isShape(q) })
		}
		r.takeRods()
		// A centre that drifts spreads the positions evenly too.
		if r.Motion == MotionCorral && r.Rods == nil && !drifts && (r.Checks == nil || r.Checks.Drift.Pass) {
			r.takeWall(ctx, clean, widening)
		}
	}
	likeliest := clean.likeliest()
	if fit := r.FitOf(r.Motion); fit != nil && fit.fit.Principal != nil && r.Plane == nil {
		likeliest = entry{fit.motion, fit.fit}
	} else if shaped != nil {
		likeliest = shaped.entry
	}
	if d.axis == model.XYZ {
		r.NoiseZ = clean.noiseZ(likeliest.Fit)
	}
	r.fillNamedFields()
	r.Warnings = d.warnings(ctx, &r, stated, fitted, drifts, d.set.Axes > 1 && clean.isotropy(likeliest) < warnLevel)
	for i := range r.Fits {
		r.Fits[i].set = nil // a result must not keep its data alive
	}
	return r, ctx.Err()
}

func (d *Data) modelTracks() []*model.Track {
	tracks := make([]*model.Track, len(d.tracks))
	for i := range tracks {
		tracks[i] = d.tracks[i].Track
	}
	return tracks
}

// test sets the p-values against free diffusion and pure noise.
func (d *Data) test(r *Result, c comparison) {
	points := int(d.meanPoints())
	r.PFree, r.PNoise = nullFree.pValue(points, c.overFree), nullNoise.pValue(points, c.overNoise)
	if len(d.set.Series) > 1 {
		// The tables are for one track. Many series tend to an equal mix of 0 and χ²₁.
		r.PFree = max(r.PFree, twoSided(math.Sqrt(c.overFree))/2)
		r.PNoise = max(r.PNoise, twoSided(math.Sqrt(c.overNoise))/2)
	}
}

func (r *Result) judge(d *Data) {
	switch {
	case r.PNoise >= testLevel:
		r.Verdict = NoiseOnly
		r.Reason = fmt.Sprintf("Noise only (%s): immobile, crossing its corral within a frame, or too few points to "+
			"tell.", pText(r.PNoise))
	case r.PFree >= testLevel:
		r.Verdict = FreeNotRejected
		r.Reason = fmt.Sprintf("Free diffusion is not rejected (%s): it moves, with no sure sign of a wall.",
			pText(r.PFree))
	case d.Tracks() > 1:
		r.Verdict = Confined
		r.Reason = fmt.Sprintf("Confined or subdiffusive (%s): together the tracks return to their centres more "+
			"than free ones would.",
			pText(max(r.PFree, r.PNoise)))
	default:
		r.Verdict = Confined
		r.Reason = fmt.Sprintf("Confined or subdiffusive (%s): it keeps coming back, over %.0f relaxation times.",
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

// openIntervals opens the ends at which free diffusion or noise is not ruled out. A track that changes has no one L.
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
	if r.Motion == MotionChanges {
		b.L.Lo, b.L.Hi = -open, open
	}
	b.Radius = RadiusOf(b.L)
}

// twoSided returns the chance that a standard normal lies further out than z.
func twoSided(z float64) float64 { return math.Erfc(math.Abs(z) / math.Sqrt2) }
