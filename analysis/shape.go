package analysis

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/analysis/internal/kalman"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/model"
)

// This file decides whether a motion differs from one direction to another (docs/method.md, "Shape").

// Shape is that of a corral.
type Shape string

// The shapes. Round means only that the data do not reject it.
const (
	ShapeRound   Shape = "round"
	ShapeEllipse Shape = "ellipse"
)

// MotionChannel is the motion type of a molecule that is confined across one direction, and shows no end along it.
const MotionChannel = Motion(motion.Channel)

// findEllipse returns the fit of an ellipse if that beats every round motion, or else nil.
func (c *contest) findEllipse(ctx context.Context) *entry {
	if c.set.Axes < 2 {
		return nil
	}
	e := c.fit(ctx, motion.Named(motion.Ellipse))
	// Points that lie exactly on a line let the fit shrink to nothing across that, at no cost along it.
	const collapsed = 1e-3
	round := c.bestRound()
	if !c.passes(e, e.OverRivals, round) || !e.Distinct(e.Evidence(c.set)) ||
		e.Process.MSD(1) < collapsed*round.Process.MSD(1) {
		return nil
	}
	return &e
}

func (c *contest) bestRound() entry { return c.best(func(entry) bool { return true }) }

// form is a motion that differs by direction, with what is found along its longer axes.
type form struct {
	entry
	// within is the result along the long axis, or within the plane if the form is flat.
	within Result
	flat   bool
}

// formOf says what an ellipse is, by the motion along its long axis: a corral only if that is one too, and
// otherwise a channel. A flat one is whatever its plane shows. It is nil if that motion is only noise, or directed.
func (d *Data) formOf(ctx context.Context, c *contest, ellipse entry) *form {
	f := &form{entry: ellipse, flat: c.isFlat(ellipse)}
	_, frame := ellipse.Axes()
	axes := 1
	if f.flat {
		axes = 2
	}
	along := d.along(frame, axes)
	if along == nil {
		return nil
	}
	along.set = along.set.WithNoiseFitted()
	var err error
	switch f.within, err = along.Analyze(ctx); {
	case err != nil || f.within.Verdict == NoiseOnly || !f.flat && f.within.Motion == MotionDirected:
		return nil
	case !f.flat && !f.within.hasEnds():
		f.entry = c.fit(ctx, motion.Named(motion.Channel))
	}
	return f
}

// The leads, in twice the log-likelihood, by which a long axis has ends: that which a corral needs over subdiffusion
// there, and that which hop diffusion must not reach over a corral. A wall across the axis is shown
// already, so they are laxer than those of a track by itself. `go run ./internal/study -part shapes` measures them.
const (
	endsOverSlowed = 1
	leakOverEnds   = 8
)

// hasEnds reports whether the result along an ellipse's long axis is that of a corral.
func (r *Result) hasEnds() bool {
	if r.Motion == MotionCorral || r.Verdict != Confined || r.Checks == nil {
		return r.Motion == MotionCorral
	}
	over := func(kind motion.Kind) float64 {
		return 2 * (r.FitOf(MotionCorral).fit.LogLik - r.FitOf(Motion(motion.First(kind).Name)).fit.LogLik)
	}
	return over(motion.Slowed) > endsOverSlowed && over(motion.PartlyConfined) > -leakOverEnds
}

// takeForm estimates a form's quantities. Its fit takes the place of the round corral's, or stands beside the others.
// The intervals are widened by a factor, which is 1 unless the tracks of a pool are unlike.
func (r *Result) takeForm(ctx context.Context, c *contest, f *form, widening float64) {
	e := f.entry
	r.OverRound = max(lead(e, c.bestRound())/2, 0)
	confining := c.set.Axes
	if r.Motion == MotionChannel {
		confining--
		r.Along = f.within.Motion
	}
	r.judgeWall(c.set, e, confining)
	if r.Wall == WallHard {
		e = c.walled(ctx, e, confining)
	}
	fit := c.newFit(e)
	fit.drop *= widening * widening
	fit.bound(ctx, nil, false, func(motion.Quantity) bool { return true })
	angle, tilt := kalman.NewLikelihood(ctx, c.set, e.Motion).BearingMargins(e.Fit, 0, fit.drop)
	bearing := fit.Estimate(motion.Angle).Value
	fit.setEstimate(motion.Angle, Estimate{bearing, Interval{bearing - angle, bearing + angle}})
	if c.set.Axes == 3 {
		fit.setEstimate(motion.Tilt, tiltOf(fit.Estimate(motion.Tilt).Value, tilt))
	}
	if least := f.within.Best.L.Lo; r.Motion == MotionChannel && least > 0 {
		fit.setEstimate(motion.LongWidth, Estimate{math.NaN(), Interval{least, math.Inf(1)}})
	}
	r.put(fit)
}

// walled returns the fit of an entry's motion with hard walls, which confine it on so many axes.
func (c *contest) walled(ctx context.Context, e entry, axes int) entry {
	m := motion.Walled(e.Motion, axes)
	return entry{m, kalman.NewLikelihood(ctx, c.set, m).MaximizeFrom(e.Fit)}
}

// takeWall says whether a round corral has a wall, and if so gives it the fit that has one.
func (r *Result) takeWall(ctx context.Context, c *contest, widening float64) {
	spring := c.named(motion.Corral)
	r.judgeWall(c.set, spring, c.set.Axes)
	if r.Wall != WallHard {
		return
	}
	fit := c.newFit(c.walled(ctx, spring, c.set.Axes))
	fit.drop *= widening * widening
	fit.bound(ctx, nil, false, func(q motion.Quantity) bool { return q.Name == motion.D })
	// The spring has the width right, and its estimate allows for a short track.
	width, radius := r.Best.L, model.WallRadius(1, c.set.Axes)
	fit.setEstimate(motion.L, width)
	fit.setEstimate(motion.WallRadius, Estimate{radius * width.Value, Interval{radius * width.Lo, radius * width.Hi}})
	r.put(fit)
}

// put sets the fit of the motion type among the others.
func (r *Result) put(fit MotionFit) {
	fit.Shown = true
	if old := r.FitOf(fit.Motion); old != nil {
		*old = fit
	} else {
		r.Fits = append(r.Fits, fit)
	}
}

// Shape returns that of the corral, and is empty for any other motion type.
func (r *Result) Shape() Shape {
	switch {
	case r.Motion != MotionCorral:
		return ""
	case r.FitOf(MotionCorral).fit.Principal != nil:
		return ShapeEllipse
	}
	return ShapeRound
}

// Spoke is a principal axis of an ellipse or a channel.
type Spoke struct {
	// Direction is a unit vector in x, y and z, and Width is infinite along a channel.
	Direction [3]float64
	Width     float64
}

// Spokes returns those of the fit, the longest first. A round motion has none.
func (f *MotionFit) Spokes() (spokes []Spoke) {
	processes, frame := f.fit.Axes()
	for k, p := range processes {
		spokes = append(spokes, Spoke{frame[k], p.Extent() * f.length})
	}
	return spokes
}

// isotropy returns the p-value that the innovations of x and y are alike, or those of a form's first
// two axes. It is the likelihood-ratio test of their covariance matrix, which no turn of the camera
// changes. Unlike tracks scatter more than normal steps do, and their own scatter then sets the scale.
func (c *contest) isotropy(e entry) float64 {
	filter := e.Filter(c.set.WithCommonWeights())
	products := kalman.TrackProducts(filter, e.Processes()[:2])
	// excess returns the two parts of a track's departure from a round matrix, and the trace of its own.
	excess := func(i int) (alongAxes, diagonal, trace float64) {
		first, second := products[i][0].Of, products[i][1].Of
		if e.Fit.Principal == nil {
			diagonal = 2 * first[0][1]
		}
		return first[0][0] - second[1][1], diagonal, first[0][0] + second[1][1]
	}
	var alongAxes, diagonal, trace, scatter float64
	for i := range products {
		a, d, t := excess(i)
		alongAxes, diagonal, trace = alongAxes+a, diagonal+d, trace+t
	}
	steps, parameters := c.set.DOF()/float64(c.set.Axes), 2.0
	if e.Fit.Principal != nil {
		parameters = 1
	}
	for i := range products {
		a, d, _ := excess(i)
		part := float64(filter.Steps(i)) / steps
		scatter += math.Pow(math.Hypot(a-part*alongAxes, d-part*diagonal), 2) / parameters
	}
	loss := -(steps - 1) * math.Log1p(-math.Pow(math.Hypot(alongAxes, diagonal)/trace, 2))
	if !(loss < math.MaxFloat64) { // the track lies on a line
		return 0
	}
	return distuv.ChiSquared{K: parameters}.Survival(loss / max(scatter*steps/(trace*trace), 1))
}
