package states

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis/internal/profile"
)

// Run is the steps of a track, from one index up to another, that are in one population and in one place.
type Run struct {
	From, To int
	State
	state int
	// Held is the mean chance that its steps are bound or in a corral.
	Held float64
	// OwnsFirst means that the point which it shares with the run before belongs to it.
	OwnsFirst bool
}

// Runs cuts the track up. The limits in this file say only how finely, and no fraction depends on them.
func (s *Steps) Runs() []Run {
	pieces := s.pieces()
	runs := make([]Run, len(pieces))
	for i, p := range pieces {
		runs[i] = Run{
			From: p.from, To: p.to, State: s.states[s.state(p)], state: s.state(p), Held: s.heldChance(p),
			OwnsFirst: i == 0 || s.laterOwns(pieces[i-1], p),
		}
	}
	return runs
}

// piece is the steps from one index up to another.
type piece struct{ from, to int }

func (p piece) steps() int { return p.to - p.from }

func (s *Steps) isHeld(state int) bool { return s.states[state].Class != profile.Mobile }

// heldChance returns the mean chance of being bound or in a corral, with leaps left out of account.
func (s *Steps) heldChance(p piece) float64 {
	var held, all float64
	for g := range s.states {
		count := s.count(g, p.from, p.to) + 1e-9
		all += count
		if s.isHeld(g) {
			held += count
		}
	}
	return held / all
}

// state returns the likeliest among those that are held, or those that are not, whichever is likelier.
func (s *Steps) state(p piece) int {
	best, held := -1, s.heldChance(p) > 0.5
	for g := range s.states {
		if s.isHeld(g) == held && (best < 0 || s.count(g, p.from, p.to) > s.count(best, p.from, p.to)) {
			best = g
		}
	}
	return best
}

func (s *Steps) held(p piece) bool { return s.isHeld(s.state(p)) }

// shortest is the fewest steps in a segment, unless the track has fewer. Two are what one wrong link makes.
const shortest = 3

// pieces cuts wherever the likeliest population changes or the molecule is likely to
// hop, and then joins the neighbours that are too short or too unsure to stand apart.
func (s *Steps) pieces() []piece {
	pieces := s.cutAt(func(last, step piece) bool {
		return !s.leaps(step.from) && s.state(step) != s.state(last)
	})
	longEnough := func(a, b piece) bool { return min(a.steps(), b.steps()) >= shortest }
	pieces = joinUnless(pieces, func(a, b piece) bool { return s.held(a) != s.held(b) || longEnough(a, b) })
	pieces = joinUnless(pieces, longEnough)
	return joinUnless(joinUnless(pieces, s.distinct), s.distinct) // a run that has grown may be like the one before
}

// cutAt cuts at each hop, and before each step that differs from the piece before.
func (s *Steps) cutAt(differs func(last, step piece) bool) []piece {
	pieces, hops := []piece{{0, 1}}, s.hops()
	for t := 1; t < len(hops); t++ {
		if step, last := (piece{t, t + 1}), &pieces[len(pieces)-1]; hops[t] || differs(*last, step) {
			pieces = append(pieces, step)
		} else {
			last.to++
		}
	}
	return pieces
}

// joinUnless joins each piece to the one before, unless they are apart.
func joinUnless(pieces []piece, apart func(a, b piece) bool) []piece {
	out := pieces[:1]
	for _, p := range pieces[1:] {
		if last := &out[len(out)-1]; apart(*last, p) {
			out = append(out, p)
		} else {
			last.to = p.to
		}
	}
	return out
}

// hopReach is how many steps to each side the time of a hop can be in doubt by: a few crossings of a corral.
const hopReach = 7

// hops marks the steps at which a hop is likelier than not. Its time is never
// sharp, so its chance is summed over a window, and the peak of that is marked.
func (s *Steps) hops() []bool {
	chance, marks := make([]float64, len(s.beliefs.Moved)), make([]bool, len(s.beliefs.Moved))
	var peaks []int
	for t, moved := range s.beliefs.Moved {
		chance[t] = float64(moved)
		if chance[t] > 0.5/(2*hopReach+1) {
			peaks = append(peaks, t)
		}
	}
	slices.SortStableFunc(peaks, func(a, b int) int { return cmp.Compare(chance[b], chance[a]) })
	for _, peak := range peaks {
		sum := floats.Sum(chance[max(peak-hopReach, 0):min(peak+hopReach+1, len(chance))])
		if sum < 0.5 || chance[peak] == 0 {
			continue
		}
		marks[peak] = true
		// One hop takes a chance of 1 at most. What is left may be another.
		wanted := min(sum, 1)
		for distance := 0; distance <= hopReach && wanted > 0; distance++ {
			for _, t := range [...]int{max(peak-distance, 0), min(peak+distance, len(chance)-1)} {
				wanted -= chance[t]
				chance[t] = 0
			}
		}
	}
	return marks
}

// sureApart is the mean chance of its own population that each of two neighbours needs, if both are held or neither is.
const sureApart = 0.8

// heldApart is the difference in the chance of being held that a held run and a mobile one need.
// A molecule whose D is near the threshold for bound would otherwise flicker between the two.
const heldApart = 0.4

// distinct reports whether two neighbours are separate segments.
func (s *Steps) distinct(a, b piece) bool {
	if s.held(a) != s.held(b) {
		return math.Abs(s.heldChance(a)-s.heldChance(b)) > heldApart
	}
	if s.held(a) && s.centreMoves(a, b) {
		return true
	}
	sure := func(p piece) bool { return s.count(s.state(p), p.from, p.to) > sureApart*float64(p.steps()) }
	return s.state(a) != s.state(b) && sure(a) && sure(b)
}

// nearby bounds the steps on each side of a cut that are compared, which keeps the cost linear.
const nearby = 2000

// hopSize is the squared shift of the centre, over the variance on one axis, from which a corral is another.
// It is the square of half a corral's width, where the next in a fence is a whole width away.
const hopSize = 3

// centreMoves reports whether two neighbours are centred that far apart, beyond chance. The mean of n steps in a corral
// varies by V/(1 + κn/2), so the two halves of a slow one that is hardly crossed would otherwise make a hop.
func (s *Steps) centreMoves(a, b piece) bool {
	const beyondChance = 3
	from, to := max(a.from, a.to-nearby), min(b.to, b.from+nearby)
	var shift, spread float64
	for _, axis := range s.axes {
		before, varianceBefore := stat.PopMeanVariance(axis.Y[from:b.from+1], nil)
		after, varianceAfter := stat.PopMeanVariance(axis.Y[b.from+1:to+1], nil)
		shift += (after - before) * (after - before)
		spread += (varianceBefore*float64(b.from+1-from) + varianceAfter*float64(to-b.from)) / float64(to+1-from)
	}
	axes, chance := float64(len(s.axes)), 0.0
	for _, p := range [...]piece{a, b} {
		corral := s.states[s.state(p)].corral
		chance += axes * corral.Variance / (1 + corral.Rate*float64(p.steps())/2)
	}
	return shift > hopSize*spread/axes+beyondChance*chance
}

// laterOwns reports whether the point that two pieces share belongs to the later: if a leap
// leads to it, if only that piece is held, or if both are and it lies nearer to that one's centre.
func (s *Steps) laterOwns(earlier, later piece) bool {
	at := later.from
	if s.leaps(at - 1) {
		return true
	}
	if !s.held(earlier) || !s.held(later) {
		return s.held(later)
	}
	distance := func(from, to int) (squared float64) {
		for _, axis := range s.axes {
			offset := axis.Y[at] - stat.Mean(axis.Y[from:to], nil)
			squared += offset * offset
		}
		return squared
	}
	return distance(at+1, later.to+1) < distance(earlier.from, at)
}
