package segment

import (
	"math"
	"slices"

	"github.com/corral/corral/model"
)

// hypothesis is a stretch in one state that began at some earlier point, with its Kalman filter.
// The filter's state is the centre, which is the Brownian part, and the two modes.
type hypothesis struct {
	weight                       float64
	x, y                         [3]float64
	p00, p01, p02, p11, p12, p22 float64
}

// mostHypotheses bounds the starts that one state follows at a time, which makes the cost linear.
const mostHypotheses = 6

// runner follows the hypotheses of one state, the oldest first.
type runner struct {
	*state
	// room is how many it keeps, and offset their place among all states'.
	room, offset int
	count        int
	// A stretch may begin at every stride-th step, which is a power of two.
	stride int
	live   [mostHypotheses + 1]hypothesis
	// entering is its share of the stretches of its kind, and lasting a factor on its weight at each step.
	entering, lasting float64
	// The modes and the white variance, as blur makes them appear (see [model.Blur]).
	seen  [2]float64
	white float64
	decay [2]float64 // over one frame
}

// history records what became of one state's hypotheses before a step.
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

// lattice is the record of the forward pass over one path. It may be reused.
type lattice struct {
	model   *Model
	runners []runner
	width   int
	// For each step: the weights of all hypotheses, a history for each state, and each kind's total weight.
	weights []float32
	records []history
	totals  [][kinds]float64
}

func (l *lattice) reset(m *Model, p *path) {
	l.model, l.runners, l.width = m, l.runners[:0], 0
	for i := range m.states {
		s := &m.states[i]
		r := runner{state: s, offset: l.width, white: s.white(p.exposure) - s.d*p.exposure/3}
		r.room, r.stride = m.effort(s)
		r.entering, r.lasting = m.favour(s)
		r.entering *= s.weight
		for j, rate := range s.rate {
			factor, loss := model.Blur(rate * p.exposure)
			r.seen[j], r.decay[j] = factor*s.variance[j], math.Exp(-rate)
			r.white -= loss * s.variance[j]
		}
		if r.room > 0 {
			l.runners, l.width = append(l.runners, r), l.width+r.room
		}
	}
	steps := len(p.step)
	l.weights = slices.Grow(l.weights[:0], steps*l.width)[:steps*l.width]
	l.records = slices.Grow(l.records[:0], steps*len(l.runners))[:steps*len(l.runners)]
	l.totals = slices.Grow(l.totals[:0], steps)[:steps]
}

// births returns the weight with which a stretch of each kind begins at step t.
func (l *lattice) births(t int) (born [kinds]float64) {
	if t == 0 {
		return l.model.start
	}
	sum := l.total(t - 1)
	for from, total := range l.totals[t-1] {
		for to, rate := range l.model.change[from] {
			born[to] += total / sum * rate
		}
	}
	return born
}

func (l *lattice) total(t int) (sum float64) {
	for _, total := range l.totals[t] {
		sum += total
	}
	return sum
}

// negligible is the weight, of a total of about 1, under which a hypothesis is dropped.
const negligible = 1e-8

// gate is the factor by which a new stretch's mean squared step may differ from that of the steps ahead.
const gate = 3

// forward filters the path, and returns its log-likelihood up to a constant.
func (l *lattice) forward(m *Model, p *path) (logLik float64) {
	l.reset(m, p)
	var stay [kinds]float64
	for t := range p.step {
		born, ahead := l.births(t), p.levelsAhead(t)
		l.totals[t] = [kinds]float64{}
		weights := l.weights[t*l.width:]
		for i := range l.runners {
			r := &l.runners[i]
			record := &l.records[t*len(l.runners)+i]
			*record = history{}
			birth := 0.0
			if (t+i)&(r.stride-1) == 0 {
				birth = born[r.kind] * r.entering * float64(r.stride)
			}
			if t == 0 {
				birth = born[r.kind] * r.entering
			}
			// A state is not begun where the next steps are far too short or too long for it.
			if r.kind == leap || birth > negligible && r.level < gate*ahead.most && gate*r.level > ahead.least {
				record.born = true
			} else if r.count == 0 {
				continue
			}
			r.age(stay[r.kind]*r.lasting, record)
			if record.born {
				r.begin(birth, p, t)
			}
			if r.count > r.room {
				r.merge(record)
			}
			l.totals[t][r.kind] += r.advance(r.live[:r.count], p, t)
			record.count = uint8(r.count)
			for j := range r.count {
				weights[r.offset+j] = float32(r.live[j].weight)
			}
		}
		sum := l.total(t)
		logLik += math.Log(sum)
		for k := range stay {
			stay[k] = (1 - m.hazard(kind(k))) / sum
		}
	}
	return logLik
}

// age lets the hypotheses last one more step, and drops those that have become negligible.
func (r *runner) age(stay float64, record *history) {
	kept := 0
	for j := range r.count {
		r.live[j].weight *= stay
		if r.live[j].weight < negligible {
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

// begin starts a stretch at point t, which places its centre and no more.
func (r *runner) begin(weight float64, p *path, t int) {
	r.count++
	r.live[r.count-1] = hypothesis{
		weight: weight, x: [3]float64{p.x[t]}, y: [3]float64{p.y[t]},
		p00: r.seen[0] + r.seen[1] + r.white + r.noiseVar*p.weightAt(t),
		p01: -r.seen[0], p02: -r.seen[1], p11: r.seen[0], p22: r.seen[1],
	}
}

// merge joins the two neighbouring hypotheses whose difference matters least. The likelier one's filter carries on.
func (r *runner) merge(record *history) {
	at, least := 0, math.Inf(1)
	for j := 0; j < r.room && r.room > 1; j++ {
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
	if second > first {
		r.live[at] = r.live[at+1]
	}
	r.live[at].weight = first + second
	for j := at + 1; j < r.room; j++ {
		r.live[j] = r.live[j+1]
	}
	r.count--
	record.merged, record.at, record.share = true, uint8(at), float32(first/(first+second))
}

// advance weighs the hypotheses by the density of point t+1, updates their filters, and returns their total weight.
func (r *runner) advance(live []hypothesis, p *path, t int) (total float64) {
	if r.kind == leap { // a Cauchy step; it is never dropped, so that some hypothesis always lives
		spread := 1 + p.axes*p.square(t)/r.noiseVar
		live[0].weight *= math.Pow(spread, -(p.axes+1)/2)*math.Pow(r.noiseVar, -p.axes/2) + 1e-25
		return live[0].weight
	}
	f1, f2, step := r.decay[0], r.decay[1], p.step[t]
	if step != 1 {
		f1, f2 = math.Exp(-r.rate[0]*step), math.Exp(-r.rate[1]*step)
	}
	noise, spreading, x, y := r.white+r.noiseVar*p.weightAt(t+1), 2*r.d*step, p.x[t+1], p.y[t+1]
	for j := range live {
		h := &live[j]
		p00, p01, p02, p12 := h.p00+spreading, f1*h.p01, f2*h.p02, f1*f2*h.p12
		p11, p22 := r.seen[0]+f1*f1*(h.p11-r.seen[0]), r.seen[1]+f2*f2*(h.p22-r.seen[1])
		c0, c1, c2 := p00+p01+p02, p01+p11+p12, p02+p12+p22 // the covariances with the point
		inverse := 1 / (c0 + c1 + c2 + noise)
		ex, ey := x-h.x[0]-f1*h.x[1]-f2*h.x[2], y-h.y[0]-f1*h.y[1]-f2*h.y[2]
		k0, k1, k2 := c0*inverse, c1*inverse, c2*inverse
		h.x[0], h.x[1], h.x[2] = h.x[0]+k0*ex, f1*h.x[1]+k1*ex, f2*h.x[2]+k2*ex
		h.y[0], h.y[1], h.y[2] = h.y[0]+k0*ey, f1*h.y[1]+k1*ey, f2*h.y[2]+k2*ey
		h.p00, h.p01, h.p02 = p00-k0*c0, p01-k0*c1, p02-k0*c2
		h.p11, h.p12, h.p22 = p11-k1*c1, p12-k1*c2, p22-k2*c2
		density := inverse * fade((ex*ex+ey*ey)*inverse/2)
		if p.axes == 1 {
			density = math.Sqrt(density)
		}
		h.weight *= density
		total += h.weight
	}
	return total
}

// fade returns exp(-x) for x ≥ 0, to 1 part in 5000, at a fraction of its cost.
func fade(x float64) float64 {
	if !(x < 120) {
		return 0
	}
	halvings := x * math.Log2E
	whole := int64(halvings)
	u := halvings - float64(whole)
	return (1 - 0.69158*u + u*u*(0.23113-0.03955*u)) * math.Float64frombits(uint64(1023-whole)<<52)
}
