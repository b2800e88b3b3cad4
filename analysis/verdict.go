package analysis

import (
	"fmt"
	"math"

	"github.com/corral/corral/analysis/internal/ou"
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

// pValues returns those against free diffusion and against pure noise.
func (d *Data) pValues(c comparison) (free, noise float64) {
	points := int(d.meanPoints())
	free = nullFree.pValue(points, c.overFree)
	noise = nullNoise.pValue(points, c.overNoise)
	if len(d.set.Series) > 1 {
		// The tables are for one track. Many series tend to an equal mix of 0 and χ²₁.
		free = max(free, twoSided(math.Sqrt(c.overFree))/2)
		noise = max(noise, twoSided(math.Sqrt(c.overNoise))/2)
	}
	return free, noise
}

// judge sets the verdict of the paper's two tests.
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
