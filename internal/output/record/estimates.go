package record

import (
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// The columns of [Estimates].
const (
	ColumnName = iota
	ColumnRaw
	ColumnCorrected
	ColumnChange
	ColumnBest
	ColumnInterval
	ColumnOwn // the guess by hand, or else the truth; absent if there is neither
)

// The rows of [Estimates].
const (
	RowHeader = iota
	RowKappa
	RowL
	RowRadius
	RowD
	RowNoise
)

// Estimates sets the estimates of an inspection side by side, all under the paper's spring. It must have
// Data. full may be nil, and leaves the best columns blank if so.
func Estimates(in *inspect.Inspection, full *analysis.Result) [][]string {
	units := in.Units()
	var best analysis.Best
	if full != nil {
		best = full.Best
	}
	table := [][]string{{"", "raw", "corrected", "change", "best", "95% interval"}}
	var own *model.Params
	if in.ByHand() {
		own = &in.Settings.Hand
		table[0] = append(table[0], "yours")
	} else if in.Truth != nil {
		own = new(in.Truth.Truth())
		table[0] = append(table[0], "truth")
	}
	for _, q := range []struct {
		name   string
		unit   show.Unit
		of     func(model.Params) float64
		best   analysis.Estimate
		corral bool
	}{
		{"κ", units.Rate, func(p model.Params) float64 { return p.Kappa }, best.Kappa, true},
		{"L", units.Length, model.Params.L, best.L, true},
		{"radius", units.Length, model.Params.Radius, best.Radius, true},
		{"D", units.Diffusion, func(p model.Params) float64 { return p.D }, best.D, false},
		{"noise", units.Length, func(p model.Params) float64 { return p.Noise }, best.Noise, false},
	} {
		raw, corrected := q.of(in.Fit.Raw), q.of(in.Fit.Corrected)
		row := []string{q.name + ", " + q.unit.Name, q.unit.Number(raw), "", "", "", ""}
		if q.corral {
			row[ColumnCorrected] = q.unit.Number(corrected)
		}
		if q.corral && show.Defined(corrected) {
			row[ColumnChange] = show.Change(raw, corrected)
		}
		if full != nil {
			row[ColumnBest], row[ColumnInterval] = q.unit.Number(q.best.Value), q.unit.Interval(q.best.Interval)
			if q.corral {
				row[ColumnBest] = bestCell(full, q.unit, q.best)
			}
		}
		if own != nil {
			row = append(row, q.unit.Number(q.of(*own)))
		}
		table = append(table, row)
	}
	return table
}

// bestCell writes a best estimate of the corral, in brackets unless a round one is shown.
func bestCell(r *analysis.Result, unit show.Unit, e analysis.Estimate) string {
	if r.Shape() != analysis.ShapeRound {
		return "(" + unit.Number(e.Value) + ")"
	}
	return unit.Number(e.Value)
}

// SpellOut gives the noise of such a table its full name, for where there is room.
func SpellOut(table [][]string) [][]string {
	table[RowNoise][ColumnName] = strings.Replace(table[RowNoise][ColumnName], "noise", "localization error", 1)
	return table
}
