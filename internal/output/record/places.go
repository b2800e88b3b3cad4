package record

import (
	"fmt"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/support/show"
)

// PlaceRow is one place of a cell.
type PlaceRow struct {
	File string
	// Number counts from 1.
	Number int
	population.Place
	Origin
	// Warnings holds the codes of its own, and of the cell's.
	Warnings []string
}

// PlaceRows returns a row for each place of a cell.
func PlaceRows(p *inspect.Populations) (rows []Record) {
	warnings := prose.Codes(prose.AnswerOf(p).Caveats())
	for k, place := range p.Places {
		row := &PlaceRow{p.Pool.Name, k + 1, place, OriginOf(p.Pool), warnings}
		if code, _ := prose.PlaceDoubt(place); code != "" {
			row.Warnings = append([]string{code}, warnings...)
		}
		rows = append(rows, row)
	}
	return rows
}

func (r *PlaceRow) fields(to *fieldWriter) {
	to.text("file", r.File)
	to.count("place", r.Number)
	to.text("kind", string(r.Kind))
	to.number("centre_x", r.Centre[0])
	to.number("centre_y", r.Centre[1])
	to.best("L", r.L)
	to.best("D", r.D)
	to.count("tracks", r.Tracks)
	to.count("visits", r.Visits)
	to.number("first_frame", r.First)
	to.number("last_frame", r.Last)
	to.number("p", r.P)
	to.number("dt", r.Dt)
	to.units(r.Units)
	r.stamp(to)
	to.list("warnings", r.Warnings)
	selectionFields(to, r.Stated)
	to.text("cell", r.Stated.Cell)
}

// PlaceTable sets out the places of a cell for people to read.
func PlaceTable(places []population.Place, pool *inspect.Inspection) [][]string {
	u, field := pool.Units(), show.Length(pool.Whole.Units, 100)
	table := [][]string{{
		"place", "kind", "x, " + field.Name, "y, " + field.Name, "L, " + u.Length.Name, "D, " + u.Diffusion.Name,
		"tracks", "visits", "frames", "p",
	}}
	for k, one := range places {
		d := u.Diffusion.Number(one.D.Value)
		if one.Kind == population.PlaceCorral {
			d = show.Unit{Factor: u.Diffusion.Factor}.Estimate(one.D)
		}
		table = append(table, []string{
			fmt.Sprint(k + 1), prose.PlaceKind(one), fmt.Sprintf("%.3f", one.Centre[0]*field.Factor), fmt.Sprintf("%.3f", one.Centre[1]*field.Factor),
			show.Unit{Factor: u.Length.Factor}.Estimate(one.L), d, fmt.Sprint(one.Tracks), fmt.Sprint(one.Visits),
			fmt.Sprintf("%.0f–%.0f", one.First, one.Last), strings.NewReplacer("p = ", "", "p < ", "<").Replace(show.PValue(one.P)),
		})
	}
	return table
}

// PlaceEstimates sets a corral's estimates beside the medians of the paper's fits to its single tracks.
func PlaceEstimates(v *inspect.Visited) [][]string {
	u := v.Cell.Pool.Units()
	row := func(name string, unit show.Unit, raw, corrected float64, shared analysis.Estimate) []string {
		cells := []string{name + ", " + unit.Name, unit.Number(raw), unit.Number(corrected), unit.Number(shared.Value), ""}
		if show.Defined(shared.Lo) {
			cells[len(cells)-1] = unit.Interval(shared.Interval)
		}
		return cells
	}
	kappa := analysis.Undefined()
	kappa.Value = v.Kappa()
	table := [][]string{
		{"", "raw", "corrected", "shared", "95% interval"},
		row("κ", u.Rate, v.Raw.Kappa, v.Corrected.Kappa, kappa),
		row("L", u.Length, v.Raw.L, v.Corrected.L, v.L),
		row("radius", u.Length, v.Raw.Radius(), v.Corrected.Radius(), v.Radius()),
		row("D", u.Diffusion, v.Raw.D, 0, v.D),
	}
	table[RowD][ColumnCorrected] = "" // the paper corrects only κ
	return table
}
