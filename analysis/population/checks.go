package population

import (
	"context"
	"math"
	"sync"
	"sync/atomic"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/profile"
	"github.com/corral/corral/analysis/internal/states"
)

// Checks says whether a cell's answer holds on parts of its data, and whether its model
// fits them (docs/method.md, "Checks of a cell's answer").
type Checks struct {
	// Parts holds the answer of each. One that could not be asked has NaN throughout.
	Parts [Parts]Values
	// Cut is the first of the late frames.
	Cut float64
	// Heaviest holds the places among the tracks in use of those that [WithoutHeaviest] leaves out.
	Heaviest []int
	// Every is the number of frames of which [Thinned] keeps one.
	Every int
	// Periods follow each other through the movie, with about as many steps in each.
	Periods []Period
	Fit     Misfit
	// Doubts is empty if the answer holds. The gravest is first.
	Doubts []Doubt
}

// Part is some of a cell's data.
type Part int

// The parts, and their number.
const (
	Whole Part = iota
	Early
	Late
	WithoutHeaviest
	Thinned
	Parts
)

// Checked is one of the quantities of an answer that are checked.
type Checked int

// Those quantities, and their number. The fractions are in the order of the states.
const (
	CheckedBound Checked = iota
	CheckedInCorrals
	CheckedMobile
	CheckedMobileD
	CheckedL
	AllChecked
)

// IsFraction reports whether it changes by points, and not by a factor.
func (q Checked) IsFraction() bool { return q <= CheckedMobile }

// Values holds an estimate of each.
type Values [AllChecked]analysis.Estimate

func noValues() (v Values) {
	for q := range v {
		v[q] = analysis.Undefined()
	}
	return v
}

func valuesOf(a Answer) Values { return Values{a.Bound, a.InCorrals, a.Mobile, a.MobileD, a.L} }

// Period is a range of frames, with the mean chances of the steps in it.
type Period struct {
	First, Last float64
	Chances
}

// Cause is the likely reason for a doubt.
type Cause int

// The causes, the gravest first.
const (
	// CauseSmoothing means that neighbouring steps go together as in no motion, and CausePeriodic that steps recur.
	CauseSmoothing Cause = iota
	CausePeriodic
	// CauseLeaps means that long jumps are too common among short ones.
	CauseLeaps
	// CauseCrowding means that molecules switch mostly beside a neighbour. Its parts are set if the movie thins out.
	CauseCrowding
	CauseFewTracks
	CauseTime
)

// Doubt is a way in which an answer does not hold.
type Doubt struct {
	Cause Cause
	// Moves means that a Quantity differs between the parts A and B. Otherwise only the fit fails.
	Moves    bool
	Quantity Checked
	A, B     Part
	// InPlaces means that the crowding is that of most corral places.
	InPlaces bool
}

// A change matters from so many points of a fraction, or from such a factor on a D or a width.
const (
	mattersInFraction = 0.12
	mattersInFactor   = 1.3
)

// change returns how far apart two values are, as a multiple of what matters. It is zero if either is not known.
func (q Checked) change(a, b float64) float64 {
	size := math.Abs(math.Log(a/b)) / math.Log(mattersInFactor)
	if q.IsFraction() {
		size = math.Abs(a-b) / mattersInFraction
	}
	if math.IsNaN(size) {
		return 0
	}
	return size
}

// evidence is what a result keeps for its checks.
type evidence struct {
	*states.Cell
	*profile.Assignment
	options states.Options
	depth   float64
	// quantities has the logarithm of L.
	quantities [AllChecked]profile.Quantity
	// mobile holds each piece's chance of being so, with no allowance for the depth.
	mobile []float64
	// moved holds what any corral places added to each value of the answer, and placed the labels that count those.
	moved  [AllChecked]float64
	placed *Labels
	// fit and crowd are worked out when they are first asked for, and done holds the checks once they are made.
	fit   func() Misfit
	crowd func() crowd
	done  atomic.Pointer[Checks]
}

// newEvidence returns nil for a lone track, which has checks of its own.
func (e *estimator) newEvidence(depth float64) *evidence {
	if len(e.cell.Tracks) == 1 {
		return nil
	}
	v := &evidence{Cell: e.cell.Cell, Assignment: e.Assignment(), options: e.cell.Options, depth: depth}
	fraction := func(class profile.Class) profile.Quantity {
		return profile.Quantity{Values: e.InClass(class).Indicator(), Weights: e.weights}
	}
	for q, whole := range [...]profile.Quantity{
		fraction(profile.Bound), fraction(profile.InCorrals), fraction(profile.Mobile),
		e.quantity(e.InClass(profile.Mobile), e.diffusivity),
		e.quantity(e.InClass(profile.InCorrals), func(a profile.Atom) float64 { return math.Log(e.width(a)) }),
	} {
		v.quantities[q] = v.Narrow(whole)
	}
	_, v.mobile = v.Expected(v.Narrow(profile.Quantity{Values: e.InClass(profile.Mobile).Indicator(), Weights: e.All().Indicator()}))
	v.fit, v.crowd = sync.OnceValue(v.misfit), sync.OnceValue(v.findCrowd)
	return v
}

// Check asks again on parts of the data, and sets the model against them. It
// returns nil for a lone track, which has checks of its own. It fails only if ctx is done.
func (r *Result) Check(ctx context.Context, run analysis.Runner) (*Checks, error) {
	return r.evidence.check(ctx, r.Answer, run)
}

// Checked returns what [Result.Check] has found, on this result or a copy. It is nil until then.
func (r *Result) Checked() *Checks {
	if r.evidence == nil {
		return nil
	}
	return r.evidence.done.Load()
}

func (v *evidence) check(ctx context.Context, a Answer, run analysis.Runner) (*Checks, error) {
	if v == nil {
		return nil, ctx.Err()
	}
	if c := v.done.Load(); c != nil {
		return c, nil
	}
	c := &Checks{Fit: v.fit()}
	for part := range c.Parts {
		c.Parts[part] = noValues()
	}
	c.Parts[Whole] = valuesOf(a)
	if err := v.checkFit(ctx, c, run); err != nil {
		return nil, err
	}
	p := v.newParts(c.Parts[Whole])
	c.Periods = p.periods()
	if 2*a.PlacesCrowded > a.Places {
		c.Doubts = append(c.Doubts, Doubt{Cause: CauseCrowding, InPlaces: true})
	} else {
		p.checkCrowd(c)
	}
	p.checkHeaviest(c)
	if math.IsNaN(c.Parts[Late][CheckedBound].Value) { // or crowding has named the frames
		p.checkTime(c)
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if len(c.Doubts) > 1 && c.Doubts[0].Cause <= CauseLeaps { // a model that does not fit cannot judge the parts
		c.Doubts = c.Doubts[:1]
	}
	v.done.Store(c)
	return c, nil
}

// checkFit asks again on one frame in a few. Whatever spoils neighbouring frames shows as a misfit, and
// that answer says whether it matters. With no misfit, the two answers differ only in what each can see.
func (v *evidence) checkFit(ctx context.Context, c *Checks, run analysis.Runner) error {
	const mostSteps, roomForThree = 6000, 12 // the latter in steps of a typical track
	cause, size := c.Fit.worst()
	c.Every = 2
	if v.Tracks.TypicalSteps() >= roomForThree && !c.Fit.alternates() || cause == CauseSmoothing && size > 0 {
		c.Every = 3
	}
	if thinned := v.Given().Thinned(c.Every, mostSteps); thinned != nil && thinned.Tracks() > 1 {
		o := v.options
		o.Run, o.Progress, o.Cells, o.NoSwitching = run, nil, nil, true
		a, err := quickAnswer(ctx, thinned, o, v.depth)
		if err != nil {
			return err
		}
		c.Parts[Thinned] = v.withPlaces(valuesOf(a), c.Parts[Whole])
	}
	doubt, most := Doubt{Cause: cause, A: Whole, B: Thinned}, 1.0
	for q := range AllChecked {
		whole, thinned := c.Parts[Whole][q], c.Parts[Thinned][q]
		apart := whole.Value > thinned.Hi || whole.Value < thinned.Lo && !q.IsFraction() // one that falls says more
		if change := q.change(whole.Value, thinned.Value); apart && change > most {
			doubt.Moves, doubt.Quantity, most = true, q, change
		}
	}
	if size >= 1 || size >= slight && doubt.Moves {
		c.Doubts = append(c.Doubts, doubt)
	}
	return nil
}

// withPlaces moves the values of the thinned part as the places moved those of the whole, since it has none of its own.
func (v *evidence) withPlaces(values, whole Values) Values {
	for q := 0; q < len(values) && v.placed != nil; q++ {
		e, most := values[q], math.Inf(1)
		if Checked(q).IsFraction() {
			most = 1
		}
		move := func(x float64) float64 { return min(max(x+v.moved[q], 0), most) }
		values[q] = between(move(e.Value), move(min(e.Lo, e.Value-whole[q].Value+whole[q].Lo)), move(e.Hi))
	}
	return values
}

// quickAnswer returns the fractions, L and D of some data.
func quickAnswer(ctx context.Context, d *analysis.Data, o states.Options, depth float64) (a Answer, err error) {
	cell, err := states.Open(ctx, d, o.Run)
	if err != nil {
		return a, err
	}
	m, err := cell.Fit(ctx, o)
	if err != nil {
		return a, err
	}
	e, estimates := newEstimator(m, depth, o.Run), make([]estimate, answerEstimates)
	e.read(estimates)
	err = e.finish(ctx, o.Run)
	return answerOf(estimates), err
}
