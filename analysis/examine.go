package analysis

import (
	"context"

	"github.com/corral/corral/analysis/internal/ou"
	"github.com/corral/corral/internal/motion"
)

// examineTrack runs the checks of a lone track. It returns the contest without its outliers, and any form it has.
func (d *Data) examineTrack(
	ctx context.Context, r *Result, c *contest, restricted ou.Process, outliers []int,
) (clean *contest, shaped *form) {
	cleaned, clean := d.withoutOutliers(ctx, c, outliers)
	changes := clean.changing(ctx)
	// Nothing that a corral does within a plane takes it out of that.
	if e := clean.findEllipse(ctx); e != nil && (clean.isFlat(*e) || !changes.explains(lead(*e, clean.likeliest()))) {
		shaped = cleaned.formOf(ctx, clean, *e)
	}
	if shaped == nil {
		r.Checks = d.check(ctx, r.Fit, restricted, nil)
		clean.checkChanges(changes, r.Checks)
	} else {
		r.Checks = d.check(ctx, r.Fit, restricted, new(clean.newFit(shaped.entry)))
		clean.checkSteps(shaped.Fit, r.Checks)
	}
	if shaped != nil && shaped.flat {
		own := *r.Checks
		*r.Checks = *shaped.within.Checks
		r.Checks.Steady, r.Checks.Bias = own.Steady, own.Bias
	}
	r.PFit = r.Checks.pFit
	return clean, shaped
}

// examinePool tests whether the tracks are alike, and returns the form that they share, if they do.
func (d *Data) examinePool(ctx context.Context, r *Result, c *contest, drifts bool) (shaped *form) {
	if e := c.findEllipse(ctx); e != nil && (!drifts || c.isFlat(*e)) {
		shaped = d.formOf(ctx, c, *e)
	}
	switch {
	case shaped != nil && shaped.flat:
		r.PFit = shaped.within.PFit
		return shaped
	case shaped != nil:
		// A few tracks that happen to share a direction are no shape of all.
		gains := advantage(shaped.Filter(c.set).Each(), c.bestRound().Filter(c.set).Each())
		if gains > motion.Named(motion.Ellipse).Advantage {
			r.PFit = pAlike(c.set, shaped.Fit)
			return shaped
		}
	}
	r.PFit = pAlike(c.set, c.likeliest().Fit)
	return nil
}
