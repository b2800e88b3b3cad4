package ou

import (
	"math"

	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/analysis/internal/series"
)

// evenProfile is the raw likelihood of even data as a function of θ alone: F is
// solved for at each θ, which needs no further pass over the points.
type evenProfile struct {
	series    []evenSeries
	n         int
	squares   float64
	responses [2][laneCount]response
}

// peak is the best F for one θ.
type peak struct {
	forget float64 // 1 - θ
	m      float64 // (1-F)/(1-θ); 1 is pure noise
	steady float64 // S
	// overNoise is the log-likelihood over that of pure noise. Where pure noise is
	// best it is carried on smoothly below zero, so that a search can still climb
	// to a narrow bump that lies between two of its points.
	overNoise float64
}

// fitEven returns the raw fit of even data with no blur and unknown noise. It
// reports false if nothing is likelier than pure noise.
func fitEven(set *series.Set) (p Process, logLik float64, ok bool) {
	e := evenProfile{series: evenForm(set), n: len(set.Series[0].Y)}
	for _, s := range e.series {
		e.squares += s.squares
	}
	// The grid is even in atanh θ, and ends where the memory is far longer than the track.
	const spacing = 0.25
	best, flatTo := e.scan(spacing, math.Log(8*float64(e.n))/2)
	if flatTo > 0 {
		if finer, _ := e.scan(spacing/3, flatTo+spacing); finer.overNoise > best.overNoise {
			best = finer
		}
	}
	drop := best.m * best.forget
	if best.overNoise < negligibleGain || drop >= 1 {
		return Process{}, 0, false
	}
	decay, theta := 1-drop, 1-best.forget
	kick := best.steady * (best.forget - drop) * (1 - decay*theta) / decay
	p = Process{-math.Log1p(-drop), kick / (drop * (2 - drop)), best.steady * theta / decay}
	return p, profiled(float64(set.N), e.squares, 0) + best.overNoise, true
}

// scan returns the highest peak that a grid up to the end shows. If the profile
// is so flat that a low one could hide between its points, it says how far.
func (e *evenProfile) scan(spacing, end float64) (best peak, flatTo float64) {
	var store [48]float64
	profile := store[:0]
	for x := 0.0; x < end; x += laneCount * spacing {
		for _, top := range e.at([laneCount]float64{x, x + spacing, x + 2*spacing, x + 3*spacing}, laneCount) {
			profile = append(profile, top.overNoise)
		}
	}
	points := float64(e.n * len(e.series))
	optimize.RefinePeaks(profile, 0, spacing, points/40+2, 2e-4/math.Sqrt(points), func(x float64) float64 {
		top := e.at([laneCount]float64{x}, 1)[0]
		if top.overNoise > best.overNoise {
			best = top
		}
		return top.overNoise
	})
	for i := 1; i < len(profile); i++ {
		if min(profile[i-1], profile[i]) > best.overNoise-0.1 {
			flatTo = float64(i) * spacing
		}
	}
	return best, flatTo
}

func (e *evenProfile) at(x [laneCount]float64, count int) (tops [laneCount]peak) {
	var mem [laneCount]memory
	for l := range mem {
		mem[l] = mem[0]
		if l < count {
			mem[l] = newMemory(2/(1+math.Exp(2*x[l])), e.n)
		}
	}
	for k := range e.series {
		e.series[k].respond(&mem, &e.responses[k])
	}
	for l := range count {
		var squares, start quadratic
		for k := range e.series {
			r := &e.responses[k][l]
			squares = quadratic{squares[0] + r.squares[0], squares[1] + r.squares[1], squares[2] + r.squares[2]}
			a, b := r.start[0], r.start[1]
			start = quadratic{start[0] + a*a, start[1] + 2*a*b, start[2] + b*b}
		}
		tops[l] = e.solve(&mem[l], squares, start)
	}
	return tops
}

// solve maximizes over m by Newton's method with exact derivatives, kept inside a bracket.
func (e *evenProfile) solve(h *memory, squares, start quadratic) peak {
	axes := float64(len(e.series))
	n, g := float64(e.n)*axes, h.forget
	renewal := quadratic{0, 2 * g, -g * g}     // 1 - F²
	gap := quadratic{g * g, -2 * g * g, g * g} // (F - θ)²
	det := quadratic{h.sumSq * gap[0], renewal[1] + h.sumSq*gap[1], renewal[2] + h.sumSq*gap[2]}
	evaluate := func(m float64) (quad, ratio, slope, curve float64) {
		p, q := renewal.at(m), det.at(m)
		sum := squares.at(m).minus(gap.at(m).times(start.at(m)).over(q))
		s1, s2 := sum.logSlopes()
		q1, q2 := q.logSlopes()
		p1, p2 := p.logSlopes()
		return sum.v, q.v / p.v, -(n*s1 + axes*(q1-p1)) / 2, -(n*s2 + axes*(q2-p2)) / 2
	}
	if _, _, slope, curve := evaluate(1); slope >= 0 {
		return peak{forget: g, m: 1, overNoise: -slope * slope / (2 * max(-curve, 1e-9))}
	}
	lo, hi := 0.0, 1.0
	m := -squares[1] / (2 * squares[2]) // least squares, ignoring the start
	if !(m > 0 && m < 1) {
		m = 0.5
	}
	for i := 0; ; i++ {
		quad, ratio, slope, curve := evaluate(m)
		if curve < 0 && slope*slope < -2e-10*curve || i == 60 {
			return peak{g, m, quad / n, -(n*math.Log(quad/e.squares) + axes*math.Log(ratio)) / 2}
		}
		if slope > 0 {
			lo = m
		} else {
			hi = m
		}
		m -= slope / curve
		if !(curve < 0 && m > lo && m < hi) {
			m = (lo + hi) / 2
		}
	}
}

// quadratic holds the coefficients of 1, x and x².
type quadratic [3]float64

// jet is a value with its first and second derivative.
type jet struct{ v, d, dd float64 }

func (q *quadratic) at(x float64) jet {
	return jet{q[0] + x*(q[1]+x*q[2]), q[1] + 2*x*q[2], 2 * q[2]}
}

func (a jet) minus(b jet) jet { return jet{a.v - b.v, a.d - b.d, a.dd - b.dd} }

func (a jet) times(b jet) jet {
	return jet{a.v * b.v, a.d*b.v + a.v*b.d, a.dd*b.v + 2*a.d*b.d + a.v*b.dd}
}

func (a jet) over(b jet) jet {
	inverse := 1 / b.v
	v := a.v * inverse
	d := (a.d - v*b.d) * inverse
	return jet{v, d, (a.dd - 2*d*b.d - v*b.dd) * inverse}
}

// logSlopes returns the first and second derivative of ln a.
func (a jet) logSlopes() (first, second float64) {
	inverse := 1 / a.v
	first = a.d * inverse
	return first, a.dd*inverse - first*first
}
