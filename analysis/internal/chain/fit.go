package chain

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Effort says what a fit changes, and when it may stop.
type Effort struct {
	// Only, unless nil, chooses the parameters to fit.
	Only func(Parameter) bool
	// Enough is the gain in log-likelihood that is not worth another step.
	Enough float64
	// Steps is the most that are taken. With none, the model is only evaluated.
	Steps int
	// GivesUp lets the fit stop once its score cannot well reach Needed.
	GivesUp bool
	Needed  float64
}

// Fit is a model set against some data.
type Fit struct {
	Model
	// LogPosterior is the log-likelihood with the logarithm of the priors.
	LogPosterior float64

	data       *Data
	parameters []Parameter
	tallies    []tally
	// scores has a row of derivatives for each tally, and gradient is their sum with the priors'.
	scores   *mat.Dense
	gradient []float64
}

// LogPosterior returns the log-likelihood of a model, with the logarithm of its priors.
func (d *Data) LogPosterior(m Model) float64 { return logPosteriorOf(m, d.newPass(m).run(d)) }

func logPosteriorOf(m Model, tallies []tally) (score float64) {
	for i := range tallies {
		score += tallies[i].logLik
	}
	for _, p := range m.Parameters() {
		score -= m.prior(p).cost
	}
	if math.IsNaN(score) {
		return math.Inf(-1)
	}
	return score
}

// evaluate runs a model through the data.
func (d *Data) evaluate(m Model, parameters []Parameter) *Fit {
	p := d.newPass(m)
	p.slopes = true
	f := &Fit{Model: m, data: d, parameters: parameters, tallies: p.run(d), gradient: make([]float64, len(parameters))}
	f.LogPosterior = logPosteriorOf(m, f.tallies)
	if len(parameters) == 0 {
		return f
	}
	f.scores = mat.NewDense(len(f.tallies), len(parameters), nil)
	scorer := newScorer(m)
	for i := range f.tallies {
		scorer.score(&f.tallies[i], parameters, f.scores.RawRowView(i))
		floats.Add(f.gradient, f.scores.RawRowView(i))
	}
	for i, p := range parameters {
		f.gradient[i] -= m.prior(p).slope
	}
	return f
}

// leastCurvature is that of a direction in which the data say nothing. It stands for an error of about 3.
const leastCurvature = 0.1

// information returns the sum of the outer products of the tallies' scores about
// their mean, with the priors' curvature.
func (f *Fit) information() *mat.SymDense {
	n := len(f.parameters)
	var information mat.SymDense
	information.SymOuterK(1, f.scores.T())
	sum := mat.NewVecDense(n, slices.Clone(f.gradient))
	for i, p := range f.parameters {
		prior := f.prior(p)
		sum.SetVec(i, sum.AtVec(i)+prior.slope)
		information.SetSym(i, i, (information.At(i, i)+prior.curvature)*(1+1e-9)+leastCurvature)
	}
	// With few tallies the mean is most of what they know, so a part of it stays.
	information.SymRankOne(&information, -1/float64(len(f.tallies)+n), sum)
	return &information
}

// Fit climbs from a model by quasi-Newton steps (BFGS), which start from the outer product of the scores.
func (d *Data) Fit(m Model, effort Effort) *Fit {
	const (
		renewal = 6 // steps, after which the curvature starts anew
		slack   = 3 // by which a score may end higher than ten times its promise
	)
	m = m.Clone()
	parameters := slices.DeleteFunc(m.Parameters(), func(p Parameter) bool {
		isNoise := p.Role == CellNoise || p.Role == OwnNoise
		return isNoise && !d.Set.NoiseFitted || effort.Only != nil && !effort.Only(p)
	})
	for k := 0; k < len(m.States) && !d.Set.NoiseFitted; k++ {
		m.States[k].LogNoise = 0
	}
	for _, p := range parameters {
		lo, hi := m.bounds(p)
		*m.at(p) = min(max(*m.at(p), lo), hi)
	}
	f := d.evaluate(m, parameters)
	var curvature *mat.SymDense
	var before *Fit
	for step := 0; step < effort.Steps && len(parameters) > 0 && !d.Done(); step++ {
		if step%renewal < 2 || !f.update(curvature, before) {
			curvature = f.information()
		}
		direction := f.direction(curvature)
		promise := floats.Dot(direction, f.gradient) / 2
		if !(promise > effort.Enough) || effort.GivesUp && step > 1 && f.LogPosterior+slack+10*promise < effort.Needed {
			break
		}
		next := f.along(direction)
		if next == nil {
			break
		}
		before, f = f, next
		if f.LogPosterior-before.LogPosterior < effort.Enough {
			break
		}
	}
	return f
}

// update applies the BFGS update for the move from an earlier fit, and reports whether the move allows one.
func (f *Fit) update(curvature *mat.SymDense, before *Fit) bool {
	n := len(f.parameters)
	moved, change := mat.NewVecDense(n, nil), mat.NewVecDense(n, nil)
	for i, p := range f.parameters {
		moved.SetVec(i, *f.at(p)-*before.at(p))
		change.SetVec(i, before.gradient[i]-f.gradient[i])
	}
	var expected mat.VecDense
	expected.MulVec(curvature, moved)
	along, expectedAlong := mat.Dot(change, moved), mat.Dot(&expected, moved)
	if !(along > expectedAlong/20 && expectedAlong > 0) {
		return false
	}
	curvature.SymRankOne(curvature, 1/along, change)
	curvature.SymRankOne(curvature, -1/expectedAlong, &expected)
	return true
}

// direction returns the Newton step. It has no part along a parameter that presses on
// its bound, and any parameter that would move too far is held back by a stiffer curvature.
func (f *Fit) direction(curvature *mat.SymDense) []float64 {
	const furthest = 1.5
	n := len(f.parameters)
	stiff, pull := mat.NewSymDense(n, nil), mat.NewVecDense(n, slices.Clone(f.gradient))
	stiff.CopySym(curvature)
	direction := make([]float64, n)
	for range 20 {
		var factors mat.Cholesky
		if !factors.Factorize(stiff) {
			return make([]float64, n)
		}
		_ = factors.SolveVecTo(mat.NewVecDense(n, direction), pull) // poor conditioning still leaves a usable step
		within := true
		for i, p := range f.parameters {
			lo, hi := f.bounds(p)
			switch x := *f.at(p); {
			case x <= lo && direction[i] < -1e-6, x >= hi && direction[i] > 1e-6:
				stiff.SetSym(i, i, 1e8*stiff.At(i, i))
			case math.Abs(direction[i]) > furthest:
				stiff.SetSym(i, i, stiff.At(i, i)+max(math.Abs(pull.AtVec(i))/furthest, 1))
			default:
				continue
			}
			within = false
		}
		if within {
			break
		}
	}
	floats.Scale(min(1, furthest/floats.Norm(direction, math.Inf(1))), direction)
	return direction
}

// along returns a better fit in a direction, or nil.
func (f *Fit) along(direction []float64) *Fit {
	for _, length := range [...]float64{1, 1.0 / 3, 1.0 / 12, 1.0 / 60} {
		m := f.Clone()
		for i, p := range f.parameters {
			lo, hi := m.bounds(p)
			*m.at(p) = min(max(*m.at(p)+length*direction[i], lo), hi)
		}
		if length < 1 && !(f.data.LogPosterior(m) > f.LogPosterior) { // that takes a third of the time
			continue
		}
		if next := f.data.evaluate(m, f.parameters); next.LogPosterior > f.LogPosterior {
			return next
		}
	}
	return nil
}

// Steps returns the expected number of steps in each state.
func (f *Fit) Steps() []float64 {
	steps := make([]float64, len(f.States))
	for _, t := range f.tallies {
		for k, own := range t.states {
			steps[k] += own.steps
		}
	}
	return steps
}
