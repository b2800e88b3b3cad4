package population

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/spread"
	"github.com/corral/corral/model"
)

// Condition holds the tracks of each of its cells.
type Condition [][]analysis.Recording

// FewestCells is the number of cells on each side from which the cell is the unit of repetition.
const FewestCells = 3

// Measure is the kind of a compared quantity.
type Measure int

// The measures.
const (
	MeasureD Measure = iota
	MeasureL
	MeasureAlpha
	MeasureShare
)

// Difference sets one quantity in two conditions side by side. What cannot be told is NaN.
type Difference struct {
	// Quantity is "D", "L", "alpha", "share_corral", or "share_1" and so on for each population.
	Quantity string
	Measure  Measure
	// Population is counted from 1, and Motion is its motion. They are zero for the other quantities.
	Population int
	Motion     analysis.Motion
	A, B       float64
	// Ratio is B over A, and Change is B less A. P is the p-value that they are equal.
	Ratio, Change analysis.Estimate
	P             float64
}

// Comparison is how two conditions differ.
type Comparison struct {
	Differences []Difference
	// ByCell means that the cell is the unit of repetition. Otherwise it is the
	// track, and the result speaks only of these cells.
	ByCell bool
	// Results and Distributions are those of each condition as a whole, and Tracks counts its tracks in use.
	Results       [2]analysis.Result
	Distributions [2]Distribution
	Tracks        [2]int
}

// reading is an estimate with its error. For D and L both are of the logarithm.
type reading struct {
	value float64
	spread.Error
}

func unknown() reading { return reading{math.NaN(), spread.Error{SD: math.NaN(), DOF: math.NaN()}} }

// comparer measures groups of tracks against the populations of both conditions together,
// so that a share means the same on each side.
type comparer struct {
	axis  model.Axis
	all   []analysis.Recording
	joint *analysis.Data
	*sample
	found
	depth float64
	// held means that some condition is confined, so that D must come from the corral's fit.
	held bool
	// corrals lists the components that are corrals.
	corrals []int
}

// Compare measures how condition b differs from a. It fails if a condition
// cannot be pooled, for a reason of [analysis.Prepare], or if ctx is done.
func Compare(ctx context.Context, axis model.Axis, a, b Condition, o Options) (Comparison, error) {
	sides := [2]Condition{a, b}
	c := &comparer{axis: axis, all: slices.Concat(slices.Concat(a, b)...), depth: o.Depth}
	var err error
	c.joint, err = analysis.PrepareEach(axis, c.all)
	if err != nil {
		return Comparison{}, err
	}
	c.sample = newSample(ctx, o.Run, c.joint.Set())
	out := Comparison{ByCell: min(len(a), len(b)) >= FewestCells}
	split := len(slices.Concat(a...))
	spans := [2][2]int{{0, split}, {split, len(c.all)}}
	var groups [2]*group
	o.report("pooling each side")
	for i, span := range spans {
		groups[i], err = c.group(span[0], span[1])
		if err != nil {
			return Comparison{}, err
		}
		out.Results[i], out.Tracks[i] = groups[i].result, groups[i].data.Tracks()
		c.held = c.held || groups[i].result.Verdict == analysis.Confined
	}
	c.found = c.find(o)
	for k, reading := range c.readings {
		if reading == analysis.MotionCorral {
			c.corrals = append(c.corrals, k)
		}
	}
	o.report("comparing")
	var readings [2][]reading
	for i, g := range groups {
		out.Distributions[i] = g.sample.thinned(searchSteps).grid(c.noiseVar(), c.meanSquares()).distribution(o.Depth)
		if out.ByCell {
			readings[i] = c.betweenCells(sides[i], spans[i][0])
		} else {
			readings[i] = c.measure(g)
		}
	}
	out.Differences = c.quantities()
	for q := range out.Differences {
		out.Differences[q].set(readings[0][q], readings[1][q])
	}
	return out, ctx.Err()
}

// group is some successive tracks, pooled by themselves and as a part of the joint sample.
type group struct {
	data   *analysis.Data
	result analysis.Result
	sample *sample
}

func (c *comparer) group(from, to int) (*group, error) {
	d, err := analysis.PrepareEach(c.axis, c.all[from:to])
	if err != nil {
		return nil, err
	}
	var tracks []int
	for at, offered := range c.joint.Used() {
		if offered >= from && offered < to {
			tracks = append(tracks, at)
		}
	}
	r, err := d.Analyze(c.ctx)
	return &group{d, r, c.part(tracks)}, err
}

func (c *comparer) quantities() []Difference {
	out := []Difference{
		{Quantity: "D", Measure: MeasureD}, {Quantity: "L", Measure: MeasureL},
		{Quantity: "alpha", Measure: MeasureAlpha}, {Quantity: "share_corral", Measure: MeasureShare},
	}
	for i := 0; i < len(c.order) && len(c.order) > 1; i++ {
		out = append(out, Difference{
			Quantity: fmt.Sprint("share_", i+1), Measure: MeasureShare, Population: i + 1,
			Motion: c.readings[c.order[i]],
		})
	}
	return out
}

// measure returns a reading of each quantity, with its error from the spread between the group's tracks.
func (c *comparer) measure(g *group) []reading {
	pooled := func(q analysis.Quantity, value float64) reading {
		sd, dof := g.data.Spread(&g.result, q)
		return reading{value, spread.Error{SD: sd, DOF: dof}}
	}
	r := &g.result
	d := pooled(analysis.FreeD, math.Log(r.Free.D))
	if c.held {
		d = pooled(analysis.BestD, math.Log(r.Best.D.Value))
	}
	width := unknown()
	if len(c.corrals) == len(c.readings) {
		width = pooled(analysis.BestL, math.Log(r.Best.L.Value))
	} else if len(c.corrals) > 0 {
		width = c.widthInMixture(g.sample)
	}
	shares := slices.DeleteFunc(c.fitted(c.mixture), func(index int) bool { return index%perComponent < odds })
	u := g.sample.uncertainty(g.sample.maximize(c.mixture, shares, thorough()), shares, nil)
	share := func(components ...int) (r reading) {
		r.value, r.Error = u.of(g.sample.share(c.depth, components...))
		return r
	}
	out := []reading{d, width, pooled(analysis.Alpha, r.Alpha.Value), share(c.corrals...)}
	for i := 0; i < len(c.order) && len(c.order) > 1; i++ {
		out = append(out, share(c.order[i]))
	}
	return out
}

// widthInMixture fits one corral to the group, beside the other populations as they are in both conditions together.
func (c *comparer) widthInMixture(s *sample) reading {
	m, kept := c.mixture, c.corrals[0]
	for _, k := range slices.Backward(c.corrals[1:]) {
		m = m.without(k)
	}
	indexes := slices.DeleteFunc(s.fitted(m), func(index int) bool {
		return index/perComponent != kept && index%perComponent < odds
	})
	fit := s.maximize(m, indexes, thorough())
	// With next to no tracks in it, the corral would take any size.
	if share, _ := s.share(0, kept)(fit); share < 0.03 {
		return unknown()
	}
	var r reading
	r.value, r.Error = s.uncertainty(fit, indexes, nil).of(logOf(func(e *evaluation) float64 {
		return s.params(e.mixture, kept).L()
	}))
	return r
}

// betweenCells returns the mean of each quantity over the cells, each counting once, with its error.
func (c *comparer) betweenCells(cells Condition, from int) []reading {
	values := make([][]float64, len(c.quantities()))
	for _, cell := range cells {
		if g, err := c.group(from, from+len(cell)); err == nil {
			for q, r := range c.measure(g) {
				if !math.IsNaN(r.value) {
					values[q] = append(values[q], r.value)
				}
			}
		}
		from += len(cell)
	}
	out := slices.Repeat([]reading{unknown()}, len(values))
	for q, own := range values {
		if n := float64(len(own)); n >= 2 {
			mean, sd := stat.MeanStdDev(own, nil)
			out[q] = reading{mean, spread.Error{SD: sd / math.Sqrt(n), DOF: n - 1}}
		}
	}
	return out
}

// set tests the two readings against each other by Welch's t, and carries the errors over to the other scale.
func (d *Difference) set(a, b reading) {
	d.A, d.B, d.P = a.value, b.value, a.Plus(b.Error).P(b.value-a.value)
	times := func(r reading, factor float64) spread.Error { return spread.Error{SD: r.SD * factor, DOF: r.DOF} }
	ofLog, ofChange := times(a, 1/a.value).Plus(times(b, 1/b.value)), a.Plus(b.Error)
	if d.Measure == MeasureD || d.Measure == MeasureL {
		d.A, d.B = math.Exp(a.value), math.Exp(b.value)
		ofLog, ofChange = ofChange, times(a, d.A).Plus(times(b, d.B))
	}
	ratio, change := d.B/d.A, d.B-d.A
	d.Ratio = estimate(ratio, ratio*math.Exp(-ofLog.Margin()), ratio*math.Exp(ofLog.Margin()))
	d.Change = estimate(change, change-ofChange.Margin(), change+ofChange.Margin())
}
