package segment

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/model"
)

// The most steps from which the states, and the noise, are learned.
const (
	learningSteps = 20_000
	noiseSteps    = 2500
	pieceSteps    = 1000
)

// Learn finds what the tracks have in common, by expectation-maximization on a sample
// of them. They must share their units. With one short track it stays close to its prior.
// It fails only if ctx is done.
//
// Wide corrals, slow free motion and subdiffusion can pass for each other, and a model with
// them all would split a file among them by chance. So three models compete. In the held
// one, nothing subdiffuses and whatever is slow is held. In the loose one nothing is held. The
// third has everything, and stands only if it fits clearly better than either.
func Learn(ctx context.Context, axis model.Axis, recordings []analysis.Recording, run analysis.Runner) (*Model, error) {
	m := &Model{
		axis: axis, credit: [kinds]float64{1, 1, 1, 1, 1},
		lattices: &sync.Pool{New: func() any { return new(lattice) }},
	}
	wider := m.sample(recordings)
	if len(wider) == 0 {
		return m, ctx.Err()
	}
	t := newTrainer(ctx, run, thinned(wider, learningSteps), recordings[0].Options.NoiseSource == analysis.NoiseFitted)
	t.start(m)
	held, loose := m.crediting(1, 0), m.crediting(0, 1)
	held.slowIsHeld = true
	ofHeld, ofLoose := t.train(held), t.train(loose)
	lead := ofHeld - ofLoose
	if math.Abs(lead) < closeCall && len(wider) > len(t.paths) {
		lead = t.logLik(held, wider) - t.logLik(loose, wider)
	}
	simple := loose
	if lead > leastLead {
		simple, held.doubt = held, 1/(1+math.Exp(lead-leastLead))
	}
	if t.steps > pieceSteps {
		if both := held.with(loose); t.beats(both, simple) {
			return both, ctx.Err()
		}
	}
	best := simple.crediting(max(simple.credit[corral], lingering), max(simple.credit[subdiffusive], lingering))
	if best.mostlyInCorrals {
		best.credit[free] = 0.05 // or a free moment would stand in for many a hop
		best.setChanges()
	}
	return best, ctx.Err()
}

const (
	// The held model must lead the loose one by leastLead, which few lone free tracks
	// reach. A lead of under closeCall is checked on more tracks.
	leastLead = 1.3
	closeCall = 40
	// The chance of a kind that the file does not show is scaled by
	// lingering, so that a rare and plain case is still found.
	lingering = 0.002
)

// trainer holds the sample that models learn from.
type trainer struct {
	ctx    context.Context
	run    analysis.Runner
	paths  []path
	steps  int
	levels []float64
	// slow is the level under which motion is slow for this file.
	slow     float64
	fitNoise bool
}

func newTrainer(ctx context.Context, run analysis.Runner, paths []path, fitNoise bool) *trainer {
	t := &trainer{ctx: ctx, run: run, paths: paths, steps: stepsIn(paths), fitNoise: fitNoise}
	t.levels, t.slow = levelsOf(paths)
	return t
}

// start gives a model its states, with the weights of the prior.
func (t *trainer) start(m *Model) {
	noiseVar := m.scale.noiseVar / (m.scale.length * m.scale.length)
	if t.fitNoise {
		noiseVar = t.levels[0] / 2
	}
	t.setNoise(m, noiseVar)
	m.update(&counts{})
}

// train fits a model from the start, and returns its log-likelihood.
func (t *trainer) train(m *Model) float64 {
	if t.fitNoise {
		// Noise trades off against a corral's pull, so it is first chosen while all states are live.
		m.rough = true
		t.improveNoise(m, noiseSteps, 0.04, 0.16, 0.4, 0.9)
	}
	return t.fit(m, min(2+t.steps/500, 9))
}

// beats trains both models further, and reports whether the richer is then clearly likelier. The
// margin grows with the sample, since no dictionary fits real tracks exactly. A trial on a part comes first.
func (t *trainer) beats(rich, simple *Model) bool {
	margin := 10 + 0.001*float64(t.steps)
	trial := *t
	trial.paths, trial.fitNoise = thinned(t.paths, learningSteps/4), false
	if trial.fit(rich.clone(), 3) < trial.fit(simple.clone(), 3)+margin/4 {
		return false
	}
	return t.fit(rich, 4) > t.fit(simple, 4)+margin
}

// fit runs rounds of expectation-maximization, and returns the log-likelihood in the last.
func (t *trainer) fit(m *Model, rounds int) (logLik float64) {
	m.learning = true
	defer func() { m.learning, m.rough = false, false }()
	for round := range rounds {
		m.rough = round < rounds/2
		if t.fitNoise && round > 0 && round%3 == 0 {
			t.improveNoise(m, 2*noiseSteps, 0.75, 1, 1.3)
		}
		// The first rounds, in which every state is live, make do with a part of the sample.
		part := thinned(t.paths, learningSteps>>min((rounds-round)/2, 2))
		each := make([]counts, len(part))
		if t.run.Run(t.ctx, len(part), func(i int) { _, each[i] = m.smooth(&part[i]) }) != nil {
			break
		}
		total := m.newCounts()
		for i := range each {
			total.add(&each[i])
		}
		m.update(&total)
		logLik = total.logLik
		m.mostlyInCorrals = total.showFence()
	}
	return logLik
}

// showFence reports whether the tracks are in corrals nearly all the time, or else most of it
// with only moments between. Where hops are frequent, many are first taken for such moments.
func (c *counts) showFence() bool {
	share := c.steps[corral] / (floats.Sum(c.steps[:]) + 2*priorStay)
	const moment = 25 // frames
	return share > 0.92 || share > 0.7 && c.steps[free] < moment*c.changes[free][corral]
}

// logLik returns the log-likelihood of the paths under the states that are not rare.
func (t *trainer) logLik(m *Model, paths []path) float64 {
	common, each := *m, make([]float64, len(paths))
	common.learning = true
	_ = t.run.Run(t.ctx, len(paths), func(i int) { // the caller sees a cancellation
		l := m.lattices.Get().(*lattice)
		defer m.lattices.Put(l)
		each[i] = l.forward(&common, &paths[i])
	})
	return floats.Sum(each)
}

// setNoise makes the states anew for a noise variance. They keep their weights.
func (t *trainer) setNoise(m *Model, noiseVar float64) {
	states := dictionary(t.levels, max(noiseVar, 1e-9), t.paths[0].exposure)
	for i := range states {
		states[i].index, states[i].slow = i, states[i].level < t.slow
		if m.states != nil {
			old := &m.states[i]
			states[i].weight, states[i].rare = old.weight, old.rare
		}
	}
	m.states, m.noiseVar = states, noiseVar
}

// improveNoise moves the noise variance to the likeliest of some multiples of it.
// Where several fit about as well, it takes their mean, weighted by their likelihood.
func (t *trainer) improveNoise(m *Model, steps int, factors ...float64) {
	paths, logLiks := thinned(t.paths, steps), make([]float64, len(factors))
	for i, factor := range factors {
		trial := *m
		t.setNoise(&trial, factor*m.noiseVar)
		logLiks[i] = t.logLik(&trial, paths)
	}
	weights := make([]float64, len(factors))
	for i, logLik := range logLiks {
		weights[i] = math.Exp(logLik - slices.Max(logLiks))
	}
	t.setNoise(m, m.noiseVar*stat.Mean(factors, weights))
}
