package drawing

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/show"
)

// CheckCharts are the profile likelihood of κ, the spread of the
// positions, and the standardized innovations with their autocorrelation and histogram.
type CheckCharts [5]chart.Chart

// Checks draws the [CheckCharts] of a track. The inspection must have Data.
func Checks(ctx context.Context, in *inspect.Inspection, r *analysis.Result) (CheckCharts, error) {
	const standardized = "Standardized innovation z"
	z := in.Data.Filter(in.Fit.Raw)[0].Standardized()
	n := float64(len(z))
	band := func(name string, size float64) chart.Series {
		return chart.Series{Name: name, Ink: chart.Faint, Kind: chart.Level, Y: []float64{-size, size}}
	}

	series := chart.Chart{
		Title: "Standardized innovations", X: timeAxis(in.Whole.Units.Time), Y: chart.Axis{Name: standardized},
	}
	frames, values := chart.Extremes(in.Used.Frame, z, runs)
	series.Add(band("95% should lie within", 1.96), chart.Series{
		Kind: chart.Dots, X: chart.Scaled(frames, in.Whole.Dt), Y: values,
		Whole: func() ([]float64, []float64) { return chart.Scaled(in.Used.Frame, in.Whole.Dt), z },
	})

	memory := chart.Chart{
		Title: "Their autocorrelation", X: chart.Axis{Name: "Lag in points", Short: "lag"},
		Y: chart.Axis{Name: "Autocorrelation of the innovations"}, FromZero: true,
	}
	rho := analysis.Autocorrelation(z, min(20, len(z)/2))
	memory.Add(band("95% should lie within", 1.96/math.Sqrt(n)),
		chart.Curve(chart.Series{Kind: chart.Bars}, 1, float64(len(rho)), len(rho),
			func(lag float64) float64 { return rho[int(lag+0.5)-1] }))

	const bins = 16
	shape := chart.Chart{
		Title: "Their histogram", X: chart.Axis{Name: standardized, Short: "z"}, Y: chart.Count("point"),
		FromZero: true, Counts: true,
	}
	shape.Add(chart.Histogram(chart.Series{}, z, chart.Range{Lo: -4, Hi: 4}, bins),
		chart.Curve(chart.Series{Name: "normal", Ink: chart.Faint}, -4, 4, 81, func(x float64) float64 {
			return n * 8 / bins * math.Exp(-x*x/2) / math.Sqrt(2*math.Pi)
		}))

	profile, err := profileChart(ctx, in, r)
	return CheckCharts{profile, Spread(r), series, memory, shape}, err
}

func profileChart(ctx context.Context, in *inspect.Inspection, r *analysis.Result) (chart.Chart, error) {
	const points = 40
	c := chart.Chart{
		Title: "Profile log-likelihood of κ", X: chart.Named("κ", in.Units().Rate.Name),
		Y: chart.Axis{Name: "Log-likelihood less its maximum"}, LogX: true,
	}
	lo, hi := r.Best.Kappa.Lo, r.Best.Kappa.Hi
	if !show.Defined(lo) {
		lo = min(r.Best.Kappa.Value/5, 1/(float64(in.Used.Len())*in.Data.Dt()))
	}
	if !show.Defined(hi) {
		hi = max(2*r.Best.Kappa.Value, 4/in.Data.Dt())
	}
	from, to := math.Log10(lo), math.Log10(hi)
	curve := chart.Curve(chart.Series{}, from-(to-from)/4, to+(to-from)/4, points,
		func(x float64) float64 { return math.Pow(10, x) })
	logLik, err := in.Data.Profile(ctx, curve.Y)
	curve.Y = shifted(logLik, in.Fit.LogLik, 1)
	c.Add(chart.Series{Ink: chart.Faint, Kind: chart.Level, Y: []float64{-1.92}}, curve)
	mark := func(name string, ink chart.Ink, kappa float64) {
		if kappa > 0 {
			c.Add(chart.Series{Name: name, Ink: ink, Kind: chart.Vertical, X: []float64{math.Log10(kappa)}})
		}
	}
	mark("raw", chart.Raw, r.Raw.Kappa)
	mark("corrected", chart.Corrected, r.Corrected.Kappa)
	mark("best", chart.Best, r.Best.Kappa.Value)
	return c, err
}

// Rolling draws the centre and L in a window that slides along the whole track.
func Rolling(ctx context.Context, in *inspect.Inspection) (chart.Chart, error) {
	points := min(max(in.Whole.Len()/8, 30), 5000)
	c := timeChart(in, fmt.Sprintf("Rolling fit of %d points", points), chart.Axis{Name: "Centre, and width L"})
	c.Empty = fmt.Sprintf("A rolling fit needs a track of more than %d points.", points)
	segments, err := analysis.Rolling(ctx, in.Whole, in.Axis, in.Options, points, 120)
	if len(segments) == 0 {
		return c, err
	}
	var frames, centres, widths []float64
	for _, s := range segments {
		frames, centres, widths = append(frames, s.Frame), append(centres, s.Centre), append(widths, s.L)
	}
	ends := []float64{in.Whole.Frame[0], in.Whole.Frame[in.Whole.Len()-1]}
	c.Add(overTime(in, chart.Series{}, ends, slices.Repeat([]float64{math.NaN()}, 2), 0),
		overTime(in, chart.Series{Name: "centre"}, frames, centres, centres[0]),
		overTime(in, chart.Series{Name: "raw L", Ink: chart.Raw, Kind: chart.Dots}, frames, widths, 0))
	markWindow(in, &c)
	return c, nil
}

// Spread draws how far the positions lie from their centre, against both a wall and a well.
func Spread(r *analysis.Result) chart.Chart {
	c := chart.Chart{
		Title: "Spread of the positions", Short: "Spread", Y: chart.Count("point"), FromZero: true, Curves: true,
		X:     chart.Axis{Name: "Distance from the centre", Short: "distance", Unit: "SD"},
		Empty: "Only a corral or a channel that is crossed many times shows a wall or a well.",
	}
	s := r.Spread
	if s == nil {
		return c
	}
	verdict := map[analysis.Wall]string{
		analysis.WallHard: "a hard wall", analysis.WallSoft: "a soft well", "": "unclear",
	}
	c.Title, c.Short = c.Title+": "+verdict[r.Wall], c.Short+": "+verdict[r.Wall]
	bins := len(s.Counts)
	reach, area := float64(bins)*analysis.SpreadBin, floats.Sum(s.Counts[:])*analysis.SpreadBin
	expect := func(name string, ink chart.Ink, wall analysis.Wall) {
		c.Add(chart.Curve(chart.Series{Name: name, Ink: ink}, 1e-6, reach, 81,
			func(distance float64) float64 { return area * s.Density(wall, distance) }))
	}
	expect("well", chart.Slowed, analysis.WallSoft)
	expect("wall", chart.Best, analysis.WallHard)
	c.Add(chart.Curve(chart.Series{Name: "seen", Kind: chart.Dots}, analysis.SpreadBin/2, reach-analysis.SpreadBin/2,
		bins,
		func(distance float64) float64 { return s.Counts[int(math.Floor(distance/analysis.SpreadBin))] }))
	return c
}
