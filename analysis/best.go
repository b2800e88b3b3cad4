package analysis

import (
	"math"

	"github.com/corral/corral/analysis/internal/ou"
	"github.com/corral/corral/model"
)

// Interval is a 95% interval. An end that the data leave open is infinite.
type Interval struct{ Lo, Hi float64 }

// Covers reports whether v lies in the interval.
func (i Interval) Covers(v float64) bool { return i.Lo <= v && v <= i.Hi }

// Estimate is a value with its interval.
type Estimate struct {
	Value float64
	Interval
}

// Best is the recommended estimate, from the restricted likelihood. Each value
// is the posterior median of its own quantity, so L is close to √(12D/κ) but
// not equal to it. Each interval holds the values that a likelihood-ratio test
// does not reject; that of L is also held to the posterior's central 95%.
type Best struct {
	Kappa, D, Noise, L, Radius Estimate
}

// Params returns the best κ, D and noise.
func (b Best) Params() model.Params {
	return model.Params{Kappa: b.Kappa.Value, D: b.D.Value, Noise: b.Noise.Value}
}

func newBest(m ou.Medians) Best {
	estimate := func(e ou.Estimate) Estimate { return Estimate{e.Value, Interval{e.Lo, e.Hi}} }
	return Best{Kappa: estimate(m.Kappa), D: estimate(m.D), Noise: estimate(m.Noise), L: estimate(m.L)}
}

// RadiusOf returns the paper's corral radius for a width: L/√6.
func RadiusOf(width Estimate) Estimate {
	root := math.Sqrt(6)
	return Estimate{width.Value / root, Interval{width.Lo / root, width.Hi / root}}
}
