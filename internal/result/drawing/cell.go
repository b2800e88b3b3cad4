package drawing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// class is one of the three fractions of a file's answer, as it is drawn.
type class struct {
	name string
	ink  chart.Ink
	// chance returns the expected fraction of the steps of a cell's i-th track in use that are of it.
	chance func(cell *inspect.Cell, i int) float64
}

func classes() []class {
	return []class{
		{"in a corral", chart.Best, func(cell *inspect.Cell, i int) float64 { return cell.InCorrals[i] }},
		{"bound", chart.Other, func(cell *inspect.Cell, i int) float64 { return cell.Bound[i] }},
		{"mobile", chart.Free, func(cell *inspect.Cell, i int) float64 { return 1 - cell.Bound[i] - cell.InCorrals[i] }},
	}
}

// mostly is the expected fraction of a track's steps from which it is drawn as of one class.
const mostly = 0.75

// trackInUse returns the i-th track in use, and whether it has both x and y.
func trackInUse(c *inspect.Cell, i int) (model.Track, bool) {
	t := c.Recordings[c.Used[i]].Track
	return t, t.Pos[model.X] != nil && t.Pos[model.Y] != nil
}

// CellMap draws where the cell's tracks lie, each marked by the class that the model gives it.
// Of over a few thousand tracks, it takes one in every so many.
func CellMap(c *inspect.Cell) chart.Chart {
	const mostTracks = 2500
	field := show.Length(c.Recordings[0].Track.Units, 100)
	out := chart.Chart{
		Title: "Map of " + c.Name, X: chart.Named("x", field.Name), Y: chart.Named("y", field.Name), EqualScale: true,
	}
	all := classes()
	series := make([]chart.Series, len(all)+1)
	for k, one := range all {
		series[k] = chart.Series{Name: one.name, Ink: one.ink, Kind: chart.Marks}
	}
	series[len(all)] = chart.Series{Name: "unsure", Ink: chart.Faint, Kind: chart.Dots}
	for i := 0; i < len(c.Used); i += 1 + len(c.Used)/mostTracks {
		t, planar := trackInUse(c, i)
		if !planar {
			continue
		}
		s := &series[len(all)]
		if k := slices.IndexFunc(all, func(one class) bool { return one.chance(c, i) >= mostly }); k >= 0 {
			s = &series[k]
		}
		s.X, s.Y = append(s.X, stat.Mean(t.Pos[model.X], nil)), append(s.Y, stat.Mean(t.Pos[model.Y], nil))
	}
	out.Add(slices.DeleteFunc(series, func(s chart.Series) bool { return s.X == nil })...)
	return out
}

// ExampleTracks draws the cell's longest tracks of each class side by side, on one scale, with a row for each class.
func ExampleTracks(c *inspect.Cell, unit show.Unit) chart.Chart {
	const toARow, mostPoints = 3, 100
	out := chart.Chart{
		Title: "Example tracks of " + c.Name, X: chart.Named("x", unit.Name), Y: chart.Named("y", unit.Name),
		EqualScale: true,
	}
	var rows [][]model.Track
	var widest, y float64
	for _, one := range classes() {
		var row []model.Track
		for i := range c.Used {
			if t, planar := trackInUse(c, i); planar && one.chance(c, i) >= mostly {
				row = append(row, t)
			}
		}
		slices.SortStableFunc(row, func(a, b model.Track) int { return b.Len() - a.Len() })
		row = row[:min(len(row), toARow)]
		for i := range row {
			row[i] = row[i].Part(0, min(row[i].Len(), mostPoints))
			widest = max(widest, extent(row[i].Pos[model.X]))
		}
		rows = append(rows, row)
	}
	for k, one := range slices.Backward(classes()) {
		s, tallest := chart.Series{Name: one.name, Ink: one.ink, Thin: true}, 0.0
		for _, t := range rows[k] {
			tallest = max(tallest, extent(t.Pos[model.Y]))
		}
		for i, t := range rows[k] {
			s.X = slices.Concat(s.X, centredOn(t.Pos[model.X], (1.1*float64(i)+0.5)*widest, unit),
				[]float64{math.NaN()})
			s.Y = slices.Concat(s.Y, centredOn(t.Pos[model.Y], y+tallest/2, unit), []float64{math.NaN()})
		}
		if s.X != nil {
			out.Series = slices.Insert(out.Series, 0, s)
			y += tallest + widest/5
		}
	}
	return out
}

func extent(values []float64) float64 { return floats.Max(values) - floats.Min(values) }

// centredOn returns positions in a unit, moved so that the middle of their range lies at a place.
func centredOn(values []float64, place float64, unit show.Unit) []float64 {
	return shifted(values, floats.Min(values)+extent(values)/2-place, unit.Factor)
}
