// Package chart describes plots, so that the terminal and the figure files draw the same thing.
//
// Start at [Chart].
package chart

import (
	"math"
	"slices"

	"github.com/corral/corral/internal/support/show"
)

// Ink says what a series stands for. Each has a colour and a mark of its own.
type Ink uint8

// The inks. Each means one thing everywhere.
const (
	Data  Ink = iota
	Faint     // guides and bands
	Raw
	Corrected
	Best
	Hand
	Truth
	Partly // a motion that is partly confined
	Slowed // one that is slowed at every lag
	Free
	Marker // a place that is pointed out
	Alert  // outliers and warnings
	Other  // a second set of data
	Driven // a motion whose steps carry on
	Unsure // a reading that may be either of two motions
	Guided // a motion that is confined across one direction
	// FirstGroup and the inks after it tell conditions apart. See [Group].
	FirstGroup
	Inks = FirstGroup + groups // the number of inks
)

const groups = 6

// Group returns the ink of condition k, counted from zero. They repeat after six.
func Group(k int) Ink { return FirstGroup + Ink(k%groups) }

// Kind is a way to draw a series.
type Kind uint8

// The kinds.
const (
	Line Kind = iota
	Dashed
	Dots
	Bars     // from zero up to each point
	Vertical // a rule at each X
	Level    // a rule at each Y
	Marks    // a symbol at each point, which stands out from dots
)

// Series is one thing drawn. A line breaks at a NaN.
type Series struct {
	Name string // for the legend; empty to stay out of it
	// Short, unless empty, is the name where there is little room. A terminal's legend adds any Value to the name.
	Short, Value string
	Ink          Ink
	Kind         Kind
	X, Y         []float64
	// Whole, unless nil, returns all the points of which X and Y are only enough to draw.
	Whole func() (x, y []float64)
	// Clipped series do not widen the chart.
	Clipped bool
	// Extra series are in a figure, but on screen only if they are asked for. Minor ones are there to compare with.
	Extra, Minor bool
	// Thin series are paths of molecules, which are drawn finely.
	Thin bool
	// Error holds the standard error of each Y, for the bars of a figure. It may be nil.
	Error []float64
	// Lo and Hi hold the ends of each Y's 95% interval, and Names what each point stands for. They may be nil.
	Lo, Hi []float64
	Names  []string
	// Pairs and Tracks count what each point of an MSD is the mean of. They may be nil.
	Pairs, Tracks []int
}

// Chart is a plot. Later series are drawn over earlier ones.
type Chart struct {
	Title string
	// Short, unless empty, is the title where there is little room.
	Short  string
	X, Y   Axis
	Series []Series
	// Map, unless nil, takes the place of the series.
	Map *Map
	// Empty is said in place of a chart with neither.
	Empty string
	// EqualScale draws lengths alike on both axes.
	EqualScale bool
	FromZero   bool
	// Counts means that Y holds whole numbers.
	Counts bool
	// LogX and LogY mean that the values are decimal logarithms, and are labelled with the powers.
	LogX, LogY bool
	// Curves means that the lines are functions of X.
	Curves bool
	// Course, if it has points, is the first series in the order of time, or its last part.
	// A terminal joins up as much of it as can be read, and marks its direction and both ends of the series.
	Course Series
	// Point is what the chart shows, in ever fewer words. A terminal writes the first that fits.
	Point []string
	// Strip is drawn under the plot, along X, and StripKey names its inks.
	Strip    []Band
	StripKey []Series
}

// Band is a part of a strip.
type Band struct {
	Range
	Ink Ink
	// Sure and Chosen say how it is drawn: solid if it is sure, and pointed out if it is chosen.
	Sure, Chosen bool
}

// Plain returns the chart without its extra series.
func (c Chart) Plain() Chart {
	c.Series = slices.DeleteFunc(slices.Clone(c.Series), func(s Series) bool { return s.Extra })
	return c
}

// Logarithmic returns the chart on log–log axes. What is not above zero leaves a gap.
func (c Chart) Logarithmic() Chart {
	logs := func(values []float64) []float64 {
		out := make([]float64, len(values))
		for i, v := range values {
			out[i] = math.NaN()
			if v > 0 {
				out[i] = math.Log10(v)
			}
		}
		return out
	}
	c.LogX, c.LogY, c.FromZero, c.Series = true, true, false, slices.Clone(c.Series)
	c.X.Holds, c.Y.Holds = logs(c.X.Holds), logs(c.Y.Holds)
	for i := range c.Series {
		s := &c.Series[i]
		s.Error = slices.Clone(s.Error)
		for j := range s.Error {
			s.Error[j] /= s.Y[j] * math.Ln10
		}
		s.X, s.Y = logs(s.X), logs(s.Y)
	}
	return c
}

// Spread returns the histogram of the decimal logarithms of the values
// that are above zero. noun is what each stands for.
func Spread(title string, quantity Axis, noun string, values []float64, ink Ink) Chart {
	c := Chart{Title: title, X: quantity, Y: Count(noun), LogX: true, FromZero: true, Counts: true}
	c.Empty = "No " + noun + " has such a value."
	var logs []float64
	for _, v := range values {
		if v > 0 && show.Defined(v) {
			logs = append(logs, math.Log10(v))
		}
	}
	if len(logs) > 0 {
		r := Range{slices.Min(logs) - 0.1, slices.Max(logs) + 0.1}
		c.Add(Histogram(Series{Name: show.Count(len(logs), noun), Ink: ink}, logs, r, 16))
	}
	return c
}

// IsEmpty reports whether it has nothing to draw.
func (c Chart) IsEmpty() bool { return len(c.Series) == 0 && c.Map == nil }

// Add appends the series to the chart.
func (c *Chart) Add(series ...Series) { c.Series = append(c.Series, series...) }

// Range is an extent along one axis.
type Range struct{ Lo, Hi float64 }

// Span returns the range's length.
func (r Range) Span() float64 { return r.Hi - r.Lo }

func (r *Range) include(values []float64) {
	for _, v := range values {
		if show.Defined(v) {
			r.Lo, r.Hi = min(r.Lo, v), max(r.Hi, v)
		}
	}
}

// Opened returns the range, or one about it if that is empty or not defined.
func (r Range) Opened() Range {
	if r.Lo > r.Hi || !show.Defined(r.Span()) {
		return Range{0, 1}
	}
	if pad := math.Abs(r.Lo) / 100; r.Span() <= pad*1e-9 || r.Span() < 1e-200 {
		if pad < 1e-200 {
			pad = 1
		}
		return Range{r.Lo - pad, r.Hi + pad}
	}
	return r
}

// Bounds returns ranges that hold the chart, and are never empty.
func (c Chart) Bounds() (x, y Range) {
	x = Range{math.Inf(1), math.Inf(-1)}
	y = x
	for _, s := range c.Series {
		if !s.Clipped {
			x.include(s.X)
			y.include(s.Y)
			y.include(s.Lo)
			for i, hi := range s.Hi {
				// An interval that spans decades runs off the plot, or it would flatten all else.
				if hi < 4*s.Y[i] || s.Lo[i] == 0 {
					y.include([]float64{hi})
				}
			}
		}
	}
	x.include(c.X.Holds)
	y.include(c.Y.Holds)
	if c.X.Categories != nil {
		x = Range{0.5, float64(len(c.X.Categories)) + 0.5}
	}
	if c.FromZero {
		y.include([]float64{0})
	}
	return x.Opened(), y.Opened()
}

// Intervals returns the lines that show the series' intervals. It has no points if there are none.
func (s Series) Intervals() Series {
	lines := Series{Ink: s.Ink}
	for i := range s.Lo {
		lines.X = append(lines.X, s.X[i], s.X[i], math.NaN())
		lines.Y = append(lines.Y, s.Lo[i], s.Hi[i], math.NaN())
	}
	return lines
}

// OneIn returns one point of the series in so many, with its first and its last.
func (s Series) OneIn(stride int) Series {
	x, y := s.X, s.Y
	s.X, s.Y = nil, nil
	for i := 0; len(x) > 0 && i < len(x)-1+stride; i += stride {
		at := min(i, len(x)-1)
		s.X, s.Y = append(s.X, x[at]), append(s.Y, y[at])
	}
	return s
}

// Scaled returns the values times the factor.
func Scaled(values []float64, factor float64) []float64 {
	out := make([]float64, len(values))
	for i, v := range values {
		out[i] = v * factor
	}
	return out
}

// Curve samples f at n evenly spaced places.
func Curve(s Series, from, to float64, n int, f func(x float64) float64) Series {
	s.X, s.Y = make([]float64, n), make([]float64, n)
	for i := range s.X {
		s.X[i] = from + (to-from)*float64(i)/float64(n-1)
		s.Y[i] = f(s.X[i])
	}
	return s
}

// Histogram counts the values in equal bins over r, and leaves out the rest.
func Histogram(s Series, values []float64, r Range, bins int) Series {
	half := r.Span() / float64(2*bins)
	s = Curve(s, r.Lo+half, r.Hi-half, bins, func(float64) float64 { return 0 })
	s.Kind = Bars
	for _, v := range values {
		if v >= r.Lo && v <= r.Hi {
			s.Y[min(int((v-r.Lo)/r.Span()*float64(bins)), bins-1)]++
		}
	}
	return s
}

// Extremes thins a long series to the lowest and highest point of each of so
// many runs, which keeps every spike.
func Extremes(x, y []float64, runs int) (thinX, thinY []float64) {
	if len(x) <= 2*runs {
		return x, y
	}
	for run := range runs {
		from, to := run*len(x)/runs, (run+1)*len(x)/runs
		lo, hi := from, from
		for i := from; i < to; i++ {
			if y[i] < y[lo] || math.IsNaN(y[lo]) {
				lo = i
			}
			if y[i] > y[hi] || math.IsNaN(y[hi]) {
				hi = i
			}
		}
		first, second := min(lo, hi), max(lo, hi)
		thinX, thinY = append(thinX, x[first], x[second]), append(thinY, y[first], y[second])
	}
	return thinX, thinY
}

// Scatter thins a cloud to one point in each cell of a side × side grid.
func Scatter(x, y []float64, side int) (thinX, thinY []float64) {
	across, up := Chart{Series: []Series{{X: x, Y: y}}}.Bounds()
	taken := make([]bool, (side+1)*(side+1))
	cell := func(v float64, r Range) int { return min(max(int((v-r.Lo)/r.Span()*float64(side)), 0), side) }
	for i := range x {
		if at := cell(x[i], across)*(side+1) + cell(y[i], up); !taken[at] {
			taken[at] = true
			thinX, thinY = append(thinX, x[i]), append(thinY, y[i])
		}
	}
	return thinX, thinY
}
