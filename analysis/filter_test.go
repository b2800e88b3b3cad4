package analysis

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distmv"
	"pgregory.net/rapid"

	"github.com/corral/corral/analysis/internal/ou"
	"github.com/corral/corral/model"
)

// denseCovariance writes out the covariance of a blurred, noisy OU track from
// its definition, sharing no code with the filter.
func denseCovariance(track model.Track, p model.Params, options Options) *mat.SymDense {
	v, u := p.D/p.Kappa, p.Kappa*options.Exposure
	same, apart := 1.0, 1.0
	if u > 0 {
		same, apart = 2*(u+math.Expm1(-u))/(u*u), math.Pow(math.Sinh(u/2)/(u/2), 2)
	}
	c := mat.NewSymDense(track.Len(), nil)
	for i := range track.Len() {
		noise := p.Noise
		if options.NoiseSource == NoisePerPoint {
			noise = track.Sigma[model.X][i]
		}
		c.SetSym(i, i, v*same+noise*noise)
		for j := range i {
			c.SetSym(i, j, v*apart*math.Exp(-p.Kappa*track.Dt*(track.Frame[i]-track.Frame[j])))
		}
	}
	return c
}

// drawCase draws a track that may have gaps, uneven times, blur and per-point noise.
func drawCase(t *rapid.T) (model.Track, model.Params, Options) {
	logUniform := func(name string, lo, hi float64) float64 {
		return math.Exp(rapid.Float64Range(math.Log(lo), math.Log(hi)).Draw(t, name))
	}
	p := model.Params{
		Kappa: logUniform("κ", 0.05, 200), D: logUniform("D", 0.01, 1), Noise: logUniform("noise", 0.001, 0.3),
	}
	s := paperCase
	s.N, s.Seed = rapid.IntRange(10, 70).Draw(t, "N"), rapid.Uint64().Draw(t, "seed")
	track := s.Track(0)
	timing := rapid.SampledFrom([]string{"even", "gaps", "uneven"}).Draw(t, "timing")
	for i := 1; i < s.N; i++ {
		step := 1.0
		if timing == "gaps" {
			step = float64(rapid.IntRange(1, 4).Draw(t, "gap"))
		} else if timing == "uneven" {
			step = 1 + float64(rapid.IntRange(0, 200).Draw(t, "delay"))/100
		}
		track.Frame[i] = track.Frame[i-1] + step
	}
	options := Options{
		Exposure:   s.Dt * float64(rapid.IntRange(0, 4).Draw(t, "quarters")) / 4,
		ZeroCentre: rapid.Bool().Draw(t, "zero"),
	}
	if rapid.Bool().Draw(t, "per point") {
		options.NoiseSource = NoisePerPoint
		sigma := rapid.SliceOfN(rapid.Float64Range(0.01, 0.1), s.N, s.N).Draw(t, "sigma")
		track.Sigma[model.X], p.Noise = sigma, math.Sqrt(floats.Dot(sigma, sigma)/float64(s.N))
	}
	return track, p, options
}

func TestFilterEqualsTheDenseLikelihood(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		track, p, options := drawCase(rt)
		centre := make([]float64, track.Len())
		if !options.ZeroCentre {
			floats.AddConst(stat.Mean(track.Pos[model.X], nil), centre)
		}
		normal, _ := distmv.NewNormal(centre, denseCovariance(track, p, options), nil)
		got, want := mustPrepare(t, model.X, options, track).LogLik(p), normal.LogProb(track.Pos[model.X])
		if !(math.Abs(got-want) < 1e-7*(1+math.Abs(want))) {
			rt.Fatalf("filter %v, dense %v", got, want)
		}
	})
}

func TestCentreShiftsEqualDenseLeastSquares(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		track, p, options := drawCase(rt)
		var inverse mat.Dense
		if err := inverse.Inverse(denseCovariance(track, p, options)); err != nil {
			rt.Fatal(err)
		}
		n := track.Len()
		step := func(from int) []float64 {
			v := make([]float64, n)
			floats.AddConst(1, v[from:])
			return v
		}
		inner := func(a, b []float64) float64 {
			return mat.Inner(mat.NewVecDense(n, a), &inverse, mat.NewVecDense(n, b))
		}
		centred := func(a, b []float64) float64 {
			return inner(a, b) - inner(a, step(0))*inner(b, step(0))/inner(step(0), step(0))
		}
		score := func(v []float64) float64 { return centred(v, track.Pos[model.X]) / math.Sqrt(centred(v, v)) }
		d := mustPrepare(t, model.X, options, track)
		drift, jump, at := centreShifts(&d.set.Series[0], ou.NewProcess(d.set, p))
		if got, want := []float64{drift, jump}, []float64{score(track.Frame), score(step(at))}; !floats.EqualApprox(got,
			want, 1e-5) {
			rt.Fatalf("got %v, dense %v", got, want)
		}
	})
}

func TestFilteredPathIsCloserToTheTruth(t *testing.T) {
	noisy, clean := paperCase, paperCase
	noisy.N, clean.N, clean.Noise = 5000, 5000, 0
	f := mustPrepare(t, model.X, Options{ZeroCentre: true}, noisy.Track(0)).Filter(noisy.Truth())[0]
	miss := floats.Distance(f.Path, clean.Track(0).Pos[model.X], 2)
	// The filter's own error variance is K·R.
	near(t, "error variance", miss*miss/5000, f.Gain[4999]*0.05*0.05, 1e-4)
	if f.Steady < 1 || f.S[f.Steady] > 1.01*f.S[4999] || f.S[f.Steady-1] < 1.01*f.S[4999] {
		t.Errorf("steady after %d, but S starts %v", f.Steady, f.S[:5])
	}
}
