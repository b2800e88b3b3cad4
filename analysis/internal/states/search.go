package states

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/internal/motion"
)

// mostStates bounds the states of a model.
const mostStates = 10

// search chooses the states of a model for some data.
type search struct {
	data *chain.Data
	// shown holds the corrals that have earned their place, one for each family. Any state may join one of those.
	shown []motion.Process
	// spreads says which of those families have shown a spread of D.
	spreads map[int]bool
	// conditions are as in [Options].
	conditions []*File
	// holdsCorrals keeps the corrals as they were found. Until the other
	// states are there, one would leave its own tracks for any that it suits less badly than the rest do.
	holdsCorrals bool
}

// price returns what each parameter must gain in log-likelihood, by the Bayesian information criterion.
func (s *search) price() float64 { return math.Log(float64(max(len(s.data.Pieces), 30))) / 2 }

// cost returns the price of a model's parameters. A corral whose D is next under that of another
// of its family only carries on their spread. That gives its width and its weight, so it pays for neither.
func (s *search) cost(m chain.Model) float64 {
	parameters := 0
	for _, state := range m.States {
		parameters += state.Parameters()
		if state.Family > 0 && slices.ContainsFunc(m.States, func(other chain.State) bool {
			gap := other.LogSize - state.LogSize
			return other.Family == state.Family && gap > math.Log(sameWidth) && gap < math.Log(continuous)
		}) {
			parameters -= 1 + len(state.Shape)
		}
	}
	return s.price() * float64(parameters)
}

func (s *search) merit(f *chain.Fit) float64 { return f.Score - s.cost(f.Model) }

// enough returns the gain in log-likelihood that is not worth another step: a small part of any price.
func (s *search) enough() float64 { return s.price() / 12 }

func (s *search) effort(m chain.Model) chain.Effort {
	return chain.Effort{Enough: s.enough(), Steps: 30, Only: func(p chain.Parameter) bool {
		return !(s.holdsCorrals && m.States[p.State].Confined() && (p.Role == chain.Size || p.Role == chain.Shape))
	}}
}

func (s *search) fit(m chain.Model) *chain.Fit { return s.data.Fit(m, s.effort(m)) }

// fitFor is [search.fit], and may give up once the score that is needed is out of reach.
func (s *search) fitFor(needed float64, m chain.Model) *chain.Fit {
	effort := s.effort(m)
	effort.GivesUp, effort.Needed = true, needed
	return s.data.Fit(m, effort)
}

// better returns the fit of a model if it has more merit than the present one, and whether it has.
func (s *search) better(m chain.Model, present *chain.Fit) (*chain.Fit, bool) {
	f := s.fitFor(s.merit(present)+s.cost(m), m)
	if s.merit(f) > s.merit(present) {
		return f, true
	}
	return present, false
}

// canShow reports whether the data can show a state of a motion. Unless the noise
// is known, a lone step of any length could be noise, so it takes two to show that a molecule stands still.
func (s *search) canShow(m *motion.Motion) bool {
	return len(m.States) > 0 && (m.Kind != motion.Immobile || !noiseInDoubt(s.data))
}

// keepsFamilies reports whether a model has every corral that is shown.
func (s *search) keepsFamilies(m chain.Model) bool {
	for i := range s.shown {
		if !slices.ContainsFunc(m.States, func(state chain.State) bool { return state.Family == i+1 }) {
			return false
		}
	}
	return true
}

func (s *search) widths() (widths []float64) {
	for _, p := range s.shown {
		widths = append(widths, p.Width())
	}
	return widths
}

// familyOf returns the number of the shown corral that is like a process, or 0.
func (s *search) familyOf(p motion.Process) int {
	return 1 + slices.IndexFunc(s.shown, func(other motion.Process) bool { return alike(p, other) })
}

func meanLogNoise(m chain.Model) float64 { return stat.Mean(m.LogNoise, nil) }

// modelOf returns the mixture of some atoms, which share the noise of the first. Each corral is a family of its own.
func (s *search) modelOf(corrals []corral, cells int) chain.Model {
	first := corrals[0]
	// A noise that started at next to none would stay there.
	m := s.data.NewModel(cells, first.size*max(first.noise, 0.1)/2)
	m.Anchors = s.widths()
	for i, c := range corrals {
		state := c.state(meanLogNoise(m))
		if c.confined() {
			state.Family = cmp.Or(s.familyOf(c.process()), i+1)
		}
		state.LogOdds, state.LogNoise = math.Log(max(c.weight, 1e-3)), 0
		m.States = append(m.States, state)
	}
	return m
}

// consider is [search.better] for a model whose merit before it is fitted is known. It spares
// the fit of one that cannot well catch up, and cuts short that of one which is ahead already.
func (s *search) consider(m chain.Model, merit float64, present *chain.Fit) (*chain.Fit, bool) {
	const regained = 0.003 // of log-likelihood for each step: about the most that a fit wins back
	switch {
	case merit > s.merit(present):
		effort := s.effort(m)
		effort.Steps = 1
		return s.data.Fit(m, effort), true
	case merit+3*s.price()+regained*float64(s.data.Steps) > s.merit(present):
		return s.better(m, present)
	}
	return present, false
}
