package population

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/spread"
	"github.com/corral/corral/analysis/internal/states"
	"github.com/corral/corral/model"
)

// side is a condition while it is measured.
type side struct {
	// offered has an entry for each cell. cells holds those that are measured by themselves.
	offered []Cell
	cells   []*cell
	given   Condition
	data    *analysis.Data
	// numbered counts the cells that have a track in use, which is what the model knows of.
	numbered int
	// own is the model of its tracks by themselves, and part the common model as fitted to them.
	own, part *states.File
	// byTrack and byCell are its readings with each unit of repetition. With too few cells they are the same.
	byTrack, byCell []reading
	// showsCorrals says whether its own model does. If not, mostInCorrals bounds their fraction.
	showsCorrals  bool
	mostInCorrals float64
	summary       Summary
}

// cell is one that is measured by itself.
type cell struct {
	*Cell
	// number is its place among the side's cells that have a track in use.
	number   int
	readings []reading
}

// ErrFewSteps says that a cell has too few steps for a fit, or under a tenth of those of its condition's median cell.
// To count it once, as the others are, would only add noise. Its tracks still help to fit the condition's model.
var ErrFewSteps = errors.New("it has too few steps to count as a cell")

// newSide fails if the tracks of the condition cannot be pooled.
func newSide(axis model.Axis, c Condition) (s *side, err error) {
	s = &side{offered: make([]Cell, len(c)), given: c}
	if s.data, err = analysis.PrepareInPlace(axis, c...); err != nil {
		return nil, err
	}
	steps := make([]int, len(c))
	for i, recordings := range c {
		for j := range recordings {
			if recordings[j].Check(axis) == nil {
				s.offered[i].Used = append(s.offered[i].Used, j)
				steps[i] += recordings[j].Track.Len() - 1
			}
		}
	}
	usual := slices.Sorted(slices.Values(steps))[len(steps)/2]
	for i, recordings := range c {
		one := &s.offered[i]
		one.Measurement = unmeasured(len(one.Used))
		alone, err := s.data, error(nil)
		if len(c) > 1 {
			alone, err = analysis.PrepareInPlace(axis, recordings)
		}
		switch {
		case len(one.Used) == 0:
			one.Err = err
			continue
		case err != nil || 10*steps[i] < usual:
			one.Err = ErrFewSteps
		default:
			one.Dt = alone.Dt()
			s.cells = append(s.cells, &cell{Cell: one, number: s.numbered})
		}
		s.numbered++
	}
	return s, nil
}

// cellsFrom returns the cell of each track in use, numbered from first.
func (s *side) cellsFrom(first int) (cells []int) {
	for _, c := range s.offered {
		cells = append(cells, slices.Repeat([]int{first}, len(c.Used))...)
		first += min(len(c.Used), 1)
	}
	return cells
}

// measure fits the common model to the side, whose cells are numbered from first in it.
//
// A side that shows no corral by itself keeps what that model puts in another's, since to set it to none would make
// a difference out of a corral that only just fails to show. Those corrals must then stay as they are, or they
// would widen until they suited free molecules.
func (s *side) measure(g *gauge, first int) {
	s.showsCorrals = classesOf(s.own, g.options.BoundBelow).inCorrals.Any()
	var fixed states.Members
	switch {
	case s.showsCorrals:
	case g.inCorrals.Any():
		s.mostInCorrals, fixed = s.own.MostLike(g.whole, g.inCorrals), g.inCorrals
	default:
		s.mostInCorrals = s.own.MostInCorrals
	}
	s.part = g.whole.Part(first, first+s.numbered, s.data.Dt(), fixed)
	whole := g.read(s.part, s.showsCorrals)
	for _, c := range s.cells {
		own := whole
		if s.numbered > 1 {
			own = g.read(s.part.Part(c.number, c.number+1, c.Dt, fixed), s.showsCorrals)
		}
		c.readings, c.Measurement = own.readings, g.measurement(own, s)
		chances, _ := own.chances([]states.Group{{Members: g.bound}, {Members: g.inCorrals}})
		c.Bound, c.InCorrals = chances[0], chances[1]
	}
	s.byTrack = whole.readings
	if len(s.cells) >= FewestCells {
		s.byTrack, whole.readings = s.betweenCells()
	}
	s.byCell = whole.readings
	s.summary = Summary{
		Measurement: g.measurement(whole, s), Cells: s.offered, ShowsCorrals: s.showsCorrals,
		Distribution: distributionOf(s.part, g.grid, g.options.Depth), Jumps: jumpsOf(s.part),
	}
	s.summary.Answer.CorralGain = s.own.Gain
	s.summary.Answer.Elongated = s.own.Elongated || s.own.Within == states.InChannel &&
		s.part.Within != states.InChannel
}

// betweenCells returns the mean of each reading over the cells that can tell it. That has the side's error between
// tracks, and then the one between cells. A few cells can agree by chance, so they never make that the smaller.
func (s *side) betweenCells() (byTrack, byCell []reading) {
	byTrack, byCell = slices.Clone(s.byTrack), slices.Clone(s.byTrack)
	for q, pooled := range s.byTrack {
		values := s.valuesOf(q, nil)
		switch n := float64(len(values)); {
		case math.IsNaN(pooled.value), q == allAlpha && math.IsNaN(pooled.SD):
		case n < 2:
			byCell[q].Error = unknown().Error
		default:
			mean, sd := stat.MeanStdDev(values, nil)
			byTrack[q].value = mean
			byCell[q] = reading{mean, widest(pooled.Error, spread.Error{SD: sd / math.Sqrt(n), DOF: n - 1})}
		}
	}
	return byTrack, byCell
}

// valuesOf returns reading q of each cell that can tell it, but for one, which may be nil.
func (s *side) valuesOf(q int, except *cell) (values []float64) {
	for _, c := range s.cells {
		if v := c.readings[q].value; !math.IsNaN(v) && c != except {
			values = append(values, v)
		}
	}
	return values
}

// widest returns the error that has the greater margin, or the second if the first is undefined.
func widest(a, b spread.Error) spread.Error {
	if a.Margin() >= b.Margin() {
		return a
	}
	return b
}
