package kalman

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"github.com/corral/corral/analysis/internal/ou"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/analysis/internal/series/seriestest"
	"github.com/corral/corral/internal/motion"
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

func powerLaw(alpha, span float64) motion.Process {
	return motion.Named(motion.Subdiffusion).Unit([]float64{alpha}, span)
}

func TestEachMotionEqualsItsDenseLikelihood(t *testing.T) {
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 4))
		set, noiseVar := seriestest.Draw(r), 0.05+r.Float64()/2
		alpha, kappa, velocityVar := 0.1+0.9*r.Float64(), 0.01+2*r.Float64(), r.Float64()/10
		free := model.Params{D: 0.5}
		for name, c := range map[string]struct {
			process motion.Process
			msd     msdFunc
			// slack is the error that is allowed for each point.
			slack float64
		}{
			"free": {motion.Named(motion.Free).Unit(nil, 0), free.MSD, 1e-9},
			"corral": {motion.Process{Modes: []motion.Mode{{Rate: kappa, Variance: 0.7}}},
				model.Params{Kappa: kappa, D: 0.7 * kappa}.MSD, 1e-9},
			"directed": {motion.Process{D: 0.5, VelocityVar: velocityVar}, func(lag, exposure float64) float64 {
				return free.MSD(lag, exposure) + velocityVar*lag*lag
			}, 1e-9},
			"subdiffusion": {powerLaw(alpha, set.Span), model.PowerLaw{K: 0.5, Alpha: alpha}.MSD, 0.012},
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

func TestTheEvenFormEqualsThePlainFilter(t *testing.T) {
	for _, points := range []int{2, 40, tableLength + 1, 3 * tableLength} {
		set := seriestest.Even(points)
		f := NewFilter(set)
		p := powerLaw(0.4, set.Span).Scaled(1, 0.3)
		p.VelocityVar = 0.1
		f.Use(p)
		x := f.ofSeries(0)
		x.expose(0.6)
		got, want := x.evenSums(set.Series), x.kalman(set.Series, nil)
		flat := func(s sums) []float64 { return []float64{s.yy[0], s.yt[0], s.tt, s.logDet} }
		if !floats.EqualApprox(flat(got), flat(want), 1e-8) {
			t.Errorf("%d points: %+v, want %+v", points, got, want)
		}
		for _, modes := range [][]motion.Mode{nil, {{Rate: 0.3, Variance: 0.8}}} {
			for k, f := range []*Filter{NewFilterOfParts(set, 1), NewFilter(set)} {
				f.Use(motion.Process{D: 0.1, NoiseVar: 0.3, Modes: modes, VelocityVar: float64(k)})
				x = f.ofSeries(0)
				x.expose(0.6)
				got, want = x.evenSums(set.Series), x.kalman(set.Series, nil)
				if !floats.EqualApprox(flat(got), flat(want), 1e-8) {
					t.Errorf("%d points, %d modes, filter %d: %+v, want %+v", points, len(modes), k, got, want)
				}
			}
		}
	}
}

func TestJumpsEqualDenseLeastSquares(t *testing.T) {
	for seed := range uint64(40) {
		set := seriestest.Draw(rand.New(rand.NewPCG(seed, 5)))
		f, s, trace := NewFilter(set), &set.Series[0], new(Trace)
		f.Use(motion.Process{D: 0.1, Modes: []motion.Mode{{Rate: 0.4, Variance: 0.5}}, NoiseVar: 0.2})
		f.Trace(0, trace)
		shift, precision := f.Jumps(0, trace)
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

func TestEachAxisHasItsOwnProcess(t *testing.T) {
	spring := motion.Process{D: 0.05, Modes: []motion.Mode{{Rate: 0.3, Variance: 0.6}}}
	for seed := range uint64(12) {
		sim := model.Simulation{L: 0.4, D: 0.2, Noise: 0.03, Dt: 0.025, N: 30, Dims: 3,
			Gaps: float64(seed%2) / 5, Seed: seed}
		axes := []model.Axis{model.X, model.Y, model.Z}[:1+seed%3]
		set := setOf(t, axes, sim.Track(0), sim.Track(1))
		f := NewFilter(set)
		for _, noiseVars := range [][3]float64{{0.1, 0.1, 0.1}, {0.1, 0.1, 0.9}, {0.1, 0.4, 0.9}, {0.9, 0.1, 0.1}} {
			var processes []motion.Process
			want := 0.0
			for a := range axes {
				processes = append(processes, spring.Scaled(1, noiseVars[a]))
				want += denseLogLik(set.Axis(a), spring.MeasuredMSD, noiseVars[a])
			}
			f.Use(processes...)
			if got := f.All().LogLik(1); !(math.Abs(got-want) < 1e-8) {
				t.Errorf("seed %d, noises %v: %v, dense %v", seed, noiseVars, got, want)
			}
		}
	}
}

func TestEveryListedMotionEqualsItsDenseLikelihood(t *testing.T) {
	for _, m := range motion.List() {
		for i, shape := range m.Starts() {
			if m.Unit == nil {
				continue
			}
			set := seriestest.Draw(rand.New(rand.NewPCG(uint64(i), 6)))
			unit := m.Unit(shape, set.Span)
			f := NewFilter(set)
			f.Use(unit.Scaled(1, 0.2))
			noiseVar := unit.NoiseVar + 0.2
			unit.NoiseVar = 0
			got, want := f.All().LogLik(1), denseLogLik(set, unit.MeasuredMSD, noiseVar)
			if !(math.Abs(got-want) < 1e-5*float64(set.N)) {
				t.Errorf("%s at %v: %v, dense %v", m.Name, shape, got, want)
			}
		}
	}
}

// A fit with principal axes has the dense likelihood of the data along those, and no other frame does better.
func TestAPrincipalFitEqualsItsDenseLikelihood(t *testing.T) {
	for seed := range uint64(12) {
		sim := model.Simulation{
			Motion: model.Ellipse, L: 0.2, LLong: 0.6, Angle: 25 * float64(seed), Tilt: 40, D: 0.2, Noise: 0.03,
			Dt: 0.025,
			N:  40, Dims: 2 + int(seed%2), Gaps: float64(seed%3) / 10, Seed: seed,
		}
		set := setOf(t, model.XYZ.Coordinates()[:sim.Dims], sim.Track(0), sim.Track(1))
		m := motion.Named([...]motion.Name{motion.Ellipse, motion.Channel}[seed/2%2])
		fit := NewLikelihood(t.Context(), set, m).Maximize(0.1)
		inFrame := func(frame series.Frame) (sum float64) {
			for k, p := range fit.Principal {
				noiseVar := p.NoiseVar
				p.NoiseVar = 0
				sum += denseLogLik(set.In(frame).Axis(k), p.MeasuredMSD, noiseVar)
			}
			return sum
		}
		if want := inFrame(fit.Frame); !(math.Abs(fit.LogLik-want) < 1e-6) {
			t.Errorf("seed %d: %v, dense %v", seed, fit.LogLik, want)
		}
		for _, angle := range []float64{-0.02, 0.02, 1} {
			turned := fit.Frame
			turned.Turn(0, sim.Dims-1, angle)
			if other := inFrame(turned); other > fit.LogLik {
				t.Errorf("seed %d: a turn by %v gains %v", seed, angle, other-fit.LogLik)
			}
		}
	}
}

func TestTheSpringsOwnFilterEqualsThisOne(t *testing.T) {
	for seed := range uint64(100) {
		r := rand.New(rand.NewPCG(seed, 7))
		set := seriestest.Draw(r)
		p := ou.Process{Kappa: 0.01 + 2*r.Float64(), Variance: 0.1 + r.Float64(), NoiseVar: 0.05 + r.Float64()}
		f := NewFilter(set)
		f.Use(motion.Process{Modes: []motion.Mode{{Rate: p.Kappa, Variance: p.Variance}}, NoiseVar: p.NoiseVar})
		if got, want := ou.Restricted(t.Context(), set).LogLik(p), f.All().LogLik(1); !(math.Abs(got-want) < 1e-8) {
			t.Errorf("seed %d: %v, want %v", seed, got, want)
		}
	}
}

func TestTheFormsForGapsEqualThePlainFilter(t *testing.T) {
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 9))
		set := seriestest.Draw(r).WithCommonWeights()
		p := motion.Process{D: r.Float64(), NoiseVar: 0.2 + r.Float64(), VelocityVar: float64(r.IntN(2))}
		for j := range r.IntN(maxModes + 1) {
			p.Modes = append(p.Modes, motion.Mode{Rate: 0.002 * math.Pow(2.5, float64(j)), Variance: 3 * r.Float64()})
		}
		f := NewFilter(set)
		f.Use(p)
		x, axes := f.ofSeries(0), set.Track(0)
		x.expose(axes[0].Exposure)
		flat := func(s sums) []float64 {
			return []float64{s.yy[0], s.yt[0], s.tt, s.logDet, s.yy[1], s.yt[1], s.xy}[:1+3*len(axes)]
		}
		if got, want := x.gapSums(axes), x.kalman(axes, nil); !floats.EqualApprox(flat(got), flat(want), 1e-9) {
			t.Errorf("seed %d, %d states: %+v, want %+v", seed, x.states, got, want)
		}
	}
}

func TestACondensedSetHasTheLikelihoodOfItsTracks(t *testing.T) {
	for _, axis := range []model.Axis{model.X, model.XY, model.XYZ} {
		set := seriestest.Many(axis)
		if few := set.Condensed(); few.Tracks() > set.Tracks()/2 {
			t.Fatalf("%d tracks stand in for %d", few.Tracks(), set.Tracks())
		}
		p := powerLaw(0.6, set.Span).Scaled(1, 0.3)
		p.VelocityVar = 0.05
		f := NewFilter(set)
		f.Use(p)
		var want Terms
		for _, one := range f.Each() {
			want = Terms{want.Quad + one.Quad, want.LogDet + one.LogDet, want.DOF + one.DOF}
		}
		if got := f.All(); got.DOF != want.DOF || math.Abs(got.LogLik(1)-want.LogLik(1)) > 1e-7 {
			t.Errorf("%v: %+v, want %+v", axis, got, want)
		}
		if axis != model.XY {
			continue
		}
		crossed := 0.0
		for _, one := range TrackProducts(f, []motion.Process{p}) {
			crossed += one[0].Of[0][1]
		}
		if got := f.productsOf(p); math.Abs(got.Of[0][1]-crossed) > 1e-7 || math.Abs(2*got.LogDet-want.LogDet) > 1e-7 {
			t.Errorf("the products are %+v, want %v across and a log-determinant of %v", got, crossed, want.LogDet/2)
		}
	}
}

func TestCondensingSurvivesDegenerateTracksAndChangedSets(t *testing.T) {
	check := func(name string, set *series.Set) {
		f := NewFilter(set)
		f.Use(powerLaw(0.6, set.Span).Scaled(1, 0.3))
		want := 0.0
		for _, one := range f.Each() {
			want += one.LogLik(1)
		}
		if got := f.All().LogLik(1); !(math.Abs(got-want) < 1e-7) {
			t.Errorf("%s: the log-likelihood is %v, want %v", name, got, want)
		}
	}
	set := seriestest.Many(model.XY)
	check("as given", set) // which fills the cache that no other set may then use
	check("blurred", set.Blurred())
	check("one axis", set.Axis(1))
	check("motionless", set.WithValues(func(one *series.Series) []float64 { return make([]float64, len(one.Y)) }))
	check("identical lines", set.WithValues((*series.Series).Times))
}
