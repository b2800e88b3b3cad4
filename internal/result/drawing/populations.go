package drawing

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/analysis/segment"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/show"
)

// Jumps draws the histogram of the distances that molecules go in one frame, with the model's curve.
func Jumps(p *inspect.Populations) chart.Chart { return jumpsChart(p.Jumps, p.Pool.Units().Length) }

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

// Survival cuts the tracks, and draws how long they stay bound or in
// one corral, with the model's curve. It fails only if ctx is done.
func Survival(ctx context.Context, w inspect.Work, p *inspect.Populations) (chart.Chart, error) {
	if !show.Defined(p.Result.Answer.Dwell.Value) {
		return survivalChart(segment.Survival{}, math.NaN(), p.Pool.Units()), nil
	}
	recordings, cuts, err := w.CutAll(ctx, p)
	if err != nil {
		return chart.Chart{}, err
	}
	return survivalChart(segment.SurvivalOf(recordings, cuts), p.Result.Answer.Dwell.Value, p.Pool.Units()), nil
}

func survivalChart(s segment.Survival, dwell float64, u show.Units) chart.Chart {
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

// PopulationMSD draws the MSD of the tracks that most likely belong to population k, with its curve.
// Where molecules switch, it takes only the tracks that are in it nearly throughout.
func PopulationMSD(p *inspect.Populations, k int) chart.Chart {
	const lags, throughout = 10, 0.9
	one := p.Populations[k]
	var own []analysis.Recording
	for i, offered := range p.Pool.Data.Used() {
		if p.Likeliest(i) == k && (!show.Defined(one.Dwell.Value) || one.Chances[i] > throughout) {
			own = append(own, p.Pool.Members.Recordings[offered])
		}
	}
	title := fmt.Sprintf("MSD of population %d", k+1)
	d, err := analysis.PrepareInPlace(p.Pool.Axis, own)
	if err != nil {
		return chart.Chart{Title: title, Empty: "Too few tracks are of it throughout."}
	}
	fitted := curve{Series: chart.Series{Name: show.Kind(one.Motion), Ink: InkOf(one.Motion)}, msd: one.MSD}
	c := msdChart(p.Pool, d.MSD(lags), []curve{fitted})
	c.Title = title
	return c
}

func distributionChart(unit show.Unit) chart.Chart {
	return chart.Chart{
		Title: "Distribution of D", X: DiffusionAxis(unit), Y: StepsAxis(), LogX: true, FromZero: true,
	}
}

func distributionSeries(s chart.Series, d population.Distribution, unit show.Unit) chart.Series {
	for j, value := range d.D {
		s.X, s.Y = append(s.X, math.Log10(value*unit.Factor)), append(s.Y, 100*d.Share[j])
	}
	return s
}

// Distribution draws the distribution of D.
func Distribution(p *inspect.Populations) chart.Chart {
	unit := p.Pool.Units().Diffusion
	c := distributionChart(unit)
	c.Add(distributionSeries(chart.Series{Name: "each track as free", Kind: chart.Bars}, p.Distribution, unit))
	return c
}

// SegmentCharts draws the jump distances, the survival of the dwells, and the histogram of the corrals' widths.
// The segments must have a model.
func SegmentCharts(s *inspect.FileSegments) []chart.Chart {
	u := s.Inspection.Units()
	var widths []float64
	for k, r := range s.Recordings {
		for _, cut := range s.Segments[k] {
			if motion.Is(cut.Motion, motion.Confined) {
				widths = append(widths, cut.RoughL(r.Track, s.Inspection.Axis)*u.Length.Factor)
			}
		}
	}
	return []chart.Chart{
		Jumps(s.Model), survivalChart(segment.SurvivalOf(s.Recordings, s.Segments), s.Dwell.Value, u),
		chart.Spread("Rough L, noise included", WidthAxis(u.Length), "corral", widths, chart.Best),
	}
}
