package chain

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// backward follows the forward pass. It hands each hypothesis's chance back to those that it came from,
// in proportion to the weight that they gave it. Afterward the slots and totals hold chances given
// the whole path. It adds the counts of step t to the tally that is given for it.
func (l *lattice) backward(steps int, tallyAt func(t int) *tally) {
	n := len(l.lanes)
	// carried is the chance of each hypothesis's going on, and ending the chance of a
	// unit of each lane's weight ending.
	carried := make([]float64, l.width)
	ending := slices.Repeat([]float64{1}, n+1)
	born := make([]float64, n+1)
	l.starts = resized(l.starts, n)
	clear(l.starts)
	for t := steps - 1; t >= 0; t-- {
		counts, totals := tallyAt(t), l.row(l.totals, t)
		for k := range l.lanes {
			r := &l.lanes[k]
			own := l.slots[t*l.width+r.offset:][:r.room]
			totals[k], born[k] = handBack(&l.records[t*n+k], own, carried[r.offset:][:r.room], ending[k])
			counts.states[k].steps += totals[k]
			if t < steps-1 {
				counts.states[k].followed += totals[k]
			}
		}
		totals[n] *= ending[n]
		born[n] = totals[n]
		l.shareBirths(t, born, ending, counts)
	}
}

// handBack turns the weights of a lane's slots into chances, and undoes what its history records. It leaves in
// carried the chances that belong to the step before, and returns the lane's whole chance, and that of its newborn.
func handBack(record *history, slots []slot, carried []float64, ending float64) (total, born float64) {
	var chances [mostHypotheses + 1]float64
	count := int(record.count)
	for j := range count {
		chances[j] = carried[j] + ending*float64(slots[j].weight)
		slots[j].weight = float32(chances[j])
		total += chances[j]
	}
	if record.merged {
		copy(chances[record.at+1:], chances[record.at:count])
		chances[record.at] *= float64(record.share)
		chances[record.at+1] -= chances[record.at]
		count++
	}
	if record.born {
		born = chances[count-1]
	}
	next := 0
	for j := range carried {
		carried[j] = 0
		if record.kept>>j&1 == 1 {
			carried[j] = chances[next]
			next++
		}
	}
	return total, born
}

// shareBirths shares the chance of the segments that are born at step t among the lanes that end before it.
// It sets ending for that step, and overwrites born.
func (l *lattice) shareBirths(t int, born, ending []float64, counts *tally) {
	leap := len(l.lanes)
	if t == 0 {
		for j := range leap {
			l.starts[j] += born[j]
		}
		return
	}
	before := l.row(l.totals, t-1)
	for j, offered := range l.row(l.births, t) {
		born[j] /= offered + 1e-300 // now the chance for a unit of weight that is offered
	}
	floats.Scale(1-leapChance, born[:leap])
	for k := range ending {
		ending[k] = leapChance * born[leap]
	}
	for j, weight := range l.weights {
		ending[leap] += weight * born[j]
		l.starts[j] += before[leap] * weight * born[j]
	}
	for k, changes := range l.changes {
		counted, from, sum := counts.changes[k*leap:][:len(changes)], before[k], 0.0
		for j, unit := range born[:len(changes)] {
			sum += changes[j] * unit
			counted[j] += from * changes[j] * unit
		}
		ending[k] += sum
	}
}

// shadow runs the filter of one segment beside those of the nudged processes.
type shadow struct {
	start, next int32
	filters     []filter
	scale       scale
	// sums holds half the sum of e²/S over its steps so far. That is followed by its slope for each nudged process.
	sums []float64
	// slopes holds those of the last step's log-density: by a factor on the whole process, and then for each nudged one.
	slopes []float64
}

// advance takes in point t+1. variants holds the process, and then its nudged ones.
//
// The log-likelihood of a segment is -½ Σ ln S - Q, with Q = ½ Σ e²/S. With a scale, Q gives way to a·ln(a₀ + Q),
// whose slope is that of Q times the scale's precision. So a step has the change in that product.
func (s *shadow) advance(variants []exposed, p *path, t int) {
	half, before := p.axes/2, s.scale.precision()
	inverse, square := s.filters[0].advance(&variants[0], p, t)
	if s.scale.shape > 0 {
		s.scale.shape += half
		s.scale.rate += half * square
	}
	after := s.scale.precision()
	s.slopes[0] = (after-before)*s.sums[0] + half*(after*square-1)
	s.sums[0] += half * square
	for v := 1; v < len(variants); v++ {
		nudgedInverse, nudgedSquare := s.filters[v].advance(&variants[v], p, t)
		slope := half * (nudgedSquare - square) / nudge
		s.slopes[v] = half*(nudgedInverse/inverse-1)/nudge - (after-before)*s.sums[v] - after*slope
		s.sums[v] += slope
	}
	s.next++
}

// unlikely is the chance under which a step adds nothing to a state's slopes.
const unlikely = 1e-4

// addSlopes follows the backward pass. The derivative of the log-likelihood is the sum of those of each
// hypothesis's steps, weighted by their chances (Fisher's identity). Most are unlikely, and need no filter.
// variants holds the process of lane k, and then its nudged ones.
func (l *lattice) addSlopes(p *path, k int, variants []exposed, shadows []shadow, tallyAt func(t int) *tally) {
	r := &l.lanes[k]
	shadows = shadows[:r.room]
	for i := range shadows {
		shadows[i].start = -1
	}
	for t := range p.steps() {
		slots := l.slots[t*l.width+r.offset:][:l.records[t*len(l.lanes)+k].count]
		for _, slot := range slots {
			if slot.weight < unlikely {
				continue
			}
			s := r.shadowOf(shadows, slots, slot.start, variants, p)
			for int(s.next) <= t {
				s.advance(variants, p, int(s.next))
			}
			own := &tallyAt(t).states[k]
			own.byScale += float64(slot.weight) * s.slopes[0]
			for v, slope := range s.slopes[1:] {
				own.slopes[v] += float64(slot.weight) * slope
			}
		}
	}
}

// shadowOf returns that of the segment with the given start. If it has
// none yet, it takes that of a segment which is no longer among the slots.
func (r *lane) shadowOf(shadows []shadow, slots []slot, start int32, variants []exposed, p *path) *shadow {
	for i := range shadows {
		if shadows[i].start == start {
			return &shadows[i]
		}
	}
	s := &shadows[slices.IndexFunc(shadows, func(s shadow) bool {
		return !slices.ContainsFunc(slots, func(live slot) bool { return live.start == s.start })
	})]
	n := len(variants)
	*s = shadow{start, start, resized(s.filters, n), newScale(r.spread), resized(s.sums, n), resized(s.slopes, n)}
	clear(s.sums)
	for v := range variants {
		s.filters[v].begin(&variants[v], p, int(start))
	}
	return s
}

// slice is the number of steps that share a tally, where the pieces are too few to fill the tallies.
const slice = 16

// manyPieces is the number from which each piece keeps to one tally, so that the tallies are independent.
const manyPieces = 100

// sum tallies a chunk.
func (p *pass) sum(d *Data, c chunk) []tally {
	l := d.lattice()
	defer d.lattices.Put(l)
	l.exposure = math.NaN()
	tallies := newTallies(p.Model, chunkTallies)
	variants, shadows := make([][]exposed, len(p.States)), make([]shadow, mostHypotheses)
	used := 0
	for i := c.from; i < c.to; i++ {
		path := pathOf(d.Pieces[i].Axes)
		if path.Exposure != l.exposure {
			l.use(p, path.Exposure)
			for k := range variants {
				variants[k] = []exposed{l.lanes[k].exposed}
				for _, process := range p.nudged(k) {
					variants[k] = append(variants[k], expose(process, path.Exposure))
				}
			}
		}
		together := path.steps()
		if len(d.Pieces) < manyPieces {
			together = slice
		}
		tallyAt := func(t int) *tally { return &tallies[(used+t/together)%chunkTallies] }
		tallyAt(0).logLik += l.forward(&path)
		if p.slopes {
			l.backward(path.steps(), tallyAt)
			tallyAt(0).addStarts(l.starts, l.weights)
			for k := range variants {
				l.addSlopes(&path, k, variants[k], shadows, tallyAt)
			}
		}
		used += (path.steps() + together - 1) / together
	}
	return tallies[:min(used, chunkTallies)]
}
