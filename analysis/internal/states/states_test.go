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
	"github.com/corral/corral/model"
)

// draw returns tracks of 15 points with 25 nm of noise.
func draw(m model.Motion, d float64, count int) (tracks []model.Track) {
	sim := model.Simulation{
		Motion: m, L: 0.3, D: d, Noise: 0.025, Dt: 0.025, N: 15, Dims: 2, Seed: uint64(count) + uint64(1000*d),
	}
	for i := range count {
		tracks = append(tracks, sim.Track(i))
	}
	return tracks
}

func find(ctx context.Context, tracks []model.Track) (*File, error) {
	d, err := analysis.Prepare(model.XY, analysis.Options{}, tracks...)
	if err != nil {
		return nil, err
	}
	return Find(ctx, d, Options{})
}

func mustFind(t *testing.T, tracks []model.Track) *File {
	t.Helper()
	file, err := find(t.Context(), tracks)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// shares returns the fraction of the steps in each class.
func shares(file *File, boundBelow float64) (out [3]float64) {
	for _, g := range file.Groups(boundBelow) {
		out[g.Class] += floats.Dot(g.Members, file.Steps()) / float64(file.Data.Steps)
	}
	return out
}

func threeKinds() []model.Track {
	return slices.Concat(draw(model.Free, 0, 100), draw(model.OU, 0.2, 150), draw(model.Free, 1, 250))
}

func ExampleFind() {
	file, _ := find(context.Background(), threeKinds())
	for _, g := range file.Groups(0) {
		fmt.Printf("%s %.1f\n", g.Reading, floats.Dot(g.Members, file.Steps())/float64(file.Data.Steps))
	}
	// Output:
	// noise_only 0.2
	// corral 0.3
	// free 0.5
}

func TestTheOrderOfTheTracksChangesNothing(t *testing.T) {
	tracks := threeKinds()
	first := mustFind(t, tracks)
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(tracks), func(i, j int) { tracks[i], tracks[j] = tracks[j], tracks[i] })
	second := mustFind(t, tracks)
	if !floats.EqualApprox(first.Steps(), second.Steps(), 1e-6) || math.Abs(first.Gain-second.Gain) > 1e-3 {
		t.Errorf("the steps are %v and then %v, and the gain %v and then %v",
			first.Steps(), second.Steps(), first.Gain, second.Gain)
	}
}

func TestTheThresholdDecidesWhatIsBound(t *testing.T) {
	file := mustFind(t, slices.Concat(draw(model.Free, 0.05, 120), draw(model.Free, 2, 180)))
	for threshold, want := range map[float64]float64{0: 0, 0.01: 0, 0.3: 0.4, 10: 1} {
		if got := shares(file, threshold)[Bound]; math.Abs(got-want) > 0.02 {
			t.Errorf("under %v, %.3f is bound, want %v", threshold, got, want)
		}
	}
	// Three times the noise in 14 steps.
	if got, want := file.BoundBelow(0), 9*0.025*0.025/(2*14*0.025); math.Abs(got/want-1) > 0.3 {
		t.Errorf("the threshold is %v, want %v", got, want)
	}
}

func TestACorralAsNarrowAsALabelIsBound(t *testing.T) {
	var tracks []model.Track
	for i := range 100 {
		tracks = append(tracks, model.Simulation{L: 0.018, D: 4e-4, Noise: 0.001, Dt: 0.025, N: 30, Dims: 2}.Track(i))
	}
	file := mustFind(t, tracks)
	if groups := file.Groups(0); len(groups) != 1 || groups[0].Class != Bound || !groups[0].Narrow {
		t.Errorf("the groups are %+v", groups)
	}
}

func TestWithNoCorralTheirShareIsBounded(t *testing.T) {
	few, many := mustFind(t, draw(model.Free, 0.2, 30)), mustFind(t, draw(model.Free, 0.2, 1000))
	if shares(few, 0)[InCorrals] > 0 || shares(many, 0)[InCorrals] > 0 {
		t.Error("free tracks show a corral")
	}
	if !(many.MostInCorrals > 0 && many.MostInCorrals < 0.05 && few.MostInCorrals > 2*many.MostInCorrals) {
		t.Errorf("30 tracks allow %.3f in corrals, and 1000 allow %.3f", few.MostInCorrals, many.MostInCorrals)
	}
}

func TestASampleKeepsAFewLongTracksAmongManyShort(t *testing.T) {
	var tracks []model.Track
	for i := range 20_008 {
		sim := model.Simulation{Motion: model.Free, D: 0.2, Dt: 0.025, N: 4, Dims: 2}
		if i >= 20_000 {
			sim.N = 400
		}
		tracks = append(tracks, sim.Track(i))
	}
	d, err := analysis.Prepare(model.XY, analysis.Options{}, tracks...)
	if err != nil {
		t.Fatal(err)
	}
	taken, long := sample(inOrder(d.Set(), nil), 1), 0
	for _, p := range taken {
		if p.Steps() == 399 {
			long++
		}
	}
	if long != 8 || len(taken) > searchPieces {
		t.Errorf("%d of the 8 long tracks are among the %d taken", long, len(taken))
	}
}

func TestACancelledSearchEnds(t *testing.T) {
	tracks := slices.Concat(draw(model.OU, 0.2, 60), draw(model.Free, 1, 40))
	d, err := analysis.Prepare(model.XY, analysis.Options{}, tracks...)
	if err != nil {
		t.Fatal(err)
	}
	for calls := 0; ; calls = 1 + calls*3/2 {
		ctx, cancel := context.WithCancel(t.Context())
		left := calls
		_, err := Find(ctx, d, Options{Run: func(ctx context.Context, n int, job func(int)) {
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
