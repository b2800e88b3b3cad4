package analysis

import (
	"context"
	"math"

	"github.com/corral/corral/analysis/internal/kalman"
	"github.com/corral/corral/analysis/internal/ou"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/internal/motion"
)

// The paper's spring, and its two limits, have tuned paths in package ou. This file puts those
// behind their entries in the list of motions.

// comparison holds the restricted fits of the corral, free diffusion and pure noise.
type comparison struct {
	likelihood            *ou.Likelihood
	confined, free, noise ou.Fit
	// Twice the log-likelihood that confinement gains over each of the others.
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
	c.noise = ou.Restricted(ctx, set.WithNoiseFitted()).PureNoise()
	c.overFree = 2 * (c.confined.LogLik - c.free.LogLik)
	c.overNoise = 2 * max(0, c.confined.LogLik-c.noise.LogLik)
	return c
}

// tunedFit returns the fit of a motion that the comparison has made, or false for any other.
func (c comparison) tunedFit(m *motion.Motion, set *series.Set) (kalman.Fit, bool) {
	var fit kalman.Fit
	switch m.Name {
	case motion.Corral:
		fit = kalman.Fit{Shape: []float64{math.Log(c.confined.Kappa)}, LogLik: c.confined.LogLik}
		fit.Process = modal(c.confined.Process, set)
	case motion.Free:
		fit = kalman.Fit{Process: modal(c.free.Process, set), LogLik: c.free.LogLik}
	case motion.NoiseOnly:
		fit = kalman.Fit{Process: motion.Process{NoiseVar: c.noise.NoiseVar}, LogLik: c.noise.LogLik}
	default:
		return fit, false
	}
	fit.Size = fit.Process.MSD(1)
	fit.NoiseVarZ = fit.Process.NoiseVar
	return fit, true
}

// isTuned reports whether the motion is the spring or one of its limits.
func isTuned(m *motion.Motion) bool {
	return m.Name == motion.Corral || m.Name == motion.Free || m.Name == motion.NoiseOnly
}

// unfelt is the number of relaxation times in the longest track under which a spring is
// written as free diffusion. Its variance would be so large that the general filter lost digits.
const unfelt = 0.01

// modal writes an OU process as a sum of modes.
func modal(p ou.Process, set *series.Set) motion.Process {
	if p.Kappa*set.Span < unfelt {
		return motion.Process{D: p.Variance * p.Kappa, NoiseVar: p.NoiseVar}
	}
	return motion.Process{Modes: []motion.Mode{{Rate: p.Kappa, Variance: p.Variance}}, NoiseVar: p.NoiseVar}
}

// springOf is the inverse of [modal]. A spring that is too quick for package ou is written as noise.
func springOf(p motion.Process, set *series.Set) ou.Process {
	if len(p.Modes) == 0 {
		return ou.Process{Kappa: unfelt / set.Span, Variance: p.D * set.Span / unfelt, NoiseVar: p.NoiseVar}
	}
	if m := p.Modes[0]; m.Rate < ou.MaxKappa {
		return ou.Process{Kappa: m.Rate, Variance: m.Variance, NoiseVar: p.NoiseVar}
	}
	return ou.Process{Kappa: 1, NoiseVar: p.MeasuredMSD(1, min(set.Exposure, 1)) / 2}
}

// shows reports whether the verdict's tests show a tuned motion against its limits.
func (v Verdict) shows(m *motion.Motion) bool { return m.Name == motion.Corral && v == Confined }

// motionType returns what is quoted when no motion wins. heldBack means that a corral or subdiffusion is shown.
func (v Verdict) motionType(heldBack bool) Motion {
	switch {
	case v == NoiseOnly:
		return MotionNoiseOnly
	case heldBack:
		return MotionHeldBack
	}
	return MotionFree
}

// takeTunedEstimates gives the corral the best estimates, and free diffusion
// its own. Unlike the contest's fits, these use the noise if it is stated.
func (r *Result) takeTunedEstimates(set *series.Set) {
	corral := r.FitOf(MotionCorral)
	corral.setEstimate(motion.L, r.Best.L)
	corral.setEstimate(motion.D, r.Best.D)
	// Best's values are separate medians, so D is set to give its L.
	best := r.Best.Params()
	best.D = best.Kappa * r.Best.L.Value * r.Best.L.Value / 12
	corral.fit.Process = modal(ou.NewProcess(set, best), set)

	free := r.FitOf(MotionFree)
	free.setEstimate(motion.D, r.FreeD)
	free.fit.Process = modal(ou.NewProcess(set, r.Free), set)
	corral.fit.NoiseVarZ, free.fit.NoiseVarZ = corral.fit.Process.NoiseVar, free.fit.Process.NoiseVar
}
