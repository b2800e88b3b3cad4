package inspect

import (
	"context"
	"math"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/support/chart"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// Replay is the quick fit of a track's first points, for ever more of them.
type Replay struct {
	Whole *Inspection
	// Points holds the number that each of the Fits is made from. The last has all.
	Points []int
	Fits   []analysis.Fit
}

// Replay makes up to so many fits. Their points grow by one factor, since the bias falls as 1/N.
// The inspection must be of one track, and have Data. It fails only if ctx is done.
func (in *Inspection) Replay(ctx context.Context, fits int) (*Replay, error) {
	r, all := &Replay{Whole: in}, in.Used.Len()
	first := float64(min(analysis.MinPoints, all))
	for i := range fits {
		points := int(math.Round(first * math.Pow(float64(all)/first, float64(i+1)/float64(fits))))
		if slices.Contains(r.Points, points) {
			continue
		}
		part := in.first(points)
		if err := part.fitUsed(ctx); err != nil {
			return nil, err
		}
		if part.Data != nil {
			r.Points, r.Fits = append(r.Points, points), append(r.Fits, part.Fit)
		}
	}
	return r, nil
}

// first returns the inspection of the first points, which is not yet fitted.
func (in *Inspection) first(points int) *Inspection {
	part := *in
	part.Used, part.Data, part.Settings.Hand = in.Used.Part(0, points), nil, model.Params{}
	return &part
}

// Part returns the inspection of fit i. Its Data are those of the whole track.
func (r *Replay) Part(i int) *Inspection {
	part := r.Whole.first(r.Points[i])
	part.Data, part.Fit = r.Whole.Data, r.Fits[i]
	return part
}

// Film draws a replay.
type Film struct {
	*Replay
	// field is the extent of the whole path, about its centre.
	field [2]chart.Range
}

// NewFilm does the part of the drawing that grows with the track.
func NewFilm(r *Replay) *Film {
	f := &Film{Replay: r}
	path := chart.Chart{Series: []chart.Series{r.Whole.inPlane(chart.Series{}, r.Whole.Used)}}
	f.field[0], f.field[1] = path.Bounds()
	return f
}

// Moment is a replay at one of its fits.
type Moment struct {
	// Correction is as [Inspection.Correction] has it.
	Correction []Answer
	// Picture is the trajectory so far, or the position if the track has one axis.
	// Kappa and Radius trace raw and corrected against the number of points.
	Picture, Kappa, Radius chart.Chart
}

// At returns the moment of fit i. The axes of its charts are those of the last, so that nothing jumps.
func (r *Film) At(i int) Moment {
	part, u := r.Part(i), r.Whole.Units()
	return Moment{
		Correction: part.Correction(),
		Picture:    r.picture(part),
		Kappa:      r.trace(i, "κ", u.Rate, func(p model.Params) float64 { return p.Kappa }),
		Radius:     r.trace(i, "Radius", u.Length, model.Params.Radius),
	}
}

// picture draws a part of the track in the frame of the whole. Its rings lie about its own mean, as its fit has them.
func (r *Film) picture(part *Inspection) chart.Chart {
	const lastSteps = 6 // that are joined
	whole := r.Whole
	k := &Sketch{in: part, along: whole.widestAxis(), path: part.inPlane(chart.Series{}, part.Used)}
	if len(k.path.X) == 0 {
		k.position = part.overTime(chart.Series{Kind: chart.Dots, Thin: true}, part.Used.Frame, part.Used.Pos[k.along],
			part.centre(k.along))
		c := k.positionChart(Findings{Chosen: 1})
		c.X.Holds = []float64{whole.Used.Frame[whole.Used.Len()-1] * whole.Used.Dt}
		return c
	}
	n := part.Used.Len()
	k.course = part.inPlane(chart.Series{}, part.Used.Part(max(n-1-lastSteps, 0), n))
	c := k.trajectory(Findings{})
	across, up := whole.view()
	factor := whole.Units().Length.Factor
	move := func(s *chart.Series) {
		s.X = shifted(s.X, (whole.centre(across)-part.centre(across))*factor, 1)
		s.Y = shifted(s.Y, (whole.centre(up)-part.centre(up))*factor, 1)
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
		c.Add(chart.Series{Name: "truth", Ink: chart.Marker, Kind: chart.Level, Y: []float64{of(truth.Truth()) * unit.Factor}})
	}
	raw.X, raw.Y = raw.X[:last+1], raw.Y[:last+1]
	corrected.X, corrected.Y = raw.X, corrected.Y[:last+1]
	c.Add(raw, corrected)
	return c
}
