package analysis

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/model"
)

// freeTracks returns the data of each of so many tracks of 100 points on x and y, with no noise.
func freeTracks(t *testing.T, count int) (all []*Data) {
	for i := range count {
		d, err := Prepare(model.XY, Options{}, model.Simulation{Motion: model.Free, D: 0.2, Dt: 0.025, N: 100,
			Dims: 2}.Track(i))
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, d)
	}
	return all
}

func TestTheErrorOfAnMSDIsItsSpreadBetweenTracks(t *testing.T) {
	tracks := freeTracks(t, 1000)
	for _, j := range []int{0, 9} {
		var values []float64
		for _, d := range tracks {
			values = append(values, d.MSD(10).Value[j])
		}
		mean, spread := stat.MeanStdDev(values, nil)
		if got := tracks[0].MSD(10).RelativeError(j, 0, 2); math.Abs(got/(spread/mean)-1) > 0.1 {
			t.Errorf("at lag %d it is %g, and the spread %g", j+1, got, spread/mean)
		}
	}
}

func TestTheRunningVarianceLiesInItsBandNineteenTimesInTwenty(t *testing.T) {
	sim := model.Simulation{L: 0.4, D: 0.2, Noise: 0.05, Dt: 0.025, N: 40_000, Dims: 2}
	d, _ := Prepare(model.XY, Options{}, sim.Track(0))
	filtered := d.Filter(sim.Truth())
	v, inside := RunningVarianceOf(filtered, 20, 20), 0.0
	for i, seen := range v.Seen {
		if seen > v.Low*v.Expected[i] && seen < v.High*v.Expected[i] {
			inside += 1 / float64(len(v.Seen))
		}
	}
	spread := stat.StdDev(filtered[0].Standardized(), nil)
	if math.Abs(inside-0.95) > 0.015 || math.Abs(spread-1) > 0.02 || !slices.Equal(d.InnovationVariance(sim.Truth()), filtered[0].S) {
		t.Errorf("%g of the windows lie inside, and z has the spread %g", inside, spread)
	}
}

func TestACensusKeepsSubdiffusionApartFromCorrals(t *testing.T) {
	var c Census
	for _, m := range []Motion{MotionCorral, MotionCorral, MotionSubdiffusion, MotionHeldBack, MotionFree, MotionTooShort} {
		c.Add(m)
	}
	if want := (Census{Testable: 5, Confined: 2, Subdiffusive: 1, Either: 1, TooShort: 1}); c != want {
		t.Errorf("got %+v", c)
	}
}

// Ten tracks with ten values of D leave their mean far less sure than their many steps would.
func TestUnlikeTracksWidenTheDBetweenWalls(t *testing.T) {
	var tracks []model.Track
	for i := range 10 {
		sim := model.Simulation{Motion: model.Disc, L: 0.4, D: 0.1 + 0.03*float64(i), Noise: 0.02, Dt: 0.025, N: 600, Dims: 2}
		tracks = append(tracks, sim.Track(i))
	}
	d, _ := Prepare(model.XY, Options{}, tracks...)
	r, _ := d.Analyze(t.Context())
	if e := r.Quoted("D"); r.Wall != WallHard || e.Hi/e.Lo < 1.4 {
		t.Errorf("a %s with the wall %q has D = %v", r.Motion, r.Wall, e)
	}
}
