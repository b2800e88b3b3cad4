package chain

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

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
	// ByLength is what LogOdds gains for each unit of a piece's Length, for its first step. Slow
	// molecules stay in focus, so what long tracks show must not be put down to the short ones too.
	ByLength float64
	// InCells, unless nil, holds what each cell adds to LogOdds, since no two cells hold the same mixture.
	InCells []float64
	// Family, unless zero, ties its width to that of the other corrals with the same number. They differ in D.
	Family int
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
	// LogNoise holds the logarithm of the noise variance of each cell.
	LogNoise []float64
	// LogScale is a first guess of that, which its wide prior is centred on.
	LogScale float64
	// Anchors, unless nil, holds a width for each family of corrals, which a prior keeps it near.
	Anchors []float64
	// Parents, unless nil, holds each state as a larger body of tracks has it. A prior keeps it near that.
	Parents []State
	// LogRates is nil if nothing switches. Otherwise the odds of going from state k to j at a step, against
	// staying, are exp(LogRates[k][j]) times the weight of j, for j < k and likewise back. The
	// weights are thus the chain's stationary distribution. LogRates[k][k] gives the odds of a corral's hop.
	LogRates [][]float64
}

// Clone returns a copy that shares nothing that can change.
func (m Model) Clone() Model {
	m.States = slices.Clone(m.States)
	for k := range m.States {
		m.States[k].Shape = slices.Clone(m.States[k].Shape)
		m.States[k].InCells = slices.Clone(m.States[k].InCells)
		if m.States[k].InCells == nil && len(m.LogNoise) > 1 {
			m.States[k].InCells = make([]float64, len(m.LogNoise))
		}
	}
	m.LogNoise = slices.Clone(m.LogNoise)
	m.LogRates = slices.Clone(m.LogRates)
	for k := range m.LogRates {
		m.LogRates[k] = slices.Clone(m.LogRates[k])
	}
	return m
}

// Switches reports whether the model has rates.
func (m Model) Switches() bool { return m.LogRates != nil }

// Switching returns a copy whose rates all have one value. With a rate of zero it has none.
func (m Model) Switching(rate float64) Model {
	m = m.Clone()
	m.LogRates = nil
	for k := 0; k < len(m.States) && rate > 0; k++ {
		m.LogRates = append(m.LogRates, slices.Repeat([]float64{math.Log(rate)}, k+1))
		m.LogRates[k][k] = math.Log(rate / 2)
	}
	return m
}

// With returns a copy with one more state, which has the given weight.
func (m Model) With(s State, weight float64) Model {
	m = m.Clone()
	for k, w := range m.Weights() {
		m.States[k].LogOdds = math.Log(w * (1 - weight))
	}
	s.LogOdds = math.Log(weight)
	m.States = append(m.States, s)
	if m.Switches() {
		m.LogRates = append(m.LogRates, slices.Repeat([]float64{math.Log(TypicalRate)}, len(m.States)))
	}
	return m.Clone()
}

// Without returns a copy that lacks state k.
func (m Model) Without(k int) Model {
	m = m.Clone()
	m.States = slices.Delete(m.States, k, k+1)
	if len(m.States) == 1 { // a lone state's noise is the cells'
		floats.AddConst(m.States[0].LogNoise, m.LogNoise)
		m.States[0].LogNoise = 0
	}
	if m.Switches() {
		m.LogRates = slices.Delete(m.LogRates, k, k+1)
	}
	for j := k; j < len(m.LogRates); j++ {
		m.LogRates[j] = slices.Delete(m.LogRates[j], k, k+1)
	}
	return m
}

// InCell returns the model with the weights that one cell has. It shares all else.
func (m Model) InCell(cell int) Model {
	m.States = slices.Clone(m.States)
	for k := range m.States {
		if s := &m.States[k]; s.InCells != nil {
			s.LogOdds += s.InCells[cell]
			s.InCells = nil
		}
	}
	return m
}

// Among returns the model of only the cells from one number up to another, which it numbers from zero.
func (m Model) Among(from, to int) Model {
	m = m.Clone()
	for k := range m.States {
		s := &m.States[k]
		if s.InCells == nil {
			continue
		}
		s.InCells = s.InCells[from:to]
		mean := stat.Mean(s.InCells, nil)
		s.LogOdds += mean
		floats.AddConst(-mean, s.InCells)
		if to-from == 1 {
			s.InCells = nil
		}
	}
	m.LogNoise = m.LogNoise[from:to]
	return m
}

// startWeights returns the chance of each state at the start of a piece with the given Length.
func (m Model) startWeights(length float64) []float64 {
	weights := make([]float64, len(m.States))
	for k, s := range m.States {
		weights[k] = math.Exp(s.LogOdds + s.ByLength*length)
	}
	floats.Scale(1/floats.Sum(weights), weights)
	return weights
}

// Weights returns the chance that a typical track starts in each state, in a typical cell.
func (m Model) Weights() []float64 { return m.startWeights(0) }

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

// NoiseVar returns the noise variance of state k in a cell.
func (m Model) NoiseVar(k, cell int) float64 {
	return math.Exp(m.LogNoise[cell] + m.States[k].LogNoise)
}

// TypicalNoiseVar returns that in a typical cell: the geometric mean over the cells.
func (m Model) TypicalNoiseVar(k int) float64 {
	return math.Exp(stat.Mean(m.LogNoise, nil) + m.States[k].LogNoise)
}

// Anchored returns a copy whose corrals are anchored at the widths that they have.
func (m Model) Anchored() Model {
	m.Anchors = nil
	for _, s := range slices.Backward(m.States) {
		for len(m.Anchors) < s.Family {
			m.Anchors = append(m.Anchors, 1)
		}
		if s.Family > 0 {
			m.Anchors[s.Family-1] = s.Process().Width()
		}
	}
	return m
}
