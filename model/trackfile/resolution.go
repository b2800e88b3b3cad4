package trackfile

import (
	"math"
	"slices"
)

// resolution tells how finely a column of times was written: to so many
// decimals, to so many significant digits, or in single precision.
type resolution struct {
	decimal float64 // the place of the last decimal that any time uses, at most 1
	digits  int     // the most significant digits that any time has
	single  bool
	origin  float64 // has been taken off the times since
}

func resolutionOf(times []float64) resolution {
	r := resolution{digits: 1, single: true}
	factor, largest := 1.0, largestSize(times)
	var decade, digitFactor float64
	for _, t := range times {
		t = math.Abs(t)
		if !(t > 1e-30 && t < 1e30) {
			continue
		}
		r.single = r.single && float64(float32(t)) == t
		// A time may be tiny, as one in days is, but the dust of a subtraction near zero is no digit.
		for factor < 1e12/min(largest, 1) && !nearlyWhole(t*factor, 1e-4*min(largest*factor, 1)) {
			factor *= 10
		}
		if t < decade || t >= 10*decade {
			decade = decadeOf(t)
			digitFactor = math.Pow10(r.digits-1) / decade
		}
		for r.digits < 15 && !nearlyWhole(t*digitFactor, 0) {
			r.digits++
			digitFactor *= 10
		}
	}
	r.decimal = 1 / factor
	r.single = r.single && r.digits > 8
	return r
}

// largestSize returns the greatest absolute value, and passes over NaN.
func largestSize(values []float64) (largest float64) {
	for _, v := range values {
		if math.Abs(v) > largest {
			largest = math.Abs(v)
		}
	}
	return largest
}

func decadeOf(t float64) float64 { return math.Pow10(int(math.Floor(math.Log10(t) + 1e-13))) }

// nearlyWhole allows the slack, and the error of a decimal number held in binary.
func nearlyWhole(v, slack float64) bool { return math.Abs(v-math.RoundToEven(v)) <= slack+1e-15*v }

// at returns the step to which the time t was rounded.
func (r resolution) at(t float64) float64 {
	size := math.Abs(t + r.origin)
	switch {
	case !(size > 0):
		return r.decimal
	case r.single:
		return size / (1 << 23)
	case size < r.decimal*math.Pow10(r.digits):
		return max(r.decimal, size/(1<<51))
	}
	return decadeOf(size) / math.Pow10(r.digits-1)
}

// rebase counts the times from the first if they lie as far from zero as a
// calendar's do, since their differences would otherwise carry its rounding error.
func (r *resolution) rebase(times []float64) {
	first := slices.IndexFunc(times, func(t float64) bool { return !math.IsNaN(t) })
	if first < 0 || slices.ContainsFunc(times, func(t float64) bool { return t < 1e8 }) {
		return
	}
	r.origin = times[first]
	for _, t := range times {
		if t < r.origin {
			r.origin = t
		}
	}
	for i, t := range times {
		times[i] = math.Round((t-r.origin)/r.decimal) * r.decimal
	}
}

func allWhole(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) && !math.IsNaN(v) })
}
