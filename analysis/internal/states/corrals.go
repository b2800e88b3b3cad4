package states

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/internal/motion"
)

// CorralGain is twice the log-likelihood that a corral must add to a dictionary which can fit anything else.
// It is the one threshold that decides whether a file has corrals.
const CorralGain = 13

// leastCrossings is the number of relaxation times that a typical piece in a corral must span.
// With fewer, no wall has been felt: the MSD only bends a little, as it does for many reasons.
const leastCrossings = 1

func crossings(corral motion.Process, steps float64) float64 { return corral.Modes[0].Rate * steps }

// sameWidth is the factor within which two corrals count as one kind, with a spread of D.
const sameWidth = 1.4

// corral is an atom that has earned its place.
type corral struct {
	atom
	// weight is its fraction of the pieces, and gain twice the log-likelihood that it adds.
	weight, gain float64
	// spread means that its molecules differ in D.
	spread bool
}

func (a atom) process() motion.Process {
	state := a.state(0)
	return state.Process()
}

func alike(a, b motion.Process) bool { return within(a.Width(), b.Width(), sameWidth) }

// within reports whether two values differ by less than a factor.
func within(a, b, factor float64) bool { return a < factor*b && b < factor*a }

// findCorrals adds corrals to the null one at a time, while they earn their place. It returns
// those, and the gain of the best one that did not. That may be an upper bound.
func (g *grid) findCorrals() (found []corral, refused float64) {
	const most = 3
	known, w := g.null, g.weights
	defer func() { g.earned, g.earnedWeights = known, w }()
	for len(found) < most && !g.data.Done() {
		all := known.plus(g.corrals)
		withAll := all.Maximize(w.Of, weightTolerance)
		if gain := 2 * (withAll.LogLik - w.LogLik); gain < CorralGain-offGrid {
			return found, gain
		}
		var best, bestFamily trial
		for _, members := range candidates(all, withAll, len(known.atoms)) {
			single, family := g.try(known, w, members)
			best, bestFamily = best.or(single), bestFamily.or(family)
		}
		// A spread of D must earn its own place, unless the file has no corral without it.
		if best.gain < CorralGain && len(found) == 0 || bestFamily.gain > best.gain+CorralGain {
			best = best.or(bestFamily)
		}
		if best.gain < CorralGain {
			return found, best.gain
		}
		found = append(found, best.corral)
		known, w = best.known, best.weights
	}
	return found, 0
}

// offGrid is about the most that one corral which is refined can gain over all those of the grid together.
const offGrid = 4

// candidates groups the corrals that have weight by their width. It returns the members of the groups
// that have the most steps. The atoms from the index first on are the corrals.
func candidates(all dictionary, w optimize.Weights, first int) (members [][]float64) {
	const (
		most     = 3
		nearSize = 0.6 // in its logarithm, which takes in the next size of the grid on each side
	)
	var left []int
	for j := first; j < len(w.Of); j++ {
		if w.Of[j] > 0 {
			left = append(left, j)
		}
	}
	slices.SortStableFunc(left, func(a, b int) int { return cmp.Compare(w.Of[b], w.Of[a]) })
	for len(left) > 0 && len(members) < most {
		leader := all.atoms[left[0]]
		group := slices.DeleteFunc(slices.Clone(left), func(j int) bool {
			apart := math.Abs(math.Log(all.atoms[j].size / leader.size))
			return !alike(all.atoms[j].process(), leader.process()) || apart > nearSize
		})
		left = slices.DeleteFunc(left[1:], func(j int) bool { return slices.Contains(group, j) })
		members = append(members, all.members(w, func(j int) bool { return slices.Contains(group, j) }))
	}
	return members
}

// trial is a corral, with the dictionary that holds it and the weights of that.
type trial struct {
	corral
	known   dictionary
	weights optimize.Weights
}

// or returns the trial that gains more.
func (t trial) or(other trial) trial {
	if other.gain > t.gain {
		return other
	}
	return t
}

// try fits a corral to some members, by rounds of expectation-maximization, and then a family about it. The null
// then gets the same care: each other motion is fitted to those members too, so the corral gains nothing by lying
// between grid points.
func (g *grid) try(known dictionary, null optimize.Weights, members []float64) (t, family trial) {
	const rounds = 3
	m := motion.First(motion.Confined)
	var w optimize.Weights
	for range rounds {
		t.atom = g.refined(m, members)
		with := known.plus(g.dictionary(t.atom))
		if w.Of == nil {
			w.Of = append(slices.Clone(null.Of), floats.Sum(members)/float64(len(members)))
		}
		w = with.Maximize(w.Of, weightTolerance)
		if w.Of[len(known.atoms)] == 0 {
			return trial{}, trial{}
		}
		members = with.members(w, func(j int) bool { return j == len(known.atoms) })
	}
	if crossings(t.process(), typicalSteps(g.data.Pieces, members)) < leastCrossings {
		return trial{}, trial{}
	}
	var rivals []atom
	for _, other := range motion.List() {
		if len(other.States) > 0 && other != m {
			rivals = append(rivals, g.refined(other, members))
		}
	}
	own := g.dictionary(t.atom)
	base := known.plus(g.dictionary(rivals...)).plus(g.swapped(own))
	without := base.Maximize(null.Of, weightTolerance)
	t.known = base.plus(own)
	t.weights = t.known.Maximize(append(slices.Clone(without.Of), w.Of[len(known.atoms)]), weightTolerance)
	t.weight = t.weights.Of[len(base.atoms)]
	t.gain = 2 * (t.weights.LogLik - without.LogLik)
	if t.gain < CorralGain/10 {
		return t, trial{}
	}
	return t, g.tryFamily(t, base, without, rivals)
}

// familyReach is the factor on the size of the steps within which a family is tried. Further out, any
// other population that is a little like a corral would count toward it.
const familyReach = 2.5

// tryFamily gives a corral a spread of D at one width, and the rivals that were fitted to its members the same
// spread. Each weight that this adds to those in use may gain 2 by chance, which is taken off (Akaike's criterion).
func (g *grid) tryFamily(single trial, base dictionary, null optimize.Weights, rivals []atom) (best trial) {
	noiseVar := single.size * single.noise / 2
	var sizes []float64 // without the noise
	for _, size := range g.sizes {
		if size > single.size/familyReach && size < familyReach*single.size && size > 2.2*noiseVar {
			sizes = append(sizes, size-2*noiseVar)
		}
	}
	at := func(m *motion.Motion, shape []float64, size float64) atom {
		return atom{g.newForm(m, shape, 2*noiseVar/(size+2*noiseVar)), size + 2*noiseVar}
	}
	var others []atom
	for _, rival := range rivals {
		for i := 0; i < len(sizes) && rival.motion.Kind != motion.Immobile && rival.motion.Kind != motion.Driven; i++ {
			others = append(others, at(rival.motion, rival.shape, sizes[i]))
		}
	}
	base = base.plus(g.dictionary(others...))
	null = base.Maximize(null.Of, weightTolerance)
	inUse := func(w optimize.Weights) int { return floats.Count(func(v float64) bool { return v > 0 }, w.Of) }
	for _, factor := range [...]float64{1, 0.8, 1.25} {
		wider := single.process().Scaled(factor*factor, 0)
		var family []atom
		for _, size := range sizes {
			if s, possible := inCorral(chain.State{LogSize: math.Log(size)}, wider); possible {
				family = append(family, at(s.Motion, s.Shape, size))
			}
		}
		columns := g.dictionary(family...)
		rest := base.plus(g.swapped(columns))
		without := rest.Maximize(null.Of, weightTolerance)
		t := trial{known: rest.plus(columns)}
		t.spread = true
		t.weights = t.known.Maximize(without.Of, weightTolerance)
		own := t.weights.Of[len(rest.atoms):]
		t.gain = 2*(t.weights.LogLik-without.LogLik) - 2*float64(max(inUse(t.weights)-inUse(without)-1, 0))
		if t.gain > best.gain {
			t.atom, t.weight = family[floats.MaxIdx(own)], floats.Sum(own)
			best = t
		}
	}
	return best
}

// mostInCorrals returns the greatest fraction of the steps that could be in the corrals which are
// admitted, at a loss of drop in log-likelihood. It presses weight into them with made-up
// observations that only they explain, and sets the number of those by the secant method.
func (g *grid) mostInCorrals(admitted func(atom) bool, drop float64) float64 {
	pressed := dictionary{}
	add := func(a atom, column []float32, explains float32) {
		pressed.atoms = append(pressed.atoms, a)
		pressed.Columns = append(pressed.Columns, append(column[:len(column):len(column)], explains))
	}
	for j, a := range g.earned.atoms {
		add(a, g.earned.Columns[j], 0)
	}
	for j, a := range g.corrals.atoms {
		if admitted(a) {
			add(a, g.corrals.Columns[j], 1)
		}
	}
	n, first := len(g.top), len(g.earned.atoms)
	if len(pressed.atoms) == first {
		return 1
	}
	pressed.Counts = append(slices.Repeat([]float64{1}, n), 0)
	w := pressed.Maximize(g.earnedWeights.Of, weightTolerance)
	top := w.LogLik
	if floats.Sum(w.Of[first:]) == 0 {
		w.Of[first+(len(w.Of)-first)/2] = 1 / float64(n)
	}
	fraction, count := 1.0, 2*drop
	for range 5 {
		pressed.Counts[n] = count
		w = pressed.Maximize(w.Of, weightTolerance)
		loss := max(top-w.LogLik+count*math.Log(w.Density[n]), drop/4)
		fraction = 0
		for i, chance := range pressed.members(w, func(j int) bool { return j >= first })[:n] {
			fraction += chance * float64(g.data.Pieces[i].Steps()) / float64(g.data.Steps)
		}
		if math.Abs(loss/drop-1) < 0.2 {
			break
		}
		count *= drop / loss
	}
	return fraction
}
