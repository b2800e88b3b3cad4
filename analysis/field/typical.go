package field

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis/population"
)

// Typical returns a few examples of a state, with so many points at most. Each is a run of points that are likely to
// be in it throughout. The longest tracks are often the oddest, so the examples are those, among the runs of
// a usual length, whose spread is nearest to the median.
func (f *Field) Typical(state population.State, count, mostPoints int) []Track {
	const likely, fewestToChooseFrom = 0.75, 15
	var runs []Track
	points := 0
	for _, t := range f.Tracks {
		isLikely := func(l population.Label) bool { return l.Weight > 0 && l.Chances[state] >= likely }
		from := slices.IndexFunc(t.Labels, isLikely)
		if from < 0 {
			continue
		}
		to := from
		for to < min(len(t.X), from+mostPoints) && isLikely(t.Labels[to]) {
			to++
		}
		if to-from > 1 {
			runs = append(runs, Track{Index: t.Index, X: t.X[from:to], Y: t.Y[from:to], Labels: t.Labels[from:to]})
			points += to - from
		}
	}
	// The runs of a usual length are the longer ones that hold half of the points.
	slices.SortStableFunc(runs, func(a, b Track) int { return len(b.X) - len(a.X) })
	usual := 0
	for held := 0; usual < len(runs) && (2*held < points || usual < fewestToChooseFrom); usual++ {
		held += len(runs[usual].X)
	}
	runs = runs[:usual]
	if len(runs) <= count {
		return runs
	}
	slices.SortStableFunc(runs, func(a, b Track) int { return cmp.Compare(a.spread(), b.spread()) })
	return runs[(len(runs)-count)/2:][:count]
}

// spread returns the radius of gyration.
func (t Track) spread() float64 {
	return math.Sqrt(stat.PopVariance(t.X, nil) + stat.PopVariance(t.Y, nil))
}
