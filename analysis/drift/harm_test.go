package drift_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/corral/corral/analysis/drift"
	"github.com/corral/corral/model"
)

var (
	confined = model.Simulation{Motion: model.OU, L: 0.2, D: 0.05}
	free     = model.Simulation{Motion: model.Free, D: 0.5}
	immobile = model.Simulation{Motion: model.Free}
	directed = model.Simulation{Motion: model.Directed, D: 0.05, Velocity: 2}

	removers = map[string]remover{"shared": drift.RemoveShared, "steady": drift.RemoveSteady}
)

// scattered returns independent tracks with gaps, which take the motions in turn. Each has its own place in a field of
// 20 µm, and its own direction.
func scattered(count, points int, stream uint64, motions ...model.Simulation) []model.Track {
	random := rand.New(rand.NewPCG(seed, stream))
	tracks := make([]model.Track, count)
	for k := range tracks {
		sim := motions[k%len(motions)]
		sim.Noise = 0.02
		sim.Dt = 0.02
		sim.Gaps = 0.1
		sim.N = points
		sim.Dims = 3
		sim.Seed = 1000*seed + stream
		place := complex(20*random.Float64(), 20*random.Float64())
		direction := cmplx.Rect(1, 2*math.Pi*random.Float64())
		put := carrier(func(z complex128, _ float64) complex128 { return place + direction*z })
		tracks[k] = put.moved([]model.Track{sim.Track(k)})[0]
	}
	return tracks
}

// carrier gives where the point x + iy is seen at a frame.
type carrier func(z complex128, frame float64) complex128

func (c carrier) moved(tracks []model.Track) []model.Track {
	out := slices.Clone(tracks)
	for k, track := range tracks {
		out[k].Pos[model.X] = make([]float64, track.Len())
		out[k].Pos[model.Y] = make([]float64, track.Len())
		for i, frame := range track.Frame {
			z := c(complex(track.Pos[model.X][i], track.Pos[model.Y][i]), frame)
			out[k].Pos[model.X][i] = real(z)
			out[k].Pos[model.Y][i] = imag(z)
		}
	}
	return out
}

// removed returns the result of a removal that must succeed.
func removed(t *testing.T, remove remover, tracks []model.Track) ([]model.Track, drift.Path) {
	t.Helper()
	out, path, err := remove(t.Context(), tracks)
	if err != nil {
		t.Fatal(err)
	}
	return out, path
}

func TestTracksWithNoDriftAreLeftAlone(t *testing.T) {
	const movies = 10
	for name, motions := range map[string][]model.Simulation{
		"confined": {confined}, "free": {free}, "immobile": {immobile}, "confined and free": {confined, free},
	} {
		for way, remove := range removers {
			var changed, tried float64
			for _, count := range []int{2, 3, 10} {
				for stream := range uint64(movies) {
					tracks := scattered(count, []int{15, 100}[stream%2], stream, motions...)
					got, _ := removed(t, remove, tracks)
					if worstMiss(got, tracks) > 0 {
						changed++
					}
					tried++
				}
			}
			near(t, name+", "+way+": the share of movies that were changed", changed/tried, 0, 0.1)
		}
	}
}

// The stage moves by 4 µm. Another corral can show that to within its own width.
func TestAFewCorralsShowTheirDrift(t *testing.T) {
	for _, count := range []int{2, 3, 10} {
		truth := scattered(count, frames, 0, confined)
		for way, remove := range removers {
			got, path := removed(t, remove, stage(steady).moved(truth))
			near(t, fmt.Sprintf("%s, %d tracks: what is left", way, count), worstMiss(got, truth), 0, 0.25)
			near(t, "the drift on z, which has none", path.Pos[model.Z][len(path.Frame)-1], 0, 0)
		}
	}
}

func TestIndependentTracksRaiseFewAlarms(t *testing.T) {
	const (
		movies = 100
		level  = 0.02
	)
	for _, motion := range []model.Simulation{confined, free, directed} {
		alarms := map[model.Axis]float64{}
		for stream := range uint64(movies) {
			tracks := scattered(20, 60, stream, motion)
			for _, axis := range []model.Axis{model.X, model.XY} {
				if !(drift.PShared(tracks, axis) > level) {
					alarms[axis]++
				}
			}
		}
		for axis, count := range alarms {
			near(t, fmt.Sprintf("%v on %v: the share of alarms", motion.Motion, axis), count/movies, 0, 2*level)
		}
	}
}

func TestDegenerateMoviesGiveNumbers(t *testing.T) {
	base := turning.moved(scattered(6, 30, 0, immobile))
	by := func(c carrier) []model.Track { return c.moved(base) }
	each := func(change func(model.Track) model.Track) (out []model.Track) {
		for _, track := range base {
			out = append(out, change(track))
		}
		return out
	}
	timed := func(change func(float64) float64) []model.Track {
		return each(func(track model.Track) model.Track {
			track.Frame = slices.Clone(track.Frame)
			for i, frame := range track.Frame {
				track.Frame[i] = change(frame)
			}
			return track
		})
	}
	for name, tracks := range map[string][]model.Track{
		"no tracks":        nil,
		"empty tracks":     {{}, {}},
		"one track":        base[:1],
		"single points":    each(func(track model.Track) model.Track { return track.Part(0, 1) }),
		"two points":       each(func(track model.Track) model.Track { return track.Part(0, 2) }),
		"unlike tracks":    append(slices.Clone(base), model.Track{}, base[0].Part(3, 4), onlyX(base)[1]),
		"one track thrice": {base[0], base[0], base[0]},
		"one place":        by(func(complex128, float64) complex128 { return 3 + 4i }),
		"one moving place": by(func(_ complex128, frame float64) complex128 { return complex(frame, 0.1) }),
		"huge values":      by(func(z complex128, _ float64) complex128 { return z * 5e306 }),
		"tiny values":      by(func(z complex128, _ float64) complex128 { return z * 1e-310 }),
		"one huge track":   append(by(func(z complex128, _ float64) complex128 { return z * 1e200 })[:1], base...),
		"one frame":        timed(func(float64) float64 { return 7 }),
		"repeated frames":  timed(func(frame float64) float64 { return math.Floor(frame / 2) }),
		"huge frames":      timed(func(frame float64) float64 { return (frame - 15) * 1e307 }),
	} {
		t.Run(name, func(t *testing.T) {
			for axis := range model.XY + 1 {
				near(t, "p", drift.PShared(tracks, axis), 0.5, 0.5)
			}
			for _, remove := range removers {
				got, path := removed(t, remove, tracks)
				values := slices.Concat(path.Frame, path.Angle, path.Centre[:], slices.Concat(path.Pos[:]...))
				for _, track := range got {
					values = append(values, slices.Concat(track.Pos[:]...)...)
				}
				if slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
					t.Error("a result is not finite")
				}
			}
		})
	}
}

func onlyX(tracks []model.Track) []model.Track {
	out := slices.Clone(tracks)
	for k := range out {
		out[k].Pos = [3][]float64{out[k].Pos[model.X]}
	}
	return out
}

func TestDriftDoesHarmOnlyWhereItMovesTheSlowest(t *testing.T) {
	for d, harms := range map[float64]bool{0: true, 2: false} {
		sim := model.Simulation{Motion: model.Free, D: d, Noise: 0.02, Dt: 0.02, N: 100, Dims: 2, Seed: 5}
		var tracks []model.Track
		for i := range 40 {
			tracks = append(tracks, sim.Track(i))
			for j := range sim.N {
				tracks[i].Pos[model.X][j] += 0.003 * float64(j)
			}
		}
		if reach := drift.Harm(t.Context(), tracks, model.XY); harms && math.Abs(reach-0.297) > 0.03 || !harms && reach != 0 {
			t.Errorf("with D = %g, a drift of 297 nm does harm over %g µm", d, reach)
		}
	}
}
