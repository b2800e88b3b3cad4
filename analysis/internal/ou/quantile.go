package ou

import (
	"math"
	"slices"
)

// mixture is the posterior of a quantity over a grid: a normal for each cell.
type mixture struct {
	parts    []component
	mean, sd float64
}

type component struct{ mass, mean, sharpness float64 }

// posterior spreads each cell's value over the range that it takes within the
// cell, and over the uncertainty of the scale. The grid's rows have the given width.
func (q quantity) posterior(mass []float64, width int, dof float64) mixture {
	change := func(cell, index, count, stride int) float64 {
		before, after := min(index, 1), min(count-1-index, 1)
		return (q.logs[cell+after*stride] - q.logs[cell-before*stride]) / float64(max(before+after, 1))
	}
	shift, spread := 0.0, 1e-24
	if q.scales {
		shift, spread = 1/dof, 2/(dof-1) // the mean and variance of -ln(χ²/dof)
	}
	m := mixture{parts: make([]component, 0, len(mass))}
	floor, total := 1e-4*slices.Max(mass), 0.0
	for cell, weight := range mass {
		if weight > floor {
			down, across := change(cell, cell/width, len(mass)/width, width), change(cell, cell%width, width, 1)
			variance := spread + (down*down+across*across)/12
			m.parts = append(m.parts, component{weight, q.logs[cell] + shift, 1 / math.Sqrt(2*variance)})
			total += weight
		}
	}
	for i := range m.parts {
		m.parts[i].mass /= total
		m.mean += m.parts[i].mass * m.parts[i].mean
	}
	for _, c := range m.parts {
		m.sd += c.mass * ((c.mean-m.mean)*(c.mean-m.mean) + 0.5/(c.sharpness*c.sharpness))
	}
	m.sd = math.Sqrt(m.sd)
	return m
}

// probit returns the mixture's distribution function at x as a normal quantile,
// on which scale it is nearly a straight line.
func (m mixture) probit(x float64) float64 {
	sum := 0.0
	for _, c := range m.parts {
		if z := (x - c.mean) * c.sharpness; math.Abs(z) < 3 {
			sum += c.mass * math.Erf(z)
		} else {
			sum += math.Copysign(c.mass, z)
		}
	}
	return math.Sqrt2 * math.Erfinv(min(max(sum, -0.999999), 0.999999))
}

// quantile solves for p by secants, kept inside a bracket.
func (m mixture) quantile(p float64) float64 {
	target := math.Sqrt2 * math.Erfinv(2*p-1)
	lo, hi := m.mean-7*m.sd, m.mean+7*m.sd // Chebyshev's bound for p = 0.025
	x, slope := m.mean+target*m.sd, 1/m.sd
	miss := m.probit(x) - target
	for i := 0; i < 50 && math.Abs(miss) > 1e-3; i++ {
		if miss > 0 {
			hi = x
		} else {
			lo = x
		}
		next := x - miss/slope
		if !(next > lo && next < hi) {
			next = (lo + hi) / 2
		}
		nextMiss := m.probit(next) - target
		x, miss, slope = next, nextMiss, (nextMiss-miss)/(next-x)
	}
	if slope > 0 {
		x -= miss / slope
	}
	return x
}
