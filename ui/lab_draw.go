package ui

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/output/figure"
	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/result/lab"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/ui/plot"
)

// labRow is one estimator on one simulation.
type labRow struct {
	lab.About
	lab.Summary
}

func (r *labRun) rows(q lab.Quantity) (rows []labRow) {
	sims := r.simulations()
	for e := range lab.Estimators {
		for k := 0; k < len(sims) && r.on[e] && r.done() > 0; k++ {
			row := labRow{e.About(), r.summaries[k][e][q]}
			if r.versus {
				row.Name += ", " + sims[k].Motion.String()
			}
			rows = append(rows, row)
		}
	}
	return rows
}

// verdicts says for κ and for L which estimators have the least bias, and which the least error.
// It is nil unless there are some to compare, and a truth to compare them with.
func (r *labRun) verdicts() (verdicts []string) {
	const tie = 0.02 // of the truth: about what a thousand trials can tell apart
	for q, name := range []string{lab.Kappa: "κ", lab.L: "L"} {
		rows, truth := r.rows(lab.Quantity(q)), lab.Quantity(q).Of(r.settings.Sim.Truth())
		rows = slices.DeleteFunc(rows, func(row labRow) bool { return !show.Defined(row.Within) })
		if len(rows) < 2 || r.versus {
			continue
		}
		winners := func(loss func(labRow) float64) string {
			least := loss(slices.MinFunc(rows, func(a, b labRow) int { return cmp.Compare(loss(a), loss(b)) }))
			var names []string
			for _, row := range rows {
				switch {
				case loss(row) > least+tie:
				case row.Undefined > tie:
					names = append(names, row.Name+" (where defined)")
				default:
					names = append(names, row.Name)
				}
			}
			return show.Listed(names)
		}
		ofBias := winners(func(row labRow) float64 { return math.Abs(row.Median/truth - 1) })
		ofError := winners(func(row labRow) float64 { return row.Within })
		if ofBias == ofError {
			verdicts = append(verdicts, fmt.Sprintf("For %s, %s won on both median bias and 90%% error.", name, ofBias))
		} else {
			verdicts = append(verdicts, fmt.Sprintf("For %s, %s won on median bias, and %s on 90%% error.", name, ofBias,
				ofError))
		}
	}
	return verdicts
}

// shown returns the name, the unit and the true value of the quantity that is shown.
func (v *labView) shown() (name string, unit show.Unit, truth float64) {
	sim := v.run.settings.Sim
	if v.quantity == lab.L {
		return "L", show.Length(metric, sim.L), sim.Truth().L()
	}
	return "κ", show.Rate(metric), sim.Truth().Kappa
}

// strips returns each estimator's values, and a range that holds them.
func (v *labView) strips() (strips []plot.Strip, span chart.Range) {
	_, unit, truth := v.shown()
	for _, row := range v.run.rows(v.quantity) {
		strips = append(strips, plot.Strip{Name: row.Name, Ink: row.Ink, Values: chart.Scaled(row.Values, unit.Factor)})
	}
	return strips, cmp.Or(v.span, plot.Span(strips, truth*unit.Factor))
}

func (v *labView) truthMarker() chart.Series {
	_, unit, truth := v.shown()
	if !show.Defined(truth) {
		return chart.Series{Name: "in truth there is no corral", Ink: chart.Truth, Kind: chart.Vertical}
	}
	return chart.Series{
		Name: "truth " + unit.Value(truth), Ink: chart.Truth, Kind: chart.Vertical, X: []float64{truth * unit.Factor},
	}
}

func (v *labView) histograms(s size) block {
	th, inner := v.shell.theme, s.inner()
	name, unit, truth := v.shown()
	title := fmt.Sprintf("%s from %d simulated tracks", name, v.run.done())
	if v.run.experiment != v.experiment {
		title += th.faint(" restarting")
	} else if !v.complete() {
		title += " " + th.progress(float64(v.run.done())/float64(v.settings.Tracks))
	}
	strips, span := v.strips()
	legend := plot.Legend(chart.Chart{Series: []chart.Series{v.truthMarker()}}, th.Style, inner.width-2)
	lines := plot.Strips(strips, span, truth*unit.Factor, name+", "+unit.Name, inner.width, inner.height, th.Style)
	return th.pane(title, legend, lines, s).onClick(func(int, int) { v.zoomed = !v.zoomed })
}

// results is the figure of the histograms.
func (v *labView) results() (results, error) {
	name, unit, truth := v.shown()
	strips, span := v.strips()
	sim := v.run.settings.Sim
	figure := figure.Figure{
		Title: fmt.Sprintf("%s from %d simulated tracks of %d frames, model %v", name, v.run.done(), sim.N, sim.Motion),
		Table: statisticsTable(theme{}, v.run.rows(v.quantity), unit, truth), Remarks: []string{v.run.readings},
		Origin: record.Origin{Units: metric, Dt: sim.Dt, Exposure: sim.Exposure},
	}
	for _, s := range strips {
		c := chart.Chart{Title: s.Name, X: chart.Named(name, unit.Name), Y: chart.Count("track"), FromZero: true}
		c.Add(chart.Histogram(chart.Series{Ink: s.Ink}, s.Values, span, 40), v.truthMarker())
		figure.Charts = append(figure.Charts, c)
	}
	return results{figure: figure}, nil
}

func (v *labView) draw(c controls, body size) block {
	th := v.shell.theme
	if v.zoomed {
		return v.histograms(body)
	}
	_, unit, truth := v.shown()
	title := fmt.Sprintf("How the estimators did, in %s, fitted on %v", unit.Name, v.run.axis)
	if own := v.fitter.scene.in.Axis; own != v.run.axis {
		title += fmt.Sprintf("; the Track view fits %v", own)
	}
	table, verdicts := statisticsTable(th, v.run.rows(v.quantity), unit, truth), v.run.verdicts()
	if v.onTrack {
		title, table, verdicts = "The estimators on the open track alone", v.singleTable(th), nil
	}
	lines := th.roomyColumns(table, 1, body.inner().width-1)
	for range 4 { // the first columns give way to the last
		if widest(lines) <= body.inner().width || v.onTrack {
			break
		}
		for i := range table {
			table[i] = slices.Delete(table[i], 1, 2)
		}
		lines = th.roomyColumns(table, 1, body.inner().width-1)
	}
	if v.shell.guide == nil { // a lesson draws its own conclusions
		lines = append(lines, th.paragraphs(body.inner().width, verdicts...)...)
	}
	top, bottom := body.cutTop(max(body.height-len(lines)-2, body.height*2/5))
	left, right := top.cutLeft(body.controlsWidth())
	return above(beside(c.pane(left), v.histograms(right)),
		th.pane(title, th.faint(v.run.readings), lines, bottom))
}

func statisticsTable(th theme, rows []labRow, unit show.Unit, truth float64) [][]string {
	table := [][]string{{"", "mean", "median", "spread", "mean bias", "median bias", "undefined", "90% error", "covers"}}
	for _, r := range rows {
		table = append(table, []string{
			" " + th.Paint(r.Ink, r.Name), unit.Number(r.Mean), unit.Number(r.Median), unit.Number(r.Spread),
			show.Change(truth, r.Mean), show.Change(truth, r.Median), show.Percent(r.Undefined),
			show.Percent(r.Within), show.Percent(r.Coverage),
		})
	}
	if !slices.ContainsFunc(rows, func(r labRow) bool { return show.Defined(r.Coverage) }) {
		for i := range table {
			table[i] = table[i][:len(table[i])-1]
		}
	}
	return table
}

func (v *labView) singleTable(th theme) [][]string {
	if v.fitter.scene.in.Data == nil || !v.single.known {
		return [][]string{{" There is no fit of the open track yet."}}
	}
	u := v.single.made.in.Units()
	table := [][]string{{"", "κ, " + u.Rate.Name, "L, " + u.Length.Name, "radius, " + u.Length.Name}}
	add := func(name string, kappa, width float64) {
		table = append(table, []string{
			" " + name, u.Rate.Number(kappa), u.Length.Number(width), u.Length.Number(width / math.Sqrt(6)),
		})
	}
	for e, values := range v.single.value.Values {
		if about := lab.Estimator(e).About(); v.single.made.on[e] {
			add(th.Paint(about.Ink, about.Name), values[lab.Kappa], values[lab.L])
		}
	}
	if truth := v.single.made.in.Truth; truth != nil {
		add("truth", truth.Truth().Kappa, truth.Truth().L())
	}
	return table
}
