package prose

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/show"
)

// Level is the adjusted p-value under which conditions are said to differ.
const Level = 0.05

// FamiliesNote says what an adjusted p-value allows for.
const FamiliesNote = "The two fractions, L, the mobile D and the dwell make the answer. Other rows are adjusted apart."

// Term is how people know a compared quantity.
type Term struct {
	// Name suits a sentence or an axis, and Short a row of a narrow table.
	Name, Short string
	Unit        show.Unit
}

// TermOf returns the names and the unit of quantity q.
func TermOf(c *inspect.Comparison, q int) Term {
	percent, u := show.Unit{Name: "%", Factor: 100}, c.Units
	if quantity := c.Quantities[q]; quantity.Population > 0 {
		symbol, unit, value := "D", u.Diffusion, quantity.D
		if motion.Is(quantity.Motion, motion.Confined) {
			symbol, unit, value = "L", u.Length, quantity.L
		}
		kind, about := show.Kind(quantity.Motion), show.Short(show.Round(value*unit.Factor, 2))
		name := fmt.Sprintf("fraction in population %d (%s, %s near %s %s)", quantity.Population, kind, symbol, about,
			unit.Name)
		return Term{name, kind + ", " + symbol + " " + about, percent}
	}
	return map[string]Term{
		population.ShareBound:  {"bound fraction", "bound", percent},
		population.ShareCorral: {"fraction in corrals", "in corrals", percent},
		population.CorralL:     {"corral width L", "L", u.Length},
		population.MobileD:     {"mobile D", "mobile D", u.Diffusion},
		population.Dwell:       {"dwell time", "dwell", u.Time},
		population.PlaceCount:  {"corral places in equal numbers of tracks", "places", show.Unit{Factor: 1}},
		population.PlaceL:      {"L of the corral places", "L of places", u.Length},
		population.AllD:        {"D of all molecules", "D of all", u.Diffusion},
		population.AllAlpha:    {"α of all molecules", "α of all", show.Unit{Factor: 1}},
	}[c.Quantities[q].Name]
}

// rank returns the place of a quantity in a table. Those of a file's answer come first, since the others follow them.
func rank(q population.Quantity) int {
	order := []string{
		population.ShareBound, population.ShareCorral, population.CorralL, population.MobileD, population.Dwell,
	}
	if at := slices.Index(order, q.Name); at >= 0 {
		return at
	}
	if q.Population > 0 {
		return mainQuantities
	}
	return mainQuantities + 1
}

// mainQuantities is the number that a file's answer has.
const mainQuantities = 5

// IsMain reports whether quantity q is one of a file's answer.
func IsMain(c *inspect.Comparison, q int) bool { return population.IsMain(c.Quantities[q].Name) }

// ShownQuantities returns the quantities that are worth a row, in their order. It leaves out any that no
// condition has or that the model fixes, and any that only repeats another.
func ShownQuantities(c *inspect.Comparison) (shown []int) {
	order := make([]int, len(c.Quantities))
	for q := range order {
		order[q] = q
	}
	slices.SortStableFunc(order, func(p, q int) int { return rank(c.Quantities[p]) - rank(c.Quantities[q]) })
	for _, q := range order {
		known := slices.ContainsFunc(c.Conditions, func(one *inspect.Condition) bool {
			return show.Defined(one.Values[q].Value) && (IsMain(c, q) || show.Defined(one.Values[q].Hi))
		})
		if known && (IsMain(c, q) || !repeats(c, q, shown)) {
			shown = append(shown, q)
		}
	}
	return shown
}

// repeats reports whether quantity q has in every condition the value of one of some others, or that of all the mobile.
func repeats(c *inspect.Comparison, q int, others []int) bool {
	equals := func(value func(*inspect.Condition) float64) bool {
		return !slices.ContainsFunc(c.Conditions, func(one *inspect.Condition) bool {
			return show.Round(one.Values[q].Value, 6) != show.Round(value(one), 6)
		})
	}
	return equals(func(one *inspect.Condition) float64 { return one.Answer.Mobile.Value }) ||
		slices.ContainsFunc(others, func(other int) bool {
			return equals(func(one *inspect.Condition) float64 { return one.Values[other].Value })
		})
}

// Differing returns the main quantities in which a contrast is clear, the plainest first.
func Differing(c *inspect.Comparison, contrast inspect.Contrast) []int {
	d := contrast.Differences
	differing := slices.DeleteFunc(MainQuantities(c), func(q int) bool { return !(d[q].Adjusted < Level) })
	slices.SortStableFunc(differing, func(p, q int) int { return cmp.Compare(d[p].P, d[q].P) })
	return differing
}

// Change gives how far B lies from A, and its interval: as a ratio for a D, a length or a time,
// and otherwise as a difference, which is in points for a fraction. Both are empty if that cannot be told.
func Change(d population.Difference) (value, interval string) {
	signed := func(v float64) string { return show.Signed(v, 2) }
	if d.Measure == population.MeasureShare {
		signed = func(v float64) string { return show.Signed(100*v, 1) }
	}
	switch {
	case !show.Defined(d.P):
		return "", ""
	case d.Measure.ByRatio():
		return "×" + show.Number(d.Ratio.Value), show.Unit{Factor: 1}.Interval(d.Ratio.Interval)
	}
	return signed(d.Change.Value), signed(d.Change.Lo) + " to " + signed(d.Change.Hi)
}

// Clause says how a contrast differs in quantity q, in words that follow the name of its later condition.
func Clause(c *inspect.Comparison, contrast inspect.Contrast, q int) string {
	d, term := contrast.Differences[q], TermOf(c, q)
	a, b := term.Unit.Value(d.A), term.Unit.Value(d.B)
	change, interval := Change(d)
	if d.Measure == population.MeasureShare {
		a, b = shareOf(contrast.A, d.Quantity, d.A), shareOf(contrast.B, d.Quantity, d.B)
		change = show.Signed(100*d.Change.Value, 0) + " points"
		interval = show.Signed(100*d.Change.Lo, 0) + " to " + show.Signed(100*d.Change.Hi, 0)
	}
	return fmt.Sprintf("the %s is %s against %s in %s, %s (%s), adjusted %s",
		term.Name, b, a, contrast.A.Name, change, interval, show.PValue(d.Adjusted))
}

// shareOf words a condition's fraction. Of corrals that it does not show, only a bound is known.
func shareOf(one *inspect.Condition, quantity string, value float64) string {
	if quantity == population.ShareCorral && !one.ShowsCorrals {
		return "at most " + atMost(one.Answer.InCorrals.Hi)
	}
	return show.Percent(value)
}

// ContrastHeadline names the plainest difference of a contrast.
func ContrastHeadline(c *inspect.Comparison, contrast inspect.Contrast) Headline {
	differing := Differing(c, contrast)
	a := Headline{"No clear difference", fmt.Sprintf("between %s and %s: the intervals say how large one could be.",
		contrast.B.Name, contrast.A.Name)}
	if len(differing) > 0 {
		a = Headline{contrast.B.Name + " differs:", Clause(c, contrast, differing[0]) + "."}
	} else if lengthCaveats(contrast) != nil {
		a.Text += " But their tracks differ in length, which the fractions do not measure."
	}
	if contrast.A.InDoubt || contrast.B.InDoubt || len(differing) > 0 && len(acquisitionCaveats(c, contrast)) > 0 {
		return a.InDoubt()
	}
	return a
}

// DescribeCondition says what a condition is made of.
func DescribeCondition(c *inspect.Comparison, one *inspect.Condition) string {
	return show.Stop(fmt.Sprintf("%s: %s in %s, Δt %s, localization error %s", one.Name,
		show.Count(one.Tracks, "track"),
		show.Count(one.InUse(), "cell"), cmp.Or(Span(c, FrameIntervals, one), c.Units.Time.Value(one.Dt)),
		c.Units.Length.Value(one.Noise.Value)))
}

// MainQuantities returns the main quantities that some condition has.
// The plainest difference of each of the given contrasts comes first.
func MainQuantities(c *inspect.Comparison, contrasts ...inspect.Contrast) (quantities []int) {
	for _, contrast := range contrasts {
		if differing := Differing(c, contrast); len(differing) > 0 && !slices.Contains(quantities, differing[0]) {
			quantities = append(quantities, differing[0])
		}
	}
	for _, q := range ShownQuantities(c) {
		if IsMain(c, q) && !slices.Contains(quantities, q) {
			quantities = append(quantities, q)
		}
	}
	return quantities
}
