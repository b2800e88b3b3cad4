package segment

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/model"
)

// Model says how common each state and each change is. Many goroutines may use one.
type Model struct {
	axis   model.Axis
	scale  scale
	states []state
	// start holds the chance that a track starts with each kind, and change that
	// of a change from one kind to another at any step.
	start  [kinds]float64
	change [kinds][kinds]float64
	// They are the learned ones, with the chance of entering each kind scaled by its credit.
	learnedStart  [kinds]float64
	learnedChange [kinds][kinds]float64
	credit        [kinds]float64
	noiseVar      float64
	// doubt is the chance that the tracks show nothing held at all, though this model says that they do.
	doubt float64
	// slowIsHeld means that slow motion is taken for a wide corral, unless it is plainly none.
	slowIsHeld bool
	// mostlyInCorrals means that the file was found in corrals of any size nearly all the time, as in a fence.
	mostlyInCorrals bool
	// learning means that states which have turned out rare are passed over.
	learning bool
	// rough means that stretches need not begin at just the right step.
	rough    bool
	lattices *sync.Pool
}

// What is believed before any track is seen, and how many observations that is worth.
const (
	priorStay   = 90 // frames
	priorCuts   = 3
	priorStates = 3
	priorStarts = 4
	// mostHazard keeps a chain of brief corrals from standing in for free motion.
	mostHazard = 0.08
)

func priorStart() [kinds]float64 { return [kinds]float64{0.15, 0.3, 0.4, 0.15, 1e-4} }

// priorChange returns the chance of each kind after a stretch ends.
func priorChange() [kinds][kinds]float64 {
	return [kinds][kinds]float64{
		still:        {0.05, 0.05, 0.8, 0.05, 0.05},
		corral:       {0.02, 0.3, 0.6, 0.03, 0.05},
		free:         {0.2, 0.55, 0.2, 0.03, 0.02},
		subdiffusive: {0.1, 0.1, 0.2, 0.2, 0.02},
		leap:         {0.2, 0.4, 0.3, 0.09, 0.01},
	}
}

// hazard returns the chance that a stretch of the kind ends at any step.
func (m *Model) hazard(k kind) float64 {
	if k == leap {
		return 1
	}
	return floats.Sum(m.change[k][:])
}

// effort returns how many hypotheses a state keeps, and the steps between its starts. A held
// stretch has a centre to remember, while the others soon forget where they began.
func (m *Model) effort(s *state) (room, stride int) {
	switch {
	case s.kind == leap:
		return 1, 1
	case m.credit[s.kind] == 0, s.rare && m.learning:
		return 0, 1
	case s.kind == free:
		return 2, 1
	case s.kind == still:
		return 3, 1
	case s.rare || m.credit[s.kind] < 1:
		return 2, 4
	case m.rough && s.kind == subdiffusive:
		return 2, 2
	case s.kind == subdiffusive:
		return 2, 1
	case m.rough:
		return 4, 2
	}
	return mostHypotheses, 1
}

// favour returns the factors on a state's chance to begin, and to last a step. Where a wide corral
// is not slow, it pays a toll, or it would take a part of the free motion that it so nearly matches.
func (m *Model) favour(s *state) (begin, last float64) {
	switch {
	case s.slow && s.kind.loose() && m.slowIsHeld:
		return 0.002, 0.995
	case s.wide() && !(s.slow && m.slowIsHeld):
		return 1, 0.994
	}
	return 1, 1
}

// crediting returns a copy of the model, with the chances of entering held and subdiffusive stretches scaled.
func (m *Model) crediting(held, subdiffusion float64) *Model {
	other := m.clone()
	other.credit = [kinds]float64{held, held, 1, subdiffusion, 1}
	other.setChanges()
	return other
}

func (m *Model) clone() *Model {
	other := *m
	other.states = slices.Clone(m.states)
	return &other
}

// with returns a copy of the held model that also has the loose one's states.
func (m *Model) with(loose *Model) *Model {
	both := m.crediting(1, 1)
	both.slowIsHeld, both.doubt = false, 0
	for i, s := range loose.states {
		if s.kind.loose() {
			both.states[i].weight, both.states[i].rare = (s.weight+m.states[i].weight)/2, s.rare
		}
	}
	both.learnedStart[subdiffusive] = loose.learnedStart[subdiffusive] / 2
	for from := range kinds {
		both.learnedChange[from][subdiffusive] = priorChange()[from][subdiffusive] / priorStay
	}
	both.setChanges()
	return both
}

// smooth returns what the model believes of each step of a path.
func (m *Model) smooth(p *path) ([]belief, counts) {
	l := m.lattices.Get().(*lattice)
	defer m.lattices.Put(l)
	logLik := l.forward(m, p)
	beliefs, c := l.backward()
	c.logLik = logLik
	return beliefs, c
}

// update sets the model to about the mean of its posterior, given the counts.
//
// Neighbouring states fit almost alike, so plain updates would take hundreds of rounds
// to choose between them. Where the counts outweigh the prior, each goes further than that.
func (m *Model) update(c *counts) {
	var stretches, totals [kinds]float64
	for i, count := range c.states {
		stretches[m.states[i].kind] += count
	}
	further := func(old, next, count float64) float64 {
		if old == 0 {
			return next
		}
		return next * math.Pow(min(next/old, 2), count/(count+20))
	}
	for i, count := range c.states {
		s := &m.states[i]
		next := (count + priorStates*s.prior) / (stretches[s.kind] + priorStates)
		s.weight = max(further(s.weight, next, stretches[s.kind]), priorStates*s.prior/(stretches[s.kind]+priorStates))
		totals[s.kind] += s.weight
		s.rare = (s.kind == corral || s.kind == subdiffusive) && (s.weight < s.prior/8 || count < 0.004)
	}
	for i := range c.states {
		m.states[i].weight /= totals[m.states[i].kind]
	}
	tracks := floats.Sum(c.starts[:])
	for from, chances := range priorChange() {
		m.learnedStart[from] = (c.starts[from] + priorStarts*priorStart()[from]) / (tracks + priorStarts)
		exposure, cuts := c.steps[from]+priorCuts*priorStay, floats.Sum(c.changes[from][:])
		if kind(from) == leap {
			exposure, cuts = cuts+priorCuts, 0
		}
		rates := &m.learnedChange[from]
		for to, chance := range chances {
			rates[to] = max(further(rates[to], (c.changes[from][to]+priorCuts*chance)/exposure, cuts),
				priorCuts*chance/exposure)
		}
		if hazard := floats.Sum(rates[:]); kind(from) != leap && hazard > mostHazard {
			floats.Scale(mostHazard/hazard, rates[:])
		}
	}
	m.setChanges()
}

// setChanges applies the credit of each kind to every way into it, except that a held stretch may follow another.
func (m *Model) setChanges() {
	m.start, m.change = m.learnedStart, m.learnedChange
	for to, credit := range m.credit {
		m.start[to] *= credit
		for from := range kinds {
			if !from.held() || !kind(to).held() {
				m.change[from][to] *= credit
			}
		}
	}
	floats.Scale(1/floats.Sum(m.start[:]), m.start[:])
	floats.Scale(1/floats.Sum(m.change[leap][:]), m.change[leap][:])
}
