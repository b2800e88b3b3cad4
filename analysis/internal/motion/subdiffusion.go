package motion

import "math"

// The rates of the modes of subdiffusion run down from fastestRate, each
// modeRatio times the next. That follows τ^α to within 0.5%.
const (
	modeRatio   = 8
	fastestRate = 3 * modeRatio * modeRatio * modeRatio
)

// Subdiffusion returns fractional Brownian motion, whose MSD is τ^α. Its shape is α.
// It takes the trapezoid rule in ln λ to
//
//	τ^α = α/Γ(1-α) ∫ (1 - exp(-λτ)) λ^-α d ln λ
//
// Modes too slow to relax within the span add up to a Brownian part.
func Subdiffusion() Motion {
	return Motion{Starts: []float64{0.3, 0.6, 0.9}, Lo: 0.02, Hi: 1, Unit: func(alpha, span float64) Process {
		spacing := math.Log(modeRatio)
		count := 4 + min(max(int(math.Ceil(math.Log(6*span)/spacing))-1, 1), maxModes-2)
		rate := fastestRate / math.Pow(modeRatio, float64(count-1))
		// 1/Γ(1-α) is written as (1-α)/Γ(2-α), which stays smooth through α = 1.
		rest := 1 - alpha
		variance := spacing * alpha / math.Gamma(2-alpha) * math.Pow(rate, -alpha) / 2
		p := Process{D: variance * rate / spacing, Modes: make([]Mode, count)}
		if rest != 0 {
			p.D = variance * rate * rest / math.Expm1(rest*spacing)
		}
		fall := math.Exp(-alpha * spacing)
		for j := range p.Modes {
			p.Modes[j] = Mode{rate, variance * rest}
			rate, variance = rate*modeRatio, variance*fall
		}
		p.Modes[count-1].Variance /= 1 - fall // it stands for all faster ones too
		return p
	}}
}
