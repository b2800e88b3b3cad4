package drawing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis/field"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/show"
)

// ExampleTracks draws typical tracks of each state side by side, on one scale, with a row for each state.
func ExampleTracks(f *inspect.Field, unit show.Unit) chart.Chart {
	const toARow, mostPoints = 3, 100
	out := chart.Chart{
		Title: "Typical tracks", X: chart.Named("x", unit.Name), Y: chart.Named("y", unit.Name), EqualScale: true,
	}
	var rows [population.States][]field.Track
	var widest, y float64
	for state := range population.States {
		rows[state] = f.Typical(state, toARow, mostPoints)
		for _, t := range rows[state] {
			widest = max(widest, extent(t.X))
		}
	}
	shades := stateShades()
	for state, shade := range slices.Backward(shades[:]) {
		s, tallest := chart.Series{Name: shade.Name, Ink: shade.Ink, Thin: true}, 0.0
		for _, t := range rows[state] {
			tallest = max(tallest, extent(t.Y))
		}
		for i, t := range rows[state] {
			s.X = slices.Concat(s.X, centredOn(t.X, (1.1*float64(i)+0.5)*widest, unit), []float64{math.NaN()})
			s.Y = slices.Concat(s.Y, centredOn(t.Y, y+tallest/2, unit), []float64{math.NaN()})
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
