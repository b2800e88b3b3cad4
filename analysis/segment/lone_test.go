package segment_test

import (
	"math"
	"slices"
	"testing"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/analysis/segment"
	"github.com/corral/corral/model"
)

func TestADriftIsTakenFromWithinTheCorralsOfATrackThatHops(t *testing.T) {
	sim := model.Simulation{L: 0.3, D: 0.2, Noise: 0.02, Dt: 0.025, N: 400, Dims: 2, Jump: 1.5, Seed: 3}
	track := sim.Track(0)
	const velocity = 0.004 // µm in a frame
	for i, frame := range track.Frame {
		track.Pos[model.Y][i] += velocity * frame
	}
	lone, err := segment.CutLessLine(t.Context(), model.XY, analysis.Recording{Track: track}, population.Options{})
	if err != nil || len(lone.Segments) != 2 {
		t.Fatalf("the segments are %+v, %v", lone.Segments, err)
	}
	if v := lone.Line.Velocity; math.Abs(v[model.X]) > 0.001 || math.Abs(v[model.Y]-velocity) > 0.001 {
		t.Errorf("the velocity is %v", v)
	}
}

func TestAnOverviewCountsCorralsStopsAndHops(t *testing.T) {
	track := model.Simulation{L: 0.3, D: 0.2, Dt: 0.5, N: 40, Dims: 2}.Track(0)
	var segments []segment.Stretch
	for i, m := range []analysis.Motion{
		analysis.MotionCorral, analysis.MotionNoiseOnly, analysis.MotionFree, analysis.MotionCorral,
	} {
		segments = append(segments, segment.Stretch{First: 10 * i, Last: 10*i + 9, Motion: m, Sure: 0.79})
	}
	o := segment.OverviewOf(track, segments, []float64{1, math.NaN(), math.NaN(), 2})
	if o.Corrals != 2 || o.Stops != 1 || o.MedianL != 1.5 || o.Time != 20 || o.HeldTime != 15 || o.Sure ||
		!slices.Equal(o.Hops, []float64{5}) {
		t.Errorf("got %+v", o)
	}
}

func TestTheRoughLIsThatOfAnEvenSpread(t *testing.T) {
	track := model.Simulation{Motion: model.Box, L: 0.3, D: 2, Dt: 0.025, N: 4000, Dims: 2}.Track(0)
	if got := (segment.Stretch{Last: 3999}).RoughL(track, model.XY); math.Abs(got-0.3) > 0.005 {
		t.Errorf("it is %g", got)
	}
}

func TestACorralsWidthIsTheBestLOfItsOwnPoints(t *testing.T) {
	track := model.Simulation{L: 0.3, D: 0.2, Noise: 0.02, Dt: 0.025, N: 200, Dims: 2, Jump: 1}.Track(0)
	segments := []segment.Stretch{{Last: 99, Motion: analysis.MotionFree}, {First: 100, Last: 199, Motion: analysis.MotionCorral}}
	widths, _ := segment.Widths(t.Context(), model.XY, analysis.Recording{Track: track}, segments, nil)
	d, _ := analysis.Prepare(model.XY, analysis.Options{}, track.Part(100, 200))
	if own, _ := d.Analyze(t.Context()); !math.IsNaN(widths[0]) || widths[1] != own.Best.L.Value {
		t.Errorf("the widths are %v, and the best L is %g", widths, own.Best.L.Value)
	}
}
