package chart

import (
	"math"
	"slices"
	"testing"
)

func TestTicksAreRound(t *testing.T) {
	labels := func(ticks []Tick) (text string) {
		for _, tick := range ticks {
			text += tick.Label + " "
		}
		return text
	}
	if got := labels(Ticks(Range{-0.25, 0.45}, 0.15, false)); got != "-0.2 0 0.2 0.4 " {
		t.Errorf("a plain axis has %s", got)
	}
	if got := labels(Ticks(Range{0, 1.5}, 0.2, true)); got != "1 2 5 10 20 " {
		t.Errorf("a logarithmic axis has %s", got)
	}
}

func TestAHistogramLeavesOutWhatLiesBeyondIt(t *testing.T) {
	s := Histogram(Series{}, []float64{-1, 0, 0.9, 1, 4, 5}, Range{0, 4}, 2)
	if !slices.Equal(s.X, []float64{1, 3}) || !slices.Equal(s.Y, []float64{3, 1}) {
		t.Errorf("it has %v at %v", s.Y, s.X)
	}
}

func TestThinningKeepsEachSpike(t *testing.T) {
	x, y := Extremes([]float64{0, 1, 2, 3, 4, 5}, []float64{0, 9, 1, 2, -7, 3}, 2)
	if !slices.Equal(x, []float64{0, 1, 4, 5}) || !slices.Equal(y, []float64{0, 9, -7, 3}) {
		t.Errorf("it keeps %v at %v", y, x)
	}
}

func TestTheBoundsHoldAllButTheClippedSeries(t *testing.T) {
	c := Chart{FromZero: true, Series: []Series{
		{X: []float64{1, 2}, Y: []float64{3, math.NaN()}}, {X: []float64{9}, Y: []float64{9}, Clipped: true},
	}}
	if x, y := c.Bounds(); x != (Range{1, 2}) || y != (Range{0, 3}) {
		t.Errorf("they are %v and %v", x, y)
	}
}

func TestALogarithmicChartHasRelativeErrors(t *testing.T) {
	s := Chart{Series: []Series{{X: []float64{0}, Y: []float64{100}, Error: []float64{10}}}}.Logarithmic().Series[0]
	if !math.IsNaN(s.X[0]) || s.Y[0] != 2 || math.Abs(s.Error[0]-0.1/math.Ln10) > 1e-12 {
		t.Errorf("got %+v", s)
	}
}
