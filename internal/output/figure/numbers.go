package figure

import (
	"cmp"
	"io"
	"math"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/support/show"
)

// writeNumbers writes a row of CSV for each point that the charts draw, or that a thinned series stands for.
func writeNumbers(w io.Writer, charts []chart.Chart) error {
	e := record.PointEncoder(w)
	for i := range charts {
		c, names := &charts[i], map[chart.Ink]string{}
		all := append(stripSeries(c), c.Series...)
		if c.Map != nil {
			all = mapNumbers(c.Map)
		}
		for _, s := range all {
			// A series with no name carries on the last one of its ink, as the second edge of a band does.
			names[s.Ink] = cmp.Or(s.Name, names[s.Ink], "data")
			s.Name = names[s.Ink]
			if s.Whole != nil {
				s.X, s.Y = s.Whole()
			}
			for j := range max(len(s.X), len(s.Y)) {
				if row, drawn := pointOf(c, s, j); drawn {
					row.Panel = PanelLetter(i)
					if err := e.WriteEach(&row); err != nil {
						return err
					}
				}
			}
		}
	}
	return e.Close()
}

// stripSeries returns each band of a chart's strip as its two ends.
func stripSeries(c *chart.Chart) (series []chart.Series) {
	for _, band := range c.Strip {
		for _, key := range c.StripKey {
			if key.Ink == band.Ink {
				key.Kind, key.X = chart.Vertical, []float64{band.Lo, band.Hi}
				series = append(series, key)
			}
		}
	}
	return series
}

// entry returns entry j of a list that may be shorter.
func entry[T int | float64](values []T, j int) float64 {
	if j < len(values) {
		return float64(values[j])
	}
	return math.NaN()
}

// pointOf returns point j of a series, and whether it is drawn. A rule has only one coordinate.
func pointOf(c *chart.Chart, s chart.Series, j int) (r record.PointRow, drawn bool) {
	r = record.PointRow{
		Chart: c, Series: s.Name, X: entry(s.X, j), Y: entry(s.Y, j), Error: entry(s.Error, j),
		Lo: entry(s.Lo, j), Hi: entry(s.Hi, j), Pairs: entry(s.Pairs, j), Tracks: entry(s.Tracks, j),
	}
	drawn = (show.Defined(r.X) || s.Kind == chart.Level) && (show.Defined(r.Y) || s.Kind == chart.Vertical)
	if j < len(s.Names) {
		r.Name = s.Names[j]
	}
	if drawn && c.X.Categories != nil && s.Kind != chart.Level {
		r.Category = c.X.Categories[int(math.Round(r.X))-1]
	}
	if c.LogX {
		r.X = math.Pow(10, r.X)
	}
	if c.LogY {
		r.Y, r.Lo, r.Hi = math.Pow(10, r.Y), math.Pow(10, r.Lo), math.Pow(10, r.Hi)
		r.Error *= r.Y * math.Ln10
	}
	return r, drawn
}
