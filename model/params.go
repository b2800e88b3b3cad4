package model

import "math"

// Params are the parameters of the OU model with localization noise.
type Params struct {
	Kappa float64 // κ, the rate of return to the centre, in 1/s
	D     float64 // the diffusion coefficient, in µm²/s
	Noise float64 // the standard deviation of the localization error, in µm
}

// L returns √(12D/κ), the width of the box with the same variance.
func (p Params) L() float64 { return math.Sqrt(12 * p.D / p.Kappa) }

// Radius returns L/√6, the paper's corral radius in one dimension.
func (p Params) Radius() float64 { return p.L() / math.Sqrt(6) }

// Blur returns what averaging over an exposure does to an OU process of
// variance V, where u = κ·exposure. The blurred positions are those of a plain
// process of variance factor·V, with loss·V taken off the noise variance:
//
//	factor = (sinh(u/2)/(u/2))²      loss = 2(sinh u - u)/u²
func Blur(u float64) (factor, loss float64) {
	if u < 0.1 {
		v := u * u
		return 1 + v/12*(1+v/30*(1+v/56*(1+v/90))), u / 3 * (1 + v/20*(1+v/42*(1+v/72*(1+v/110))))
	}
	half := math.Sinh(u/2) / (u / 2)
	return half * half, 2 * (math.Sinh(u) - u) / (u * u)
}

// BlurredVariance returns 2(u - 1 + e⁻ᵘ)/u², the share of V that is left in a
// blurred position, where u = κ·exposure.
func BlurredVariance(u float64) float64 {
	if u < 1 {
		factor, loss := Blur(u)
		return factor - loss
	}
	return 2 * (u + math.Expm1(-u)) / (u * u)
}

// meanDecay returns (1 - e⁻ᵘ)/u, the mean of e⁻ˢ from 0 to u.
func meanDecay(u float64) float64 {
	if u == 0 {
		return 1
	}
	return -math.Expm1(-u) / u
}
