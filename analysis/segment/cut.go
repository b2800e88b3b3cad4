package segment

import (
	"context"
	"math"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/motion"
)

// Stretch is a segment: a part of a track with one kind of motion.
type Stretch struct {
	// First and Last are the indexes of its first and last point. The segments of a track tile it.
	First, Last int
	// Motion is that of its population: MotionNoiseOnly if it is bound. A
	// track with too few steps to go by is one segment of MotionTooShort.
	Motion analysis.Motion
	// Sure is the mean over its steps of the chance that it is held, or is not, as Motion says.
	Sure float64
}

// Held reports whether the segment is in a corral or is bound.
func (s Stretch) Held() bool { return motion.Is(s.Motion, motion.Confined, motion.Immobile) }

// Cut returns the segments of a track, which must be in the units of those that were learned
// from. Outliers are passed over, and belong to the segment around them. It fails only if ctx is done.
func (m *Model) Cut(ctx context.Context, r analysis.Recording, run analysis.Runner) ([]Stretch, error) {
	points := r.Track.Len()
	whole := []Stretch{{Last: points - 1, Motion: analysis.MotionTooShort, Sure: math.NaN()}}
	err := r.Check(m.axis)
	if err == analysis.ErrConstant {
		whole[0].Motion = analysis.MotionNoiseOnly
	}
	if err != nil || m.decoder == nil {
		return whole, ctx.Err()
	}
	r, kept := withoutOutliers(r)
	steps, err := m.decoder.Decode(ctx, r, run)
	if err != nil {
		return nil, err
	}
	runs := steps.Runs()
	segments := make([]Stretch, len(runs))
	for i, one := range runs {
		segments[i] = Stretch{Last: points - 1, Motion: one.MotionType, Sure: max(one.Held, 1-one.Held)}
		if i == 0 {
			continue
		}
		first := kept[one.From+1]
		if one.OwnsFirst {
			first = kept[one.From]
		}
		segments[i].First = first
		segments[i-1].Last = first - 1
	}
	return segments, nil
}

// withoutOutliers returns the recording less its outliers, and the index in it of each point that is left.
func withoutOutliers(r analysis.Recording) (analysis.Recording, []int) {
	outliers := analysis.Outliers(r.Track)[0]
	kept := make([]int, 0, r.Track.Len())
	for i := range r.Track.Len() {
		if _, found := slices.BinarySearch(outliers, i); !found {
			kept = append(kept, i)
		}
	}
	r.Track = r.Track.Without(outliers)
	return r, kept
}
