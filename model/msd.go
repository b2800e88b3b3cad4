package model

import "math"

// MSD returns the expected mean squared displacement on one axis after the
// time lag, which must be at least the exposure. With no exposure it is
//
//	2V(1 - exp(-κ·lag)) + 2·noise²
//
// A κ of zero gives free diffusion.
func (p Params) MSD(lag, exposure float64) float64 {
	return 2*p.Noise*p.Noise + 2*p.D*modeMSD(p.Kappa, lag, exposure)
}

// BoxMSD is [Params.MSD] for diffusion between reflecting walls that are
// [Params.L] apart. With no exposure and no noise it is
//
//	L²/6 - (16L²/π⁴) Σ n⁻⁴ exp(-n²π²D·lag/L²),  n odd
func (p Params) BoxMSD(lag, exposure float64) float64 {
	width := p.L()
	slowest := math.Pi * math.Pi * p.D / (width * width)
	// Each mode of the box is an OU process that carries 8/(nπ)² of D.
	sum := 0.0
	for n := 1.0; n < 2000; n += 2 {
		term := 8 / (n * n * math.Pi * math.Pi) * modeMSD(n*n*slowest, lag, exposure)
		sum += term
		if term*n < 1e-7*sum {
			break
		}
	}
	return 2*p.Noise*p.Noise + 2*p.D*sum
}

// modeMSD returns MSD/(2D) for a blurred OU process that relaxes at the rate.
func modeMSD(rate, lag, exposure float64) float64 {
	if rate*lag < 1e-9 {
		return lag - exposure/3
	}
	u := rate * exposure
	decay := meanDecay(u)
	return (BlurredVariance(u) - decay*decay*math.Exp(u-rate*lag)) / rate
}

// PowerLaw is fractional Brownian motion with localization noise.
type PowerLaw struct {
	K     float64 // in µm²/s^α
	Alpha float64
	Noise float64
}

// MSD is [Params.MSD] for the power law. With no exposure it is 2K·lag^α + 2·noise².
// An exposure e turns lag^α into
//
//	[(lag+e)^(α+2) + (lag-e)^(α+2) - 2·lag^(α+2) - 2e^(α+2)] / ((α+1)(α+2)e²)
func (p PowerLaw) MSD(lag, exposure float64) float64 {
	a, r := p.Alpha, exposure/lag
	// growth is the first three terms over lag^α. They cancel when r is small, so a series serves there.
	growth := 1 + a*(a-1)/12*r*r*(1+(a-2)*(a-3)/30*r*r)
	if r > 0.02 {
		growth = (math.Pow(1+r, a+2) + math.Pow(max(1-r, 0), a+2) - 2) / ((a + 1) * (a + 2) * r * r)
	}
	blurred := math.Pow(lag, a)*growth - 2*math.Pow(exposure, a)/((a+1)*(a+2))
	return 2*p.K*blurred + 2*p.Noise*p.Noise
}
