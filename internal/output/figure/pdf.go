package figure

import (
	"bytes"
	"image"
	"image/color"
	"io"
	"math"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	imagefont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas is a vg.Canvas with an embedded Unicode font. gonum's own holds only
// Windows-1252, and so has no Greek. It draws what the figures use: lines, arcs and text.
type pdfCanvas struct {
	doc           *fpdf.Fpdf
	width, height vg.Length
	pen           pdfPen
	saved         []pdfPen
}

// pdfPen is the state that Push saves. A point p is drawn at origin + turn·p, both as complex numbers.
type pdfPen struct {
	origin, turn complex128
	colour       color.RGBA
	width        vg.Length
	dashes       []float64
}

const pdfFont = "LiberationSans"

func newPDF(width, height vg.Length) *pdfCanvas {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}})
	doc.AddUTF8FontFromBytes(pdfFont, "", bytes.Clone(liberationsansregular.TTF)) // the library writes to it
	doc.AddUTF8FontFromBytes(pdfFont, "B", bytes.Clone(liberationsansbold.TTF))
	doc.AddPage()
	doc.SetLineJoinStyle("round")
	return &pdfCanvas{doc: doc, width: width, height: height, pen: pdfPen{turn: 1, width: 1}}
}

func (c *pdfCanvas) Size() (width, height vg.Length) { return c.width, c.height }

func (c *pdfCanvas) SetLineWidth(width vg.Length) { c.pen.width = width }

func (c *pdfCanvas) Rotate(angle float64) { c.pen.turn *= complex(math.Cos(angle), math.Sin(angle)) }

func (c *pdfCanvas) Translate(p vg.Point) {
	c.pen.origin += c.pen.turn * complex(p.X.Points(), p.Y.Points())
}

func (c *pdfCanvas) Scale(x, _ float64) { c.pen.turn *= complex(x, 0) }

func (c *pdfCanvas) Push() { c.saved = append(c.saved, c.pen) }

func (c *pdfCanvas) Pop() { c.pen, c.saved = c.saved[len(c.saved)-1], c.saved[:len(c.saved)-1] }

func (c *pdfCanvas) DrawImage(vg.Rectangle, image.Image) { c.doc.SetErrorf("a figure holds no images") }

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, _ vg.Length) {
	c.pen.dashes = nil
	for _, length := range pattern {
		c.pen.dashes = append(c.pen.dashes, length.Points())
	}
}

func (c *pdfCanvas) SetColor(colour color.Color) {
	c.pen.colour = color.RGBA{}
	if colour != nil {
		c.pen.colour = color.RGBAModel.Convert(colour).(color.RGBA)
	}
}

func (c *pdfCanvas) rgb() (r, g, b int) {
	return int(c.pen.colour.R), int(c.pen.colour.G), int(c.pen.colour.B)
}

// onPage returns a point in the library's coordinates, whose y runs down.
func (c *pdfCanvas) onPage(p vg.Point) (x, y float64) {
	at := c.pen.origin + c.pen.turn*complex(p.X.Points(), p.Y.Points())
	return real(at), c.height.Points() - imag(at)
}

func (c *pdfCanvas) Stroke(path vg.Path) {
	if c.pen.width > 0 {
		c.doc.SetDrawColor(c.rgb())
		c.doc.SetLineWidth(c.pen.width.Points())
		c.doc.SetDashPattern(c.pen.dashes, 0)
		c.trace(path, "D")
	}
}

func (c *pdfCanvas) Fill(path vg.Path) {
	c.doc.SetFillColor(c.rgb())
	c.trace(path, "F")
}

func (c *pdfCanvas) trace(path vg.Path, style string) {
	const arcSides = 12
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			c.doc.MoveTo(c.onPage(part.Pos))
		case vg.CloseComp:
			c.doc.ClosePath()
		case vg.ArcComp:
			for side := range arcSides + 1 {
				sin, cos := math.Sincos(part.Start + part.Angle*float64(side)/arcSides)
				c.doc.LineTo(c.onPage(part.Pos.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(part.Radius))))
			}
		default:
			c.doc.LineTo(c.onPage(part.Pos))
		}
	}
	c.doc.DrawPath(style)
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	text = inFont(face, text)
	x, y := c.onPage(at)
	style := ""
	if face.Font.Weight == imagefont.WeightBold {
		style = "B"
	}
	c.doc.SetFont(pdfFont, style, face.Font.Size.Points())
	c.doc.SetFillColor(c.rgb())
	c.doc.SetTextColor(c.rgb())
	c.doc.TransformBegin()
	c.doc.TransformRotate(math.Atan2(imag(c.pen.turn), real(c.pen.turn))*180/math.Pi, x, y)
	c.doc.Text(x, y, text)
	c.doc.TransformEnd()
}

func (c *pdfCanvas) WriteTo(w io.Writer) (int64, error) {
	var out bytes.Buffer
	if err := c.doc.Output(&out); err != nil {
		return 0, err
	}
	return out.WriteTo(w)
}
