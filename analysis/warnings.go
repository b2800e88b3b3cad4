package analysis

import (
	"context"
	"math"
	"slices"

	"github.com/corral/corral/analysis/internal/ou"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/model"
)

// Warning is a short, stable code for a reason to doubt a result.
type Warning string

// The warnings. [Warning.Text] explains each.
const (
	NoCorrection  Warning = "no_correction"
	LargeBias     Warning = "large_bias"
	SlowSteady    Warning = "slow_steady_state"
	BlurSuspected Warning = "blur_suspected"
	NoiseAtZero   Warning = "noise_at_zero"
	AxesDisagree  Warning = "axes_disagree"
	PoorFit       Warning = "poor_fit"
	Drift         Warning = "drift"
	Jump          Warning = "jump"
	VarianceShift Warning = "variance_change"
	MixedTracks   Warning = "mixed_tracks"
	// SubdiffusionFits goes with the verdict Confined wherever subdiffusion is not ruled out.
	SubdiffusionFits Warning = "subdiffusion_fits"
	HasOutliers      Warning = "outliers"
	NearNoise        Warning = "near_noise"
	NoiseUnderstated Warning = "noise_understated"
	PassingCorral    Warning = "passing_corral"
	Elongated        Warning = "elongated"
	// These six concern a file, so [Data.Analyze] never gives them.
	Interpolated     Warning = "interpolated"
	RoundedPositions Warning = "rounded_positions"
	LinkRadius       Warning = "link_radius"
	PartlyRead       Warning = "partly_read"
	LostPoints       Warning = "lost_points"
	ReusedIDs        Warning = "reused_ids"
)

// Text explains the warning in a sentence, and is empty for an unknown code.
func (w Warning) Text() string {
	switch w {
	case NoCorrection:
		return "The paper's correction is undefined here."
	case LargeBias:
		return "The bias is over a third of the raw κ, so the correction is rough."
	case SlowSteady:
		return "S settles late, and the correction assumes that it settles early."
	case BlurSuspected:
		return "The steps look blurred, so with no exposure given κ and D come out low."
	case NoiseAtZero:
		return "The raw noise is exactly 0: chance on a short track, or motion blur."
	case AxesDisagree:
		return "The steps differ by direction, so no one D or noise describes them."
	case PoorFit:
		return "The paper's spring does not fit this track well."
	case Drift:
		return "There is drift, which inflates L or hides a corral."
	case Jump:
		return "The track jumps, so no one fit describes it."
	case VarianceShift:
		return "The size of the steps changes along the track."
	case PassingCorral:
		return "It enters or leaves a corral, so no one fit describes it."
	case Elongated:
		return "Each track is longer than it is wide, so a round L is a mean over a long and a short width."
	case Interpolated:
		return "The tracker filled in gaps. The points that show it are taken as gaps."
	case RoundedPositions:
		return "Positions are rounded to whole pixels, which hides slow motion."
	case LinkRadius:
		return "The linking radius cut off the long steps, so D comes out low."
	case PartlyRead:
		return "A part of the file was not read, such as an axis or a clock."
	case LostPoints:
		return "Points that the tracker marked as lost or unlinked are left out."
	case ReusedIDs:
		return "Tracks are cut where their ID comes back far away."
	case MixedTracks:
		return "The tracks are heterogeneous, so this fit is a mean over unlike ones."
	case SubdiffusionFits:
		return "Subdiffusion, which has no wall, is not ruled out."
	case HasOutliers:
		return "Some points look like wrong links or lost spots."
	case NearNoise:
		return "L is near the noise or a label's reach, so it may just be bound."
	case NoiseUnderstated:
		return "The data show more noise than was stated."
	}
	return ""
}

// warnLevel is stricter than the tests' level, since a track faces many warnings.
const warnLevel = 0.01

// understatedGain is the point of χ²₁ that is passed with the chance warnLevel.
const understatedGain = 6.63

// nearNoise is the L, in units of the noise, at which the noise has about as much variance as the corral.
const nearNoise = 4

// LabelReach is about how far a label can stray from the molecule that it is on, in µm.
const LabelReach = 0.025

// NarrowestCorral returns the width under which a corral may be no more than the wobble of a bound
// molecule: a few times the noise, or the reach of a label if the tracks' lengths are known.
func (d *Data) NarrowestCorral(noise float64) float64 {
	if d.tracks[0].Units.Length == model.Micrometre {
		return max(nearNoise*noise, LabelReach)
	}
	return nearNoise * noise
}

// warnings lists what applies, the gravest first.
func (d *Data) warnings(
	ctx context.Context, r *Result, c, noiseFitted comparison, drifts, axesDisagree bool,
) []Warning {
	var list []Warning
	add := func(w Warning, applies bool) {
		if applies {
			list = append(list, w)
		}
	}
	add(HasOutliers, d.tooMany(r.Outliers))
	add(Drift, drifts)
	add(MixedTracks, d.Tracks() > 1 && r.PFit < mixedLevel)
	if r.Checks != nil {
		add(Jump, !r.Checks.Jump.Pass)
		add(Drift, !r.Checks.Drift.Pass)
		add(VarianceShift, !r.Checks.Variance.Pass)
		add(PassingCorral, !r.Checks.Passing.Pass && r.Checks.Jump.Pass)
		add(PoorFit, r.PFit < testLevel)
	}
	add(SubdiffusionFits, r.Verdict == Confined && math.IsNaN(r.Quoted(motion.L).Value))
	add(NoiseUnderstated, noiseFitted.confined.NoiseVar > d.set.NoiseVar &&
		2*(noiseFitted.confined.LogLik-c.confined.LogLik) > understatedGain)
	add(NearNoise, r.Verdict == Confined && r.Best.L.Value < d.NarrowestCorral(r.Best.Noise.Value))
	add(Elongated, r.Rods != nil)
	add(AxesDisagree, axesDisagree)
	if d.set.NoiseFitted && d.set.Exposure == 0 && r.Raw.Noise == 0 {
		blurred := d.looksBlurred(ctx, c.confined.LogLik)
		add(BlurSuspected, blurred)
		add(NoiseAtZero, !blurred)
	}
	add(NoCorrection, r.Why != "")
	if r.Checks != nil && r.Why == "" {
		add(LargeBias, !r.Checks.Bias.Pass)
		add(SlowSteady, !r.Checks.Steady.Pass)
	}
	return list
}

// tooMany reports whether so many outliers are worth a warning. A large pool always holds a few, which move nothing.
func (d *Data) tooMany(outliers int) bool {
	return outliers > 0 && (d.Tracks() == 1 || outliers > max(d.Points()/2000, d.Tracks()/100))
}

// HasOutliers reports whether [Data.Analyze] would warn of outliers. It costs much less.
func (d *Data) HasOutliers() bool {
	return d.tooMany(len(slices.Concat(outliersOf(d.modelTracks())...)))
}

// LooksBlurred reports whether [Data.Analyze] would warn of blur. It costs less, and means nothing once ctx is done.
func (d *Data) LooksBlurred(ctx context.Context) bool {
	if !d.set.NoiseFitted || d.set.Exposure > 0 {
		return false
	}
	fit, err := d.Fit(ctx)
	return err == nil && fit.Raw.Noise == 0 && d.looksBlurred(ctx, ou.Restricted(ctx, d.set).Maximize().LogLik)
}

// blurEvidence is the one-sided 15% point of twice the log-likelihood that an exposure gains.
const blurEvidence = 1.07

// looksBlurred reports whether the longest possible exposure fits better than
// none, by a one-sided test at 15%. The level is lax since a missed blur costs
// a quarter of D, and a false alarm only a look at the camera's settings.
func (d *Data) looksBlurred(ctx context.Context, sharp float64) bool {
	return 2*(ou.Restricted(ctx, d.set.Blurred()).Maximize().LogLik-sharp) > blurEvidence
}
