package analysis

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/corral/corral/analysis/internal/kalman"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/internal/motion"
)

// entry is a motion with its fit.
type entry struct {
	*motion.Motion
	kalman.Fit
}

func (e entry) motionType() Motion { return Motion(cmp.Or(e.MotionType, e.Name)) }

// parameters counts those of the shape, which is all that sets one motion's number apart from another's.
func (e entry) parameters() int { return len(e.Motion.Shape) }

// contest holds the fit of every round motion to one set, whose noise is fitted (docs/method.md, "The contest").
//
// A motion is shown if it beats the simpler ones that it extends. It wins if it also beats
// its rivals, which are the others with no more parameters. Richer motions are tried first.
type contest struct {
	set     *series.Set
	spring  comparison
	entries []entry
}

func newContest(ctx context.Context, set *series.Set, spring comparison) *contest {
	c := &contest{set: set, spring: spring}
	for _, m := range motion.List() {
		if m.Round() {
			c.entries = append(c.entries, c.fit(ctx, m))
		}
	}
	return c
}

func (c *contest) fit(ctx context.Context, m *motion.Motion) entry {
	if fit, tuned := c.spring.tunedFit(m, c.set); tuned {
		return entry{m, fit}
	}
	free := c.spring.free
	return entry{m, kalman.NewLikelihood(ctx, c.set, m).Maximize(free.NoiseVar / (2 * free.Variance * free.Kappa))}
}

// best returns the likeliest of the entries that qualify, of which there must be one. The earlier takes a tie.
func (c *contest) best(qualifies func(entry) bool) (best entry) {
	for _, e := range c.entries {
		if qualifies(e) && (best.Motion == nil || e.LogLik > best.LogLik) {
			best = e
		}
	}
	return best
}

// named returns the entry of a round motion.
func (c *contest) named(name motion.Name) entry {
	return c.best(func(e entry) bool { return e.Name == name })
}

// simpler returns the likeliest of the motions that e extends.
func (c *contest) simpler(e entry) entry {
	return c.best(func(other entry) bool { return slices.Contains(e.Extends, other.Name) })
}

// rival returns the likeliest of e's rivals.
func (c *contest) rival(e entry) entry {
	return c.best(func(other entry) bool {
		return other.Name != e.Name && other.parameters() <= e.parameters() && !slices.Contains(e.Extends, other.Name)
	})
}

// lead returns twice the log-likelihood of one entry over another.
func lead(e, other entry) float64 { return 2 * (e.LogLik - other.LogLik) }

func (c *contest) passes(e entry, tests []motion.Test, other entry) bool {
	return !slices.ContainsFunc(tests, func(t motion.Test) bool {
		return t.Applies(e.Evidence(c.set)) && !(lead(e, other) > t.Lead)
	})
}

// beatsSimpler reports whether a motion passes its tests against those that it extends. It must have some.
func (c *contest) beatsSimpler(e entry) bool {
	return len(e.OverSimpler) > 0 && c.passes(e, e.OverSimpler, c.simpler(e))
}

// likeliest returns the motion that fits best. One with more parameters than the
// spring always would, so it counts only if it has passed its tests.
func (c *contest) likeliest() entry {
	return c.best(func(e entry) bool {
		return e.parameters() == 1 || c.beatsSimpler(e) && c.passes(e, e.OverRivals, c.rival(e))
	})
}

// jury holds what is known of the data besides the fits.
type jury struct {
	*contest
	result *Result
	// unlike means that the tracks of a pool may differ.
	unlike bool
}

// decide returns the type among the round motions, and marks in the result those that are shown.
// Its verdict, checks and fits must be known.
func (c *contest) decide(ctx context.Context, r *Result, unlike bool) decision {
	j := jury{contest: c, result: r, unlike: unlike}
	for i, e := range c.entries {
		r.Fits[i].Shown = j.shown(e)
	}
	winner, won := j.winner()
	if won && winner.Smooth {
		j.contest = c.allowingForBlur(ctx, winner)
	}
	if j.contest != c {
		winner, won = j.winner()
	}
	d := decision{framesToTell: math.NaN()}
	switch {
	case r.Checks != nil && r.Checks.Changes():
		d.motion = MotionChanges
	case won:
		d.motion = Motion(winner.Name)
		d.runnerUp = j.runnerUp(winner)
	default:
		d.motion = r.Verdict.motionType(slices.ContainsFunc(j.entries, func(e entry) bool {
			return (e.Kind == motion.Confined || e.Kind == motion.Slowed) && j.shown(e)
		}))
	}
	if d.motion != MotionHeldBack {
		return d
	}
	slowed := c.best(func(e entry) bool { return e.Kind == motion.Slowed })
	d.runnerUp = Motion(slowed.Name)
	if c.set.Tracks() == 1 {
		d.framesToTell = c.framesToTell(c.named(motion.Corral), slowed)
	}
	return d
}

// shown reports whether the data show a motion against the simpler ones that it extends.
func (j jury) shown(e entry) bool {
	if isTuned(e.Motion) {
		return j.result.Verdict.shows(e.Motion)
	}
	if !j.beatsSimpler(e) || e.Distinct != nil && !e.Distinct(e.Evidence(j.set)) {
		return false
	}
	if !j.unlike {
		return true
	}
	// A mixture of simpler motions can look a little like this one.
	heading := 1.0
	if e.Kind.TurnsBack() {
		heading = -1
	}
	return heading*j.persistence() > leastPersistence && !j.result.FitOf(Motion(e.Name)).reachesItsLimit()
}

// winner returns the motion that passes all its tests, or false if none does.
func (j jury) winner() (entry, bool) {
	richestFirst := slices.SortedStableFunc(slices.Values(j.entries),
		func(a, b entry) int { return b.parameters() - a.parameters() })
	at := slices.IndexFunc(richestFirst, j.wins)
	return richestFirst[max(at, 0)], at >= 0
}

func (j jury) wins(e entry) bool {
	if !j.shown(e) || !j.passes(e, e.OverRivals, j.rival(e)) {
		return false
	}
	if !j.unlike {
		return true
	}
	if advantage(e.Filter(j.set).Each(), j.rival(e).Filter(j.set).Each()) <= e.Advantage {
		return false
	}
	return !e.LikeMixture || j.mostTracksFollow(e)
}

// akaike is twice the log-likelihood that one more parameter must gain to predict new data as well.
const akaike = 2

// runnerUp returns a richer motion that is shown and did not win, but
// would be chosen over the winner by Akaike's criterion. It is empty if there is none.
func (j jury) runnerUp(winner entry) Motion {
	for _, e := range j.entries {
		extra := float64(e.parameters() - winner.parameters())
		if extra > 0 && lead(e, winner) > akaike*extra && j.shown(e) && !(j.unlike && e.LikeMixture) {
			return Motion(e.Name)
		}
	}
	return ""
}

// The signs of blur that is not allowed for.
const (
	// noNoise is the noise's part of the spectrum, at the highest frequency, under which there is none.
	noNoise = 1e-3
	// beyondBlur is a lead over a rival that no allowance for blur makes up.
	beyondBlur = 21
)

// allowingForBlur returns the contest with the winner and its rival each taken with or without
// a full exposure, whichever suits it. Blur that is not allowed for shows as no noise, and favours
// the smoothest motion. It returns c itself if the data show no such blur.
func (c *contest) allowingForBlur(ctx context.Context, winner entry) *contest {
	noiseless := func(e entry) bool { return e.Process.NoiseVar < noNoise*e.Process.Spectrum(math.Pi) }
	rival := c.rival(winner)
	var needed float64
	switch {
	case c.set.Exposure > 0:
		return c
	case noiseless(winner):
		needed = blurEvidence
	case noiseless(rival) && lead(winner, rival) < beyondBlur:
		needed = 2 * blurEvidence
	default:
		return c
	}
	set := c.set.Blurred()
	blurred := &contest{set: set, spring: compare(ctx, set), entries: slices.Clone(c.entries)}
	gain := math.Inf(-1)
	for i, e := range c.entries {
		if isTuned(e.Motion) || e.Name == winner.Name || e.Name == rival.Name {
			refit := blurred.fit(ctx, e.Motion)
			gain = max(gain, lead(refit, winner))
			refit.LogLik = max(refit.LogLik, e.LogLik)
			blurred.entries[i] = refit
		}
	}
	if gain > needed {
		return blurred
	}
	return c
}

// leastPersistence is the number of standard errors by which the steps of unlike tracks must turn
// back, or carry on, for a motion that does so to be shown. It is a one-sided test at 2.3%.
const leastPersistence = 2

// persistence looks back about as far as the corral's memory goes, and at most ten frames.
func (c *contest) persistence() float64 {
	return persistence(c.set, math.Exp(-max(c.spring.confined.Kappa, 0.1)))
}
