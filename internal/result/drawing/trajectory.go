package drawing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// viewOf returns the horizontal and the vertical axis of the trajectory.
func viewOf(in *inspect.Inspection) (across, up model.Axis) {
	return in.Settings.ViewOf(in.Whole, in.Axis).Axes()
}

// sceneOf returns what the outline of a fit is drawn from.
func sceneOf(in *inspect.Inspection, fit *analysis.MotionFit) motion.Scene {
	s := motion.Scene{Value: func(quantity string) float64 { return fit.Estimate(quantity).Value },
		Track: func() motion.Path { return centred(in) }}
	across, up := viewOf(in)
	for _, spoke := range fit.Spokes() {
		s.Spokes = append(s.Spokes,
			motion.Spoke{X: spoke.Direction[across], Y: spoke.Direction[up], Width: spoke.Width})
	}
	return s
}

// mostJoined is the number of points up to which a path is drawn step by step.
const mostJoined = 1000

// courseOf returns the points in use in the order of time, and no more of them than can be joined.
func courseOf(in *inspect.Inspection) chart.Series {
	across, up := viewOf(in)
	all := chart.Series{X: in.Used.Pos[across], Y: in.Used.Pos[up]}
	if all.X == nil || all.Y == nil {
		return chart.Series{}
	}
	s, factor := all.OneIn(1+len(all.X)/mostJoined), in.Units().Length.Factor
	return chart.Series{X: shifted(s.X, centreOf(in, across), factor), Y: shifted(s.Y, centreOf(in, up), factor)}
}

// inPlane returns a track's points about the centre. It has none unless the track has both axes.
func inPlane(in *inspect.Inspection, s chart.Series, t model.Track) chart.Series {
	across, up := viewOf(in)
	x, y, factor := t.Pos[across], t.Pos[up], in.Units().Length.Factor
	if len(x) == 0 || y == nil {
		return s
	}
	centred := func(x, y []float64) ([]float64, []float64) {
		return shifted(x, centreOf(in, across), factor), shifted(y, centreOf(in, up), factor)
	}
	if len(x) <= mostJoined {
		s.X, s.Y = centred(x, y)
		return s
	}
	s.Kind, s.Whole = chart.Dots, func() ([]float64, []float64) { return centred(x, y) }
	s.X, s.Y = centred(chart.Scatter(x, y, 128))
	return s
}

// addOutline draws curves that are in the track's units, about its centre. Only the first has the series' name.
func addOutline(c *chart.Chart, s chart.Series, paths []motion.Path, unit show.Unit, largest float64) {
	for _, p := range paths {
		s.X, s.Y = chart.Scaled(p.X, unit.Factor), chart.Scaled(p.Y, unit.Factor)
		s.Clipped = floats.Max(s.X)-floats.Min(s.X) > largest
		c.Add(s)
		s.Name = ""
	}
}

// centred returns the points in use in the plane of the trajectory, about the centre.
func centred(in *inspect.Inspection) motion.Path {
	across, up := viewOf(in)
	t := in.Used
	return motion.Path{
		X: shifted(t.Pos[across], centreOf(in, across), 1), Y: shifted(t.Pos[up], centreOf(in, up), 1),
		Time: chart.Scaled(t.Frame, t.Dt),
	}
}

// trajectory draws the path about its centre, with its outlines.
func (k *Sketch) trajectory(f inspect.Findings) chart.Chart {
	in, unit := k.in, k.in.Units().Length
	across, up := viewOf(in)
	c := chart.Chart{
		Title: "Trajectory", X: chart.Named(across.String(), unit.Name), Y: chart.Named(up.String(), unit.Name),
		EqualScale: true,
	}
	if len(k.path.X) == 0 {
		c.Empty = "A trajectory needs points with both x and y."
		return c
	}
	if up == model.Z {
		c.Title += " in " + across.String() + up.String()
	}
	c.Add(k.path)
	c.Course = k.course
	wide, tall := c.Bounds()
	largest := 1.2 * max(wide.Span(), tall.Span())                   // an outline that is wider would shrink the path
	if up != model.Z || slices.Contains(in.Axis.Coordinates(), up) { // or else the fit says nothing of z
		addOutlines(in, &c, f, largest)
	}
	if len(k.outliers.X) > 0 {
		c.Add(k.outliers)
	}
	return c
}

// addOutlines draws the outline of each estimate, and a ring for each corral if the track changes.
func addOutlines(in *inspect.Inspection, c *chart.Chart, f inspect.Findings, largest float64) {
	const mostRings = 6 // that a screen can tell apart
	unit, full := in.Units().Length, f.Full
	if f.Segmentation.Changes() && f.Chosen == 0 {
		rings := corralRings(in, f.Segmentation)
		isAnswer := full != nil && full.Motion == analysis.MotionChanges
		each := chart.Series{Name: "each corral", Ink: chart.Best, Extra: !isAnswer || len(rings) > mostRings}
		addOutline(c, each, rings, unit, math.Inf(1))
		full = nil
	}
	for _, one := range curvesOf(in, full) {
		if one.Ink == chart.Best && full.Wall == analysis.WallHard {
			one.Name, one.Extra = "wall", false
		}
		if one.radius > 0 {
			one.Value = unit.Number(one.radius)
		}
		if one.outline != nil {
			addOutline(c, one.Series, one.outline(), unit, largest)
		}
	}
}

// corralRings returns a ring for each segment that is a corral, about the track's centre.
func corralRings(in *inspect.Inspection, segmentation *inspect.Segmentation) (rings []motion.Path) {
	across, up := viewOf(in)
	x, y := centreOf(in, across), centreOf(in, up)
	frames := segmentation.Track.Used.Frame // that track may have had another drift removed
	for i, cut := range segmentation.Segments {
		if part := in.Used.Between(frames[cut.First], frames[cut.Last]); segmentation.L[i] > 0 && part.Len() > 0 {
			rings = append(rings, motion.Ring(stat.Mean(part.Pos[across], nil)-x, stat.Mean(part.Pos[up], nil)-y,
				segmentation.L[i]))
		}
	}
	return rings
}
