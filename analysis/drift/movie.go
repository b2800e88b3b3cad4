package drift

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/corral/corral/model"
)

const (
	// mostBins bounds the memory of a very long movie.
	mostBins = 1 << 17
	// mostBinsPerPoint keeps the cost in proportion to the points where tracks are mostly gaps.
	mostBinsPerPoint = 4
	// longTrack is the number of points from which a track is always in a sample.
	longTrack = 30
)

// movie lays the tracks' frames out in bins, and scales their positions to under 1 so that no power of them overflows.
type movie struct {
	// frames and pos are by track, and pos first by axis. A position is the track's own over 2^exponent.
	frames   [][]float64
	pos      [3][][]float64
	exponent [3]int
	// first is the first frame, and width the number of frames in a bin.
	first, width float64
	bins, points int
}

func newMovie(tracks []*model.Track) movie {
	m := movie{width: 1, bins: 1, exponent: exponents(tracks), frames: make([][]float64, len(tracks))}
	for a := range m.pos {
		m.pos[a] = make([][]float64, len(tracks))
	}
	first := math.Inf(1)
	last := math.Inf(-1)
	spans := 0.0
	for k, t := range tracks {
		m.frames[k] = t.Frame
		for a, pos := range t.Pos {
			m.pos[a][k] = timesPowerOfTwo(pos, -m.exponent[a])
		}
		if t.Len() > 0 {
			first = min(first, t.Frame[0])
			last = max(last, t.Frame[t.Len()-1])
			m.points += t.Len()
			spans += t.Frame[t.Len()-1] - t.Frame[0]
		}
	}
	width := math.Ceil(max((last-first)/mostBins, spans/float64(m.points)/mostBinsPerPoint))
	if width > 0 && !math.IsInf(width, 0) {
		m.first = first
		m.width = width
		m.bins = int((last-first)/width) + 1
	}
	return m
}

// exponents returns the binary exponent of the greatest position on each axis. x and y share one, since they may turn.
func exponents(tracks []*model.Track) (out [3]int) {
	var greatest [3]float64
	for _, t := range tracks {
		for a, pos := range t.Pos {
			for _, v := range pos {
				greatest[a] = max(greatest[a], math.Abs(v))
			}
		}
	}
	_, out[model.X] = math.Frexp(max(greatest[model.X], greatest[model.Y]))
	_, out[model.Z] = math.Frexp(greatest[model.Z])
	out[model.Y] = out[model.X]
	return out
}

// timesPowerOfTwo returns the values times 2^exponent, which is exact. What would overflow is the greatest number.
func timesPowerOfTwo(values []float64, exponent int) []float64 {
	// The factor itself could overflow, and its halves cannot.
	out, half, rest := slices.Clone(values), math.Ldexp(1, exponent/2), math.Ldexp(1, exponent-exponent/2)
	for i, v := range out {
		out[i] = min(max(v*half*rest, -math.MaxFloat64), math.MaxFloat64)
	}
	return out
}

// place returns a frame's distance from the first, in bins.
func (m *movie) place(frame float64) float64 {
	const inside = 1e-9 // keeps the last frame in the last bin
	return min(max((frame-m.first)/m.width, 0), float64(m.bins)-inside)
}

// hasSteps reports whether track k has two points or more on all the axes.
func (m *movie) hasSteps(k int, axes ...model.Axis) bool {
	return !slices.ContainsFunc(axes, func(a model.Axis) bool { return len(m.pos[a][k]) < 2 })
}

// point returns x + iy at point i of track k.
func (m *movie) point(k, i int) complex128 {
	return complex(m.pos[model.X][k][i], m.pos[model.Y][k][i])
}

// cross returns the cross product of two vectors of the plane.
func cross(a, b complex128) float64 { return real(a)*imag(b) - imag(a)*real(b) }

// squared returns the square of a vector's length.
func squared(a complex128) float64 { return real(a)*real(a) + imag(a)*imag(a) }

// scaled returns a vector times a factor.
func scaled(a complex128, factor float64) complex128 { return complex(real(a)*factor, imag(a)*factor) }

// everyTrack returns the indexes of all the tracks.
func (m *movie) everyTrack() []int {
	tracks := make([]int, len(m.frames))
	for k := range tracks {
		tracks[k] = k
	}
	return tracks
}

// sample returns the indexes of the long tracks, and of short ones that have about so many points at most.
// The lot of each is drawn from its position, so their order does not count.
func (m *movie) sample(points int) (tracks []int) {
	for k, frames := range m.frames {
		var seed uint64
		for _, pos := range m.pos {
			if len(pos[k]) > 0 {
				seed += math.Float64bits(pos[k][len(pos[k])-1])
			}
		}
		lot := float64(rand.NewPCG(seed, seed).Uint64()) / math.MaxUint64
		if len(frames) >= longTrack || lot*float64(m.points) <= float64(points) {
			tracks = append(tracks, k)
		}
	}
	return tracks
}

// copiesOf returns copies of the positions of some tracks, in one block of memory.
func copiesOf(pos [][]float64, tracks []int) [][]float64 {
	points := 0
	for _, k := range tracks {
		points += len(pos[k])
	}
	out, store := make([][]float64, len(tracks)), make([]float64, 0, points)
	for j, k := range tracks {
		if pos[k] != nil {
			store = append(store, pos[k]...)
			out[j] = slices.Clip(store[len(store)-len(pos[k]):])
		}
	}
	return out
}
