package segment

// belief is what the whole path says of one step.
type belief struct {
	// kind holds the chance of each kind.
	kind [kinds]float32
	// renewed is the chance that a stretch begins here that is held if and only if the last one was.
	renewed float32
}

// counts are expected numbers, summed over paths.
type counts struct {
	// states counts the stretches in each state of the model, and time their steps.
	states, time []float64
	// steps counts the steps of each kind that another step follows.
	steps, starts [kinds]float64
	changes       [kinds][kinds]float64
	logLik        float64
}

func (m *Model) newCounts() counts {
	return counts{states: make([]float64, len(m.states)), time: make([]float64, len(m.states))}
}

func (c *counts) add(other *counts) {
	c.logLik += other.logLik
	for i, v := range other.states {
		c.states[i] += v
		c.time[i] += other.time[i]
	}
	for k := range kinds {
		c.steps[k] += other.steps[k]
		c.starts[k] += other.starts[k]
		for to := range kinds {
			c.changes[k][to] += other.changes[k][to]
		}
	}
}

// backward follows the forward pass. It hands each hypothesis's probability back to
// those that it came from, in proportion to the weight that they gave it.
func (l *lattice) backward() ([]belief, counts) {
	steps := len(l.totals)
	beliefs, c := make([]belief, steps), l.model.newCounts()
	mass, sum := make([]float64, l.width), l.total(steps-1)
	// share is the probability that a unit of each kind's weight gets from the stretches that follow it.
	share := [kinds]float64{1 / sum, 1 / sum, 1 / sum, 1 / sum, 1 / sum}
	for t := steps - 1; t >= 0; t-- {
		var born, present [kinds]float64
		for i := range l.runners {
			r := &l.runners[i]
			record := &l.records[t*len(l.runners)+i]
			count := int(record.count)
			if count == 0 {
				continue
			}
			var own [mostHypotheses + 1]float64
			for j := range count {
				own[j] = mass[r.offset+j] + share[r.kind]*float64(l.weights[t*l.width+r.offset+j])
				present[r.kind] += own[j]
				c.time[r.index] += own[j]
			}
			if record.merged {
				for j := count; j > int(record.at); j-- {
					own[j] = own[j-1]
				}
				own[record.at] *= float64(record.share)
				own[record.at+1] -= own[record.at]
				count++
			}
			if record.born {
				born[r.kind] += own[count-1]
				c.states[r.index] += own[count-1]
			}
			next := 0
			for j := range r.room {
				mass[r.offset+j] = 0
				if record.kept>>j&1 == 1 {
					mass[r.offset+j] = own[next]
					next++
				}
			}
		}
		for k, chance := range present {
			beliefs[t].kind[k] = float32(chance)
			if t < steps-1 {
				c.steps[k] += chance
			}
		}
		if t == 0 {
			c.starts = born
		} else {
			share = l.handBack(t, born, &beliefs[t], &c)
		}
	}
	return beliefs, c
}

// handBack shares the probability of the stretches that are born at step t among the kinds that end before it.
func (l *lattice) handBack(t int, born [kinds]float64, b *belief, c *counts) (share [kinds]float64) {
	offered, sum := l.births(t), l.total(t-1)
	for from := range kinds {
		for to := range kinds {
			if offered[to] == 0 {
				continue
			}
			unit := l.model.change[from][to] / sum * born[to] / offered[to]
			chance := unit * l.totals[t-1][from]
			share[from] += unit
			c.changes[from][to] += chance
			if to == leap || from != leap && from.held() == to.held() {
				b.renewed += float32(chance)
			}
		}
	}
	return share
}
