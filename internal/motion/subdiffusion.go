package motion

import (
	"math"

	"github.com/corral/corral/model"
)

// Subdiffusion names fractional Brownian motion.
const Subdiffusion Name = "subdiffusion"

// Alpha names its exponent.
const Alpha = "alpha"

// subdiffusion returns fractional Brownian motion, whose MSD is τ^α. Its shape is α.
func subdiffusion() *Motion {
	return &Motion{
		Name:       Subdiffusion,
		Kind:       Slowed,
		Shape:      []Parameter{{Lo: 0.02, Hi: 1, Starts: []float64{0.3, 0.6, 0.9}}},
		Unit:       func(shape []float64, span float64) Process { return powerLaw(shape[0], span) },
		Quantities: []Quantity{{Name: Alpha, Symbol: "α", Of: func(e Evidence) float64 { return e.Shape[0] }}},
		Extends:    []Name{Free, NoiseOnly},
		OverSimpler: []Test{
			{Name: "any α", Lead: 3.84, Null: Nulls(model.Free), Level: 0.05},
			// So slight a bend is what small faults of a long track give, so it needs more.
			{
				Name: "α near 1", Lead: 10, When: func(e Evidence) bool { return e.Shape[0] >= 0.85 },
				Null: Nulls(model.Free), Level: 0.002,
			},
		},
		Distinct:   func(e Evidence) bool { return e.Shape[0] < 0.95 },
		OverRivals: []Test{{Name: "no wall", Lead: 1.5, Null: Nulls(model.OU), Level: 0.05}},
		Advantage:  1,
		States:     statesAt(0.15, 0.3, 0.5, 0.7, 0.87),
		Words: Words{
			Label:    "subdiffusion",
			Headline: "Subdiffusion:",
			Numbers:  []string{"α = {alpha}, which fits better than a corral"},
			Brief:    "α = {alpha}",
			Meaning:  "It is slowed at every lag, as in a gel, and shows no wall and no size.",
		},
	}
}

// The rates of the modes run down from fastestRate, each modeRatio times the next. That
// follows τ^α to within 0.5%. quickModes of them relax within a frame, and at most slowModes do not.
const (
	modeRatio   = 8
	fastestRate = 3 * modeRatio * modeRatio * modeRatio
	quickModes  = 4
	slowModes   = 6
)

// powerLaw returns the process whose MSD is τ^α. It takes the trapezoid rule in ln λ to
//
//	τ^α = α/Γ(1-α) ∫ (1 - exp(-λτ)) λ^-α d ln λ
//
// Modes too slow to relax within the span add up to a Brownian part.
func powerLaw(alpha, span float64) Process {
	spacing := math.Log(modeRatio)
	count := quickModes + min(max(int(math.Ceil(math.Log(6*span)/spacing))-1, 1), slowModes)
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
		rate *= modeRatio
		variance *= fall
	}
	p.Modes[count-1].Variance /= 1 - fall // it stands for all faster ones too
	return p
}
