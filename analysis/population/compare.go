package population

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/spread"
	"github.com/corral/corral/internal/motion"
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
	// Ratio is B over A, and Change is B less A. A share has no ratio unless A is clear of zero.
	Ratio, Change analysis.Estimate
	// P is the p-value that they are equal. Adjusted is Holm's, over all the differences of an experiment.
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
func (g *gauge) contrast(a, b *side) Contrast {
	c := Contrast{ByCell: min(len(a.cells), len(b.cells)) >= FewestCells, NoiseDiffers: noiseDiffers(a, b)}
	for _, q := range g.quantities {
		d := Difference{Quantity: q.Name, Measure: q.Measure, Population: q.Population, Motion: q.Motion}
		ofA, ofB := a.reading(q, c.ByCell), b.reading(q, c.ByCell)
		if q.Name == AllAlpha && math.IsNaN(ofA.SD) != math.IsNaN(ofB.SD) { // one is exactly 1
			ofA.Error, ofB.Error = widest(ofA.Error, spread.Within(0)), widest(ofB.Error, spread.Within(0))
		}
		ofB.Error = ofB.Plus(spread.Within(acquisitionDoubt(q, a, b)))
		if q.Measure == MeasureShare {
			d.setShares(a.share(q, ofA), b.share(q, ofB))
		} else {
			d.set(ofA, ofB)
		}
		c.Differences = append(c.Differences, d)
	}
	return c
}

func (s *side) reading(q Quantity, byCell bool) reading {
	if byCell {
		return s.byCell[q.reading]
	}
	return s.byTrack[q.reading]
}

// set tests two readings against each other by Welch's t, and carries the errors over to the other scale.
func (d *Difference) set(a, b reading) {
	d.A, d.B = a.value, b.value
	ofLog, ofChange := a.Times(1/a.value).Plus(b.Times(1/b.value)), a.Plus(b.Error)
	d.P = math.NaN()
	if !math.IsNaN(ofChange.SD) {
		d.P = ofChange.P(b.value - a.value)
	}
	if d.Measure.ByRatio() {
		d.A, d.B = math.Exp(a.value), math.Exp(b.value)
		ofLog, ofChange = ofChange, a.Times(d.A).Plus(b.Times(d.B))
	}
	change := d.B - d.A
	d.Ratio = reading{math.Log(d.B / d.A), ofLog}.exp()
	d.Change = estimate(change, change-ofChange.Margin(), change+ofChange.Margin())
}

// share is a fraction with an error toward each side.
type share struct {
	value    float64
	down, up spread.Error
}

func (s share) lo() float64 { return max(s.value-s.down.Margin(), 0) }
func (s share) hi() float64 { return min(s.value+s.up.Margin(), 1) }

// share returns the reading of one. One of next to none, or all, has no spread between tracks or cells. It gets the
// error that their number leaves it. Corrals that the side does not show may hold more, up to the bound on them.
func (s *side) share(q Quantity, r reading) share {
	unseen := s.part.Unseen()
	least, most := 1-unseen, unseen
	if !s.showsCorrals && (q.Name == ShareCorral || motion.Is(q.Motion, motion.Confined)) {
		least, most = 0, max(most, s.mostInCorrals)
	}
	return share{r.value, widest(r.Error, spread.Within(r.value-least)), widest(r.Error, spread.Within(most-r.value))}
}

// setShares compares two fractions in points. Each end of the interval takes the errors that lead toward
// it (Newcombe's method), and goes no further than fractions can. The test is by the end that is nearer to zero.
func (d *Difference) setShares(a, b share) {
	d.A, d.B = a.value, b.value
	change, down, up := b.value-a.value, a.up.Plus(b.down), a.down.Plus(b.up)
	d.Change = estimate(change, max(change-down.Margin(), b.lo()-a.hi()), min(change+up.Margin(), b.hi()-a.lo()))
	d.P = up.P(change)
	if change > 0 {
		d.P = down.P(change)
	}
	switch {
	case !(a.lo() > 0):
		d.Ratio = analysis.Undefined()
	case !(b.lo() > 0):
		d.Ratio = estimate(b.value/a.value, 0, b.hi()/a.lo())
	default:
		ofLog := a.up.Times(1 / a.value).Plus(b.up.Times(1 / b.value))
		d.Ratio = reading{math.Log(b.value / a.value), ofLog}.exp()
	}
}

// adjust gives each difference Holm's p-value. Of m tests, that with the i-th
// least p gets (m - i + 1)p, or the greatest such value before it.
func adjust(contrasts []Contrast) {
	var tested []*Difference
	for _, c := range contrasts {
		for i := range c.Differences {
			d := &c.Differences[i]
			d.Adjusted = d.P
			if !math.IsNaN(d.P) {
				tested = append(tested, d)
			}
		}
	}
	slices.SortFunc(tested, func(a, b *Difference) int { return cmp.Compare(a.P, b.P) })
	greatest := 0.0
	for i, d := range tested {
		greatest = max(greatest, float64(len(tested)-i)*d.P)
		d.Adjusted = min(greatest, 1)
	}
}
