package profile

import (
	"math"

	"github.com/corral/corral/internal/motion"
)

// Class is one of the three fractions of a cell's answer.
type Class int

// The classes.
const (
	Bound Class = iota
	InCorrals
	Mobile
)

// Convention gives each atom its class, whatever its weight.
type Convention struct {
	Noise
	// BoundBelow is the D under which a molecule is bound, and Lag the frames over which that D is taken.
	BoundBelow, Lag float64
	// LabelReach is how far a label can stray from its molecule, or zero if lengths have no unit.
	LabelReach float64
	// CorralsBelow is the width up to which the upper bound on corrals holds.
	CorralsBelow float64
	// BoundScatter is the variance with which the bound molecules scatter, or zero if there are none. [New] sets it.
	BoundScatter float64
}

// LongRangeD returns half the slope of the MSD from one frame to the lag. Unlike
// the size of one step, that does not depend on how much of it is put down to noise.
func (c Convention) LongRangeD(p motion.Process) float64 {
	return (p.MSD(c.Lag) - p.MSD(1)) / (2 * (c.Lag - 1))
}

// ShortestLag is the fewest frames over which a molecule's reach is judged. Many short
// tracks together show a D far under what takes one of them beyond the noise.
const ShortestLag = 8

// The κΔt from which a corral is crossed within a frame, and so is noise by
// another name, and that from which it is like noise whose errors last a little.
const (
	WhiteRate = 2
	quickRate = 0.35
)

// dimmest is the factor on the variance of the scatter that a dim spot may have.
const dimmest = 4

// noiseVar returns the variance that a corral must stand out from.
func (c Convention) noiseVar() float64 { return max(c.Error.Value, c.BoundScatter) }

// IsWobble reports whether an atom turns back within so little room that it may be the scatter of a bound molecule.
func (c Convention) IsWobble(a Atom) bool {
	if a.Motion.Kind != motion.Confined { // a corral of the width L has the MSD L²/6
		return a.Motion.Kind == motion.Slowed && math.Sqrt(6*a.Process.MSD(c.Lag)) < 2*c.LabelReach
	}
	rate, width := a.Process.Modes[0].Rate, a.Process.Width()
	likeDim := rate > quickRate && width*width/12+a.Process.NoiseVar < dimmest*c.BoundScatter
	return likeDim || rate > WhiteRate || width < c.NarrowestCorral()
}

// IsCorral reports whether an atom is any other corral, in which the molecule moves by more than the noise.
func (c Convention) IsCorral(a Atom) bool {
	return a.Motion.Kind == motion.Confined && !c.IsWobble(a) && a.Process.MSD(ShortestLag) > 2*c.noiseVar()
}

// MayBeQuickCorral reports whether an atom stays in one place, and yet scatters too far to be bound. So would a corral
// that is crossed within a frame, but no test can tell that from wrong links.
func (c Convention) MayBeQuickCorral(a Atom) bool {
	staysPut := a.Motion.Kind == motion.Immobile || a.Motion.Kind == motion.Confined && c.IsWobble(a)
	return staysPut && !c.IsSlow(a)
}

// NarrowestCorral returns the width under which one counts as bound.
func (c Convention) NarrowestCorral() float64 { return max(4*math.Sqrt(c.noiseVar()), c.LabelReach) }

// IsSlow reports whether an atom counts as bound, unless it is a corral that is shown. One that
// turns back may get nowhere and yet take steps that neither a dim spot nor a label explains, which are no bound molecule's.
func (c Convention) IsSlow(a Atom) bool {
	stepD := a.Process.MeasuredMSD(1, 0)/2 - max(dimmest*c.Scatter, c.LabelReach*c.LabelReach)
	return (c.IsWobble(a) || c.LongRangeD(a.Process) < c.BoundBelow) && stepD < c.BoundBelow
}

// ClassOf returns that of an atom, in a cell that shows corrals or in one that does not.
func (c Convention) ClassOf(a Atom, showsCorrals bool) Class {
	switch {
	case showsCorrals && c.IsCorral(a):
		return InCorrals
	case c.IsSlow(a):
		return Bound
	}
	return Mobile
}
