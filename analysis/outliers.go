package analysis

import (
	"math"
	"slices"

	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/model"
)

// The most points in a run of outliers, and the fewest in a track that can judge its own.
const (
	longestExcursion = 5
	fewestToJudge    = 8
)

// Outliers returns, for each track, the indexes of its wrong links and lost spots:
// short runs of points that lie far from the points on both sides, while those
// lie near each other. A hop is far from one side only, and is no outlier.
//
// "Far" is measured in the track's own median step, so no fit is needed, and no
// outlier can hide another. Among many tracks, short ones borrow the step of the others.
// x and y count together, whichever axis is fitted, since a wrong link spoils both.
func Outliers(tracks ...model.Track) [][]int { return outliersOf(series.PointersTo(tracks)) }

func outliersOf(tracks []*model.Track) [][]int {
	found := make([][]int, len(tracks))
	var p path
	var typical []float64
	for _, t := range tracks {
		if len(t.Frame) >= 4 && len(tracks) > 1 { // a lone track has nobody to borrow from
			p.measure(t)
			typical = append(typical, p.typical)
		}
	}
	slices.Sort(typical)
	for k, t := range tracks {
		if len(t.Frame) < 3 {
			continue
		}
		p.measure(t)
		switch {
		case p.Len() >= fewestToJudge:
			if p.Len() < 30 && len(typical) >= 30 { // its own median may be small by chance
				p.typical = max(p.typical, typical[len(typical)/2])
			}
			found[k] = p.outliers()
		case len(typical) >= 30:
			p.typical = max(p.typical, typical[len(typical)*9/10])
			p.limit = outlierLimit(p.axes, 1000)
			found[k] = p.outliers()
		}
	}
	return found
}

// path measures the moves of a track, as squared distances over the frames that they take.
type path struct {
	*model.Track
	axes int
	// sorted is room in which to find the median of the steps.
	steps, sorted []float64
	// typical is the median step, and a move of over limit times that is far.
	typical, limit float64
}

// measure takes up a track of two points or more, and reuses the memory of the last.
func (p *path) measure(t *model.Track) {
	p.Track, p.axes, p.steps = t, 1, p.steps[:0]
	if t.Pos[model.X] != nil && t.Pos[model.Y] != nil {
		p.axes = 2
	}
	for i := 1; i < len(t.Frame); i++ {
		p.steps = append(p.steps, p.move(i-1, i))
	}
	p.sorted = append(p.sorted[:0], p.steps...)
	p.typical, p.limit = median(p.sorted), outlierLimit(p.axes, len(p.steps))
}

// median reorders the values.
func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

// outlierLimit returns the ratio to the median that some normal step of so many
// exceeds in about one track in 20. It allows for the median's own error.
func outlierLimit(axes, steps int) float64 {
	n := float64(steps)
	tail := math.Log(20 * n)
	if axes == 2 {
		return n / 2 * math.Expm1(2*tail/n) / math.Ln2
	}
	return n / 3 * math.Expm1(3*(2*tail-math.Log(math.Pi*tail))/n) / 0.455
}

// distance returns the squared distance between two points, in x and y if there are both.
func (p *path) distance(i, j int) (squared float64) {
	counted := 0
	for _, pos := range &p.Pos {
		if pos != nil && counted < p.axes {
			squared += (pos[i] - pos[j]) * (pos[i] - pos[j])
			counted++
		}
	}
	return squared
}

func (p *path) move(i, j int) float64 { return p.distance(i, j) / max(p.Frame[j]-p.Frame[i], 1) }

// farAt returns the least move that is far around step i. Where the molecule
// is faster for a while, the steps before or after set the scale.
func (p *path) farAt(i int) float64 {
	const reach = 12
	scale := p.typical
	for _, side := range [][]float64{p.steps[max(i-reach, 0):i], p.steps[i+1 : min(i+1+reach, len(p.steps))]} {
		if len(side) > reach/2 {
			scale = max(scale, median(slices.Clone(side))/2)
		}
	}
	return p.limit * scale
}

func (p *path) outliers() (found []int) {
	last := p.Len() - 1
	if !(p.typical > 0) {
		return nil
	}
	for i := 0; i < last; i++ {
		if p.steps[i] <= p.limit*p.typical {
			continue
		}
		far := p.farAt(i)
		if p.steps[i] <= far {
			continue
		}
		// At an end there is one side only, so the move must be twice as far.
		from, to := i+1, p.returnAfter(i, far)
		if to == from && p.steps[i] > 2*far && p.Len() >= fewestToJudge {
			if p.stuck(i+1, last) {
				to = last + 1
			} else if len(found) == 0 && p.stuck(0, i) {
				from, to = 0, i+1
			}
		}
		for j := from; j < to; j++ {
			found = append(found, j)
		}
		i = max(i, to-1)
	}
	return found
}

// stuck reports whether the points from one index to another are all the same, as lost spots written as zero are.
func (p *path) stuck(from, to int) bool {
	return !slices.ContainsFunc(p.steps[from:to], func(step float64) bool { return step > 0 })
}

// returnAfter returns the first point that comes back from a far step after point i, or i+1 if none does in time.
func (p *path) returnAfter(i int, far float64) int {
	away := p.distance(i, i+1)
	for j, moves := i+2, 0; j < p.Len() && moves < longestExcursion; j++ {
		if p.steps[j-1] > 0 {
			moves++
		}
		near := p.move(i, j) <= far && (p.distance(i, j) < away/2 || p.stuck(i+1, j-1) && j > i+2)
		if near && p.steps[j-1] > far/2 {
			return j
		}
	}
	return i + 1
}
