package drawing

import (
	"math"
	"slices"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// Film draws a replay.
type Film struct {
	*inspect.Replay
	// field is the extent of the whole path, about its centre.
	field [2]chart.Range
}

// NewFilm does the part of the drawing that grows with the track.
func NewFilm(r *inspect.Replay) *Film {
	f := &Film{Replay: r}
	path := chart.Chart{Series: []chart.Series{inPlane(r.Whole, chart.Series{}, r.Whole.Used)}}
	f.field[0], f.field[1] = path.Bounds()
	return f
}

// Moment is a replay at one of its fits.
type Moment struct {
	// Correction is as [prose.Correction] has it.
	Correction []prose.Headline
	// Picture is the trajectory so far, or the position if the track has one axis.
	// Kappa and Radius trace raw and corrected against the number of points.
	Picture, Kappa, Radius chart.Chart
}

// At returns the moment of fit i. The axes of its charts are those of the last, so that nothing jumps.
func (r *Film) At(i int) Moment {
	part, u := r.Part(i), r.Whole.Units()
	return Moment{
		Correction: prose.Correction(part),
		Picture:    r.picture(part),
		Kappa:      r.trace(i, "κ", u.Rate, func(p model.Params) float64 { return p.Kappa }),
		Radius:     r.trace(i, "Radius", u.Length, model.Params.Radius),
	}
}

// picture draws a part of the track in the frame of the whole. Its rings lie about its own mean, as its fit has them.
func (r *Film) picture(part *inspect.Inspection) chart.Chart {
	const lastSteps = 6 // that are joined
	whole := r.Whole
	k := &Sketch{in: part, along: widestAxis(whole), path: inPlane(part, chart.Series{}, part.Used)}
	if len(k.path.X) == 0 {
		k.position = overTime(part, chart.Series{Kind: chart.Dots, Thin: true}, part.Used.Frame, part.Used.Pos[k.along],
			centreOf(part, k.along))
		c := k.positionChart(inspect.Findings{Chosen: 1})
		c.X.Holds = []float64{whole.Used.Frame[whole.Used.Len()-1] * whole.Used.Dt}
		return c
	}
	n := part.Used.Len()
	k.course = inPlane(part, chart.Series{}, part.Used.Part(max(n-1-lastSteps, 0), n))
	c := k.trajectory(inspect.Findings{})
	across, up := viewOf(whole)
	factor := whole.Units().Length.Factor
	move := func(s *chart.Series) {
		s.X = shifted(s.X, (centreOf(whole, across)-centreOf(part, across))*factor, 1)
		s.Y = shifted(s.Y, (centreOf(whole, up)-centreOf(part, up))*factor, 1)
		s.Clipped = true
	}
	for i := range c.Series {
		move(&c.Series[i])
	}
	move(&c.Course)
	c.X.Holds, c.Y.Holds = []float64{r.field[0].Lo, r.field[0].Hi}, []float64{r.field[1].Lo, r.field[1].Hi}
	return c
}

// trace draws a quantity of the fits up to the given one.
func (r *Film) trace(last int, name string, unit show.Unit, of func(model.Params) float64) chart.Chart {
	const headroom = 2.5 // over the median of raw, since the first fits can be wild
	c := chart.Chart{
		Title: name, X: chart.Axis{Name: "Points used", Short: "N"}, Y: chart.Axis{Name: name, Unit: unit.Name},
		LogX: true, FromZero: true, Curves: true,
	}
	raw := chart.Series{Name: "raw", Ink: chart.Raw, Kind: chart.Dashed, Clipped: true}
	corrected := chart.Series{Name: "corrected", Ink: chart.Corrected, Clipped: true}
	for i, fit := range r.Fits {
		raw.X = append(raw.X, math.Log10(float64(r.Points[i])))
		raw.Y = append(raw.Y, of(fit.Raw)*unit.Factor)
		corrected.Y = append(corrected.Y, of(fit.Corrected)*unit.Factor)
	}
	c.X.Holds = []float64{raw.X[0], raw.X[len(raw.X)-1]}
	if defined := slices.DeleteFunc(slices.Sorted(slices.Values(raw.Y)), math.IsNaN); len(defined) > 0 {
		top := min(max(largest(raw.Y), largest(corrected.Y)), headroom*defined[len(defined)/2])
		c.Y.Holds = []float64{top, raw.Y[len(raw.Y)-1], corrected.Y[len(raw.Y)-1]}
	}
	if truth := r.Whole.Truth; truth != nil && show.Defined(of(truth.Truth())) {
		c.Add(chart.Series{Name: "truth", Ink: chart.Marker, Kind: chart.Level,
			Y: []float64{of(truth.Truth()) * unit.Factor}})
	}
	raw.X, raw.Y = raw.X[:last+1], raw.Y[:last+1]
	corrected.X, corrected.Y = raw.X, corrected.Y[:last+1]
	c.Add(raw, corrected)
	return c
}
