package record

import (
	"fmt"
	"math"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// PopulationRow is the result for one population.
type PopulationRow struct {
	File string
	Axis model.Axis
	// Number counts from 1, and Tracks counts those of all populations.
	Number, Tracks int
	population.Population
	Noise      analysis.Estimate
	Depth      float64
	BoundBelow float64
	Origin
	// Warnings holds the codes of those that concern the whole file.
	Warnings []string
}

// PopulationRows reports each population.
func PopulationRows(p *inspect.Populations) (rows []Record) {
	in, depth := p.Pool, ifGiven(p.Pool.Settings.Depth)
	for k, one := range p.Populations {
		rows = append(rows, &PopulationRow{
			in.Name, in.Axis, k + 1, in.Data.Tracks(), one, p.Noise, depth, p.Result.Answer.BoundBelow, OriginOf(in),
			prose.Codes(prose.PopulationCaveats(p)),
		})
	}
	return rows
}

func (r *PopulationRow) fields(to *fieldWriter) {
	to.text("file", r.File)
	to.count("population", r.Number)
	to.text("motion", string(r.Motion))
	to.estimate("share", r.Share)
	to.number("share_tracks", r.ShareTracks)
	to.best("D", r.D)
	to.best("L", r.L)
	to.best("radius", analysis.RadiusOf(r.L))
	to.best("kappa", r.Kappa)
	to.estimate("alpha", r.Alpha)
	to.best("noise", r.Noise)
	warnings := slices.Clone(r.Warnings)
	if r.Continuum {
		warnings = append(warnings, "continuum")
	}
	to.list("warnings", warnings)
	to.text("axis", r.Axis.String())
	to.count("tracks", r.Tracks)
	to.number("depth", r.Depth)
	to.number("dt", r.Dt)
	to.units(r.Units)
	r.stamp(to)
	to.estimate("dwell", r.Dwell)
	to.number("speed", r.Speed)
	to.number("bound_below", r.BoundBelow)
	selectionFields(to, r.Stated)
	to.text("cell", r.Stated.Cell)
}

// ifGiven returns a setting, or NaN for the zero that means none.
func ifGiven(value float64) float64 {
	if value == 0 {
		return math.NaN()
	}
	return value
}

// MemberRow says which population a track belongs to.
type MemberRow struct {
	File, Track string
	N           int
	// Likeliest counts from 1.
	Likeliest int
	Motion    analysis.Motion
	// Chances has one value for each population.
	Chances []float64
	Stated  source.Stated
}

// MemberRows reports each track in use.
func MemberRows(p *inspect.Populations) (rows []Record) {
	for i, offered := range p.Pool.Data.Used() {
		src, _ := p.Member(i)
		t, k := p.Pool.Members.Recordings[offered].Track, p.Likeliest(i)
		row := &MemberRow{File: src.Name, Track: t.ID, N: t.Len(), Likeliest: k + 1, Motion: p.Populations[k].Motion}
		row.Stated = p.Pool.Stated
		for _, one := range p.Populations {
			row.Chances = append(row.Chances, one.Chances[i])
		}
		rows = append(rows, row)
	}
	return rows
}

// fields always has the chances of the most populations that there can be, so that files can share a header.
func (r *MemberRow) fields(to *fieldWriter) {
	chance := func(k int) float64 {
		if k < 1 || k > len(r.Chances) {
			return math.NaN()
		}
		return r.Chances[k-1]
	}
	to.text("file", r.File)
	to.text("track", r.Track)
	to.count("n", r.N)
	to.count("population", r.Likeliest)
	to.text("motion", string(r.Motion))
	to.number("chance", chance(r.Likeliest))
	for k := 1; k <= population.MostPopulations; k++ {
		to.number(fmt.Sprint("chance_", k), chance(k))
	}
	selectionFields(to, r.Stated)
	to.text("cell", r.Stated.Cell)
}

// MemberTable sets out rows that [MemberRows] has made.
func MemberTable(rows []Record) [][]string {
	table := [][]string{{"track", "motion", "n", "population", "chance"}}
	for _, record := range rows {
		r := record.(*MemberRow)
		table = append(table, []string{
			Label(r.Track), show.Kind(r.Motion), fmt.Sprint(r.N), fmt.Sprint(r.Likeliest),
			show.Percent(r.Chances[r.Likeliest-1]),
		})
	}
	return table
}

// PopulationTable sets out the populations for people to read.
func PopulationTable(p *inspect.Populations) [][]string {
	u := p.Pool.Units()
	bare := func(unit show.Unit, e analysis.Estimate) string { return show.Unit{Factor: unit.Factor}.Estimate(e) }
	table := [][]string{{"population", "fraction", "D, " + u.Diffusion.Name, ""}}
	for k, one := range p.Populations {
		d, other := "", ""
		if one.D.Value > 0 {
			d = bare(u.Diffusion, one.D)
		}
		switch {
		case show.Defined(one.Speed):
			other = "speed " + u.Speed.Value(one.Speed)
		case show.Defined(one.Alpha.Value):
			other = "α " + show.Exponent(one.Alpha)
		case one.Motion == analysis.MotionHeldBack && show.Defined(one.L.Value):
			other = "(L " + u.Length.Value(one.L.Value) + ")"
		case show.Defined(one.L.Value):
			other = "L " + u.Length.Estimate(one.L)
		}
		table = append(table, []string{fmt.Sprint(k+1, " ", show.Kind(one.Motion)), show.Share(one.Share), d, other})
	}
	return table
}
