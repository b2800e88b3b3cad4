package profile

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/analysis/internal/spread"
)

// Quantity is the mean over the steps of a value that each atom has. A step counts as many times as its atom's weight.
// For a fraction the values are 0 and 1, and for a mean within a class the other atoms have no weight.
type Quantity struct{ Values, Weights []float64 }

// of returns its mean, given the steps in each atom, and the steps that count.
func (q Quantity) of(steps []float64) (mean, total float64) {
	for j, weight := range q.Weights {
		if weight > 0 {
			mean += steps[j] * weight * q.Values[j]
			total += steps[j] * weight
		}
	}
	return mean / total, total
}

// extent returns the least and the greatest value that counts.
func (q Quantity) extent() (least, most float64) {
	least, most = math.Inf(1), math.Inf(-1)
	for j, weight := range q.Weights {
		if weight > 0 {
			least, most = min(least, q.Values[j]), max(most, q.Values[j])
		}
	}
	return least, most
}

// excess returns how far one more step in each atom moves the mean.
func (q Quantity) excess(steps []float64) []float64 {
	mean, total := q.of(steps)
	excess := make([]float64, len(steps))
	for j, weight := range q.Weights {
		if weight > 0 {
			excess[j] = weight * (q.Values[j] - mean) / total
		}
	}
	return excess
}

// Range is an estimate with its 95% interval. DOF is that of its error, and is zero if that is as good as normal.
type Range struct{ Value, Lo, Hi, DOF float64 }

// Posterior gives the chance of each atom for every piece of a cell, and so any quantity with its interval.
// Many goroutines may use one.
type Posterior struct {
	*Profile
	// inUse holds the indexes of the atoms of the simplest fit, and chances that of each for every piece.
	inUse   []int
	chances [][]float32
	// allSteps holds the expected number in each atom.
	allSteps []float64
	// peaks holds that of the atoms which the simplest fit may use, and that of all atoms.
	peaks [2]peak
}

// peak is the best fit of a mixture to the sample, from which its profile falls away.
type peak struct {
	mixture optimize.Mixture
	best    optimize.Weights
	// steps holds the expected number in each atom, and perWeight those over its weight.
	steps, perWeight []float64
}

func (p *Profile) peakOf(mixture optimize.Mixture) peak {
	best := mixture.Maximize(p.simplest.Of, tolerance/4)
	perWeight := mixture.Slopes(best, p.sampleSteps)
	return peak{mixture, best, floats.MulTo(make([]float64, len(perWeight)), perWeight, best.Of), perWeight}
}

// Light returns the profile without its dictionary and likelihoods, which take nearly all of its memory. Only
// [Profile.Refit] and [Profile.Posterior] serve then, and the second makes those again.
func (p Profile) Light() *Profile {
	if len(p.Atoms) > 1 {
		p.Atoms, p.mixture.Columns = nil, nil
	}
	return &p
}

// Posterior applies the fit to all pieces.
func (p Profile) Posterior(run analysis.Runner) *Posterior {
	p.all.Run, p.sample.Run = run, run
	if p.Atoms == nil {
		p.Atoms = p.dictionary(p.sample)
		p.classify()
		again, _ := p.sample.likelihoods(p.Atoms)
		p.mixture.Columns = again.Columns
	}
	out := &Posterior{Profile: &p, allSteps: make([]float64, len(p.Atoms))}
	var atoms []Atom
	var weights []float64
	for j, weight := range p.simplest.Of {
		if weight > 0 {
			out.inUse = append(out.inUse, j)
			atoms = append(atoms, p.Atoms[j])
			weights = append(weights, weight)
		}
	}
	mixture, _ := p.all.likelihoods(atoms)
	density := mixture.At(weights).Density
	out.chances = mixture.Columns
	for k, column := range out.chances {
		for i, piece := range p.all.Pieces {
			column[i] *= float32(weights[k] / density[i])
			out.allSteps[out.inUse[k]] += float64(column[i]) * float64(piece.Steps())
		}
	}
	out.peaks = [2]peak{p.peakOf(optimize.Mixture{Columns: p.mixture.Columns, Barred: p.barred}), p.peakOf(p.mixture)}
	return out
}

// expected returns, for each piece, the mean over its atoms of some values, times its steps.
func (p *Posterior) expected(values []float64) []float64 {
	sums := make([]float64, len(p.all.Pieces))
	for k, column := range p.chances {
		for i := 0; i < len(sums) && values[p.inUse[k]] != 0; i++ {
			sums[i] += float64(column[i]) * values[p.inUse[k]]
		}
	}
	for i, piece := range p.all.Pieces {
		sums[i] *= float64(piece.Steps())
	}
	return sums
}

// Pieces returns all those of the cell. The pieces of a track are in the order of time.
func (p *Posterior) Pieces() series.Pieces { return p.all.Pieces }

// PieceChances returns, for each piece, the chance that it is in some atoms.
func (p *Posterior) PieceChances(among Members) []float64 {
	chances := p.expected(among.Indicator())
	for i, piece := range p.all.Pieces {
		chances[i] /= float64(piece.Steps())
	}
	return chances
}

// Chances returns, for each track of the set, the expected fraction of its pieces' steps that are in
// some atoms. A track that has no piece has only leaps, and goes with the atom in use whose steps are longest.
func (p *Posterior) Chances(among Members) []float64 {
	values, tracks := among.Indicator(), p.all.Set.Tracks()
	chances, steps := make([]float64, tracks), make([]float64, tracks)
	for i, expected := range p.expected(values) {
		piece := p.all.Pieces[i]
		chances[piece.Track] += expected
		steps[piece.Track] += float64(piece.Steps())
	}
	longest := slices.MaxFunc(p.inUse, func(a, b int) int { return cmp.Compare(p.Atoms[a].size, p.Atoms[b].size) })
	for track := range chances {
		if chances[track] /= steps[track]; steps[track] == 0 {
			chances[track] = values[longest]
		}
	}
	return chances
}

// Mean returns a quantity under the simplest fit, or NaN if none of its atoms is in use.
func (p *Posterior) Mean(q Quantity) float64 {
	mean, _ := q.of(p.allSteps)
	return mean
}

// Estimate returns that with its interval. Each end of
// the interval is the furthest that it goes among all weights within the drop, with the sampling error added.
//
// Thousands of free weights also fit some chance, which can carry their whole range past the truth. So the
// interval takes in that of the simplest fit too.
func (p *Posterior) Estimate(q Quantity) Range { return p.estimate(q, p.peaks[:]) }

// EstimateIfSimplest is [Posterior.Estimate] with the atoms of the simplest fit taken as the only ones.
func (p *Posterior) EstimateIfSimplest(q Quantity) Range { return p.estimate(q, p.peaks[:1]) }

func (p *Posterior) estimate(q Quantity, peaks []peak) Range {
	value := p.Mean(q)
	r := Range{Value: value, Lo: value, Hi: value}
	if math.IsNaN(value) {
		return r
	}
	sampling := p.expected(q.excess(p.allSteps))
	r.DOF = p.errorOf(sampling, nil).DOF
	simplest, _ := q.of(p.steps)
	least, most := q.extent()
	for _, top := range peaks {
		best, _ := q.of(top.steps)
		if math.IsNaN(best) {
			continue
		}
		gradient, centre := p.gradient(top, q), value+best-simplest
		if value < most {
			r.Hi = max(r.Hi, centre+p.margin(top, q, gradient, sampling, 1))
		}
		if value > least {
			r.Lo = min(r.Lo, centre-p.margin(top, q, gradient, sampling, -1))
		}
	}
	return r
}

// gradient returns the derivative of a quantity by each weight, at a peak. A weight moves the chances of the
// pieces that its atom explains, from the mean that they have toward its own value.
func (p *Posterior) gradient(top peak, q Quantity) []float64 {
	excess := q.excess(top.steps)
	present := make([]float64, len(p.sampleSteps))
	for j, weight := range top.best.Of {
		for i := 0; i < len(present) && weight > 0; i++ {
			present[i] += excess[j] * weight * float64(top.mixture.Columns[j][i])
		}
	}
	floats.Div(present, top.best.Density)
	floats.Mul(present, p.sampleSteps)
	floats.Mul(excess, top.perWeight)
	floats.Sub(excess, top.mixture.Slopes(top.best, present))
	return excess
}

// margin returns how far a quantity can lie from that of a peak, to the side +1 or -1.
//
// The profile gives the margin that the weights leave. Each piece has a part in that, in proportion to how much the
// extreme weights favour it. That adds to its part in the sampling error, since the same pieces tend to make both.
func (p *Posterior) margin(top peak, q Quantity, gradient, sampling []float64, side float64) float64 {
	extreme := top.mixture.Extreme(top.best, floats.ScaleTo(make([]float64, len(gradient)), side, gradient), drop)
	best, _ := q.of(top.steps)
	end, _ := q.of(top.mixture.Shares(extreme, p.sampleSteps))
	ofWeights := side * (end - best) * min(math.Sqrt(drop/max(top.best.LogLik-extreme.LogLik, 0)), 1)
	if !(ofWeights > 0) {
		return p.errorOf(sampling, nil).Margin()
	}
	parts := floats.DivTo(make([]float64, len(extreme.Density)), extreme.Density, top.best.Density)
	floats.AddConst(-1, parts)
	floats.Scale(side*spread.Within(ofWeights).SD/max(floats.Norm(parts, 2), 1e-12), parts)
	return max(p.errorOf(sampling, parts).Margin(), ofWeights)
}

// The fewest tracks, and the fewest cells, whose spread is well enough known to go by.
const (
	fewestTracks = 10
	FewestCells  = 3
)

// errorOf returns that of a sum with a part from each of all the pieces, and perhaps one from each of the sample's. It
// goes by the spread between tracks, or between cells if that is the greater. Too few tracks count piece by piece.
func (p *Posterior) errorOf(ofAll, ofSample []float64) spread.Error {
	if len(ofAll) < 2 {
		return spread.Within(0)
	}
	if p.all.Set.Tracks() < fewestTracks {
		own := spread.OfSum(ofAll)
		own.SD += floats.Norm(ofSample, 2)
		return own
	}
	between := func(units int, unitOf func(track int) int) spread.Error {
		sums := make([]float64, units)
		for i, part := range ofAll {
			sums[unitOf(p.all.Pieces[i].Track)] += part
		}
		own := spread.OfSum(sums)
		for i, part := range ofSample {
			sums[unitOf(p.sample.Pieces[i].Track)] += part
		}
		// A few units may dominate a sum that is next to nothing, which says little of its degrees of freedom.
		return spread.Error{SD: spread.OfSum(sums).SD, DOF: max(own.DOF, min(float64(units-1), 2*fewestTracks))}
	}
	byTrack := between(p.all.Set.Tracks(), func(track int) int { return track })
	if cells := p.all.Cells; cells != nil && slices.Max(cells)+1 >= FewestCells {
		return spread.Wider(byTrack, between(slices.Max(cells)+1, func(track int) int { return cells[track] }))
	}
	return byTrack
}
