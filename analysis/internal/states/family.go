package states

import (
	"cmp"
	"math"
	"slices"

	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/internal/motion"
)

// adjoins reports whether a corral's D is next to another's of its family.
// One that is not would be a population of its own, which must earn its place.
func adjoins(m chain.Model, corral chain.State) bool {
	return slices.ContainsFunc(m.States, func(other chain.State) bool {
		gap := other.LogSize - corral.LogSize // the slow end of a spread is sliced more coarsely
		return other.Family == corral.Family && gap > -math.Log(slicedD) && gap < math.Log(continuous)
	})
}

// spread gives a spread of D to each family of corrals that has shown one, or that slows its molecules.
func (s *search) spread(f *chain.Fit) *chain.Fit {
	for family := 1; family <= len(s.shown); family++ {
		if s.spreads[family] || slows(f, family) {
			f = s.widen(f, family)
		}
	}
	return f
}

// slows reports whether molecules are often seen to leave a family of corrals, and mostly move far faster then.
// Their D inside is then the corral's doing. It differs between them as that outside does, though walls show
// only in the fastest, so the slow states next to it need no evidence of their own.
func slows(f *chain.Fit, family int) bool {
	const often = 20
	var toFaster, toOthers float64
	steps := f.Steps()
	for k, changes := range f.Changes() {
		for j, chance := range changes {
			switch {
			case f.States[k].Family != family:
			case f.States[j].LogSize > f.States[k].LogSize+math.Log(slicedD):
				toFaster += steps[k] * chance
			default:
				toOthers += steps[k] * chance
			}
		}
	}
	return toFaster > max(toOthers, often)
}

// widen lets each state whose D is next to one of a family join that, the fastest
// first. The slow ones hardly feel their walls, and are taken on the word of the others.
func (s *search) widen(f *chain.Fit, family int) *chain.Fit {
	order := make([]int, len(f.States))
	for k := range order {
		order[k] = k
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(f.States[b].LogSize, f.States[a].LogSize) })
	for _, k := range order {
		old := f.States[k]
		state, possible := inCorral(old, s.shown[family-1])
		state.Family = family
		if possible && !old.Confined() && old.Motion.Kind != motion.Immobile && adjoins(f.Model, state) {
			m := f.Clone()
			m.States[k] = state
			f, _ = s.consider(m, s.data.Score(m)-s.cost(m), f)
		}
	}
	return f
}

// inCorral returns the state as a corral as wide as p, with the same MSD after one frame, which is 2V(1 - exp(-κ)).
// It reports false if the steps are too long for that.
func inCorral(s chain.State, p motion.Process) (chain.State, bool) {
	rate := -math.Log1p(-math.Exp(s.LogSize) / (2 * p.Modes[0].Variance))
	s.Motion, s.Shape = motion.First(motion.Confined), []float64{math.Log(rate)}
	r := chain.StateRanges(s.Motion)[0]
	return s, s.Shape[0] > r.Lo && s.Shape[0] < r.Hi
}
