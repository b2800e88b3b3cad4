package analysis

import (
	"fmt"
	"math"
)

// Bias returns the amount by which the raw κ of n points, dt apart, is expected
// to be too large (Tang and Chen 2009, as cited by Calderon):
//
//	(5/2 + exp(κΔt) + exp(2κΔt)/2) / (NΔt)
func Bias(kappa, dt float64, n int) float64 {
	centre, decay := biasParts(kappa * dt)
	return (centre + decay) / (float64(n) * dt)
}

// biasParts splits the bias, times NΔt, into the part that comes from
// estimating the centre and the rest. Only the rest shrinks as series are added.
func biasParts(kappaDt float64) (centre, decay float64) {
	grow := math.Exp(kappaDt)
	return 1 + grow, (3 + grow*grow) / 2
}

// Bias returns the bias that [Data.Fit] would take off a raw κ, if the mean
// series had the given number of points. Unlike the function [Bias], it allows
// for a centre that is known, and for several axes or tracks.
func (d *Data) Bias(kappa, points float64) float64 {
	centre, decay := biasParts(kappa * d.set.Dt)
	if d.set.ZeroCentre {
		centre = 0
	}
	return (centre + decay/float64(len(d.set.Series))) / (points * d.set.Dt)
}

// meanPoints returns the number of points in the mean series. Gaps do not count.
func (d *Data) meanPoints() float64 { return float64(d.set.N) / float64(len(d.set.Series)) }

// relaxations returns κT, where T = NΔt for the mean series.
func (d *Data) relaxations(kappa float64) float64 { return kappa * d.meanPoints() * d.set.Dt }

// correct fills in the corrected estimate from the raw one.
func (d *Data) correct(fit *Fit) {
	kappa := fit.Raw.Kappa
	fit.Bias = d.Bias(kappa, d.meanPoints())
	fit.Corrected = fit.Raw
	fit.Corrected.Kappa -= fit.Bias
	if fit.Corrected.Kappa > 0 {
		return
	}
	fit.Corrected.Kappa = math.NaN()
	const tooShort = "No correction: the bias exceeds κ, as the %s spans only %.1f relaxation times."
	switch {
	case math.IsNaN(kappa):
		fit.Why = "No raw or corrected κ: pure noise fits these points best."
	case kappa*d.set.Dt > 1:
		fit.Why = "No correction: the corral is crossed within a frame, where the bias formula exceeds κ."
	case d.Tracks() > 1:
		fit.Why = fmt.Sprintf(tooShort, "mean track", d.relaxations(kappa))
	default:
		fit.Why = fmt.Sprintf(tooShort, "track", d.relaxations(kappa))
	}
}
