package motion

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/analysis/internal/series/seriestest"
	"github.com/corral/corral/model"
)

// msdFunc is a closed-form MSD without noise.
type msdFunc func(lag, exposure float64) float64

// dense writes out the displacements of a series and their covariance, sharing no code with the filter.
func dense(s *series.Series, msd msdFunc, noiseVar float64) ([]float64, *mat.SymDense) {
	times, n := s.Times(), len(s.Y)-1
	m := func(i, j int) float64 {
		if i == j {
			return 0
		}
		return msd(math.Abs(times[i]-times[j]), s.Exposure) + noiseVar*(s.WeightAt(i)+s.WeightAt(j))
	}
	c := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i + 1 {
			c.SetSym(i, j, (m(i+1, j)+m(i, j+1)-m(i, j)-m(i+1, j+1))/2)
		}
	}
	return floats.SubTo(make([]float64, n), s.Y[1:], s.Y[:n]), c
}

func denseLogLik(set *series.Set, msd msdFunc, noiseVar float64) (sum float64) {
	for k := range set.Series {
		steps, c := dense(&set.Series[k], msd, noiseVar)
		normal, _ := distmv.NewNormal(make([]float64, len(steps)), c, nil)
		sum += normal.LogProb(steps)
	}
	return sum
}

func TestEachMotionEqualsItsDenseLikelihood(t *testing.T) {
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 4))
		set, noiseVar := seriestest.Draw(r), 0.05+r.Float64()/2
		alpha, kappa, velocityVar := 0.1+0.9*r.Float64(), 0.01+2*r.Float64(), r.Float64()/10
		free := model.Params{D: 0.5}
		for name, c := range map[string]struct {
			process Process
			msd     msdFunc
			// slack is the error that is allowed for each point.
			slack float64
		}{
			"free":   {Free().Unit(0, 0), free.MSD, 1e-9},
			"corral": {Process{Modes: []Mode{{kappa, 0.7}}}, model.Params{Kappa: kappa, D: 0.7 * kappa}.MSD, 1e-9},
			"directed": {Process{D: 0.5, VelocityVar: velocityVar}, func(lag, exposure float64) float64 {
				return free.MSD(lag, exposure) + velocityVar*lag*lag
			}, 1e-9},
			"subdiffusion": {Subdiffusion().Unit(alpha, set.Span), model.PowerLaw{K: 0.5, Alpha: alpha}.MSD, 0.012},
		} {
			f := NewFilter(set)
			f.Use(c.process.Scaled(1, noiseVar))
			got, want := f.All().LogLik(1), denseLogLik(set, c.msd, noiseVar)
			if !(math.Abs(got-want) <= c.slack*float64(set.N)) {
				t.Errorf("seed %d, %s, α %.2f: %v, dense %v, in %d points", seed, name, alpha, got, want, set.N)
			}
		}
	}
}

func TestTheModesAddUpToThePowerLaw(t *testing.T) {
	for _, span := range []float64{10, 400, 1e5} {
		for alpha := 0.05; alpha < 1.01; alpha += 0.095 {
			p := Subdiffusion().Unit(alpha, span)
			for lag := 1.0; lag < span/4; lag *= 1.7 {
				msd := 2 * p.D * lag
				for _, m := range p.Modes {
					msd -= 2 * m.Variance * math.Expm1(-m.Rate*lag)
				}
				if ratio := msd / math.Pow(lag, alpha); math.Abs(ratio-1) > 0.01 {
					t.Errorf("α %.2f, lag %.0f of %g: the MSD is off by the factor %.4f", alpha, lag, span, ratio)
				}
			}
		}
	}
}

func TestTheEvenFormEqualsThePlainFilter(t *testing.T) {
	for _, points := range []int{2, 40, tableLength + 1, 3 * tableLength} {
		set := seriestest.Even(points)
		f := NewFilter(set)
		p := Subdiffusion().Unit(0.4, set.Span).Scaled(1, 0.3)
		p.VelocityVar = 0.1
		f.Use(p)
		f.expose(0.6)
		got, want := f.evenSums(set.Series), f.kalman(set.Series, nil)
		flat := func(s sums) []float64 { return []float64{s.yy[0], s.yt[0], s.tt, s.logDet} }
		if !floats.EqualApprox(flat(got), flat(want), 1e-8) {
			t.Errorf("%d points: %+v, want %+v", points, got, want)
		}
	}
}

func TestJumpsEqualDenseLeastSquares(t *testing.T) {
	for seed := range uint64(40) {
		set := seriestest.Draw(rand.New(rand.NewPCG(seed, 5)))
		f, s, trace := NewFilter(set), &set.Series[0], new(Trace)
		f.Use(Process{D: 0.1, Modes: []Mode{{0.4, 0.5}}, NoiseVar: 0.2})
		f.Trace(0, trace)
		shift, precision := f.Jumps(s, trace)
		steps, c := dense(s, func(lag, exposure float64) float64 {
			return model.Params{D: 0.1}.MSD(lag, exposure) + model.Params{Kappa: 0.4, D: 0.2}.MSD(lag, exposure)
		}, 0.2)
		var inverse mat.Dense
		if err := inverse.Inverse(c); err != nil {
			t.Fatal(err)
		}
		for i := range steps {
			want := []float64{floats.Dot(inverse.RawRowView(i), steps) / inverse.At(i, i), inverse.At(i, i)}
			if !floats.EqualApprox([]float64{shift[i], precision[i]}, want, 1e-8) {
				t.Fatalf("seed %d, step %d: %v and %v, want %v", seed, i, shift[i], precision[i], want)
			}
		}
	}
}
