package population_test

import (
	"math"
	"testing"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/model"
)

const seed = 1

// free returns free diffusion in the plane, in tracks of 12 points. Each stream has random numbers of its own.
func free(d float64, stream int) model.Simulation {
	return model.Simulation{
		Motion: model.Free, D: d, Noise: 0.02, Dt: 0.02, N: 12, Dims: 2, Seed: 1000*seed + uint64(stream),
	}
}

func draw(sim model.Simulation, count int) []model.Track {
	tracks := make([]model.Track, count)
	for i := range tracks {
		tracks[i] = sim.Track(i)
	}
	return tracks
}

func prepare(t *testing.T, tracks []model.Track) *analysis.Data {
	t.Helper()
	d, err := analysis.Prepare(model.XY, analysis.Options{}, tracks...)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func find(t *testing.T, tracks []model.Track, o population.Options) population.Result {
	t.Helper()
	r, err := population.Find(t.Context(), prepare(t, tracks), o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// logMargin returns half the width of the interval of an estimate's logarithm.
func logMargin(e analysis.Estimate) float64 { return math.Log(e.Hi/e.Lo) / 2 }

// near fails unless got lies within the tolerance of want.
func near(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.6g, want %.6g within %.2g", name, got, want, tolerance)
	}
}
