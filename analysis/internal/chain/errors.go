package chain

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/corral/corral/analysis/internal/spread"
)

// fewestCells is the number from which the spread between cells counts.
const fewestCells = 3

// Errors gives the standard errors of what follows from a fit, from the spread between its tracks or cells.
type Errors struct {
	fit *Fit
	// pulls holds how far each tally moves each parameter. It is nil if none was fitted.
	pulls *mat.Dense
	// covariance is that of the parameters, if the model is true.
	covariance mat.SymDense
	// cells holds the model as it would be if all cells were like each one, and
	// weights that one's fraction of the steps. They are empty if the cells are too few.
	cells   []Model
	weights []float64
	// betweenCells says whether the spread between those counts.
	betweenCells bool
	// within, unless nil, goes by parts of the tracks, which are too few to go by themselves.
	within *Errors
}

// fewestTallies is the number from which the spread between whole tracks is well enough known.
const fewestTallies = 10

// Errors prepares those of the fit.
func (f *Fit) Errors() *Errors {
	e := f.ErrorsBetweenTracks()
	e.betweenCells = true
	e.fitEachCell()
	return e
}

// ErrorsBetweenTracks is [Fit.Errors] with the track as the unit of repetition, however many cells there are.
func (f *Fit) ErrorsBetweenTracks() *Errors {
	e := f.errors()
	if len(f.tallies) < fewestTallies && !f.Switches() {
		// A chain has a tally for every few steps, and one that next to never switches is the same model.
		e.within = f.data.evaluate(f.Switching(rareRate), f.parameters, nil).errors()
	}
	return e
}

func (f *Fit) errors() *Errors {
	e := &Errors{fit: f}
	var factors mat.Cholesky
	if len(f.parameters) == 0 || !factors.Factorize(f.information()) {
		return e
	}
	_ = factors.InverseTo(&e.covariance) // poor conditioning only makes the intervals wide, as they should be
	e.pulls = new(mat.Dense)
	e.pulls.Mul(f.scores, &e.covariance)
	return e
}

// Of returns the value and the error of a function of the model.
func (e *Errors) Of(value func(Model) float64) (float64, spread.Error) {
	f := e.fit
	here := value(f.Model)
	gradient := make([]float64, len(f.parameters))
	moved := f.Clone()
	for i, p := range f.parameters {
		*moved.at(p) += nudge
		gradient[i] = (value(moved) - here) / nudge
		*moved.at(p) = *f.at(p)
	}
	by := cmp.Or(e.within, e)
	betweenTracks, _ := by.combine(make([]float64, len(by.fit.tallies)), gradient)
	// The scores show little of how cells differ, since each has weights and a noise of its own.
	byCell := make([]float64, len(e.cells))
	for i, m := range e.cells {
		byCell[i] = value(m)
	}
	floats.AddConst(-floats.Dot(byCell, e.weights), byCell)
	floats.Mul(byCell, e.weights)
	return here, e.wider(betweenTracks, byCell)
}

// fitEachCell fits the model to each cell alone, and gives what it finds to all the cells.
func (e *Errors) fitEachCell() {
	f, ofCells := e.fit, map[int][]Piece{}
	for _, p := range f.data.Pieces {
		alone := p
		alone.Cell = 0
		ofCells[p.Cell] = append(ofCells[p.Cell], alone)
	}
	if len(ofCells) < fewestCells {
		return
	}
	effort := Effort{Enough: 0.05, Steps: 10}
	effort.Only = func(p Parameter) bool { return p.Role != OwnNoise && p.Role != LengthOdds }
	for _, cell := range slices.Sorted(maps.Keys(ofCells)) {
		data := f.data.Of(ofCells[cell])
		m := data.Fit(f.Among(cell, cell+1).Anchored(), effort).Model
		m.LogNoise = slices.Repeat(m.LogNoise, len(f.LogNoise))
		e.cells = append(e.cells, m)
		e.weights = append(e.weights, float64(data.Steps)/float64(f.data.Steps))
	}
}

// wider returns the error from the parts that the cells have in a quantity, if
// that is the greater. A few cells can agree by chance, so they never narrow an interval.
func (e *Errors) wider(betweenTracks spread.Error, byCell []float64) spread.Error {
	if e.betweenCells && len(byCell) >= fewestCells && spread.OfSum(byCell).Margin() > betweenTracks.Margin() {
		return spread.OfSum(byCell)
	}
	return betweenTracks
}

// Fraction returns the fraction of the steps that are in the given part of each state, and its error.
// A step in state k counts weights[k] times.
//
// The fraction depends on the parameters through the steps' chances. That derivative
// is also the derivative of the scores by a tilt of the states' densities, which takes one pass.
func (e *Errors) Fraction(weights, parts []float64) (float64, spread.Error) {
	f := e.fit
	steps := f.Steps()
	total, fraction := floats.Dot(steps, weights), 0.0
	for k, count := range steps {
		fraction += parts[k] * weights[k] * count / total
	}
	// excess is how far one more step in each state moves the fraction, times the total.
	excess := floats.ScaleTo(make([]float64, len(steps)), -fraction, weights)
	for k := range excess {
		excess[k] += parts[k] * weights[k]
	}
	if floats.Norm(excess, 1) < 1e-12 {
		return fraction, spread.Error{DOF: float64(len(f.tallies))}
	}
	ofTallies := make([]float64, len(f.tallies))
	for i := range ofTallies {
		for k, own := range f.tallies[i].states {
			ofTallies[i] += own.steps * excess[k] / total
		}
	}
	const tilt = 1e-3
	tilted := f.data.evaluate(f.Model, f.parameters, floats.ScaleTo(excess, tilt, excess))
	gradient := floats.SubTo(tilted.gradient, tilted.gradient, f.gradient)
	floats.Scale(1/(tilt*total), gradient)
	return fraction, e.wider(e.combine(ofTallies, gradient))
}

// combine returns the error of a quantity between tracks, and the part that each cell has in it. It
// takes the quantity's gradient in the parameters, and the part that each tally has in it apart from those.
func (e *Errors) combine(parts, gradient []float64) (betweenTracks spread.Error, byCell []float64) {
	if len(parts) < 2 {
		return spread.Error{SD: math.NaN(), DOF: math.NaN()}, nil
	}
	ofModel := 0.0
	if e.pulls != nil {
		for i := range parts {
			parts[i] += floats.Dot(e.pulls.RawRowView(i), gradient)
		}
		g := mat.NewVecDense(len(gradient), gradient)
		ofModel = math.Sqrt(mat.Inner(g, &e.covariance, g))
	}
	betweenTracks = spread.OfSum(parts)
	// What only a prior holds in place does not vary between tracks, and is uncertain all the same.
	betweenTracks.SD = max(betweenTracks.SD, ofModel)
	for i, part := range parts {
		if i == 0 || e.fit.tallies[i].cell != e.fit.tallies[i-1].cell {
			byCell = append(byCell, 0)
		}
		byCell[len(byCell)-1] += part
	}
	return betweenTracks, byCell
}
