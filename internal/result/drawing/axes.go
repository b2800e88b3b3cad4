package drawing

import (
	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/support/show"
)

// DiffusionAxis returns the axis of D.
func DiffusionAxis(unit show.Unit) chart.Axis {
	return chart.Axis{Name: "Diffusion coefficient D", Unit: unit.Name}
}

// WidthAxis returns the axis of L.
func WidthAxis(unit show.Unit) chart.Axis { return chart.Axis{Name: "Corral width L", Unit: unit.Name} }

// StepsAxis returns the axis of a fraction of the steps.
func StepsAxis() chart.Axis { return chart.Axis{Name: "Fraction", Unit: "% of steps"} }

func timeAxis(unit string) chart.Axis { return chart.Axis{Name: "Time", Short: "t", Unit: unit} }

func lagAxis(unit string) chart.Axis { return chart.Axis{Name: "Lag time", Short: "lag", Unit: unit} }

func msdAxis(area show.Unit) chart.Axis { return chart.Axis{Name: "MSD per axis", Unit: area.Name} }

func pointAxis() chart.Axis { return chart.Axis{Name: "Point of the track", Short: "point"} }

// InkOf returns the ink that stands for a motion.
func InkOf(motionType analysis.Motion) chart.Ink {
	switch m := motion.Named(motionType); {
	case m != nil:
		return [...]chart.Ink{
			motion.Immobile: chart.Other, motion.Confined: chart.Best, motion.PartlyConfined: chart.Partly,
			motion.Guided: chart.Guided, motion.Slowed: chart.Slowed, motion.Diffusive: chart.Free,
			motion.Driven: chart.Driven,
		}[m.Kind]
	case motionType == analysis.MotionHeldBack:
		return chart.Unsure
	case motionType == analysis.MotionChanges:
		return chart.Alert
	}
	return chart.Faint
}
