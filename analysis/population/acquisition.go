package population

import (
	"math"
)

// Two localization errors differ if one is otherNoise times the other, and their variances differ at noiseLevel.
const (
	otherNoise = 1.25
	noiseLevel = 0.01
)

// noiseDiffers reports whether those of the sides do. The noise trades off with the wobble of a bound
// molecule, so their sum must differ too. The errors are between tracks, since this is about these cells.
func noiseDiffers(a, b *side) bool {
	differs := func(q int) bool {
		ofA, ofB := a.byTrack[q], b.byTrack[q]
		varianceA, varianceB := math.Exp(2*ofA.value), math.Exp(2*ofB.value)
		p := ofA.Times(2 * varianceA).Plus(ofB.Times(2 * varianceB)).P(varianceB - varianceA)
		return math.Abs(ofB.value-ofA.value) > math.Log(otherNoise) && p < noiseLevel
	}
	return differs(logNoise) && differs(logScatter)
}

// acquisitionDoubt returns how far the readings of a quantity may differ between two sides
// for their cameras alone. The model allows for all else, but it has two faults where molecules switch.
//
// A step in which a molecule is caught or let go counts as mobile, though it moved for half of it on average.
// If the fraction f is bound or in corrals, such steps are 2fΔt/dwell of all. So fΔt/dwell
// of the time is miscounted as mobile, and that dilutes the mobile D.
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
		return math.Abs(math.Log(second.Dt/first.Dt)) +
			math.Abs(b.byTrack[logScatter].value-a.byTrack[logScatter].value)
	case q.Name == Dwell:
		return math.Abs(math.Log(second.Dt / first.Dt))
	}
	return 0
}
