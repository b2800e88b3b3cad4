package population

import (
	"fmt"
	"math"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/chain"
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
)

// ByRatio reports whether conditions are compared in it by their ratio, and not by their difference.
func (m Measure) ByRatio() bool { return m != MeasureAlpha && m != MeasureShare }

// The names of the quantities. Those of the populations' shares are "share_1" and so on.
const (
	AllD        = "D"     // the mean over all steps
	CorralL     = "L"     // the width of the corrals
	AllAlpha    = "alpha" // the exponent of the MSD of all steps, from one frame to the length of a typical track
	ShareCorral = "share_corral"
	ShareBound  = "share_bound"
	MobileD     = "D_outside"
	Dwell       = "dwell"
	// Noise is not compared, but a cell may stand apart in it.
	Noise = "noise"
)

// Quantity is something that conditions are compared in.
type Quantity struct {
	Name    string
	Measure Measure
	// Population is counted from 1, and Motion is its motion. They are zero for the other
	// quantities, but for the Motion of the bound share.
	Population int
	Motion     analysis.Motion
	// D and L are those of a population in all conditions together, which tell it from the others. L may be NaN.
	D, L float64

	// reading is the index of its reading.
	reading int
}

// The indexes of the readings that a comparison adds to those of an answer. The populations' shares follow.
const (
	allD = answerReadings + iota
	allAlpha
	logNoise
	logScatter
	firstPopulation
)

// gauge measures parts of a model, with its states sorted as they are in the whole.
type gauge struct {
	options Options
	whole   *states.File
	classes
	// populations is empty if there is only one.
	populations []states.Group
	quantities  []Quantity
	// grid is that of every distribution of D.
	grid []float64
}

func newGauge(whole *states.File, o Options) *gauge {
	g := &gauge{options: o, whole: whole, classes: classesOf(whole, o.BoundBelow), grid: gridOf(whole)}
	if populations := o.populationsOf(whole, g.classes); len(populations) > 1 {
		g.populations = populations
	}
	g.quantities = g.list()
	return g
}

func (g *gauge) list() []Quantity {
	list := []Quantity{
		{Name: AllD, Measure: MeasureD, reading: allD},
		{Name: CorralL, Measure: MeasureL, reading: corralWidth},
		{Name: AllAlpha, Measure: MeasureAlpha, reading: allAlpha},
		{Name: ShareCorral, Measure: MeasureShare, reading: corralShare},
	}
	e := newEstimator(g.whole, nil, g.options.Depth)
	for i, p := range g.populations {
		list = append(list, Quantity{
			Name: fmt.Sprint("share_", i+1), Measure: MeasureShare, Population: i + 1, Motion: p.Reading,
			D:       e.mean(g.whole.Model, p.Members, e.diffusivity),
			L:       e.mean(g.whole.Model, e.those(p.Members, isConfined), e.width),
			reading: firstPopulation + i,
		})
	}
	return append(list,
		Quantity{Name: ShareBound, Measure: MeasureShare, Motion: analysis.MotionNoiseOnly, reading: boundShare},
		Quantity{Name: MobileD, Measure: MeasureD, reading: mobileD},
		Quantity{Name: Dwell, Measure: MeasureTime, reading: dwellTime})
}

// gauged is the readings of a part.
type gauged struct {
	*estimator
	readings []reading
	hopping  float64
}

// read gives a part no L unless its condition shows corrals.
func (g *gauge) read(part *states.File, showsCorrals bool) gauged {
	e := newEstimator(part, part.ErrorsBetweenTracks(), g.options.Depth)
	r, hopping := e.read(g.classes)
	// A state that only the other parts show has the values that those gave it.
	inherits := func(share int) bool { return part != g.whole && !e.shows(r[share]) }
	if inherits(corralShare) || !showsCorrals {
		r[corralWidth], r[corralD] = unknown(), unknown()
	}
	if inherits(mobileShare) {
		r[mobileD] = unknown()
	}
	if inherits(boundShare) && inherits(corralShare) {
		r[dwellTime] = unknown()
	}
	// A mean is steadier from cell to cell than the noise of whichever state is typical.
	telling := part.NoiseInformation()
	r = append(r, g.meanD(e), g.exponent(e), e.logNoise(telling), e.logRoot(telling, states.Scatter))
	for _, p := range g.populations {
		r = append(r, e.fraction(p.Members))
	}
	return gauged{e, r, hopping}
}

// shows reports whether a fraction is clear of zero, and has steps enough for a fit.
func (e *estimator) shows(fraction reading) bool {
	clear := fraction.value > 0.5 || fraction.value > fraction.Margin()
	return clear && fraction.value*float64(e.file.Data.Steps) >= analysis.MinPoints-1
}

// meanD returns the logarithm of the mean D of all steps. A bound molecule has that over a typical track.
func (g *gauge) meanD(e *estimator) reading {
	r := e.logMean(g.whole.MembersOf(g.groups), func(m chain.Model, k int) float64 {
		return g.bound[k]*e.longRangeD(m, k) + (1-g.bound[k])*e.diffusivity(m, k)
	})
	if math.IsInf(r.value, 0) {
		return unknown()
	}
	return r
}

// exponent returns α = ln(MSD(T)/MSD(1))/ln T, for the mean MSD of all steps without
// its noise, where T is the length of a typical track. It has no error if the states leave it no freedom.
func (g *gauge) exponent(e *estimator) (r reading) {
	const straight = 1e-6
	all, lag := g.whole.MembersOf(g.groups), g.whole.Lag()
	msd := func(m chain.Model, lag float64) float64 {
		return e.mean(m, all, func(m chain.Model, k int) float64 { return m.States[k].Process().MSD(lag) })
	}
	r.value, r.Error = e.errors.Of(func(m chain.Model) float64 {
		return math.Log(msd(m, lag)/msd(m, 1)) / math.Log(lag)
	})
	if math.Abs(r.value-1) < straight && !(r.SD > straight) {
		return reading{1, unknown().Error}
	}
	return r
}

// measurement gives the readings their intervals. The part is the side, or one of its cells.
func (g *gauge) measurement(part gauged, s *side) Measurement {
	m := Measurement{
		Answer: part.answer(g.classes, part.readings, part.hopping), Noise: part.noiseFrom(part.readings[logNoise]),
		Tracks: part.file.Tracks(), Dt: part.file.Frame * part.time, Exposure: part.file.Exposure() * part.time,
	}
	if !s.showsCorrals {
		m.Answer.InCorrals.Interval = analysis.Interval{Hi: max(m.Answer.InCorrals.Hi, s.mostInCorrals)}
	}
	for _, q := range g.quantities {
		r := part.readings[q.reading]
		value := estimate(r.value, r.value-r.Margin(), r.value+r.Margin())
		switch {
		case q.reading == boundShare:
			value = m.Answer.Bound
		case q.reading == corralShare:
			value = m.Answer.InCorrals
		case q.Measure == MeasureShare:
			value = r.asFraction()
		case q.Measure.ByRatio():
			value = r.exp()
		}
		m.Values = append(m.Values, value)
	}
	return m
}
