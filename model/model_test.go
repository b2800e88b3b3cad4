package model

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

var paperCase = Simulation{L: 0.4, D: 0.2, Noise: 0.05, Dt: 0.025, N: 100, Seed: 1}

func TestSimulatedMSDMatchesTheory(t *testing.T) {
	for _, motion := range []Motion{OU, Box, Free} {
		for _, exposure := range []float64{0, 0.01, 0.025} {
			s := paperCase
			s.Motion, s.Exposure, s.N = motion, exposure, 100_000
			x := s.Track(0).Pos[X]
			for _, lag := range []int{1, 2, 8} {
				sum := 0.0
				for i := lag; i < len(x); i++ {
					sum += (x[i] - x[i-lag]) * (x[i] - x[i-lag])
				}
				theory := s.Truth().MSD
				if motion == Box {
					theory = s.Truth().BoxMSD
				}
				got, want := sum/float64(len(x)-lag), theory(float64(lag)*s.Dt, exposure)
				if math.Abs(got/want-1) > 0.03 {
					t.Errorf("%v, exposure %v, lag %d: MSD %.5f, theory %.5f", motion, exposure, lag, got, want)
				}
			}
		}
	}
}

func TestMSDLimits(t *testing.T) {
	p := Params{Kappa: 15, D: 0.2}
	for name, c := range map[string]struct{ got, want, tol float64 }{
		"OU plateau":       {p.MSD(100, 0), 0.4 * 0.4 / 6, 1e-12},
		"box plateau":      {p.BoxMSD(100, 0), 0.4 * 0.4 / 6, 1e-6},
		"box starts free":  {p.BoxMSD(1e-5, 0), 2 * 0.2 * 1e-5, 0.01},
		"Berglund's blur":  {Params{D: 0.2}.MSD(0.025, 0.025), 2 * 0.2 * 0.025 * 2 / 3, 1e-12},
		"weak spring":      {Params{Kappa: 1e-5, D: 0.2}.MSD(0.025, 0.025), 2 * 0.2 * 0.025 * 2 / 3, 1e-5},
		"series meets sum": {BlurredVariance(0.0999), 2 * (0.0999 + math.Expm1(-0.0999)) / (0.0999 * 0.0999), 1e-12},
	} {
		if math.Abs(c.got/c.want-1) > c.tol {
			t.Errorf("%s: got %g, want %g", name, c.got, c.want)
		}
	}
}

func TestOneSeedSharesItsNumbers(t *testing.T) {
	longer, box, other := paperCase, paperCase, paperCase
	longer.N, box.Motion, other.Seed = 200, Box, 2
	x := paperCase.Track(0).Pos[X]
	if !slices.Equal(x, longer.Track(0).Pos[X][:100]) {
		t.Error("a larger N does not extend the track")
	}
	if r := stat.Correlation(x, box.Track(0).Pos[X], nil); r < 0.8 {
		t.Errorf("box and OU correlate by only %.2f", r)
	}
	if r := stat.Correlation(x, other.Track(0).Pos[X], nil); math.Abs(r) > 0.4 {
		t.Errorf("two seeds correlate by %.2f", r)
	}
}

func TestBoxWallsAndVelocity(t *testing.T) {
	s := Simulation{Motion: Box, L: 0.1, D: 5, Dt: 0.025, N: 2000}
	if x := s.Track(0).Pos[X]; slices.Max(x) > 0.05 || slices.Min(x) < -0.05 {
		t.Errorf("the molecule left its box: %g to %g", slices.Min(x), slices.Max(x))
	}
	s = Simulation{Motion: Directed, Velocity: 2, Dt: 0.5, N: 4, Dims: 2}
	if pos := s.Track(0).Pos; pos[X][3] != 3 || pos[Y][3] != 0 {
		t.Errorf("directed motion ended at %g, %g", pos[X][3], pos[Y][3])
	}
}

func TestCutCountsFramesNotRows(t *testing.T) {
	track := Track{Frame: []float64{3, 4, 5, 7, 8, 10, 12}, Pos: [3][]float64{{0, 1, 2, 3, 4, 5, 6}}}
	got := track.Cut(Window{First: 4, HasFirst: true, Every: 2, Points: 3})
	if !slices.Equal(got.Frame, []float64{4, 8, 10}) || !slices.Equal(got.Pos[X], []float64{1, 4, 5}) {
		t.Errorf("got frames %v, x %v", got.Frame, got.Pos[X])
	}
}

func TestUnitNames(t *testing.T) {
	for name, want := range map[string]float64{"µm": 1, "μm": 1, "Microns": 1, "NM": 1e-3, "metres": 1e6} {
		if got, _, ok := LengthUnit(name); !ok || got != want {
			t.Errorf("%s is %g µm, want %g", name, got, want)
		}
	}
	if _, _, ok := LengthUnit("ms"); ok {
		t.Error("ms passed for a length")
	}
}
