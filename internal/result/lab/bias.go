package lab

import (
	"fmt"
	"math"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
)

// Bias returns the bias of a raw κ in a track of so many points.
type Bias func(kappa, points float64) float64

func (b Bias) percent(kappa float64, points int) float64 {
	return 100 * b(kappa, float64(points)) / kappa
}

// Chart draws the expected bias as a fraction of κ, against κ, for tracks of so many
// points, dt apart, and for a quarter and four times as many. Above 100% the correction is undefined.
func (b Bias) Chart(dt float64, points int, rateUnit string) chart.Chart {
	c := chart.Chart{
		Title: "Expected bias of raw κ", X: chart.Named("κ", rateUnit), Y: chart.Axis{Name: "Bias", Unit: "% of κ"},
		LogX: true, Curves: true, FromZero: true,
	}
	fewer, more := max(points/4, 5), 4*points
	from, to := math.Log10(1/(float64(more)*dt)), math.Log10(5/dt)
	c.Add(chart.Series{X: []float64{from, to}, Y: []float64{math.NaN(), math.NaN()}},
		chart.Series{Name: "fails above", Ink: chart.Faint, Kind: chart.Level, Y: []float64{100}},
		chart.Series{Kind: chart.Dots, X: []float64{math.NaN()}, Y: []float64{125}})
	for _, one := range []struct {
		chart.Series
		points int
	}{
		{chart.Series{Name: fmt.Sprintf("N = %d and %d", fewer, more), Ink: chart.Faint}, fewer},
		{chart.Series{Ink: chart.Faint}, more},
		{chart.Series{Name: fmt.Sprintf("N = %d", points), Ink: chart.Raw, Kind: chart.Dashed}, points},
	} {
		one.Clipped = true
		c.Add(chart.Curve(one.Series, from, to, 200,
			func(x float64) float64 { return b.percent(math.Pow(10, x), one.points) }))
	}
	return c
}

// Correctable returns the range of raw κ that the correction leaves positive.
// It is NaN if there is none.
func (b Bias) Correctable(dt float64, points int) (lo, hi float64) {
	lo, hi = math.NaN(), math.NaN()
	for kappa := 0.2 / (float64(points) * dt); kappa*dt < 12; kappa *= 1.002 {
		if b.percent(kappa, points) < 100 {
			hi = kappa
			if math.IsNaN(lo) {
				lo = kappa
			}
		}
	}
	return lo, hi
}

// PaperBias returns the paper's bias: that of one axis of one track, whose centre is estimated.
func PaperBias(dt float64) Bias {
	return func(kappa, points float64) float64 { return analysis.Bias(kappa, dt, int(points)) }
}
