package segment

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/model"
)

// sample sets the model's scale, and returns pieces of the tracks from all over the file.
func (m *Model) sample(recordings []analysis.Recording) (paths []path) {
	var pieces []analysis.Recording
	steps := 0
	for _, r := range recordings {
		if r.Check(m.axis) != nil {
			continue
		}
		for from := 0; from < r.Track.Len()-1; from += pieceSteps {
			piece := r
			piece.Track = r.Track.Cut(model.Window{First: r.Track.Frame[from], HasFirst: true, Points: pieceSteps + 1})
			pieces, steps = append(pieces, piece), steps+piece.Track.Len()-1
		}
	}
	pieces = everyNth(pieces, steps, 3*learningSteps)
	var intervals, moves, noises []float64
	for i, piece := range pieces {
		pieces[i], _ = withoutOutliers(piece)
		p := newPath(pieces[i], m.axis, scale{length: 1, time: 1})
		for j := range p.step {
			intervals = append(intervals, (pieces[i].Track.Frame[j+1]-pieces[i].Track.Frame[j])*piece.Track.Dt)
			moves = append(moves, p.square(j))
		}
		noises = append(noises, noiseVariances(pieces[i], m.axis)...)
	}
	if len(moves) == 0 {
		return nil
	}
	slices.Sort(intervals)
	m.scale = scale{length: math.Sqrt(stat.Mean(moves, nil)), time: intervals[len(intervals)/3]}
	if len(noises) > 0 {
		m.scale.noiseVar = stat.Mean(noises, nil)
	}
	if !(m.scale.length > 1e-60 && m.scale.length < 1e60) {
		return nil
	}
	for _, piece := range pieces {
		paths = append(paths, newPath(piece, m.axis, m.scale))
	}
	return paths
}

func stepsIn(paths []path) (steps int) {
	for i := range paths {
		steps += len(paths[i].step)
	}
	return steps
}

func thinned(paths []path, most int) []path { return everyNth(paths, stepsIn(paths), most) }

// everyNth returns evenly spaced items that hold about most of their total.
func everyNth[T any](items []T, total, most int) []T {
	if total <= most {
		return items
	}
	kept := make([]T, max(len(items)*most/total, 1))
	for i := range kept {
		kept[i] = items[(2*i+1)*len(items)/(2*len(kept))]
	}
	return kept
}

const mostLevels = 14

// levelsOf returns mean squared steps, evenly spaced in their logarithm, over the range that windows of
// the paths have. slow is an eighth of the level that nine in ten lie under.
func levelsOf(paths []path) (levels []float64, slow float64) {
	const window = 16
	var seen []float64
	for i := range paths {
		steps := len(paths[i].step)
		windows := max(steps/window, 1)
		for w := range windows {
			from, to := w*steps/windows, (w+1)*steps/windows
			for range (to - from + 3) / 4 {
				seen = append(seen, max(paths[i].level(from, to), 1e-6))
			}
		}
	}
	slices.Sort(seen)
	// A window's level scatters about its state's, so the ends are drawn in.
	lo, hi := 1.25*seen[len(seen)/40], 0.85*seen[(len(seen)-1)*199/200]
	lo, hi = min(lo, hi), max(lo, hi)
	count := min(int(math.Log(hi/lo)/math.Log(1.5))+2, mostLevels)
	return floats.LogSpan(make([]float64, count), lo, hi), seen[len(seen)*9/10] / 8
}
