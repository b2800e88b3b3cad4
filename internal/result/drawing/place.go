package drawing

import (
	"math"

	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/model"
)

// PlaceCharts draws the tracks of a place about their shared centre, within the paper's radius, and then their MSD.
func PlaceCharts(v *inspect.Visited) []chart.Chart {
	const sides = 48
	unit := v.Cell.Pool.Units().Length
	tracks := chart.Chart{
		Title: "Its tracks, about their centre", Short: "Its tracks", X: chart.Named("x", unit.Name), Y: chart.Named("y", unit.Name),
		EqualScale: true,
	}
	points := chart.Series{Name: "point", Ink: chart.Faint, Kind: chart.Dots}
	for _, r := range v.Paths {
		points.X = append(points.X, chart.Scaled(r.Track.Pos[model.X], unit.Factor)...)
		points.Y = append(points.Y, chart.Scaled(r.Track.Pos[model.Y], unit.Factor)...)
	}
	circle, ring := chart.Series{Name: "radius", Ink: chart.Best}, chart.Ring{Radius: v.L.Value / math.Sqrt(6) * unit.Factor}
	for i := range sides + 1 {
		x, y := ring.Around(float64(i) / sides)
		circle.X, circle.Y = append(circle.X, x), append(circle.Y, y)
	}
	tracks.Add(points, circle)
	var fitted []curve
	if v.Kind == population.PlaceCorral {
		fitted = append(fitted, curve{Series: chart.Series{Name: "shared centre", Ink: chart.Best}, msd: v.MSD})
	}
	if len(v.Measured.Value) == 0 {
		return []chart.Chart{tracks, {Title: "MSD", Empty: "It has too few steps."}}
	}
	return []chart.Chart{tracks, msdChart(v.Cell.Pool, v.Measured, fitted)}
}
