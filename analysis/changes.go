package analysis

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/analysis/internal/kalman"
	"github.com/corral/corral/analysis/internal/ou"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/internal/motion"
)

// changeLevel is the p-value under which a jump or a change of steps overrides any other motion type.
const changeLevel = 0.003

// withoutOutliers returns the contest of a lone track less its outliers, which is c itself if it has none.
func (d *Data) withoutOutliers(ctx context.Context, c *contest, outliers []int) (*Data, *contest) {
	clean := *d
	clean.tracks = []series.Input{d.tracks[0]}
	clean.tracks[0].Track = new(d.tracks[0].Without(outliers))
	if len(outliers) == 0 || clean.tracks[0].Len() < MinPoints {
		return d, c
	}
	var err error
	clean.set, err = series.New(d.axis.Coordinates(), series.Options{NoiseFitted: true, Trend: d.set.Trend},
		clean.tracks)
	if err != nil {
		return d, c
	}
	return &clean, newContest(ctx, clean.set, compare(ctx, clean.set))
}

// changing holds twice the log-likelihood that some kinds of change gain on the round motion that fits best.
type changing struct {
	// byStep is for a corral whose centre moves once, before the point split, and byLine for one that moves steadily.
	byStep, byLine float64
	split          int
	// passing is as in [Checks].
	passing float64
}

func (c *contest) changing(ctx context.Context) changing {
	// A corral whose centre moves passes for subdiffusion, under which no one step need stand out.
	split := bestSplit(c.set)
	byStep := c.gainWithout(ctx, func(s *series.Series) []float64 {
		after := make([]float64, len(s.Y))
		floats.AddConst(1, after[split:])
		return after
	})
	return changing{byStep: byStep, byLine: c.gainByLine(ctx), split: split, passing: c.passingGain(ctx)}
}

// explains reports whether a change gains as much as something else does. A corral that moves looks long, too.
func (g changing) explains(gain float64) bool {
	return max(g.byStep, g.byLine) >= gain || g.passing >= gain
}

// checkSteps tests a lone track for a jump against a fit, and for a change in the size of its
// steps. That goes by a round fit, in which all axes count alike. It returns the squared jump at each step.
func (c *contest) checkSteps(fit kalman.Fit, checks *Checks) []float64 {
	jumps, sizes := surprises(fit.Filter(c.set))
	if fit.Principal != nil {
		_, sizes = surprises(c.likeliest().Filter(c.set))
	}
	var at int
	checks.Jump, at = likeliestJump(jumps, c.set.Axes)
	checks.JumpFrame = c.set.Frames[at]
	checks.Variance = varianceChange(sizes, c.set.Axes)
	checks.Passing = Check{Value: math.NaN(), P: math.NaN(), Pass: true}
	if c.isExactLine() { // its innovations are only rounding errors
		checks.Jump.Pass, checks.Variance.Pass = true, true
	}
	return jumps
}

// checkChanges adds the tests of a centre that moves, against the round motion that fits best.
func (c *contest) checkChanges(g changing, checks *Checks) {
	jumps := c.checkSteps(c.likeliest().Fit, checks)
	byStep, byLine, split, gain := g.byStep, g.byLine, g.split, g.passing
	checks.Passing = Check{Value: gain, P: math.NaN(), Pass: !(gain > PassingGain)}
	jumpAtSplit := func(p float64) {
		checks.Jump, checks.JumpFrame = Check{math.Sqrt(byStep), p, false}, c.set.Frames[split]
	}
	if excess := byStep - jumps[split-1]; checks.Jump.Pass && byStep > byLine && excess > movingCorralMargin {
		jumpAtSplit(changeLevel * math.Exp((movingCorralMargin-excess)/2))
	}
	// A track that goes from one corral to another just once is better told as a jump.
	if checks.Jump.Pass && !checks.Passing.Pass && byStep > max(byLine, gain) {
		jumpAtSplit(changeLevel * math.Exp((PassingGain-byStep)/2))
	}
	margin := float64(movingCorralMargin)
	if c.likeliest().Kind == motion.PartlyConfined {
		margin = steadyCentreMargin
	}
	switch {
	case c.set.Trend || !checks.Jump.Pass && byStep > byLine:
		checks.Drift.Pass = true
	case byLine > margin:
		checks.Drift = Check{
			math.Sqrt(byLine), min(checks.Drift.P, warnLevel*math.Exp((margin-byLine)/2)), false,
		}
	case c.wanders():
		checks.Drift.Pass = true
	}
}

// isExactLine reports whether the likeliest motion is a velocity, with next to no diffusion or noise.
func (c *contest) isExactLine() bool {
	const nothing = 1e-8
	p := c.likeliest().Process
	return len(p.Modes) == 0 && p.D+p.NoiseVar < nothing*p.VelocityVar
}

// surprises returns, for each step and summed over the axes, the squares of the
// lasting shift there and of the innovation, both in standard errors.
func surprises(f *kalman.Filter) (jumps, sizes []float64) {
	steps := f.Steps(0)
	jumps, sizes = make([]float64, steps), make([]float64, steps)
	var trace kalman.Trace
	for k := range f.Set().Series {
		f.Trace(k, &trace)
		shift, precision := f.Jumps(k, &trace)
		for i := range steps {
			jumps[i] += finite(shift[i] * shift[i] * precision[i])
			sizes[i] += finite(trace.Innovation[i] * trace.Innovation[i] / trace.S[i])
		}
	}
	return jumps, sizes
}

// likeliestJump tests the largest of the squared jumps, in standard errors, against
// the others. Real steps have heavier tails than normal ones, so the others' kurtosis
// sets the degrees of freedom of Student's distribution, which stands in for the normal.
func likeliestJump(squares []float64, axes int) (jump Check, at int) {
	k, n := float64(axes), float64(len(squares))
	largest := slices.Max(squares)
	at = slices.Index(squares, largest)
	// A jump shows in its neighbours too, and there may be a second.
	others := slices.Concat(squares[:max(at-2, 0)], squares[min(at+3, len(squares)):])
	mean, variance := stat.MeanVariance(others, nil)
	excess := (variance+mean*mean)/(mean*mean)*k/(k+2) - 1 - math.Sqrt(8/(k*n))
	dof := k * n
	if excess > 0 {
		dof = min(dof, 4+2/excess)
	}
	ratio := finite(largest / mean * dof / (dof - 2))
	p := min(n*distuv.F{D1: k, D2: dof}.Survival(ratio), 1)
	return Check{math.Sqrt(finite(k * largest / mean)), p, p >= changeLevel}, at + 1
}

// leastChange is the least ratio of the mean squared steps on two sides that counts as a change.
const leastChange = 2

// varianceChange tests the running sum of the squared innovations. Real tracks
// wander a little in their noise, so it fails only if the change is large too.
func varianceChange(squares []float64, axes int) Check {
	excursion, at := runningExcursion(squares)
	p := nullVariance.pValue(len(squares)*axes, excursion)
	ratio := stat.Mean(squares[:at], nil) / stat.Mean(squares[at:], nil)
	return Check{excursion, p, p >= changeLevel || !(max(ratio, 1/ratio) >= leastChange)}
}

// movingCorralMargin is twice the log-likelihood that a corral with a step or a slope in its
// centre must gain. By simulation, under 1 in 200 free or subdiffusive tracks gain as much.
const movingCorralMargin = 24

// steadyCentreMargin takes its place for a slope, where the motion that fits best is
// itself a corral that wanders. That leaves less to gain, since it fits a drift fairly well.
const steadyCentreMargin = 10

// PassingGain is twice the log-likelihood that entering or leaving corrals must gain on the motion that fits best.
const PassingGain = 9

// The fewest steps in which a passing corral is looked for, since a dwell
// and the time outside each need some twenty, and the most that are looked at.
const (
	fewestForPassing = 40
	mostForPassing   = 5 * chain.BlockSteps
)

// passingGain returns that gain, or less if it is plainly too small. It is NaN for a short track, and for one
// that never gets away.
func (c *contest) passingGain(ctx context.Context) float64 {
	if c.set.Axes == 3 { // it goes by x and y, as the corrals of a file do
		flat := c.set.With(c.set.Series[:2], 2)
		return newContest(ctx, flat, compare(ctx, flat)).passingGain(ctx)
	}
	best, track := c.likeliest(), c.set.Whole(0)
	if track.Steps() < fewestForPassing || c.set.Trend || best.Kind == motion.Confined && c.staysPut() {
		return math.NaN()
	}
	blocks := series.Pieces{track}.Chop(chain.BlockSteps)
	var spread series.Pieces
	for i := 0; i < len(blocks); i += 1 + track.Steps()/(mostForPassing+1) {
		spread = append(spread, blocks[i])
	}
	filter := kalman.NewFilterOfParts(c.set, spread.ShortestStep())
	filter.Use(best.Process)
	steady := 0.0 // as the chain has it, without the factor 1/√2π for each displacement
	for _, p := range spread {
		t := filter.Of(p.Axes)
		steady -= (t.LogDet + t.Quad) / 2
	}
	return 2 * (chain.NewData(ctx, chain.InTurn, c.set, spread).Passing(steady+PassingGain/2).LogPosterior - steady)
}

// crossedOften is the number of relaxation times from which a corral is more than a slight bend of the MSD.
const crossedOften = 20

// staysPut reports whether a corral is crossed so often that the molecule cannot have been anywhere else.
func (c *contest) staysPut() bool {
	return c.spring.confined.Kappa*c.set.Span > crossedOften
}

// bestSplit returns the first point after the place at which the mean position changes most.
func bestSplit(set *series.Set) int {
	n := len(set.Series[0].Y)
	at, most := 1, 0.0
	var sums [3]float64
	for i := 1; i < n; i++ {
		for a, s := range set.Series {
			sums[a] += s.Y[i-1]
		}
		if explained := floats.Dot(sums[:], sums[:]) / (float64(i) * float64(n-i)); explained > most {
			at, most = i, explained
		}
	}
	return at
}

// gainWithout takes a regressor off each series, and returns twice the log-likelihood that
// a corral then gains on the best motion. It is zero if the regressor explains little.
func (c *contest) gainWithout(ctx context.Context, regressor func(*series.Series) []float64) float64 {
	left := 0.0
	level := c.set.WithValues(func(s *series.Series) []float64 {
		y := regressor(s)
		origin, slope := stat.LinearRegression(y, s.Y, nil, false)
		for i, x := range y {
			y[i] = s.Y[i] - origin - slope*x
			left += y[i] * y[i]
		}
		return y
	})
	if !(left < 0.9*float64(c.set.N)) {
		return 0
	}
	return 2 * (ou.Restricted(ctx, level).Maximize().LogLik - c.likeliest().LogLik)
}

// gainByLine is [contest.gainWithout] for a centre that moves at a steady velocity.
func (c *contest) gainByLine(ctx context.Context) float64 {
	return c.gainWithout(ctx, (*series.Series).Times)
}

// wanders reports whether the likeliest motion turns back and yet gets
// away, so that the OU model would take its course for a drift.
func (c *contest) wanders() bool {
	e := c.likeliest()
	return e.Kind.TurnsBack() && e.Kind != motion.Confined && c.beatsSimpler(e)
}
