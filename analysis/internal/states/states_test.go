package states

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/profile"
	"github.com/corral/corral/model"
)

// draw returns tracks of 15 points with 25 nm of noise.
func draw(m model.Motion, d float64, count int) (tracks []model.Track) {
	return drawFrom(model.Simulation{
		Motion: m, L: 0.3, D: d, Noise: 0.025, Dt: 0.025, N: 15, Dims: 2, Seed: uint64(count) + uint64(1000*d),
	}, count)
}

func drawFrom(sim model.Simulation, count int) (tracks []model.Track) {
	for i := range count {
		tracks = append(tracks, sim.Track(i))
	}
	return tracks
}

func fit(ctx context.Context, tracks []model.Track, o Options) (*Model, error) {
	d, err := analysis.Prepare(model.XY, analysis.Options{}, tracks...)
	if err != nil {
		return nil, err
	}
	cell, err := Open(ctx, d, o.Run)
	if err != nil {
		return nil, err
	}
	return cell.Fit(ctx, o)
}

func mustFit(t *testing.T, tracks []model.Track, o Options) *Model {
	t.Helper()
	m, err := fit(t.Context(), tracks, o)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// fraction returns that of the steps in a class.
func fraction(m *Model, class profile.Class) float64 {
	return floats.Dot(m.Profile.InClass(class).Indicator(), m.Profile.Steps()) / floats.Sum(m.Profile.Steps())
}

func threeKinds() []model.Track {
	return slices.Concat(draw(model.Free, 0, 100), draw(model.OU, 0.2, 150), draw(model.Free, 1, 250))
}

func ExampleCell_Fit() {
	m, _ := fit(context.Background(), threeKinds(), Options{})
	for _, state := range m.States {
		fmt.Printf("%s %.1f\n", state.MotionType, fraction(m, state.Class))
	}
	// Output:
	// noise_only 0.2
	// corral 0.3
	// free 0.5
}

func TestTheOrderOfTheTracksChangesNothing(t *testing.T) {
	tracks := threeKinds()
	first := mustFit(t, tracks, Options{}).Profile
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(tracks), func(i, j int) { tracks[i], tracks[j] = tracks[j], tracks[i] })
	second := mustFit(t, tracks, Options{}).Profile
	if !floats.EqualApprox(first.Steps(), second.Steps(), 1e-3) || math.Abs(first.Gain-second.Gain) > 1e-3 {
		t.Errorf("the steps in the atoms differ by %v, and the gain is %v and then %v",
			floats.Distance(first.Steps(), second.Steps(), 1), first.Gain, second.Gain)
	}
}

func TestTheThresholdDecidesWhatIsBound(t *testing.T) {
	tracks := slices.Concat(draw(model.Free, 0.05, 120), draw(model.Free, 2, 180))
	for threshold, want := range map[float64]float64{0: 0, 0.01: 0, 0.3: 0.4, 10: 1} {
		m := mustFit(t, tracks, Options{BoundBelow: threshold})
		if got := fraction(m, profile.Bound); math.Abs(got-want) > 0.02 {
			t.Errorf("under %v, %.3f is bound, want %v", threshold, got, want)
		}
		// Three times the noise in 14 steps.
		if got, want := m.BoundBelow(), 9*0.025*0.025/(2*14*0.025); math.Abs(got/want-1) > 0.3 {
			t.Errorf("the default threshold is %v, want %v", got, want)
		}
	}
}

func TestACorralAsNarrowAsALabelIsBound(t *testing.T) {
	m := mustFit(t, drawFrom(model.Simulation{L: 0.018, D: 4e-4, Noise: 0.001, Dt: 0.025, N: 30, Dims: 2}, 100), Options{})
	if got := fraction(m, profile.Bound); got < 0.99 {
		t.Errorf("%.3f is bound, want all", got)
	}
}

func TestWrongLinksAreLeftOutOfThePieces(t *testing.T) {
	const leaps = 30
	tracks := draw(model.Free, 0.2, 300)
	for _, track := range tracks[:leaps] {
		for i := 7; i < track.Len(); i++ {
			track.Pos[0][i] += 2
		}
	}
	m := mustFit(t, tracks, Options{})
	size, _ := m.Profile.Spread(m.Profile.InClass(profile.Mobile), func(a profile.Atom) float64 { return a.Process.MSD(1) })
	if d := size * m.Set.Unit * m.Set.Unit / (2 * m.Set.Dt); math.Abs(d/0.2-1) > 0.1 {
		t.Errorf("the mean D is %.3f, want 0.2", d)
	}
	if left := m.Tracks.Steps() - m.Profile.SampleSteps(); left < leaps || left > 2*leaps {
		t.Errorf("%d steps are left out, want about %d", left, leaps)
	}
}

func isHeld(s State) bool { return s.Class != profile.Mobile }

// binding returns tracks that are bound for 20 frames on average, and free for as long. They lose a part of their frames.
func binding(points, count int, lost float64) (tracks []model.Track) {
	const frames = 20
	random := rand.New(rand.NewPCG(3, 4))
	for _, whole := range drawFrom(model.Simulation{Motion: model.Free, Noise: 0.025, Dt: 0.025, N: points, Dims: 2}, count) {
		track, isFree := model.Track{ID: whole.ID, Dt: whole.Dt, Units: whole.Units}, random.IntN(2) == 0
		var at [2]float64
		for i := range points {
			isFree = isFree != (random.Float64() < 1.0/frames)
			isSeen := random.Float64() >= lost || i == 0 || i == points-1
			for a := range at {
				if isFree {
					at[a] += 0.25 * random.NormFloat64()
				}
				if isSeen {
					track.Pos[a] = append(track.Pos[a], at[a]+whole.Pos[a][i])
				}
			}
			if isSeen {
				track.Frame = append(track.Frame, whole.Frame[i])
			}
		}
		tracks = append(tracks, track)
	}
	return tracks
}

func TestADwellCountsTheFramesThatAreLost(t *testing.T) {
	for _, lost := range []float64{0, 0.4} {
		d := mustFit(t, binding(80, 200, lost), Options{}).Ends().Dwell(isHeld)
		lo, hi := d.Frames/math.Exp(d.Down.Margin()), d.Frames*math.Exp(d.Up.Margin())
		if !(math.Abs(d.Frames/20-1) < 0.15) || lo > 20 || hi < 20 {
			t.Errorf("with %v lost, the dwell is %.1f frames (%.1f to %.1f), want 20", lost, d.Frames, lo, hi)
		}
	}
}

// The segments miss a quarter of these hops, since they come too soon after the last.
func TestADwellInAFenceAllowsForTheHopsThatAreMissed(t *testing.T) {
	const truth = 60
	sim := model.Simulation{Motion: model.Hop, L: 0.4, D: 0.2, Noise: 0.025, Dt: 0.025, Dwell: truth * 0.025,
		N: 400, Dims: 2}
	d := mustFit(t, drawFrom(sim, 40), Options{}).Ends().Dwell(isHeld)
	if lo := d.Frames / math.Exp(d.Down.Margin()); !(d.Frames < 1.25*truth) || lo > truth || d.Hopping < 0.9 {
		t.Errorf("the dwell is %.1f frames, at least %.1f, and %.2f end in hops; want %v", d.Frames, lo, d.Hopping, truth)
	}
}

// A cut between hops would leave pieces too short to show a wall.
func TestANarrowFenceWithManyHopsIsShown(t *testing.T) {
	sim := model.Simulation{Motion: model.Hop, L: 0.2, D: 0.2, Noise: 0.02, Dt: 0.01, Dwell: 0.5, N: 200, Dims: 2}
	if got := fraction(mustFit(t, drawFrom(sim, 60), Options{}), profile.InCorrals); got < 0.8 {
		t.Errorf("%.2f of the steps are in corrals, want all", got)
	}
}

func TestFreeTracksInWholePixelsAreMobile(t *testing.T) {
	const pixel = 0.16
	tracks := drawFrom(model.Simulation{Motion: model.Free, D: 0.2, Noise: 0.02, Dt: 0.025, N: 60, Dims: 2}, 100)
	for _, track := range tracks {
		for _, axis := range track.Pos {
			for i := range axis {
				axis[i] = pixel * math.Round(axis[i]/pixel)
			}
		}
	}
	if got := fraction(mustFit(t, tracks, Options{}), profile.Mobile); got < 0.95 {
		t.Errorf("%.2f of the steps are mobile, want all", got)
	}
}

func TestADwellIsAtRiskOnlyWhereItsEndCouldBeSeen(t *testing.T) {
	for _, c := range []struct {
		frames, after, atRisk float64
		ends                  bool
	}{{50, 30, 40, true}, {50, 4, 34, false}, {50, 0, 30, false}, {8, 30, 0, false}} {
		if atRisk, ends := AtRisk(c.frames, c.after); atRisk != c.atRisk || ends != c.ends {
			t.Errorf("%+v: got %v and %v", c, atRisk, ends)
		}
	}
}

func TestTracksTooShortForADwellGiveItsLowerBound(t *testing.T) {
	d := mustFit(t, binding(4, 2000, 0), Options{}).Ends().Dwell(isHeld)
	if !math.IsNaN(d.Frames) || !(d.Least > 4 && d.Least < 20) {
		t.Errorf("the dwell is %.1f frames and at least %.1f, want only a bound under 20", d.Frames, d.Least)
	}
}

func TestACancelledFitEnds(t *testing.T) {
	tracks := slices.Concat(draw(model.OU, 0.2, 60), draw(model.Free, 1, 40))
	for calls := 0; ; calls = 1 + calls*3/2 {
		ctx, cancel := context.WithCancel(t.Context())
		left := calls
		_, err := fit(ctx, tracks, Options{Run: func(ctx context.Context, n int, job func(int)) {
			if left--; left < 0 {
				cancel()
			}
			for i := 0; i < n && ctx.Err() == nil; i++ {
				job(i)
			}
		}})
		cancel()
		if left >= 0 {
			return
		}
		if !errors.Is(err, context.Canceled) {
			t.Fatalf("cancelled after %d rounds of work, it returns %v", calls, err)
		}
	}
}
