package chain

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/internal/motion"
)

// State is a motion with values for its parameters.
type State struct {
	Motion *motion.Motion
	Shape  []float64
	// LogSize is the logarithm of its MSD after one frame, without noise. An immobile state has none.
	LogSize float64
	// LogNoise is the logarithm of its noise variance over that of the cell, since spots differ in brightness.
	LogNoise float64
	// LogOdds is the logarithm of its weight among the states.
	LogOdds float64
	// Spread is the variance of the logarithm of a factor on its whole process, which each segment draws
	// anew. So one state serves molecules that differ in D, or in brightness. It is given, and is not fitted.
	Spread float64
}

func (s *State) moves() bool { return s.Motion.Kind != motion.Immobile }

// Confined reports whether the state is a corral.
func (s *State) Confined() bool { return s.Motion.Kind == motion.Confined }

// Process returns what the molecule does, with no noise.
func (s *State) Process() motion.Process {
	if !s.moves() {
		return motion.Process{}
	}
	return s.Motion.Unit(s.Shape, Horizon).Scaled(math.Exp(s.LogSize), 0)
}

// nudgedProcess returns that with shape parameter i greater by [nudge].
func (s State) nudgedProcess(i int) motion.Process {
	s.Shape = slices.Clone(s.Shape)
	s.Shape[i] += nudge
	return s.Process()
}

// Parameters counts those of its motion, and its weight. The others have a prior to pay instead.
func (s *State) Parameters() int {
	if !s.moves() {
		return 1
	}
	return 2 + len(s.Shape)
}

// Model is a set of states, and how a molecule goes from one to another.
type Model struct {
	States []State
	// LogNoise is the logarithm of the cell's noise variance.
	LogNoise float64
	// LogScale is a first guess of that, which its wide prior is centred on.
	LogScale float64
	// LogRates holds the rates. The odds of going from state k to j at a step, against
	// staying, are exp(LogRates[k][j]) times the weight of j, for j < k and likewise back. The
	// weights are thus the chain's stationary distribution. LogRates[k][k] gives the odds of a corral's hop.
	LogRates [][]float64
}

// Clone returns a copy that shares nothing that can change.
func (m Model) Clone() Model {
	m.States = slices.Clone(m.States)
	for k := range m.States {
		m.States[k].Shape = slices.Clone(m.States[k].Shape)
	}
	m.LogRates = slices.Clone(m.LogRates)
	for k := range m.LogRates {
		m.LogRates[k] = slices.Clone(m.LogRates[k])
	}
	return m
}

// Switching returns a copy whose rates all have one value.
func (m Model) Switching(rate float64) Model {
	m = m.Clone()
	m.LogRates = nil
	for k := range m.States {
		m.LogRates = append(m.LogRates, slices.Repeat([]float64{math.Log(rate)}, k+1))
		m.LogRates[k][k] = math.Log(rate / 2)
	}
	return m
}

// Without returns a copy that lacks state k.
func (m Model) Without(k int) Model {
	m = m.Clone()
	m.States = slices.Delete(m.States, k, k+1)
	if len(m.States) == 1 { // a lone state's noise is the cells'
		m.LogNoise += m.States[0].LogNoise
		m.States[0].LogNoise = 0
	}
	m.LogRates = slices.Delete(m.LogRates, k, k+1)
	for j := k; j < len(m.LogRates); j++ {
		m.LogRates[j] = slices.Delete(m.LogRates[j], k, k+1)
	}
	return m
}

// Weights returns the chance that a track starts in each state.
func (m Model) Weights() []float64 {
	weights := make([]float64, len(m.States))
	for k, s := range m.States {
		weights[k] = math.Exp(s.LogOdds)
	}
	floats.Scale(1/floats.Sum(weights), weights)
	return weights
}

// Changes returns the chance that a segment of state k ends at a step, and one of state j begins, as [k][j].
func (m Model) Changes() [][]float64 {
	weights := m.Weights()
	changes := make([][]float64, len(m.States))
	for k := range changes {
		changes[k] = make([]float64, len(m.States))
		for j := range m.LogRates {
			switch odds := math.Exp(m.LogRates[max(k, j)][min(k, j)]); {
			case j != k:
				changes[k][j] = odds * weights[j]
			case m.States[k].Confined():
				changes[k][j] = odds
			}
		}
		floats.Scale(1/(1+floats.Sum(changes[k])), changes[k])
	}
	return changes
}

// NoiseVar returns the noise variance of state k.
func (m Model) NoiseVar(k int) float64 { return math.Exp(m.LogNoise + m.States[k].LogNoise) }
