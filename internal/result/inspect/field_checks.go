package inspect

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/analysis/segment"
	"github.com/corral/corral/internal/support/chart"
	"github.com/corral/corral/internal/support/show"
)

// JumpsChart draws the histogram of the distances that molecules go in one frame, with the model's curve.
func (p *Populations) JumpsChart() chart.Chart { return jumpsChart(p.Jumps, p.Pool.Units().Length) }

func jumpsChart(jumps population.Jumps, unit show.Unit) chart.Chart {
	c := chart.Chart{
		Title: "Jump distances", Short: "Jumps", X: chart.Axis{Name: "Distance in one frame", Unit: unit.Name},
		Y: StepsAxis(), FromZero: true, Curves: true, Empty: "No step takes one frame.",
	}
	if len(jumps.Seen) == 0 {
		return c
	}
	var middles []float64
	for bin := range jumps.Seen {
		middles = append(middles, (float64(bin)+0.5)*jumps.Width*unit.Factor)
	}
	percent := 100 / floats.Sum(jumps.Seen)
	c.Add(chart.Series{Name: "seen", Kind: chart.Bars, X: middles, Y: chart.Scaled(jumps.Seen, percent)},
		chart.Series{Name: "model", Ink: chart.Best, X: middles, Y: chart.Scaled(jumps.Expected, percent)})
	return c
}

// SurvivalChart cuts the tracks, and draws how long they stay bound or in
// one corral, with the model's curve. It fails only if ctx is done.
func (w Work) SurvivalChart(ctx context.Context, p *Populations) (chart.Chart, error) {
	if !show.Defined(p.Result.Answer.Dwell.Value) {
		return survivalChart(segment.Survival{}, math.NaN(), p.Pool.Units()), nil
	}
	recordings, cuts, err := w.cutAll(ctx, p)
	if err != nil {
		return chart.Chart{}, err
	}
	return survivalChart(segment.SurvivalOf(recordings, cuts), p.Result.Answer.Dwell.Value, p.Pool.Units()), nil
}

func survivalChart(s segment.Survival, dwell float64, u Units) chart.Chart {
	c := chart.Chart{
		Title: "Dwell survival", Short: "Dwell", X: chart.Axis{Name: "Dwell time", Short: "t", Unit: u.Time.Name},
		Y: chart.Axis{Name: "Still there", Unit: "% of dwells"}, FromZero: true, Curves: true,
		Empty: "Too few dwells are seen to end.",
	}
	if s.Ended == 0 {
		return c
	}
	expected := chart.Series{Name: "model", Ink: chart.Best, X: floats.Span(make([]float64, 60), 0, floats.Max(s.Time))}
	for _, t := range expected.X {
		expected.Y = append(expected.Y, 100*math.Exp(-t/dwell))
	}
	seen := chart.Series{Name: "seen (misses brief exits)", Kind: chart.Dots}
	seen.X, seen.Y = s.Time, chart.Scaled(s.Fraction, 100)
	c.Add(expected, seen)
	return c
}
