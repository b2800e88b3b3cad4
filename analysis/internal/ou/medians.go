package ou

import "math"

// Half the 95% and the 97% point of χ² with one degree of freedom.
const (
	IntervalDrop = 1.9207
	trimmedDrop  = 2.3546
)

// quantity is the logarithm of something to estimate, in each cell of a grid.
type quantity struct {
	logs    []float64
	trimmed bool // its interval is trimmed by the posterior
	scales  bool // it is proportional to the overall scale, and that is unknown
}

// Estimate is a value with its 95% interval.
type Estimate struct{ Value, Lo, Hi float64 }

// Medians are posterior medians with closed intervals, in the tracks' units.
type Medians struct{ Kappa, D, Noise, L Estimate }

// Medians summarizes the posterior (docs/method.md, "Best"), given the maximum
// of the log-likelihood, which must be the restricted one.
func (l *Likelihood) Medians(maximum float64) Medians {
	g, mass := l.posterior(l.coarseGrid())
	width, scales := len(g.columns), l.set.NoiseVar == 0
	field := func(scales bool) quantity { return quantity{logs: make([]float64, len(mass)), scales: scales} }
	kappa, variance, diffusion, noise := field(false), field(scales), field(scales), field(scales)
	logNoise, logKick := make([]float64, width), make([]float64, width)
	for j, c := range g.columns {
		logNoise[j], logKick[j] = math.Log(c.noise), math.Log(c.kick)
	}
	// depth is √(2 × the drop from the maximum), which grows about linearly outward.
	depth := make([]float64, len(mass))
	for i, a := range g.a {
		_, renewal := Relax(math.Exp(a))
		logRenewal := math.Log(renewal)
		for j := range width {
			cell := i*width + j
			logScale := math.Log(g.values[cell].scale)
			kappa.logs[cell], variance.logs[cell] = a, logScale+logKick[j]-logRenewal
			diffusion.logs[cell], noise.logs[cell] = variance.logs[cell]+a, logScale+logNoise[j]
			depth[cell] = math.Sqrt(2 * max(0, maximum-g.values[cell].logLik))
		}
	}
	// Noise and corral trade off, which leaves the likelihood alone too cautious
	// about L. It gets the part of the posterior's central 95% that the likelihood allows.
	variance.trimmed = true
	estimate := func(q quantity, factor, power float64) Estimate {
		value := func(log float64) float64 { return factor * math.Exp(power*log) }
		posterior := q.posterior(mass, width, l.dof())
		median := posterior.quantile(0.5)
		lo, hi := q.extent(depth, width, l.dof())
		if q.trimmed {
			lo, hi = max(lo, posterior.quantile(0.025)), min(hi, posterior.quantile(0.975))
		}
		return Estimate{value(median), value(min(lo, median)), value(max(hi, median))}
	}
	known := math.Sqrt(l.set.NoiseVar) * l.set.Unit
	best := Medians{
		Kappa: estimate(kappa, 1/l.set.Dt, 1),
		D:     estimate(diffusion, l.set.Unit*l.set.Unit/l.set.Dt, 1),
		L:     estimate(variance, math.Sqrt(12)*l.set.Unit, 0.5),
		Noise: Estimate{known, known, known},
	}
	if l.set.NoiseFitted {
		best.Noise = estimate(noise, l.set.Unit, 0.5)
		for cell := 0; cell < len(depth) && g.columns[0].b < g.columns[1].b/2; cell += width {
			if depth[cell] < math.Sqrt(2*IntervalDrop) {
				best.Noise.Lo = 0 // the region reaches the cells that touch R = 0
			}
		}
	}
	return best
}

// extent returns the range of q over the region that is not rejected.
func (q quantity) extent(depth []float64, width int, dof float64) (lo, hi float64) {
	edge := math.Sqrt(2 * IntervalDrop)
	if q.trimmed {
		edge = math.Sqrt(2 * trimmedDrop)
	}
	lo, hi = math.Inf(1), math.Inf(-1)
	for cell, r := range depth {
		if r >= edge {
			continue
		}
		value := q.logs[cell]
		lo, hi = min(lo, value), max(hi, value)
		if q.scales {
			// What is left of the drop goes to the scale: t + exp(-t) - 1 = s²/2.
			s := math.Sqrt(2 * (edge*edge - r*r) / dof)
			lo, hi = min(lo, value-s+s*s/6-s*s*s/36), max(hi, value+s+s*s/6+s*s*s/36)
		}
		left, right := cell-min(cell%width, 1), cell+min(width-1-cell%width, 1)
		for _, next := range [...]int{cell - width, cell + width, left, right} {
			if next >= 0 && next < len(depth) && depth[next] > edge {
				crossing := value + (q.logs[next]-value)*(edge-r)/(depth[next]-r)
				lo, hi = min(lo, crossing), max(hi, crossing)
			}
		}
	}
	return lo, hi
}
