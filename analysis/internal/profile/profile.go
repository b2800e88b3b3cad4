// Package profile is the likelihood of a cell's tracks as a mixture over a fixed dictionary of motions
// (docs/method.md, "The answer for a cell"). Its weights are free, so each fit is convex and needs no search.
//
// Start at [New]. Whether corrals are shown, every interval, and the bound on corrals that are not shown all come
// from the profile of that one likelihood. [Data.Noise] and a [Convention] give each atom of the dictionary
// its class. needed.go holds the likelihood-ratio test, and [Posterior.Estimate] gives any quantity with its interval.
// Everything is in the units of a series.Set.
package profile

import (
	"github.com/corral/corral/analysis/internal/optimize"
)

// drop is the loss of log-likelihood at the ends of an interval. It is over
// the 1.92 of a normal 95%, since the truth lies on the edge of the weights.
const drop = 2.5

// tolerance is the log-likelihood that a fit of the weights may fall short by.
const tolerance = 0.1

// The most pieces and steps that the weights are fitted to.
const (
	mostPieces = 5000
	mostSteps  = 40_000
)

// Profile is the dictionary, fitted to the pieces of a cell. Treat it as read-only.
// If its data's context is done, it has no populations and no use.
type Profile struct {
	Convention
	Atoms []Atom
	// Gain is twice the log-likelihood that the corrals added to all other atoms, when they were tested.
	Gain         float64
	ShowsCorrals bool
	// Populations are the kinds of molecule that the data need, the least mobile first.
	Populations []Population

	all, sample Data
	// sampleSteps holds the steps that each piece of the sample stands for.
	sampleSteps []float64
	// mixture is that of the sample. It bars only the corrals that are wider than any which the answer speaks of.
	mixture optimize.Mixture
	// widest is the limit on the width of the corrals that are shown, or zero.
	widest float64
	// simplest is the fit of the atoms that are needed, which gives the estimates. The others are barred from it.
	simplest optimize.Weights
	barred   Members
	// steps holds the expected number in each atom, under that fit.
	steps []float64
}

// New fits the dictionary to the data, and tests it for corrals.
func New(d Data, c Convention) *Profile {
	return fit(d, c, func(p *Profile) {
		p.BoundScatter = p.boundScatter()
		if p.Gain = p.corralGain(); p.Gain >= corralsNeed(p.SampleSteps()) {
			p.widest = p.widestNeeded()
		}
	})
}

// Refit fits the dictionary to other pieces of the same tracks. A cut by the positions picks out what looks like a
// corral, so those cannot test for one. Corrals stay as they were found, unless their interval now reaches zero.
func (first *Profile) Refit(d Data) *Profile {
	return fit(d, first.Convention, func(p *Profile) {
		p.Gain = first.Gain
		if !first.ShowsCorrals {
			return
		}
		if _, gain := p.without(p.corralsOver(0)); gain > 2*drop {
			p.widest = first.widest
		}
	})
}

// WithCorrals is [New] for data in which corrals are known to show, up to a width. With zero they are known not to.
func WithCorrals(d Data, c Convention, widest float64) *Profile {
	return fit(d, c, func(p *Profile) { p.widest = widest })
}

// Single returns the profile in which all pieces are of one atom, and of the given class.
func Single(d Data, c Convention, a Atom, class Class) *Profile {
	a.form, a.size, a.class = new(a.Process), 1, class
	p := newProfile(d, c)
	p.use([]Atom{a})
	p.ShowsCorrals = class == InCorrals
	p.group()
	return p
}

// fit fits all atoms, lets a function decide which corrals are shown, and then finds the simplest fit.
func fit(d Data, c Convention, decide func(*Profile)) *Profile {
	p := newProfile(d, c)
	p.use(c.dictionary(p.sample))
	if d.Ctx.Err() != nil {
		return p
	}
	decide(p)
	p.ShowsCorrals = p.widest > 0
	p.classify()
	p.mixture.Barred = p.corralsOver(max(p.widest, p.CorralsBelow))
	p.barred = p.corralsOver(p.widest)
	p.simplest, _ = p.without(nil)
	p.simplify()
	return p
}

// classify gives each atom its class.
func (p *Profile) classify() {
	for j, a := range p.Atoms {
		p.Atoms[j].class = p.ClassOf(a, p.ShowsCorrals)
	}
}

func newProfile(d Data, c Convention) *Profile {
	p := &Profile{Convention: c, all: d}
	p.sample, p.sampleSteps = d.sample(mostPieces, mostSteps)
	return p
}

// use fits all of some atoms.
func (p *Profile) use(atoms []Atom) {
	p.Atoms, p.barred = atoms, make(Members, len(atoms))
	p.mixture, _ = p.sample.likelihoods(atoms)
	p.simplest = p.mixture.Maximize(nil, tolerance)
}

// UnsampledSteps counts those of the pieces that the weights are not fitted to.
func (p *Profile) UnsampledSteps() int { return p.all.Pieces.Steps() - p.SampleSteps() }

// SampleSteps counts those that the weights are fitted to.
func (p *Profile) SampleSteps() int { return p.sample.Pieces.Steps() }
