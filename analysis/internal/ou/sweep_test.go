package ou

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/analysis/internal/series/seriestest"
	"github.com/corral/corral/model"
)

func drawProcesses(r *rand.Rand) []Process {
	procs := make([]Process, 1+r.IntN(11))
	for i := range procs {
		procs[i] = Process{
			Kappa: 0.002 * math.Pow(2000, r.Float64()), Variance: 0.1 + r.Float64(), NoiseVar: r.Float64(),
		}
	}
	return procs
}

func flat(t terms) []float64 { return []float64{t.quad, t.restricted, t.logDet, t.logOnes} }

func TestTunedVariantsEqualTheFilter(t *testing.T) {
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 1))
		set, procs := seriestest.Draw(r), drawProcesses(r)
		want := make([]terms, len(procs))
		for l, p := range procs {
			for k := range set.Series {
				s := &set.Series[k]
				f := NewFilter(s, p)
				ofData, ofOnes := f.Innovations(s.Y, 0), f.Innovations(make([]float64, len(s.Y)), 1)
				var yy, y1, ones float64
				for i, v := range f.S {
					yy, y1, ones = yy+ofData[i]*ofData[i]/v, y1+ofData[i]*ofOnes[i]/v, ones+ofOnes[i]*ofOnes[i]/v
					want[l].logDet += math.Log(v)
				}
				want[l].add(yy, y1, ones, s.Offset)
				want[l].logOnes += math.Log(ones)
			}
		}
		full, bare, even := make([]terms, len(procs)), make([]terms, len(procs)), slices.Clone(want)
		new(sweeper).sweep(set, procs, true, full)
		new(sweeper).sweep(set, procs, false, bare)
		if set.Even {
			sweepEven(evenForm(set), set.Exposure, procs, even)
		}
		for l := range procs {
			bare[l].restricted, bare[l].logOnes = want[l].restricted, want[l].logOnes
			for variant, got := range []terms{full[l], bare[l], even[l]} {
				if !floats.EqualApprox(flat(got), flat(want[l]), 1e-8) {
					t.Fatalf("seed %d: variant %d gives %+v, the filter %+v", seed, variant, got, want[l])
				}
			}
		}
	}
}

func TestTheVectorFormEqualsThePlainOne(t *testing.T) {
	for seed := range uint64(100) {
		r := rand.New(rand.NewPCG(seed, 2))
		set, procs := seriestest.Draw(r), drawProcesses(r)
		var w sweeper
		w.sweep(set, procs, true, make([]terms, len(procs))) // leaves the blocks in mid-track
		plain, points := slices.Clone(w.blocks), w.runAt(set, &set.Series[0], 0, procs)
		advancePlain(plain, w.table, points, seed%2 == 0)
		advance(w.blocks, w.table, points, seed%2 == 0)
		if !slices.Equal(plain, w.blocks) {
			t.Fatalf("seed %d: %v, want %v", seed, w.blocks, plain)
		}
	}
}

func TestATrendIsIntegratedOutAsByLeastSquares(t *testing.T) {
	for seed := range uint64(50) {
		r := rand.New(rand.NewPCG(seed, 3))
		set, p := seriestest.Draw(r), drawProcesses(r)[0]
		set = set.With(set.Series[:1], 1)
		s := &set.Series[0]
		f, columns := NewFilter(s, p), [][]float64{slices.Repeat([]float64{1}, len(s.Y)), s.Times(), s.Y}
		gram := mat.NewDense(3, 3, nil)
		gram.Apply(func(i, j int, _ float64) float64 { return floats.Dot(columns[i], f.Solve(columns[j])) }, gram)
		nuisance, got := mat.Det(gram.Slice(0, 2, 0, 2)), sweepTrend(set, p)
		want := []float64{mat.Det(gram) / nuisance, math.Log(nuisance)}
		if !floats.EqualApprox([]float64{got.restricted, got.logOnes}, want, 1e-7) {
			t.Fatalf("seed %d: %+v, want %v", seed, got, want)
		}
	}
}

// BenchmarkPoint sets the cost of one point in one evaluation against the
// floor of any plain recurrence: one dependent multiply-add.
func BenchmarkPoint(b *testing.B) {
	set, procs := seriestest.Even(400), make([]Process, batch)
	for i := range procs {
		procs[i] = Process{0.375, 1, 0.05 * float64(i%12)}
	}
	even, w, out := evenForm(set), new(sweeper), make([]terms, len(procs))
	for name, evaluate := range map[string]func(){
		"even":    func() { sweepEven(even, 0, procs, out) },
		"general": func() { w.sweep(set, procs, false, out) },
		"floor": func() {
			x := 0.0
			for _, p := range procs {
				for _, y := range set.Series[0].Y {
					x = x*p.Kappa + y
				}
			}
			out[0].quad = x
		},
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				evaluate()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(procs)*set.N), "ns/point")
		})
	}
}

func TestACondensedSetHasTheLikelihoodOfItsTracks(t *testing.T) {
	set, p := seriestest.Many(model.XY), Process{Kappa: 0.4, Variance: 0.8, NoiseVar: 0.3}
	for _, of := range []func(context.Context, *series.Set) *Likelihood{Paper, Restricted} {
		want := 0.0
		for i := range set.Tracks() {
			want += of(t.Context(), set.With(set.Track(i), set.Axes)).LogLik(p)
		}
		if got := of(t.Context(), set).LogLik(p); math.Abs(got-want) > 1e-7 {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}
