package segment_test

import (
	"math"
	"testing"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/segment"
	"github.com/corral/corral/model"
)

const (
	seed = 1
	dt   = 0.02
)

// leg is a part of a made-up track. Its motion is MotionCorral or MotionFree.
type leg struct {
	motion analysis.Motion
	points int
}

func held(points int) leg { return leg{analysis.MotionCorral, points} }

func free(points int) leg { return leg{analysis.MotionFree, points} }

// scene holds the width of every corral, and D in and out of them.
type scene struct{ l, inside, outside float64 }

// track joins the legs end to end, and returns their true segments too. Each index has random numbers of its own.
func (s scene) track(index int, legs ...leg) (analysis.Recording, []segment.Stretch) {
	const noise = 0.01
	sim := model.Simulation{Motion: model.Free, Noise: noise, Dt: dt, Dims: 2, Seed: 1000*seed + uint64(index)}
	for _, l := range legs {
		sim.N += l.points
	}
	track := sim.Track(len(legs)) // noise alone, to which the motion is added
	sim.Noise = 0
	sim.L = s.l
	var truth []segment.Stretch
	var end [2]float64
	first := 0
	for k, l := range legs {
		sim.N = l.points + 1
		sim.Motion = model.Free
		sim.D = s.outside
		if l.motion == analysis.MotionCorral {
			sim.Motion = model.OU
			sim.D = s.inside
		}
		path := sim.Track(k)
		for a, pos := range path.Pos[:2] {
			for i, v := range pos[1:] {
				track.Pos[a][first+i] += end[a] + v - pos[0]
			}
			end[a] += pos[l.points] - pos[0]
		}
		truth = append(truth, segment.Stretch{First: first, Last: first + l.points - 1, Motion: l.motion, Sure: 1})
		first += l.points
	}
	return analysis.Recording{Track: track}, truth
}

// near fails unless got lies within the tolerance of want.
func near(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.6g, want %.6g within %.2g", name, got, want, tolerance)
	}
}
