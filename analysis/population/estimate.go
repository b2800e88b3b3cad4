package population

import (
	"math"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/profile"
	"github.com/corral/corral/analysis/internal/spread"
)

// estimate is a value with an error toward each side. That of a D, a length or a time is of its logarithm.
type estimate struct {
	value    float64
	down, up spread.Error
}

func unknown() estimate { return even(math.NaN(), spread.Error{SD: math.NaN(), DOF: math.NaN()}) }

func even(value float64, err spread.Error) estimate { return estimate{value, err, err} }

// estimateOf returns the one that has an interval.
func estimateOf(r profile.Range) estimate {
	return estimate{r.Value, spread.OfMargin(r.Value-r.Lo, r.DOF), spread.OfMargin(r.Hi-r.Value, r.DOF)}
}

// logEstimateOf returns that of the logarithm of a positive quantity. A lower end that is far down has
// come from a margin that is even on a plain scale, so it is taken to be no further than a factor of 1 + margin.
func logEstimateOf(r profile.Range) estimate {
	r.Lo = max(r.Lo, r.Value/math.Pow(2-r.Lo/r.Value, 2))
	return estimateOf(profile.Range{Value: math.Log(r.Value), Lo: math.Log(r.Lo), Hi: math.Log(r.Hi), DOF: r.DOF})
}

func (r estimate) known() bool { return !math.IsNaN(r.value) }

func between(value, lo, hi float64) analysis.Estimate {
	return analysis.Estimate{Value: value, Interval: analysis.Interval{Lo: lo, Hi: hi}}
}

// plain returns the estimate with its interval.
func (r estimate) plain() analysis.Estimate {
	return between(r.value, r.value-r.down.Margin(), r.value+r.up.Margin())
}

// exp returns the estimate of a quantity, given that of its logarithm.
func (r estimate) exp() analysis.Estimate {
	e := r.plain()
	return between(math.Exp(e.Value), math.Exp(e.Lo), math.Exp(e.Hi))
}

// root returns the estimate of a quantity, given that of its square.
func (r estimate) root() analysis.Estimate {
	e := r.plain()
	return between(math.Sqrt(max(e.Value, 0)), math.Sqrt(max(e.Lo, 0)), math.Sqrt(max(e.Hi, 0)))
}

// fraction returns the estimate with an interval that stays within 0 and 1.
func (r estimate) fraction() analysis.Estimate {
	e := r.plain()
	return between(e.Value, max(e.Lo, 0), min(e.Hi, 1))
}

// complement returns the estimate of 1 less a fraction.
func (r estimate) complement() estimate { return estimate{1 - r.value, r.up, r.down} }
