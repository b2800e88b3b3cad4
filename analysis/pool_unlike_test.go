package analysis_test

import (
	"testing"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/model"
)

// A pool's likelihood is a sum, which one long track can decide. Where
// the tracks differ, a motion is read only if they bear it out together.
func TestOneTrackDoesNotDecideTheMotionOfUnlikeTracks(t *testing.T) {
	const seed = 1
	corral := model.Simulation{Motion: model.OU, L: 0.4, D: 0.2, Noise: 0.01, Dt: 0.025, Dims: 2, Seed: seed}
	subdiffusion := corral
	subdiffusion.Motion = model.Subdiffusion
	subdiffusion.Alpha = 0.5
	wide := corral
	wide.L = 0.6
	// pool returns a long track, and 30 others whose lengths are scaled by a factor that rises from the least.
	pool := func(long, others model.Simulation, points int, least float64) []model.Track {
		long.N = 2000
		others.N = points
		tracks := []model.Track{long.Track(0)}
		for i := range 30 {
			size := least + 0.04*float64(i)
			own := others
			own.L *= size
			own.D *= size * size
			tracks = append(tracks, own.Track(i+1))
		}
		return tracks
	}
	for _, c := range []struct {
		name   string
		tracks []model.Track
		want   analysis.Motion
	}{
		{"one corral among subdiffusion", pool(corral, subdiffusion, 15, 0.5), analysis.MotionHeldBack},
		{"one subdiffusive among corrals", pool(subdiffusion, wide, 30, 1), analysis.MotionHeldBack},
		{"all in corrals", pool(corral, corral, 200, 0.5), analysis.MotionCorral},
		{"all subdiffusive", pool(subdiffusion, subdiffusion, 200, 0.5), analysis.MotionSubdiffusion},
	} {
		t.Run(c.name, func(t *testing.T) {
			data, err := analysis.Prepare(model.XY, analysis.Options{}, c.tracks...)
			if err != nil {
				t.Fatal(err)
			}
			r, err := data.Analyze(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			if !(r.PFit < 0.05) {
				t.Fatalf("the tracks pass for alike, with p = %.3f", r.PFit)
			}
			if r.Motion != c.want {
				t.Errorf("the motion is %s, want %s", r.Motion, c.want)
			}
		})
	}
}
