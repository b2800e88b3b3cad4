// Package figure writes a page of charts as SVG, PNG or PDF, or their numbers as CSV.
//
// Start at [Figure].
package figure

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/result/drawing"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
)

// Figure is a page of lettered charts under a title, a table and remarks, as wide as a journal's page. One with a
// single chart and no table is as wide as a column, and has no more than a footnote. Remarks give no advice.
type Figure struct {
	Title   string
	Table   [][]string
	Remarks []string
	Charts  []chart.Chart
	Origin  record.Origin
}

// New captions charts with an inspection's results. full may be nil.
func New(in *inspect.Inspection, full *analysis.Result, charts ...chart.Chart) Figure {
	row := record.NewRow(in, full)
	f := Figure{
		Title: fmt.Sprintf("%s, track %s, axis %v, %d points", fileLabel(in.Name), record.Label(row.Track),
			in.Axis, row.N),
		Remarks: []string{row.Finding()}, Charts: charts, Origin: row.Origin,
	}
	if row.Pooled {
		f.Title = poolTitle(in)
	}
	if in.Data != nil {
		f.Table = record.Estimates(in, full)
	}
	for _, code := range row.Warnings() {
		if w := analysis.Warning(code); w != analysis.NoCorrection {
			f.Remarks = append(f.Remarks, w.Text())
		}
	}
	return f
}

func fileLabel(name string) string { return ansi.Truncate(show.Clean(filepath.Base(name)), 60, "…") }

func poolTitle(in *inspect.Inspection) string {
	return fmt.Sprintf("%s, %s pooled, axis %v", fileLabel(in.Name), show.Count(record.NewRow(in, nil).Tracks, "track"),
		in.Axis)
}

// OfTrack is the figure of one track.
func OfTrack(in *inspect.Inspection, found inspect.Findings, c drawing.Charts) Figure {
	f := New(in, found.Full, c.Trajectory, c.Position, c.MSD, drawing.Covariance(in))
	if found.Segmentation.Changes() && found.Chosen == 0 {
		f.Remarks = slices.Insert(f.Remarks, 1, prose.SegmentsHeadline(found.Segmentation).String())
	} else if found.Segmentation.Changes() {
		f.Remarks = slices.Insert(f.Remarks, 0, prose.DescribeSegment(found.Segmentation, found.Chosen-1))
	}
	return f
}

// OfOverview is the figure of many tracks.
func OfOverview(name string, first *record.Row, c analysis.Census, charts ...chart.Chart) Figure {
	return Figure{
		Title: fmt.Sprintf("%s, axis %v", fileLabel(name), first.Axis), Remarks: []string{prose.CensusLine(c)},
		Charts: charts, Origin: first.Origin,
	}
}

// OfMaps is the figure of some layers of a cell, with its answer unless found is nil.
func OfMaps(f *inspect.Field, found *inspect.Populations, layers ...drawing.Layer) Figure {
	drawn := Figure{Title: fileLabel(f.Source.Name), Origin: record.Origin{Stated: source.Parts{{Source: f.Source}}.Stated()}}
	if found != nil {
		drawn.Title, drawn.Origin = poolTitle(found.Pool), record.OriginOf(found.Pool)
		drawn.Remarks = append(prose.AnswerOf(found).Lines(), prose.ForFigure(prose.AnswerOf(found).Caveats())...)
	}
	for _, layer := range layers {
		drawn.Charts = append(drawn.Charts, drawing.Map(f, layer))
	}
	return drawn
}

// Alone returns the figure with nothing but the one chart, or says why that is empty.
func (f Figure) Alone(c chart.Chart) (Figure, error) {
	if c.IsEmpty() {
		return f, errors.New("that plot is empty. " + c.Empty)
	}
	return Figure{Title: f.Title, Charts: []chart.Chart{c}, Origin: f.Origin}, nil
}

// FormatOf returns "svg", "png", "pdf" or "csv" from a file's name.
func FormatOf(name string) (string, error) {
	switch format := strings.ToLower(strings.TrimPrefix(filepath.Ext(name), ".")); format {
	case "svg", "png", "pdf", "csv":
		return format, nil
	}
	return "", fmt.Errorf("%s: a figure's name must end in .svg, .png or .pdf, or in .csv for its numbers", name)
}

// OfComparison plots each cell in the quantities of a file's answer, with the
// plainest difference first. It then overlays the conditions' distributions of D, and their MSDs.
func OfComparison(c *inspect.Comparison) Figure {
	names := record.ShortNames(c, record.NameCells)
	f := Figure{Origin: record.Origin{Dt: math.NaN()}}
	for _, one := range c.Conditions {
		f.Remarks = append(f.Remarks, prose.DescribeCondition(c, one))
	}
	f.Title = fmt.Sprintf("%s against %s, axis %v", show.Listed(names[1:]), names[0], c.Axis)
	for _, contrast := range c.Contrasts {
		if f.Table != nil {
			f.Table = append(f.Table, make([]string, len(f.Table[0])))
		}
		f.Table = append(f.Table, record.DifferenceTable(c, contrast, record.NameCells)...)
	}
	caveats := prose.ComparisonCaveats(c, c.Contrasts...)
	for _, contrast := range slices.Backward(c.Contrasts) {
		f.Remarks = slices.Insert(f.Remarks, 0, prose.ContrastHeadline(c, contrast).String())
	}
	f.Remarks = append(f.Remarks, prose.ForFigure(caveats)...)
	if !slices.Contains(prose.Codes(caveats), prose.CaveatAcquisition.Code()) {
		f.Origin = record.OriginOf(c.Conditions[0].Pool)
	}
	f.Origin.Stated = source.Stated{Selection: c.Selection}
	for _, q := range prose.MainQuantities(c, c.Contrasts...) {
		f.Charts = append(f.Charts, drawing.Cells(c, q))
	}
	f.Charts = append(f.Charts, drawing.Distributions(c), drawing.ConditionMSDs(c))
	return f
}

// OfPopulations shows the fractions, the distribution of D, the jumps, the survival
// of the dwells, and each population's MSD.
func OfPopulations(p *inspect.Populations, survival chart.Chart) Figure {
	shares := chart.Chart{
		Title: "Fractions, with 95% intervals", X: chart.Named("Population", ""), Y: drawing.StepsAxis(),
		FromZero: true,
	}
	for k, one := range p.Populations {
		shares.Add(chart.Series{
			Name: fmt.Sprint(k+1, " ", show.Kind(one.Motion)), Ink: drawing.InkOf(one.Motion), Kind: chart.Bars,
			X: []float64{float64(k + 1)}, Y: []float64{100 * one.Share.Value},
			Lo: []float64{100 * one.Share.Lo}, Hi: []float64{100 * one.Share.Hi},
		})
		shares.X.Categories = append(shares.X.Categories, fmt.Sprint(k+1))
	}
	f := Figure{
		Title: poolTitle(p.Pool), Table: record.PopulationTable(p),
		Remarks: append(prose.AnswerOf(p).Lines(), prose.ForFigure(prose.PopulationCaveats(p))...),
		Charts:  []chart.Chart{shares, drawing.Distribution(p), drawing.Jumps(p), survival},
		Origin:  record.OriginOf(p.Pool),
	}
	if checks := p.Checked(); checks != nil {
		f.Charts = append(f.Charts, drawing.Parts(checks, p.Pool.Units()))
		f.Remarks = append(f.Remarks, "In the checks, "+drawing.PartsKey(checks))
	}
	for k := range p.Populations {
		f.Charts = append(f.Charts, drawing.PopulationMSD(p, k))
	}
	return f
}
