package states

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/analysis/internal/series"
)

// inOrder returns the tracks of a set in an order of their own: by cell, length and place. So nothing
// that follows depends on how they came. cells may be nil.
func inOrder(set *series.Set, cells []int) []chain.Piece {
	type key struct {
		track, cell, points int
		mean                float64
	}
	keys := make([]key, set.Tracks())
	for i := range keys {
		first := &set.Track(i)[0]
		keys[i] = key{track: i, points: len(first.Y), mean: first.Mean}
		if cells != nil {
			keys[i].cell = cells[i]
		}
	}
	slices.SortFunc(keys, func(a, b key) int {
		if order := cmp.Or(a.cell-b.cell, a.points-b.points, cmp.Compare(a.mean, b.mean)); order != 0 {
			return order
		}
		return slices.Compare(set.Track(a.track)[0].Y, set.Track(b.track)[0].Y)
	})
	pieces := make([]chain.Piece, len(keys))
	for i, k := range keys {
		pieces[i] = chain.Whole(set, k.track, k.cell)
	}
	typical := meanLength(pieces)
	for i := range pieces {
		pieces[i].Length = math.Log(float64(pieces[i].Steps()) / typical)
	}
	return pieces
}

// The most steps, and the most pieces, on which the states are chosen. Their values come from all.
const (
	searchSteps  = 30_000
	searchPieces = 4000
)

// sample returns pieces within those limits, with that on the steps multiplied by a factor. Each is taken with a
// chance in proportion to its steps, or else surely, so that a few long tracks are not lost among many short ones.
// The draw is systematic: it takes a piece whenever the running sum of the chances passes a whole number.
func sample(pieces []chain.Piece, factor float64) []chain.Piece {
	lengths := make([]float64, len(pieces))
	for i, p := range pieces {
		lengths[i] = float64(p.Steps())
	}
	fits := func(perStep float64) bool {
		var count, steps float64
		for _, length := range lengths {
			chance := min(perStep*length, 1)
			count += chance
			steps += chance * length
		}
		return count <= searchPieces && steps <= factor*searchSteps
	}
	perStep := 1.0
	for !fits(perStep) {
		perStep *= 0.9
	}
	var taken []chain.Piece
	sum := 0.5
	for i, p := range pieces {
		sum += min(perStep*lengths[i], 1)
		if sum >= 1 {
			taken = append(taken, p)
			sum--
		}
	}
	return taken
}

// typicalSteps returns the steps of the piece that the median step is in. weights,
// unless nil, says how much each counts.
func typicalSteps(pieces []chain.Piece, weights []float64) float64 {
	byLength, total := map[int]float64{}, 0.0
	for i, p := range pieces {
		steps := float64(p.Steps())
		if weights != nil {
			steps *= weights[i]
		}
		byLength[p.Steps()] += steps
		total += steps
	}
	sum := 0.0
	for _, length := range slices.Sorted(maps.Keys(byLength)) {
		sum += byLength[length]
		if sum >= total/2 {
			return float64(length)
		}
	}
	return 1
}

// meanStep returns the mean time from one point to the next.
func meanStep(pieces []chain.Piece) float64 {
	var time, steps float64
	for _, p := range pieces {
		for i := range p.Steps() {
			time += p.Axes[0].StepAfter(i)
		}
		steps += float64(p.Steps())
	}
	return time / steps
}

// meanLength returns the geometric mean, over all steps, of the steps in their piece. A few
// very long pieces would sway a plain mean, and a median jumps between two kinds of track.
func meanLength(pieces []chain.Piece) float64 {
	var logs, steps float64
	for _, p := range pieces {
		logs += float64(p.Steps()) * math.Log(float64(p.Steps()))
		steps += float64(p.Steps())
	}
	return math.Exp(logs / steps)
}
