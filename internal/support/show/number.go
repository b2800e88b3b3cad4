package show

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/model"
)

// Undefined stands where there is no value.
const Undefined = "–"

// Defined reports whether v is a finite number.
func Defined(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// Number writes v with three significant digits.
func Number(v float64) string { return significant(v, 3) }

// Within is [Number] with fewer digits if it would be wider than the width.
func Within(v float64, width int) string {
	text := Number(v)
	for count := 2; count > 0 && len(text) > width; count-- {
		text = significant(v, count)
	}
	return text
}

func significant(v float64, count int) string {
	if !Defined(v) {
		return Undefined
	}
	if v == 0 {
		return "0"
	}
	scientific := strconv.FormatFloat(v, 'e', count-1, 64)
	digits, exponent, _ := strings.Cut(scientific, "e")
	power, _ := strconv.Atoi(exponent)
	if power < -3 || power > 5 {
		return digits + "e" + strconv.Itoa(power)
	}
	rounded, _ := strconv.ParseFloat(scientific, 64)
	return strconv.FormatFloat(rounded, 'f', max(0, count-1-power), 64)
}

// Round returns v with the given number of significant digits.
func Round(v float64, digits int) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
	return v
}

// Short writes a value that someone chose, with no trailing zeros.
func Short(v float64) string {
	if v == math.Trunc(v) && math.Abs(v) < 1e9 {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', 4, 64)
}

// Exact writes all the digits of a number, and no exponent.
func Exact(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }

// Percent writes a fraction.
func Percent(share float64) string {
	if !Defined(share) {
		return Undefined
	}
	return fmt.Sprintf("%.0f%%", 100*share)
}

// Change writes how far to lies above from.
func Change(from, to float64) string {
	switch change := to/from - 1; {
	case !Defined(change):
		return Undefined
	case change >= 99:
		return ">99×"
	case change >= 9:
		return fmt.Sprintf("%.0f×", change+1)
	case math.Abs(change) < 0.005:
		return "0%"
	default:
		return fmt.Sprintf("%+.0f%%", 100*change)
	}
}

// Signed writes v with so many decimals, and with its sign unless they are all zero.
func Signed(v float64, decimals int) string {
	text := fmt.Sprintf("%+.*f", decimals, v)
	if strings.Trim(text[1:], "0.") == "" {
		return text[1:]
	}
	return text
}

// P writes a p-value.
func P(p float64) string {
	if p < 0.001 {
		return "<0.001"
	}
	if !Defined(p) {
		return Undefined
	}
	return fmt.Sprintf("%.3f", p)
}

// Count writes "1 track" or "5 tracks".
func Count(n int, noun string) string {
	if n != 1 && strings.HasSuffix(noun, "ch") {
		noun += "es"
	} else if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// Unit is a unit to show values in.
type Unit struct {
	Name   string
	Factor float64 // the shown value over the stored one
}

// Number writes v in the unit, without its name.
func (u Unit) Number(v float64) string { return Number(v * u.Factor) }

// Value writes v with the unit's name.
func (u Unit) Value(v float64) string {
	if !Defined(v) {
		return Undefined
	}
	if per, isRate := strings.CutPrefix(u.Name, "1/"); isRate {
		return u.Number(v) + "/" + per
	}
	return strings.TrimSpace(u.Number(v) + " " + u.Name)
}

// Area returns the unit for squared lengths near size. It is µm² where nm² would make long labels.
func (u Unit) Area(size float64) Unit {
	if u.Name == "nm" && size >= 0.01 {
		return Unit{"µm²", 1}
	}
	return Unit{u.Name + "²", u.Factor * u.Factor}
}

// Interval writes an interval, which may be open at either end.
func (u Unit) Interval(i analysis.Interval) string {
	switch lo, hi := Defined(i.Lo), Defined(i.Hi); {
	case lo && hi && i.Lo == i.Hi:
		return "given"
	case lo && hi:
		return u.Number(i.Lo) + "–" + u.Number(i.Hi)
	case lo:
		return "> " + u.Number(i.Lo)
	case hi:
		return "< " + u.Number(i.Hi)
	}
	return "any"
}

// Length returns the unit that suits lengths near size.
func Length(units model.Units, size float64) Unit {
	switch {
	case units.Length != model.Micrometre:
		return Unit{units.Length, 1}
	case size >= 5:
		return Unit{"µm", 1}
	}
	return Unit{"nm", 1000}
}

// Time returns the unit that suits times near size.
func Time(units model.Units, size float64) Unit {
	switch {
	case units.Time != model.Second:
		return Unit{units.Time, 1}
	case size < 1:
		return Unit{"ms", 1000}
	}
	return Unit{"s", 1}
}

// Rate returns the unit of κ.
func Rate(units model.Units) Unit { return Unit{"1/" + units.Time, 1} }

// Diffusion returns the unit of D. It is the same whatever the size, so that no screen shows two.
func Diffusion(units model.Units) Unit {
	return Unit{Length(units, math.Inf(1)).Name + "²/" + units.Time, 1}
}

// Estimate writes a value with its unit and its interval, as in "391 nm (299–555)".
func (u Unit) Estimate(e analysis.Estimate) string {
	if !Defined(e.Value) || !Defined(e.Lo) && !Defined(e.Hi) {
		return u.Value(e.Value)
	}
	return u.Value(e.Value) + " (" + u.Interval(e.Interval) + ")"
}

// Exponent writes α with its interval.
func Exponent(e analysis.Estimate) string {
	if !Defined(e.Value) {
		return Undefined
	}
	if !Defined(e.Lo + e.Hi) {
		return fmt.Sprintf("%.2f", e.Value)
	}
	return fmt.Sprintf("%.2f (%.2f–%.2f)", e.Value, e.Lo, e.Hi)
}

// Degrees writes an angle to the nearest degree, with half the width of its interval if it has one.
func Degrees(e analysis.Estimate) string {
	if !Defined(e.Value) {
		return Number(e.Value)
	}
	text := fmt.Sprintf("%.0f°", e.Value)
	if margin := max(e.Hi-e.Value, e.Value-e.Lo); Defined(margin) {
		text += fmt.Sprintf(" ± %.0f°", math.Ceil(margin))
	}
	return text
}

// Share writes a fraction with its interval, in percent.
func Share(e analysis.Estimate) string {
	if !(e.Hi > e.Lo) || Percent(e.Hi) == Percent(e.Lo) {
		return Percent(e.Value)
	}
	return fmt.Sprintf("%s (%.0f–%.0f)", Percent(e.Value), 100*e.Lo, 100*e.Hi)
}

// PValue writes "p = 0.020" or "p < 0.001".
func PValue(p float64) string {
	if p < 0.001 {
		return "p < 0.001"
	}
	return "p = " + P(p)
}

// Sentence gives an error's text a capital and a full stop.
func Sentence(err error) string {
	s := Clean(err.Error())
	if s == "" || strings.HasSuffix(s, ".") {
		return s
	}
	return Capital(s) + "."
}
