package population

import (
	"math"
)

// Two localization errors differ if one is otherNoise times the other, and their variances differ at noiseLevel.
const (
	otherNoise = 1.25
	noiseLevel = 0.01
)

// noiseDiffers reports whether those of the sides do. Their errors are between tracks, since this is about these cells.
func noiseDiffers(a, b *side) bool {
	ofA, ofB := a.byTrack[logNoise], b.byTrack[logNoise]
	varianceA, varianceB := math.Exp(2*ofA.value), math.Exp(2*ofB.value)
	p := ofA.Times(2 * varianceA).Plus(ofB.Times(2 * varianceB)).P(varianceB - varianceA)
	return math.Abs(ofB.value-ofA.value) > math.Log(otherNoise) && p < noiseLevel
}

// acquisitionDoubt returns how far the readings of a quantity may differ between two sides
// for their cameras alone. The model allows for all else, but it has two faults where molecules switch.
//
// It takes a step in which one does so for a mobile one, though it was held for half of it. Such steps
// are the fraction 2·held·Δt/dwell, so held·Δt/dwell of all the time is put down as mobile, and dilutes the mobile D.
//
// And it has one rate for all stays, where real ones have many. The brief ones are lost to a
// slower or a noisier camera, so the dwell time may grow in proportion to either.
func acquisitionDoubt(q Quantity, a, b *side) float64 {
	first, second := &a.summary, &b.summary
	var miscounted, mobile float64
	for _, s := range []*Summary{first, second} {
		if own := (1 - s.Answer.Mobile.Value) * (1 - s.Answer.Hopping) / s.Answer.Dwell.Value; own > miscounted {
			miscounted, mobile = own, s.Answer.Mobile.Value
		}
	}
	miscounted *= math.Abs(second.Dt - first.Dt)
	switch {
	case q.Measure == MeasureShare:
		return miscounted
	case q.Name == MobileD && miscounted > 0:
		return miscounted / mobile
	case q.Name == Dwell && noiseDiffers(a, b):
		return math.Abs(math.Log(second.Dt/first.Dt)) + math.Abs(math.Log(second.Noise.Value/first.Noise.Value))
	case q.Name == Dwell:
		return math.Abs(math.Log(second.Dt / first.Dt))
	}
	return 0
}
