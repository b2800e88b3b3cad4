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
	live         [mostHypotheses + 1]hypothesis
	// The modes and the white variance, as blur makes them appear (see [model.Blur]).
	seen  [2]float64
	white float64
	decay [2]float64 // over one frame
}

// merger records that the hypotheses at and after an index became one, and the first one's share of it.
type merger struct {
	at    uint8
	share float32
}

// lattice is the record of the forward pass over one path. It may be reused.
type lattice struct {
	model   *Model
	runners []runner
	width   int
	// For each step: the weights of all hypotheses, a merger for each state, and each kind's total weight.
	weights []float32
	mergers []merger
	totals  [][kinds]float64
}

func (l *lattice) reset(m *Model, p *path) {
	l.model, l.runners, l.width = m, l.runners[:0], 0
	for i := range m.states {
		s := &m.states[i]
		r := runner{state: s, room: m.room(s), offset: l.width, white: -s.d * p.exposure / 3}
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
	l.mergers = slices.Grow(l.mergers[:0], steps*len(l.runners))[:steps*len(l.runners)]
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
const negligible = 1e-11

// forward filters the path, and returns its log-likelihood up to a constant.
func (l *lattice) forward(m *Model, p *path) (logLik float64) {
	l.reset(m, p)
	var stay [kinds]float64
	for t := range p.step {
		born := l.births(t)
		l.totals[t] = [kinds]float64{}
		weights := l.weights[t*l.width:]
		for i := range l.runners {
			r := &l.runners[i]
			count := min(t, r.room)
			for j := range count {
				r.live[j].weight *= stay[r.kind]
			}
			r.begin(&r.live[count], born[r.kind]*r.weight, p, t)
			if count == r.room {
				l.mergers[t*len(l.runners)+i] = r.merge()
			} else {
				count++
			}
			l.totals[t][r.kind] += r.advance(r.live[:count], p, t)
			for j := range count {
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

// begin starts a stretch at point t, which places its centre and no more.
func (r *runner) begin(h *hypothesis, weight float64, p *path, t int) {
	*h = hypothesis{
		weight: weight, x: [3]float64{p.x[t]}, y: [3]float64{p.y[t]},
		p00: r.seen[0] + r.seen[1] + r.white + r.noiseVar*p.weightAt(t),
		p01: -r.seen[0], p02: -r.seen[1], p11: r.seen[0], p22: r.seen[1],
	}
}

// merge joins the two neighbouring hypotheses whose difference matters least. The likelier one's filter carries on.
func (r *runner) merge() merger {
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
	return merger{uint8(at), float32(first / (first + second + 1e-300))}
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
		if h.weight < negligible {
			h.weight = 0
			continue
		}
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

// fade returns exp(-x) for x ≥ 0, to 1 part in 10⁴ up to x = 10, at a fraction of its cost.
func fade(x float64) float64 {
	if !(x < 120) {
		return 0
	}
	u := x * (1.0 / 64)
	v := 1 - u*(1-u*(0.5-u*(1.0/6-u*(1.0/24))))
	v *= v
	v *= v
	v *= v
	v *= v
	v *= v
	return v * v
}
