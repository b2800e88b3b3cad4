// Package param declares each parameter once. Its flag, its control on screen,
// its help and its place in a reproducing command all follow from that.
//
// Start at [Settings] and [Param]. The declarations are in track.go, simulation.go and calibration_params.go.
package param

import (
	"slices"

	"github.com/corral/corral/model"
)

// Settings hold the value of every parameter. Zero means the default throughout.
type Settings struct {
	Calibration
	Axis    model.Axis
	HasAxis bool
	View    View
	Window  model.Window
	// DropOutliers treats wrong links and lost spots as gaps.
	DropOutliers bool
	Drift        Drift
	ZeroCentre   bool
	MaxLag       int
	// Hand is a guess to compare with the fit, in the track's units. It is off while its κ is zero.
	Hand model.Params
	// Populations fixes their number, and Depth is the focal depth in µm.
	Populations int
	Depth       float64
	// BoundBelow is the D under which a molecule counts as bound, in the tracks' units.
	BoundBelow float64
	// CorralsBelow is the width up to which the upper bound on corrals holds, in µm or the file's unit.
	CorralsBelow float64
	Simulated
}

// View is the plane in which the trajectory is drawn.
type View int

// The views.
const (
	ViewXY View = iota
	ViewXZ
	ViewYZ
	Views // their number
)

// Axes returns its horizontal and its vertical axis.
func (v View) Axes() (across, up model.Axis) {
	return [Views]model.Axis{model.X, model.X, model.Y}[v], [Views]model.Axis{model.Y, model.Z, model.Z}[v]
}

// ViewOf returns the view that is set, as far as it suits a track that is fitted on an axis.
func (s Settings) ViewOf(t model.Track, axis model.Axis) View {
	switch {
	case !t.Has(model.Z):
		return ViewXY
	case axis == model.Z:
		return max(s.View, ViewXZ)
	}
	return s.View
}

// Drift is a way to remove drift.
type Drift int

// The ways.
const (
	NoDrift     Drift = iota
	LinearDrift       // a lone track's own line, or one velocity for a whole pool
	SharedDrift       // what the other tracks of the file have in common
)

// AxesOf returns all that a track can be fitted on. XYZ comes last, and is used only if it is asked for.
func AxesOf(t model.Track) []model.Axis {
	if t.Has(model.XYZ) {
		return append(t.Axes(), model.XYZ)
	}
	return t.Axes()
}

// AxisAmong returns the axis that is set if it is among the given ones, and
// otherwise xy if that is, or else the first.
func (s Settings) AxisAmong(axes []model.Axis) model.Axis {
	switch {
	case s.HasAxis && slices.Contains(axes, s.Axis):
		return s.Axis
	case slices.Contains(axes, model.XY):
		return model.XY
	case len(axes) > 0:
		return axes[0]
	}
	return model.X
}

// Simulated describes a simulated file.
type Simulated struct {
	Sim    model.Simulation
	Tracks int
}

// PaperCase is the paper's main example, and the default of the simulator.
func PaperCase() Simulated {
	return Simulated{model.Simulation{
		L: 0.4, D: 0.2, Noise: 0.05, Velocity: 0.5, Alpha: 0.5, Dwell: 2.5, Dt: 0.025, N: 100, Dims: 2, Seed: 1,
		DLong: 0.01, LLong: 0.8, Angle: 30,
	}, 1}
}
