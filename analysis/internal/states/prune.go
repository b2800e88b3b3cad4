package states

import (
	"cmp"
	"math"
	"slices"

	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/internal/motion"
)

// prune drops the states that do not pay their price, starting with the one that is missed least.
func (s *search) prune(f *chain.Fit) *chain.Fit {
	const tries = 3
	for pruned := true; pruned && len(f.States) > 1 && !s.data.Done(); {
		type removal struct {
			model chain.Model
			merit float64
		}
		var removals []removal
		for k := range f.States {
			if m := f.Without(k); s.keepsFamilies(m) {
				removals = append(removals, removal{m, s.data.Score(m) - s.cost(m)})
			}
		}
		slices.SortStableFunc(removals, func(a, b removal) int { return cmp.Compare(b.merit, a.merit) })
		pruned = false
		for _, r := range removals[:min(len(removals), tries)] {
			fewer, better := s.consider(r.model, r.merit, f)
			if better && !s.winsByDefault(fewer, f) {
				f, pruned = fewer, true
				break
			}
		}
	}
	return f
}

// The part of its price that a state must earn to keep steps from a corral: one
// of a new motion, and one that only adds to the spread of a motion that the file has.
const (
	partForMotion = 0.5
	partForSpread = 0.2
)

// winsByDefault reports whether the corrals have over 2 points more of the steps for the lack of a state,
// which earns a part of its price. They would then owe those to that price, and not to the data.
func (s *search) winsByDefault(fewer, more *chain.Fit) bool {
	inCorrals := func(f *chain.Fit) (fraction float64) {
		for k, steps := range f.Steps() {
			if f.States[k].Confined() {
				fraction += steps / float64(s.data.Steps)
			}
		}
		return fraction
	}
	price := s.cost(more.Model) - s.cost(fewer.Model)
	part := partForSpread
	for _, state := range more.States {
		if !slices.ContainsFunc(fewer.States, func(other chain.State) bool { return other.Motion == state.Motion }) {
			part = partForMotion
		}
	}
	return inCorrals(fewer) > inCorrals(more)+0.02 && more.Score-fewer.Score > part*price
}

// members returns each piece's chance of being in state k of a mixture.
func (s *search) members(m chain.Model, k int) []float64 {
	chances, _ := s.data.Chances(m)
	members := make([]float64, len(chances))
	for i := range members {
		members[i] = chances[i][k]
	}
	return members
}

// challenge lets each other motion, as near to a corral as it can come, claim some of that corral's pieces.
func (s *search) challenge(g *grid, f *chain.Fit) *chain.Fit {
	for k := range f.States {
		for _, m := range motion.List() {
			if !f.States[k].Confined() || len(m.States) == 0 || m.Kind == motion.Confined || m.Kind == motion.Driven {
				continue
			}
			a, _ := g.nearest(m, s.members(f.Model, k))
			more := s.fitFor(f.Score+partForSpread*s.price(), f.With(a.state(meanLogNoise(f.Model)), f.Weights()[k]/4))
			if s.winsByDefault(f, more) {
				f = more
			}
		}
	}
	return f
}

// simplify lets each state of a chain that has a shape and is no corral become plain diffusion, with the
// same MSD after one frame. A window in which a molecule switches bends its MSD, and so does subdiffusion.
func (s *search) simplify(f *chain.Fit) *chain.Fit {
	for k := range f.States {
		if f.Switches() && len(f.States[k].Shape) > 0 && !f.States[k].Confined() {
			m := f.Clone()
			m.States[k].Motion, m.States[k].Shape = motion.First(motion.Diffusive), nil
			f, _ = s.consider(m, s.data.Score(m)-s.cost(m), f)
		}
	}
	return f
}

// briefDwell is the mean dwell, in steps, under which a state between corrals cannot be told from the hop itself.
// Finding the middle of the next corral takes a molecule that long, and a spring with a new centre fits that poorly.
const briefDwell = 12

// withoutTransits drops each state that is brief, that mostly leads to corrals, and
// whose steps are about as long as theirs.
func (s *search) withoutTransits(f *chain.Fit) *chain.Fit {
	for k, changes := range f.Changes() {
		toAlike := 0.0
		for j, other := range f.States {
			if other.Confined() && j != k && math.Abs(other.LogSize-f.States[k].LogSize) < math.Log(sameD) {
				toAlike += changes[j]
			}
		}
		if !(toAlike > 1.0/briefDwell) {
			continue
		}
		if m := f.Without(k); s.keepsFamilies(m) {
			return s.withoutTransits(s.fit(m))
		}
	}
	return f
}
