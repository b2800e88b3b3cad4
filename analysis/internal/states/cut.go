package states

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/analysis/internal/profile"
	"github.com/corral/corral/analysis/internal/series"
)

// A piece is long enough to cross a corral so many times, within a range of steps. A longer one would
// only be likelier to hold a switch or a hop that is missed.
const (
	crossings   = 16
	windowSteps = 32
	pieceSteps  = 256
)

// chop cuts a run of steps into pieces. rate is the κΔt of the corral that the molecule is in,
// or else zero. The pieces are then for the widest corral that the answer speaks of by default.
// So no fraction hangs on that option.
func (m *Model) chop(run series.Piece, rate float64) series.Pieces {
	if rate == 0 { // κ = 12D/L²
		width := m.CorralsBelow() / m.Set.Unit
		rate = 6 * run.MeanSquare() / (width * width)
	}
	steps := crossings / rate * float64(run.Steps()) / run.Frames()
	return series.Pieces{run}.Chop(int(min(max(steps, windowSteps), pieceSteps)))
}

// cutBySize returns the runs in which the steps keep their size, by binary segmentation. It goes by
// nothing else, since to cut where a molecule seems to stay in one place would make corrals out of free diffusion.
func (m *Model) cutBySize() (pieces series.Pieces) {
	const needed = 14                             // twice the log-likelihood that a cut must gain
	floor := max(m.Error.Value/10, 12*m.Rounding) // a step that is rounded to zero may have been a whole pixel
	var sums []float64
	cost := func(from, to int) float64 {
		return float64(m.Set.Axes*(to-from)) * math.Log((sums[to]-sums[from])/float64(to-from))
	}
	var split func(track series.Piece, from, to int)
	split = func(track series.Piece, from, to int) {
		at, least := 0, cost(from, to)-needed
		for t := from + 1; t < to; t++ {
			if both := cost(from, t) + cost(t, to); both < least {
				at, least = t, both
			}
		}
		if at == 0 {
			pieces = append(pieces, m.chop(track.Part(from, to), 0)...)
			return
		}
		split(track, from, at)
		split(track, at, to)
	}
	for _, track := range m.Tracks.Chop(cutEvery) {
		sums = append(sums[:0], 0)
		for t := range track.Steps() {
			sums = append(sums, sums[t]+track.Square(t)+floor)
		}
		split(track, 0, track.Steps())
	}
	return pieces
}

// cutByChain returns the runs in which the chain sees no switch or hop. It leaves out the leaps, since a few
// would swamp a mean D.
// changed is the greater of the cuts for each run, and the leaps' part in the squared steps.
func (m *Model) cutByChain(d profile.Data) (pieces series.Pieces, changed float64) {
	const mostBatches = 64
	batches := slices.Collect(slices.Chunk(m.Tracks, 1+len(m.Tracks)/mostBatches))
	cut, decoder := make([]series.Pieces, len(batches)), m.Decoder()
	cuts, leapt := make([]float64, len(batches)), make([]float64, len(batches))
	_ = d.Run.Run(d.Ctx, len(batches), func(b int) { // the caller sees a cancellation
		for _, track := range batches[b] {
			steps := decoder.decode(track, chain.InTurn)
			runs := steps.uniform()
			cuts[b] += float64(len(runs) - 1)
			for _, run := range runs {
				if steps.leaps(run.from) {
					leapt[b] += track.Square(run.from)
					continue
				}
				rate := m.States[steps.state(run)].corral.Rate
				cut[b] = append(cut[b], m.chop(track.Part(run.from, run.to), rate)...)
			}
		}
	})
	if pieces = slices.Concat(cut...); len(pieces) == 0 {
		return m.Tracks, 0
	}
	squares := m.sample.MeanSquare * float64(m.Tracks.Steps())
	return pieces, max(floats.Sum(cuts)/float64(len(pieces)), floats.Sum(leapt)/squares)
}

// uniform is [Steps.pieces] for the profile, which must not find steps of two kinds in one
// piece. So it cuts however briefly the state changes, and gives each leap a piece of its own.
func (s *Steps) uniform() []piece {
	besideLeap := func(t int) bool { return s.leaps(t) || s.leaps(t-1) }
	pieces := s.cutAt(func(last, step piece) bool { return besideLeap(step.from) || s.state(step) != s.state(last) })
	return joinUnless(pieces, func(a, b piece) bool {
		return besideLeap(b.from) || s.states[s.state(a)].differs(s.states[s.state(b)]) && s.distinct(a, b)
	})
}

// differs reports whether a change from one state to another is worth a cut: if the steps differ twofold, or a corral
// is left. Other states are told apart only by chance turns, and a cut at those would exaggerate them.
func (s State) differs(other State) bool {
	leavesCorral := min(s.Class, other.Class) == profile.InCorrals
	return leavesCorral || !s.hasStepsOf(other)
}
