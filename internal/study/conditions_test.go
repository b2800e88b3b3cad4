package main

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/corral/corral/model"
)

// noisier returns the tracks with 50 nm of noise added.
func noisier(tracks []model.Track, seed int) (out []model.Track) {
	random := rand.New(rand.NewPCG(20263, uint64(seed)))
	for _, t := range tracks {
		for a := range model.Z {
			t.Pos[a] = slices.Clone(t.Pos[a])
			for i := range t.Pos[a] {
				t.Pos[a][i] += 0.05 * random.NormFloat64()
			}
		}
		out = append(out, t)
	}
	return out
}

// slower returns the tracks as a camera of half the speed sees them.
func slower(tracks []model.Track) (out []model.Track) {
	for _, t := range tracks {
		var even []int
		for i, frame := range t.Frame {
			if int(frame)%2 == 0 {
				even = append(even, i)
			}
		}
		if len(even) > 1 {
			out = append(out, t.Only(even))
		}
	}
	return out
}

// Random halves of a real cell hold the same molecules, however one of them is filmed.
func TestHalvesOfRealCellsAgreeHoweverTheyAreFilmed(t *testing.T) {
	if *draws < 5 {
		t.Skip("a rate of a few percent takes -draws 5 or more")
	}
	cells := slices.DeleteFunc(realCells(), func(c cell) bool { return !c.planted })
	var files [][]model.Track
	for _, c := range cells {
		files = append(files, c.tracks(t))
	}
	ways := []struct {
		name string
		film func(tracks []model.Track, seed int) []model.Track
	}{
		{"alike", func(tracks []model.Track, _ int) []model.Track { return tracks }},
		{"50 nm of noise added", noisier},
		{"every second frame", func(tracks []model.Track, _ int) []model.Track { return slower(tracks) }},
	}
	for w, way := range ways {
		results := repeat(len(files)**draws, func(i int) differences {
			seed := len(ways)*i + w
			mixed := shuffled(files[i%len(files)], seed)
			return compared(condition{mixed[:len(mixed)/2]}, condition{way.film(mixed[len(mixed)/2:], seed)})
		})
		f := share(results, anyDiffers)
		t.Logf("%s: %s%% of %d comparisons differ, and %s%% are said to differ in their noise",
			way.name, plain(f), len(results), plain(share(results, func(all differences) bool { return all.noise })))
		if !f.allows(0, 8, 3) {
			t.Errorf("%s: too many differ", way.name)
		}
	}
}
