package analysis

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"

	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/model"
)

func shapeCase(m model.Motion, seed uint64) model.Simulation {
	return model.Simulation{
		Motion: m, L: 0.3, LLong: 0.6, Angle: 40, D: 0.2, DLong: 0.005, Alpha: 0.5, Velocity: 1, Dwell: 2, Noise: 0.025,
		Dt: 0.025, N: 400, Dims: 2, Seed: seed,
	}
}

// turned returns the tracks as a camera would see them that is turned back by an angle in degrees.
func turned(tracks []model.Track, angle float64) (out []model.Track) {
	sin, cos := math.Sincos(angle * math.Pi / 180)
	for _, t := range tracks {
		x, y := slices.Clone(t.Pos[model.X]), slices.Clone(t.Pos[model.Y])
		for i := range x {
			x[i], y[i] = cos*x[i]-sin*y[i], sin*x[i]+cos*y[i]
		}
		t.Pos[model.X], t.Pos[model.Y] = x, y
		out = append(out, t)
	}
	return out
}

func TestNothingDependsOnHowTheCameraWasTurned(t *testing.T) {
	for seed := range uint64(3 * len(model.MotionNames())) {
		sim, count := shapeCase(model.Motion(seed/3), seed), 1
		switch seed % 3 {
		case 1:
			sim.N, sim.Gaps, sim.Exposure = 100, 0.1, 0.02
		case 2:
			sim.N, count = 20, 25
		}
		var tracks []model.Track
		for i := range count {
			tracks = append(tracks, sim.Track(i))
		}
		angle, options := 17+37*float64(seed), Options{Exposure: sim.Exposure}
		a, b := mustAnalyze(t, model.XY, options, tracks...),
			mustAnalyze(t, model.XY, options, turned(tracks, angle)...)
		words := func(r Result) string {
			return fmt.Sprint(r.Verdict, r.Motion, r.RunnerUp, r.Shape(), r.Wall, r.Warnings, r.Outliers)
		}
		if words(a) != words(b) {
			t.Errorf("seed %d: %s, and once turned %s", seed, words(a), words(b))
		}
		numbers := func(r Result) (all []float64) {
			for _, name := range []string{motion.D, motion.L, motion.LongWidth, motion.ShortWidth} {
				all = append(all, r.Quoted(name).Value, r.Quoted(name).Lo, r.Quoted(name).Hi)
			}
			return append(all, r.Raw.Kappa, r.Best.L.Value, r.Alpha.Value, r.Speed+0.01, r.PFree+0.01, r.PFit+0.01)
		}
		for i, want := range numbers(a) {
			if got := numbers(b)[i]; math.IsNaN(got) != math.IsNaN(want) || math.Abs(got/want-1) > 0.005 {
				t.Errorf("seed %d: number %d is %v, and once turned %v", seed, i, want, got)
			}
		}
		if by := b.Quoted(motion.Angle).Value - a.Quoted(motion.Angle).Value; math.Abs(math.Remainder(by-angle,
			180)) > 0.1 {
			t.Errorf("seed %d: a turn by %v° moves the long axis by %v°", seed, angle, by)
		}
	}
}

func TestALongTrackGivesItsShape(t *testing.T) {
	for _, c := range []struct {
		model.Motion
		axis model.Axis
		form motion.Name
		wall Wall
		want map[string]float64
	}{
		{model.OU, model.XY, motion.Corral, WallSoft, map[string]float64{motion.L: 0.3}},
		{model.Ellipse, model.XY, motion.Ellipse, WallSoft,
			map[string]float64{motion.LongWidth: 0.6, motion.ShortWidth: 0.3, motion.Angle: 40, motion.L: 0.474}},
		{model.Channel, model.XY, "walled_channel", WallHard, map[string]float64{motion.L: 0.3, motion.Angle: 40}},
		{model.Disc, model.XY, "walled_corral", WallHard, map[string]float64{motion.WallRadius: 0.3 / math.Sqrt(3)}},
		{model.Box, model.X, "walled_corral", WallHard, map[string]float64{motion.WallRadius: 0.15}},
		{model.Disc, model.XYZ, "walled_corral", WallHard, map[string]float64{motion.WallRadius: 0.194}},
		{model.Ellipse, model.XYZ, motion.Ellipse, WallSoft,
			map[string]float64{motion.LongWidth: 0.6, motion.MiddleWidth: 0.3, motion.Angle: 40, motion.Tilt: 50}},
		{model.Membrane, model.XYZ, motion.Free, "", nil},
	} {
		sim := shapeCase(c.Motion, 5)
		sim.N, sim.Dims, sim.Tilt, sim.NoiseZ = 5000, max(len(c.axis.Coordinates()), 2), 50, 0.04
		r := mustAnalyze(t, c.axis, Options{}, sim.Track(0))
		name := fmt.Sprint(c.Motion, " on ", c.axis)
		if fit := r.FitOf(r.Motion); fit == nil || fit.Definition().Name != c.form || r.Wall != c.wall {
			t.Errorf("%s reads %s, %s, %s", name, r.Motion, r.Shape(), r.Wall)
		}
		near(t, name+": D", r.Quoted(motion.D).Value, sim.D, 0.025)
		for quantity, truth := range c.want {
			near(t, name+": "+quantity, r.Quoted(quantity).Value, truth, 0.06*truth)
		}
		if c.axis == model.XYZ {
			near(t, name+": the noise along z", r.NoiseZ.Value, sim.NoiseZ, 0.008)
		}
		if (r.Plane != nil) != (c.Motion == model.Membrane) || r.Plane != nil && math.Abs(r.Plane.Tilt.Value-50) > 2 {
			t.Errorf("%s has the plane %+v", name, r.Plane)
		}
	}
}

func TestRodsThatPointEveryWayHaveNoOneShape(t *testing.T) {
	sim := shapeCase(model.Ellipse, 3)
	sim.N = 40
	var tracks []model.Track
	for i := range 100 {
		sim.Angle = 111 * float64(i)
		tracks = append(tracks, sim.Track(i))
	}
	r := mustAnalyze(t, model.XY, Options{}, tracks...)
	if r.Shape() != ShapeRound || !slices.Contains(r.Warnings, Elongated) {
		t.Fatalf("it reads %s, %s, with %v", r.Motion, r.Shape(), r.Warnings)
	}
	near(t, "the long width", r.Rods.Long, 0.6, 0.07)
	near(t, "the short width", r.Rods.Short, 0.3, 0.03)
	near(t, "D", r.Quoted(motion.D).Value, sim.D, 0.025)
}

func TestNoiseThatDiffersByAxisIsNoShape(t *testing.T) {
	sim := shapeCase(model.Free, 4)
	sim.D = 0
	var tracks []model.Track
	for i := range 20 {
		tracks = append(tracks, sim.Track(i))
		floats.Scale(1.8, tracks[i].Pos[model.Y])
		if r := mustAnalyze(t, model.XY, Options{}, tracks[i]); r.OverRound > 0 {
			t.Errorf("track %d reads %s %s", i, r.Motion, r.Shape())
		}
	}
	if r := mustAnalyze(t, model.XY, Options{}, tracks...); r.OverRound > 0 || r.Rods != nil {
		t.Errorf("together they read %s %s, with %v", r.Motion, r.Shape(), r.Warnings)
	}
}

func TestACorralInAMembraneIsReadWithinThat(t *testing.T) {
	for m, shape := range map[model.Motion]Shape{model.OU: ShapeRound, model.Ellipse: ShapeEllipse} {
		sim, still := shapeCase(m, 6), shapeCase(model.Free, 7)
		sim.N, still.N, still.D = 2000, 2000, 0
		track := sim.Track(0)
		track.Pos[model.Z] = still.Track(0).Pos[model.X]
		r := mustAnalyze(t, model.XYZ, Options{}, track)
		if r.Plane == nil || r.Shape() != shape || math.Abs(r.Quoted(motion.Angle).Value-sim.Angle) > 5 {
			t.Errorf("%v reads %s %s at %v, in %v", m, r.Motion, r.Shape(), r.Quoted(motion.Angle), r.Plane)
		}
		near(t, "L", r.Quoted(motion.L).Value, sim.Truth().L(), 0.03)
	}
}

// Distances are in standard deviations, so their mean square is the number of axes.
func TestTheDensitiesOfASpreadHaveTheirMoments(t *testing.T) {
	for axes := 1; axes <= 3; axes++ {
		for _, wall := range []Wall{WallHard, WallSoft} {
			s := Spread{Axes: axes, NoiseShare: 0.1}
			for power, want := range map[float64]float64{0: 1, 2: float64(axes)} {
				got := quad.Fixed(func(r float64) float64 { return math.Pow(r, power) * s.Density(wall, r) }, 0, 7, 80,
					nil, 0)
				near(t, fmt.Sprintf("moment %v of a %s wall on %d axes", power, wall, axes), got, want, 0.002)
			}
		}
	}
}

func ExampleResult_Shape() {
	sim := model.Simulation{
		Motion: model.Ellipse, L: 0.3, LLong: 0.6, Angle: 40, D: 0.2, Noise: 0.025, Dt: 0.025, N: 4000, Dims: 2,
	}
	d, _ := Prepare(model.XY, Options{}, sim.Track(0))
	r, _ := d.Analyze(context.Background())
	fmt.Printf("a %s %s of %.1f by %.1f µm\n", r.Wall, r.Shape(), r.Quoted("L_long").Value, r.Quoted("L_short").Value)
	// Output: a soft ellipse of 0.6 by 0.3 µm
}
