package segment_test

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/segment"
	"github.com/corral/corral/model"
)

func learn(t *testing.T, axis model.Axis, recordings ...analysis.Recording) *segment.Model {
	t.Helper()
	m, err := segment.Learn(t.Context(), axis, recordings, nil)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// cut returns the segments of a track, and fails unless they tile it.
func cut(t *testing.T, m *segment.Model, r analysis.Recording) []segment.Stretch {
	t.Helper()
	stretches, err := m.Cut(t.Context(), r, nil)
	if err != nil {
		t.Fatal(err)
	}
	next := 0
	for _, s := range stretches {
		if s.First != next || s.Last < s.First {
			t.Fatalf("the stretches do not tile the track: %v", stretches)
		}
		next = s.Last + 1
	}
	if next != r.Track.Len() {
		t.Fatalf("the stretches cover %d points of %d", next, r.Track.Len())
	}
	return stretches
}

// agreement returns the fraction of a track's points that both lists call held, or both do not.
func agreement(got, want []segment.Stretch) float64 {
	same := 0
	for _, g := range got {
		for _, w := range want {
			if g.Held() == w.Held() {
				same += max(min(g.Last, w.Last)-max(g.First, w.First)+1, 0)
			}
		}
	}
	return float64(same) / float64(want[len(want)-1].Last+1)
}

func TestTheCutsLieWhereTheMotionChanges(t *testing.T) {
	r, truth := scene{l: 0.15, inside: 0.05, outside: 0.5}.track(0, free(120), held(200), free(150), held(130))
	got := cut(t, learn(t, model.XY, r), r)
	if len(got) != len(truth) {
		t.Fatalf("the stretches are %v, want %v", got, truth)
	}
	for i, want := range truth {
		near(t, "the first point", float64(got[i].First), float64(want.First), 10)
		if got[i].Motion != want.Motion || !(got[i].Sure > 0.6 && got[i].Sure <= 1) {
			t.Errorf("stretch %d is %v, want %v", i, got[i], want)
		}
	}
}

// One axis holds half the evidence of two. Counted twice, chance wiggles pass for changes.
func TestOneAxisIsCutNoMoreThanItsMotionChanges(t *testing.T) {
	var recordings []analysis.Recording
	var truths [][]segment.Stretch
	for i := range 8 {
		r, truth := scene{l: 0.2, inside: 0.2, outside: 0.2}.track(i, free(200), held(150))
		recordings = append(recordings, r)
		truths = append(truths, truth)
	}
	m := learn(t, model.X, recordings...)
	var right, stretches float64
	for i, r := range recordings {
		got := cut(t, m, r)
		right += agreement(got, truths[i]) / 8
		stretches += float64(len(got))
	}
	near(t, "the share of the points that are read rightly", right, 1, 0.1)
	near(t, "the number of stretches", stretches, 16, 6)
}

// A step across 25 frames is far longer than the others, and is the same motion.
func TestGapsAreNoChangeOfMotion(t *testing.T) {
	for _, l := range []leg{free(2000), held(2000)} {
		r, _ := scene{l: 0.4, inside: 0.1, outside: 0.5}.track(0, l)
		var kept []int
		for i := range l.points {
			if i < 300 || i >= 1700 || i%25 == 0 {
				kept = append(kept, i)
			}
		}
		r.Track = r.Track.Only(kept)
		if got := cut(t, learn(t, model.XY, r), r); len(got) != 1 || got[0].Motion != l.motion {
			t.Errorf("the stretches are %v, want one that is %s", got, l.motion)
		}
	}
}

func TestALongTrackIsCutAsWellAtItsEndAsAtItsStart(t *testing.T) {
	var legs []leg
	for i := range 18 {
		// The lengths differ, so that no shift in time maps the track onto itself.
		legs = append(legs, free(100+i*71%300), held(100+i*113%300))
	}
	r, truth := scene{l: 0.15, inside: 0.05, outside: 0.5}.track(0, append(legs, free(1000))...)
	m := learn(t, model.XY, analysis.Recording{Track: r.Track.Part(0, 800)})
	got := cut(t, m, r)
	near(t, "the share of the points that are read rightly", agreement(got, truth), 1, 0.03)
	for _, want := range truth {
		miss := math.Inf(1)
		for _, s := range got {
			miss = min(miss, math.Abs(float64(s.First-want.First)))
		}
		if miss > 15 {
			t.Errorf("the nearest cut to the change at %d is %g points away", want.First, miss)
		}
	}
}

func TestATrackWithNoMotionToGoBy(t *testing.T) {
	r, _ := scene{outside: 0.5}.track(0, free(30))
	m := learn(t, model.XY, r)
	constant := r.Track
	constant.Pos = [3][]float64{make([]float64, 30), make([]float64, 30)}
	for want, track := range map[analysis.Motion]model.Track{
		analysis.MotionTooShort:  r.Track.Part(0, 1),
		analysis.MotionNoiseOnly: constant,
	} {
		if got := cut(t, m, analysis.Recording{Track: track}); len(got) != 1 || got[0].Motion != want {
			t.Errorf("the stretches are %v, want one that is %s", got, want)
		}
	}
}

func TestLearnAndCutStopWhenCancelled(t *testing.T) {
	r, _ := scene{outside: 0.5}.track(0, free(30))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := segment.Learn(ctx, model.XY, []analysis.Recording{r}, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("Learn's error is %v, want that of the context", err)
	}
	if _, err := learn(t, model.XY, r).Cut(ctx, r, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("Cut's error is %v, want that of the context", err)
	}
}
