package states

import (
	"cmp"
	"math"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/analysis/internal/profile"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/internal/motion"
)

// The chain is fitted to a sample of so many pieces and steps at most. It loses next to nothing by cuts so far apart.
const (
	chainPieces = 4000
	chainSteps  = 30_000
	cutEvery    = 500
)

// State is what a state of the chain counts as.
type State struct {
	profile.Slot
	MotionType analysis.Motion
	// size is its MSD after one frame, with the noise. corral is its spring, or zero if it is no corral.
	size   float64
	corral motion.Mode
}

// switching is the chain of a cell.
type switching struct {
	sample *chain.Data
	fit    *chain.Fit
	// States has one for each of the fit's.
	States []State
}

func newSwitching(d profile.Data, tracks series.Pieces) switching {
	pieces, _ := tracks.Chop(cutEvery).Sample(chainPieces, chainSteps)
	return switching{sample: chain.NewData(d.Ctx, d.Each, d.Set, pieces)}
}

// effort is that of each fit of a chain.
func effort() chain.Effort { return chain.Effort{Enough: 0.3, Steps: 30} }

// fitChain starts from a state for each of the profile's populations.
func (m *Model) fitChain() {
	start := m.sample.NewModel(m.Profile.NoiseVar())
	for _, one := range m.Profile.Populations {
		start.States = append(start.States, stateOf(m.Profile, one))
	}
	m.take(m.sample.Fit(start.Switching(chain.TypicalRate), effort()), m.Profile.Convention)
	for k := len(m.States) - 1; k >= 0; k-- {
		if m.isTransit(k) {
			m.take(m.sample.Fit(m.fit.Without(k), effort()), m.Profile.Convention)
		}
	}
	// The state of a few bound molecules may go over to the slowest of those in corrals, which makes them no more mobile.
	if first := &m.States[0]; m.Profile.Populations[0].Class == profile.Bound && first.Class == profile.Mobile &&
		m.classOfSize(first.size) != profile.Mobile {
		first.Slot = m.Profile.Populations[0].Slot
		first.MotionType = first.Slot.Reading()
	}
}

// classOfSize returns that of the population whose MSD after one frame is nearest to a size.
func (m *Model) classOfSize(size float64) profile.Class {
	distance := func(one profile.Population) float64 {
		mean, _ := m.Profile.Spread(one.Members, logSize)
		return math.Abs(mean - math.Log(size))
	}
	nearer := func(a, b profile.Population) int { return cmp.Compare(distance(a), distance(b)) }
	return slices.MinFunc(m.Profile.Populations, nearer).Class
}

func logSize(a profile.Atom) float64 { return math.Log(a.Process.MeasuredMSD(1, 0)) }

// chainSuits reports whether each state of the chain is a population of the profile, and no class lacks a state.
func (m *Model) chainSuits() bool {
	slots, taken := profile.Slots(m.Profile.Populations), map[int]bool{}
	for _, state := range m.States {
		if k := state.Nearest(slots); k >= 0 && slots[k].Kind == state.Kind {
			taken[k] = true
		}
	}
	lacksState := func(p profile.Slot) bool {
		return !slices.ContainsFunc(m.States, func(s State) bool { return s.Class == p.Class })
	}
	return len(taken) == len(m.States) && !slices.ContainsFunc(slots, lacksState)
}

// isTransit reports whether state k is what a spring leaves unexplained of a hop, which looks like subdiffusion.
// Such a state has the steps of a corral, and leads to one within a track.
func (m *Model) isTransit(k int) bool {
	toCorrals := 0.0
	for j, chance := range m.fit.Changes()[k] {
		if other := m.States[j]; other.Class == profile.InCorrals && m.States[k].hasStepsOf(other) {
			toCorrals += chance
		}
	}
	return m.States[k].Kind == motion.Slowed && toCorrals*m.Tracks.TypicalSteps() > 1
}

// hasStepsOf reports whether its squared steps are within a factor of two of another's.
func (s State) hasStepsOf(other State) bool { return s.size < 2*other.size && other.size < 2*s.size }

// stateOf returns the state that has a population's mean size and shape, and its spread of sizes.
// Bound molecules wobble, which subdiffusion can follow.
func stateOf(p *profile.Profile, one profile.Population) chain.State {
	// A lesser spread is that of the dictionary's sizes, and a greater one comes from a few wrong links.
	const leastSpread, mostSpread = 0.03, 0.4
	s := chain.State{Motion: motion.First(one.Kind), LogOdds: math.Log(one.Steps)}
	if one.Class == profile.Bound {
		s.Motion = motion.First(motion.Slowed)
	}
	own := one.Members.And(p.Those(func(a profile.Atom) bool { return a.Motion.Kind == s.Motion.Kind }))
	s.Shape = slices.Clone(s.Motion.States[len(s.Motion.States)/2])
	for i := range s.Shape {
		if mean, _ := p.Spread(own, func(a profile.Atom) float64 { return a.Shape[i] }); !math.IsNaN(mean) {
			s.Shape[i] = mean
		}
	}
	s.LogSize, _ = p.Spread(one.Members, func(a profile.Atom) float64 {
		return math.Log(a.Process.MSD(1) + p.Scatter/10) // an immobile atom has none
	})
	_, spread := p.Spread(one.Members, logSize)
	if spread > leastSpread {
		s.Spread = min(spread, mostSpread)
	}
	return s
}

// take adopts a fit, and gives its states the classes that atoms like them have.
func (s *switching) take(f *chain.Fit, c profile.Convention) {
	s.fit, s.States = f, nil
	for k := range f.States {
		a := atomOf(f, k)
		own := State{Slot: profile.SlotOf(a, c.ClassOf(a, true)), size: a.Process.MeasuredMSD(1, 0)}
		own.MotionType = own.Slot.Reading()
		if own.Class == profile.InCorrals {
			own.corral = a.Process.Modes[0]
		}
		s.States = append(s.States, own)
	}
}

// atomOf returns the one that is like state k.
func atomOf(f *chain.Fit, k int) profile.Atom {
	state := f.States[k]
	return profile.Atom{Motion: state.Motion, Shape: state.Shape, Process: state.Process().Scaled(1, f.NoiseVar(k))}
}
