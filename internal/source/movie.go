package source

import (
	"context"
	"sync"

	"github.com/corral/corral/analysis/drift"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/model"
)

// cache holds what is worked out from all of a source's tracks, so that each track need not do so again.
type cache struct {
	drift memo[driftKey, steadied]
	model modelCache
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
	path   drift.Path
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
		tracks := make([]model.Track, s.Len())
		for i := range tracks {
			tracks[i] = s.Track(i)
		}
		remove := drift.RemoveShared
		if way == param.LinearDrift {
			remove = drift.RemoveSteady
		}
		out.tracks, out.path, err = remove(ctx, tracks)
		return out, err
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

// Turn returns the angle through which the field has turned by the end, in radians, if that was removed.
func (m Movie) Turn() float64 {
	if len(m.path.Angle) == 0 {
		return 0
	}
	return m.path.Angle[len(m.path.Angle)-1]
}

// Drift returns the path that was removed, as a calibrated track. It has no points if none was.
func (m Movie) Drift() model.Track {
	if m.tracks == nil {
		return model.Track{}
	}
	t := m.Like()
	t.Frame, t.Pos, t.Sigma = m.path.Frame, m.path.Pos, [3][]float64{}
	return m.Calibration.Apply(t)
}
