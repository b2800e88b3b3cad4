package inspect

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/show"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/model"
)

// Work says where a long analysis runs, and whom it tells of its progress. Either may be nil.
type Work struct {
	Run      analysis.Runner
	Progress func(stage string)
}

// ErrDepth is the refusal of a focal depth for tracks whose lengths are not known.
var ErrDepth = errors.New("a focal depth needs calibrated lengths: set the pixel size (--pixel-size) or --unit")

func (w Work) options(in *Inspection) (population.Options, error) {
	o := population.Options{Count: in.Settings.Populations, Depth: in.Settings.Depth, Run: w.Run, Progress: w.Progress}
	if o.Depth > 0 && in.Whole.Units.Length != model.Micrometre {
		return o, ErrDepth
	}
	return o, in.Err
}

// Populations is a pool split up.
type Populations struct {
	population.Result
	Pool     *Inspection
	warnings []analysis.Warning
}

// Populations splits a pool. It fails if that has no fit, or if ctx is done.
func (w Work) Populations(ctx context.Context, pool *Inspection) (*Populations, error) {
	o, err := w.options(pool)
	if err != nil {
		return nil, err
	}
	cell, part := -1, -1
	for _, i := range pool.Data.Used() {
		if pool.Pool.Places[i].Part != part {
			cell, part = cell+1, pool.Pool.Places[i].Part
		}
		o.Cells = append(o.Cells, cell)
	}
	r, err := population.Find(ctx, pool.Data, o)
	return &Populations{r, pool, pool.faults()}, err
}

// Member returns the source and the index in it of the i-th track in use.
func (p *Populations) Member(i int) (source.Source, int) {
	place := p.Pool.Pool.Places[p.Pool.Data.Used()[i]]
	return p.Pool.Pool.Parts[place.Part].Source, place.Index
}

// Answer says in one line which share is in corrals.
func (p *Populations) Answer() Answer {
	corrals := slices.DeleteFunc(slices.Clone(p.Populations),
		func(one population.Population) bool { return one.Motion != analysis.MotionCorral })
	shareOf := func(motions ...analysis.Motion) (share float64) {
		for _, one := range p.Populations {
			if slices.Contains(motions, one.Motion) {
				share += one.Share.Value
			}
		}
		return share
	}
	head := spelled(len(p.Populations), "population")
	head = strings.ToUpper(head[:1]) + head[1:] + ":"
	if p.Continuum {
		head = "A spread of D:"
	}
	switch len(corrals) {
	case 0:
		text := "no corral is shown"
		for _, m := range []analysis.Motion{analysis.MotionNoiseOnly, analysis.MotionHeldBack,
			analysis.MotionSubdiffusion} {
			if shareOf(m) > 0 {
				text += "; " + show.Percent(shareOf(m)) + " " + show.Kind(m)
			}
		}
		return Answer{head, text + "."}
	case 1:
		return Answer{
			head, fmt.Sprintf("%s in corrals of %s.", show.Share(corrals[0].Share),
				p.Pool.Units().Length.Estimate(corrals[0].L)),
		}
	}
	return Answer{
		head, fmt.Sprintf("%s in corrals of %s.", show.Percent(shareOf(analysis.MotionCorral)),
			spelled(len(corrals), "size")),
	}
}

// CaveatKind tells caveats apart.
type CaveatKind int

// The kinds.
const (
	CaveatShares CaveatKind = iota // what the shares are of, or do
	CaveatContinuum
	CaveatDrift
	CaveatOutliers
)

// Caveat is something that must be said with a result.
type Caveat struct {
	Kind CaveatKind
	Text string
}

// poolCaveats returns the warnings of a pool that spoil its populations too.
func poolCaveats(warnings []analysis.Warning) (caveats []Caveat) {
	if slices.Contains(warnings, analysis.Drift) {
		caveats = append(caveats, Caveat{CaveatDrift, analysis.Drift.Text()})
	}
	if slices.Contains(warnings, analysis.HasOutliers) {
		caveats = append(caveats, Caveat{CaveatOutliers, analysis.HasOutliers.Text()})
	}
	return caveats
}

// Caveats are what must be said with the shares, the gravest first.
func (p *Populations) Caveats() []Caveat {
	caveats := poolCaveats(p.warnings)
	if p.Continuum {
		caveats = append(caveats, Caveat{
			CaveatContinuum, "D is a continuum, and the populations only slice it. They are not states.",
		})
	}
	if p.Pool.Settings.Depth > 0 {
		return append(caveats, Caveat{
			CaveatShares, "Shares are of the steps, corrected for molecules that leave the focal depth.",
		})
	}
	return append(caveats, Caveat{
		CaveatShares, "Shares are of the steps seen. Without a focal depth, fast ones may count low.",
	})
}

// Texts returns the words of the caveats.
func Texts(caveats []Caveat) (texts []string) {
	for _, c := range caveats {
		texts = append(texts, c.Text)
	}
	return texts
}

// MSDChart draws the MSD of the tracks that most likely belong to population k, with its curve.
func (p *Populations) MSDChart(k int) chart.Chart {
	const lags = 10
	var own []analysis.Recording
	for i, offered := range p.Pool.Data.Used() {
		if p.Likeliest(i) == k {
			own = append(own, p.Pool.Pool.Recordings[offered])
		}
	}
	one, title := p.Populations[k], fmt.Sprintf("MSD of population %d", k+1)
	d, err := analysis.PrepareEach(p.Pool.Axis, own)
	if err != nil {
		return chart.Chart{Title: title, Empty: "Too few tracks are likeliest to be of it."}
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
			motion.Slowed: chart.Slowed, motion.Diffusive: chart.Free, motion.Driven: chart.Free,
		}[m.Kind]
	case reading == analysis.MotionHeldBack:
		return chart.Slowed
	case reading == analysis.MotionChanges:
		return chart.Alert
	}
	return chart.Faint
}

func distributionChart(unit show.Unit) chart.Chart {
	return chart.Chart{Title: "Distribution of D", XLabel: unit.Name, YLabel: "% of steps", LogX: true, FromZero: true}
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
