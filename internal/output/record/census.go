package record

import (
	"fmt"
	"iter"
	"math"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/input/source"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/chart"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// CensusCounts gives those of the tracks that turn back.
func CensusCounts(c analysis.Census) string {
	return fmt.Sprintf("%d confined, %d subdiffusive, %d one or the other", c.Confined, c.Subdiffusive, c.Either)
}

// CensusLine sets the count of confined tracks beside what is found among free ones.
func CensusLine(c analysis.Census) string {
	if c.Testable == 0 {
		return fmt.Sprintf("No track can be tested by itself; %d are too short.", c.TooShort)
	}
	text := fmt.Sprintf("Of %s: %s.", show.Count(c.Testable, "testable track"), CensusCounts(c))
	if chance := math.Round(c.ByChance()); chance > 0 && c.Confined > 0 {
		text += fmt.Sprintf(" About %.0f would seem confined by chance.", chance)
	}
	if c.TooShort > 0 {
		text += fmt.Sprintf(" %d more are too short.", c.TooShort)
	}
	return text
}

// TrackMark is what the plots of many tracks show of one. L and D are the ones to quote.
type TrackMark struct {
	ID     string
	Motion analysis.Motion
	Units  model.Units
	Centre [2]float64
	L, D   float64
}

// Marks returns that of each row.
func Marks(rows []*Row) iter.Seq[TrackMark] {
	return func(yield func(TrackMark) bool) {
		for _, r := range rows {
			if !yield(TrackMark{ID: r.Track, Motion: r.Motion(), Units: r.Units, Centre: r.Centre,
				L: r.Value(source.BestL), D: r.Value(source.QuotedD)}) {
				return
			}
		}
	}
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
		L: chart.Spread("L of the corrals", inspect.WidthAxis(length), "track",
			chart.Scaled(widths, length.Factor), chart.Best),
		D: chart.Spread("D if moving", inspect.DiffusionAxis(diffusion), "track",
			chart.Scaled(diffusions, diffusion.Factor), chart.Data),
	}
	for _, m := range analysis.Motions() {
		if s := places[m]; s != nil && len(s.X) > 0 {
			s.Name, s.Ink, s.Kind = show.Kind(m), inspect.InkOf(m), chart.Marks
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

// CountIn adds the row to a census, unless it was neither tested nor too short for that.
func (r *Row) CountIn(c *analysis.Census) {
	if r.Full || r.Verdict() == analysis.TooShort {
		c.Add(r.Motion())
	}
}
