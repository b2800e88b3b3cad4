package tracker

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/corral/corral/model"
)

type tracks []model.Track

func (s tracks) Len() int                { return len(s) }
func (s tracks) Track(i int) model.Track { return s[i] }

// file returns simulated tracks whose positions have been written by a function.
func file(sim model.Simulation, count int, written func(float64) float64) (s tracks) {
	for i := range count {
		t := sim.Track(i)
		for _, pos := range t.Pos {
			for j := range pos {
				pos[j] = written(pos[j] + 3.7*float64(i%9))
			}
		}
		s = append(s, t)
	}
	return s
}

func toStep(step float64) func(float64) float64 {
	return func(v float64) float64 { return math.Round(v/step) * step }
}

var writers = []func(float64) float64{
	func(v float64) float64 { return v }, func(v float64) float64 { return float64(float32(v)) }, toStep(1e-4),
	toStep(1e-3),
	func(v float64) float64 {
		v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 5, 64), 64)
		return v
	},
}

func usual(seed uint64) model.Simulation {
	return model.Simulation{Motion: model.Free, D: 0.2, Noise: 0.025, Dt: 0.025, N: 50, Dims: 2, Seed: seed}
}

func TestCleanFilesShowNothing(t *testing.T) {
	const files = 600
	alarms := 0
	for seed := range uint64(files) {
		r, sim := rand.New(rand.NewPCG(seed, 1)), usual(seed)
		sim.Motion = []model.Motion{model.OU, model.Box, model.Free, model.Directed, model.Hop,
			model.Channel}[r.IntN(6)]
		sim.L, sim.D, sim.Velocity, sim.Dwell = 0.1+r.Float64()/2, math.Pow(10, 1-4*r.Float64()), 3*r.Float64(), 1
		sim.N, sim.Dims, sim.Gaps = 3<<r.IntN(8), 1+r.IntN(3), float64(r.IntN(2))/5
		sim.Noise = 0.01 + 0.04*r.Float64()
		if found := Examine(file(sim, 1+r.IntN(3000/sim.N), writers[r.IntN(len(writers))])); found != (Findings{}) {
			alarms++
			t.Logf("%+v gives %+v", sim, found)
		}
	}
	if t.Logf("%d of %d files", alarms, files); alarms > files/50 {
		t.Error("that is over 2%")
	}
}

// Slow tracks lie near a straight line by chance, and fast ones beside them must not make that look wilful.
func TestMixturesLoseNoPoint(t *testing.T) {
	for seed := range uint64(400) {
		r := rand.New(rand.NewPCG(seed, 2))
		written := append(slices.Clone(writers), toStep(0.01))[r.IntN(len(writers)+1)]
		var all tracks
		for part := range uint64(3) {
			sim := usual(3*seed + part)
			sim.D, sim.Noise = math.Pow(10, 1-7*r.Float64()), math.Pow(10, -1.3-2*r.Float64())
			sim.N, sim.Dims = 3<<r.IntN(7), 1+int(seed%2)
			all = append(all, file(sim, 1+r.IntN(1500/sim.N), written)...)
		}
		// Two molecules that share an ID take turns in one track.
		shared := model.Track{}
		for i := range min(all[0].Len(), all[1].Len()) {
			for _, t := range all[:2] {
				shared.Frame, shared.Pos[0] = append(shared.Frame, t.Frame[i]), append(shared.Pos[0], t.Pos[0][i])
			}
		}
		if found := Examine(append(all, shared)); found.Fills() {
			t.Errorf("seed %d: copies %v, straight lines %v", seed, found.copies, found.rules)
		}
	}
}

func TestFilledGapsAreFound(t *testing.T) {
	for seed := range uint64(32) {
		sim := usual(seed)
		sim.Gaps, sim.D, sim.N = 0.25, float64(seed/16)/5, 100
		written, copies := writers[seed%5], seed%8 >= 4
		whole := file(sim, 1+int(seed%16/8)*20, writers[0])
		var filled tracks
		for _, t := range whole {
			out := model.Track{}
			for i := range t.Len() {
				for frame := t.Frame[max(i-1, 0)] + min(float64(i), 1); frame <= t.Frame[i]; frame++ {
					left := (t.Frame[i] - frame) / max(t.Frame[i]-t.Frame[max(i-1, 0)], 1)
					if copies {
						left = math.Ceil(left)
					}
					out.Frame = append(out.Frame, frame)
					for a, pos := range t.Pos[:2] {
						out.Pos[a] = append(out.Pos[a], written((1-left)*pos[i]+left*pos[max(i-1, 0)]))
					}
				}
			}
			filled = append(filled, out)
		}
		found := Examine(filled)
		left := filled[0].Without(found.Filled(filled[0])).Frame
		invented := slices.ContainsFunc(left, func(frame float64) bool {
			return !slices.Contains(whole[0].Frame, frame)
		})
		if invented || len(left) < whole[0].Len()-2 {
			t.Errorf("seed %d: %+v leaves %d points, for %d that were measured", seed, found, len(left), whole[0].Len())
		}
	}
}

func TestACoarseGridIsFound(t *testing.T) {
	for _, d := range []float64{0.005, 0.02, 0.2, 2} {
		sim := usual(1)
		sim.D, sim.N = d, 100
		found := Examine(file(sim, 10, func(v float64) float64 { return toStep(0.01)(toStep(0.1067)(v)) }))
		if d < 1 && math.Abs(found.Pitch-0.1067) > 2e-3 || found.Fills() || found.Radius > 0 {
			t.Errorf("D = %v gives %+v", d, found)
		}
	}
}

// linked cuts tracks wherever a step is longer than a radius.
func linked(all tracks, radius float64) (cut tracks) {
	for _, t := range all {
		from := 0
		for i := 1; i <= t.Len(); i++ {
			if i == t.Len() || math.Hypot(t.Pos[0][i]-t.Pos[0][i-1], t.Pos[1][i]-t.Pos[1][i-1]) > radius {
				cut, from = append(cut, t.Part(from, i)), i
			}
		}
	}
	return cut
}

func TestALinkingRadiusIsFound(t *testing.T) {
	// The squared steps have the mean 4DΔt + 4σ² = 0.0225, so these lose 17% and 4% of them.
	for radius, count := range map[float64]int{0.2: 30, 0.27: 200} {
		for seed := range uint64(10) {
			if found := Examine(linked(file(usual(seed), count, writers[2]),
				radius)); math.Abs(found.Radius/radius-1) > 0.02 {
				t.Errorf("seed %d: a radius of %v gives %+v", seed, radius, found)
			}
		}
	}
}

func ExampleExamine() {
	fmt.Printf("%.2f µm\n", Examine(file(usual(1), 10, toStep(0.16))).Pitch)
	// Output: 0.16 µm
}
