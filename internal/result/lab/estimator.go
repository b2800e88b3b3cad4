// Package lab runs every estimator on simulated tracks, and sums up how they did.
//
// Start at [Estimator] and [Summarize].
package lab

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/segment"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// Estimator is one way to get κ and L from a track.
type Estimator int

// The estimators.
const (
	NoiseIgnored Estimator = iota
	NaiveGiven
	NaiveFree
	MSDFit
	Raw
	Corrected
	Best
	BySegment
	ByMotion
	Estimators // their number
)

// About describes an estimator.
type About struct {
	Name, Help string
	Ink        chart.Ink
}

// About returns the estimator's name and more.
func (e Estimator) About() About {
	return [Estimators]About{
		{
			"ignores noise", "Maximum likelihood with the noise ignored, which reads noise as a stiff spring.",
			chart.Data,
		},
		{"given noise", "The paper's older formula, into which you plug a noise that you know.", chart.Data},
		{"borrowed noise", "The same formula, with the noise taken from a fit of free diffusion (Berglund).", chart.Data},
		{"MSD fit", "Least squares on the MSD curve. Its answer moves with the lag cut-off.", chart.Data},
		{"raw", "Maximum likelihood by the Kalman filter, with the noise fitted.", chart.Raw},
		{"corrected", "The raw κ less the bias that Tang and Chen predict.", chart.Corrected},
		{"best", "Our estimate, from the restricted likelihood, with an interval.", chart.Best},
		{"by segment", "The track is cut where it changes, and its corrals are pooled. It is slower.", chart.Other},
		{"by motion", "L under the motion that is found, as the headline quotes it. It gives no κ.", chart.Partly},
	}[e]
}

// Method says which estimators to run, and how.
type Method struct {
	On      [Estimators]bool
	Options analysis.Options
	// GivenNoise is for NaiveGiven, and Lags for MSDFit.
	GivenNoise float64
	Lags       int
}

// Quantity is κ or L.
type Quantity int

// The quantities.
const (
	Kappa Quantity = iota
	L
)

// Of returns the quantity's value in p.
func (q Quantity) Of(p model.Params) float64 { return [...]float64{p.Kappa, p.L()}[q] }

// Trial holds what the estimators made of one track. NaN is undefined, or not run.
type Trial struct {
	Values    [Estimators][2]float64 // by Quantity
	Intervals [2]analysis.Interval   // of Best
	ByMotion  analysis.Interval      // of L
	Confined  bool
	// Motion and the fit of every motion come with Best.
	Motion analysis.Motion
	Fits   []analysis.MotionFit
	// Form is the motion that was found, as it was fitted. It is nil if the motion type is no motion.
	Form *motion.Motion
}

// Label names how the trial read, in a word or two.
func (t Trial) Label() string {
	if t.Form != nil {
		return t.Form.Words.Label
	}
	return show.Kind(t.Motion)
}

// Run applies the method to one axis of a track. The result means nothing once ctx is done.
func (m Method) Run(ctx context.Context, t model.Track, axis model.Axis) (trial Trial) {
	for e := range trial.Values {
		trial.Values[e] = [2]float64{math.NaN(), math.NaN()}
	}
	d, err := analysis.Prepare(axis, m.Options, t)
	if err != nil {
		return trial
	}
	keep := func(e Estimator, p model.Params) { trial.Values[e] = [2]float64{p.Kappa, p.L()} }
	if m.On[Best] || m.On[ByMotion] {
		r, _ := d.Analyze(ctx)
		trial.Values[Best] = [2]float64{r.Best.Kappa.Value, r.Best.L.Value}
		trial.Values[ByMotion][L], trial.ByMotion = r.Quoted(motion.L).Value, r.Quoted(motion.L).Interval
		trial.Motion, trial.Fits = r.Motion, r.Fits
		if fit := r.FitOf(r.Motion); fit != nil {
			trial.Form = fit.Definition()
		}
		trial.Intervals, trial.Confined = [2]analysis.Interval{r.Best.Kappa.Interval, r.Best.L.Interval},
			r.Verdict == analysis.Confined
	}
	fit, _ := d.Fit(ctx)
	keep(Raw, fit.Raw)
	keep(Corrected, fit.Corrected)
	if m.On[NaiveGiven] {
		keep(NaiveGiven, d.Naive(m.GivenNoise))
	}
	if m.On[NaiveFree] {
		free, _ := d.FreeFit(ctx)
		keep(NaiveFree, d.Naive(free.Noise))
	}
	if m.On[MSDFit] {
		keep(MSDFit, d.MSD(m.Lags).Fit())
	}
	if m.On[BySegment] {
		trial.Values[BySegment] = bySegment(ctx, axis, analysis.Recording{Track: t, Options: m.Options})
	}
	if m.On[NoiseIgnored] {
		m.Options.NoiseSource, m.Options.Noise = analysis.NoiseKnown, 0
		d, err = analysis.Prepare(axis, m.Options, t)
		if err == nil {
			fit, _ = d.Fit(ctx)
			keep(NoiseIgnored, fit.Raw)
		}
	}
	return trial
}

// bySegment returns κ and L of a lone track's corrals together. They are NaN if it has none.
func bySegment(ctx context.Context, axis model.Axis, r analysis.Recording) [2]float64 {
	recordings := []analysis.Recording{r}
	learned, err := segment.Learn(ctx, axis, recordings, nil)
	if err != nil {
		return [2]float64{}
	}
	cuts, _ := learned.Cut(ctx, r, nil)
	s, _ := segment.Summarize(ctx, axis, recordings, [][]segment.Stretch{cuts})
	return [2]float64{Kappa: 12 * s.DInside.Value / (s.L.Value * s.L.Value), L: s.L.Value}
}

// Summary is how an estimator did over many trials, where it was defined.
type Summary struct {
	Values                      []float64 // the defined ones, in the order of the trials
	Mean, Median, Spread, Error float64   // Spread is the standard deviation, and Error that of Mean
	// Within is the error, as a fraction of the truth, that nine of the values in ten stay within.
	Within    float64
	Undefined float64 // a share of all trials
	Coverage  float64 // NaN unless there are intervals
}

// Summarize sums up one estimator of one quantity.
func Summarize(trials []Trial, e Estimator, q Quantity, truth float64) Summary {
	s, covered := Summary{Coverage: math.NaN()}, 0
	for i := range trials {
		if v := trials[i].Values[e][q]; !math.IsNaN(v) {
			s.Values = append(s.Values, v)
			interval := trials[i].Intervals[q]
			if e == ByMotion {
				interval = trials[i].ByMotion
			}
			if interval.Covers(truth) {
				covered++
			}
		}
	}
	n := float64(len(s.Values))
	s.Undefined, s.Median, s.Within = 1-n/float64(len(trials)), math.NaN(), math.NaN()
	s.Mean, s.Spread = stat.MeanStdDev(s.Values, nil)
	s.Error = s.Spread / math.Sqrt(n)
	if n > 0 {
		s.Median = stat.Quantile(0.5, stat.Empirical, slices.Sorted(slices.Values(s.Values)), nil)
	}
	if n > 0 && show.Defined(truth) && truth > 0 {
		errors := make([]float64, len(s.Values))
		for i, v := range s.Values {
			errors[i] = math.Abs(v/truth - 1)
		}
		slices.Sort(errors)
		s.Within = stat.Quantile(0.9, stat.Empirical, errors, nil)
	}
	if e == Best || e == ByMotion {
		s.Coverage = float64(covered) / n
	}
	return s
}

// MedianOf returns the median of a motion's quantity over all the trials that have its fit, however they read.
func MedianOf(trials []Trial, m *motion.Motion, quantity string) float64 {
	var values []float64
	for i := range trials {
		for _, fit := range trials[i].Fits {
			if v := fit.Estimate(quantity).Value; fit.Definition().Words.Label == m.Words.Label && !math.IsNaN(v) {
				values = append(values, v)
			}
		}
	}
	if len(values) == 0 {
		return math.NaN()
	}
	slices.Sort(values)
	return values[len(values)/2]
}
