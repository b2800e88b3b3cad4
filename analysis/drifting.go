package analysis

import (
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

// SharesDrift reports whether the recordings of one movie drift together. The level of
// the test is shared among so many movies, by Bonferroni's rule.
func SharesDrift(axis model.Axis, movie []Recording, movies int) bool {
	var tracks []*model.Track
	for i := range movie {
		if r := &movie[i]; !r.Options.DriftRemoved && r.Check(axis) == nil {
			tracks = append(tracks, &r.Track)
		}
	}
	return drift.PSharedOf(tracks, axis) < drift.Level/float64(movies)
}
