package population

import (
	"fmt"
	"math"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/profile"
	"github.com/corral/corral/analysis/internal/states"
)

// Measure is the kind of a compared quantity.
type Measure int

// The measures.
const (
	MeasureD Measure = iota
	MeasureL
	MeasureAlpha
	MeasureShare
	MeasureTime
	MeasureCount
)

// ByRatio reports whether conditions are compared in it by their ratio, and not by their difference.
func (m Measure) ByRatio() bool { return m != MeasureAlpha && m != MeasureShare && m != MeasureCount }

// The names of the quantities. Those of the populations' fractions are "share_1" and so on.
const (
	AllD        = "D"     // the mean over all steps
	CorralL     = "L"     // the width of the corrals
	AllAlpha    = "alpha" // the exponent of the MSD of all steps, from one frame to the length of a typical track
	ShareCorral = "share_corral"
	ShareBound  = "share_bound"
	MobileD     = "D_outside"
	Dwell       = "dwell"
	// PlaceCount is the number of corral places in as many tracks as the smallest cell has, and PlaceL their mean width.
	// An experiment has these two only if some cell has such a place.
	PlaceCount = "places"
	PlaceL     = "place_L"
	// Noise is not compared, but a cell may stand apart in it.
	Noise = "noise"
)

// Quantity is something that conditions are compared in.
type Quantity struct {
	Name    string
	Measure Measure
	// Population is counted from 1, and Motion is its motion. They are zero for the other
	// quantities, but for the Motion of the bound fraction.
	Population int
	Motion     analysis.Motion
	// D and L are those of a population in all conditions together, which tell it from the others. L may be NaN.
	D, L float64

	// estimate is the index of its estimate.
	estimate int
}

// IsMain reports whether a quantity is one of the five of a cell's answer. The others mostly follow from those.
func IsMain(name string) bool {
	return slices.Contains([]string{ShareBound, ShareCorral, CorralL, MobileD, Dwell}, name)
}

// between gives an estimate of the quantity its interval.
func (q Quantity) between(r estimate) analysis.Estimate {
	switch {
	case q.Measure == MeasureShare:
		return r.fraction()
	case q.Measure == MeasureCount:
		return between(r.value, max(r.plain().Lo, 0), r.plain().Hi)
	case q.Measure.ByRatio():
		return r.exp()
	}
	return r.plain()
}

// The indexes of the estimates that a comparison adds to those of an answer. The populations' fractions follow.
const (
	allD = answerEstimates + iota
	allAlpha
	noiseVar
	placeCount
	placeWidth
	firstPopulation
)

// common is what the cells of an experiment share, so that a quantity means the same in each.
type common struct {
	quantities []Quantity
	// slots are those of the populations, in the tracks' units. It is empty if there is only one.
	slots []profile.Slot
	// α is taken from the longest frame interval to the lag, which is a time too.
	frame, lag float64
	// grid is that of every distribution of D.
	grid []float64
	// someShowCorrals says whether any cell does.
	someShowCorrals bool
	// fewestTracks counts those of the smallest cell.
	fewestTracks int
}

// commonTo joins the populations of some cells, into so many if count is not zero.
func commonTo(units []*unit, count int) *common {
	c := &common{lag: math.Inf(1), fewestTracks: math.MaxInt}
	var slots []profile.Slot
	var cells []*states.Model
	for _, u := range units {
		cell := u.model
		cells, slots = append(cells, cell), append(slots, u.slots...)
		c.frame, c.lag = max(c.frame, cell.Set.Dt), min(c.lag, cell.Lag()*cell.Set.Dt)
		c.fewestTracks = min(c.fewestTracks, u.Tracks/len(u.cells))
		c.someShowCorrals = c.someShowCorrals || cell.Profile.ShowsCorrals
	}
	c.grid = gridOf(cells...)
	c.lag = max(c.lag, profile.ShortestLag*c.frame)
	if count == 0 {
		slots, count = profile.Peaks(slots), MostPopulations
	}
	for len(slots) > min(count, MostPopulations) {
		greater, lesser := profile.MostAlike(slots)
		slots[greater].Steps += slots[lesser].Steps
		slots = slices.Delete(slots, lesser, lesser+1)
	}
	if len(slots) > 1 {
		c.slots = slices.SortedFunc(slices.Values(slots), profile.Slot.Compare)
	}
	c.list()
	return c
}

// inUnits returns what takes a slot of a class from a cell's units to the tracks'. That of a mobile one is then ln 2D.
func inUnits(class profile.Class, cell *states.Model) float64 {
	area := 2 * math.Log(cell.Set.Unit)
	return [...]float64{profile.InCorrals: area, profile.Mobile: area - math.Log(cell.Set.Dt)}[class]
}

func (c *common) list() {
	c.quantities = []Quantity{
		{Name: AllD, Measure: MeasureD, estimate: allD},
		{Name: CorralL, Measure: MeasureL, estimate: corralWidth},
		{Name: AllAlpha, Measure: MeasureAlpha, estimate: allAlpha},
		{Name: ShareCorral, Measure: MeasureShare, estimate: corralFraction},
	}
	for i, slot := range c.slots {
		c.quantities = append(c.quantities, Quantity{
			Name: fmt.Sprint("share_", i+1), Measure: MeasureShare, Population: i + 1, Motion: slot.Reading(),
			estimate: firstPopulation + i,
		})
	}
	c.quantities = append(c.quantities,
		Quantity{Name: ShareBound, Measure: MeasureShare, Motion: analysis.MotionNoiseOnly, estimate: boundFraction},
		Quantity{Name: MobileD, Measure: MeasureD, estimate: mobileD},
		Quantity{Name: Dwell, Measure: MeasureTime, estimate: dwellTime})
}

// addPlaces adds their quantities to the experiment and to its units, if some unit has a corral place.
func (c *common) addPlaces(units []*unit) {
	if !slices.ContainsFunc(units, func(u *unit) bool { return u.Answer.Places > 0 }) {
		return
	}
	for _, q := range []Quantity{
		{Name: PlaceCount, Measure: MeasureCount, estimate: placeCount}, {Name: PlaceL, Measure: MeasureL, estimate: placeWidth},
	} {
		c.quantities = append(c.quantities, q)
		for _, u := range units {
			u.Values = append(u.Values, q.between(u.estimates[q.estimate]))
			for _, cell := range u.cells {
				cell.Values = u.Values
			}
		}
	}
}

// described returns the quantities, with the mean D and L that each population has in some units.
func (c *common) described(units []*unit) []Quantity {
	quantities := slices.Clone(c.quantities)
	for k, q := range quantities {
		if q.Population == 0 {
			continue
		}
		var d, l, steps float64
		for _, u := range units {
			if own := u.estimates[q.estimate].value * float64(u.steps); own > 0 {
				d += own * u.means[q.Population-1][0]
				l += own * u.means[q.Population-1][1]
				steps += own
			}
		}
		quantities[k].D, quantities[k].L = d/steps, l/steps
	}
	return quantities
}

// populationsIn returns the common populations among a cell's atoms.
func (c *common) populationsIn(e *estimator) []profile.Population {
	slots := slices.Clone(c.slots)
	for i := range slots {
		slots[i].At -= inUnits(slots[i].Class, e.cell)
	}
	return e.PopulationsAt(slots)
}

// read asks for the estimates that a comparison adds, but for the populations' fractions.
func (c *common) read(e *estimator, r []estimate) {
	all := e.All()
	e.later(func() { r[allD] = e.meanD(all) })
	e.later(func() {
		// α = ln(MSD(lag)/MSD(frame))/ln(lag/frame), for the mean MSD of all steps without its noise.
		from, to := c.frame/e.time, c.lag/e.time
		growth := e.quantity(all, func(a profile.Atom) float64 { return a.Process.MSD(to) / a.Process.MSD(from) })
		for j, a := range e.Atoms {
			growth.Weights[j] *= a.Process.MSD(from)
		}
		log, scale := logEstimateOf(e.Estimate(growth)), 1/math.Log(to/from)
		r[allAlpha] = log.times(scale*log.value, scale)
	})
}
