package chain

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/internal/motion"
)

// A leap is one step that belongs to no segment, such as a wrong link or a jump. It has a Cauchy
// distribution, so that no track is impossible, with a scale of leapSize typical steps.
const (
	leapChance = 1e-4
	leapSize   = 4
)

// A hypothesis is dropped if its weight, of a total of 1, is negligible, or is
// under the fraction outdone of that of a segment of its state which begins now.
const (
	negligible = 1e-9
	outdone    = 0.01
)

// hypothesis is a segment that began at some earlier step.
type hypothesis struct {
	weight float64
	start  int32
	filter
}

// mostHypotheses bounds those that one state follows at a time, which makes the cost linear.
const mostHypotheses = 6

// roomFor returns how many hypotheses a state keeps. A molecule that stays in one
// place has a centre to remember, while any other soon forgets where its segment began.
func roomFor(s *State) int {
	switch s.Motion.Kind {
	case motion.Confined:
		return mostHypotheses
	case motion.Immobile, motion.Driven:
		return mostHypotheses / 2
	}
	return 2
}

// lane follows the hypotheses of one state, the oldest first.
type lane struct {
	exposed
	// room is how many it keeps, and offset their place among all lanes'.
	room, offset int
	// stay is the chance that a segment goes on, and gain a factor on each density.
	stay, gain float64
	count      int
	live       [mostHypotheses + 1]hypothesis
	// deep holds the filter of each along the path's depth, if that has one.
	deep [mostHypotheses + 1]filter
}

// history records what became of one lane's hypotheses before a step.
type history struct {
	// kept has a bit for each that went on, and born says that one was added after those.
	kept uint8
	born bool
	// merged says that the one at an index then joined the next, to which it gave a share of their weight.
	merged bool
	at     uint8
	share  float32
	// count is how many there were then.
	count uint8
}

// slot is a hypothesis after one step. The backward pass turns its weight into its chance.
type slot struct {
	weight float32
	start  int32
}

// lattice is the record of the passes over one path. It may be reused.
type lattice struct {
	*pass
	lanes    []lane
	width    int
	exposure float64
	// weights holds the path's start weights, and starts counts the segments that are drawn by them.
	weights, starts []float64
	// For each step: a slot for every hypothesis, and a history for each lane.
	slots   []slot
	records []history
	// totals and births hold, for each step, the weight of each lane and then that of a leap: after the
	// step, as fractions of their sum, and as it was offered to a new segment before the step.
	totals, births []float64
}

// use readies the lanes for the paths of a cell that have an exposure.
func (l *lattice) use(p *pass, cell int, exposure float64) {
	l.pass, l.exposure = p, exposure
	l.lanes, l.width = l.lanes[:0], 0
	for k := range p.States {
		next := lane{
			exposed: expose(p.process(k, cell), exposure), room: roomFor(&p.States[k]), offset: l.width,
			stay: (1 - leapChance) * (1 - floats.Sum(p.changes[k])), gain: 1,
		}
		if p.tilt != nil {
			next.gain = math.Exp(p.tilt[k])
		}
		l.lanes = append(l.lanes, next)
		l.width += next.room
	}
}

func resized[T any](values []T, n int) []T { return slices.Grow(values[:0], n)[:n] }

// row returns the values of step t from totals or births.
func (l *lattice) row(values []float64, t int) []float64 {
	n := len(l.lanes) + 1
	return values[t*n : (t+1)*n]
}

// offer sets the weight with which a segment of each state, or a leap, begins at step t.
func (l *lattice) offer(t int) []float64 {
	born, leap := l.row(l.births, t), len(l.lanes)
	if t == 0 {
		floats.ScaleTo(born[:leap], 1-leapChance, l.weights)
		born[leap] = leapChance
		return born
	}
	before := l.row(l.totals, t-1)
	for j, weight := range l.weights {
		born[j] = before[leap] * weight
	}
	for k, total := range before[:leap] {
		floats.AddScaled(born[:leap], total, l.changes[k])
	}
	floats.Scale(1-leapChance, born[:leap])
	born[leap] = leapChance
	return born
}

// forward filters a path, and returns its log-likelihood.
func (l *lattice) forward(p *path) float64 {
	steps, n := p.steps(), len(l.lanes)
	l.slots = resized(l.slots, steps*l.width)
	l.records = resized(l.records, steps*n)
	l.totals = resized(l.totals, steps*(n+1))
	l.births = resized(l.births, steps*(n+1))
	for k := range l.lanes {
		l.lanes[k].count = 0
	}
	logLik, product, inverse := 0.0, 1.0, 1.0
	for t := range steps {
		born, totals := l.offer(t), l.row(l.totals, t)
		for k := range l.lanes {
			record := &l.records[t*n+k]
			totals[k] = l.lanes[k].advance(p, t, inverse, born[k], record, l.slots[t*l.width:])
		}
		totals[n] = born[n] * l.leapDensity(p, t)
		sum := floats.Sum(totals)
		inverse = 1 / sum
		floats.Scale(inverse, totals)
		for i := t * l.width; i < (t+1)*l.width; i++ {
			l.slots[i].weight = float32(float64(l.slots[i].weight) * inverse)
		}
		product *= sum
		if product > 1e100 || product < 1e-100 {
			logLik += math.Log(product)
			product = 1
		}
	}
	return logLik + math.Log(product)
}

// leapDensity is on the same scale as [path.density].
func (l *lattice) leapDensity(p *path, t int) float64 {
	const least = 1e-30 // which a slot can still hold
	dx, dy := p.x[t+1]-p.x[t], p.y[t+1]-p.y[t]
	spread := 1 + p.axes*(dx*dx+dy*dy)/2/l.leapVar
	switch {
	case p.depth != nil:
		dz := p.depth.x[t+1] - p.depth.x[t]
		spread += dz * dz / l.leapVar
		return math.Sqrt(8/math.Pi/l.leapVar)/(l.leapVar*spread*spread) + least
	case p.axes == 1:
		return math.Sqrt(2/math.Pi/l.leapVar)/spread + least
	}
	return 1/(l.leapVar*spread*math.Sqrt(spread)) + least
}

// advance takes the lane through step t, with its weights multiplied by scale and a new
// hypothesis of the weight birth. It fills the lane's slots, and returns their total weight.
func (r *lane) advance(p *path, t int, scale, birth float64, record *history, slots []slot) (total float64) {
	*record = history{born: birth > negligible}
	r.age(scale*r.stay, negligible+outdone*birth, record)
	if p.depth != nil {
		r.ageInDepth(record.kept)
	}
	if record.born {
		h := &r.live[r.count]
		h.weight, h.start = birth, int32(t)
		h.begin(&r.exposed, p, t)
		if p.depth != nil {
			r.deep[r.count].begin(&r.exposed, p.depth, t)
		}
		r.count++
	}
	if r.count > r.room {
		if dropped := r.merge(record); p.depth != nil {
			copy(r.deep[dropped:], r.deep[dropped+1:])
		}
	}
	record.count = uint8(r.count)
	for j := range r.count {
		h := &r.live[j]
		h.weight *= r.gain * p.density(h.advance(&r.exposed, p, t))
		if p.depth != nil {
			h.weight *= p.depth.density(r.deep[j].advance(&r.exposed, p.depth, t))
		}
		slots[r.offset+j] = slot{float32(h.weight), h.start}
		total += h.weight
	}
	return total
}

// age lets the hypotheses last one more step, and drops those that fall under the least weight.
func (r *lane) age(factor, least float64, record *history) {
	kept := 0
	for j := range r.count {
		r.live[j].weight *= factor
		if r.live[j].weight < least {
			continue
		}
		record.kept |= 1 << j
		if kept != j {
			r.live[kept] = r.live[j]
		}
		kept++
	}
	r.count = kept
}

// ageInDepth drops the same filters along the depth. kept is as in [history].
func (r *lane) ageInDepth(kept uint8) {
	for j := range r.count {
		r.deep[j] = r.deep[bits.TrailingZeros8(kept)]
		kept &= kept - 1
	}
}

// merge joins the two neighbouring hypotheses whose difference matters least. The
// likelier one's filter carries on. It returns the place that the other had.
func (r *lane) merge(record *history) (dropped int) {
	at, least := 0, math.Inf(1)
	for j := range r.room {
		a, b := &r.live[j], &r.live[j+1]
		dx, dy, lighter := a.x[0]-b.x[0], a.y[0]-b.y[0], a.weight
		if b.weight < lighter {
			lighter = b.weight
		}
		if cost := lighter * (dx*dx + dy*dy + math.Abs(a.p00-b.p00)); cost < least {
			at, least = j, cost
		}
	}
	first, second := r.live[at].weight, r.live[at+1].weight
	dropped = at + 1
	if second > first {
		dropped = at
	}
	copy(r.live[dropped:r.room], r.live[dropped+1:])
	r.live[at].weight = first + second
	r.count--
	record.merged, record.at, record.share = true, uint8(at), float32(first/(first+second))
	return dropped
}
