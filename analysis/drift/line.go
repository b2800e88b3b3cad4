package drift

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/model"
)

// Trend is a steady drift.
type Trend struct {
	// Velocity is on each axis, in lengths a frame. The drift is zero at the frame Centre.
	Velocity [3]float64
	Centre   float64
}

// Line returns the least-squares line through a lone track. A fit of the track less
// that line must be told so, with Detrended in its options.
func Line(t model.Track) Trend {
	line := Trend{Centre: stat.Mean(t.Frame, nil)}
	for a, pos := range t.Pos {
		if len(pos) > 1 && t.Frame[0] < t.Frame[len(pos)-1] {
			_, line.Velocity[a] = stat.LinearRegression(t.Frame, pos, nil, false)
		}
	}
	return line
}

// Remove returns the track less the trend.
func (line Trend) Remove(t model.Track) model.Track {
	for a := range t.Pos {
		t.Pos[a] = slices.Clone(t.Pos[a])
		for i := range t.Pos[a] {
			t.Pos[a][i] -= line.Velocity[a] * (t.Frame[i] - line.Centre)
		}
	}
	return t
}
