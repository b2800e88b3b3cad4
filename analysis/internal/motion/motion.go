// Package motion gives the log-likelihood of a track's displacements under any
// Gaussian motion with stationary steps (docs/method.md, "Rivals").
//
// A motion is written as Brownian motion plus a few OU modes, so one Kalman
// filter serves them all, with noise, blur and gaps, at a cost linear in the points.
// Everything is in the units of a [series.Set].
package motion

import (
	"math"
	"slices"
)

// Mode is an OU process.
type Mode struct{ Rate, Variance float64 }

// Process is the sum of independent parts, on each axis.
type Process struct {
	D     float64 // of the Brownian part
	Modes []Mode  // the slowest first
	// VelocityVar is the variance of a steady velocity that each series has to itself.
	VelocityVar float64
	// NoiseVar is the variance of the localization error, at a point whose weight is 1.
	NoiseVar float64
}

// Motion is a family of processes that differ in one number, their shape, apart from size and noise.
type Motion struct {
	// Starts are shapes from which to search, and Lo and Hi bound them. With Lo = Hi the shape is unused.
	Starts []float64
	Lo, Hi float64
	// Unit returns the process whose unblurred MSD after one frame is about 1. It
	// has no noise, and need hold only up to a lag of span frames.
	Unit func(shape, span float64) Process
}

// Free returns free diffusion.
func Free() Motion {
	return Motion{Starts: []float64{0}, Unit: func(_, _ float64) Process { return Process{D: 0.5} }}
}

// Corral returns the OU process. Its shape is ln κΔt.
func Corral() Motion {
	return Motion{Starts: []float64{-2.5, -1, 0.3}, Lo: -9, Hi: math.Log(3), Unit: func(shape, _ float64) Process {
		rate := math.Exp(shape)
		return Process{Modes: []Mode{{rate, -0.5 / math.Expm1(-rate)}}}
	}}
}

// Scatter returns uncorrelated points, which no exposure averages away.
func Scatter() Motion {
	return Motion{Starts: []float64{0}, Unit: func(_, _ float64) Process { return Process{NoiseVar: 0.5} }}
}

// NoisyFree returns free diffusion with scatter of its own, as a dimmer spot has. Its
// shape is the logarithm of the ratio of the scatter's MSD to the diffusion's after one frame.
func NoisyFree() Motion {
	return Motion{Starts: []float64{-1.5, 0, 1.5}, Lo: -5, Hi: 6, Unit: func(shape, _ float64) Process {
		moving := 1 / (1 + math.Exp(shape))
		return Process{D: moving / 2, NoiseVar: (1 - moving) / 2}
	}}
}

// Directed returns free diffusion with a steady velocity. Its shape is the
// logarithm of the ratio of their MSDs after span frames.
func Directed() Motion {
	return Motion{Starts: []float64{-1, 1.5, 4, 7}, Lo: -3, Hi: 25, Unit: func(shape, span float64) Process {
		ratio := math.Exp(shape) / span
		return Process{D: 0.5 / (1 + ratio), VelocityVar: ratio / (1 + ratio)}
	}}
}

// MSD returns the mean squared displacement after a lag, with neither noise nor blur.
func (p Process) MSD(lag float64) float64 {
	total := 2*p.D*lag + p.VelocityVar*lag*lag
	for _, m := range p.Modes {
		total -= 2 * m.Variance * math.Expm1(-m.Rate*lag)
	}
	return total
}

// Scaled returns the process with all its variances multiplied by size, and noiseVar added.
func (p Process) Scaled(size, noiseVar float64) Process {
	out := Process{size * p.D, slices.Clone(p.Modes), size * p.VelocityVar, size*p.NoiseVar + noiseVar}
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
