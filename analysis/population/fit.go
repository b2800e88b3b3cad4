package population

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/corral/corral/analysis/internal/spread"
)

// fitted returns the indexes in theta of the parameters that the data decide. The
// first component's odds are the yardstick of the others, and a stated noise stays as it is.
func (s *sample) fitted(m mixture) (indexes []int) {
	for k, kind := range m.kinds {
		for p, used := range [perComponent]bool{s.kinds[kind].sized, s.kinds[kind].shaped(), k > 0, k > 0} {
			if used {
				indexes = append(indexes, k*perComponent+p)
			}
		}
	}
	if s.set.NoiseFitted {
		indexes = append(indexes, len(m.theta)-1)
	}
	return indexes
}

// bounds returns the range of one parameter.
func (s *sample) bounds(m mixture, index int) (lo, hi float64) {
	if index == len(m.theta)-1 {
		return -18, 3
	}
	law := s.kinds[m.kinds[index/perComponent]].motion
	ranges := [perComponent][2]float64{{-20, 8}, {law.Lo, law.Hi}, {-14, 14}, {-8, 8}}
	return ranges[index%perComponent][0], ranges[index%perComponent][1]
}

// scores returns the derivatives of each track's log-likelihood, with a row for each of the parameters.
func (s *sample) scores(e *evaluation, indexes []int) *mat.Dense {
	const h = 1e-5
	scores := mat.NewDense(len(indexes), len(s.steps), nil)
	derivatives := map[int][]float64{}
	// derivative returns that of a component's own log-likelihood, by its size or shape.
	derivative := func(k, p int) []float64 {
		if derivatives[k*perComponent+p] == nil {
			moved := slices.Clone(e.of(k))
			moved[p] += h
			slopes := s.column(s.process(e.kinds[k], moved, e.noiseVar())).logLik
			floats.Sub(slopes, e.columns[k].logLik)
			floats.Scale(1/h, slopes)
			derivatives[k*perComponent+p] = slopes
		}
		return derivatives[k*perComponent+p]
	}
	for r, index := range indexes {
		row, k, p := scores.RawRowView(r), index/perComponent, index%perComponent
		switch {
		case k == len(e.kinds): // the noise: what scaling everything does, less what scaling the motion does
			for k, kind := range e.kinds {
				byNoise := slices.Clone(e.columns[k].byScale)
				if s.kinds[kind].sized {
					floats.Sub(byNoise, derivative(k, logSize))
				}
				floats.Add(row, floats.MulTo(byNoise, byNoise, e.chance[k]))
			}
		case p == logSize || p == shape:
			floats.MulTo(row, derivative(k, p), e.chance[k])
		default:
			floats.SubTo(row, e.chance[k], e.prior[k])
		}
		if k < len(e.kinds) && p == slope {
			floats.Mul(row, s.length)
			floats.AddConst(-slopePrior*e.theta[index]/float64(len(row)), row)
		}
	}
	return scores
}

func gradientOf(scores *mat.Dense) *mat.VecDense {
	rows, _ := scores.Dims()
	gradient := mat.NewVecDense(rows, nil)
	for r := range rows {
		gradient.SetVec(r, floats.Sum(scores.RawRowView(r)))
	}
	return gradient
}

// outerProduct returns Σ score·scoreᵀ, which stands in for the information, with a little added to keep it regular.
func outerProduct(scores *mat.Dense) *mat.SymDense {
	rows, _ := scores.Dims()
	information := mat.NewSymDense(rows, nil)
	for i := range rows {
		for j := range i + 1 {
			information.SetSym(i, j, floats.Dot(scores.RawRowView(i), scores.RawRowView(j)))
		}
		information.SetSym(i, i, information.At(i, i)*(1+1e-6)+0.02)
	}
	return information
}

// effort says when a fit may stop.
type effort struct {
	// enough is the gain that is not worth another step.
	enough float64
	steps  int
	// rival is a log-likelihood that the fit is of no use under. It may give up once that is out of reach.
	rival float64
}

func thorough() effort { return effort{0.003, 80, math.Inf(-1)} }

// maximize climbs in the given parameters by quasi-Newton steps (BFGS), starting from the outer product of the scores.
func (s *sample) maximize(m mixture, indexes []int, limit effort) *evaluation {
	e := s.evaluate(m, nil)
	var curvature *mat.SymDense
	var before, moved *mat.VecDense
	for step := 0; step < limit.steps && len(indexes) > 0 && s.ctx.Err() == nil; step++ {
		scores := s.scores(e, indexes)
		gradient := gradientOf(scores)
		if step%10 < 2 || !updateCurvature(curvature, moved, before, gradient) {
			curvature = outerProduct(scores)
		}
		direction := s.direction(e.mixture, indexes, curvature, gradient)
		promise := mat.Dot(direction, gradient) / 2
		if !(promise > limit.enough) || step > 2 && e.logLik+3+10*promise < limit.rival {
			break
		}
		next := s.lineSearch(e, indexes, direction)
		if next == nil {
			break
		}
		before, moved = gradient, mat.NewVecDense(len(indexes), nil)
		for r, index := range indexes {
			moved.SetVec(r, next.theta[index]-e.theta[index])
		}
		e = next
	}
	return e
}

// updateCurvature applies the BFGS update for a move, and reports whether the move allows one.
func updateCurvature(curvature *mat.SymDense, moved, before, after *mat.VecDense) bool {
	var change, expected mat.VecDense
	change.SubVec(before, after)
	expected.MulVec(curvature, moved)
	along, expectedAlong := mat.Dot(&change, moved), mat.Dot(&expected, moved)
	if !(along > 0.05*expectedAlong && expectedAlong > 0) {
		return false
	}
	curvature.SymRankOne(curvature, 1/along, &change)
	curvature.SymRankOne(curvature, -1/expectedAlong, &expected)
	return true
}

// direction returns the Newton step, with no part along a parameter that presses on its bound.
func (s *sample) direction(m mixture, indexes []int, curvature *mat.SymDense, gradient *mat.VecDense) *mat.VecDense {
	stiff, pull := mat.NewSymDense(len(indexes), nil), mat.VecDenseCopyOf(gradient)
	stiff.CopySym(curvature)
	for r, index := range indexes {
		lo, hi := s.bounds(m, index)
		if m.theta[index] <= lo && pull.AtVec(r) < 0 || m.theta[index] >= hi && pull.AtVec(r) > 0 {
			stiff.SetSym(r, r, 1e6*stiff.At(r, r))
			pull.SetVec(r, 0)
		}
	}
	direction := mat.NewVecDense(len(indexes), nil)
	var factors mat.Cholesky
	if factors.Factorize(stiff) {
		_ = factors.SolveVecTo(direction, pull) // a warning of poor conditioning still leaves a usable step
	}
	return direction
}

// lineSearch returns a likelier mixture along the direction, or nil.
func (s *sample) lineSearch(e *evaluation, indexes []int, direction *mat.VecDense) *evaluation {
	const furthest = 2 // in any one parameter
	size := min(1, furthest/mat.Norm(direction, math.Inf(1)))
	for range 6 {
		m := e.clone()
		for r, index := range indexes {
			lo, hi := s.bounds(m, index)
			m.theta[index] = min(max(m.theta[index]+size*direction.AtVec(r), lo), hi)
		}
		if next := s.evaluate(m, e); next.logLik > e.logLik {
			return next
		}
		size /= 3
	}
	return nil
}

// uncertainty gives the errors of quantities that follow from a fit, from the spread between its tracks or cells.
type uncertainty struct {
	*sample
	fit *evaluation
	// nudged holds the fit with each parameter moved a little, and pulls how far each track moves each parameter.
	nudged []*evaluation
	pulls  mat.Dense
	// cells holds the cell of each track, or is nil if the track is the unit.
	cells []int
}

const nudge = 1e-3

func (s *sample) uncertainty(fit *evaluation, indexes []int, cells []int) *uncertainty {
	u := &uncertainty{sample: s, fit: fit, cells: cells}
	if len(indexes) == 0 {
		return u
	}
	scores := s.scores(fit, indexes)
	gradient, hessian := gradientOf(scores), mat.NewSymDense(len(indexes), nil)
	for r, index := range indexes {
		m := fit.clone()
		m.theta[index] += nudge
		u.nudged = append(u.nudged, s.evaluate(m, fit))
		moved := gradientOf(s.scores(u.nudged[r], indexes[:r+1]))
		for c := range r + 1 {
			hessian.SetSym(r, c, (gradient.AtVec(c)-moved.AtVec(c))/nudge)
		}
		hessian.SetSym(r, r, hessian.At(r, r)+0.02)
	}
	var factors mat.Cholesky
	u.pulls.ReuseAs(len(indexes), len(s.steps))
	if factors.Factorize(hessian) || factors.Factorize(outerProduct(scores)) {
		_ = factors.SolveTo(&u.pulls, scores) // poor conditioning only makes the intervals wide, as they should be
	}
	return u
}

// quantity is a function of a fit. If it is also a mean over the tracks, it
// returns each track's own part of its error too, and otherwise nil.
type quantity func(e *evaluation) (value float64, parts []float64)

// of returns the quantity's value and error.
func (u *uncertainty) of(q quantity) (float64, spread.Error) {
	value, parts := q(u.fit)
	if parts == nil {
		parts = make([]float64, len(u.steps))
	}
	for r, e := range u.nudged {
		moved, _ := q(e)
		floats.AddScaled(parts, (moved-value)/nudge, u.pulls.RawRowView(r))
	}
	if len(parts) < 2 {
		return value, spread.Error{SD: math.NaN(), DOF: math.NaN()}
	}
	betweenTracks := spread.OfSum(parts)
	if u.cells == nil {
		return value, betweenTracks
	}
	sums := make([]float64, slices.Max(u.cells)+1)
	for i, cell := range u.cells {
		sums[cell] += parts[i]
	}
	// A few cells can agree by chance, so their spread never narrows an interval.
	if betweenCells := spread.OfSum(sums); betweenCells.Margin() > betweenTracks.Margin() {
		return value, betweenCells
	}
	return value, betweenTracks
}
