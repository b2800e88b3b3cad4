package source

import (
	"context"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/segment"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/model"
)

type modelKey struct {
	driftKey
	param.Calibration
	axis model.Axis
}

// Segmenter returns what all of the source's tracks teach of their stretches, whichever
// of them are then cut. It fails only if ctx is done.
func (s Source) Segmenter(
	ctx context.Context, axis model.Axis, way param.Drift, run analysis.Runner,
) (*segment.Model, error) {
	return s.cache.model.get(modelKey{driftKey{s.Simulated, way}, s.Calibration, axis}, func() (*segment.Model, error) {
		m, err := s.Movie(ctx, way)
		var recordings []analysis.Recording
		for i := 0; i < s.Len() && err == nil; i++ {
			t := m.Track(i, axis)
			if options, unsuited := s.Calibration.Options(t); unsuited == nil {
				recordings = append(recordings, analysis.Recording{Track: t, Options: options})
			}
			err = ctx.Err()
		}
		if err != nil {
			return nil, err
		}
		return segment.Learn(ctx, axis, recordings, run)
	})
}
