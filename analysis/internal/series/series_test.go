package series_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/model"
)

// input returns a track with the given frames, which zigzags on x and y.
func input(dt float64, frames ...float64) series.Input {
	track := model.Track{Frame: frames, Dt: dt}
	for i := range frames {
		track.Pos[model.X] = append(track.Pos[model.X], 10+float64(i%2))
		track.Pos[model.Y] = append(track.Pos[model.Y], -3*float64(i%3))
	}
	return series.Input{Track: &track}
}

func newSet(t *testing.T, axis model.Axis, options series.Options, inputs ...series.Input) *series.Set {
	t.Helper()
	set, err := series.New(axis.Coordinates(), options, inputs)
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func TestPositionsAreCentredAndScaledWithoutLoss(t *testing.T) {
	inputs := []series.Input{input(0.02, 0, 1, 2, 3), input(0.02, 5, 6, 7)}
	set := newSet(t, model.XY, series.Options{NoiseFitted: true}, inputs...)
	if set.Tracks() != 2 || set.N != 14 || set.DOF() != 10 || set.Span != 4 {
		t.Fatalf("tracks %d, N %d, DOF %g, span %g; want 2, 14, 10, 4", set.Tracks(), set.N, set.DOF(), set.Span)
	}
	squares := 0.0
	for k, in := range inputs {
		for a, one := range set.Track(k) {
			near(t, "the sum of a series", floats.Sum(one.Y), 0, 1e-12)
			squares += floats.Dot(one.Y, one.Y)
			for i, y := range one.Y {
				near(t, "a restored position", one.Mean+y*set.Unit, in.Pos[a][i], 1e-12)
			}
		}
	}
	near(t, "the mean square", squares/14, 1, 1e-6)
}

func TestTheUnitOfTimeIsTheSamplingInterval(t *testing.T) {
	for _, c := range []struct {
		name   string
		inputs []series.Input
		dt     float64
		// times are those of the first track, in units of dt.
		times []float64
	}{
		{"even", []series.Input{input(0.02, 3, 4, 5)}, 0.02, []float64{0, 1, 2}},
		{"a gap", []series.Input{input(0.02, 0, 1, 4, 5)}, 0.02, []float64{0, 1, 4, 5}},
		{"every third frame", []series.Input{input(0.02, 0, 3, 9, 12)}, 0.06, []float64{0, 1, 3, 4}},
		{"uneven", []series.Input{input(0.02, 0, 0.5, 3, 6)}, 0.04, []float64{0, 0.25, 1.5, 3}},
		{"two cameras", []series.Input{input(0.01, 0, 1), input(0.02, 0, 1, 2)}, 0.02, []float64{0, 0.5}},
	} {
		t.Run(c.name, func(t *testing.T) {
			set := newSet(t, model.X, series.Options{NoiseFitted: true}, c.inputs...)
			near(t, "the interval", set.Dt, c.dt, 1e-12)
			if got := set.Series[0].Times(); !floats.EqualApprox(got, c.times, 1e-12) {
				t.Errorf("the times are %v, want %v", got, c.times)
			}
			if set.Even != (c.name == "even") {
				t.Errorf("Even is %v", set.Even)
			}
		})
	}
}

func TestEachPointKeepsItsNoise(t *testing.T) {
	stated := input(0.02, 0, 1, 2)
	stated.Noise = 0.5
	perPoint := input(0.02, 0, 1, 2)
	perPoint.OwnSigma = true
	perPoint.Sigma[model.X] = []float64{0.1, 0.2, 0.3}
	want := [][]float64{{0.5, 0.5, 0.5}, {0.1, 0.2, 0.3}}
	for _, inputs := range [][]series.Input{{stated}, {stated, perPoint}} {
		set := newSet(t, model.X, series.Options{}, inputs...)
		for k, one := range set.Series {
			for i := range one.Y {
				near(t, "a point's noise", math.Sqrt(set.NoiseVar*one.WeightAt(i))*set.Unit, want[k][i], 1e-12)
			}
		}
	}
}

func TestDerivedSetsLeaveTheirSourceAsItIs(t *testing.T) {
	in := input(0.02, 0, 1, 2, 3)
	in.Noise = 0.1
	in.Exposure = 0.005
	set := newSet(t, model.XY, series.Options{}, in)
	near(t, "the longest exposure", set.Blurred().Series[0].Exposure, 1, 1e-12)
	near(t, "the stated exposure", set.Series[0].Exposure, 0.25, 1e-12)
	if fitted := set.WithNoiseFitted(); !fitted.NoiseFitted || fitted.NoiseVar != 0 || set.NoiseFitted {
		t.Error("the noise is not fitted in the derived set alone")
	}
	if y := set.Axis(1); y.Axes != 1 || y.N != 4 || !slices.Equal(y.Series[0].Y, set.Series[1].Y) {
		t.Errorf("the set of y is %+v", y)
	}
}

func TestRefusals(t *testing.T) {
	overexposed := input(0.02, 0, 1, 2)
	overexposed.Exposure = 0.03
	huge := input(0.02, 0, 1, 2)
	huge.Pos[model.X][0] = 1e200
	for _, c := range []struct {
		name string
		in   series.Input
		want error
	}{
		{"an exposure longer than a frame", overexposed, series.ErrExposure},
		{"a huge position", huge, series.ErrRange},
		{"no frame interval", input(0, 0, 1, 2), series.ErrRange},
	} {
		_, err := series.New(model.X.Coordinates(), series.Options{}, []series.Input{c.in})
		if !errors.Is(err, c.want) {
			t.Errorf("%s: the error is %v, want %v", c.name, err, c.want)
		}
	}
}

// near fails unless got lies within the tolerance of want.
func near(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.6g, want %.6g within %.2g", name, got, want, tolerance)
	}
}
