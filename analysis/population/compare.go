package population

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/analysis/internal/spread"
	"github.com/corral/corral/analysis/internal/states"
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
	// Quantity is "D", "L", "alpha", "share_corral", "share_1" and so on for each population, or "share_bound".
	Quantity string
	Measure  Measure
	// Population is counted from 1, and Motion is its motion. They are zero for the other quantities,
	// but for the Motion of the bound share.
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
	// BoundBelow is the threshold in D that both sides were held to.
	BoundBelow float64
}

// comparer measures groups of tracks against the model of both conditions together,
// so that a share means the same on each side. Each cell has its own noise in it.
type comparer struct {
	ctx  context.Context
	axis model.Axis
	// cells holds those of both conditions, and numbers the model's number for each, or -1 if it has no track in use.
	cells   Condition
	numbers []int
	file    *states.File
	// groups are the populations, and classes the same states as the three fractions take them.
	groups, classes []states.Group
	depth           float64
	// held means that some condition is confined, so that D must come from the corral's fit.
	held bool
}

// Compare measures how condition b differs from a. It fails if a condition
// cannot be pooled, for a reason of [analysis.Prepare], or if ctx is done.
func Compare(ctx context.Context, axis model.Axis, a, b Condition, o Options) (Comparison, error) {
	c := &comparer{ctx: ctx, axis: axis, cells: slices.Concat(a, b), depth: o.Depth}
	joint, err := analysis.PrepareEach(axis, slices.Concat(c.cells...))
	if err != nil {
		return Comparison{}, err
	}
	out := Comparison{ByCell: min(len(a), len(b)) >= FewestCells}
	spans := [2][2]int{{0, len(a)}, {len(a), len(c.cells)}}
	var sides [2]*group
	o.report("pooling each side")
	for i, span := range spans {
		sides[i], err = c.group(span[0], span[1])
		if err != nil {
			return Comparison{}, err
		}
		out.Results[i], out.Tracks[i] = sides[i].result, sides[i].data.Tracks()
		c.held = c.held || sides[i].result.Verdict == analysis.Confined
	}
	c.file, c.groups, err = o.fit(ctx, joint, c.number(joint))
	if err != nil {
		return Comparison{}, err
	}
	c.classes = c.file.Groups(o.BoundBelow)
	out.BoundBelow = c.file.BoundBelow(o.BoundBelow)
	o.report("comparing")
	var readings [2][]reading
	for i, side := range sides {
		out.Distributions[i] = distributionOf(c.file, c.tracksOf(side), o.Depth)
		if out.ByCell {
			readings[i] = c.betweenCells(side)
		} else {
			readings[i] = c.measure(side)
		}
		c.allowForUnseen(side, readings[i])
	}
	out.Differences = c.quantities()
	for q := range out.Differences {
		out.Differences[q].set(readings[0][q], readings[1][q])
	}
	return out, ctx.Err()
}

// number numbers the cells that have a track in use, and returns the cell of each such track.
func (c *comparer) number(joint *analysis.Data) (ofTracks []int) {
	used, end, next := joint.Used(), 0, 0
	for _, cell := range c.cells {
		end += len(cell)
		count, _ := slices.BinarySearch(used, end)
		ofTracks = append(ofTracks, slices.Repeat([]int{next}, count)...)
		used = used[count:]
		c.numbers = append(c.numbers, -1)
		if count > 0 {
			c.numbers[len(c.numbers)-1] = next
			next++
		}
	}
	return ofTracks
}

// group is the cells from one index up to another, pooled by themselves.
type group struct {
	from, to int
	data     *analysis.Data
	result   analysis.Result
}

func (c *comparer) group(from, to int) (*group, error) {
	d, err := analysis.PrepareEach(c.axis, slices.Concat(c.cells[from:to]...))
	if err != nil {
		return nil, err
	}
	r, err := d.Analyze(c.ctx)
	return &group{from, to, d, r}, err
}

// tracksOf returns a group's part of the data that the model was fitted to.
func (c *comparer) tracksOf(g *group) *chain.Data {
	return c.file.Data.Of(slices.DeleteFunc(slices.Clone(c.file.Data.Pieces), func(p chain.Piece) bool {
		return !slices.Contains(c.numbers[g.from:g.to], p.Cell)
	}))
}

func (c *comparer) quantities() []Difference {
	out := []Difference{
		{Quantity: "D", Measure: MeasureD}, {Quantity: "L", Measure: MeasureL},
		{Quantity: "alpha", Measure: MeasureAlpha}, {Quantity: "share_corral", Measure: MeasureShare},
	}
	for i := 0; i < len(c.groups) && len(c.groups) > 1; i++ {
		out = append(out, Difference{
			Quantity: fmt.Sprint("share_", i+1), Measure: MeasureShare, Population: i + 1, Motion: c.groups[i].Reading,
		})
	}
	return append(out, Difference{Quantity: "share_bound", Measure: MeasureShare, Motion: analysis.MotionNoiseOnly})
}

// leastShare is the fraction in corrals under which a group has no L, since the corral could take any size.
const leastShare = 0.03

// measure returns a reading of each quantity, with its error from the spread between the group's tracks.
// The corrals are fitted anew, or a change of their width would pass for one of their share.
// The other states stay as they are in both conditions together.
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
	tracks, confined := c.tracksOf(g), c.file.MembersOf(inClass(c.classes, states.InCorrals))
	effort := chain.Effort{Enough: 0.01, Steps: 40, Only: func(p chain.Parameter) bool {
		ofCorral := (p.Role == chain.Size || p.Role == chain.Shape) && confined[p.State] > 0
		return p.Role == chain.Odds || p.Role == chain.LengthOdds || p.Role == chain.Rate || ofCorral
	}}
	refit := func(m chain.Model) *estimator { return newEstimator(c.file, tracks.Fit(m, effort), c.depth) }
	e := refit(c.file.Anchored())
	inCorrals, width := e.fraction(confined), unknown()
	if inCorrals.value >= leastShare {
		loose := e.fit.Model
		loose.Anchors = nil
		own := refit(loose)
		width = own.logMean(confined, own.width)
	}
	out := []reading{d, width, pooled(analysis.Alpha, r.Alpha.Value), inCorrals}
	for i := 0; i < len(c.groups) && len(c.groups) > 1; i++ {
		out = append(out, e.fraction(c.groups[i].Members))
	}
	return append(out, e.fraction(c.file.MembersOf(inClass(c.classes, states.Bound))))
}

// allowForUnseen gives a share of next to none, or all, the error that the side's number of tracks leaves it.
// Corrals that are not shown may hold more than that, up to the bound on them.
func (c *comparer) allowForUnseen(side *group, readings []reading) {
	const normal = 1.96
	steps := float64(c.tracksOf(side).Steps)
	part := steps / float64(c.file.Data.Steps)
	for q, d := range c.quantities() {
		margin := c.file.Unseen() / part
		if d.Quantity == "share_corral" && len(inClass(c.classes, states.InCorrals)) == 0 {
			margin = c.file.MostInCorrals
		}
		r := &readings[q]
		if extreme := min(r.value, 1-r.value) < margin; d.Measure == MeasureShare && extreme && r.Margin() < margin {
			r.Error = spread.Error{SD: min(margin, 1) / normal, DOF: steps}
		}
	}
}

// betweenCells returns the mean of each quantity over the cells, each counting once, with its error.
func (c *comparer) betweenCells(side *group) []reading {
	values := make([][]float64, len(c.quantities()))
	for cell := side.from; cell < side.to; cell++ {
		if g, err := c.group(cell, cell+1); err == nil {
			for q, r := range c.measure(g) {
				if !math.IsNaN(r.value) {
					values[q] = append(values[q], r.value)
				}
			}
		}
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
