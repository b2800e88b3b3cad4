package states

import (
	"math"
	"slices"

	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/analysis/internal/profile"
	"github.com/corral/corral/analysis/internal/spread"
)

// Dwell is the mean time for which a molecule stays in one state, or in one corral.
type Dwell struct {
	// Frames is the time in those states over the number of dwells that end, so those which a track's end
	// cuts off count too. It is NaN unless the tracks can measure it, and Down and Up are the errors of its logarithm.
	Frames   float64
	Down, Up spread.Error
	// Least is the lower end of its interval, which holds in any case: a wrong link can only cut a dwell short.
	Least float64
	// Hopping is the fraction of the ends that are hops.
	Hopping float64
}

// Ends counts the dwells that are seen to end in the segments of the chain's sample.
type Ends struct {
	m *Model
	// changes and hops have a count for each state.
	changes, hops []float64
}

// Ends cuts the sample into segments. A hop is counted from those, since the chain
// also takes up the misfit of a spring to hard walls by moving its centre a little.
func (m *Model) Ends() Ends {
	e := Ends{m, make([]float64, len(m.States)), make([]float64, len(m.States))}
	decoder := m.Decoder()
	for _, piece := range m.sample.Pieces {
		if piece.Steps() < 2*shortest {
			continue
		}
		runs := decoder.decode(piece, inTurn).Runs()
		for i, r := range runs[:len(runs)-1] {
			if r.Class == profile.InCorrals && runs[i+1].state == r.state {
				e.hops[r.state]++
			} else if runs[i+1].state != r.state {
				e.changes[r.state]++
			}
		}
	}
	return e
}

// The tracks measure a dwell if the segments show so many ends, and so great a part of those that the chain expects.
// The others rest on a step or two at the end of a track, or on a brief excursion, as a wrong link makes them.
const (
	fewestEnds = 2
	leastSeen  = 0.25
)

// longestDwell is that which tracks can measure, in typical tracks. So few of them see a longer one end that a rare
// wrong link would set it.
const longestDwell = 5

// Dwell returns that of the states which qualify. All of it is NaN if there are none.
func (e Ends) Dwell(qualifies func(State) bool) Dwell {
	m := e.m
	var steps, hops, changes float64
	own := m.fit.Steps()
	for k, state := range m.States {
		if !qualifies(state) {
			own[k] = 0
			continue
		}
		steps += own[k]
		hops += e.hops[k]
		changes += e.changes[k]
	}
	ends := func(model chain.Model) float64 {
		sum := hops
		for k, chances := range model.Changes() {
			for _, chance := range slices.Delete(chances, k, k+1) {
				sum += own[k] * chance
			}
		}
		return sum
	}
	d := Dwell{Frames: math.NaN(), Least: math.NaN()}
	if m.Own != nil || steps < shortest {
		return d
	}
	expected, frames := ends(m.fit.Model), steps*m.sample.Pieces.MeanStep()
	ofEnds := m.fit.ErrorOf(ends).Plus(spread.Error{SD: math.Sqrt(hops), DOF: max(hops, 30)})
	ofEnds.SD = max(ofEnds.SD, math.Sqrt(expected))
	const unseen = 3 // the most ends that are to be expected if none is seen
	d.Least = frames / (expected + ofEnds.Margin() + unseen)
	seen := hops + changes
	if seen >= fewestEnds && seen > leastSeen*expected && frames/expected < longestDwell*m.TrackFrames {
		d.Frames, d.Hopping = frames/expected, hops/expected
		// No camera tells within which part of a frame a dwell begins or ends.
		chance := ofEnds.Times(1 / expected).Plus(spread.Within(1 / d.Frames))
		// Ends that the segments do not show rest on the choice of states, so the interval holds the dwell without them.
		unconfirmed := math.Log(expected / seen)
		d.Down, d.Up = chance.Plus(spread.Within(-unconfirmed)), chance.Plus(spread.Within(unconfirmed))
	}
	return d
}
