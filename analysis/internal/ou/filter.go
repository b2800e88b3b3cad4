// Package ou is the likelihood of a corral: the Ornstein–Uhlenbeck process,
// seen through noise and blur (docs/method.md, "The model").
//
// filter.go is the plain Kalman filter of a corral, as package kalman has that of any motion.
// sweep.go and even.go are tuned forms of it, and property tests hold them equal to it.
//
// Start at [Likelihood]. search.go finds its maximum, from the grid of grid.go, and medians.go the best estimates.
package ou

import (
	"math"

	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/model"
)

// Process is an OU process with noise, in the units of a [series.Set].
type Process struct {
	Kappa    float64 // κΔt
	Variance float64 // V
	NoiseVar float64 // R
}

// MaxKappa bounds κΔt. Beyond it successive points are uncorrelated to 1e-5,
// and the blur formulas start to lose digits.
const MaxKappa = 12

// FreeKappa returns a κΔt so small that the restricted likelihood is that of free diffusion.
func FreeKappa(set *series.Set) float64 { return 1e-9 / max(set.Span, float64(set.N)) }

// Params returns the process in the tracks' units.
func (p Process) Params(set *series.Set) model.Params {
	return model.Params{
		Kappa: p.Kappa / set.Dt,
		D:     p.Variance * p.Kappa / set.Dt * set.Unit * set.Unit,
		Noise: math.Sqrt(p.NoiseVar) * set.Unit,
	}
}

// NewProcess is the inverse of [Process.Params]. An undefined κ stands for pure noise.
func NewProcess(set *series.Set, p model.Params) Process {
	area := set.Unit * set.Unit
	noiseVar := p.Noise * p.Noise / area
	if math.IsNaN(p.Kappa) {
		return Process{Kappa: 1, NoiseVar: noiseVar}
	}
	kappa := max(p.Kappa*set.Dt, FreeKappa(set))
	variance := p.D * set.Dt / kappa / area
	if set.Exposure > 0 {
		kappa = min(kappa, 2*MaxKappa/set.Exposure)
	}
	return Process{kappa, variance, noiseVar}
}

// Filter is the half of the Kalman filter that does not depend on the positions.
type Filter struct {
	S     []float64 // the variance of each innovation
	Gain  []float64 // K
	Decay []float64 // F from each point to the next
}

// NewFilter starts at P = V, and follows the series' steps, exposure and weights.
func NewFilter(s *series.Series, p Process) Filter {
	n := len(s.Y)
	store := make([]float64, 3*n)
	f := Filter{S: store[:n:n], Gain: store[n : 2*n : 2*n], Decay: store[2*n:]}
	blurFactor, blurLoss := model.Blur(p.Kappa * s.Exposure)
	stationary := blurFactor * p.Variance
	predicted := stationary
	unitDecay, unitRenewal := Relax(p.Kappa)
	for i := range n {
		noise := p.NoiseVar*s.WeightAt(i) - blurLoss*p.Variance
		decay, renewal := unitDecay, unitRenewal
		if step := s.StepAfter(i); step != 1 {
			decay, renewal = Relax(p.Kappa * step)
		}
		f.S[i] = predicted + noise
		f.Gain[i] = predicted / f.S[i]
		f.Decay[i] = decay
		predicted = decay*decay*f.Gain[i]*noise + stationary*renewal
	}
	return f
}

// Relax returns F = exp(-x) and 1 - F², the latter exact for small x too.
func Relax(x float64) (decay, renewal float64) {
	drop := -math.Expm1(-x)
	return 1 - drop, drop * (2 - drop)
}

// Innovations returns each of y + offset less its prediction from those before.
func (f Filter) Innovations(y []float64, offset float64) []float64 {
	out := make([]float64, len(y))
	predicted := 0.0
	for i, v := range y {
		out[i] = v + offset - predicted
		predicted = f.Decay[i] * (predicted + f.Gain[i]*out[i])
	}
	return out
}

// Standardized returns the innovations of the series over their standard deviations.
func Standardized(s *series.Series, p Process) []float64 {
	f := NewFilter(s, p)
	z := f.Innovations(s.Y, s.Offset)
	for i := range z {
		z[i] /= math.Sqrt(f.S[i])
	}
	return z
}

// Solve returns C⁻¹y, where C is the covariance of the series, by running the
// filter forward and its adjoint backward.
func (f Filter) Solve(y []float64) []float64 {
	u, carried := f.Innovations(y, 0), 0.0
	for i := len(u) - 1; i >= 0; i-- {
		u[i] = u[i]/f.S[i] - f.Decay[i]*f.Gain[i]*carried
		carried = u[i] + f.Decay[i]*carried
	}
	return u
}

// SteadyAfter counts the points until S is within 1% of its limit, up to the
// mean length of a series.
func SteadyAfter(set *series.Set, p Process) int {
	blurFactor, blurLoss := model.Blur(p.Kappa * set.Exposure)
	decay, renewal := Relax(p.Kappa)
	predicted, noise := blurFactor*p.Variance, p.NoiseVar-blurLoss*p.Variance
	kick := predicted * renewal
	limit, _ := steadyState(-math.Expm1(-p.Kappa), kick, noise)
	points := 0
	for ; points < set.N/len(set.Series) && predicted+noise > 1.01*limit; points++ {
		predicted = decay*decay*predicted*noise/(predicted+noise) + kick
	}
	return points
}

// steadyState returns the limit of S, and of 1 - θ, where θ = F(1 - K) is the
// filter's memory. drop is 1 - F, and kick and noise are Q and R.
func steadyState(drop, kick, noise float64) (variance, forget float64) {
	low := math.Sqrt(kick + noise*drop*drop)
	high := math.Sqrt(kick + noise*(2-drop)*(2-drop))
	return (low + high) * (low + high) / 4, 2 * low / (low + high)
}
