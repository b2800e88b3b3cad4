package segment

import (
	"context"
	"math"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/drift"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/model"
)

// Lone is a track that was cut by a model of its own.
type Lone struct {
	Segments []Stretch
	// Model is nil if the track cannot be fitted. It is then one segment.
	Model *population.Result
	// Line, unless nil, is the steady drift that was taken off first.
	Line *drift.Trend
}

// CutAlone learns from no other track. It fails only if ctx is done.
func CutAlone(ctx context.Context, axis model.Axis, r analysis.Recording, o population.Options) (Lone, error) {
	var lone Lone
	if d, err := analysis.Prepare(axis, r.Options, r.Track); err == nil {
		found, err := population.Find(ctx, d, o)
		if err != nil {
			return lone, err
		}
		lone.Model = &found
	}
	var err error
	lone.Segments, err = Of(axis, lone.Model, 0).Cut(ctx, r, o.Run)
	return lone, err
}

// CutLessLine is [CutAlone] with a steady drift taken off. Hops would tilt the line through all the points. So if the
// track changes, the velocity within its held segments is tried too, and Schwarz's criterion chooses.
func CutLessLine(ctx context.Context, axis model.Axis, r analysis.Recording, o population.Options) (Lone, error) {
	less := func(line drift.Trend) (lone Lone, bic float64, err error) {
		level := r.LessLine(line)
		lone, err = CutAlone(ctx, axis, level, o)
		lone.Line = &line
		return lone, schwarz(level.Track, axis, lone.Segments), err
	}
	best, bestBIC, err := less(drift.Line(r.Track))
	if err != nil || len(best.Segments) == 1 {
		return best, err
	}
	plain, err := CutAlone(ctx, axis, r, o)
	if err != nil {
		return best, err
	}
	for _, segments := range [][]Stretch{plain.Segments, best.Segments} {
		held := heldParts(r.Track, segments)
		if len(held) == 0 {
			continue
		}
		next, bic, err := less(drift.Within(held))
		if err != nil {
			return best, err
		}
		if bic < bestBIC {
			best, bestBIC = next, bic
		}
	}
	return best, nil
}

func heldParts(t model.Track, segments []Stretch) (parts []model.Track) {
	for _, s := range segments {
		if s.Held() {
			parts = append(parts, s.Of(t))
		}
	}
	return parts
}

// schwarz returns the criterion for taking each segment as points about a centre of its own: Σ(n·ln L / 5 + ln N),
// with n points in the segment and N in the track. Neighbouring points are correlated, so one in five counts.
func schwarz(t model.Track, axis model.Axis, segments []Stretch) (sum float64) {
	const correlated = 5
	for _, s := range segments {
		logWidth := math.Log(s.RoughL(t, axis) + 1e-300)
		sum += float64(s.Last-s.First+1)*logWidth/correlated + math.Log(float64(t.Len()))
	}
	return sum
}
