package population_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/model"
)

func TestAMixtureGivesItsTruth(t *testing.T) {
	corral := model.Simulation{L: 0.3, D: 0.15, Noise: 0.02, Dt: 0.02, N: 30, Dims: 2, Seed: seed}
	r := find(t, slices.Concat(draw(corral, 150), draw(free(1, 0), 150)), population.Options{})
	if len(r.Populations) != 2 {
		t.Fatalf("%d populations, want 2", len(r.Populations))
	}
	slow := r.Populations[0]
	fast := r.Populations[1]
	if slow.Motion != analysis.MotionCorral || fast.Motion != analysis.MotionFree {
		t.Fatalf("the motions are %s and %s, want a corral and free", slow.Motion, fast.Motion)
	}
	near(t, "L", slow.L.Value, 0.3, 0.03)
	near(t, "D in the corral", slow.D.Value, 0.15, 0.03)
	near(t, "free D", fast.D.Value, 1, 0.1)
	near(t, "noise", r.Noise.Value, 0.02, 0.008)
	near(t, "the corral's share of the tracks", slow.ShareTracks, 0.5, 0.02)
	near(t, "the corral's share of the steps", slow.Share.Value, 29.0/(29+11), 0.02)
	want := corral.Truth().MSD(0.1, 0)
	near(t, "the corral's MSD", slow.MSD(0.1, 0), want, 0.1*want)
	if !math.IsNaN(fast.L.Value) {
		t.Errorf("free molecules have L = %g, want NaN", fast.L.Value)
	}
	misplaced := 0.0
	for i := range 300 {
		near(t, "the sum of a track's chances", slow.Chances[i]+fast.Chances[i], 1, 1e-6)
		if r.Likeliest(i) != i/150 {
			misplaced++
		}
	}
	near(t, "misplaced tracks", misplaced, 0, 6)
}

func TestOneKindOfMoleculeIsOnePopulation(t *testing.T) {
	r := find(t, draw(free(0.5, 0), 200), population.Options{})
	if len(r.Populations) != 1 || r.Populations[0].Motion != analysis.MotionFree || r.Continuum {
		t.Fatalf("want one free population, got %d, the first %s", len(r.Populations), r.Populations[0].Motion)
	}
	near(t, "D", r.Populations[0].D.Value, 0.5, 0.06)
	near(t, "share", r.Populations[0].Share.Value, 1, 1e-9)
}

func TestAKnownNoiseGivesATrueD(t *testing.T) {
	d, err := analysis.Prepare(model.XY, analysis.Options{NoiseSource: analysis.NoiseKnown, Noise: 0.02},
		draw(free(0.05, 0), 1000)...)
	if err != nil {
		t.Fatal(err)
	}
	r, err := population.Find(t.Context(), d, population.Options{})
	if got := r.Answer.MobileD; err != nil || !got.Covers(0.05) || logMargin(got) > 0.08 {
		t.Errorf("D = %v, want 0.05; the error is %v", got, err)
	}
}

// seenInFocus returns the tracks that a microscope records of molecules which are spread evenly along z.
// Their z is periodic, over twice the focal depth, so that as many enter the focus as leave it.
func seenInFocus(sim model.Simulation, molecules int, depth float64) (seen []model.Track) {
	random := rand.New(rand.NewPCG(sim.Seed, 1))
	for k, whole := range draw(sim, molecules) {
		z := 2 * depth * (float64(k) + 0.5) / float64(molecules)
		entered := 0
		for i := range whole.Len() + 1 {
			inFocus := i < whole.Len() && math.Sin(math.Pi*z/depth) > 0
			if !inFocus && i-entered >= 2 {
				seen = append(seen, whole.Part(entered, i))
			}
			if !inFocus {
				entered = i + 1
			}
			z += math.Sqrt(2*sim.D*sim.Dt) * random.NormFloat64()
		}
	}
	return seen
}

// shareOver returns the part of a distribution that lies over some D.
func shareOver(d population.Distribution, least float64) (share float64) {
	for i := range d.D {
		if d.D[i] > least {
			share += d.Share[i]
		}
	}
	return share
}

func TestTheFocalDepthRestoresTheShareOfFastMolecules(t *testing.T) {
	// A fast step along z is half the depth, so next to none reaches the next period's focus.
	const depth = 0.4
	tracks := slices.Concat(seenInFocus(free(0.02, 0), 400, depth), seenInFocus(free(1, 1), 400, depth))
	seen := find(t, tracks, population.Options{Count: 2})
	if share := seen.Populations[1].Share.Value; !(share < 0.43) {
		t.Errorf("with no depth the fast share is %.3f, want well under a half", share)
	}
	corrected := find(t, tracks, population.Options{Count: 2, Depth: depth})
	near(t, "the fast share", corrected.Populations[1].Share.Value, 0.5, 0.04)
	near(t, "the fast share of the distribution", shareOver(corrected.Distribution, 0.15), 0.5, 0.04)
}

func TestTheDistributionPeaksAtEachTrueD(t *testing.T) {
	const slow, between, fast = 0.1, 0.45, 2.0
	tracks := slices.Concat(draw(free(slow, 0), 100), draw(free(fast, 1), 300))
	d := find(t, tracks, population.Options{Count: 2}).Distribution
	if !slices.IsSorted(d.D) || len(d.D) != len(d.Share) {
		t.Fatalf("D does not rise, with a share for each: %v", d)
	}
	near(t, "the sum of the shares", floats.Sum(d.Share), 1, 1e-9)
	near(t, "the fast share", shareOver(d, between), 0.75, 0.04)
	geometricMean := func(from, to int) float64 {
		sum := 0.0
		for i := from; i < to; i++ {
			sum += d.Share[i] * math.Log(d.D[i])
		}
		return math.Exp(sum / floats.Sum(d.Share[from:to]))
	}
	split, _ := slices.BinarySearch(d.D, between)
	near(t, "the slow peak", geometricMean(0, split), slow, 0.3*slow)
	near(t, "the fast peak", geometricMean(split, len(d.D)), fast, 0.15*fast)
}

func TestFindStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := population.Find(ctx, prepare(t, draw(free(1, 0), 20)), population.Options{})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v, want that of the context", err)
	}
}
