package motion

import (
	"cmp"
	"math"
	"slices"

	"github.com/corral/corral/model"
)

// Mode is an OU process: it relaxes at Rate, and has the stationary Variance.
type Mode struct{ Rate, Variance float64 }

// Process is what a molecule does on one axis: the sum of independent Gaussian parts.
// Any motion with stationary steps can be written so (docs/method.md, "Motions").
type Process struct {
	D     float64 // of the Brownian part
	Modes []Mode  // the slowest first
	// VelocityVar is the variance of a steady velocity that each track has to itself.
	VelocityVar float64
	// NoiseVar is the variance of the localization error, at a point whose weight is 1.
	NoiseVar float64
}

// MSD returns the mean squared displacement after a lag, with neither noise nor blur:
//
//	2Dτ + Σ 2V(1 - exp(-rate·τ)) + VelocityVar·τ²
func (p Process) MSD(lag float64) float64 {
	total := 2*p.D*lag + p.VelocityVar*lag*lag
	for _, m := range p.Modes {
		total -= 2 * m.Variance * math.Expm1(-m.Rate*lag)
	}
	return total
}

// MeasuredMSD is [Process.MSD] as a camera sees it, with noise and blur. The lag must be at least the exposure.
func (p Process) MeasuredMSD(lag, exposure float64) float64 {
	total := model.Params{D: p.D}.MSD(lag, exposure) + p.VelocityVar*lag*lag + 2*p.NoiseVar
	for _, m := range p.Modes {
		total += model.Params{Kappa: m.Rate, D: m.Rate * m.Variance}.MSD(lag, exposure)
	}
	return total
}

// ShortRangeD returns half the MSD's slope at a lag of zero: D + Σ rate·V.
func (p Process) ShortRangeD() float64 {
	total := p.D
	for _, m := range p.Modes {
		total += m.Rate * m.Variance
	}
	return total
}

// Width returns L = √(12 Σ V), the width of the box that has the variance of the modes.
func (p Process) Width() float64 {
	variance := 0.0
	for _, m := range p.Modes {
		variance += m.Variance
	}
	return math.Sqrt(12 * variance)
}

// Scaled returns the process with all its variances multiplied by size, and noiseVar added.
func (p Process) Scaled(size, noiseVar float64) Process {
	out := Process{
		D: size * p.D, Modes: slices.Clone(p.Modes), VelocityVar: size * p.VelocityVar,
		NoiseVar: size*p.NoiseVar + noiseVar,
	}
	for j := range out.Modes {
		out.Modes[j].Variance *= size
	}
	return out
}

// Spectrum returns the spectral density of the unblurred steps at a frequency in radians a frame.
func (p Process) Spectrum(frequency float64) float64 {
	rough := 4 * math.Pow(math.Sin(frequency/2), 2)
	density := 2*p.D + rough*p.NoiseVar
	for _, m := range p.Modes {
		drop := -math.Expm1(-m.Rate)
		density += rough * m.Variance * drop * (2 - drop) / (drop*drop + (1-drop)*rough)
	}
	return density
}

// springOf returns the mode whose MSD after one frame is msd.
func springOf(rate, msd float64) Mode {
	return Mode{Rate: rate, Variance: -msd / 2 / math.Expm1(-rate)}
}

// Mean returns the process whose MSD is the mean of some others'.
func Mean(processes ...Process) (mean Process) {
	for _, p := range processes {
		p = p.Scaled(1/float64(len(processes)), 0)
		mean.D += p.D
		mean.VelocityVar += p.VelocityVar
		mean.NoiseVar += p.NoiseVar
		mean.Modes = append(mean.Modes, p.Modes...)
	}
	slices.SortStableFunc(mean.Modes, func(a, b Mode) int { return cmp.Compare(a.Rate, b.Rate) })
	return mean
}

// Extent returns its width, or +Inf if it gets away.
func (p Process) Extent() float64 {
	if p.D > 0 || p.VelocityVar > 0 {
		return math.Inf(1)
	}
	return p.Width()
}

// Remembers reports whether a position keeps a fifth of its correlation after a frame. Otherwise it may be noise.
func (p Process) Remembers() bool {
	return p.D > 0 || len(p.Modes) > 0 && p.Modes[0].Rate < math.Log(5)
}
