package optimize

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// ridge is a curved valley turned over, with its top at 1 in every coordinate.
func ridge(x []float64) (value float64) {
	for i := 1; i < len(x); i++ {
		value -= 10*math.Pow(x[i]-x[i-1]*x[i-1], 2) + math.Pow(1-x[i-1], 2)
	}
	return value
}

func TestClimbFindsTheTop(t *testing.T) {
	wide := Range{Lo: -5, Hi: 5}
	for name, c := range map[string]struct {
		f           func([]float64) float64
		ranges      []Range
		start, want []float64
	}{
		"a ridge in four dimensions": {ridge, []Range{wide, wide, wide, wide},
			[]float64{0, 2, 0, 1}, []float64{1, 1, 1, 1}},
		"at a bound":         {ridge, []Range{{Lo: -5, Hi: 0.5}, wide}, []float64{0, 0}, []float64{0.5, 0.25}},
		"a fixed coordinate": {ridge, []Range{{Lo: 2, Hi: 2}, wide}, []float64{2, 0}, []float64{2, 4}},
		"from the dip of an even function": {
			func(x []float64) float64 { return -math.Pow(x[0]*x[0]-4, 2) }, []Range{{Hi: 5, Even: true}},
			[]float64{0}, []float64{2},
		},
	} {
		if top := Climb(c.f, c.ranges, c.start, 1e-12); !floats.EqualApprox(top.X, c.want, 2e-3) {
			t.Errorf("%s: %v, want %v", name, top.X, c.want)
		}
	}
}

func TestAscendAgreesWithClimb(t *testing.T) {
	surface := func(points []Point, values []float64) {
		for i, p := range points {
			values[i] = ridge([]float64{p.A, p.B})
		}
	}
	for _, hi := range []float64{0.3, 5} {
		p, value := Ascend(surface, Box{Lo: Point{-5, -5}, Hi: Point{hi, 5}}, Point{-1, 2}, 1e-12)
		top := Climb(ridge, []Range{{Lo: -5, Hi: hi}, {Lo: -5, Hi: 5}}, []float64{-1, 2}, 1e-12)
		if !floats.EqualApprox([]float64{p.A, p.B, value}, append(top.X, top.Value), 1e-3) {
			t.Errorf("%v at %v, and %+v", value, p, top)
		}
	}
}

func TestRefinePeaksTakesTheHigherOfTwo(t *testing.T) {
	f := func(x float64) float64 { return max(-math.Pow(x-1, 2), 0.1-math.Pow(x-4.5, 2)) }
	values := []float64{f(0), f(1), f(2), f(3), f(4), f(5), f(6)}
	if x, top := RefinePeaks(values, 0, 1, 1, 1e-6, f); math.Abs(x-4.5) > 1e-4 || math.Abs(top-0.1) > 1e-8 {
		t.Errorf("%v at %v", top, x)
	}
}

func ExampleClimb() {
	f := func(x []float64) float64 {
		return -math.Pow(x[0]-1, 2) - math.Pow(x[1]-x[0]-1, 2) - math.Pow(x[2]-9, 2)
	}
	top := Climb(f, []Range{{Hi: 5}, {Hi: 5}, {Hi: 5}}, []float64{3, 3, 3}, 1e-9)
	fmt.Printf("%.2f\n", top.X)
	// Output: [1.00 2.00 5.00]
}
