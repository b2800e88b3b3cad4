package population

import (
	"math"
)

// otherNoise is the factor from which two localization errors are worth a warning.
const otherNoise = 1.25

// noiseDiffers reports whether the sides' localization errors differ by that, and their intervals do not overlap.
func noiseDiffers(a, b *side) bool {
	low, high := a.summary.Noise, b.summary.Noise
	if low.Value > high.Value {
		low, high = high, low
	}
	return high.Value > otherNoise*low.Value && high.Lo > low.Hi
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
