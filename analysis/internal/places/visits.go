package places

import (
	"math"
	"slices"
)

// shortestDark is the least number of frames for which a molecule may be dark.
const shortestDark = 15

// longestDark returns the frames for which the cell's molecules may be dark. One that blinks comes back where it went
// out, so more tracks start there than in a ring around. The time doubles while it takes in a clear excess of
// those, at a rate that fades. The visitors of a crowd would look the same, so crowds do not count.
func (s *search) longestDark(crowds []crowd) float64 {
	const doublings, mostEnds, clear = 6, 5000, 3 // the last in standard errors
	reach := 4 * math.Sqrt(s.profile.Error.Value)
	// Bin k has the waits up to shortestDark·2^k, and over half of that.
	var near, ring [doublings + 1]float64
	for some := range slices.Chunk(s.pieces, 1+len(s.pieces)/mostEnds) {
		p := &some[0]
		end := p.at(p.Steps())
		if slices.ContainsFunc(crowds, func(c crowd) bool { return !c.isFaint() && c.isNear(p.Cell, end, c.side) }) {
			continue
		}
		for _, next := range s.within(p.Cell, end, 3*reach, period{p.Ends, p.Ends + shortestDark<<doublings}) {
			isNear := squared(next.Start-end) < reach*reach
			if k := math.Ceil(math.Log2((next.Begins - p.Ends) / shortestDark)); k >= 0 && k <= doublings {
				if isNear {
					near[int(k)]++
				} else {
					ring[int(k)] += 1.0 / 8 // by their areas
				}
			}
			if isNear {
				break
			}
		}
	}
	dark := float64(shortestDark)
	for k := 1; k <= doublings; k++ {
		excess := near[k] - ring[k]
		if excess < clear*math.Sqrt(ring[k]+1) || excess > 2*(near[k-1]-ring[k-1]) {
			break
		}
		dark *= 2
	}
	return dark
}

// visitsOf numbers the visit of each of some pieces, which are in the order of time. A piece goes on with
// the visit of its track, or else with one that ended within a gap before it, since a molecule may blink.
func visitsOf(pieces []*Piece, gap float64) (numbers []int) {
	const mostAtOnce = 32
	type visit struct {
		number int
		end    float64
	}
	var open []visit
	ofTrack, count := map[int]int{}, 0
	for _, p := range pieces {
		open = slices.DeleteFunc(open, func(v visit) bool { return v.end+gap < p.Begins })
		number, known := ofTrack[p.Track]
		if !known {
			number = count
			if at := slices.IndexFunc(open, func(v visit) bool { return v.end < p.Begins }); at >= 0 {
				number = open[at].number
			}
		}
		open = slices.DeleteFunc(open, func(v visit) bool { return v.number == number })
		open = append(open[max(len(open)-mostAtOnce, 0):], visit{number, p.Ends})
		numbers, ofTrack[p.Track], count = append(numbers, number), number, max(count, number+1)
	}
	return numbers
}

// visitsAmong numbers those of the members that more likely are than not, from 0, and counts them. Any piece around
// may carry a visit on, whether or not it moves as a member does.
func visitsAmong(members []Member, around []*Piece, gap float64) (numbers map[*Piece]int, count int) {
	numbers = map[*Piece]int{}
	for _, m := range members {
		if m.Likely() {
			numbers[m.Piece] = 0
		}
	}
	renumbered := map[int]int{}
	for i, visit := range visitsOf(around, gap) {
		if _, isMember := numbers[around[i]]; !isMember {
			continue
		}
		if _, known := renumbered[visit]; !known {
			renumbered[visit] = len(renumbered)
		}
		numbers[around[i]] = renumbered[visit]
	}
	return numbers, len(renumbered)
}
