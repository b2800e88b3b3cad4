package states

import (
	"cmp"
	"math"
	"slices"

	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/internal/motion"
)

// addition is a state that may be added, with its weight and about what it gains.
type addition struct {
	state        chain.State
	weight, gain float64
}

// additions returns the best state to add of each motion, the most promising first. They are
// among the atoms that the dictionary's own fit uses, and plain diffusion at every size.
func (s *search) additions(g *grid, m chain.Model) []addition {
	_, logLiks := s.data.Chances(m)
	inverse := make([]float64, len(logLiks))
	for i := range inverse {
		inverse[i] = math.Exp(min(g.top[i]-logLiks[i], 60))
	}
	best := map[*motion.Motion]addition{}
	consider := func(a atom, column []float32) {
		next := addition{state: a.state(meanLogNoise(m))}
		next.gain, next.weight = gainOf(column, inverse)
		next.gain -= s.cost(chain.Model{States: []chain.State{next.state}}) + chain.NoiseCost(next.state)
		if old, known := best[a.motion]; !known || next.gain > old.gain {
			best[a.motion] = next
		}
	}
	usualNoise := func(a atom) bool { return math.Abs(a.state(meanLogNoise(m)).LogNoise) < 0.5 }
	for j, a := range g.null.atoms {
		if g.weights.Of[j] > 0 || len(a.shape) == 0 && usualNoise(a) {
			consider(a, g.null.Columns[j])
		}
	}
	var out []addition
	for _, listed := range motion.List() {
		if a, known := best[listed]; known && s.canShow(listed) {
			out = append(out, a)
		}
	}
	slices.SortStableFunc(out, func(a, b addition) int { return cmp.Compare(b.gain, a.gain) })
	return out
}

// gainOf returns what adding a component gains, at about its best weight, with all else fixed.
// inverse holds 1 over each piece's present likelihood.
func gainOf(column []float32, inverse []float64) (gain, weight float64) {
	weight = 0.1
	for range 4 {
		sum := 0.0
		for i, likelihood := range column {
			own := weight * float64(likelihood) * inverse[i]
			sum += own / (1 - weight + own)
		}
		weight = min(max(sum, 0.5)/float64(len(column)), 0.9)
	}
	product := 1.0
	for i, likelihood := range column {
		product *= 1 - weight + weight*float64(likelihood)*inverse[i]
		if product > 1e100 || product < 1e-100 {
			gain += math.Log(product)
			product = 1
		}
	}
	return gain + math.Log(product), weight
}

// grow adds states to a mixture while they pay their price.
func (s *search) grow(g *grid, f *chain.Fit) *chain.Fit {
	const tries = 2
	for grown := true; grown && len(f.States) < mostStates && !s.data.Done(); {
		additions := s.additions(g, f.Model)
		grown = false
		for _, a := range additions[:min(len(additions), tries)] {
			f, grown = s.better(f.With(a.state, a.weight), f)
			if grown {
				break
			}
		}
	}
	return f
}

// retype lets each state of a mixture in turn become the motion that has the most merit.
func (s *search) retype(g *grid, f *chain.Fit) *chain.Fit {
	for k := range f.States {
		members := s.members(f.Model, k)
		_, present := g.nearest(f.States[k].Motion, members)
		for _, m := range motion.List() {
			if !s.canShow(m) || m == f.States[k].Motion || m.Kind == motion.Confined {
				continue
			}
			a, logLik := g.nearest(m, members)
			other := f.Clone()
			other.States[k] = a.state(meanLogNoise(other))
			other.States[k].LogOdds = f.States[k].LogOdds
			other.States[k].ByLength, other.States[k].InCells = f.States[k].ByLength, f.States[k].InCells
			// The members were drawn to the present motion, so they overstate what another would lose.
			if s.keepsFamilies(other) && (logLik-present)/overstated+s.price()/2 > s.cost(other)-s.cost(f.Model) {
				f, _ = s.better(other, f)
			}
		}
	}
	return f
}

// overstated is the factor by which a state's own members overstate what another motion would lose.
const overstated = 3
