package inspect

import (
	"math"

	"github.com/corral/corral/analysis/field"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/model"
)

// Field is where the tracks of one cell lie in the frames of its selection. Its positions
// are those of the file, with no drift removed, as a region and a movie have them.
type Field struct {
	*field.Field
	// Source is narrowed to the cell, and Labelling may be nil.
	Source    source.Source
	Labelling *Labelling
	Regions   []source.Region
	// Spans holds the first and the last frame of each track, whatever the frames of the selection.
	Spans [][2]float64
	// First and Last are the frames of the whole movie.
	First, Last float64
}

// NewField lays out the tracks of a cell. Those that are not chosen are unselected. It has no tracks without x and y.
func NewField(cell source.Part, l *Labelling) *Field {
	f := &Field{Source: cell.Source, Labelling: l, First: math.Inf(1), Last: math.Inf(-1)}
	var tracks []field.Track
	chosen := cell.Chosen
	for i := range cell.Len() {
		if !cell.Has(i) {
			continue
		}
		whole := cell.Calibration.Apply(cell.Track(i))
		if f.Spans == nil {
			f.Regions = cell.Regions(cell.CellOf(i))
		}
		span := [2]float64{whole.Frame[0], whole.Frame[whole.Len()-1]}
		f.Spans, f.First, f.Last = append(f.Spans, span), min(f.First, span[0]), max(f.Last, span[1])
		t := cell.Selection().Frames.Of(whole)
		own := field.Track{Index: i, X: t.Pos[model.X], Y: t.Pos[model.Y], Unselected: len(chosen) == 0 || chosen[0] != i}
		if !own.Unselected {
			own.Labels, chosen = l.Points(i, t.Frame), chosen[1:]
		}
		if len(own.Y) > 0 {
			tracks = append(tracks, own)
		}
	}
	f.Field = field.New(tracks)
	return f
}

// Field returns that of a cell which is not left out.
func (c *Cell) Field(axis model.Axis) *Field {
	return NewField(source.Part{Source: c.Source, Chosen: c.Chosen}, c.Labelling(axis))
}
