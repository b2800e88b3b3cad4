package population

import (
	"math"
)

// Two localization errors differ if one is otherNoise times the other, at the level noiseLevel.
const (
	otherNoise = 1.25
	noiseLevel = 0.01
)

// noiseDiffers reports whether those of the sides do. The errors are the cells' own, since this is about these cells.
func noiseDiffers(a, b *side) bool {
	return noiseRatio(a, b) > otherNoise && b.own[noiseVar].less(a.own[noiseVar]).p() < noiseLevel
}

// noiseRatio returns the greater of two sides' localization errors over the lesser, which may be zero.
func noiseRatio(a, b *side) float64 {
	first, second := a.summary.Noise.Value, b.summary.Noise.Value
	return max(first, second) / min(first, second)
}

// acquisitionDoubt returns how far the estimates of a quantity may differ between two sides
// for their cameras alone. The model allows for all else, but it has two faults where molecules switch.
//
// A step in which a molecule is caught or let go counts as mobile, though it moved for half of it on average.
// If the fraction f is bound or in corrals, such steps are 2fΔt/dwell of all. So fΔt/dwell
// of the time is miscounted as mobile, and that dilutes the mobile D.
//
// And it has one rate for all dwells, where real ones have many. The brief ones are lost to a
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
		return math.Abs(math.Log(second.Dt/first.Dt)) + math.Log(noiseRatio(a, b))
	case q.Name == Dwell:
		return math.Abs(math.Log(second.Dt / first.Dt))
	}
	return 0
}
