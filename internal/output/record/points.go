package record

import (
	"bytes"
	"io"
	"os"

	"github.com/corral/corral/internal/chart"
)

// PointRow is one point of a plot. Its numbers are in the units of the axes, and are no logarithms.
type PointRow struct {
	Panel string
	Chart *chart.Chart
	// Series and Name say what it is, and Category names its place along x if the places have names.
	Series, Name, Category string
	X, Y, Error, Lo, Hi    float64
	Pairs, Tracks          float64
}

func (r *PointRow) fields(to *fieldWriter) {
	to.text("panel", r.Panel)
	to.text("plot", r.Chart.Title)
	to.text("series", r.Series)
	to.number("x", r.X)
	to.number("y", r.Y)
	to.number("y_error", r.Error)
	to.number("y_lo", r.Lo)
	to.number("y_hi", r.Hi)
	to.number("pairs", r.Pairs)
	to.number("tracks", r.Tracks)
	to.text("category", r.Category)
	to.text("name", r.Name)
	to.text("x_quantity", r.Chart.X.Name)
	to.text("x_unit", r.Chart.X.Unit)
	to.text("y_quantity", r.Chart.Y.Name)
	to.text("y_unit", r.Chart.Y.Unit)
}

func PointEncoder(w io.Writer) *Encoder {
	return &Encoder{W: w, Format: CSV, Kind: &PointRow{Chart: new(chart.Chart)}}
}

// HoldsNumbers reports whether a file starts as the numbers of a figure do.
func HoldsNumbers(name string) bool {
	file, err := os.Open(name)
	if err != nil {
		return false
	}
	defer file.Close()
	header := PointEncoder(nil).header()
	start := make([]byte, len(header))
	_, err = io.ReadFull(file, start)
	return err == nil && bytes.Equal(start, header)
}
