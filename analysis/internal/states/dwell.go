package states

import (
	"math"

	"gonum.org/v1/gonum/floats"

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
	// Each of these has a value for each state. hops counts only those that come in the frames atRisk.
	changes, hops, atRisk []float64
}

// deadFrames is about the time that it takes to see that a dwell has begun or ended.
const deadFrames = 10

// AtRisk returns the frames of a segment in which its end would have been seen, and whether it ends in those.
// Very brief dwells are missed, so they leave out its first frames, and the last of its track. after is
// the time from its end to that of the track.
func AtRisk(frames, after float64) (atRisk float64, ends bool) {
	atRisk = max(frames-deadFrames-max(deadFrames-after, 0), 0)
	return atRisk, atRisk > 0 && after >= deadFrames
}

// Ends cuts the sample into segments. The rate of hops comes from those, since the chain
// also takes up the misfit of a spring to hard walls by moving its centre a little.
func (m *Model) Ends() Ends {
	n, decoder := len(m.States), m.Decoder()
	e := Ends{m, make([]float64, n), make([]float64, n), make([]float64, n)}
	for _, piece := range m.sample.Pieces {
		if piece.Steps() < 2*shortest {
			continue
		}
		runs := decoder.decode(piece, chain.InTurn).Runs()
		after := piece.Frames()
		for i, r := range runs {
			frames := piece.Part(r.From, r.To).Frames()
			after -= frames
			atRisk, ends := AtRisk(frames, after)
			e.atRisk[r.state] += atRisk
			switch {
			case i == len(runs)-1:
			case runs[i+1].state != r.state:
				e.changes[r.state]++
			case r.Class == profile.InCorrals && ends:
				e.hops[r.state]++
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
// wrong link would set it. No lower bound goes beyond it, since a molecule may also vanish as it lets go.
const longestDwell = 5

// Dwell returns that of the states which qualify. All of it is NaN if there are none.
func (e Ends) Dwell(qualifies func(State) bool) Dwell {
	m, framesAStep := e.m, e.m.sample.Pieces.MeanStep()
	steps := m.fit.Steps()
	var seenChanges, seenHops, hops, chainHops float64
	for k, state := range m.States {
		if !qualifies(state) {
			steps[k] = 0
			continue
		}
		seenChanges += e.changes[k]
		seenHops += e.hops[k]
		hops += steps[k] * framesAStep * e.hops[k] / max(e.atRisk[k], 1)
		chainHops += steps[k] * m.fit.Changes()[k][k]
	}
	changes := func(model chain.Model) (sum float64) {
		for k, chances := range model.Changes() {
			sum += steps[k] * (floats.Sum(chances) - chances[k])
		}
		return sum
	}
	d := Dwell{Frames: math.NaN(), Least: math.NaN()}
	if m.Own != nil || floats.Sum(steps) < shortest {
		return d
	}
	frames, expected := floats.Sum(steps)*framesAStep, changes(m.fit.Model)+hops
	// Ends that only the chain or only the segments show rest on a choice, so the interval holds the dwell either way.
	fewest, most := seenChanges+hops, expected+max(chainHops-hops, 0)
	ofEnds := m.fit.ErrorOf(changes).Plus(spread.Error{SD: hops / math.Sqrt(max(seenHops, 1)), DOF: max(seenHops, 30)})
	ofEnds.SD = max(ofEnds.SD, math.Sqrt(expected))
	const unseen = 3 // the most ends that are to be expected if none is seen
	longest := longestDwell * m.TrackFrames
	d.Least = min(frames/(most+ofEnds.Margin()+unseen), longest)
	isSeen := seenChanges+seenHops >= fewestEnds && fewest > leastSeen*expected
	if isSeen && frames/expected < longest {
		d.Frames, d.Hopping = frames/expected, hops/expected
		// No camera tells within which part of a frame a dwell begins or ends.
		chance := ofEnds.Times(1 / expected).Plus(spread.Within(1 / d.Frames))
		d.Down = chance.Plus(spread.Within(math.Log(max(most, fewest) / expected)))
		d.Up = chance.Plus(spread.Within(math.Log(expected / fewest)))
	}
	return d
}
