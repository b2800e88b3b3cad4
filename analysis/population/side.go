package population

import (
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
	// offered has an entry for each cell. Those in use are in cells too, and their tracks in recordings and data.
	offered    []Cell
	cells      []*cell
	recordings []analysis.Recording
	data       *analysis.Data
	// own is the model of its tracks by themselves, and part the common model as fitted to them.
	own, part *states.File
	// byTrack and byCell are its readings with each unit of repetition. With too few cells they are the same.
	byTrack, byCell []reading
	// showsCorrals says whether its own model does. If not, mostInCorrals bounds their fraction.
	showsCorrals  bool
	mostInCorrals float64
	summary       Summary
}

// cell is one that is in use.
type cell struct {
	*Cell
	readings []reading
}

// newSide fails if the tracks of the condition cannot be pooled. A cell that has too
// few steps to be fitted by itself still counts, since the other cells give it its states.
func newSide(axis model.Axis, c Condition) (s *side, err error) {
	s = &side{offered: make([]Cell, len(c)), recordings: slices.Concat(c...)}
	if s.data, err = analysis.PrepareEach(axis, s.recordings); err != nil {
		return nil, err
	}
	for i, recordings := range c {
		one := &s.offered[i]
		for j := range recordings {
			if recordings[j].Check(axis) == nil {
				one.Used = append(one.Used, j)
			}
		}
		alone, err := analysis.PrepareEach(axis, recordings)
		if len(one.Used) == 0 {
			one.Err, one.Measurement = err, unmeasured()
			continue
		}
		one.Dt = recordings[one.Used[0]].Track.Dt
		if err == nil {
			one.Dt = alone.Dt()
		}
		s.cells = append(s.cells, &cell{Cell: one})
	}
	return s, nil
}

// cellsFrom returns the cell of each track in use, numbered from first.
func (s *side) cellsFrom(first int) (cells []int) {
	for i, c := range s.cells {
		cells = append(cells, slices.Repeat([]int{first + i}, len(c.Used))...)
	}
	return cells
}

// measure takes the common model as fitted to the side. A side that shows no corral by itself keeps what that model
// puts in another's. To set it to none would make a difference out of a corral that only just fails to show.
func (s *side) measure(g *gauge, part *states.File) {
	s.showsCorrals = classesOf(s.own, g.options.BoundBelow).inCorrals.Any()
	switch {
	case s.showsCorrals:
	case g.inCorrals.Any():
		s.mostInCorrals = s.own.MostLike(g.whole, g.inCorrals)
	default:
		s.mostInCorrals = s.own.MostInCorrals
	}
	s.part = part
	whole := g.read(part, s.showsCorrals)
	for i, c := range s.cells {
		own := whole
		if len(s.cells) > 1 {
			own = g.read(part.Part(i, i+1, c.Dt), s.showsCorrals)
		}
		c.readings = own.readings
		c.Measurement = g.measurement(own, s)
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
		Distribution: distributionOf(part, g.grid, g.options.Depth), Jumps: jumpsOf(part),
	}
	s.summary.Answer.CorralGain = s.own.Gain
}

// betweenCells returns the mean of each reading over the cells that can tell it. That has the side's error between
// tracks, and then the one between cells. A few cells can agree by chance, so they never make that the smaller.
func (s *side) betweenCells() (byTrack, byCell []reading) {
	byTrack, byCell = slices.Clone(s.byTrack), slices.Clone(s.byTrack)
	for q, pooled := range s.byTrack {
		values := s.valuesOf(q, nil)
		switch n := float64(len(values)); {
		case math.IsNaN(pooled.value):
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
