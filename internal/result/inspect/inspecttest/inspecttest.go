// Package inspecttest makes results whose truth is known, for the tests of the packages that show them.
package inspecttest

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/analysis/segment"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/model"
)

// Source returns so many tracks of the paper's case, with 25 nm of noise and after a change that may be nil.
func Source(tracks int, change func(*model.Simulation)) source.Source {
	s := param.PaperCase()
	s.Tracks, s.Sim.Noise = tracks, 0.025
	if change != nil {
		change(&s.Sim)
	}
	return source.Simulation("simulated.csv", s)
}

// Track returns the inspection of a source's first track on x and y, with its full result.
func Track(t *testing.T, src source.Source) (*inspect.Inspection, *analysis.Result) {
	t.Helper()
	in, err := inspect.Track(t.Context(), src, 0, model.XY, param.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	full, _ := in.Analyze(t.Context())
	return in, full
}

// Hopping returns a track of 100 frames of 25 ms. It is cut into corrals of 200 and 400 nm at frame 40, with 90% certainty.
func Hopping(t *testing.T) *inspect.Segmentation {
	in, _ := Track(t, Source(1, nil))
	return &inspect.Segmentation{Track: in, L: []float64{0.2, 0.4}, Segments: []segment.Stretch{
		{First: 0, Last: 39, Motion: analysis.MotionCorral, Sure: 0.9},
		{First: 40, Last: 99, Motion: analysis.MotionCorral, Sure: 0.9},
	}}
}

// free returns a source of 100 free tracks of 12 points.
func free(d float64, seed uint64) source.Source {
	return Source(100, func(s *model.Simulation) { s.Motion, s.D, s.N, s.Seed = model.Free, d, 12, seed })
}

// Cell returns the model of 100 free tracks of 12 points, whose D is 0.2 µm²/s.
func Cell(t *testing.T) *inspect.Populations {
	t.Helper()
	pool, _ := inspect.Pool(t.Context(), free(0.2, 1).All(), model.XY, param.Settings{})
	p, err := inspect.Work{}.Populations(t.Context(), pool)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// Conditions returns that cell as "slow", and one whose D is four times as great as "fast".
func Conditions() []source.Condition {
	return []source.Condition{{Path: "slow", Parts: free(0.2, 1).All()}, {Path: "fast", Parts: free(0.8, 2).All()}}
}

// Comparison returns that of [Conditions], and the index of the mobile D among its quantities.
func Comparison(t *testing.T) (c *inspect.Comparison, mobileD int) {
	t.Helper()
	c, err := inspect.Work{}.Compare(t.Context(), Conditions(), model.XY, param.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	return c, slices.IndexFunc(c.Quantities, func(q population.Quantity) bool { return q.Name == population.MobileD })
}

// Near fails unless got lies within a fraction of want.
func Near(t *testing.T, name string, got, want, fraction float64) {
	t.Helper()
	if !(math.Abs(got-want) <= fraction*math.Abs(want)) {
		t.Errorf("%s is %g, want %g", name, got, want)
	}
}

// Says fails unless a text holds each of some parts.
func Says(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in %.600q", part, text)
		}
	}
}
