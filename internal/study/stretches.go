package main

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/analysis/segment"
	"github.com/corral/corral/internal/work"
	"github.com/corral/corral/model"
)

// cutTrack is a track with no gaps, its segments, and the true state of
// each frame: 0 if free, or else a number for each dwell.
type cutTrack struct {
	track model.Track
	cuts  []segment.Stretch
	truth []int
}

// cutTogether learns from all the tracks, and cuts each. Nothing is cancelled here, so nothing fails.
func cutTogether(tracks []cutTrack, run analysis.Runner) []cutTrack {
	ctx := context.Background()
	var recordings []analysis.Recording
	for _, t := range tracks {
		recordings = append(recordings, analysis.Recording{Track: t.track})
	}
	learned, _ := segment.Learn(ctx, model.XY, recordings, run)
	_ = run.Run(ctx, len(tracks), func(i int) { tracks[i].cuts, _ = learned.Cut(ctx, recordings[i], nil) })
	return tracks
}

func (s *study) cutFile(sim model.Simulation, count int) []cutTrack {
	sim = s.seeded(sim)
	return cutTogether(repeat(count, func(i int) cutTrack {
		return cutTrack{track: sim.Track(i), truth: sim.Stays(i)}
	}), work.Pool{}.Each)
}

func (s *study) cutAlone(sim model.Simulation, count int) []cutTrack {
	sim = s.seeded(sim)
	return repeat(count, func(i int) cutTrack {
		return cutTogether([]cutTrack{{track: sim.Track(i), truth: sim.Stays(i)}}, nil)[0]
	})
}

// found returns the state of each frame as the segments have it. With hops, each held segment has a number of its own.
func (t cutTrack) found(hops bool) (states []int) {
	for i, cut := range t.cuts {
		state := 0
		if cut.Held() && hops {
			state = i + 1
		} else if cut.Held() {
			state = 1
		}
		states = append(states, slices.Repeat([]int{state}, cut.Last-cut.First+1)...)
	}
	return states
}

// hasBriefStay reports whether the track stays anywhere for under 15 frames, which no method can time.
func (t cutTrack) hasBriefStay() bool {
	from := 0
	for i, state := range append(slices.Clone(t.truth), -1) {
		if state != t.truth[from] && i-from < 15 {
			return true
		} else if state != t.truth[from] {
			from = i
		}
	}
	return false
}

// changes returns the frames at which the state changes. A run of under three frames is passed over.
func changes(states []int) (frames []int) {
	last := -1
	for from, to := 0, 0; from < len(states); from = to {
		for to < len(states) && states[to] == states[from] {
			to++
		}
		if to-from < 3 {
			continue
		}
		if last >= 0 && states[from] != last {
			frames = append(frames, from)
		}
		last = states[from]
	}
	return frames
}

// hits pairs true and found changes that are under 10 frames apart, the nearest first.
func hits(truth, found []int) (count int) {
	type pair struct{ gap, i, j int }
	var pairs []pair
	for i, t := range truth {
		for j, f := range found {
			pairs = append(pairs, pair{max(t-f, f-t), i, j})
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(a.gap, b.gap) })
	usedTrue, usedFound := map[int]bool{}, map[int]bool{}
	for _, p := range pairs {
		if p.gap < 10 && !usedTrue[p.i] && !usedFound[p.j] {
			usedTrue[p.i], usedFound[p.j] = true, true
			count++
		}
	}
	return count
}

// score returns the balanced accuracy by frame, the Jaccard index of the changes, and the fraction of frames called
// bound or confined.
func score(tracks []cutTrack, hops bool) (accuracy, jaccard, held figure) {
	var frames [2][2]float64 // by whether it is held in truth, and as found
	var paired, union float64
	for _, t := range tracks {
		truth, found := slices.Clone(t.truth), t.found(hops)
		if truth == nil {
			truth = make([]int, len(found))
		}
		for i, state := range truth {
			frames[min(state, 1)][min(found[i], 1)]++
			if !hops {
				truth[i] = min(state, 1)
			}
		}
		hit := hits(changes(truth), changes(found))
		paired, union = paired+float64(hit), union+float64(len(changes(truth))+len(changes(found))-hit)
	}
	free, caught, root := frames[0][0]+frames[0][1], frames[1][0]+frames[1][1], math.Sqrt(float64(len(tracks)))
	accuracy = measured(50*(frames[0][0]/free+frames[1][1]/caught), 12/root)
	jaccard = measured(100*paired/union, 50/math.Sqrt(union))
	held = measured(100*(frames[0][1]+frames[1][1])/(free+caught), 20/root)
	return accuracy, jaccard, held
}

// corralsOf fits each corral that is long enough by itself.
func corralsOf(tracks []cutTrack) outcomes {
	var parts []model.Track
	for _, t := range tracks {
		for _, cut := range t.cuts {
			if part := cut.Of(t.track); cut.Motion == analysis.MotionCorral && part.Len() >= analysis.MinPoints {
				parts = append(parts, part)
			}
		}
	}
	return repeat(len(parts), func(i int) analysis.Result { return analyzed(model.XY, analysis.Options{}, parts[i]) })
}

// dwellError returns the mean relative error of the dwell time in the answers of some files.
func dwellError(files [][]cutTrack, truth float64) figure {
	var sum, variance float64
	for _, dwell := range repeat(len(files), func(k int) analysis.Estimate {
		var tracks []model.Track
		for _, t := range files[k] {
			tracks = append(tracks, t.track)
		}
		return populationsOf(tracks, population.Options{}).Answer.Dwell
	}) {
		sum += dwell.Value / truth
		variance += math.Pow((dwell.Hi-dwell.Lo)/3.92/truth, 2)
	}
	count := float64(len(files))
	return measured(100*(sum/count-1), 100*math.Sqrt(variance)/count)
}

func (s *study) segments() {
	s.table("Segments, D = 0.2 and noise 25 nm", "Tracks", "accuracy", "Jaccard", "bias of L", "covers L",
		"bias of dwell time")
	fence := model.Simulation{Motion: model.Hop, L: 0.4, D: 0.2, Noise: 0.025, Dwell: 5, N: 400}
	passing := model.Simulation{Motion: model.Transient, L: 0.25, D: 0.2, Noise: 0.025, Dwell: 1.875, N: 300}
	line := func(name string, sim model.Simulation, tracks []cutTrack, leastJaccard float64, dwell figure) {
		hops, corrals := sim.Motion == model.Hop, corralsOf(tracks)
		accuracy, jaccard, _ := score(tracks, hops)
		covered, _ := corrals.coverage(sim)
		cells := []string{
			name, "", s.hold(name+": Jaccard", jaccard, leastJaccard, 100),
			s.hold(name+": L", median(corrals.errors(bestL, sim.L)), -10, 10),
			s.hold(name+": coverage", covered, 90, 100), "",
		}
		if !hops {
			cells[1] = s.hold(name+": accuracy", accuracy, 90, 100)
		}
		if dwell != (figure{}) {
			cells[5] = s.holdIf(leastJaccard > 0, name+": dwell", dwell, -20, 20)
		}
		s.row(cells...)
	}
	files := func(name string, sim model.Simulation, leastJaccard float64) {
		var cut [][]cutTrack
		for range 1 + s.files/20 {
			cut = append(cut, s.cutFile(sim, min(5*s.files, 100)))
		}
		line(name, sim, slices.Concat(cut...), leastJaccard, dwellError(cut, sim.Dwell))
	}
	files("Files of 100 tracks in a fence of 400 nm, a hop every 200 frames", fence, 70)
	fence.Dwell = 1.5
	files("The same, a hop every 60 frames", fence, 0)
	files("Files passing through corrals of 250 nm, dwells of 75 frames", passing, 0)
	alone := s.cutAlone(passing, s.tracks/4)
	line("The same, each track alone", passing, alone, 0, figure{})
	line("Of those, the tracks with no dwell under 15 frames", passing, slices.DeleteFunc(alone, cutTrack.hasBriefStay),
		70, figure{})

	s.table("Lone tracks of 300 points that do not change", "Tracks", "cut at all", "frames called bound or confined")
	for _, motion := range []model.Motion{model.Free, model.OU, model.Box, model.Subdiffusion} {
		tracks := s.cutAlone(model.Simulation{Motion: motion, L: 0.4, D: 0.2, Noise: 0.025, Alpha: 0.5, N: 300},
			s.tracks/4)
		_, _, held := score(tracks, false)
		s.row(motion.String(), s.hold(motion.String()+": cut",
			share(tracks, func(t cutTrack) bool { return len(t.cuts) > 1 }), 0, 5), plain(held))
	}
	s.slowDiscs()
}
