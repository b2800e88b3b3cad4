package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/drift"
	"github.com/corral/corral/model"
)

func (s *study) motions() {
	s.subdiffusion()
	s.readings()
	s.outliers()
	s.drift()
	s.poolsWithNoWall()
	s.hopDiffusion()
	s.passingCorrals()
}

func reads(m analysis.Motion) func(analysis.Result) bool {
	return func(r analysis.Result) bool { return r.Motion == m }
}

// onBothAxes analyzes a quarter of the usual number of tracks. Their exposure is given.
func (s *study) onBothAxes(sim model.Simulation) outcomes {
	return s.analyze(sim, analysis.Options{Exposure: sim.Exposure}, model.XY, s.tracks/4, 1, nil)
}

func (s *study) subdiffusion() {
	s.table("Subdiffusion, D = 0.2 and noise 25 nm unless stated", "α", "`corral`: N = 50", "100", "400",
		"or `hop_diffusion`, at 400", "`subdiffusion` at 400", "median α - true, ×100", "covers α")
	for _, c := range []struct {
		name string
		sim  model.Simulation
	}{
		{"0.3", model.Simulation{Alpha: 0.3}}, {"0.45", model.Simulation{Alpha: 0.45}},
		{"0.6", model.Simulation{Alpha: 0.6}}, {"0.8", model.Simulation{Alpha: 0.8}},
		{"0.5, blur", model.Simulation{Alpha: 0.5, Exposure: 0.025}},
		{"0.4, 20% gaps", model.Simulation{Alpha: 0.4, Gaps: 0.2}},
		{"0.55, D = 0.06, noise 12 nm, Δt = 10 ms", model.Simulation{Alpha: 0.55, D: 0.06, Noise: 0.012, Dt: 0.01}},
	} {
		sim, cells := c.sim, []string{c.name}
		sim.Motion = model.Subdiffusion
		if sim.D == 0 {
			sim.D, sim.Noise = 0.2, 0.025
		}
		var o outcomes
		for _, sim.N = range []int{50, 100, 400} {
			o = s.onBothAxes(sim)
			cells = append(cells, s.hold(fmt.Sprintf("α = %s, N = %d: corral", c.name, sim.N),
				o.share(reads(analysis.MotionCorral)), 0, 7))
			s.hold(fmt.Sprintf("α = %s, N = %d: any wall", c.name, sim.N), o.share(hasWall), 0, 8)
		}
		errors := o.errors(func(r analysis.Result) float64 { return 1 + r.Alpha.Value - sim.Alpha }, 1)
		s.row(append(cells, plain(o.share(hasWall)),
			s.holdIf(sim.Alpha <= 0.6, "α = "+c.name+": subdiffusion", o.share(reads(analysis.MotionSubdiffusion)), 65,
				100),
			s.hold("α = "+c.name+": bias", median(errors), -5, 5),
			s.hold("α = "+c.name+": coverage",
				o.share(func(r analysis.Result) bool { return r.Alpha.Covers(sim.Alpha) }), 92, 99))...)
	}
}

func (s *study) readings() {
	s.table("The right motion type, D = 0.2", "Tracks", "Motion", "Percent", "`corral`")
	for _, c := range []struct {
		name  string
		sim   model.Simulation
		right analysis.Motion
		least float64
	}{
		{"The paper's case, N = 100", model.Simulation{L: 0.4, Noise: 0.05, N: 100}, analysis.MotionCorral, 75},
		{"The paper's case, N = 400", model.Simulation{L: 0.4, Noise: 0.05, N: 400}, analysis.MotionCorral, 97},
		{"A box, N = 100", model.Simulation{Motion: model.Box, L: 0.4, Noise: 0.05, N: 100}, analysis.MotionCorral, 75},
		{"A box, N = 400", model.Simulation{Motion: model.Box, L: 0.4, Noise: 0.05, N: 400}, analysis.MotionCorral, 97},
		{"Free, N = 50", model.Simulation{Motion: model.Free, Noise: 0.05, N: 50}, analysis.MotionFree, 88},
		{
			"Free, N = 400, blur and 15% gaps", model.Simulation{Motion: model.Free, Noise: 0.03, N: 400,
				Exposure: 0.02, Gaps: 0.15}, analysis.MotionFree, 88,
		},
		{"Free, N = 2000", model.Simulation{Motion: model.Free, Noise: 0.025, N: 2000}, analysis.MotionFree, 88},
		{
			"One hop of 1.5 L, N = 400", model.Simulation{L: 0.4, Noise: 0.05, N: 400, Jump: 0.6},
			analysis.MotionChanges, 90,
		},
		{
			"Directed at 1.5 µm/s, N = 200", model.Simulation{Motion: model.Directed, Velocity: 1.5, Noise: 0.03,
				N: 200}, analysis.MotionDirected, 0,
		},
	} {
		c.sim.D = 0.2
		o := s.onBothAxes(c.sim)
		s.row(c.name, "`"+string(c.right)+"`", s.hold(c.name, o.share(reads(c.right)), c.least, 100),
			plain(o.share(reads(analysis.MotionCorral))))
	}
}

// caught returns a free track that is in a corral for so many frames, from a place that depends on its index.
func caught(sim model.Simulation, index, frames int) model.Track {
	noise, free, held := sim, sim, sim
	noise.Motion, noise.D = model.Free, 0
	free.Motion, free.Noise, free.Seed = model.Free, 0, sim.Seed+1e6
	held.Motion, held.Noise, held.Seed = model.OU, 0, sim.Seed+2e6
	t, outside, inside := noise.Track(index), free.Track(index), held.Track(index)
	from := index * 37 % (sim.N - frames)
	for _, a := range model.XY.Coordinates() {
		x := 0.0
		for i := 1; i < sim.N; i++ {
			path := outside.Pos[a]
			if i > from && i <= from+frames {
				path = inside.Pos[a]
			}
			x += path[i] - path[i-1]
			t.Pos[a][i] += x
		}
	}
	return t
}

func (s *study) passingCorrals() {
	s.table("A passing corral: N = 400, D = 0.2 and noise 25 nm", "Tracks", "`changes`")
	sim := s.seeded(model.Simulation{L: 0.25, D: 0.2, Noise: 0.025, Alpha: 0.5, DLong: 0.005, N: 400})
	for _, frames := range []int{150, 75} {
		name := fmt.Sprintf("Free, with %d frames in a corral of 250 nm", frames)
		o := outcomes(repeat(s.tracks/4, func(i int) analysis.Result {
			return analyzed(model.XY, analysis.Options{}, caught(sim, i, frames))
		}))
		s.row(name, s.holdIf(frames == 150, name, o.share(reads(analysis.MotionChanges)), 85, 100))
	}
	for _, sim.Motion = range []model.Motion{model.Free, model.OU, model.Box, model.Subdiffusion, model.MovingCorral} {
		name := "No change: " + sim.Motion.String()
		s.row(name, s.hold(name, s.onBothAxes(sim).share(reads(analysis.MotionChanges)), 0, 5))
	}
}

func (s *study) outliers() {
	s.table("Outliers: 2% of the points 1 µm off, L = 400 nm, D = 0.2", "N, noise nm", "warned",
		"bias once dropped: D", "L",
		"clean tracks: bias of D", "warned")
	for _, c := range [][2]int{{100, 25}, {400, 25}, {100, 50}, {400, 50}} {
		n := c[0]
		sim := s.seeded(model.Simulation{L: 0.4, D: 0.2, Noise: float64(c[1]) / 1000, N: n})
		spoiled := func(i int) model.Track {
			t := sim.Track(i)
			wrongLinks(t, rand.New(rand.NewPCG(sim.Seed, uint64(i))))
			return t
		}
		found := func(t model.Track) bool { return len(analysis.Outliers(t)[0]) > 0 }
		dropped := outcomes(repeat(s.tracks/4, func(i int) analysis.Result {
			t := spoiled(i)
			return analyzed(model.XY, analysis.Options{}, t.Without(analysis.Outliers(t)[0]))
		}))
		clean := outcomes(repeat(s.tracks/4,
			func(i int) analysis.Result { return analyzed(model.XY, analysis.Options{}, sim.Track(i)) }))
		name, ownBias := fmt.Sprint(n, ", ", c[1]), median(clean.errors(bestD, sim.D))
		// No dropping can mend the bias that best D has on the clean tracks.
		s.row(name, s.hold(name+": warned", share(repeat(s.tracks, spoiled), found), 90, 100),
			s.holdIf(ownBias.value < 8, name+": D", median(dropped.errors(bestD, sim.D)), -10, 10),
			s.hold(name+": L", median(dropped.errors(bestL, sim.L)), -10, 10),
			plain(ownBias), s.hold(name+": clean", share(repeat(s.tracks, sim.Track), found), 0, 3))
	}
}

// movie returns 30 tracks that start at different times, with a curved drift of the given size in µm.
func movie(sim model.Simulation, trial int, size float64) (tracks []model.Track) {
	for i := range 30 {
		t := sim.Track(30*trial + i)
		for j := range t.Frame {
			t.Frame[j] += float64(i * 7 % 100)
			along := t.Frame[j] / 200
			t.Pos[model.X][j] += size * (along + 0.3*math.Sin(5*along))
			t.Pos[model.Y][j] += size * along * along
		}
		tracks = append(tracks, t)
	}
	return tracks
}

func (s *study) drift() {
	s.table("Drift", "Case", "Percent")
	sim := s.seeded(model.Simulation{L: 0.4, D: 0.2, Noise: 0.03, N: 100})
	fit := func(size float64, remove bool) outcomes {
		return repeat(s.files, func(trial int) analysis.Result {
			tracks := movie(sim, trial, size)
			if remove {
				tracks, _, _ = drift.RemoveShared(context.Background(), tracks) // it fails only when cancelled
			}
			return analyzed(model.XY, analysis.Options{DriftRemoved: remove}, tracks...)
		})
	}
	line := func(name string, f figure, lo, hi float64) { s.row(name, s.hold(name, f, lo, hi)) }
	steady, needless := fit(0, false), fit(0, true)
	for i := range needless {
		needless[i].Best.L.Value /= steady[i].Best.L.Value
	}
	line("30 tracks with a curved drift of 1.2 µm: warned", fit(0.8, false).share(warned(analysis.Drift)), 95, 100)
	line("The bias of L once that is removed", median(fit(0.8, true).errors(bestL, sim.L)), -5, 5)
	line("With no drift: warned", steady.share(warned(analysis.Drift)), 0, 3)
	line("With no drift: the change in L from removing one", median(needless.errors(bestL, 1)), -2, 2)
	for _, n := range []int{50, 400} {
		free := s.seeded(model.Simulation{Motion: model.Free, D: 0.2, Noise: 0.05, N: n})
		detrended := repeat(s.tracks/4, func(i int) analysis.Result {
			t := free.Track(i)
			return analyzed(model.XY, analysis.Options{Detrended: true}, drift.Line(t).Remove(t))
		})
		line(fmt.Sprintf("Free tracks less their line, N = %d: confined", n), share(detrended, confined), 0, 6.5)
	}
}

// mixture gives the motion of each track of a file, from random numbers of its own.
type mixture func(random *rand.Rand, sim *model.Simulation)

// file returns tracks whose lengths are geometric, from 2 points up, with the given mean.
func (m mixture) file(sim model.Simulation, trial, tracks int, meanPoints float64) []model.Track {
	random, out := rand.New(rand.NewPCG(sim.Seed, uint64(trial))), make([]model.Track, tracks)
	for i := range out {
		own := sim
		own.Motion, own.N = model.Free, 2+int(random.ExpFloat64()*(meanPoints-1.5))
		m(random, &own)
		out[i] = own.Track(trial*tracks + i)
	}
	return out
}

func stillAndFree(random *rand.Rand, sim *model.Simulation) {
	if random.Float64() < 0.4 {
		sim.D = 0
	}
}

// slowAndFast makes half of the tracks ten times as slow.
func slowAndFast(random *rand.Rand, sim *model.Simulation) {
	sim.D /= 1 + 9*float64(random.IntN(2))
}

// logNormal spreads D by a factor of e either way, and keeps its mean.
func logNormal(random *rand.Rand, sim *model.Simulation) {
	sim.D *= math.Exp(random.NormFloat64() - 0.5)
}

func (s *study) poolsWithNoWall() {
	s.table("Pools with no wall: 300 tracks of 2 points and up, 12 on average", "Tracks", "confined", "`corral`",
		"`mixed_tracks`", "covers mean D")
	for _, c := range []struct {
		name string
		mixture
		meanD float64
	}{
		{"All free alike", func(*rand.Rand, *model.Simulation) {}, 0.2},
		{"40% immobile, 60% free", stillAndFree, 0.12},
		{"Half with D = 0.02, half with 0.2", slowAndFast, 0.11},
		{"Log-normal D", logNormal, 0.2},
	} {
		sim := s.seeded(model.Simulation{D: 0.2, Noise: 0.03})
		o := outcomes(repeat(s.repeats, func(trial int) analysis.Result {
			return analyzed(model.XY, analysis.Options{}, c.file(sim, trial, 300, 12)...)
		}))
		covered := o.share(func(r analysis.Result) bool { return r.FreeD.Covers(c.meanD) })
		s.row(c.name, s.hold(c.name+": confined", o.share(confined), 0, 7),
			plain(o.share(reads(analysis.MotionCorral))), plain(o.share(warned(analysis.MixedTracks))),
			s.hold(c.name+": coverage", covered, 92, 100))
	}
}
