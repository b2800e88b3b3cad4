package main

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/model"
)

// cell is a real file that holds no corral which can be shown.
type cell struct {
	variable, name string
	exposure       float64 // in s
	// planted says whether corrals are planted in it. The others are wholly immobile, or in rods.
	planted bool
}

func realCells() []cell {
	return []cell{
		{"CORRAL_CELLS", "fab_receptor.csv", 0, true},
		{"CORRAL_CELLS", "yeast_htz1.csv", 0, true},
		{"CORRAL_CELLS", "halo_nls.csv", 0, true},
		{"CORRAL_CELLS", "ecoli_aligned.csv", 0, false},
		{"CORRAL_CELLS", "minflux_fixed.csv", 0, false},
		{"CORRAL_REAL_TRACKS", "spoton__standard.csv", 0.001, true},
	}
}

// tracks returns those of the file in µm, which is the unit of any that states none.
func (c cell) tracks(t *testing.T) []model.Track {
	src, _ := open(t, c.variable, c.name)
	tracks := make([]model.Track, src.Len())
	for i := range tracks {
		tracks[i] = src.Track(i)
		tracks[i].Units.Length = model.Micrometre
	}
	return tracks
}

func (c cell) answer(tracks []model.Track) population.Answer {
	d, err := analysis.Prepare(model.XY, analysis.Options{Exposure: c.exposure}, tracks...)
	if err != nil {
		panic(err)
	}
	r, _ := population.Find(context.Background(), d, population.Options{}) // it fails only when cancelled
	return r.Answer
}

func shuffled[T any](tracks []T, seed int) []T {
	tracks = slices.Clone(tracks)
	random := rand.New(rand.NewPCG(20262, uint64(seed)))
	random.Shuffle(len(tracks), func(i, j int) { tracks[i], tracks[j] = tracks[j], tracks[i] })
	return tracks
}

var draws = flag.Int("draws", 1, "the number of random halvings, and of plantings, of each real file")

func TestRealCellsAndTheirHalvesShowNoCorral(t *testing.T) {
	for _, c := range realCells() {
		tracks := c.tracks(t)
		answers := repeat(2**draws, func(i int) population.Answer {
			if i == 0 {
				return c.answer(tracks)
			}
			from := i % 2 * len(tracks) / 2
			return c.answer(shuffled(tracks, (i-1)/2)[from : from+len(tracks)/2])
		})
		var said []string
		for i, a := range answers {
			said = append(said, fmt.Sprintf("%.0f/%.0f<%.0f (%.0f)",
				100*a.Bound.Value, 100*a.InCorrals.Value, 100*a.InCorrals.Hi, a.CorralGain))
			if a.InCorrals.Value > 0.05 {
				t.Errorf("%s, part %d is in corrals of %.3g", c.name, i, a.L.Value)
			}
		}
		t.Logf("%s, whole and halved, as bound/in corrals<at most (gain): %s", c.name, strings.Join(said, ", "))
	}
}

// plantedWidth is that of the corrals that are planted, in µm. They relax in two frames, and have 30 nm of noise.
const plantedWidth = 0.3

// inCorral returns a planted track of so many frames. It has the units of another, and a corral of its own where that starts.
func (c cell) inCorral(like model.Track, frames, seed, index int) model.Track {
	t := model.Simulation{
		L: plantedWidth, D: plantedWidth * plantedWidth / 24 / like.Dt, Noise: 0.03, Dt: like.Dt, Exposure: c.exposure,
		N: frames, Dims: 2, Seed: uint64(seed),
	}.Track(index)
	t.Units = like.Units
	for a := range model.XY.Coordinates() {
		floats.AddConst(like.Pos[a][0], t.Pos[a])
	}
	return t
}

func stepsOf(tracks []model.Track) (steps int) {
	for _, track := range tracks {
		steps += track.Len() - 1
	}
	return steps
}

// plantBeside adds tracks of 20 points in corrals, which then hold a quarter of the steps.
func (c cell) plantBeside(tracks []model.Track, seed int) []model.Track {
	const points = 20
	tracks = shuffled(tracks, seed)
	for i := range stepsOf(tracks) / 3 / (points - 1) {
		tracks = append(tracks, c.inCorral(tracks[i], points, seed, i))
	}
	return tracks
}

// plantInPlace replaces random tracks, which hold a quarter of the steps, with ones in corrals on the same frames.
func (c cell) plantInPlace(tracks []model.Track, seed int) []model.Track {
	tracks = shuffled(tracks, seed)
	left := stepsOf(tracks) / 4
	for i, track := range tracks {
		steps := track.Len() - 1
		if steps == 0 || steps > left {
			continue
		}
		var seen []int
		for _, frame := range track.Frame {
			seen = append(seen, int(frame-track.Frame[0]))
		}
		tracks[i].Pos = c.inCorral(track, seen[steps]+1, seed, i).Only(seen).Pos
		left -= steps
	}
	return tracks
}

// eachPlanting logs how often the answer for each file meets the target, and fails if over a quarter are not right.
func eachPlanting(
	t *testing.T, plant func(cell, []model.Track, int) []model.Track, right func(population.Answer) bool,
) {
	cells := slices.DeleteFunc(realCells(), func(c cell) bool { return !c.planted })
	var files [][]model.Track
	for _, c := range cells {
		files = append(files, c.tracks(t))
	}
	answers := repeat(len(cells)**draws, func(i int) population.Answer {
		k := i / *draws
		return cells[k].answer(plant(cells[k], files[k], i%*draws))
	})
	for k, c := range cells {
		var said []string
		met, wrong := 0, 0
		for _, a := range answers[k**draws:][:*draws] {
			said = append(said, fmt.Sprintf("%.0f%% (%.0f–%.0f) %+.0f%%",
				100*a.InCorrals.Value, 100*a.InCorrals.Lo, 100*a.InCorrals.Hi, 100*(a.L.Value/plantedWidth-1)))
			if isFound(a) && a.InCorrals.Value >= leastFound && a.InCorrals.Value <= mostFound {
				met++
			}
			if !right(a) {
				wrong++
			}
		}
		t.Logf("%s meets the target in %d of %d. The fraction and the error in L: %s",
			c.name, met, *draws, strings.Join(said, ", "))
		if 4*wrong > *draws {
			t.Errorf("%s: %d plantings are missed", c.name, wrong)
		}
	}
}

// The fraction of the steps that is planted, and the target for that which is found.
const plantedFraction, leastFound, mostFound = 0.25, 0.15, 0.35

// isFound holds an answer to the target, give or take the interval of its fraction.
func isFound(a population.Answer) bool {
	return a.InCorrals.Hi >= leastFound && a.InCorrals.Lo <= mostFound && math.Abs(a.L.Value/plantedWidth-1) <= 0.2
}

func TestCorralsPlantedInRealCellsAreFound(t *testing.T) { eachPlanting(t, cell.plantBeside, isFound) }

// Most tracks of a nucleus have two to four points, which cannot show a wall. The answer must then leave room for one.
func TestCorralsInTheShortestTracksAreFoundOrAllowedFor(t *testing.T) {
	eachPlanting(t, cell.plantInPlace, func(a population.Answer) bool {
		return isFound(a) || a.InCorrals.Value == 0 && a.InCorrals.Hi >= plantedFraction
	})
}
