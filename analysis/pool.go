package analysis

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/analysis/internal/motion"
	"github.com/corral/corral/analysis/internal/ou"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/analysis/internal/spread"
)

// Under the p-value mixedLevel pooled tracks plainly differ. Under unlikeLevel
// they may, and tests and intervals then come from the spread between them.
const (
	mixedLevel  = 0.005
	unlikeLevel = 0.05
)

// trackTerms returns the terms of each track under a process.
func trackTerms(set *series.Set, p motion.Process) []motion.Terms {
	f, terms := motion.NewFilter(set), make([]motion.Terms, set.Tracks())
	f.Use(p)
	for i := range terms {
		terms[i] = f.Track(i)
	}
	return terms
}

// pAlike returns the p-value that all tracks follow one process. They may differ in
// the size of their steps, or, like free and held ones with the same D, only in how far they get.
func pAlike(set *series.Set, p motion.Process) float64 {
	ofSteps, reaches := pOneSize(trackTerms(set, p)), reachTerms(set, p)
	if len(reaches) < 10 {
		return ofSteps
	}
	return min(2*min(ofSteps, pOneSize(reaches)), 1)
}

// reachTerms returns the squared distance from each track's first point to
// its last, over the one that the process expects.
// It leaves out tracks that are too brief for that to say more than their steps do, or in which the noise decides it.
func reachTerms(set *series.Set, p motion.Process) (terms []motion.Terms) {
	for track := range slices.Chunk(set.Series, set.Axes) {
		last := len(track[0].Y) - 1
		expected := p.MSD(track[0].Times()[last])
		if last < 4 || expected < 2*p.NoiseVar {
			continue
		}
		t := motion.Terms{DOF: float64(set.Axes)}
		for _, s := range track {
			t.Quad += math.Pow(s.Y[last]-s.Y[0], 2) / (expected + p.NoiseVar*(s.WeightAt(0)+s.WeightAt(last)))
		}
		terms = append(terms, t)
	}
	return terms
}

// pOneSize returns the p-value that the terms share one size. If they do, each
// quadratic form q is χ² with k degrees of freedom. The score test against a spread
// of sizes sums (q-k)² - 4(q-k) - 2k, whose cumulants are 0, 8k(k+2) and 64k(k+2)(k+8).
func pOneSize(terms []motion.Terms) float64 {
	var quad, dof, score, variance, third float64
	for _, t := range terms {
		quad, dof = quad+t.Quad, dof+t.DOF
	}
	for _, t := range terms {
		k := t.DOF
		excess := t.Quad*dof/quad - k
		score += excess*excess - 4*excess - 2*k
		variance += 8 * k * (k + 2)
		third += 64 * k * (k + 2) * (k + 8)
	}
	// A χ² with the same skewness stands in for the sum.
	shape := 8 * math.Pow(variance, 3) / (third * third)
	return distuv.ChiSquared{K: shape}.Survival(max(finite(shape+score*math.Sqrt(2*shape/variance)), 0))
}

// persistence returns, in standard errors, how much steps carry on in the direction
// that their track has come from. It is negative if tracks are held back.
//
// Under free diffusion, whatever each track's D, noise and blur, a step is independent
// of all steps but its neighbours. So each is multiplied by a function of the steps
// before those, with weights that fall by keep a frame, and the products have mean zero.
func persistence(set *series.Set, keep float64) float64 {
	typical := 0.0
	for _, s := range set.Series {
		for i := 1; i < len(s.Y); i++ {
			typical += math.Pow(s.Y[i]-s.Y[i-1], 2) / set.DOF()
		}
	}
	var sum, variance, squares float64
	for _, s := range set.Series {
		// size is the track's mean squared step so far, begun with two typical ones.
		var past, before float64
		size, count := 2*typical, 2.0
		for i := 3; i < len(s.Y); i++ {
			old := s.Y[i-2] - s.Y[i-3]
			past = keep*past + old
			size, count = size+old*old, count+1
			product := (s.Y[i] - s.Y[i-1]) * past * count / size
			sum += product
			squares += product * product
			variance += product * (product + 2*before)
			before = product
		}
	}
	return finite(sum / math.Sqrt(max(variance, squares/10)))
}

// advantage returns the log-likelihood of one process over another in standard
// errors, from the spread between tracks (Vuong's test).
func advantage(first, second []motion.Terms) float64 {
	gains := make([]float64, len(first))
	for i := range gains {
		gains[i] = first[i].LogLik(1) - second[i].LogLik(1)
	}
	return finite(floats.Sum(gains) / spread.OfSum(gains).SD)
}

// Quantity names an estimate whose error [Data.Spread] can give.
type Quantity int

// The quantities. The error of each but Alpha is that of its logarithm.
const (
	BestKappa Quantity = iota
	BestD
	BestL
	BestNoise
	FreeD
	Alpha
)

// influences holds what is needed for the errors of the quantities. Each part is made when it is first needed.
type influences struct {
	set    *series.Set
	result *Result
	made   map[Quantity]*motion.Influence
}

// of returns the influence behind a quantity, or nil, and the quantity's gradient in its parameters.
func (in *influences) of(q Quantity) (*motion.Influence, []float64) {
	r, set := in.result, in.set
	corral := ou.NewProcess(set, r.Best.Params())
	kappa := min(max(corral.Kappa, 0.01/set.Span), 3)
	var family Quantity
	var theta, gradient []float64
	var build func(theta []float64) motion.Process
	noiseVar := corral.NoiseVar
	switch area := set.Unit * set.Unit; q {
	case FreeD:
		family, theta, gradient = FreeD, []float64{math.Log(r.Free.D * set.Dt / area)}, []float64{1}
		noiseVar = r.Free.Noise * r.Free.Noise / area
		build = func(t []float64) motion.Process { return motion.Process{D: math.Exp(t[0])} }
	case Alpha:
		law := r.Subdiffusion
		family, gradient = Alpha, []float64{1}
		theta = []float64{min(law.Alpha, 0.999), math.Log(2 * law.K * math.Pow(set.Dt, law.Alpha) / area)}
		noiseVar = law.Noise * law.Noise / area
		build = func(t []float64) motion.Process {
			return motion.Subdiffusion().Unit(t[0], set.Span).Scaled(math.Exp(t[1]), 0)
		}
	default:
		// κ is a factor on its estimate
		family, theta = BestKappa, []float64{1, math.Log(r.Best.D.Value * set.Dt / area)}
		gradient = map[Quantity][]float64{BestKappa: {1}, BestD: {0, 1}, BestL: {-0.5, 0.5}, BestNoise: {0, 0, 0.5}}[q]
		build = func(t []float64) motion.Process {
			return motion.Process{Modes: []motion.Mode{{Rate: kappa * t[0], Variance: math.Exp(t[1]) / (kappa * t[0])}}}
		}
	}
	// The noise variance moves in units of itself, or of a thousandth of a step if it is smaller.
	noiseUnit, last := max(noiseVar, 1e-3*r.Free.D*set.Dt/(set.Unit*set.Unit)), len(theta)
	if set.NoiseFitted || q == Alpha {
		theta = append(theta, 0)
	}
	influence, known := in.made[family]
	if !known {
		made, ok := motion.NewInfluence(set, func(t []float64) motion.Process {
			return build(t).Scaled(1, noiseVar+noiseUnit*floats.Sum(t[last:]))
		}, theta)
		if ok {
			influence = &made
		}
		in.made[family] = influence
	}
	return influence, gradient
}

func (d *Data) influences(r *Result) *influences {
	return &influences{d.set, r, map[Quantity]*motion.Influence{}}
}

func (in *influences) between(q Quantity) spread.Error {
	influence, gradient := in.of(q)
	if influence == nil || in.set.Tracks() < 2 {
		return spread.Error{SD: math.NaN(), DOF: math.NaN()}
	}
	return spread.OfSum(influence.Pulls(gradient...))
}

// Spread returns the standard error of a quantity of the data's result, from the
// spread between tracks, and its degrees of freedom. They are NaN if there is one
// track, or if the data cannot tell the parameters apart.
func (d *Data) Spread(r *Result, q Quantity) (standardError, dof float64) {
	e := d.influences(r).between(q)
	return e.SD, e.DOF
}

// widen makes each interval hold the one that the spread between tracks gives.
func (in *influences) widen() {
	r := in.result
	for q, e := range map[Quantity]*Estimate{
		BestKappa: &r.Best.Kappa, BestD: &r.Best.D, BestL: &r.Best.L, BestNoise: &r.Best.Noise, FreeD: &r.FreeD,
	} {
		if factor := math.Exp(in.between(q).Margin()); factor > 3 {
			in.stretch(q, e)
		} else if factor > 1 {
			e.Lo, e.Hi = min(e.Lo, e.Value/factor), max(e.Hi, e.Value*factor)
		}
	}
	if margin := in.between(Alpha).Margin(); margin > 0 {
		r.Alpha.Lo = max(min(r.Alpha.Lo, r.Alpha.Value-margin), 0)
		r.Alpha.Hi = min(max(r.Alpha.Hi, r.Alpha.Value+margin), 1)
	}
}

// stretch widens the interval of an estimate that is near zero, where an error in its logarithm means
// little. Each end moves out by the ratio of the error between tracks to the model's, in the power
// of the quantity that the likelihood is close to normal in.
func (in *influences) stretch(q Quantity, e *Estimate) {
	influence, gradient := in.of(q)
	ratio := min(in.between(q).Margin()/(1.96*influence.ModelError(gradient...)), 20)
	if !(ratio > 1) {
		return
	}
	power := cmp.Or(map[Quantity]float64{BestL: -2, BestNoise: 2}[q], 1)
	moved := func(end float64) float64 {
		centre := math.Pow(e.Value, power)
		return math.Pow(max(centre+ratio*(math.Pow(end, power)-centre), centre/1e6), 1/power)
	}
	e.Lo, e.Hi = min(e.Lo, moved(e.Lo)), max(e.Hi, moved(e.Hi))
}

// freeInterval returns the free D with the interval that its Fisher information gives.
func (in *influences) freeInterval() Estimate {
	e := Estimate{in.result.Free.D, Interval{0, math.Inf(1)}}
	if influence, gradient := in.of(FreeD); influence != nil {
		// The cube root of a variance is close to normal, which keeps a wide interval honest.
		margin := 1.96 * influence.ModelError(gradient...)
		e.Lo, e.Hi = e.Value*math.Pow(max(1-margin/3, 0), 3),
			e.Value*max(math.Pow(1+margin/3, 3), math.Exp(min(margin, 1)))
	}
	return e
}
