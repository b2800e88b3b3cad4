package drawing

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/show"
)

// ofXAndY leaves out z, which has an S of its own.
func ofXAndY(filtered []analysis.Filtered) []analysis.Filtered {
	return filtered[:min(len(filtered), 2)]
}

func covarianceChart() chart.Chart {
	return chart.Chart{
		Title: "Innovation covariance S", Short: "Innovation S", X: pointAxis(), Empty: noFit, FromZero: true,
		Curves: true,
	}
}

// filterLine returns the series of what the filter gives under the raw fit, or under a guess by hand.
func filterLine(in *inspect.Inspection, name string) chart.Series {
	if in.ByHand() {
		return chart.Series{Name: name, Ink: chart.Hand}
	}
	return chart.Series{Name: name, Ink: chart.Raw, Kind: chart.Dashed}
}

// steadyRule marks the point from which S is steady.
func steadyRule(f analysis.Filtered) chart.Series {
	return chart.Series{
		Name: fmt.Sprintf("steady from point %d", f.Steady+1), Ink: chart.Marker, Kind: chart.Vertical,
		X: []float64{float64(f.Steady + 1)},
	}
}

// settling draws S under the raw and the corrected fit, with the squared innovations that it should predict.
// The points are on a logarithmic axis, since S falls within the first few.
func settling(in *inspect.Inspection, filtered []analysis.Filtered) chart.Chart {
	const (
		lineGrowth, dotGrowth = 1.25, 2 // of the runs of points that are averaged
		fewestSquares         = 12      // in a dot
	)
	c := covarianceChart()
	if len(filtered) == 0 {
		return c
	}
	f, n := filtered[0], len(filtered[0].S)
	area := in.Units().Length.Area(f.S[0])
	c.Y, c.LogX = chart.Axis{Name: "Innovation variance", Unit: area.Name}, true
	c.X.Holds = []float64{0, math.Log10(float64(n))}
	// A free molecule's first S is huge, and would flatten the rest.
	steady := stat.Mean(f.S[n/2:], nil)
	c.Y.Holds = []float64{max(min(f.S[0], 2.5*steady), 1.3*steady) * area.Factor}
	draw := func(s chart.Series, values []float64, fewest int, growth float64) {
		first := 0
		if s.Kind == chart.Dots {
			first = 1 // the first point is not predicted from any other
		}
		for from, to := first, 0; from < n; from = to {
			to = max(from+fewest, int(growth*float64(from)))
			if n-to < fewest {
				to = n
			}
			s.X = append(s.X, math.Log10(float64(from+1)*float64(to))/2)
			s.Y = append(s.Y, stat.Mean(values[from:to], nil)*area.Factor)
		}
		s.Clipped = s.Kind != chart.Dots
		c.Add(s)
	}
	if in.ByHand() {
		draw(filterLine(in, "yours"), f.S, 1, lineGrowth)
	} else {
		draw(filterLine(in, "raw"), f.S, 1, lineGrowth)
	}
	if corrected := in.Fit.Corrected; corrected.Kappa > 0 && !in.ByHand() {
		draw(chart.Series{Name: "corrected", Ink: chart.Corrected}, in.Data.InnovationVariance(corrected), 1, lineGrowth)
	}
	squares := make([]float64, n)
	for _, axis := range filtered {
		for i, miss := range axis.Innovation {
			squares[i] += miss * miss / float64(len(filtered))
		}
	}
	draw(chart.Series{Name: "seen", Kind: chart.Dots}, squares, fewestSquares/len(filtered), dotGrowth)
	c.Point = settlingWords(f.Steady, n)
	return c
}

// settlingWords says whether S is steady as early as the correction assumes, in ever fewer words.
func settlingWords(steady, points int) []string {
	switch at := steady + 1; {
	case steady >= points:
		return []string{"S never settles, but the correction needs it to", "never settles"}
	case float64(steady)/float64(points) > analysis.SteadyWithin:
		return []string{
			fmt.Sprintf("S settles at point %d, too late for the correction", at),
			fmt.Sprintf("settles too late: point %d", at), "settles too late",
		}
	default:
		return []string{
			fmt.Sprintf("S settles by point %d, as the correction needs", at),
			fmt.Sprintf("settles by point %d, as needed", at), fmt.Sprintf("settles by point %d", at), "settles early",
		}
	}
}

// Covariance draws S along the whole track for a figure, against a running mean of the squared innovations.
func Covariance(in *inspect.Inspection) chart.Chart {
	c := covarianceChart()
	if in.Data == nil {
		return c
	}
	filtered := ofXAndY(in.Data.Filter(filterParams(in)))
	f, n := filtered[0], len(filtered[0].S)
	running := analysis.RunningVarianceOf(filtered, min(max(n/6, 5), 2000), 1+n/100)
	line := filterLine(in, "S")
	seen := chart.Series{Name: "e²", Kind: chart.Dots, X: running.Point, Y: running.Seen}
	lower := chart.Series{Name: "band", Ink: chart.Faint, X: seen.X, Y: chart.Scaled(running.Expected, running.Low)}
	upper := chart.Series{Ink: chart.Faint, X: seen.X, Y: chart.Scaled(running.Expected, running.High)}
	area := in.Units().Length.Area(f.S[0])
	c.Y = chart.Axis{Name: "Innovation variance", Unit: area.Name}
	line.X, line.Y = chart.Extremes(floats.Span(make([]float64, n), 1, float64(n)), f.S, runs)
	if in.Used.Frame[n-1]-in.Used.Frame[0] >= float64(n*max(in.Settings.Window.Every, 1)) && n > 60 {
		// Gaps make S leap at every few points, so it is averaged as the squares are.
		line.X, line.Y = append([]float64{1}, seen.X...), append([]float64{f.S[0]}, running.Expected...)
	}
	line.Clipped = true // as in [settling]
	reach := chart.Series{
		Kind: chart.Dots, X: []float64{1, float64(n), math.NaN()},
		Y: []float64{math.NaN(), math.NaN(), min(f.S[0], 1.5*largest(upper.Y))},
	}
	for _, s := range []chart.Series{reach, lower, upper, line, seen} {
		s.Y = chart.Scaled(s.Y, area.Factor)
		c.Add(s)
	}
	if rule := steadyRule(f); f.Steady < n {
		rule.Minor = true
		c.Add(rule)
	}
	return c
}

// gainChart draws the Kalman gain over the first points.
func gainChart(in *inspect.Inspection, filtered []analysis.Filtered) chart.Chart {
	c := chart.Chart{
		Title: "Kalman gain K", X: pointAxis(), Y: chart.Axis{Name: "Kalman gain K"}, Empty: noFit, FromZero: true,
		Curves: true,
	}
	if len(filtered) == 0 {
		return c
	}
	f, n := filtered[0], len(filtered[0].S)
	first, line := min(n, max(20, 4*f.Steady)), filterLine(in, "K ends at "+show.Number(f.Gain[n-1]))
	line.X, line.Y = chart.Extremes(floats.Span(make([]float64, first), 1, float64(first)), f.Gain[:first], runs)
	c.Add(chart.Series{Ink: chart.Faint, Kind: chart.Level, Y: []float64{1}}, line)
	if f.Steady < n {
		c.Add(steadyRule(f))
	}
	return c
}
