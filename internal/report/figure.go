package report

import (
	"errors"
	"fmt"
	"image/color"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/inspect"
	"github.com/corral/corral/internal/show"
	"github.com/corral/corral/internal/version"
)

// Figure is a page of charts under a title, a table and remarks. One with a single chart
// and no table is the size of a journal's column, and has no more than a footnote.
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
		Remarks: []string{row.Reason()}, Charts: charts, Origin: row.Origin,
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
	f := NewFigure(in, found.Full, c.Trajectory, c.Position, c.MSD, c.Covariance)
	if found.Story.Changes() && found.Chosen == 0 {
		f.Remarks = slices.Insert(f.Remarks, 1, found.Story.Answer().String())
	} else if found.Story.Changes() {
		f.Remarks = slices.Insert(f.Remarks, 0, found.Story.Describe(found.Chosen-1))
	}
	return f
}

// OverviewFigure is the figure of many tracks.
func OverviewFigure(name string, first *Row, c Census, o Overview) Figure {
	return Figure{
		Title: fmt.Sprintf("%s, axis %v", fileLabel(name), first.Axis), Remarks: []string{c.String()},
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

// FigureFormat returns "svg", "png" or "pdf" from a file's name.
func FigureFormat(name string) (string, error) {
	switch format := strings.ToLower(strings.TrimPrefix(filepath.Ext(name), ".")); format {
	case "svg", "png", "pdf":
		return format, nil
	}
	return "", fmt.Errorf("%s: a figure's name must end in .svg, .png or .pdf", name)
}

const (
	margin     vg.Length = 14
	lineHeight vg.Length = 13
)

// Write draws the figure in a format that [FigureFormat] returns.
func (f Figure) Write(w io.Writer, format string) error {
	charts := slices.DeleteFunc(slices.Clone(f.Charts), func(c chart.Chart) bool { return len(c.Series) == 0 })
	remarks := show.Wrap(strings.Join(strings.Fields(strings.Join(f.Remarks, " ")), " "), 66)
	footnote := "corral " + version.Text()
	if f.Origin.Dt > 0 {
		footnote = f.Origin.String() + "; " + footnote
	}
	tiles := draw.Tiles{Rows: (len(charts) + 1) / 2, Cols: min(len(charts), 2), PadX: 2 * margin, PadY: margin}
	width, rowHeight, caption := 11*vg.Inch, 3.1*vg.Inch, margin+lineHeight*vg.Length(3+max(len(f.Table), len(remarks)))
	alone := len(charts) == 1 && f.Table == nil && f.Remarks == nil
	if alone {
		width, rowHeight, caption = 5.5*vg.Inch, 3.8*vg.Inch, margin/2
	}
	height := caption + vg.Length(tiles.Rows)*rowHeight + 2*margin
	canvas := newCanvas(format, width, height)
	page := draw.New(canvas)
	page.FillPolygon(color.White, []vg.Point{{}, {X: width}, {X: width, Y: height}, {Y: height}})
	page.FillText(textStyle(6.5, draw.XLeft), vg.Point{X: margin, Y: margin}, footnote)
	if alone {
		page.FillText(textStyle(6.5, draw.XLeft), vg.Point{X: margin, Y: margin + 8}, f.Title)
	} else {
		f.drawCaption(draw.Crop(page, margin, -margin, 0, -margin), remarks)
	}
	for i, c := range charts {
		area := tiles.At(draw.Crop(page, margin, -margin, 2*margin, -caption), i%tiles.Cols, i/tiles.Cols)
		if err := drawChart(area, c); err != nil {
			return err
		}
	}
	_, err := canvas.WriteTo(w)
	return err
}

func newCanvas(format string, width, height vg.Length) vg.CanvasWriterTo {
	switch format {
	case "png":
		dpi := max(200, int(1650/width.Dots(1)))
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dpi))}
	case "pdf":
		return newPDF(width, height)
	}
	return vgsvg.New(width, height)
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func textStyle(size vg.Length, align draw.XAlignment) draw.TextStyle {
	return draw.TextStyle{
		Color: color.Black, Font: sans(size), XAlign: align, YAlign: draw.YTop, Handler: plot.DefaultTextHandler,
	}
}

// drawCaption writes the title, and under it the table with the remarks to its right.
func (f Figure) drawCaption(c draw.Canvas, remarks []string) {
	at := func(x vg.Length, row int) vg.Point {
		return vg.Point{X: c.Min.X + x, Y: c.Max.Y - vg.Length(row)*lineHeight}
	}
	c.FillText(textStyle(13, draw.XLeft), at(0, 0), f.Title)
	left, right, edge := textStyle(10, draw.XLeft), textStyle(10, draw.XRight), vg.Length(0)
	for j := 0; len(f.Table) > 0 && j < len(f.Table[0]); j++ {
		var widest vg.Length
		for _, row := range f.Table {
			widest = max(widest, left.Width(row[j]))
		}
		for i, row := range f.Table {
			if j == 0 {
				c.FillText(left, at(0, i+2), row[j])
			} else {
				c.FillText(right, at(edge+widest, i+2), row[j])
			}
		}
		edge += widest + margin
	}
	if edge > 0 {
		edge += margin
	}
	for i, text := range remarks {
		c.FillText(left, at(edge, i+2), text)
	}
}
