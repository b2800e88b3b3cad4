package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/model"
)

func (s *study) wholeFiles() {
	s.lookalikes()
	s.exchanges()
	s.fewAmongMany()
}

// logNormalNoise spreads the noise by a factor of 1.5 either way.
func logNormalNoise(random *rand.Rand, sim *model.Simulation) {
	sim.Noise *= math.Exp(0.4 * random.NormFloat64())
}

// withSwaps lets a tenth of the tracks go back and forth between their molecule and a neighbour 100 to 400 nm away.
func withSwaps(tracks []model.Track, seed uint64) []model.Track {
	random := rand.New(rand.NewPCG(seed, 1))
	for _, t := range tracks[:len(tracks)/10] {
		distance := 0.1 + 0.3*random.Float64()
		sin, cos := math.Sincos(2 * math.Pi * random.Float64())
		swapped := false
		for i := range t.Len() {
			swapped = swapped != (random.Float64() < 0.3)
			if swapped {
				t.Pos[model.X][i] += distance * cos
				t.Pos[model.Y][i] += distance * sin
			}
		}
	}
	return tracks
}

func showsCorral(r population.Result) bool { return r.Answer.InCorrals.Value > 0 }

// lookalikes calibrates the gain that a corral must earn, on files whose steps turn back for other reasons.
func (s *study) lookalikes() {
	s.table("Files with no corral: 1000 tracks of 15 points on average", "Truth", "a corral is shown",
		"the best corral's gain: median", "95% point")
	var everyFile []population.Result
	row := func(name string, found []population.Result) {
		var gains []float64
		for _, r := range found {
			gains = append(gains, r.Answer.CorralGain)
		}
		slices.Sort(gains)
		s.row(name, s.hold(name+": corral", share(found, showsCorral), 0, 5), plain(median(gains)),
			fmt.Sprintf("%.1f", gains[len(gains)*95/100]))
	}
	for _, c := range []struct {
		name  string
		parts []mixture
		swaps bool
	}{
		{name: "40% bound, 60% free", parts: []mixture{stillAndFree}},
		{name: "Subdiffusion", parts: []mixture{mixtureOf(kind{motion: analysis.MotionSubdiffusion})}},
		{name: "Log-normal D", parts: []mixture{logNormal}},
		{name: "Log-normal noise", parts: []mixture{stillAndFree, logNormalNoise}},
		{name: "Swapped links in 10% of the tracks", parts: []mixture{stillAndFree}, swaps: true},
		{name: "All of the last three", parts: []mixture{stillAndFree, logNormal, logNormalNoise}, swaps: true},
	} {
		sim := s.seeded(model.Simulation{D: 0.2, Noise: 0.025})
		all := mixture(func(random *rand.Rand, sim *model.Simulation) {
			for _, part := range c.parts {
				part(random, sim)
			}
		})
		found := repeat(s.files, func(trial int) population.Result {
			tracks := all.file(sim, trial, 1000, 15)
			if c.swaps {
				tracks = withSwaps(tracks, sim.Seed+uint64(trial))
			}
			return populationsOf(tracks, population.Options{})
		})
		row(c.name, found)
		everyFile = append(everyFile, found...)
	}
	row("Every file above", everyFile)
}

// exchanging returns a track that is by turns bound and free, and leaves either state with the given chance in a frame.
func exchanging(sim model.Simulation, index int, boundD, chance float64) model.Track {
	random := rand.New(rand.NewPCG(sim.Seed, uint64(index)))
	fastD := sim.D
	sim.D = 0
	t := sim.Track(index) // the noise
	var pos [2]float64
	bound := random.IntN(2) == 0
	for i := 1; i < t.Len(); i++ {
		d := fastD
		if bound {
			d = boundD
		}
		for a := range pos {
			pos[a] += math.Sqrt(2*d*sim.Dt) * random.NormFloat64()
			t.Pos[a][i] += pos[a]
		}
		bound = bound != (random.Float64() < chance)
	}
	return t
}

func (s *study) exchanges() {
	const tracks = 1500
	s.table("Bound and free molecules that exchange: 1500 tracks of 16 points, Δt = 10 ms, noise 30 nm",
		"Chance in a frame, D bound, D free", "two populations", "bound within 5 points", "D within 10%",
		"dwell time within 25%", "covers the dwell time")
	for _, c := range []struct{ chance, bound, free float64 }{
		{0.02, 0, 2}, {0.05, 0.01, 1}, {0.1, 0, 2}, {0.1, 0.005, 0.5},
	} {
		sim := s.seeded(model.Simulation{Motion: model.Free, D: c.free, Noise: 0.03, Dt: 0.01, N: 16})
		found := repeat(s.files/2+1, func(trial int) population.Result {
			file := make([]model.Track, tracks)
			for i := range file {
				file[i] = exchanging(sim, trial*tracks+i, c.bound, c.chance)
			}
			return populationsOf(file, population.Options{})
		})
		name, dwell := fmt.Sprintf("%g, %g, %g", c.chance, c.bound, c.free), sim.Dt/c.chance
		cell := func(what string, holds func(r population.Result) bool) string {
			return s.hold(name+": "+what, share(found, holds), 90, 100)
		}
		s.row(name, cell("two", func(r population.Result) bool { return len(r.Populations) == 2 }),
			cell("bound", func(r population.Result) bool { return math.Abs(r.Answer.Bound.Value-0.5) <= 0.05 }),
			cell("D", func(r population.Result) bool { return math.Abs(r.Answer.MobileD.Value/c.free-1) <= 0.1 }),
			cell("dwell", func(r population.Result) bool { return math.Abs(r.Answer.Dwell.Value/dwell-1) <= 0.25 }),
			plain(share(found, func(r population.Result) bool { return r.Answer.Dwell.Covers(dwell) })))
	}
}

func (s *study) fewAmongMany() {
	s.table("Eight confined tracks of 400 points among 50,000 free ones of 4", "Case", "Percent")
	short := s.seeded(model.Simulation{Motion: model.Free, D: 0.2, Noise: 0.025, N: 4})
	long := s.seeded(model.Simulation{L: 0.3, D: 0.2, Noise: 0.025, N: 400})
	found := repeat(s.files/10, func(trial int) population.Result {
		var tracks []model.Track
		for i := range 50_000 {
			tracks = append(tracks, short.Track(50_000*trial+i))
		}
		for i := range 8 {
			tracks = append(tracks, long.Track(8*trial+i))
		}
		return populationsOf(tracks, population.Options{})
	})
	if len(found) > 0 {
		right := share(found, func(r population.Result) bool { return math.Abs(r.Answer.L.Value/long.L-1) <= 0.1 })
		s.row("Their L is found to within 10%", s.hold("few among many", right, 90, 100))
	}
}
