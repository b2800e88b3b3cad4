package drift_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/corral/corral/analysis/drift"
	"github.com/corral/corral/model"
)

const (
	seed   = 1
	frames = 200
)

// stage gives the drift on x and y at a frame.
type stage func(frame float64) [2]float64

func steady(frame float64) [2]float64 { return [2]float64{0.01 * frame, -0.02 * frame} }

func circling(frame float64) [2]float64 {
	return [2]float64{math.Sin(frame / 30), math.Cos(frame/30) - 1}
}

// moved returns the tracks as they are seen on the stage.
func (s stage) moved(tracks []model.Track) []model.Track {
	out := slices.Clone(tracks)
	for k, track := range tracks {
		for a := range 2 {
			out[k].Pos[a] = slices.Clone(track.Pos[a])
			for i, frame := range track.Frame {
				out[k].Pos[a][i] += s(frame)[a]
			}
		}
	}
	return out
}

// movie returns independent tracks that have gaps, and begin at different frames.
func movie(motion model.Motion, count int, stream uint64) []model.Track {
	sim := model.Simulation{
		Motion: motion, L: 0.2, D: 0.02, Noise: 0.01, Dt: 0.02, Gaps: 0.1, N: frames, Dims: 2,
		Seed: 1000*seed + stream,
	}
	tracks := make([]model.Track, count)
	for k := range tracks {
		tracks[k] = sim.Track(k).Between(float64(k%4*20), frames)
	}
	return tracks
}

// worstMiss returns the greatest distance, on any axis, between two lists of tracks once their starts are aligned.
func worstMiss(got, want []model.Track) (worst float64) {
	for k := range want {
		for a, pos := range want[k].Pos {
			for i, v := range pos {
				worst = max(worst, math.Abs(got[k].Pos[a][i]-got[k].Pos[a][0]-(v-pos[0])))
			}
		}
	}
	return worst
}

type remover func(context.Context, []model.Track) ([]model.Track, drift.Path, error)

func TestALineIsFoundAndRemoved(t *testing.T) {
	// The residuals are orthogonal to a constant and to the frames, so the slope is exactly 2.
	track := model.Track{Frame: []float64{0, 1, 5, 6}, Dt: 1, Pos: [3][]float64{{0 + 1, 2 - 1, 10 - 1, 12 + 1}}}
	line := drift.Line(track)
	near(t, "the velocity", line.Velocity[model.X], 2, 1e-12)
	for i, want := range []float64{7, 5, 5, 7} {
		near(t, "a position", line.Remove(track).Pos[model.X][i], want, 1e-12)
	}
	if !slices.Equal(track.Pos[model.X], []float64{1, 1, 9, 13}) {
		t.Errorf("the caller's track was changed to %v", track.Pos[model.X])
	}
	near(t, "the velocity of one point", drift.Line(track.Part(0, 1)).Velocity[model.X], 0, 0)
}

// The stage moves by 2 µm or more, of which a tenth may be left.
func TestTheStagesPathIsFoundAndRemoved(t *testing.T) {
	for _, c := range []struct {
		name   string
		stage  stage
		remove remover
	}{
		{"steady", steady, drift.RemoveSteady},
		{"steady, as any drift", steady, drift.RemoveShared},
		{"circling", circling, drift.RemoveShared},
	} {
		t.Run(c.name, func(t *testing.T) {
			truth := movie(model.OU, 60, 0)
			seen := c.stage.moved(truth)
			got, path, err := c.remove(t.Context(), seen)
			if err != nil {
				t.Fatal(err)
			}
			near(t, "what is left in the tracks", worstMiss(got, truth), 0, 0.2)
			near(t, "the change to the caller's tracks", worstMiss(seen, c.stage.moved(truth)), 0, 0)
			near(t, "the path's last frame", path.Frame[len(path.Frame)-1], frames, 2)
			miss := 0.0
			for i, frame := range path.Frame {
				for a, want := range c.stage(frame) {
					miss = max(miss, math.Abs(path.Pos[a][i]-want))
				}
			}
			near(t, "the path's greatest error", miss, 0, 0.2)
		})
	}
}

// A track that helped to find its own drift would pull on itself, and seem confined.
func TestALoneTrackSharesNoDrift(t *testing.T) {
	alone := stage(steady).moved(movie(model.Free, 1, 0))
	for _, remove := range []remover{drift.RemoveShared, drift.RemoveSteady} {
		got, _, err := remove(t.Context(), alone)
		if err != nil {
			t.Fatal(err)
		}
		near(t, "the change", worstMiss(got, alone), 0, 1e-9)
	}
}

func TestSharedDriftIsToldFromNone(t *testing.T) {
	const movies = 40
	for _, motion := range []model.Motion{model.Free, model.OU} {
		alarms := 0.0
		for stream := range uint64(movies) {
			if !(drift.PShared(movie(motion, 20, stream), model.XY) > 0.05) {
				alarms++
			}
		}
		near(t, motion.String()+": the share of still movies with p under 0.05", alarms/movies, 0, 0.15)
		for _, s := range []stage{steady, circling} {
			near(t, motion.String()+": p with drift", drift.PShared(s.moved(movie(motion, 20, 0)), model.XY), 0,
				drift.Level)
		}
	}
}

func TestRemovalStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := drift.RemoveShared(ctx, movie(model.Free, 3, 0)); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v, want that of the context", err)
	}
}

// near fails unless got lies within the tolerance of want.
func near(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.6g, want %.6g within %.2g", name, got, want, tolerance)
	}
}
