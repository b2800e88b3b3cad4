package drawing

import (
	"iter"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// TrackMark is what the plots of many tracks show of one. L and D are the ones to quote.
type TrackMark struct {
	ID     string
	Motion analysis.Motion
	Units  model.Units
	Centre [2]float64
	L, D   float64
}

// Overview holds the plots of many tracks.
type Overview struct{ Map, L, D chart.Chart }

// NewOverview draws where the tracks lie, marked by motion, and the histograms of their L and D.
// It leaves out those in other units than the first. The map has no more than mostMapped tracks of one motion.
func NewOverview(tracks iter.Seq[TrackMark], mostMapped int) Overview {
	var first *TrackMark
	var widths, diffusions []float64
	places := map[analysis.Motion]*chart.Series{}
	for r := range tracks {
		if first == nil {
			first = &r
		}
		if r.Units != first.Units {
			continue
		}
		if motion.Is(r.Motion, motion.Confined) {
			widths = append(widths, r.L)
		}
		diffusions = append(diffusions, r.D)
		if places[r.Motion] == nil {
			places[r.Motion] = new(chart.Series)
		}
		if s := places[r.Motion]; len(s.X) < mostMapped && show.Defined(r.Centre[0]+r.Centre[1]) {
			s.X, s.Y = append(s.X, r.Centre[0]), append(s.Y, r.Centre[1])
			s.Names = append(s.Names, r.ID)
		}
	}
	if first == nil {
		first = new(TrackMark)
	}
	length, diffusion, field := show.Length(first.Units, 0), show.Diffusion(first.Units), show.Length(first.Units, 100)
	o := Overview{
		Map: chart.Chart{
			Title: "Map", X: chart.Named("x", field.Name), Y: chart.Named("y", field.Name),
			EqualScale: true, Empty: "A map needs x and y.",
		},
		L: chart.Spread("L of the corrals", WidthAxis(length), "track",
			chart.Scaled(widths, length.Factor), chart.Best),
		D: chart.Spread("D if moving", DiffusionAxis(diffusion), "track",
			chart.Scaled(diffusions, diffusion.Factor), chart.Data),
	}
	for _, m := range analysis.Motions() {
		if s := places[m]; s != nil && len(s.X) > 0 {
			s.Name, s.Ink, s.Kind = show.Kind(m), InkOf(m), chart.Marks
			if m == analysis.MotionTooShort {
				s.Kind, s.Name = chart.Dots, "short"
			} else if m == analysis.MotionHeldBack {
				s.Name = "unsure" // a legend may cut a name short
			}
			o.Map.Add(*s)
		}
	}
	return o
}
