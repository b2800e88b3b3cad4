package chain

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/internal/motion"
)

// Role is what a parameter of a model stands for.
type Role int

// The roles.
const (
	Size Role = iota
	Shape
	OwnNoise
	Odds
	CellNoise
	Rate
)

// Parameter is a number of a model that can be fitted.
type Parameter struct {
	Role Role
	// State is its state, or the first of a rate's two. Index is the second of those,
	// or else a shape's index.
	State, Index int
}

// Parameters lists all that can be fitted.
func (m Model) Parameters() (all []Parameter) {
	for k, s := range m.States {
		if s.moves() {
			all = append(all, Parameter{Role: Size, State: k})
		}
		for i := range s.Shape {
			all = append(all, Parameter{Shape, k, i})
		}
		if len(m.States) > 1 {
			all = append(all, Parameter{Role: OwnNoise, State: k}, Parameter{Role: Odds, State: k})
		}
		for j := range k + 1 {
			if j < k || s.Confined() {
				all = append(all, Parameter{Rate, k, j})
			}
		}
	}
	return append(all, Parameter{Role: CellNoise})
}

// at returns the place of a parameter's value.
func (m *Model) at(p Parameter) *float64 {
	switch s := &m.States[p.State]; p.Role {
	case Size:
		return &s.LogSize
	case Shape:
		return &s.Shape[p.Index]
	case OwnNoise:
		return &s.LogNoise
	case Odds:
		return &s.LogOdds
	case CellNoise:
		return &m.LogNoise
	}
	return &m.LogRates[p.State][p.Index]
}

// mostSwitching is the highest odds of a switch at one step. Segments of a step or two are no states.
const mostSwitching = 0.6

// stateRanges returns the range of each shape parameter of a state: that of its motion's states.
func stateRanges(m *motion.Motion) []optimize.Range {
	ranges := slices.Repeat([]optimize.Range{{Lo: math.Inf(1), Hi: math.Inf(-1)}}, len(m.Shape))
	for _, shape := range m.States {
		for i, value := range shape {
			ranges[i].Lo = min(ranges[i].Lo, value)
			ranges[i].Hi = max(ranges[i].Hi, value)
		}
	}
	return ranges
}

// bounds returns the range of a parameter.
func (m Model) bounds(p Parameter) (lo, hi float64) {
	const wide = 30
	switch {
	case p.Role == Shape:
		r := stateRanges(m.States[p.State].Motion)[p.Index]
		return r.Lo, r.Hi
	case p.Role == Rate:
		return -wide, math.Log(mostSwitching)
	}
	return -wide, wide
}

// scorer turns tallies into derivatives of the log-likelihood.
type scorer struct {
	weights []float64
	changes [][]float64
	// entered is scratch: the changes' part in the derivative by the logarithm of each weight, taken as free.
	entered []float64
}

func newScorer(m Model) *scorer {
	return &scorer{weights: m.Weights(), changes: m.Changes(), entered: make([]float64, len(m.States))}
}

// excess returns how many more changes from state k to j a tally has than the model expects.
func (s *scorer) excess(t *tally, k, j int) float64 {
	return t.changes[k*len(s.weights)+j] - t.states[k].followed*s.changes[k][j]
}

// score sets out to the derivative of a tally's log-likelihood by each of the parameters.
func (s *scorer) score(t *tally, parameters []Parameter, out []float64) {
	for j := range s.entered {
		s.entered[j] = 0
		for k := range s.entered {
			if k != j {
				s.entered[j] += s.excess(t, k, j)
			}
		}
	}
	entered := floats.Sum(s.entered)
	for i, p := range parameters {
		switch own := &t.states[p.State]; p.Role {
		case Size: // what scaling everything does, less what scaling the noise does
			out[i] = own.byScale - own.slopes[byNoise]
		case Shape:
			out[i] = own.slopes[byShape+p.Index]
		case OwnNoise:
			out[i] = own.slopes[byNoise]
		case Odds:
			out[i] = own.byOdds + s.entered[p.State] - entered*s.weights[p.State]
		case CellNoise:
			out[i] = 0
			for k := range t.states {
				out[i] += t.states[k].slopes[byNoise]
			}
		case Rate:
			out[i] = s.excess(t, p.State, p.Index)
			if p.State != p.Index {
				out[i] += s.excess(t, p.Index, p.State)
			}
		}
	}
}
