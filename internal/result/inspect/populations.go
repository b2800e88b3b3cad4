package inspect

import (
	"context"
	"fmt"
	"math"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/input/param"
	"github.com/corral/corral/internal/input/source"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/support/chart"
	"github.com/corral/corral/internal/support/show"
)

// Populations is a pool with its model.
type Populations struct {
	population.Result
	Pool     *Inspection
	warnings []analysis.Warning
	// lone, unless nil, is the one track as it was cut, with another line removed than the pool's.
	lone *Stretches
}

// Populations fits the model of a file to a pool. It fails if that has no fit, or if ctx is done.
func (w Work) Populations(ctx context.Context, pool *Inspection) (*Populations, error) {
	o, err := w.options(pool)
	if err != nil {
		return nil, err
	}
	if places := pool.Pool.Places; len(places) == 1 && pool.Settings.Drift == param.LinearDrift && o.Count == 0 {
		// Its line must come from its stretches, as it does when it is cut.
		found, err := Cutting{Alone: true, Run: w.Run}.Cut(ctx, pool.Pool.Parts[places[0].Part].Source, places[0].Index,
			pool.Axis, pool.Settings)
		if err != nil {
			return nil, err
		}
		return &Populations{Result: *found.own, Pool: pool, warnings: pool.faults(), lone: found}, nil
	}
	find := func() (*population.Result, error) { return w.find(ctx, pool) }
	var r *population.Result
	if parts := pool.Pool.Parts; len(parts.Sources()) == 1 && parts.Len() == parts[0].Len() {
		r, err = parts[0].Model(modelSettings(pool.Settings, pool.Axis), w.Run, find)
	} else {
		r, err = find()
	}
	if err != nil {
		return nil, err
	}
	return &Populations{Result: *r, Pool: pool, warnings: pool.faults()}, nil
}

// cells numbers the cell of each track in use, from zero and with none skipped.
func (in *Inspection) cells() (cells []int) {
	cell, part := -1, -1
	for _, i := range in.Data.Used() {
		if in.Pool.Places[i].Part != part {
			cell, part = cell+1, in.Pool.Places[i].Part
		}
		cells = append(cells, cell)
	}
	return cells
}

// Member returns the source and the index in it of the i-th track in use.
func (p *Populations) Member(i int) (source.Source, int) {
	place := p.Pool.Pool.Places[p.Pool.Data.Used()[i]]
	return p.Pool.Pool.Parts[place.Part].Source, place.Index
}

// Holding returns the file's answer.
func (p *Populations) Holding() Holding {
	return Holding{
		Answer: p.Result.Answer, Units: p.Pool.Units(), Depth: p.Pool.Settings.Depth, warnings: p.warnings,
		pooledCells: len(p.Pool.Pool.Parts),
	}
}

// Caveats are what must be said with the populations, the gravest first.
func (p *Populations) Caveats() []Caveat {
	caveats := p.Holding().Caveats()
	classes := 0
	for _, fraction := range []analysis.Estimate{p.Answer.Bound, p.Answer.InCorrals, p.Answer.Mobile} {
		if fraction.Value > 0 {
			classes++
		}
	}
	if len(p.Populations) < classes {
		caveats = append(caveats, Caveat{CaveatNote, "So few populations were asked for that one spans two of the fractions."})
	}
	for k, one := range p.Populations {
		if one.Continuum {
			text := fmt.Sprintf("Population %d has a broad spread of D, whose mean is given.", k+1)
			caveats = append(caveats, Caveat{CaveatNote, text})
		}
	}
	return caveats
}

// MSDChart draws the MSD of the tracks that most likely belong to population k, with its curve.
// Where molecules switch, it takes only the tracks that are in it nearly throughout.
func (p *Populations) MSDChart(k int) chart.Chart {
	const lags, throughout = 10, 0.9
	one := p.Populations[k]
	var own []analysis.Recording
	for i, offered := range p.Pool.Data.Used() {
		if p.Likeliest(i) == k && (!show.Defined(one.Dwell.Value) || one.Chances[i] > throughout) {
			own = append(own, p.Pool.Pool.Recordings[offered])
		}
	}
	title := fmt.Sprintf("MSD of population %d", k+1)
	d, err := analysis.PrepareInPlace(p.Pool.Axis, own)
	if err != nil {
		return chart.Chart{Title: title, Empty: "Too few tracks are of it throughout."}
	}
	fitted := curve{Series: chart.Series{Name: show.Kind(one.Motion), Ink: InkOf(one.Motion)}, msd: one.MSD}
	c := p.Pool.msdChart(d.MSD(lags), []curve{fitted})
	c.Title = title
	return c
}

// InkOf returns the ink that stands for a motion.
func InkOf(reading analysis.Motion) chart.Ink {
	switch m := motion.Named(reading); {
	case m != nil:
		return [...]chart.Ink{
			motion.Immobile: chart.Other, motion.Confined: chart.Best, motion.PartlyConfined: chart.Partly,
			motion.Guided: chart.Guided, motion.Slowed: chart.Slowed, motion.Diffusive: chart.Free,
			motion.Driven: chart.Driven,
		}[m.Kind]
	case reading == analysis.MotionHeldBack:
		return chart.Unsure
	case reading == analysis.MotionChanges:
		return chart.Alert
	}
	return chart.Faint
}

func distributionChart(unit show.Unit) chart.Chart {
	return chart.Chart{
		Title: "Distribution of D", X: DiffusionAxis(unit), Y: StepsAxis(), LogX: true, FromZero: true,
	}
}

func distributionSeries(s chart.Series, d population.Distribution, unit show.Unit) chart.Series {
	for j, value := range d.D {
		s.X, s.Y = append(s.X, math.Log10(value*unit.Factor)), append(s.Y, 100*d.Share[j])
	}
	return s
}

// DistributionChart draws the distribution of D.
func (p *Populations) DistributionChart() chart.Chart {
	unit := p.Pool.Units().Diffusion
	c := distributionChart(unit)
	c.Add(distributionSeries(chart.Series{Name: "each track as free", Kind: chart.Bars}, p.Distribution, unit))
	return c
}
