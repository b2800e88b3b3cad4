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
	Motion analysis.Motion
	Units  model.Units
	L, D   float64
}

// Overview holds the plots of many tracks.
type Overview struct{ L, D chart.Chart }

// NewOverview draws the histograms of their L and D. It leaves out those in other units than the first.
func NewOverview(tracks iter.Seq[TrackMark]) Overview {
	var units model.Units
	var widths, diffusions []float64
	for r := range tracks {
		if diffusions == nil {
			units = r.Units
		}
		if r.Units != units {
			continue
		}
		if motion.Is(r.Motion, motion.Confined) {
			widths = append(widths, r.L)
		}
		diffusions = append(diffusions, r.D)
	}
	length, diffusion := show.Length(units, 0), show.Diffusion(units)
	return Overview{
		L: chart.Spread("L of the corrals", WidthAxis(length), "track", chart.Scaled(widths, length.Factor), chart.Best),
		D: chart.Spread("D if moving", DiffusionAxis(diffusion), "track", chart.Scaled(diffusions, diffusion.Factor),
			chart.Data),
	}
}
