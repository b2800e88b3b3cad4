package source

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/corral/corral/analysis/drift"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/model"
)

// cache holds what is worked out from all of a source's tracks, so that each track need not do so again.
type cache struct {
	drift  memo[driftKey, steadied]
	model  modelCache
	faults faults
	scale  atomic.Pointer[Scale]
	// moves says whether any track does so along each axis.
	moves struct {
		once sync.Once
		x, y bool
	}
}

// memo keeps the last value that was made. Whoever wants one meanwhile waits for it.
type memo[K comparable, V any] struct {
	mu    sync.Mutex
	key   K
	value V
	known bool
}

func (m *memo[K, V]) get(key K, make func() (V, error)) (V, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.known && m.key == key {
		return m.value, nil
	}
	value, err := make()
	m.key, m.value, m.known = key, value, err == nil
	return value, err
}

type driftKey struct {
	param.Simulated
	way param.Drift
}

type steadied struct {
	tracks []model.Track
	// paths holds the drift of each cell of the file.
	paths []drift.Path
}

// Movie is a source's tracks, calibrated, and less the drift that they share if that is asked for.
type Movie struct {
	Source
	steadied
}

// Movie removes drift the given way, where [param.LinearDrift] means one
// velocity for all. It fails only if ctx is done.
func (s Source) Movie(ctx context.Context, way param.Drift) (Movie, error) {
	if way == param.NoDrift {
		return Movie{Source: s}, nil
	}
	result, err := s.cache.drift.get(driftKey{s.Simulated, way}, func() (out steadied, err error) {
		remove := drift.RemoveShared
		if way == param.LinearDrift {
			remove = drift.RemoveSteady
		}
		out.tracks, out.paths = make([]model.Track, s.Len()), make([]drift.Path, s.cells())
		s.scope, s.only = nil, only{} // the stage moves all tracks, and more of them show that better
		for _, cell := range s.All().ByCell() {
			tracks := make([]model.Track, len(cell.Chosen))
			for k, i := range cell.Chosen {
				tracks[k] = s.Track(i)
			}
			if tracks, out.paths[s.CellOf(cell.Chosen[0])], err = remove(ctx, tracks); err != nil {
				return out, err
			}
			for k, i := range cell.Chosen {
				out.tracks[i] = tracks[k]
			}
		}
		return out, nil
	})
	return Movie{s, result}, err
}

// Track returns track i as a fit of the axis must see it.
func (m Movie) Track(i int, axis model.Axis) model.Track {
	if m.tracks == nil {
		return m.Calibration.Apply(m.Source.Track(i)).On(axis)
	}
	return m.Calibration.Apply(m.tracks[i]).On(axis)
}

// Drift returns the path that was removed from track i, as a calibrated track, which has no points if none
// was. turn is the angle through which the field has turned by the end, in radians, if that was removed.
func (m Movie) Drift(i int) (t model.Track, turn float64) {
	if m.tracks == nil {
		return t, 0
	}
	path, t := m.paths[m.CellOf(i)], m.Like()
	t.Frame, t.Pos, t.Sigma = path.Frame, path.Pos, [3][]float64{}
	if len(path.Angle) > 0 {
		turn = path.Angle[len(path.Angle)-1]
	}
	return m.Calibration.Apply(t), turn
}

// DriftBefore returns how far the drift that is removed had moved the first point of track i, in calibrated x and y.
func (m Movie) DriftBefore(i int) [2]float64 {
	if m.tracks == nil || !m.tracks[i].Has(model.XY) {
		return [2]float64{}
	}
	t := m.tracks[i]
	moved := m.paths[m.CellOf(i)].Moved(t.Frame[0], t.Pos[model.X][0], t.Pos[model.Y][0])
	return [2]float64{moved[0] * m.LengthFactor(), moved[1] * m.LengthFactor()}
}

func (s Source) cells() int {
	if s.File == nil {
		return 1
	}
	return max(len(s.File.Cells), 1)
}

// CellOf returns the index of a track's cell in the file, which is 0 unless a column splits that.
func (s Source) CellOf(track int) int {
	if s.File == nil {
		return 0
	}
	return s.File.Cell(track)
}
