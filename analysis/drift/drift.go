// Package drift finds and removes the motion that the tracks of one movie share, such as that of the stage or of a
// cell that turns (docs/method.md, "Drift").
//
// [PShared] tests for it, and [RemoveShared] removes it. Removal chooses among candidates, of which "no drift" is one:
// shift.go makes those for a translation, turn.go those for a rotation, misfit.go ranks them, and evidence.go
// holds the best against none. No track helps to find its own drift, so that all this is a cross-validation.
package drift

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/model"
)

// Path is the drift of a movie, from where it started. It is zero where the data show none.
type Path struct {
	Frame []float64
	Pos   [3][]float64
	// Angle is how far the field has turned from x toward y, in radians. It is nil if no turning was removed.
	// Otherwise Pos is the path of the point that started at Centre, and what started at r is at
	//
	//	Centre + Pos + Rotation(Angle)·(r − Centre).
	Angle []float64
	// Centre is the tracks' mean x and y at the start, which need not be what the field turns about.
	Centre [2]float64
}

// RemoveShared returns the tracks of one movie less their shared drift, and the path of that drift. The drift is a
// translation and a turning in xy, each of which may vary in time, and is removed only if the data show it. Each track
// keeps its first position. It fails only if ctx is done.
func RemoveShared(ctx context.Context, tracks []model.Track) ([]model.Track, Path, error) {
	m := newMovie(series.PointersTo(tracks))
	r := m.untouched()
	keeps := m.keeps()
	keep := r.removeShift(ctx, model.XY, keeps)
	r.removeTurn(ctx, keeps, keep)
	r.removeShift(ctx, model.Z, keeps)
	return r.result(ctx, tracks)
}

// RemoveSteady is [RemoveShared] for a drift whose velocity never changes, and which does not turn.
func RemoveSteady(ctx context.Context, tracks []model.Track) ([]model.Track, Path, error) {
	r := newMovie(series.PointersTo(tracks)).untouched()
	r.removeShift(ctx, model.XY, []float64{steadyKeep})
	r.removeShift(ctx, model.Z, []float64{steadyKeep})
	return r.result(ctx, tracks)
}

// removal is a movie with what has been removed from it so far, in the movie's units.
type removal struct {
	movie
	// corrected holds the positions by axis and track. An axis with no drift is nil.
	corrected [3][][]float64
	path      Path
	// judges are the tracks on which the smoothings are compared.
	judges []int
}

// judgedPoints is about the most points of short tracks on which the smoothings are compared. Long tracks always
// count. All tracks give the drift, and its evidence.
const judgedPoints = 60_000

func (m movie) untouched() *removal {
	r := &removal{movie: m, judges: m.sample(judgedPoints)}
	for bin := range m.bins {
		r.path.Frame = append(r.path.Frame, m.first+m.width*float64(bin))
	}
	for a := range model.XY {
		if slices.ContainsFunc(m.pos[a], func(pos []float64) bool { return pos != nil }) {
			r.path.Pos[a] = make([]float64, m.bins)
		}
	}
	return r
}

// current returns every track's positions on an axis, less what has been removed.
func (r *removal) current(a model.Axis) [][]float64 {
	if r.corrected[a] == nil {
		return r.pos[a]
	}
	return r.corrected[a]
}

// result returns the tracks and the path in the units of the tracks.
func (r *removal) result(ctx context.Context, tracks []model.Track) ([]model.Track, Path, error) {
	out := slices.Clone(tracks)
	for a, corrected := range r.corrected {
		for k, pos := range corrected {
			out[k].Pos[a] = timesPowerOfTwo(pos, r.exponent[a])
		}
		r.path.Pos[a] = timesPowerOfTwo(r.path.Pos[a], r.exponent[a])
	}
	r.path.Centre = [2]float64(timesPowerOfTwo(r.path.Centre[:], r.exponent[model.X]))
	return out, r.path, ctx.Err()
}

// bestOf returns the keep with the least misfit. It stops early if ctx is done.
func bestOf(ctx context.Context, keeps []float64, misfitOf func(keep float64) float64) (best float64) {
	least := math.Inf(1)
	for _, keep := range keeps {
		if ctx.Err() != nil {
			break
		}
		value := misfitOf(keep)
		if value < least {
			best = keep
			least = value
		}
	}
	return best
}

// Moved returns how far the drift had carried what lies at x and y in a frame. It is zero for a path with no points.
func (p Path) Moved(frame, x, y float64) [2]float64 {
	if len(p.Frame) == 0 || p.Pos[model.X] == nil || p.Pos[model.Y] == nil {
		return [2]float64{}
	}
	next, _ := slices.BinarySearch(p.Frame, frame)
	next = min(next, len(p.Frame)-1)
	at := func(values []float64) float64 {
		if next == 0 || frame > p.Frame[next] {
			return values[next]
		}
		return values[next] + (values[next-1]-values[next])*(p.Frame[next]-frame)/(p.Frame[next]-p.Frame[next-1])
	}
	here, shift := complex(x, y), complex(at(p.Pos[model.X]), at(p.Pos[model.Y]))
	if centre := complex(p.Centre[0], p.Centre[1]); p.Angle != nil {
		shift = here - centre - (here-centre-shift)*cmplx.Rect(1, -at(p.Angle))
	}
	return [2]float64{real(shift), imag(shift)}
}
