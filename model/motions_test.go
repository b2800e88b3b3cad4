package model

import (
	"math"
	"testing"
)

func TestSubdiffusionHasItsMSD(t *testing.T) {
	for _, exposure := range []float64{0, 0.02} {
		s := Simulation{
			Motion: Subdiffusion, Alpha: 0.4, D: 0.2, Noise: 0.02, Dt: 0.025, Exposure: exposure, N: 41, Seed: 1,
		}
		law := PowerLaw{K: s.D * math.Pow(s.Dt, 1-s.Alpha), Alpha: s.Alpha, Noise: s.Noise}
		paths := make([][]float64, 3000)
		for i := range paths {
			paths[i] = s.Track(i).Pos[X]
		}
		for _, lag := range []int{1, 4, 40} {
			msd := 0.0
			for _, x := range paths {
				msd += (x[lag] - x[0]) * (x[lag] - x[0]) / float64(len(paths))
			}
			if want := law.MSD(float64(lag)*s.Dt, exposure); math.Abs(msd/want-1) > 0.08 {
				t.Errorf("exposure %g, lag %d: %g, want %g", exposure, lag, msd, want)
			}
		}
	}
}

func TestStaysLastTheDwellTimeAndHoldTheMolecule(t *testing.T) {
	for _, motion := range []Motion{Hop, Transient} {
		s := Simulation{Motion: motion, L: 0.4, D: 0.2, Dwell: 1, Dt: 0.025, N: 60_000, Dims: 2, Seed: 1}
		stays, x := s.Stays(0), s.Track(0).Pos[X]
		changes, squares, pairs := 0.0, 0.0, 0.0
		for i := 20; i < s.N; i++ {
			if stays[i] != stays[i-1] {
				changes++
			}
			if stays[i] > 0 && stays[i] == stays[i-20] { // by then it has forgotten where it was
				squares, pairs = squares+(x[i]-x[i-20])*(x[i]-x[i-20]), pairs+1
			}
		}
		dwell, width := float64(s.N)*s.Dt/changes, math.Sqrt(6*squares/pairs)
		if math.Abs(dwell-1) > 0.1 || math.Abs(width/s.L-1) > 0.06 {
			t.Errorf("%v: a stay lasts %g s, in a corral of %g µm", motion, dwell, width)
		}
	}
}

func TestAMovingCorralHasItsMSD(t *testing.T) {
	for _, exposure := range []float64{0, 0.025} {
		s := Simulation{
			Motion: MovingCorral, L: 0.4, D: 0.2, DLong: 0.03, Noise: 0.02, Dt: 0.025, Exposure: exposure,
			N: 101, Seed: 4,
		}
		inside := Params{Kappa: 12 * 0.17 / 0.16, D: 0.17, Noise: 0.02}
		for _, lag := range []int{1, 5, 100} {
			const tracks = 4000
			got := 0.0
			for i := range tracks {
				x := s.Track(i).Pos[X]
				got += math.Pow(x[lag]-x[0], 2) / tracks
			}
			time := float64(lag) * s.Dt
			if want := inside.MSD(time, exposure) + 2*0.03*(time-exposure/3); math.Abs(got/want-1) > 0.07 {
				t.Errorf("exposure %v, lag %d: %v, want %v", exposure, lag, got, want)
			}
		}
	}
}
