package population

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/spread"
	"github.com/corral/corral/model"
)

// side is a condition while it is measured.
type side struct {
	// cells has an entry for each that was offered.
	cells []Cell
	units []*unit
	// own and byCell are its estimates. The first have the units' own errors, and the second allow for their spread too.
	own, byCell []estimate
	summary     Summary
	// lengths holds the points of each track, in rising order.
	lengths []float64
}

// ErrFewSteps says that a cell has too few steps for a fit, or under a tenth of those of its condition's median cell.
// To count it once, as the others are, would only add noise.
var ErrFewSteps = errors.New("it has too few steps to count as a cell")

// FewestSteps is the number from which a cell is answered by itself. With fewer, its fractions are anywhere within some
// 30 points, and no corral can show.
const FewestSteps = 500

// newSide sorts the cells of a condition into units: each by itself, but for those that are too small, which are
// pooled as one. It fails if the tracks cannot be pooled.
func newSide(axis model.Axis, c Condition) (*side, error) {
	if _, err := analysis.PrepareInPlace(axis, c...); err != nil {
		return nil, err
	}
	s := &side{cells: make([]Cell, len(c))}
	steps := make([]int, len(c))
	for i, recordings := range c {
		for j := range recordings {
			if recordings[j].Check(axis) == nil {
				s.cells[i].Used = append(s.cells[i].Used, j)
				steps[i] += recordings[j].Track.Len() - 1
				s.lengths = append(s.lengths, float64(recordings[j].Track.Len()))
			}
		}
		s.cells[i].Measurement = unmeasured(len(s.cells[i].Used))
	}
	slices.Sort(s.lengths)
	inUse := slices.DeleteFunc(slices.Sorted(slices.Values(steps)), func(n int) bool { return n == 0 })
	median, pool := inUse[len(inUse)/2], new(unit)
	for i, recordings := range c {
		cell := &s.cells[i]
		switch {
		case steps[i] == 0:
			_, cell.Err = analysis.PrepareInPlace(axis, recordings)
		case steps[i] < FewestSteps:
			pool.add(cell, recordings, steps[i])
		default:
			s.units = append(s.units, new(unit).add(cell, recordings, steps[i]))
		}
	}
	s.units = slices.DeleteFunc(append(s.units, pool), func(u *unit) bool {
		tooFew := 10*u.steps < median || u.steps < analysis.MinPoints-1
		for i := 0; i < len(u.cells) && tooFew; i++ {
			u.cells[i].Err = ErrFewSteps
		}
		return tooFew
	})
	return s, nil
}

// cellsInUse counts those that are not left out.
func (s *side) cellsInUse() (cells int) {
	for _, u := range s.units {
		cells += len(u.cells)
	}
	return cells
}

// weights returns what each unit counts for, as a fraction. Each
// cell counts once, but with too few to be the unit of repetition, each step does.
func (s *side) weights() (weights []float64) {
	byCell := s.cellsInUse() >= FewestCells
	for _, u := range s.units {
		count := u.steps
		if byCell {
			count = len(u.cells)
		}
		weights = append(weights, float64(count))
	}
	floats.Scale(1/floats.Sum(weights), weights)
	return weights
}

// sumUp makes the condition's estimates and its summary from those of its units.
func (s *side) sumUp(c *common) {
	for q := range s.units[0].estimates {
		own, byCell := s.mean(q, c.someShowCorrals)
		s.own, s.byCell = append(s.own, own), append(s.byCell, byCell)
	}
	s.summary = Summary{Measurement: s.units[0].Measurement, Cells: s.cells, Lengths: Lengths{int(s.lengths[0]), stat.Mean(s.lengths, nil)}}
	shares := make([]float64, len(c.grid))
	var blends []cellBlend
	for i, weight := range s.weights() {
		u := s.units[i]
		floats.AddScaled(shares, weight, u.distribution.Share)
		blends = append(blends, u.blend)
		s.summary.ShowsCorrals = s.summary.ShowsCorrals || u.model.Profile.ShowsCorrals || u.Answer.SharesCorrals()
	}
	s.summary.Distribution, s.summary.Jumps = Distribution{c.grid, shares}, jumpsOf(blends...)
	if len(s.units) > 1 {
		s.summary.Measurement = s.measurement(c)
	}
}

// mean returns that of estimate q over the units that can tell it, with the error that follows from their own.
// byCell has the error between them where that is greater. A few cells can agree by chance, so they never narrow it.
//
// Corrals that one cell is too weak to show are likely to be missed in the next too, so those errors do not average out.
func (s *side) mean(q int, someShowCorrals bool) (own, byCell estimate) {
	var values, weights []float64
	var down, up, missedDown, missedUp spread.Error
	cells := 0
	for i, weight := range s.weights() {
		u := s.units[i]
		r := u.estimates[q]
		if !r.known() {
			continue
		}
		values, weights = append(values, r.value), append(weights, weight)
		cells += len(u.cells)
		ofClass := q != allD && q != allAlpha && q != noiseVar && q != placeCount && q != placeWidth
		if !u.model.Profile.ShowsCorrals && (someShowCorrals && ofClass || q == corralFraction || q == mobileCorralFraction) {
			missedDown, missedUp = missedDown.Linked(r.down.Times(weight)), missedUp.Linked(r.up.Times(weight))
		} else {
			down, up = down.Plus(r.down.Times(weight)), up.Plus(r.up.Times(weight))
		}
	}
	if values == nil {
		return unknown(), unknown()
	}
	scale, n := 1/floats.Sum(weights), float64(len(values))
	own = estimate{stat.Mean(values, weights), down.Plus(missedDown).Times(scale), up.Plus(missedUp).Times(scale)}
	switch {
	case s.cellsInUse() < FewestCells, n < FewestCells && cells > int(n): // a pool's own error is between its cells
		return own, own
	case n < 2:
		return own, even(own.value, unknown().up)
	}
	between := spread.Error{SD: stat.StdDev(values, nil) / math.Sqrt(float64(cells)), DOF: n - 1}
	return own, estimate{own.value, spread.Wider(own.down, between), spread.Wider(own.up, between)}
}

// measurement returns that of a condition with several units.
func (s *side) measurement(c *common) Measurement {
	m := Measurement{Noise: s.byCell[noiseVar].root(),
		Answer: Answer{NarrowL: math.NaN(), Within: s.units[0].Answer.Within}}
	a := &m.Answer
	a.setEstimates(s.byCell)
	a.Dwell = s.byCell[dwellTime].exp()
	var mobile, measured, doubted float64
	var found []Place
	leastDwell := math.NaN()
	for i, weight := range s.weights() {
		u := s.units[i]
		own := u.Answer
		m.Tracks += u.Tracks
		m.Dt += weight * u.Dt
		m.Exposure = max(m.Exposure, u.Exposure)
		m.Crowding.Near += weight * u.Crowding.Near
		m.Crowding.Density += weight * u.Crowding.Density
		found = append(found, u.Places...)
		doubted += weight * indicator(u.InDoubt)
		a.WeakPlaces += own.WeakPlaces
		a.Steps += own.Steps
		a.Searched += own.Searched
		a.TrackTime += weight * own.TrackTime
		a.BoundBelow, a.CorralsBelow, a.CorralGain = own.BoundBelow, own.CorralsBelow, max(a.CorralGain, own.CorralGain)
		a.CorralsAbove = max(a.CorralsAbove, own.CorralsAbove)
		a.NoiseInDoubt, a.Elongated = a.NoiseInDoubt || own.NoiseInDoubt, a.Elongated || own.Elongated
		if own.Within != a.Within {
			a.Within = ""
		}
		if own.Mobile.Value > 0 {
			a.Slowed += weight * own.Mobile.Value * own.Slowed
			mobile += weight * own.Mobile.Value
		}
		if u.estimates[dwellTime].known() {
			a.Hopping += weight * own.Hopping
			measured += weight
		}
		if !(own.Dwell.Lo >= leastDwell) && !math.IsNaN(own.Dwell.Lo) {
			leastDwell = own.Dwell.Lo
		}
	}
	a.Slowed /= mobile
	a.setPlaces(found)
	m.InDoubt = float32(doubted) >= 0.5
	if measured > 0 {
		a.Hopping /= measured
	} else {
		a.Dwell.Lo = leastDwell
	}
	for _, q := range c.quantities {
		m.Values = append(m.Values, q.between(s.byCell[q.estimate]))
	}
	return m
}
