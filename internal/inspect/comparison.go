package inspect

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/show"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/model"
)

// Comparison is two conditions side by side.
type Comparison struct {
	population.Comparison
	Names [2]string
	Sides [2]*Inspection
	msds  [2]analysis.MSD
}

// CommonAxis returns the axis to compare on, among those that both conditions have.
func CommonAxis(sides [2]source.Selection, s param.Settings) model.Axis {
	ofB := sides[1].Axes()
	return s.AxisAmong(slices.DeleteFunc(sides[0].Axes(), func(a model.Axis) bool { return !slices.Contains(ofB, a) }))
}

// Compare sets condition b against a. It fails if either cannot be pooled, or if ctx is done.
func (w Work) Compare(
	ctx context.Context, names [2]string, sides [2]source.Selection, axis model.Axis, s param.Settings,
) (*Comparison, error) {
	c := &Comparison{Names: names}
	var o population.Options
	for i, chosen := range sides {
		in, err := Pool(ctx, chosen, axis, s)
		if err == nil {
			o, err = w.options(in)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", names[i], err)
		}
		c.Sides[i], c.msds[i] = in, in.Data.MSD(min(in.lags(), 20))
	}
	var err error
	c.Comparison, err = population.Compare(ctx, axis, c.Sides[0].Pool.ByFile(), c.Sides[1].Pool.ByFile(), o)
	return c, err
}

// Resampled names the unit of repetition.
func (c *Comparison) Resampled() string {
	if c.ByCell {
		return "files"
	}
	return "tracks"
}

// Scope says what the comparison speaks of.
func (c *Comparison) Scope() string {
	if c.ByCell {
		return fmt.Sprintf("Each file counts as one cell: %d against %d.", len(c.Sides[0].Pool.Parts),
			len(c.Sides[1].Pool.Parts))
	}
	return "Under three files a side: this speaks only of these cells."
}

// Label names a compared quantity for people, and returns its unit.
func (c *Comparison) Label(d population.Difference) (string, show.Unit) {
	u := c.Sides[0].Units()
	switch {
	case d.Measure == population.MeasureD:
		return "D", u.Diffusion
	case d.Measure == population.MeasureL:
		return "L", u.Length
	case d.Measure == population.MeasureAlpha:
		return "α", show.Unit{Factor: 1}
	case d.Motion == "":
		return "share in corrals", show.Unit{Name: "%", Factor: 100}
	case d.Population == 0:
		return "share bound", show.Unit{Name: "%", Factor: 100}
	}
	return fmt.Sprintf("share %d, %s", d.Population, show.Kind(d.Motion)), show.Unit{Name: "%", Factor: 100}
}

// Answer names the plainest difference. Its test allows for the number of quantities.
func (c *Comparison) Answer() Answer {
	tested := slices.DeleteFunc(slices.Clone(c.Differences), func(d population.Difference) bool {
		if d.Measure == population.MeasureShare {
			return !show.Defined(d.P+d.Change.Lo+d.Change.Hi) || d.A == d.B
		}
		return !show.Defined(d.P+d.Ratio.Lo+d.Ratio.Hi) || d.A == d.B
	})
	level := 0.05 / float64(len(tested))
	significant := slices.DeleteFunc(tested, func(d population.Difference) bool { return d.P >= level })
	if len(significant) == 0 {
		return Answer{"No clear difference:", "the intervals say how large one could be."}
	}
	// The corrals' and the bound share come first, then the other shares, since a change
	// in either moves the pooled D and α too.
	rank := func(d population.Difference) int {
		switch {
		case d.Measure == population.MeasureL, d.Measure == population.MeasureShare && d.Population == 0:
			return 0
		case d.Measure == population.MeasureShare:
			return 1
		}
		return 2
	}
	plainest := slices.MinFunc(significant,
		func(a, b population.Difference) int { return cmp.Or(rank(a)-rank(b), cmp.Compare(a.P, b.P)) })
	name, _ := c.Label(plainest)
	if plainest.Measure == population.MeasureShare {
		return Answer{"B differs:", fmt.Sprintf("%s is %s against A's %s, %s.", name, show.Percent(plainest.B),
			show.Percent(plainest.A), show.PValue(plainest.P))}
	}
	return Answer{
		"B differs:", fmt.Sprintf("%s is %s times A's, %s.", name, show.Unit{Factor: 1}.Estimate(plainest.Ratio),
			show.PValue(plainest.P)),
	}
}

// Charts overlays the two conditions' distributions of D, and their MSDs.
func (c *Comparison) Charts() (distribution, msd chart.Chart) {
	a := c.Sides[0]
	distribution, msd = distributionChart(a.Units().Diffusion), chart.Chart{
		Title: "Ensemble MSD", FromZero: true, Curves: true,
	}
	distribution.Curves = true
	top, reach := 0.0, 0.0
	for _, m := range c.msds {
		top, reach = max(top, largest(m.Value)), max(reach, m.Dt*float64(len(m.Value)))
	}
	area, time := a.Units().Length.Area(top), show.Time(a.Whole.Units, 2*reach)
	msd.XLabel, msd.YLabel = "lag, "+time.Name, area.Name
	for i, s := range []chart.Series{{Name: "A", Ink: chart.Data}, {Name: "B", Ink: chart.Other}} {
		distribution.Add(distributionSeries(s, c.Distributions[i], a.Units().Diffusion))
		msd.Add(c.Sides[i].measured(s, c.msds[i], time, area))
	}
	return distribution, msd
}

// Caveats are what could be mistaken for a difference, the gravest first.
func (c *Comparison) Caveats() (caveats []Caveat) {
	for _, r := range c.Results {
		for _, one := range poolCaveats(r.Warnings) {
			if !slices.Contains(caveats, one) {
				caveats = append(caveats, one)
			}
		}
	}
	if slices.ContainsFunc(c.Differences, func(d population.Difference) bool { return d.Population > 1 }) {
		caveats = append(caveats, Caveat{
			CaveatNote, "D and α are of all the tracks together, so a change of shares moves them too.",
		})
	}
	return append(caveats, thresholdCaveat(c.Sides[0].Units(), c.BoundBelow))
}
