package profile

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/model"
)

const noise, dt = 0.025, 0.025

func draw(m model.Motion, d float64, points, count int, seed uint64) (tracks []model.Track) {
	sim := model.Simulation{Motion: m, L: 0.3, D: d, Noise: noise, Dt: dt, N: points, Dims: 2, Seed: seed}
	for i := range count {
		tracks = append(tracks, sim.Track(i))
	}
	return tracks
}

func dataOf(tracks []model.Track) Data {
	d, err := analysis.Prepare(model.XY, analysis.Options{}, tracks...)
	if err != nil {
		panic(err)
	}
	return Data{Ctx: context.Background(), Set: d.Set(), Pieces: d.Set().InOrder()}
}

// profileOf counts a D under 0.02 µm²/s as bound, and bounds the corrals under 500 nm.
func profileOf(tracks []model.Track) *Profile {
	d := dataOf(tracks)
	unit := d.Set.Unit
	return New(d, Convention{
		Noise: d.Noise(0), Lag: ShortestLag, BoundBelow: 0.02 * dt / (unit * unit), CorralsBelow: 0.5 / unit,
	})
}

func fractionOf(p *Profile, among Members) Range {
	return p.Posterior(nil).Estimate(Quantity{Values: among.Indicator(), Weights: slices.Repeat([]float64{1}, len(among))})
}

func ExampleNew() {
	p := profileOf(slices.Concat(
		draw(model.Free, 0, 15, 100, 1), draw(model.OU, 0.2, 15, 150, 2), draw(model.Free, 1, 15, 250, 3)))
	for _, one := range p.Populations {
		fmt.Printf("%s %.1f\n", one.Reading(), fractionOf(p, one.Members).Value)
	}
	// Output:
	// noise_only 0.2
	// corral 0.3
	// free 0.5
}

func TestOneOddStateCannotMoveTheNoise(t *testing.T) {
	bright := draw(model.Free, 0.1, 12, 300, 1)
	for name, odd := range map[string][]model.Track{"none": nil, "fast": draw(model.Free, 10, 3, 300, 2), "swapped": swapped(20)} {
		d := dataOf(slices.Concat(bright, odd))
		if got := math.Sqrt(d.Noise(0).Scatter) * d.Set.Unit; math.Abs(got/noise-1) > 0.2 {
			t.Errorf("with the odd tracks %s, the noise is %.4f, want %v", name, got, noise)
		}
	}
}

func TestPositionsInWholePixelsHaveTheNoiseOfRounding(t *testing.T) {
	const pixel = 0.16
	tracks := draw(model.Free, 0.002, 30, 100, 1)
	for _, track := range tracks {
		for _, axis := range track.Pos[:2] {
			for i := range axis {
				axis[i] = pixel * math.Round(axis[i]/pixel)
			}
		}
	}
	d := dataOf(tracks)
	if got, want := math.Sqrt(d.Noise(0).Scatter)*d.Set.Unit, pixel/math.Sqrt(12); got < 0.99*want || got > 2*want {
		t.Errorf("the noise is %.3g, want %.3g or a little more", got, want)
	}
}

// swapped returns tracks that each jump now and then between two immobile molecules, 200 nm apart.
func swapped(count int) []model.Track {
	random := rand.New(rand.NewPCG(7, 7))
	tracks := draw(model.Free, 0, 30, count, 9)
	for _, track := range tracks {
		angle, side := 2*math.Pi*random.Float64(), 0.0
		for i := range track.Len() {
			if random.Float64() < 0.2 {
				side = 1 - side
			}
			track.Pos[0][i] += 0.2 * side * math.Cos(angle)
			track.Pos[1][i] += 0.2 * side * math.Sin(angle)
		}
	}
	return tracks
}

func TestSwappedLinksAreNoCorral(t *testing.T) {
	p := profileOf(slices.Concat(swapped(150), draw(model.Free, 0, 30, 150, 1)))
	if p.ShowsCorrals {
		t.Errorf("corrals are shown, with a gain of %.1f", p.Gain)
	}
	// The case must be one that only the null's swapped links explain.
	all := p.mixture.Maximize(nil, tolerance)
	p.mixture.Barred = p.corralsOver(0)
	if gain := p.gain(all, p.mixture.Maximize(nil, tolerance)); gain < 2*NeededGain {
		t.Errorf("corrals gain only %.1f on the other atoms", gain)
	}
}

// Tracks of three points say little of their own class, so most of the error lies in the weights.
func TestAFractionsIntervalHoldsTheErrorOfTheWeights(t *testing.T) {
	const trials, truth = 16, 0.5
	var estimates, margins []float64
	missed := 0
	for seed := range uint64(trials) {
		p := profileOf(slices.Concat(draw(model.Free, 0, 3, 300, seed), draw(model.Free, 0.08, 3, 300, 100+seed)))
		r := fractionOf(p, p.InClass(Bound))
		estimates, margins = append(estimates, r.Value), append(margins, (r.Hi-r.Lo)/2)
		if r.Lo > truth || r.Hi < truth {
			missed++
		}
	}
	if sd, margin := stat.StdDev(estimates, nil), stat.Mean(margins, nil); missed > 2 || margin < 1.5*sd {
		t.Errorf("%d of %d intervals miss; their mean margin is %.3f, and the estimates vary by %.3f",
			missed, trials, margin, sd)
	}
}

// Long tracks leave no doubt of their class, so the error is that of drawing so many of them.
func TestAClearClassHasTheBinomialInterval(t *testing.T) {
	p := profileOf(slices.Concat(draw(model.Free, 0, 30, 60, 1), draw(model.Free, 2, 30, 140, 2)))
	r, want := fractionOf(p, p.InClass(Bound)), 1.96*math.Sqrt(0.3*0.7/200)
	if math.Abs(r.Value-0.3) > 0.005 || math.Abs((r.Hi-r.Lo)/2/want-1) > 0.2 {
		t.Errorf("bound is %+v, want 0.3 ± %.3f", r, want)
	}
}

func TestTheBoundOnCorralsShrinksWithMoreTracksAndCoversThoseMissed(t *testing.T) {
	most := func(tracks []model.Track) float64 {
		p := profileOf(tracks)
		if p.ShowsCorrals {
			t.Errorf("%d tracks show corrals, with a gain of %.1f", len(tracks), p.Gain)
		}
		return fractionOf(p, p.Those(p.IsCorral)).Hi
	}
	var few, many float64
	for seed := range uint64(4) {
		few += most(draw(model.Free, 0.2, 15, 60, 10+seed)) / 4
		many += most(draw(model.Free, 0.2, 15, 1000, 20+seed)) / 4
	}
	if many > 0.1 || few < 2*many {
		t.Errorf("60 tracks allow %.3f in corrals, and 1000 allow %.3f", few, many)
	}
	if got := most(slices.Concat(draw(model.OU, 0.05, 4, 300, 3), draw(model.Free, 0.2, 4, 700, 4))); got < 0.3 {
		t.Errorf("30%% are in corrals that tracks of four points cannot show, but at most %.3f are allowed", got)
	}
}

func TestAnyNumberOfPopulationsAddsUpToTheClasses(t *testing.T) {
	p := profileOf(slices.Concat(
		draw(model.Free, 0, 15, 100, 1), draw(model.Free, 0.2, 15, 150, 2), draw(model.Free, 3, 15, 250, 3)))
	for count := 2; count <= 5; count++ {
		var bound, all float64
		populations := p.Regrouped(count)
		for _, one := range populations {
			all += one.Steps
			if one.Class == Bound {
				bound += one.Steps
			}
		}
		if len(populations) != count || math.Abs(bound/all-0.2) > 0.01 || math.Abs(all-500*14) > 1 {
			t.Errorf("asked for %d, it gives %d with %.0f of %.0f steps bound", count, len(populations), bound, all)
		}
	}
}
