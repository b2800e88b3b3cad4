package figure

import (
	"bytes"
	"image/color"
	"io"
	"slices"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/internal/support/version"
)

// The widths of one column and of two, as most journals have them: 89 and 183 mm.
const (
	columnWidth = 3.5 * vg.Inch
	pageWidth   = 7.2 * vg.Inch
	margin      = 8 * vg.Length(1)
)

// The sizes of text in points, which hold at those widths.
const (
	footnoteSize = 6.5
	smallSize    = 7.5
	textSize     = 8.5
	titleSize    = 10.5
)

// Write draws the figure in a format that [FigureFormat] returns. For "csv" it writes the numbers of its charts.
func (f Figure) Write(w io.Writer, format string) error {
	charts := slices.DeleteFunc(slices.Clone(f.Charts), chart.Chart.IsEmpty)
	if format == "csv" {
		return writeNumbers(w, charts)
	}
	footnote := "corral " + version.Text()
	if stated := f.Origin.Stated.String(); stated != "" {
		footnote = show.Clean(stated) + "; " + footnote
	}
	if f.Origin.Dt > 0 {
		footnote = f.Origin.String() + "; " + footnote
	}
	width, columns, rowHeight := pageWidth, min(len(charts), 2), 2.6*vg.Inch
	if len(charts) > 4 {
		columns, rowHeight = 3, 2.3*vg.Inch
	}
	var caption, foot textBlock
	if len(charts) == 1 && f.Table == nil && f.Remarks == nil {
		width, rowHeight = columnWidth, 2.9*vg.Inch
		foot.add(textStyle(footnoteSize, draw.XLeft), 0, width-2*margin, f.Title)
	} else {
		caption = f.caption(width - 2*margin)
	}
	foot.add(textStyle(footnoteSize, draw.XLeft), 0, width-2*margin, footnote)
	rows := slices.Collect(slices.Chunk(charts, max(columns, 1)))
	height := caption.height + vg.Length(len(rows))*(rowHeight+margin) + foot.height + 2*margin

	canvas := newCanvas(format, width, height)
	page := draw.New(canvas)
	page.FillPolygon(color.White, []vg.Point{{}, {X: width}, {X: width, Y: height}, {Y: height}})
	caption.draw(page, vg.Point{X: margin, Y: height - margin})
	foot.draw(page, vg.Point{X: margin, Y: margin + foot.height})
	tiles := draw.Tiles{Rows: len(rows), Cols: columns, PadX: 1.5 * margin, PadY: margin}
	panels := draw.Crop(page, margin, -margin, foot.height+2*margin, -caption.height-margin)
	for r, row := range rows {
		var headers []header
		var ready []panel
		var tallest vg.Length
		for i, c := range row {
			letter := ""
			if len(charts) > 1 {
				letter = PanelLetter(r*columns + i)
			}
			ready = append(ready, newPanel(c))
			headers = append(headers, newHeader(ready[i], letter, tiles.At(panels, i, r).Size().X))
			tallest = max(tallest, headers[i].height)
		}
		for i, c := range ready {
			if err := drawPanel(tiles.At(panels, i, r), c, headers[i], tallest); err != nil {
				return err
			}
		}
	}
	_, err := canvas.WriteTo(w)
	return err
}

// PanelLetter returns that of panel i, counted from zero: a to z, and then aa, ab and so on.
func PanelLetter(i int) string {
	const letters = 26
	if i >= letters {
		return PanelLetter(i/letters-1) + PanelLetter(i%letters)
	}
	return string(rune('a' + i))
}

// PanelSVG draws a chart under its letter, a column wide, and returns the svg element. All text in it is escaped.
func PanelSVG(c chart.Chart, letter string) (string, error) {
	const width, height = 3.2 * vg.Inch, 2.6 * vg.Inch
	canvas := newCanvas("svg", width, height)
	area := draw.Crop(draw.New(canvas), 1, -margin, 2, -2)
	p := newPanel(c)
	h := newHeader(p, letter, area.Size().X)
	if err := drawPanel(area, p, h, h.height); err != nil {
		return "", err
	}
	var out strings.Builder
	_, err := canvas.WriteTo(&out)
	return out.String()[strings.Index(out.String(), "<svg"):], err
}

func newCanvas(format string, width, height vg.Length) vg.CanvasWriterTo {
	switch format {
	case "png":
		dpi := max(300, int(1650/width.Dots(1)))
		return pngCanvas{vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dpi))}}
	case "pdf":
		return newPDF(width, height)
	}
	return svgCanvas{vgsvg.New(width, height)}
}

// pngCanvas shows where a character is missing from the font, which would otherwise leave a blank.
type pngCanvas struct{ vgimg.PngCanvas }

func (c pngCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.PngCanvas.FillString(face, at, inFont(face, text))
}

// svgCanvas names fonts of the same widths for a computer that lacks ours, where a browser would take a serif one.
type svgCanvas struct{ *vgsvg.Canvas }

func (c svgCanvas) WriteTo(w io.Writer) (int64, error) {
	const ours = `style="font-family:Liberation Sans`
	var out bytes.Buffer
	if _, err := c.Canvas.WriteTo(&out); err != nil {
		return 0, err
	}
	n, err := w.Write(bytes.ReplaceAll(out.Bytes(), []byte(ours), []byte(ours+",Arial,Helvetica,sans-serif")))
	return int64(n), err
}

// caption sets out the title, and under it the table. The remarks go to its right if there is room, and else below.
func (f Figure) caption(width vg.Length) (b textBlock) {
	const narrowestRemarks = 2.4 * vg.Inch
	b.add(bold(textStyle(titleSize, draw.XLeft)), 0, width, f.Title)
	b.height += margin / 2
	top := b.height
	edge := b.addTable(f.Table)
	bottom := b.height
	if width-edge >= narrowestRemarks {
		b.height = top
	} else {
		edge, b.height = 0, b.height+margin/2
	}
	for _, remark := range f.Remarks {
		b.add(textStyle(smallSize, draw.XLeft), edge, width-edge, remark)
	}
	b.height = max(b.height, bottom) + margin
	return b
}
