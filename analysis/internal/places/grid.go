package places

import (
	"math"
	"slices"
)

// square is one of a grid.
type square struct{ cell, x, y int32 }

func (q square) moved(x, y int32) square { return square{q.cell, q.x + x, q.y + y} }

// block returns the 2 by 2 squares of which it is the first.
func (q square) block() [4]square { return [4]square{q, q.moved(1, 0), q.moved(0, 1), q.moved(1, 1)} }

// grid sorts the pieces of a search by the square in which they start.
type grid struct {
	*search
	side float64
	// starts holds the indexes of each square's pieces in the order of time, and visits those that begin a visit.
	starts, visits map[square][]int32
}

func (s *search) newGrid(side float64) grid {
	g := grid{search: s, side: side, starts: map[square][]int32{}}
	for i, p := range s.pieces {
		at := square{int32(p.Cell), int32(math.Floor(real(p.Start) / side)), int32(math.Floor(imag(p.Start) / side))}
		g.starts[at] = append(g.starts[at], int32(i))
	}
	g.visits = make(map[square][]int32, len(g.starts))
	for at, indexes := range g.starts {
		g.visits[at] = s.arrivals(indexes)
	}
	return g
}

// arrivals returns those of some pieces that begin a visit. Both are indexes in the order of time.
func (s *search) arrivals(indexes []int32) (first []int32) {
	if len(indexes) == 1 {
		return indexes
	}
	pieces := make([]*Piece, len(indexes))
	for k, i := range indexes {
		pieces[k] = &s.pieces[i]
	}
	for k, number := range visitsOf(pieces, s.dark) {
		if number == len(first) {
			first = append(first, indexes[k])
		}
	}
	return first
}

// crowds looks at every block that has a start, from the first of its squares that has one.
func (g grid) crowds() (crowds []crowd) {
	for at := range g.starts {
		for _, origin := range at.moved(-1, -1).block() {
			block, visits := origin.block(), 0
			var first square
			for _, q := range slices.Backward(block[:]) {
				if count := len(g.visits[q]); count > 0 {
					first, visits = q, visits+count
				}
			}
			if first != at || visits < fewestVisits {
				continue
			}
			if c, found := g.crowdAt(origin); found {
				crowds = append(crowds, c)
			}
		}
	}
	return crowds
}

func (g grid) crowdAt(origin square) (c crowd, found bool) {
	visits := inBlock(g.visits, origin)
	around := g.around(origin)
	if score, _ := g.densest(visits, around); score < leastScore {
		return c, false
	}
	// One molecule may have been counted in each square, so count again.
	starts := inBlock(g.starts, origin)
	c = crowd{cell: int(origin.cell), side: g.side}
	if c.score, c.during = g.densest(g.arrivals(starts), around); c.score < leastScore {
		return c, false
	}
	starts = slices.DeleteFunc(starts, func(i int32) bool { return !c.during.holds(&g.pieces[i]) })
	for _, i := range starts {
		c.centre += g.pieces[i].Start / complex(float64(len(starts)), 0)
	}
	return c, true
}

// around returns the visits in the eight blocks around one. At the edge of a cell most of those are empty, so it
// is no less than if all were as full as the second fullest, allowing for chance. The fullest may be another place.
func (g grid) around(origin square) (visits int) {
	var counts [9]int
	for i := range int32(len(counts)) {
		for _, q := range origin.moved(2*(i%3-1), 2*(i/3-1)).block() {
			counts[i] += len(g.visits[q])
		}
	}
	counts[len(counts)/2] = 0 // the block itself
	for _, count := range counts {
		visits += count
	}
	slices.Sort(counts[:])
	second := float64(counts[len(counts)-2])
	return max(visits, int(8*(second-1.5*math.Sqrt(second))))
}

// inBlock returns the indexes that its squares hold, in order.
func inBlock(indexes map[square][]int32, origin square) []int32 {
	block := origin.block()
	all := slices.Concat(indexes[block[0]], indexes[block[1]], indexes[block[2]], indexes[block[3]])
	slices.Sort(all)
	return all
}

// densest returns the score of a block's visits in the whole movie, or in a burst if that scores more. A burst pays
// ln n for each of its ends. Its length is the part of all pieces that begin in it, so a dense start of a movie is none.
func (s *search) densest(visits []int32, around int) (score float64, during period) {
	const shortestBurst = 6 // one molecule often blinks fewer times
	n := len(visits)
	if n >= fewestVisits {
		score = densityScore(n, around, 1)
	}
	during = always()
	for count := shortestBurst; count <= n; count += min(count/4, max(n-count, 1)) {
		first, last := visits[0], visits[count-1]
		for i := range visits[count-1:] {
			if visits[i+count-1]-visits[i] < last-first {
				first, last = visits[i], visits[i+count-1]
			}
		}
		// The ends of so many even times leave out 2/(count+1) of their period.
		length := min(float64(last-first)/float64(len(s.pieces))*float64(count+1)/float64(count-1), 1)
		others := max(around+n-count, 9*(n-count)) // it must stand out from its own block at other times too
		if burst := densityScore(count, others, length) - 2*math.Log(float64(n)); burst > score {
			score, during = burst, period{s.pieces[first].Begins, s.pieces[last].Ends}
		}
	}
	return score, during
}

// densityScore returns the binomial log-likelihood ratio of so many visits in a block for a part of the movie, and so
// many others in nine blocks for all of it. It is zero unless the first are several times as dense.
func densityScore(visits, others int, part float64) float64 {
	const leastContrast = 3
	in, out, chance := float64(visits), float64(others), part/9
	if in/chance < leastContrast*out/(1-chance) {
		return 0
	}
	return in*math.Log(in/(in+out)/chance) + out*math.Log(max(out, 1)/(in+out)/(1-chance))
}
