package segment

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis/internal/states"
)

// decoder turns the chances of each step into stretches. Its limits say only
// how finely a track is told apart. The file's fractions do not depend on them.
type decoder struct{ *states.Steps }

// piece is the steps from one index up to another.
type piece struct{ from, to int }

func (p piece) steps() int { return p.to - p.from }

func (d decoder) isHeld(group int) bool { return d.Groups[group].Class != states.Mobile }

// heldChance returns the mean chance of being bound or in a corral, with leaps left out of account.
func (d decoder) heldChance(p piece) float64 {
	var held, all float64
	for g := range d.Groups {
		count := d.Count(g, p.from, p.to) + 1e-9
		all += count
		if d.isHeld(g) {
			held += count
		}
	}
	return held / all
}

// group returns the likeliest population among those that are held, or those that are not, whichever is likelier.
func (d decoder) group(p piece) int {
	best, held := -1, d.heldChance(p) > 0.5
	for g := range d.Groups {
		if d.isHeld(g) == held && (best < 0 || d.Count(g, p.from, p.to) > d.Count(best, p.from, p.to)) {
			best = g
		}
	}
	return best
}

func (d decoder) held(p piece) bool { return d.isHeld(d.group(p)) }

// shortest is the fewest steps in a stretch, unless the track has fewer. Two are what one wrong link makes.
const shortest = 3

// pieces cuts wherever the likeliest population changes or the molecule is likely to
// hop, and then joins the neighbours that are too short or too unsure to stand apart.
func (d decoder) pieces() []piece {
	pieces := []piece{{0, 1}}
	hops := d.hops()
	for t := 1; t < len(hops); t++ {
		step, last := piece{t, t + 1}, &pieces[len(pieces)-1]
		if !hops[t] && (d.Leap(t) > 0.5 || d.group(step) == d.group(*last)) {
			last.to++
		} else {
			pieces = append(pieces, step)
		}
	}
	longEnough := func(a, b piece) bool { return min(a.steps(), b.steps()) >= shortest }
	pieces = joinUnless(pieces, func(a, b piece) bool { return d.held(a) != d.held(b) || longEnough(a, b) })
	pieces = joinUnless(pieces, longEnough)
	return joinUnless(pieces, d.distinct)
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
func (d decoder) hops() []bool {
	chance, marks := make([]float64, len(d.Moved)), make([]bool, len(d.Moved))
	var peaks []int
	for t, moved := range d.Moved {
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

// distinct reports whether two neighbours are separate stretches.
func (d decoder) distinct(a, b piece) bool {
	if d.held(a) != d.held(b) || d.held(a) && d.centreMoves(a, b) {
		return true
	}
	sure := func(p piece) bool { return d.Count(d.group(p), p.from, p.to) > sureApart*float64(p.steps()) }
	return d.group(a) != d.group(b) && sure(a) && sure(b)
}

// nearby bounds the steps on each side of a cut that are compared, which keeps the cost linear.
const nearby = 2000

// hopSize is the squared shift of the centre, over the variance on one axis, from which a corral is another.
// It is the square of half a corral's width, where the next in a fence is a whole width away.
const hopSize = 3

// centreMoves reports whether two neighbours are centred that far apart.
func (d decoder) centreMoves(a, b piece) bool {
	from, to := max(a.from, a.to-nearby), min(b.to, b.from+nearby)
	var shift, spread float64
	for _, axis := range d.Axes {
		before, varianceBefore := stat.PopMeanVariance(axis.Y[from:b.from+1], nil)
		after, varianceAfter := stat.PopMeanVariance(axis.Y[b.from+1:to+1], nil)
		shift += (after - before) * (after - before)
		spread += (varianceBefore*float64(b.from+1-from) + varianceAfter*float64(to-b.from)) / float64(to+1-from)
	}
	return shift > hopSize*spread/float64(len(d.Axes))
}

// laterOwns reports whether the point that two pieces share belongs to the later: if a leap
// leads to it, if only that piece is held, or if both are and it lies nearer to that one's centre.
func (d decoder) laterOwns(earlier, later piece) bool {
	at := later.from
	if d.Leap(at-1) > 0.5 {
		return true
	}
	if !d.held(earlier) || !d.held(later) {
		return d.held(later)
	}
	distance := func(from, to int) (squared float64) {
		for _, axis := range d.Axes {
			offset := axis.Y[at] - stat.Mean(axis.Y[from:to], nil)
			squared += offset * offset
		}
		return squared
	}
	return distance(at+1, later.to+1) < distance(earlier.from, at)
}
