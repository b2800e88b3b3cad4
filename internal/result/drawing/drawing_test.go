package drawing

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/segment"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/inspect/inspecttest"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

func seriesOf(t *testing.T, c chart.Chart, name string) chart.Series {
	t.Helper()
	at := slices.IndexFunc(c.Series, func(s chart.Series) bool { return s.Name == name })
	if at < 0 {
		t.Fatalf("%s has no series %q", c.Title, name)
	}
	return c.Series[at]
}

func last(values []float64) float64 { return values[len(values)-1] }

func TestTheRingsHaveTheRawAndTheCorrectedRadius(t *testing.T) {
	in, _ := inspecttest.Track(t, inspecttest.Source(1, nil))
	in.Fit.Raw, in.Fit.Corrected = model.Params{Kappa: 20, D: 0.225}, model.Params{Kappa: 10, D: 0.2}
	c := NewSketch(in).Charts(inspect.Findings{}).Trajectory
	for name, radius := range map[string]float64{"raw": 150, "corrected": 200} {
		ring := seriesOf(t, c, name)
		inspecttest.Near(t, name, math.Hypot(ring.X[3], ring.Y[3]), radius, 1e-9)
		inspecttest.Says(t, ring.Value, fmt.Sprint(radius))
	}
	inspecttest.Near(t, "the first x", c.Series[0].X[0], 1e3*(in.Used.Pos[0][0]-stat.Mean(in.Used.Pos[0], nil)), 1e-9)
}

func TestTheMSDAndSFollowTheirFormulas(t *testing.T) {
	in, _ := inspecttest.Track(t, inspecttest.Source(1, func(s *model.Simulation) { s.N = 2000 }))
	c := NewSketch(in).Charts(inspect.Findings{})
	const variance, noise = 0.4 * 0.4 / 12, 0.025 * 0.025
	measured := seriesOf(t, c.MSD, "measured")
	inspecttest.Near(t, "the first lag", measured.X[0], 0.025, 1e-9)
	inspecttest.Near(t, "the first MSD", measured.Y[0], 2*variance*(1-math.Exp(-15*0.025))+2*noise, 0.06)
	for name, p := range map[string]model.Params{"raw": in.Fit.Raw, "corrected": in.Fit.Corrected} {
		curve := seriesOf(t, c.MSD, name)
		inspecttest.Near(t, name+" MSD", last(curve.Y), p.MSD(last(curve.X), 0), 1e-9)
		inspecttest.Near(t, name+" first S", seriesOf(t, c.Settling, name).Y[0], p.D/p.Kappa+p.Noise*p.Noise, 1e-9)
	}
	steady := last(seriesOf(t, c.Settling, "raw").Y)
	inspecttest.Near(t, "the squared innovations", last(seriesOf(t, c.Settling, "seen").Y), steady, 0.1)
	inspecttest.Near(t, "their running mean", stat.Mean(seriesOf(t, Covariance(in), "e²").Y, nil), steady, 0.05)
	inspecttest.Says(t, c.Settling.Point[0], "as the correction needs")
}

func TestTheErrorsOfAnMSDAreInItsUnit(t *testing.T) {
	in, _ := inspecttest.Track(t, inspecttest.Source(1, nil))
	msd := in.MSD()
	s := measured(in, chart.Series{}, msd, show.Unit{Factor: 1}, show.Unit{Name: "nm²", Factor: 1e6})
	inspecttest.Near(t, "the relative error", s.Error[0]/s.Y[0], math.Sqrt(2.0/(2*99)), 0.02)
}

func TestEachSegmentHasARingOfItsOwnWidthAndABand(t *testing.T) {
	s := inspecttest.Hopping(t)
	for i, ring := range corralRings(s.Track, s) {
		inspecttest.Near(t, "a ring's radius", extent(ring.X)/2, s.L[i]/math.Sqrt(6), 0.01)
	}
	strip := NewSketch(s.Track).Charts(inspect.Findings{Segmentation: s}).Position.Strip
	if len(strip) != 2 || strip[0].Hi != 1 || strip[1].Lo != 1 {
		t.Errorf("the strip is %+v", strip)
	}
}

func TestAFilmTracesEachFitAgainstItsPoints(t *testing.T) {
	in, _ := inspecttest.Track(t, inspecttest.Source(1, func(s *model.Simulation) { s.N = 160 }))
	replay, _ := in.Replay(t.Context(), 4)
	m := NewFilm(replay).At(2)
	inspecttest.Near(t, "the points", math.Pow(10, last(seriesOf(t, m.Kappa, "raw").X)), 80, 1e-9)
	inspecttest.Near(t, "raw κ", last(seriesOf(t, m.Kappa, "raw").Y), replay.Fits[2].Raw.Kappa, 1e-9)
	inspecttest.Near(t, "the radius", last(seriesOf(t, m.Radius, "corrected").Y),
		1e3*replay.Fits[2].Corrected.Radius(), 1e-9)
}

func TestTheJumpsAndTheDistributionAreInPercent(t *testing.T) {
	p := inspecttest.Cell(t)
	seen, expected := seriesOf(t, Jumps(p), "seen"), seriesOf(t, Jumps(p), "model")
	inspecttest.Near(t, "the jumps", floats.Sum(seen.Y), 100, 1e-9)
	// A Rayleigh distribution has the mean √(π·MSD/2), with the MSD of one axis.
	mean := 1e3 * math.Sqrt(math.Pi/2*(2*0.2*0.025+2*0.025*0.025))
	inspecttest.Near(t, "the mean jump", stat.Mean(seen.X, seen.Y), mean, 0.05)
	inspecttest.Near(t, "the model's", stat.Mean(expected.X, expected.Y), mean, 0.05)
	d := Distribution(p).Series[0]
	inspecttest.Near(t, "the distribution", floats.Sum(d.Y), 100, 1e-9)
	inspecttest.Near(t, "its mean", math.Pow(10, stat.Mean(d.X, d.Y)), 0.2, 0.2)
}

func TestTheSurvivalFallsAtTheRateOfTheDwell(t *testing.T) {
	seen := segment.Survival{Time: []float64{0, 2}, Fraction: []float64{1, 0.4}, Ended: 5}
	c := survivalChart(seen, 2, show.Units{})
	inspecttest.Near(t, "the model at the dwell time", last(c.Series[0].Y), 100/math.E, 1e-9)
	inspecttest.Near(t, "what is seen", last(c.Series[1].Y), 40, 1e-9)
}

func TestEachConditionHasItsMeanAndItsCells(t *testing.T) {
	c, q := inspecttest.Comparison(t)
	means, cells := seriesOf(t, Cells(c, q), "mean, 95% interval"), seriesOf(t, Cells(c, q), "cell")
	for k, d := range []float64{0.2, 0.8} {
		e := c.Conditions[k].Values[q]
		inspecttest.Near(t, "a cell", cells.Y[k], d, 0.15)
		if means.Y[k] != e.Value || means.Lo[k] != e.Lo || means.Hi[k] != e.Hi || math.Round(means.X[k]) != float64(k+1) {
			t.Errorf("%+v is drawn as %+v", e, means)
		}
	}
	if mobile := seriesOf(t, chart.Chart{Series: Map(c.Conditions[0].Cells[0].Field(c.Axis), StateLayer).Map.Numbers()},
		"mobile"); len(mobile.X) != 100 {
		t.Errorf("%d tracks are mapped as mobile", len(mobile.X))
	}
}

func TestTheOverviewCountsOnlyCorralsInL(t *testing.T) {
	units := model.Units{Length: model.Micrometre, Time: model.Second}
	o := NewOverview(slices.Values([]TrackMark{
		{Motion: analysis.MotionCorral, Units: units, L: 0.3, D: 0.1},
		{Motion: analysis.MotionFree, Units: units, L: 9, D: 0.1},
	}))
	widths := o.L.Series[0]
	inspecttest.Near(t, "L", math.Pow(10, stat.Mean(widths.X, widths.Y)), 300, 0.03)
	if floats.Sum(o.D.Series[0].Y) != 2 {
		t.Errorf("D is %v", o.D.Series[0].Y)
	}
}
