package main

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/model"
)

func (s *study) populations() {
	s.mixtures()
	s.focalDepth()
}

// kind is a true population. Its L is zero unless it is a corral.
type kind struct {
	motion   analysis.Motion
	share, L float64
}

func mixtureOf(kinds ...kind) mixture {
	return func(random *rand.Rand, sim *model.Simulation) {
		chance, k := random.Float64(), 0
		for ; k < len(kinds)-1 && chance > kinds[k].share; k++ {
			chance -= kinds[k].share
		}
		switch kinds[k].motion {
		case analysis.MotionNoiseOnly:
			sim.D = 0
		case analysis.MotionCorral:
			sim.Motion, sim.L = model.OU, kinds[k].L
		case analysis.MotionSubdiffusion:
			sim.Motion, sim.Alpha = model.Subdiffusion, 0.5
		}
	}
}

func populationsOf(tracks []model.Track, o population.Options) population.Result {
	return populationsWith(analysis.Options{}, tracks, o)
}

func populationsWith(camera analysis.Options, tracks []model.Track, o population.Options) population.Result {
	d, err := analysis.Prepare(model.XY, camera, tracks...)
	if err != nil {
		return population.Result{}
	}
	r, _ := population.Find(context.Background(), d, o) // it fails only when cancelled
	return r
}

func (s *study) split(m mixture) []population.Result {
	sim := s.seeded(model.Simulation{D: 0.2, Noise: 0.025})
	return repeat(s.files, func(trial int) population.Result {
		return populationsOf(m.file(sim, trial, 1000, 15), population.Options{})
	})
}

func (s *study) mixtures() {
	still, corral, free := analysis.MotionNoiseOnly, analysis.MotionCorral, analysis.MotionFree
	s.table("Populations: 1000 tracks of 15 points on average, D = 0.2, noise 25 nm", "Truth", "right populations",
		"fractions within 5 points", "L within 10%", "covers the fraction", "covers L")
	for _, c := range []struct {
		name  string
		kinds []kind
	}{
		{"30% in 300 nm, 70% free", []kind{{corral, 0.3, 0.3}, {free, 0.7, 0}}},
		{"20% immobile, 30% in 300 nm, 50% free", []kind{{still, 0.2, 0}, {corral, 0.3, 0.3}, {free, 0.5, 0}}},
		{"Half in 200 nm, half in 600 nm", []kind{{corral, 0.5, 0.2}, {corral, 0.5, 0.6}}},
		{"All in 400 nm", []kind{{corral, 1, 0.4}}},
		{"All free", []kind{{free, 1, 0}}},
	} {
		type match struct {
			found population.Population
			truth kind
		}
		var all, corrals []match
		right := share(s.split(mixtureOf(c.kinds...)), func(r population.Result) bool {
			same := slices.EqualFunc(r.Populations, c.kinds,
				func(p population.Population, k kind) bool { return p.Motion == k.motion })
			for k := 0; same && k < len(c.kinds); k++ {
				all = append(all, match{r.Populations[k], c.kinds[k]})
			}
			return same
		})
		corrals = slices.DeleteFunc(slices.Clone(all), func(m match) bool { return m.truth.L == 0 })
		cell := func(what string, among []match, holds func(match) bool) string {
			if len(among) == 0 {
				return ""
			}
			return s.hold(c.name+": "+what, share(among, holds), 90, 100)
		}
		s.row(c.name, s.hold(c.name, right, 90, 100),
			cell("shares", all, func(m match) bool { return math.Abs(m.found.Share.Value-m.truth.share) <= 0.05 }),
			cell("L", corrals, func(m match) bool { return math.Abs(m.found.L.Value/m.truth.L-1) <= 0.1 }),
			cell("coverage of shares", all, func(m match) bool { return m.found.Share.Covers(m.truth.share) }),
			cell("coverage of L", corrals, func(m match) bool { return m.found.L.Covers(m.truth.L) }))
	}
}

// inSlab returns what a microscope with a focal depth of 700 nm sees of molecules that
// shine for 15 frames on average: each run of frames in focus is a track.
func inSlab(sim model.Simulation, trial int) (tracks []model.Track) {
	const depth, cell = 0.7, 4.0
	sim.Dims = 3
	random := rand.New(rand.NewPCG(sim.Seed+1, uint64(trial)))
	for _, t := range mixture(stillAndFree).file(sim, trial, 5000, 15) {
		start, from := cell*random.Float64(), 0
		for i := 0; i <= t.Len(); i++ {
			if i < t.Len() && math.Mod(start+t.Pos[model.Z][i]+100*cell, cell) < depth {
				continue
			}
			if i-from > 1 {
				tracks = append(tracks, t.Part(from, i))
			}
			from = i + 1
		}
	}
	return tracks
}

func (s *study) focalDepth() {
	s.table("A focal depth of 700 nm: 40% immobile, and 60% free with D = 3 at Δt = 10 ms", "The immobile fraction",
		"Percent")
	sim := s.seeded(model.Simulation{D: 3, Noise: 0.025, Dt: 0.01})
	stillShare := func(depth float64) figure {
		return mean(repeat(s.files/4+2, func(trial int) float64 {
			return 100 * populationsOf(inSlab(sim, trial), population.Options{Depth: depth}).Populations[0].Share.Value
		}))
	}
	s.row("As seen", plain(stillShare(0)))
	s.row("With `--depth 700nm`", s.hold("the share in a slab", stillShare(0.7), 35, 45))
}
