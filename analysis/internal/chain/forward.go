package chain

import (
	"math"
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
	scale scale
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
	// stay is the chance that a segment goes on, and spread is as in [State].
	stay, spread float64
	count        int
	live         [mostHypotheses + 1]hypothesis
}

// history records what became of one lane's hypotheses before a step.
type history struct {
	// kept has a bit for each that went on, and born says that one was added after those.
	kept uint8
	born bool
	// merged says that the one at an index then joined the next, to which it gave a fraction of their weight.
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
	// starts counts the segments that are drawn by the states' weights.
	starts []float64
	// For each step: a slot for every hypothesis, and a history for each lane.
	slots   []slot
	records []history
	// totals and births hold, for each step, the weight of each lane and then that of a leap: after the
	// step, as fractions of their sum, and as it was offered to a new segment before the step.
	totals, births []float64
}

// use readies the lanes for the paths that have an exposure.
func (l *lattice) use(p *pass, exposure float64) {
	l.pass, l.exposure = p, exposure
	l.lanes, l.width = l.lanes[:0], 0
	for k := range p.States {
		next := lane{
			exposed: expose(p.process(k), exposure), room: roomFor(&p.States[k]), offset: l.width,
			stay: (1 - leapChance) * (1 - floats.Sum(p.changes[k])), spread: p.States[k].Spread,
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
	if p.axes == 1 {
		return math.Sqrt(2/math.Pi/l.leapVar)/spread + least
	}
	return 1/(l.leapVar*spread*math.Sqrt(spread)) + least
}

// advance takes the lane through step t, with its weights multiplied by a factor and a new
// hypothesis of the weight birth. It fills the lane's slots, and returns their total weight.
func (r *lane) advance(p *path, t int, factor, birth float64, record *history, slots []slot) (total float64) {
	*record = history{born: birth > negligible}
	r.age(factor*r.stay, negligible+outdone*birth, record)
	if record.born {
		h := &r.live[r.count]
		h.weight, h.start, h.scale = birth, int32(t), newScale(r.spread)
		h.begin(&r.exposed, p, t)
		r.count++
	}
	if r.count > r.room {
		r.merge(record)
	}
	record.count = uint8(r.count)
	for j := range r.count {
		h := &r.live[j]
		inverse, square := h.advance(&r.exposed, p, t)
		h.weight *= h.scale.density(p, inverse, square)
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

// merge joins the two neighbouring hypotheses whose difference matters least. The
// likelier one's filter carries on.
func (r *lane) merge(record *history) {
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
	dropped := at + 1
	if second > first {
		dropped = at
	}
	copy(r.live[dropped:r.room], r.live[dropped+1:])
	r.live[at].weight = first + second
	r.count--
	record.merged, record.at, record.share = true, uint8(at), float32(first/(first+second))
}
