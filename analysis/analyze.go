package analysis

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/analysis/drift"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/model"
)

// Analyze fits every motion, decides the motion type, and estimates the quantities of that type.
// It fails only if ctx is done.
func (d *Data) Analyze(ctx context.Context) (Result, error) {
	e, err := d.fitMotions(ctx)
	if err != nil {
		return Result{}, err
	}
	e.testSpring()
	e.examine(ctx)
	e.result.judge(e.Data)
	e.decide(ctx)
	e.estimate(ctx)
	e.warn(ctx)
	for i := range e.result.Fits {
		e.result.Fits[i].set = nil // a result must not keep its data alive
	}
	return e.result, ctx.Err()
}

// examination holds what one step of [Data.Analyze] hands to the later ones.
type examination struct {
	*Data
	result Result
	// stated has the spring's fits with the noise as it is given, and fitted with the noise fitted.
	stated, fitted comparison
	// contest is of all the points, and clean of those that are no outliers of a lone track.
	contest, clean *contest
	influences     *influences
	// form is nil unless the motion differs by direction.
	form *form
	// drifts means that the tracks of a pool share a drift, and unlike that they may differ.
	drifts, unlike bool
	// widening is the factor by which that widens the intervals.
	widening float64
}

// fitMotions makes the paper's fit, the best estimate, and the fit of every round motion.
func (d *Data) fitMotions(ctx context.Context) (*examination, error) {
	fit, err := d.Fit(ctx)
	if err != nil {
		return nil, err
	}
	e := &examination{Data: d, stated: compare(ctx, d.set), widening: 1}
	e.result = Result{Fit: fit, Free: d.freeParams(e.stated.free), NoiseZ: Undefined()}
	e.result.Best = newBest(e.stated.likelihood.Medians(e.stated.confined.LogLik))
	// The contest always fits the noise, so that no stated one can decide it.
	set := d.set.WithNoiseFitted()
	e.fitted = e.stated
	if !d.set.NoiseFitted {
		e.fitted = compare(ctx, set)
	}
	e.contest = newContest(ctx, set, e.fitted)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	e.result.Fits = e.contest.motionFits()
	e.influences = d.influences(&e.result)
	e.result.FreeD = e.influences.freeInterval()
	return e, nil
}

// testSpring sets the paper's two p-values. A noise that is stated too small would
// pass for a corral's pull, so a corral must also show with the noise fitted.
func (e *examination) testSpring() {
	pFreeIfFitted, _ := e.pValues(e.fitted)
	if e.fitted.free.NoiseVar > e.set.NoiseVar && pFreeIfFitted >= testLevel {
		e.stated.overFree = min(e.stated.overFree, e.fitted.overFree)
	}
	e.result.PFree, e.result.PNoise = e.pValues(e.stated)
}

// examine looks for what no round motion has: outliers, a form, and
// then changes within a lone track, or drift and unlike tracks in a pool.
func (e *examination) examine(ctx context.Context) {
	r := &e.result
	outliers := outliersOf(e.modelTracks())
	for _, found := range outliers {
		r.Outliers += len(found)
	}
	if e.Tracks() == 1 {
		e.clean, e.form = e.examineTrack(ctx, r, e.contest, e.stated.confined.Process, outliers[0])
		return
	}
	e.clean = e.contest
	e.drifts = !e.driftRemoved && drift.PSharedOf(e.modelTracks(), e.axis) < drift.Level
	e.form = e.examinePool(ctx, r, e.contest, e.drifts)
	e.unlike = r.PFit < unlikeLevel
	if e.unlike {
		r.PFree = max(r.PFree, distuv.UnitNormal.CDF(e.contest.persistence()))
		e.influences.widen()
		e.widening = e.influences.widening()
	}
}

// decision is a motion type, with what [Result] says of its doubts.
type decision struct {
	motion, runnerUp Motion
	framesToTell     float64
	rods             *Rods
}

// decide sets the motion type, which nothing changes afterwards. The first of these that holds gives it:
// the type within a plane, a change, a form, rods with ends, and the winner among the round motions.
func (e *examination) decide(ctx context.Context) {
	r := &e.result
	// The contest among unlike tracks goes by the interval of a shape, and the released fields need that of α.
	for i := range r.Fits {
		r.Fits[i].bound(ctx, e.influences, e.unlike, isShape)
	}
	found := e.contest.decide(ctx, r, e.unlike)
	switch {
	case e.form != nil && e.form.flat:
		within := &e.form.within
		found = decision{within.Motion, within.RunnerUp, within.FramesToTell, within.Rods}
	case found.motion == MotionChanges:
	case e.form != nil:
		found = decision{motion: e.form.motionType(), framesToTell: math.NaN()}
	case e.Tracks() > 1 && !e.drifts && found.turnsBack():
		found.rods = e.contest.findRods(ctx)
		// Two widths in one track look like subdiffusion or a leak.
		if found.rods != nil && found.rods.hasEnds() && r.Verdict == Confined {
			found.motion, found.runnerUp = MotionCorral, ""
		}
	}
	r.Motion, r.RunnerUp, r.FramesToTell, r.Rods = found.motion, found.runnerUp, found.framesToTell, found.rods
}

func (d decision) turnsBack() bool {
	return d.motion == MotionHeldBack || motion.Is(d.motion, motion.Confined, motion.PartlyConfined, motion.Slowed)
}

// estimate gives the quantities of the motion type their values and intervals.
func (e *examination) estimate(ctx context.Context) {
	r := &e.result
	if e.form != nil && e.form.flat {
		r.takePlane(ctx, e.clean, e.form.entry, &e.form.within)
		return
	}
	if e.NoiseRatioZ() > 0 && e.set.NoiseFitted {
		e.contest.allowForZ(ctx, r)
	}
	r.openIntervals(e.stated)
	r.takeTunedEstimates(e.set)
	if e.form != nil && r.Motion != MotionChanges {
		r.takeForm(ctx, e.clean, e.form, e.widening)
		return
	}
	for _, f := range r.Candidates() {
		f.bound(ctx, e.influences, e.unlike, func(q motion.Quantity) bool { return !isShape(q) })
	}
	r.takeRods()
	// A centre that drifts spreads the positions evenly, as a wall does.
	centreDrifts := e.drifts || r.Checks != nil && !r.Checks.Drift.Pass
	if r.Motion == MotionCorral && r.Rods == nil && !centreDrifts {
		r.takeWall(ctx, e.clean, e.widening)
	}
}

// warn sets what is judged by the residuals of the likeliest fit: the noise along z, and the warnings.
func (e *examination) warn(ctx context.Context) {
	r := &e.result
	likeliest := e.clean.likeliest()
	if fit := r.FitOf(r.Motion); fit != nil && fit.fit.Principal != nil && r.Plane == nil {
		likeliest = entry{fit.motion, fit.fit}
	} else if e.form != nil {
		likeliest = e.form.entry
	}
	if e.axis == model.XYZ {
		r.NoiseZ = e.clean.noiseZ(likeliest.Fit)
	}
	r.fillNamedFields()
	axesDisagree := e.set.Axes > 1 && e.clean.isotropy(likeliest) < warnLevel
	r.Warnings = e.warnings(ctx, r, e.stated, e.fitted, e.drifts, axesDisagree)
}

func (d *Data) modelTracks() []*model.Track {
	tracks := make([]*model.Track, len(d.tracks))
	for i := range tracks {
		tracks[i] = d.tracks[i].Track
	}
	return tracks
}
