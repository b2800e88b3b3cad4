package tracker

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/model"
)

// A tracker may fill a gap with points on the straight line between its ends, or with copies of the last position.
// A measured point lies so, to the file's last digit, only by chance. That chance follows from how far its neighbours
// in the track miss, so a slow track is judged by itself, and keeps its points if its digits are too few to tell.

// filler is one of those two ways.
type filler struct {
	// miss returns how far point i lies from where the filler would put it, on one axis.
	miss func(frames, pos []float64, i int) float64
	// A filled point misses by up to so many of the last digit. It needs so many points after it.
	digits float64
	after  int
}

var (
	ruler = filler{digits: 1.01, after: 1, miss: func(frames, pos []float64, i int) float64 {
		along := (frames[i] - frames[i-1]) / (frames[i+1] - frames[i-1])
		return math.Abs(pos[i] - pos[i-1] - along*(pos[i+1]-pos[i-1]))
	}}
	copier = filler{digits: 0.4, miss: func(_, pos []float64, i int) float64 { return math.Abs(pos[i] - pos[i-1]) }}
)

// digits holds the step to which positions of each decade were written, or a bound on it. Digits may be
// significant ones, so a large position may have a coarser last one. The first entry serves all smaller positions.
type digits [decades]float64

const decades, leastDecade = 16, -9

// decadeOf goes by the position as the file had it.
func decadeOf(t *model.Track, v float64) int {
	if t.Scale > 0 {
		v /= t.Scale
	}
	return int(min(max(math.Log10(math.Abs(v))-leastDecade, 0), decades-1))
}

// digitsOf finds the least difference between the sizes of two steps, beyond the dust of arithmetic.
func digitsOf(tracks []model.Track) (d digits) {
	var sizes [decades][]float64
	var largest float64
	for _, t := range tracks {
		for _, pos := range planar(t) {
			for i := 1; i < len(pos); i++ {
				largest = max(largest, math.Abs(pos[i]))
				at := min(decadeOf(&t, pos[i]), decadeOf(&t, pos[i-1]))
				sizes[at] = append(sizes[at], math.Abs(pos[i]-pos[i-1]))
			}
		}
	}
	for at, own := range sizes {
		slices.Sort(own)
		d[at] = math.Inf(1)
		for i := 1; i < len(own); i++ {
			if gap := own[i] - own[i-1]; gap > 1e-13*largest {
				d[at] = min(d[at], gap)
			}
		}
	}
	// A decade has no coarser digits than the next, and at most ten times as coarse ones as the last.
	for at := decades - 2; at >= 0; at-- {
		d[at] = min(d[at], d[at+1])
	}
	for at := 1; at < decades; at++ {
		d[at] = min(d[at], 10*d[at-1])
	}
	return d
}

// suspect is a point at which a filled one could be told from a measured one.
type suspect struct {
	index int
	// misses holds that on each axis, in units of the most that a filled point may have.
	misses [2]float64
	// chance is about that of a measured point to pass for a filled one.
	chance float64
}

func (s suspect) miss() float64 { return max(s.misses[0], s.misses[1]) }

// suspects returns those of a track.
func (f filler) suspects(t model.Track, d digits) (found []suspect) {
	const (
		ofSingle  = 1.2e-7 // the last digit of single precision, over the number
		ofScatter = 1e-3   // a miss that is as good as none, over that of the neighbours
		rarely    = 0.02   // the greatest chance that a measured point passes for a filled one
	)
	n, axes := t.Len()-f.after, movingAxes(t)
	if n < 2 || len(axes) == 0 || !rises(t.Frame) {
		return nil
	}
	misses, limits := make([][2]float64, n), make([]float64, n)
	var measured []float64 // the misses of the points that are surely so
	for i := 1; i < n; i++ {
		for a, pos := range axes {
			size := max(math.Abs(pos[i-1]), math.Abs(pos[i]), math.Abs(pos[i+f.after]))
			misses[i][a] = f.miss(t.Frame, pos, i)
			limits[i] = max(limits[i], f.digits*max(d[decadeOf(&t, size)], ofSingle*size))
		}
		if miss := max(misses[i][0], misses[i][1]); miss > limits[i] {
			measured = append(measured, miss)
		}
	}
	before, after := measured[:0], measured
	for i := 1; i < n; i++ {
		// A point has no say in its own scatter, or near misses would be passed over and hits would not.
		if max(misses[i][0], misses[i][1]) > limits[i] {
			after = after[1:]
		}
		scatter := scatterAmong(before, after)
		if scatter == 0 && t.Len() <= briefTrack {
			scatter = math.Abs(axes[0][n-1+f.after]-axes[0][0]) / float64(t.Len())
		}
		before = measured[:len(measured)-len(after)]
		limit := max(limits[i], ofScatter*scatter)
		if chance := math.Pow(limit/scatter, float64(len(axes))); chance < rarely {
			found = append(found, suspect{i, [2]float64{misses[i][0] / limit, misses[i][1] / limit}, chance})
		}
	}
	return found
}

// briefTrack is the most points of one that may be a filled gap and no more. A longer ruled line is no path with gaps.
const briefTrack = 5

// scatterAmong returns the median of the nearest misses before a point and after it, or zero if there are none.
func scatterAmong(before, after []float64) float64 {
	const each = 4 // on each side, where both have so many
	var near [2 * each]float64
	taken := copy(near[:], before[max(len(before)-max(each, len(near)-len(after)), 0):])
	some := near[:taken+copy(near[taken:], after)]
	if len(some) == 0 {
		return 0
	}
	slices.Sort(some)
	return some[(len(some)-1)/2]
}

func movingAxes(t model.Track) [][]float64 {
	return slices.DeleteFunc(slices.Clone(planar(t)), func(pos []float64) bool {
		return !slices.ContainsFunc(pos, func(v float64) bool { return v != pos[0] })
	})
}

// rises reports whether no two points share a frame. Where some do, the track is of several molecules.
func rises(frames []float64) bool {
	for i := 1; i < len(frames); i++ {
		if frames[i] <= frames[i-1] {
			return false
		}
	}
	return true
}

// wasUsed reports whether far more suspects lie where the filler would put them than chance explains.
func (f filler) wasUsed(tracks []model.Track, d digits) bool {
	const (
		level   = 1e-6
		excess  = 4    // times what chance gives, so that most of what is left out is no measurement
		least   = 0.01 // of the points
		nearby  = 5.0  // the misses up to which their density is taken
		rounded = 1.25 // the reach of a miss of 1, before it was rounded
	)
	var all, hits, onOneAxis, chance, byScatter float64
	for _, t := range tracks {
		axes := float64(len(movingAxes(t)))
		for _, s := range f.suspects(t, d) {
			all, byScatter = all+1, byScatter+s.chance
			switch miss := s.miss(); {
			case miss <= 1:
				hits++
			case miss <= nearby:
				chance += 1 / (math.Pow(nearby/rounded, axes) - 1)
			case axes == 2 && min(s.misses[0], s.misses[1]) <= 1:
				onOneAxis++
			}
		}
	}
	// On a grid that is coarser than the digits there are no near misses. But its axes hit independently.
	chance = max(chance, byScatter, onOneAxis*onOneAxis/4/max(all-hits-onOneAxis, 1)) + 0.01
	return hits >= 3 && hits > least*all && hits > excess*chance && distuv.Poisson{Lambda: chance}.Survival(hits-1) < level
}

// Fills reports whether the tracker filled in gaps.
func (f Findings) Fills() bool { return f.rules || f.copies }

// Filled returns the indexes of a track's points that were not measured.
func (f Findings) Filled(t model.Track) (indexes []int) {
	add := func(way filler) {
		for _, s := range way.suspects(t, f.digits) {
			if s.miss() <= 1 {
				indexes = append(indexes, s.index)
			}
		}
	}
	if f.copies {
		add(copier)
	}
	if f.rules {
		add(ruler)
	}
	slices.Sort(indexes)
	return slices.Compact(indexes)
}
