package record

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/chart"
	"github.com/corral/corral/internal/support/show"
)

// Figure is a page of lettered charts under a title, a table and remarks, as wide as a journal's page. One with a
// single chart and no table is as wide as a column, and has no more than a footnote. Remarks give no advice.
type Figure struct {
	Title   string
	Table   [][]string
	Remarks []string
	Charts  []chart.Chart
	Origin  Origin
}

// NewFigure captions charts with an inspection's results. full may be nil.
func NewFigure(in *inspect.Inspection, full *analysis.Result, charts ...chart.Chart) Figure {
	row := NewRow(in, full)
	f := Figure{
		Title:   fmt.Sprintf("%s, track %s, axis %v, %d points", fileLabel(in.Name), label(row.Track), in.Axis, row.N),
		Remarks: []string{row.finding()}, Charts: charts, Origin: row.Origin,
	}
	if row.Pooled {
		f.Title = poolTitle(in)
	}
	if in.Data != nil {
		f.Table = Estimates(in, full)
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
	return fmt.Sprintf("%s, %s pooled, axis %v", fileLabel(in.Name), show.Count(NewRow(in, nil).Tracks, "track"),
		in.Axis)
}

// TrackFigure is the figure of one track.
func TrackFigure(in *inspect.Inspection, found inspect.Findings, c inspect.Charts) Figure {
	f := NewFigure(in, found.Full, c.Trajectory, c.Position, c.MSD, in.CovarianceChart())
	if found.Story.Changes() && found.Chosen == 0 {
		f.Remarks = slices.Insert(f.Remarks, 1, found.Story.Answer().String())
	} else if found.Story.Changes() {
		f.Remarks = slices.Insert(f.Remarks, 0, found.Story.Describe(found.Chosen-1))
	}
	return f
}

// OverviewFigure is the figure of many tracks.
func OverviewFigure(name string, first *Row, c analysis.Census, o Overview) Figure {
	return Figure{
		Title: fmt.Sprintf("%s, axis %v", fileLabel(name), first.Axis), Remarks: []string{CensusLine(c)},
		Charts: []chart.Chart{o.Map, o.L, o.D}, Origin: first.Origin,
	}
}

// Alone returns the figure with nothing but the one chart, or says why that is empty.
func (f Figure) Alone(c chart.Chart) (Figure, error) {
	if len(c.Series) == 0 {
		return f, errors.New("that plot is empty. " + c.Empty)
	}
	return Figure{Title: f.Title, Charts: []chart.Chart{c}, Origin: f.Origin}, nil
}

// FigureFormat returns "svg", "png", "pdf" or "csv" from a file's name.
func FigureFormat(name string) (string, error) {
	switch format := strings.ToLower(strings.TrimPrefix(filepath.Ext(name), ".")); format {
	case "svg", "png", "pdf", "csv":
		return format, nil
	}
	return "", fmt.Errorf("%s: a figure's name must end in .svg, .png or .pdf, or in .csv for its numbers", name)
}
