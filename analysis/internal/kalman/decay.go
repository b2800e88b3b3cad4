package kalman

import "math"

// octave is the number of equal steps from one power of two to the next.
const octave = 64

// withinOctave holds 2^(-k/octave).
var withinOctave = func() (table [octave]float64) {
	for k := range table {
		table[k] = math.Exp2(-float64(k) / octave)
	}
	return table
}()

// Decay returns exp(-x) for x ≥ 0, to 13 digits and in a third of the time. It is zero from x = 700 on.
// It takes the nearest step of an octave, and Taylor's series for the rest.
func Decay(x float64) float64 {
	if !(x < 700) {
		return 0
	}
	steps := uint64(int64(x*(octave*math.Log2E) + 0.5))
	u := float64(int64(steps))*(math.Ln2/octave) - x
	rest := 1 + u + u*u*(1.0/2+u*(1.0/6+u*(1.0/24)))
	return rest * withinOctave[steps%octave] * math.Float64frombits((1023-steps/octave)<<52)
}
