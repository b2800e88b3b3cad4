package tracker

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/model"
)

// A tracker may fill a gap with points on the straight line between its ends, or with copies of the last position.
// Measured points lie that exactly so only by chance, and how often follows from the density of their near misses.

// offLine returns how far point i lies from the line between its neighbours, on the axis on which that is most.
func offLine(t *model.Track, i int) (distance float64) {
	along := (t.Frame[i] - t.Frame[i-1]) / (t.Frame[i+1] - t.Frame[i-1])
	for _, pos := range planar(*t) {
		distance = max(distance, math.Abs(pos[i]-pos[i-1]-along*(pos[i+1]-pos[i-1])))
	}
	return distance
}

// offLast returns how far it lies from the point before.
func offLast(t *model.Track, i int) (distance float64) {
	for _, pos := range planar(*t) {
		distance = max(distance, math.Abs(pos[i]-pos[i-1]))
	}
	return distance
}

// lastDigit returns the step to which the positions were written, or a bound on it:
// the least difference between the sizes of two steps, beyond the dust of arithmetic.
func lastDigit(tracks []model.Track) float64 {
	largest := 0.0
	for _, t := range tracks {
		for _, pos := range planar(t) {
			for _, v := range pos {
				largest = max(largest, math.Abs(v))
			}
		}
	}
	sizes := axisSteps(tracks)
	slices.Sort(sizes)
	dust, digit := 1e-13*largest, math.Inf(1)
	for i := 1; i < len(sizes); i++ {
		if gap := sizes[i] - sizes[i-1]; gap > dust {
			digit = min(digit, gap)
		}
	}
	// Digits may be significant ones, or those of single precision, so a large position has a coarser last one.
	const ofLargest, ofStep = 1.2e-7, 1e-3
	if len(sizes) > 0 {
		digit = max(digit, ofStep*sizes[len(sizes)/2])
	}
	return max(digit, ofLargest*largest)
}

// fillingOf returns the distance from the line within which points were
// filled in, or zero if none were. It also reports whether any are copies.
func fillingOf(tracks []model.Track) (within float64, repeats bool) {
	var fromLine, fromLast []float64
	axes := 0
	for _, t := range tracks {
		for i := 1; i < t.Len(); i++ {
			fromLast = append(fromLast, offLast(&t, i))
			if i+1 < t.Len() && fromLast[len(fromLast)-1] > 0 && t.Frame[i+1] > t.Frame[i-1] {
				fromLine = append(fromLine, offLine(&t, i))
			}
		}
		moving := slices.DeleteFunc(slices.Clone(planar(t)), func(pos []float64) bool {
			return pos[0] == pos[t.Len()-1]
		})
		axes = max(axes, len(moving))
	}
	digit := lastDigit(tracks)
	slices.Sort(fromLine)
	slices.Sort(fromLast)
	return nearLine(fromLine, digit, axes), standsOut(fromLast, 0, digit/2, axes) && !onGrid(tracks)
}

// nearLine returns the limit within which far too many of the sorted distances from the line lie, or zero.
// Large positions may have fewer decimals than small ones, so limits wider than the last digit are tried too.
func nearLine(distances []float64, digit float64, axes int) (within float64) {
	const widest, harmless, wider = 0.15, 0.03, 3    // the first two are fractions of the median distance
	if len(distances) == 0 || math.IsInf(digit, 1) { // all steps are of one size
		return 0
	}
	median, rest := distances[len(distances)/2], distances
	for limit := digit; len(rest) > 0 && (limit == digit || limit < widest*median); limit *= wider {
		if standsOut(rest, 1.01*limit, limit+digit/4, axes) {
			within = 1.01 * limit
			near, _ := slices.BinarySearch(rest, within)
			rest = rest[near:]
		}
	}
	return max(within, min(wider*within, harmless*median))
}

// onGrid reports whether steps of zero in both axes are no more common than those of zero in one explain.
func onGrid(tracks []model.Track) bool {
	var byStillAxes [3]float64
	for _, t := range tracks {
		for i := 1; i < t.Len(); i++ {
			still := 0
			for _, pos := range planar(t) {
				if pos[i] == pos[i-1] && pos[0] != pos[t.Len()-1] {
					still++
				}
			}
			byStillAxes[still]++
		}
	}
	// Independent axes make the count for both a quarter of one²/none.
	none, one, both := byStillAxes[0], byStillAxes[1], byStillAxes[2]
	return both > 0 && both*none < one*one
}

// standsOut reports whether far more distances lie within a limit than their density a little further out
// explains. reach is the limit as it was before rounding. The distances must be sorted.
func standsOut(distances []float64, limit, reach float64, axes int) bool {
	const (
		level          = 1e-5
		excess         = 4         // times what chance gives, so that most of what is left out is no measurement
		least, most    = 0.01, 0.9 // of the points; more than that is a ruled line, or a spot that never moves
		fewest, nearby = 3, 12
	)
	exact, _ := slices.BinarySearch(distances, math.Nextafter(limit, math.Inf(1)))
	count, all := float64(exact), float64(len(distances))
	if exact < fewest || count < least*all || count > most*all {
		return false
	}
	// The density is taken from the nearest misses: a dozen at least, and all that lie within four times the reach.
	end, _ := slices.BinarySearch(distances, 4*reach)
	end = min(max(end, exact+nearby), len(distances))
	volume := math.Pow(max(distances[end-1]/reach, 4), float64(axes)) - 1
	chance := float64(end-exact+1) / volume
	return count > excess*chance && distuv.Poisson{Lambda: chance}.Survival(count-1) < level
}

// Fills reports whether the tracker filled in gaps.
func (f Findings) Fills() bool { return f.filled > 0 || f.repeats }

// Filled returns the indexes of a track's points that were not measured. One that never moves, or is
// one long ruled line, has none, since it is no path with gaps.
func (f Findings) Filled(t model.Track) (indexes []int) {
	for i := 1; i < t.Len() && f.Fills(); i++ {
		if f.repeats && offLast(&t, i) == 0 || f.filled > 0 && i+1 < t.Len() && offLine(&t, i) <= f.filled {
			indexes = append(indexes, i)
		}
	}
	const longestGap = 50
	if len(indexes) == t.Len()-1 || len(indexes) > longestGap && len(indexes) == t.Len()-2 {
		return nil
	}
	return indexes
}
