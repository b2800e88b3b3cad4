// Package drawing makes the charts of results, which the terminal and the figures then render.
//
// Start at [NewSketch], which gives the plots of one track. populations.go draws a cell, and comparison.go conditions.
package drawing

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// Sketch holds what an inspection's plots need of its points, thinned so that drawing
// them costs the same however long the track is.
type Sketch struct {
	in                 *inspect.Inspection
	path, course       chart.Series
	outliers           chart.Series
	position, filtered chart.Series
	strays             chart.Series // the outliers, against time
	msd                analysis.MSD
	// along is the axis that is drawn against time.
	along model.Axis
	// Settling and Gain need no more than the quick fit. Lags is the longest lag of the MSD.
	Settling, Gain chart.Chart
	Lags           int
}

// Charts are the plots of one track.
type Charts struct{ Trajectory, Position, MSD, Settling, Gain, Drift chart.Chart }

// runs is the number of runs that a long series is thinned to.
const runs = 600

const noFit = "Nothing to draw without a fit."

// NewSketch does the part of the drawing that grows with the track.
func NewSketch(in *inspect.Inspection) *Sketch {
	k := &Sketch{in: in, along: widestAxis(in), Lags: in.Lags()}
	var measuring sync.WaitGroup // a key waits for all this, so the MSD gets a core of its own
	measuring.Go(func() { k.msd = in.MSD() })
	defer measuring.Wait()
	var filtered []analysis.Filtered
	a := k.along
	if in.Data != nil {
		filtered = in.Data.Filter(filterParams(in))
		k.filtered = overTime(in, chart.Series{Name: "filtered", Ink: chart.Raw, Extra: true, Minor: true},
			in.Used.Frame, filtered[slices.Index(in.Axis.Coordinates(), a)].Path, centreOf(in, a))
	}
	k.Settling, k.Gain = settling(in, ofXAndY(filtered)), gainChart(in, filtered)
	if in.Whole.Pos[a] != nil {
		k.position = overTime(in, chart.Series{Name: "measured", Short: "data", Kind: chart.Dots, Thin: true},
			in.Whole.Frame, in.Whole.Pos[a], centreOf(in, a))
	}
	k.path, k.course = inPlane(in, chart.Series{}, in.Used), courseOf(in)
	return k
}

// widestAxis returns y of a fit on several axes if the track spreads clearly more along
// it, as after a hop. Otherwise it is the first axis.
func widestAxis(in *inspect.Inspection) model.Axis {
	pos := in.Whole.Pos
	if len(in.Axis.Coordinates()) > 1 && pos[model.Y] != nil &&
		stat.Variance(pos[model.Y], nil) > 2*stat.Variance(pos[model.X], nil) {
		return model.Y
	}
	return in.Axis.Coordinates()[0]
}

// WithOutliers returns the sketch with the outliers marked.
func (k *Sketch) WithOutliers() *Sketch {
	in, marked := k.in, *k
	name, outliers := "dropped", in.Dropped
	if !in.Settings.DropOutliers {
		name, outliers = "outlier", in.Used.Only(analysis.Outliers(in.Used)[0])
	}
	if a := k.along; outliers.Len() > 0 && outliers.Pos[a] != nil {
		// Dropped ones may lie off the plot, which then keeps the scale of the rest.
		marks := chart.Series{Name: name, Ink: chart.Alert, Kind: chart.Marks, Clipped: true}
		marked.outliers, marked.strays = inPlane(in, marks, outliers),
			overTime(in, marks, outliers.Frame, outliers.Pos[a], centreOf(in, a))
		marked.outliers.Kind = chart.Marks
	}
	return &marked
}

// Charts draws the plots.
func (k *Sketch) Charts(f inspect.Findings) Charts {
	return Charts{
		Trajectory: k.trajectory(f), Position: k.positionChart(f), MSD: msdChart(k.in, k.msd, curvesOf(k.in, f.Full)),
		Settling: k.Settling, Gain: k.Gain, Drift: Drift(k.in),
	}
}

func filterParams(in *inspect.Inspection) model.Params {
	if in.ByHand() {
		return in.Settings.Hand
	}
	return in.Fit.Raw
}

// centreOf returns the origin of the plots on one axis: the corral's centre.
func centreOf(in *inspect.Inspection, a model.Axis) float64 {
	if pos := in.Used.Pos[a]; len(pos) > 0 && !in.Settings.ZeroCentre {
		return stat.Mean(pos, nil)
	}
	return 0
}

func shifted(values []float64, origin, factor float64) []float64 {
	out := make([]float64, len(values))
	for i, v := range values {
		out[i] = (v - origin) * factor
	}
	return out
}

// overTime returns a thinned series of lengths, about the origin, against time.
func overTime(in *inspect.Inspection, s chart.Series, frames, values []float64, origin float64) chart.Series {
	if s.Kind == chart.Dots && len(frames) > 2*runs {
		s.Kind = chart.Line // the extremes alone would look like two bands
	}
	inUnits := func(frames, values []float64) ([]float64, []float64) {
		return chart.Scaled(frames, in.Whole.Dt), shifted(values, origin, in.Units().Length.Factor)
	}
	s.Whole = func() ([]float64, []float64) { return inUnits(frames, values) }
	s.X, s.Y = inUnits(chart.Extremes(frames, values, runs))
	return s
}

// timeChart returns an empty chart of a length against time.
func timeChart(in *inspect.Inspection, title string, length chart.Axis) chart.Chart {
	length.Unit = in.Units().Length.Name
	return chart.Chart{Title: title, X: timeAxis(in.Whole.Units.Time), Y: length}
}

// markWindow shows where the points in use begin and end, if they are not all.
func markWindow(in *inspect.Inspection, c *chart.Chart) {
	whole, used := in.Whole.Frame, in.Used.Frame
	slack := float64(max(in.Settings.Window.Every, 1) + in.DroppedCount)
	if len(used) > 0 && (used[0] > whole[0]+slack || used[len(used)-1] < whole[len(whole)-1]-slack) {
		ends := []float64{used[0] * in.Whole.Dt, used[len(used)-1] * in.Whole.Dt}
		c.Add(chart.Series{Name: "in use", Ink: chart.Marker, Kind: chart.Vertical, X: ends})
	}
}

func (k *Sketch) positionChart(f inspect.Findings) chart.Chart {
	in := k.in
	c := timeChart(in, "Position", chart.Axis{Name: "Position along " + k.along.String(), Short: k.along.String()})
	if len(k.position.X) == 0 {
		c.Empty = noFit
		return c
	}
	unit := in.Units().Length
	levels := func(s chart.Series, distance float64) {
		s.Kind, s.Y, s.Clipped = chart.Level, []float64{-distance * unit.Factor, distance * unit.Factor}, true
		c.Add(s)
	}
	for _, spring := range curvesOf(in, nil) {
		if spring.Value = "±" + unit.Number(spring.radius); len(k.path.X) == 0 { // it has no rings
			levels(spring.Series, spring.radius)
		}
	}
	if f.Full != nil && f.Full.Shape() == analysis.ShapeRound && !f.Segmentation.Changes() {
		levels(chart.Series{Name: "±L/2", Ink: chart.Best, Extra: true}, f.Full.Best.L.Value/2)
	}
	c.Add(k.position)
	if k.position.Kind == chart.Dots && len(k.filtered.X) > 0 && len(k.filtered.X) <= 150 {
		c.Add(k.filtered)
	}
	if len(k.strays.X) > 0 {
		c.Add(k.strays)
	}
	if f.Chosen == 0 {
		markWindow(in, &c)
	}
	if f.Segmentation.Changes() {
		addStrip(f.Segmentation, &c, f.Chosen)
	}
	return c
}

// addStrip shows the segments under a chart against time, with a key to their inks.
func addStrip(s *inspect.Segmentation, c *chart.Chart, chosen int) {
	t, named := s.Track.Used, map[analysis.Motion]bool{}
	for i, cut := range s.Segments {
		span := chart.Range{Lo: t.Frame[cut.First] * t.Dt, Hi: t.Frame[min(cut.Last+1, t.Len()-1)] * t.Dt}
		c.Strip = append(c.Strip, chart.Band{
			Range: span, Ink: InkOf(cut.Motion), Sure: cut.Sure >= 0.85, Chosen: i+1 == chosen,
		})
		if !named[cut.Motion] {
			named[cut.Motion] = true
			c.StripKey = append(c.StripKey, chart.Series{Name: show.Kind(cut.Motion), Ink: InkOf(cut.Motion)})
		}
	}
}

// Drift draws the drift that was removed, against time.
func Drift(in *inspect.Inspection) chart.Chart {
	c := timeChart(in, "Drift removed", chart.Axis{Name: "Drift"})
	c.Empty = "No drift is removed."
	if in.Turn != 0 {
		turn := show.Short(show.Round(in.Turn*180/math.Pi, 2)) + " degrees"
		c.Title, c.Short = "Drift removed, and a turn of "+turn, "Drift, "+turn
	}
	for a, ink := range []chart.Ink{chart.Data, chart.Other} {
		if pos := in.Drift.Pos[a]; len(pos) > 1 {
			name := fmt.Sprintf("%v ends at %s", model.Axis(a), in.Units().Length.Number(pos[len(pos)-1]))
			c.Add(overTime(in, chart.Series{Name: name, Ink: ink}, in.Drift.Frame, pos, 0))
		}
	}
	c.Curves = true
	return c
}

// Centres draws x of a simulated corral against time, with its true centre and the track's own mean.
func Centres(in *inspect.Inspection) chart.Chart {
	c, factor := timeChart(in, "Position", chart.Axis{Name: "Position along x", Short: "x"}), in.Units().Length.Factor
	c.Y.Holds = []float64{-0.75 * in.Truth.L * factor, 0.75 * in.Truth.L * factor}
	level := func(name string, ink chart.Ink, y float64) chart.Series {
		ends := []float64{in.Used.Frame[0], in.Used.Frame[in.Used.Len()-1]}
		return overTime(in, chart.Series{Name: name, Ink: ink}, ends, []float64{y, y}, 0)
	}
	c.Add(level("the true centre", chart.Best, 0), level("its own mean", chart.Raw, centreOf(in, model.X)),
		overTime(in, chart.Series{Name: "the track", Kind: chart.Dots}, in.Used.Frame, in.Used.Pos[model.X], 0))
	c.Curves = true
	return c
}
