package main

import (
	"compress/gzip"
	"encoding/csv"
	"flag"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/work"
	"github.com/corral/corral/model"
)

// TestSmallStudy holds a small run to the targets, give or take its own Monte Carlo error.
func TestSmallStudy(t *testing.T) {
	t.Parallel()
	for part, s := range map[string]study{
		"corrals": {tracks: 30, repeats: 2}, "motions": {tracks: 40, repeats: 2, files: 1},
		"stretches": {tracks: 40, files: 2}, "populations": {files: 1},
		"shapes": {tracks: 20, files: 1}, "cells": {files: 2},
	} {
		t.Run(part, func(t *testing.T) {
			var out strings.Builder
			s.out, s.seed, s.tolerance = &out, 1, 3
			s.run(part)
			if len(s.missed) > 0 {
				t.Errorf("%s\n%s", out.String(), strings.Join(s.missed, "\n"))
			}
		})
	}
}

func TestASmallStudyStillMissesAFractionThatIsFarOff(t *testing.T) {
	for _, c := range []struct {
		hits, trials int
		lo, hi       float64
		missed       bool
	}{
		{1, 12, 0, 5, false}, {5, 12, 0, 5, true}, {10, 12, 90, 100, false}, {6, 12, 90, 100, true}, {0, 0, 0, 5, true},
	} {
		s := study{tolerance: 3}
		outcomes := append(slices.Repeat([]bool{true}, c.hits), make([]bool, c.trials-c.hits)...)
		s.hold("it", share(outcomes, func(hit bool) bool { return hit }), c.lo, c.hi)
		if missed := len(s.missed) > 0; missed != c.missed {
			t.Errorf("%+v: missed is %v", c, missed)
		}
	}
}

func TestScore(t *testing.T) {
	if got := changes([]int{0, 0, 0, 1, 0, 0, 0, 2, 2, 2}); !slices.Equal(got, []int{7}) {
		t.Errorf("the changes are %v", got)
	}
	// 20 takes 19, which leaves 10 with no partner. 60 is just too far from 50, and 89 just near enough to 80.
	if got := hits([]int{10, 20, 50, 80}, []int{19, 21, 60, 89}); got != 2 {
		t.Errorf("%d hits", got)
	}
}

// open reads a file from the folder that an environment variable names.
func open(t *testing.T, variable, name string) (source.Source, string) {
	if os.Getenv(variable) == "" {
		t.Skip("set " + variable)
	}
	path := filepath.Join(os.Getenv(variable), name)
	src, err := source.Opener{}.Open(t.Context(), path, new(source.Progress))
	if err != nil {
		t.Fatal(err)
	}
	return src, path
}

// heldFrames returns 1 for each row of an AnDi set whose state is not free.
func heldFrames(t *testing.T, path string) (held []int) {
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	text, err := gzip.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(text).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows[1:] {
		held = append(held, map[string]int{"0": 1, "1": 1}[row[slices.Index(rows[0], "state")]])
	}
	return held
}

var halvings = flag.Int("halvings", 0, "the number of random halvings of each AnDi set")

func TestAnDi(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]struct{ accuracy, jaccard, mostHeld float64 }{
		"conf_clear": {95, 57, 100}, "conf_exp4": {98.5, 83, 100}, "trap_exp3": {98.5, 95, 100},
		"free": {mostHeld: 1}, "twoD": {mostHeld: 5}, "fbm05": {mostHeld: 15},
	} {
		src, path := open(t, "CORRAL_ANDI", name+".csv.gz")
		held, tracks := heldFrames(t, path), make([]cutTrack, src.Len())
		for i := range tracks {
			track := src.Track(i)
			tracks[i], held = cutTrack{track: track, truth: held[:track.Len()]}, held[track.Len():]
		}
		check := func(part string, tracks []cutTrack, lessAccuracy, lessJaccard float64) {
			accuracy, jaccard, called := score(cutTogether(tracks, work.Pool{}.Each), false)
			if want.accuracy == 0 { // a control has nothing held to score
				accuracy, jaccard = figure{}, figure{}
			}
			t.Logf("%s, %s: accuracy %s, Jaccard %s, held %s",
				name, part, plain(accuracy), plain(jaccard), plain(called))
			if accuracy.value < want.accuracy-lessAccuracy || jaccard.value < want.jaccard-lessJaccard ||
				called.value > want.mostHeld {
				t.Errorf("%s, %s, misses %+v", name, part, want)
			}
		}
		check("whole", tracks, 0, 0)
		for draw := range *halvings {
			mixed := shuffled(tracks, draw)
			check("one half", mixed[:len(mixed)/2], 1, 4)
			check("the other", mixed[len(mixed)/2:], 1, 4)
		}
	}
}

var splits = flag.Int("splits", 1, "the number of random halvings of the MOSAIC movie")

func TestHalvesOfAMovieAgree(t *testing.T) {
	src, _ := open(t, "CORRAL_REAL_TRACKS", "mosaic__gem_axon.csv")
	results := repeat(*splits, func(split int) differences {
		var halves [2][]model.Track
		for at, i := range rand.New(rand.NewPCG(20261, uint64(split))).Perm(src.Len()) {
			halves[at%2] = append(halves[at%2], src.Track(i))
		}
		return compared(halves[:1], halves[1:])
	})
	for _, quantity := range []string{"D", "L", "alpha", "share_corral", "share_1"} {
		f := share(results, differs(quantity))
		t.Logf("%s differs in %s%% of %d splits", quantity, plain(f), *splits)
		if !f.allows(0, 8, 3) {
			t.Errorf("%s differs too often", quantity)
		}
	}
}
