package drawing

import (
	"math"

	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// PlaceCharts draws the tracks of a place about their shared centre, and then their MSD. A corral has
// a ring for its radius, and one for each median radius of its single tracks.
func PlaceCharts(v *inspect.Visited) []chart.Chart {
	unit := v.Cell.Pool.Units().Length
	tracks := chart.Chart{
		Title: "Its tracks, about their centre", Short: "Its tracks", X: chart.Named("x", unit.Name), Y: chart.Named("y", unit.Name),
		EqualScale: true,
	}
	points := chart.Series{Ink: chart.Faint, Kind: chart.Dots}
	for _, r := range v.Paths {
		points.X = append(points.X, chart.Scaled(r.Track.Pos[model.X], unit.Factor)...)
		points.Y = append(points.Y, chart.Scaled(r.Track.Pos[model.Y], unit.Factor)...)
	}
	tracks.Add(points)
	ring := func(name, short string, ink chart.Ink, kind chart.Kind, width float64) {
		if show.Defined(width) {
			s := chart.Series{Name: name, Short: short, Ink: ink, Kind: kind, Value: unit.Number(width / math.Sqrt(6))}
			addOutline(&tracks, s, []motion.Path{motion.Ring(0, 0, width)}, unit, 2*v.L.Value*unit.Factor)
		}
	}
	var fitted []curve
	if v.Kind == population.PlaceCorral {
		ring("raw", "", chart.Raw, chart.Dashed, v.Raw.L)
		ring("corrected", "corr.", chart.Corrected, chart.Line, v.Corrected.L)
		ring("shared", "", chart.Best, chart.Line, v.L.Value)
		fitted = append(fitted, curve{Series: chart.Series{Name: "shared", Ink: chart.Best}, msd: v.MSD})
	}
	if len(v.Measured.Value) == 0 {
		return []chart.Chart{tracks, {Title: "MSD", Empty: "It has too few steps."}}
	}
	return []chart.Chart{tracks, msdChart(v.Cell.Pool, v.Measured, fitted)}
}
