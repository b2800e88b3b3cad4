package drift

import "math"

// misfit returns minus the log-likelihood of the tracks, up to a constant. Each argument holds all tracks on one axis.
//
// The Haar wavelet coefficients of a track are nearly independent, whether it is free, confined or immobile. Each
// track has its own variance at each scale j, so that a fast track cannot hide the harm done to a slow one:
//
//	misfit = Σ nⱼ/2 · ln vⱼ,   vⱼ = (Sⱼ + vⱼ₋₁) / (nⱼ + 1),
//
// where Sⱼ is the sum of the squares of the nⱼ coefficients, on all the axes. The finer scale counts as one more
// coefficient, so that a lone one near zero is no great gain. Below the finest stands the mean of all tracks there.
func misfit(axes ...[][]float64) float64 {
	spectra := make([][]band, len(axes[0]))
	var finest band
	var scratch []float64
	for k := range spectra {
		for _, tracks := range axes {
			scratch = append(scratch[:0], tracks[k]...)
			spectra[k] = addHaar(spectra[k], scratch)
		}
		if len(spectra[k]) > 0 {
			finest.squares += spectra[k][0].squares
			finest.count += spectra[k][0].count
		}
	}
	sum := 0.0
	for _, spectrum := range spectra {
		variance := finest.squares / finest.count
		for _, b := range spectrum {
			variance = (b.squares + variance) / (b.count + 1)
			sum += b.count / 2 * math.Log(variance+roundingVariance)
		}
	}
	return sum
}

// roundingVariance is the square of the rounding error of a position, which a movie scales to under 1.
const roundingVariance = 0x1p-104

// band holds the sum of the squares of the wavelet coefficients at one scale, and their number.
type band struct{ squares, count float64 }

// addHaar adds the Haar coefficients of the values to the spectrum, finest first, and overwrites the values.
// Neighbouring blocks of a and b points, whose means differ by d, give the square d²ab/(a+b) and are then merged.
func addHaar(spectrum []band, means []float64) []band {
	points := len(means)
	for scale := 0; len(means) > 1; scale++ {
		if scale == len(spectrum) {
			spectrum = append(spectrum, band{})
		}
		size := 1 << scale
		pairs := len(means) / 2
		for i := range pairs {
			second := min(size, points-(2*i+1)*size)
			share := float64(second) / float64(size+second)
			difference := means[2*i+1] - means[2*i]
			spectrum[scale].squares += difference * difference * float64(size) * share
			means[i] = means[2*i] + difference*share
		}
		spectrum[scale].count += float64(pairs)
		means[pairs] = means[len(means)-1] // kept only if it had no partner
		means = means[:len(means)-pairs]
	}
	return spectrum
}
