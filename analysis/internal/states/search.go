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
	for k, state := range m.States {
		parameters += state.Parameters()
		if state.Family > 0 && slices.ContainsFunc(m.States, func(other chain.State) bool {
			gap := other.LogSize - m.States[k].LogSize
			return other.Family == state.Family && gap > math.Log(sameWidth) && gap < math.Log(slicedD)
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

// adjoins reports whether a corral's D is next to another's of its family.
// One that is not would be a population of its own, which must earn its place.
func adjoins(m chain.Model, corral chain.State) bool {
	return slices.ContainsFunc(m.States, func(other chain.State) bool {
		return other.Family == corral.Family && math.Abs(other.LogSize-corral.LogSize) < math.Log(slicedD)
	})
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
		if a, known := best[listed]; known {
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

// grow adds states to a mixture while they pay their price. Each that is added may then become another motion.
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
			if len(m.States) == 0 || m == f.States[k].Motion || m.Kind == motion.Confined {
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

const overstated = 3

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

// winsByDefault reports whether the corrals have over 2 points more of the steps for the lack of a state,
// which earns a third of its price. They would then owe those to that price, and not to the data.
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
	return inCorrals(fewer) > inCorrals(more)+0.02 && more.Score-fewer.Score > price/3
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
			more := s.fitFor(f.Score+s.price()/3, f.With(a.state(meanLogNoise(f.Model)), f.Weights()[k]/4))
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

// inCorral returns the state as a corral as wide as p, with the same MSD after one frame, which is 2V(1 - exp(-κ)).
// It reports false if the steps are too long for that.
func inCorral(s chain.State, p motion.Process) (chain.State, bool) {
	rate := -math.Log1p(-math.Exp(s.LogSize) / (2 * p.Modes[0].Variance))
	s.Motion, s.Shape = motion.First(motion.Confined), []float64{math.Log(rate)}
	r := chain.StateRanges(s.Motion)[0]
	return s, s.Shape[0] > r.Lo && s.Shape[0] < r.Hi
}

// briefDwell is the mean dwell, in steps, under which a state between corrals cannot be told from the hop itself.
// Finding the middle of the next corral takes a molecule that long, and a spring with a new centre fits that poorly.
const briefDwell = 12

// withoutTransits drops each state that is brief, that mostly leads to corrals, and whose steps are about as long as theirs.
func (s *search) withoutTransits(f *chain.Fit) *chain.Fit {
	for k, changes := range f.Changes() {
		toAlike := 0.0
		for j, other := range f.States {
			if other.Confined() && j != k && math.Abs(other.LogSize-f.States[k].LogSize) < math.Log(sameD) {
				toAlike += changes[j]
			}
		}
		if m := f.Without(k); toAlike > 1.0/briefDwell && s.keepsFamilies(m) {
			return s.withoutTransits(s.fit(m))
		}
	}
	return f
}
