package population

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/spread"
	"github.com/corral/corral/model"
)

// Difference sets one quantity in two conditions side by side. What cannot be told is NaN.
type Difference struct {
	// Quantity, Measure, Population and Motion are as in [Quantity].
	Quantity   string
	Measure    Measure
	Population int
	Motion     analysis.Motion
	A, B       float64
	// Ratio is B over A, and Change is B less A. A fraction has no ratio unless A is clear of zero.
	Ratio, Change analysis.Estimate
	// P is the p-value that they are equal. Adjusted is Holm's, over an
	// experiment's differences in the five main quantities ([IsMain]), or else over those in the others.
	P, Adjusted float64
}

// Contrast is how one condition differs from another.
type Contrast struct {
	// Differences has one for each of the experiment's quantities.
	Differences []Difference
	// ByCell means that the cell is the unit of repetition. Otherwise it is the
	// track, and the result speaks only of these cells.
	ByCell bool
	// NoiseDiffers means that their localization errors clearly differ, by a quarter or more.
	NoiseDiffers bool
	// ShortestDiffers means that one lacks the short tracks that the other has, as if they were left out of its export.
	// LengthsDiffer means that their tracks differ much in length for another reason.
	ShortestDiffers, LengthsDiffer bool
	// CrowdingDiffers means that one is crowded, and has twice the density of the other.
	CrowdingDiffers bool
}

// Comparison is how two conditions differ.
type Comparison struct {
	// Differences and ByCell are as in [Contrast].
	Differences []Difference
	ByCell      bool
	// Results and Distributions are those of each condition as a whole, and Tracks counts its tracks in use.
	Results       [2]analysis.Result
	Distributions [2]Distribution
	Tracks        [2]int
	// BoundBelow is the threshold in D that both sides were held to.
	BoundBelow float64
}

// Compare is [CompareAll] for two conditions, and also fits each as a pool.
func Compare(ctx context.Context, axis model.Axis, a, b Condition, o Options) (Comparison, error) {
	conditions := []Condition{a, b}
	e, err := CompareAll(ctx, axis, conditions, o)
	if err != nil {
		return Comparison{}, err
	}
	out := Comparison{
		Differences: e.Contrasts[0].Differences, ByCell: e.Contrasts[0].ByCell,
		BoundBelow: e.Conditions[0].Answer.BoundBelow,
	}
	for i, c := range conditions {
		out.Distributions[i], out.Tracks[i] = e.Conditions[i].Distribution, e.Conditions[i].Tracks
		pool, err := analysis.PrepareInPlace(axis, c...)
		if err == nil {
			out.Results[i], err = pool.Analyze(ctx)
		}
		if err != nil {
			return Comparison{}, err
		}
	}
	return out, nil
}

// contrast sets side b against a.
func (c *common) contrast(a, b *side) Contrast {
	out := Contrast{ByCell: min(a.cellsInUse(), b.cellsInUse()) >= FewestCells, NoiseDiffers: noiseDiffers(a, b)}
	out.ShortestDiffers = a.lacksShortTracksOf(b) || b.lacksShortTracksOf(a)
	out.LengthsDiffer, out.CrowdingDiffers = !out.ShortestDiffers && lengthsDiffer(a, b), crowdingDiffers(a, b)
	for _, q := range c.quantities {
		d := Difference{Quantity: q.Name, Measure: q.Measure, Population: q.Population, Motion: q.Motion}
		ofA, ofB := a.own[q.estimate], b.own[q.estimate]
		if out.ByCell {
			ofA, ofB = a.byCell[q.estimate], b.byCell[q.estimate]
		}
		doubt := spread.Within(acquisitionDoubt(q, a, b))
		ofB.down, ofB.up = ofB.down.Plus(doubt), ofB.up.Plus(doubt)
		if q.Measure == MeasureShare && min(a.summary.Tracks, b.summary.Tracks) == 1 { // a lone track is no sample
			ofB = even(ofB.value, unknown().up)
		}
		d.set(q, ofA, ofB)
		out.Differences = append(out.Differences, d)
	}
	return out
}

// less returns the estimate of a difference. Each end of its interval takes the errors that lead toward it.
func (r estimate) less(other estimate) estimate {
	return estimate{r.value - other.value, r.down.Plus(other.up), r.up.Plus(other.down)}
}

// p returns the p-value against a difference being zero, by Welch's t with the error that leads toward zero.
func (r estimate) p() float64 {
	switch {
	case math.IsNaN(r.value + r.down.SD + r.up.SD):
		return math.NaN()
	case r.value > 0:
		return r.down.P(r.value)
	}
	return r.up.P(r.value)
}

// times returns the estimate of a function of the quantity, which has a value and a positive slope.
func (r estimate) times(value, slope float64) estimate {
	return estimate{value, r.down.Times(slope), r.up.Times(slope)}
}

// straight is how near to 1 an α is when no molecule's MSD bends, so that the model holds it there.
const straight = 0.005

// set tests two estimates against each other (Newcombe's method), and carries the errors over to the other scale.
func (d *Difference) set(q Quantity, a, b estimate) {
	ofA, ofB := q.between(a), q.between(b)
	d.A, d.B, d.P = ofA.Value, ofB.Value, b.less(a).p()
	if q.Measure.ByRatio() {
		d.Ratio, d.Change = b.less(a).exp(), b.times(d.B, d.B).less(a.times(d.A, d.A)).plain()
		return
	}
	d.Change = b.less(a).plain()
	d.Change.Lo, d.Change.Hi = max(d.Change.Lo, ofB.Lo-ofA.Hi), min(d.Change.Hi, ofB.Hi-ofA.Lo)
	switch {
	case !(ofA.Lo > 0):
		d.Ratio = analysis.Undefined()
	case !(ofB.Lo > 0):
		d.Ratio = between(d.B/d.A, 0, ofB.Hi/ofA.Lo)
	default:
		d.Ratio = b.times(math.Log(d.B), 1/d.B).less(a.times(math.Log(d.A), 1/d.A)).exp()
	}
	if q.Name == AllAlpha && max(math.Abs(d.A-1), math.Abs(d.B-1)) < straight {
		d.P = math.NaN()
	}
}

// adjust gives each difference Holm's p-value within its family. Of m tests, that
// with the i-th least p gets (m - i + 1)p, or the greatest such value before it.
func adjust(contrasts []Contrast) {
	families := map[bool][]*Difference{}
	for _, c := range contrasts {
		for i := range c.Differences {
			d := &c.Differences[i]
			d.Adjusted = d.P
			if !math.IsNaN(d.P) {
				families[IsMain(d.Quantity)] = append(families[IsMain(d.Quantity)], d)
			}
		}
	}
	for _, tested := range families {
		slices.SortFunc(tested, func(a, b *Difference) int { return cmp.Compare(a.P, b.P) })
		greatest := 0.0
		for i, d := range tested {
			greatest = max(greatest, float64(len(tested)-i)*d.P)
			d.Adjusted = min(greatest, 1)
		}
	}
}
