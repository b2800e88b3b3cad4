package population

import (
	"math"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/profile"
	"github.com/corral/corral/analysis/internal/spread"
	"github.com/corral/corral/analysis/internal/states"
	"github.com/corral/corral/internal/motion"
)

// Answer is what a cell holds, in the field's terms. What it cannot tell is NaN.
type Answer struct {
	// Bound, InCorrals and Mobile are fractions of the steps, which sum to 1. InCorrals is 0 unless corrals are shown.
	// In any case its upper end covers every corral from CorralsAbove to CorralsBelow,
	// also among the molecules that count as bound.
	Bound, InCorrals, Mobile analysis.Estimate
	// MostMobileInCorrals is the part of that upper end whose D is over the threshold for bound.
	MostMobileInCorrals float64
	// L and DInside are those of the corrals, and MobileD the mean D of the rest that move.
	L, DInside, MobileD analysis.Estimate
	// Slowed is the part of those that subdiffuses. Its D is that of free diffusion with the same step after one frame.
	Slowed float64
	// Dwell is the mean time for which a molecule stays bound, or in
	// one corral. Where the tracks cannot measure it, only its lower end is given.
	Dwell analysis.Estimate
	// WrongLinks means that those could explain the ends of dwells, so that none is given.
	WrongLinks bool
	// TrackTime is the duration of the track that a typical step is in.
	TrackTime float64
	// Hopping is the fraction of those dwells that end in a hop to another corral.
	Hopping float64
	// BoundBelow is the threshold in D that was used, and CorralsBelow the width.
	BoundBelow, CorralsBelow float64
	// CorralsAbove is the width under which a corral cannot be told from the localization error, and counts as bound.
	CorralsAbove float64
	// NarrowL is the width of the corrals that most bound molecules are in, if they are. Those are no
	// wider than the noise or a label makes them.
	NarrowL float64
	// NoiseInDoubt means that most steps are alone in their tracks, and so cannot tell noise from motion.
	NoiseInDoubt bool
	// Blurred means that the mobile molecules show motion blur, and no exposure is given.
	Blurred bool
	// Within is "plane" or "channel" if the tracks keep to one. All of this is then of their motion in that.
	Within string
	// Elongated means that the tracks are longer than they are wide, which the model does not allow for.
	Elongated bool
	// Places counts the corrals that many molecules share, and PlaceL is their median width.
	Places int
	PlaceL float64
	// PlacesMayBeOne and PlacesCrowded count those of them that have that doubt; see [Place].
	PlacesMayBeOne, PlacesCrowded int
	// WeakPlaces is about how many more there are, which show only when they are tested together.
	WeakPlaces int
	// CorralGain is twice the log-likelihood that corrals add to a null which can fit anything else.
	CorralGain float64
	// Steps counts those of all tracks, and Searched those of the sample that the weights were fitted to.
	Steps, Searched int
}

// SharesCorrals reports whether places show corrals, one by one or together.
func (a Answer) SharesCorrals() bool { return a.Places+a.WeakPlaces > 0 }

// NoAnswer returns that of tracks which have no model. Its estimates and limits are NaN.
func NoAnswer() Answer {
	none, nan := analysis.Undefined(), math.NaN()
	return Answer{
		Bound: none, InCorrals: none, Mobile: none, L: none, DInside: none, MobileD: none, Dwell: none,
		BoundBelow: nan, CorralsAbove: nan, CorralsBelow: nan, MostMobileInCorrals: nan, NarrowL: nan,
	}
}

// The indexes of the estimates that an answer is made from.
const (
	boundFraction = iota
	corralFraction
	mobileFraction
	mobileCorralFraction
	corralWidth
	corralD
	mobileD
	dwellTime
	answerEstimates
)

// read asks for those estimates, but for the dwell's.
func (e *estimator) read(r []estimate) {
	corrals := e.Those(e.IsCorral).Or(e.InClass(profile.InCorrals))
	mobile := e.InClass(profile.Mobile)
	r[corralWidth], r[corralD] = unknown(), unknown()
	e.later(func() {
		r[boundFraction] = e.fraction(e.InClass(profile.Bound))
		if !e.ShowsCorrals {
			r[mobileFraction] = r[boundFraction].complement()
		}
	})
	possible := corrals.Or(e.Those(e.MayBeQuickCorral))
	e.later(func() { r[corralFraction] = e.fractionUpTo(corrals, possible) })
	e.later(func() {
		r[mobileCorralFraction] = e.fraction(possible.And(e.Those(func(a profile.Atom) bool { return !e.IsSlow(a) })))
	})
	e.later(func() { r[mobileD] = e.meanD(mobile) })
	if e.ShowsCorrals {
		e.later(func() { r[mobileFraction] = e.fraction(mobile) })
		e.later(func() { r[corralWidth] = e.meanLog(corrals, e.width) })
		e.later(func() { r[corralD] = e.meanD(corrals) })
	}
}

// answer adds the dwell to the estimates, gives them their intervals, and adds what must be said with them.
func (e *estimator) answer(r []estimate, found placed) Answer {
	cell := e.cell
	a := Answer{
		BoundBelow: cell.Options.BoundBelow, CorralsBelow: cell.Options.CorralsBelow, CorralGain: e.Gain,
		Steps: cell.Tracks.Steps(), Searched: cell.Tracks.Steps() - e.UnsampledSteps(),
		CorralsAbove: e.NarrowestCorral() * e.length, TrackTime: cell.TrackFrames * e.time,
		NoiseInDoubt: cell.NoiseInDoubt, Within: string(cell.Within), Elongated: cell.Elongated, NarrowL: math.NaN(),
		Blurred: e.evidence().looksBlurred(), WrongLinks: e.wrongLinks(),
	}
	if cell.Own != nil {
		quote(cell.Own, e.Populations[0].Class, a.CorralsBelow, r)
	}
	a.setEstimates(r)
	a.setPlaces(found.places)
	a.WeakPlaces = found.weak
	a.Dwell, r[dwellTime], a.Hopping = e.dwell(func(s states.State) bool { return s.Class != profile.Mobile })
	if a.Mobile.Value == 1 {
		a.Dwell, r[dwellTime] = analysis.Undefined(), unknown()
	}
	partOf := func(class profile.Class, some profile.Members) float64 {
		return e.Mean(profile.Quantity{Values: some.Indicator(), Weights: e.InClass(class).Indicator()})
	}
	a.Slowed = partOf(profile.Mobile, e.ofKind(motion.Slowed))
	narrow := e.Those(func(a profile.Atom) bool { return e.IsWobble(a) && a.Process.MSD(e.Lag) > 2*e.Scatter })
	if partOf(profile.Bound, narrow) > 0.5 {
		a.NarrowL = e.Mean(e.quantity(narrow, e.width))
	}
	return a
}

// setEstimates sets the fractions, L and each D.
func (a *Answer) setEstimates(r []estimate) {
	a.Bound, a.InCorrals, a.Mobile = r[boundFraction].fraction(), r[corralFraction].fraction(), r[mobileFraction].fraction()
	a.MostMobileInCorrals = min(r[mobileCorralFraction].fraction().Hi, a.InCorrals.Hi)
	a.L, a.DInside, a.MobileD = r[corralWidth].exp(), r[corralD].exp(), r[mobileD].exp()
}

// quote gives a lone track that does not change the numbers of its own fit, so that it has one answer.
func quote(own *analysis.Result, class profile.Class, corralsBelow float64, r []estimate) {
	take := func(at int, quantity string) {
		if e := own.Quoted(quantity); r[at].known() && !math.IsNaN(e.Value) {
			r[at] = estimateOf(profile.Range{Value: math.Log(e.Value), Lo: math.Log(e.Lo), Hi: math.Log(e.Hi)})
		}
	}
	take(corralWidth, motion.L)
	take(corralD, motion.D)
	take(mobileD, motion.D)
	leavesOpen := []analysis.Motion{analysis.MotionHeldBack, analysis.Motion(motion.First(motion.PartlyConfined).Name)}
	if slices.Contains(leavesOpen, own.Motion) || own.Motion == analysis.MotionFree && own.Best.L.Lo < corralsBelow {
		r[corralFraction].up = spread.Within(1)
		if class == profile.Mobile {
			r[mobileCorralFraction].up = spread.Within(1)
		}
	}
}
