package segment_test

import (
	"math"
	"slices"
	"testing"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/segment"
	"github.com/corral/corral/model"
)

// summarize sums up the true segments of a track for each list of legs.
func summarize(t *testing.T, in scene, tracks ...[]leg) segment.Summary {
	t.Helper()
	recordings := make([]analysis.Recording, len(tracks))
	stretches := make([][]segment.Stretch, len(tracks))
	for i, legs := range tracks {
		recordings[i], stretches[i] = in.track(i, legs...)
	}
	s, err := segment.Summarize(t.Context(), model.XY, recordings, stretches)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestASummaryKeepsInsideAndOutsideApart(t *testing.T) {
	s := summarize(t, scene{l: 0.3, inside: 0.1, outside: 1},
		[]leg{free(500), held(600), free(500)},
		[]leg{held(400), held(500), free(500), held(1000)})
	if got := [...]int{s.Tracks, s.Stretches, s.Corrals, s.Hops}; got != [...]int{2, 7, 4, 1} {
		t.Errorf("tracks, stretches, corrals and hops are %v, want 2, 7, 4 and 1", got)
	}
	near(t, "the share held", s.HeldShare, 2500.0/4000, 0.005)
	near(t, "L", s.L.Value, 0.3, 0.03)
	near(t, "D inside", s.DInside.Value, 0.1, 0.02)
	near(t, "D outside", s.DOutside.Value, 1, 0.2)
	// Three stays end. The one that is cut off adds only its time.
	const dwell = 2500 * dt / 3
	near(t, "the dwell time", s.Dwell.Value, dwell, 0.1*dwell)
	if !(s.Dwell.Lo < dwell/2 && s.Dwell.Hi > 2*dwell) {
		t.Errorf("three stays give the narrow interval %v", s.Dwell.Interval)
	}
	if !math.IsNaN(s.LongRangeD) {
		t.Errorf("the long-range D is %g where there is no fence, want NaN", s.LongRangeD)
	}
}

func TestAFenceHasALongRangeD(t *testing.T) {
	s := summarize(t, scene{l: 0.3, inside: 0.1}, slices.Repeat([]leg{held(300)}, 9))
	const dwell = 9 * 300 * dt / 8
	const want = 0.3 * 0.3 / (4 * dwell)
	near(t, "the long-range D", s.LongRangeD, want, 0.25*want)
	if !math.IsNaN(s.DOutside.Value) {
		t.Errorf("D outside is %g with no free stretch, want NaN", s.DOutside.Value)
	}
}

func TestAStayThatNeverEndsBoundsTheDwellTimeFromBelow(t *testing.T) {
	s := summarize(t, scene{l: 0.3, inside: 0.1}, []leg{held(1000)})
	if !math.IsNaN(s.Dwell.Value) {
		t.Errorf("the dwell time is %g, want NaN", s.Dwell.Value)
	}
	// A dwell outlasts the time T with the chance exp(-T/dwell), which is 2.5% at this dwell time.
	want := 1000 * dt / -math.Log(0.025)
	near(t, "its lower end", s.Dwell.Lo, want, 0.25*want)
}
