package population

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/analysis/internal/spread"
	"github.com/corral/corral/analysis/internal/states"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/model"
)

// estimator gives the quantities of a fit of the file's model, with their errors, in the tracks' units.
type estimator struct {
	file   *states.File
	errors *chain.Errors
	// weights holds what a step in each state counts for, given the focal depth.
	weights      []float64
	length, time float64
	// hopChance is [states.File.HopChance]. Corrals are the same under any threshold for bound, but for the slowest.
	hopChance func() float64
}

// newEstimator takes the errors of the file's fit. With none it gives only means.
func newEstimator(file *states.File, errors *chain.Errors, depth float64) *estimator {
	set := file.Data.Set
	e := &estimator{file: file, errors: errors, length: set.Unit, time: set.Dt}
	e.hopChance = sync.OnceValue(func() float64 { return file.HopChance(file.Groups(0)) })
	for _, s := range file.States {
		e.weights = append(e.weights, 1/inFocus(depth, s.Process().MSD(file.Frame)*e.length*e.length))
	}
	return e
}

// inFocus returns the chance that a molecule which starts anywhere in the depth is still
// inside after a step with the given mean square: 2Φ(u) - 1 - 2(φ(0) - φ(u))/u, where u = depth/√MSD.
func inFocus(depth, msd float64) float64 {
	if depth == 0 || !(msd > 0) {
		return 1
	}
	u, normal := depth/math.Sqrt(msd), distuv.UnitNormal
	return 2*normal.CDF(u) - 1 - 2*(normal.Prob(0)-normal.Prob(u))/u
}

// reading is an estimate with its error.
type reading struct {
	value float64
	spread.Error
}

func unknown() reading { return reading{math.NaN(), spread.Error{SD: math.NaN(), DOF: math.NaN()}} }

func estimate(value, lo, hi float64) analysis.Estimate {
	return analysis.Estimate{Value: value, Interval: analysis.Interval{Lo: lo, Hi: hi}}
}

// exp returns the estimate whose logarithm the reading is.
func (r reading) exp() analysis.Estimate {
	return estimate(math.Exp(r.value), math.Exp(r.value-r.Margin()), math.Exp(r.value+r.Margin()))
}

// asFraction returns the estimate with an interval that is even in the log-odds, as far as a plain one can hold it.
func (r reading) asFraction() analysis.Estimate {
	v := min(max(r.value, 0), 1)
	if !(r.Margin() > 0) {
		return estimate(v, v, v)
	}
	factor := math.Exp(min(r.Margin()/(v*(1-v)), 50))
	lo, hi := v/(v+(1-v)*factor), v/(v+(1-v)/factor)
	return estimate(v, max(lo, v-2*r.Margin()), min(hi, v+2*r.Margin()))
}

// fraction returns that of the steps which are in some states. Less than a hundredth of one step is none.
func (e *estimator) fraction(among states.Members) (r reading) {
	r.value, r.Error = e.errors.Fraction(e.weights, among)
	if whole := math.Round(r.value); math.Abs(r.value-whole)*float64(e.file.Data.Steps) < 0.01 {
		r.value = whole
	}
	return r
}

// ofState is a quantity of one state of a model.
type ofState func(m chain.Model, k int) float64

// mean returns that of a quantity over the molecules in some states, under the fit's model or one near it.
func (e *estimator) mean(m chain.Model, among states.Members, value ofState) float64 {
	weighted := func(m chain.Model, k int) float64 { return e.weights[k] * value(m, k) }
	weight := func(_ chain.Model, k int) float64 { return e.weights[k] }
	return e.file.Mean(m, among, weighted) / e.file.Mean(m, among, weight)
}

// logMean returns the logarithm of that mean, which is unknown if there is no state.
func (e *estimator) logMean(among states.Members, value ofState) (r reading) {
	if !among.Any() {
		return unknown()
	}
	r.value, r.Error = e.errors.Of(func(m chain.Model) float64 { return math.Log(e.mean(m, among, value)) })
	return r
}

// diffusivity returns a state's short-range D. One that is slowed at every lag
// has none, and gets that of free diffusion with the same step after one frame.
func (e *estimator) diffusivity(m chain.Model, k int) float64 {
	p := m.States[k].Process()
	d := p.ShortRangeD()
	if m.States[k].Motion.Kind == motion.Slowed {
		exposure := min(e.file.Data.Set.Exposure, 1)
		d = p.MeasuredMSD(1, exposure) / model.Params{D: 1}.MSD(1, exposure)
	}
	return d * e.length * e.length / e.time
}

func (e *estimator) width(m chain.Model, k int) float64 {
	return m.States[k].Process().Width() * e.length
}

// those returns the members whose motion qualifies.
func (e *estimator) those(among states.Members, qualifies func(*motion.Motion) bool) states.Members {
	among = slices.Clone(among)
	for k, s := range e.file.States {
		if !qualifies(s.Motion) {
			among[k] = 0
		}
	}
	return among
}

func isConfined(m *motion.Motion) bool { return m.Kind == motion.Confined }

// logNoise returns the logarithm of the localization error, as a mean over the states with some weights.
func (e *estimator) logNoise(weights []float64) reading {
	return e.logRoot(weights, chain.Model.TypicalNoiseVar)
}

// logRoot returns the mean logarithm of the square root of a variance that is in the units of the noise's.
func (e *estimator) logRoot(weights []float64, variance ofState) (r reading) {
	r.value, r.Error = e.errors.Of(func(m chain.Model) float64 {
		logs := make([]float64, len(weights))
		for k := range logs {
			logs[k] = math.Log(variance(m, k)) / 2
		}
		return stat.Mean(logs, weights)
	})
	r.value += math.Log(e.noiseUnit())
	return r
}

func (e *estimator) noiseUnit() float64 { return e.length * math.Sqrt(e.file.NoiseWeight()) }

// noiseFrom returns the estimate whose logarithm that is.
func (e *estimator) noiseFrom(r reading) analysis.Estimate {
	// A noise that cannot be told from none is known in its square, which has an upper end.
	if noise := math.Exp(r.value); r.Margin() > 1 {
		most := max(math.Sqrt(e.file.NoiseVar())*e.noiseUnit(), noise*math.Sqrt(1+2*r.Margin()))
		return estimate(noise, 0, most)
	}
	return r.exp()
}

// fewestEnds is the number of dwells that must be seen to end for their mean to be given.
const fewestEnds = 2

// dwell returns the logarithm of the mean time for which a molecule stays in one of some groups, or in one corral.
// That is the time in them over the number of dwells that end, so those which a track's end cuts off count too.
// hopping is the fraction of the ends that are hops.
func (e *estimator) dwell(groups ...states.Group) (dwell reading, hopping float64) {
	among := e.file.MembersOf(groups)
	// ends returns the chance of a hop at a step, and that of any other end.
	ends := func(m chain.Model) (hop, other float64) {
		changes := m.Changes()
		for _, g := range groups {
			rate := func(ending func(j int) float64) float64 {
				return e.file.Mean(m, among, func(_ chain.Model, k int) (sum float64) {
					for j, chance := range changes[k] {
						sum += g.Members[k] / among[k] * chance * ending(j)
					}
					return sum
				})
			}
			other += rate(func(j int) float64 { return 1 - g.Members[j] })
			if g.Class == states.InCorrals {
				hop += rate(func(j int) float64 { return g.Members[j] })
			}
		}
		return hop, other
	}
	byState := e.file.Steps()
	steps := floats.Dot(among, byState)
	hop, other := ends(e.file.Model)
	seen := 1.0 // the part of the chain's hops that lead to another corral
	if hop*steps >= fewestEnds {
		inCorrals := floats.Dot(e.file.MembersOf(inClass(groups, states.InCorrals)), byState) / steps
		seen = min(e.hopChance()*inCorrals/hop, 1)
	}
	all := seen*hop + other
	if !(all*steps >= fewestEnds) {
		return unknown(), 0
	}
	var r reading
	r.value, r.Error = e.errors.Of(func(m chain.Model) float64 {
		hop, other := ends(m)
		return math.Log(e.file.MeanStep * e.time / (seen*hop + other))
	})
	r.SD = max(r.SD, 1/math.Sqrt(all*steps)) // that of a count of ends
	return r, seen * hop / all
}

func inClass(groups []states.Group, classes ...states.Class) []states.Group {
	return slices.DeleteFunc(slices.Clone(groups), func(g states.Group) bool {
		return !slices.Contains(classes, g.Class)
	})
}
