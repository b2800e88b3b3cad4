package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// Tick is a labelled place on an axis.
type Tick struct {
	At    float64
	Label string
}

// Ticks returns round values in r that are about gap apart, or more. With logarithmic, r holds decimal logarithms.
func Ticks(r Range, gap float64, logarithmic bool) []Tick {
	if !logarithmic {
		return ticks(r, gap)
	}
	return slices.DeleteFunc(logTicks(r, gap), func(t Tick) bool { return t.At < r.Lo-1e-9 || t.At > r.Hi+1e-9 })
}

// RoundStep returns the least of 1, 2, 5, 10, 20 and so on that is at least size.
func RoundStep(size float64) float64 {
	decade := math.Pow(10, math.Floor(math.Log10(size)))
	for _, multiple := range [...]float64{1, 2, 5} {
		if multiple*decade >= size*(1-1e-9) {
			return multiple * decade
		}
	}
	return 10 * decade
}

// ticks returns round values in r that are at least gap apart.
func ticks(r Range, gap float64) (out []Tick) {
	step := RoundStep(gap)
	first := math.Ceil(r.Lo/step - 1e-9)
	for k := 0.0; k < 100 && (first+k)*step <= r.Hi+step*1e-9; k++ {
		out = append(out, Tick{(first + k) * step, label((first + k) * step)})
	}
	return out
}

// logTicks is ticks for a range of decimal logarithms.
func logTicks(r Range, gap float64) (out []Tick) {
	switch {
	case r.Span() < 0.7:
		lo, hi := math.Pow(10, r.Lo), math.Pow(10, r.Hi)
		out = ticks(Range{Lo: lo, Hi: hi}, (hi-lo)*gap/r.Span())
		for i := range out {
			out[i].At = math.Log10(out[i].At)
		}
	case gap < 0.3 && r.Span() < 30:
		for decade := math.Floor(r.Lo); decade <= r.Hi; decade++ {
			for _, multiple := range [...]float64{1, 2, 5} {
				out = append(out, Tick{decade + math.Log10(multiple), label(multiple * math.Pow(10, decade))})
			}
		}
	default:
		out = ticks(r, max(gap, 1))
		for i := range out {
			out[i].Label = label(math.Pow(10, out[i].At))
		}
	}
	return out
}

func label(v float64) string {
	if v == 0 {
		return "0" // never "-0"
	}
	if size := math.Abs(v); size < 1e-4 {
		return strings.Replace(strconv.FormatFloat(v, 'g', 4, 64), "e-0", "e-", 1)
	}
	return strings.NewReplacer("e+0", "e", "e+", "e").Replace(strconv.FormatFloat(v, 'g', 6, 64))
}
