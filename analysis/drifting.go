package analysis

import (
	"context"
	"slices"

	"github.com/corral/corral/analysis/drift"
	"github.com/corral/corral/model"
)

// LessLine returns the recording with a steady drift taken off. A track of under three points stays as it is.
func (r Recording) LessLine(line drift.Trend) Recording {
	r.Options.Detrended = true
	if r.Track.Len() >= 3 {
		r.Track = line.Remove(r.Track)
	}
	return r
}

// SharedDrift returns how far the recordings of one movie drift together. That is zero unless they do beyond
// chance, and its removal would change their answer. The level of the test is shared among so many movies, by
// Bonferroni's rule. The result means nothing once ctx is done.
func SharedDrift(ctx context.Context, axis model.Axis, movie []Recording, movies int) (reach float64) {
	const mostPoints = 60_000
	var tracks []*model.Track
	points := 0
	for i := range movie {
		if r := &movie[i]; !r.Options.DriftRemoved && r.Check(axis) == nil {
			tracks, points = append(tracks, &r.Track), points+r.Track.Len()
		}
	}
	if !(drift.PSharedOf(tracks, axis) < drift.Level/float64(movies)) {
		return 0
	}
	var sample []model.Track
	for some := range slices.Chunk(tracks, 1+points/max(mostPoints, 20*points/len(tracks))) {
		sample = append(sample, *some[0])
	}
	return drift.Harm(ctx, sample, axis)
}
