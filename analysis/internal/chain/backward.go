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
}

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
		for _, s := range slots {
			if s.weight < unlikely {
				continue
			}
			filters := catchUp(shadows, slots, s.start, variants, p, t)
			own, weight := &tallyAt(t).states[k], float64(s.weight)*p.axes/2
			inverse, square := filters[0].advance(&variants[0], p, t)
			own.byScale += weight * (square - 1)
			for v := 1; v < len(variants); v++ {
				nudgedInverse, nudgedSquare := filters[v].advance(&variants[v], p, t)
				own.slopes[v-1] += weight * (nudgedInverse/inverse - 1 - nudgedSquare + square) / nudge
			}
		}
	}
}

// catchUp returns the filters of the segment with the given start, ready for step t.
// If it has none yet, it takes those of a segment that is no longer among the slots.
func catchUp(shadows []shadow, slots []slot, start int32, variants []exposed, p *path, t int) []filter {
	at := slices.IndexFunc(shadows, func(s shadow) bool { return s.start == start })
	if at < 0 {
		at = slices.IndexFunc(shadows, func(s shadow) bool {
			return !slices.ContainsFunc(slots, func(live slot) bool { return live.start == s.start })
		})
		s := &shadows[at]
		s.start, s.next = start, start
		s.filters = resized(s.filters, len(variants))
		for v := range variants {
			s.filters[v].begin(&variants[v], p, int(start))
		}
	}
	s := &shadows[at]
	for ; int(s.next) < t; s.next++ {
		for v := range variants {
			s.filters[v].advance(&variants[v], p, int(s.next))
		}
	}
	s.next++
	return s.filters
}

// slice is the number of steps that share a tally, where the pieces are too few to fill the tallies.
const slice = 16

// manyPieces is the number from which each piece keeps to one tally, so that the tallies are independent.
const manyPieces = 100

// sumChains tallies a chunk under a model whose states switch.
func (p *pass) sumChains(d *Data, c chunk) []tally {
	l := d.lattice()
	defer d.lattices.Put(l)
	l.exposure = math.NaN()
	tallies := newTallies(p.Model, c.cell, chunkTallies)
	variants, shadows := make([][]exposed, len(p.States)), make([]shadow, mostHypotheses)
	used := 0
	for i := c.from; i < c.to; i++ {
		path := pathOf(d.Pieces[i].Axes)
		if path.Exposure != l.exposure {
			l.use(p, c.cell, path.Exposure)
			for k := range variants {
				variants[k] = []exposed{l.lanes[k].exposed}
				for _, process := range p.nudged(k, c.cell) {
					variants[k] = append(variants[k], expose(process, path.Exposure))
				}
			}
		}
		if i == c.from || d.Pieces[i].Length != d.Pieces[i-1].Length {
			l.weights = p.startWeights(d.Pieces[i].Length)
		}
		together := path.steps()
		if len(d.Pieces) < manyPieces {
			together = slice
		}
		tallyAt := func(t int) *tally { return &tallies[(used+t/together)%chunkTallies] }
		logLik := l.forward(&path)
		tallyAt(0).logLik += logLik
		if p.slopes || p.each != nil {
			l.backward(path.steps(), tallyAt)
			tallyAt(0).addStarts(l.starts, l.weights, d.Pieces[i].Length)
		}
		for k := 0; k < len(variants) && p.slopes; k++ {
			for part := &path; part != nil; part = part.depth {
				l.addSlopes(part, k, variants[k], shadows, tallyAt)
			}
		}
		if p.each != nil {
			p.each(i, l.meanChances(path.steps()), logLik)
		}
		used += (path.steps() + together - 1) / together
	}
	return tallies[:min(used, chunkTallies)]
}

// meanChances returns the chance of each state over a path, its leaps aside. The backward pass must have run.
func (l *lattice) meanChances(steps int) []float64 {
	chances := floats.ScaleTo(make([]float64, len(l.lanes)), negligible, l.weights)
	for t := range steps {
		floats.Add(chances, l.row(l.totals, t)[:len(chances)])
	}
	floats.Scale(1/floats.Sum(chances), chances)
	return chances
}
