package record

import (
	"fmt"
	"iter"
	"math"
	"sort"

	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/analysis/segment"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// LabelRow is the state of one point.
type LabelRow struct {
	File, Track string
	Frame, Time float64
	// Position has NaN for an axis that the file lacks.
	Position [3]float64
	population.Label
	// Segment counts from 1, and is zero for a point that is in none.
	Segment int
	Units   model.Units
	Stated  source.Stated
}

// LabelRows yields a row for each point of the chosen tracks, where it lies in its file.
// cut is of all the tracks that their source holds.
func LabelRows(part source.Part, cut *inspect.FileSegments) iter.Seq[*LabelRow] {
	return func(yield func(*LabelRow) bool) {
		labelling := cut.Model.Labelling()
		stated := source.Parts{part}.Stated()
		for _, index := range part.Chosen {
			t := part.Calibration.Apply(part.InFrames(index))
			labels, used := labelling.Points(index, t.Frame), labelling.Used(index)
			for i, frame := range t.Frame {
				r := LabelRow{File: part.Name, Track: t.ID, Frame: frame, Time: frame * t.Dt, Units: t.Units, Stated: stated}
				for a, pos := range t.Pos {
					r.Position[a] = math.NaN()
					if pos != nil {
						r.Position[a] = pos[i]
					}
				}
				if labels != nil && labels[i].Likeliest() != population.NoState {
					r.Label, r.Segment = labels[i], segmentAt(cut.Recordings[used].Track, cut.Segments[used], frame)
				}
				if !yield(&r) {
					return
				}
			}
		}
	}
}

// segmentAt returns the number of the last segment of a track that starts by a frame.
func segmentAt(t model.Track, segments []segment.Stretch, frame float64) int {
	return sort.Search(len(segments), func(k int) bool { return t.Frame[segments[k].First] > frame })
}

// chance returns that of a state to six decimals, or NaN.
func (r *LabelRow) chance(state population.State) float64 {
	if r.Likeliest() == population.NoState {
		return math.NaN()
	}
	return math.Round(float64(r.Chances[state])*1e6) / 1e6
}

func (r *LabelRow) fields(to *fieldWriter) {
	to.text("file", r.File)
	to.text("track", r.Track)
	to.number("frame", r.Frame)
	to.number("t", r.Time)
	to.number("x", r.Position[model.X])
	to.number("y", r.Position[model.Y])
	to.number("z", r.Position[model.Z])
	to.text("state", r.Likeliest().String())
	to.number("p_bound", r.chance(population.StateBound))
	to.number("p_corral", r.chance(population.StateCorral))
	to.number("p_mobile", r.chance(population.StateMobile))
	to.number("segment", ifGiven(float64(r.Segment)))
	to.number("place", ifGiven(float64(r.Place)))
	to.number("weight", float64(r.Weight))
	to.units(r.Units)
	selectionFields(to, r.Stated)
	to.text("cell", r.Stated.Cell)
}

// LabelTable sets out some rows for people to read.
func LabelTable(rows []LabelRow) [][]string {
	unit := show.Length(rows[0].Units, 100)
	table := [][]string{
		{"track", "state", "frame", "x, " + unit.Name, "y, " + unit.Name, "bound", "corral", "mobile", "segment"},
	}
	for i := range rows {
		r := &rows[i]
		line := []string{
			Label(r.Track), r.Likeliest().String(), show.Short(r.Frame), unit.Number(r.Position[model.X]),
			unit.Number(r.Position[model.Y]),
		}
		for state := population.StateBound; state < population.States && r.Segment > 0; state++ {
			line = append(line, show.Percent(r.chance(state)))
		}
		if r.Segment > 0 {
			line = append(line, fmt.Sprint(r.Segment))
		}
		table = append(table, line)
	}
	return table
}
