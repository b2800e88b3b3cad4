package lab

import (
	"math"
	"testing"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/result/inspect/inspecttest"
	"github.com/corral/corral/model"
)

func TestASummaryLeavesOutWhatIsUndefined(t *testing.T) {
	trials := make([]Trial, 4)
	for i, value := range []float64{1, 2, 6, math.NaN()} {
		trials[i].Values[Best][L] = value
		trials[i].Intervals[L] = analysis.Interval{Lo: value - 1.5, Hi: value + 1.5}
	}
	s := Summarize(trials, Best, L, 2)
	if s.Mean != 3 || s.Median != 2 || s.Undefined != 0.25 || s.Coverage != 2.0/3 || s.Within != 2 {
		t.Errorf("got %+v", s)
	}
}

// Tang and Chen give the bias as (5/2 + exp κΔt + exp(2κΔt)/2)/NΔt.
func TestTheBiasIsThePapers(t *testing.T) {
	want := (2.5 + math.Exp(15*0.025) + math.Exp(2*15*0.025)/2) / (100 * 0.025)
	inspecttest.Near(t, "the bias", PaperBias(0.025)(15, 100), want, 1e-12)
}

func TestEachEstimatorIsRightOnALongTrackUnlessItIgnoresTheNoise(t *testing.T) {
	track := inspecttest.Source(1, func(s *model.Simulation) { s.N, s.Noise = 5000, 0.05 }).Track(0)
	m := Method{Lags: 20}
	for _, e := range []Estimator{NoiseIgnored, MSDFit, Raw, Corrected, Best} {
		m.On[e] = true
	}
	trial := m.Run(t.Context(), track, model.X)
	for _, e := range []Estimator{MSDFit, Raw, Corrected, Best} {
		inspecttest.Near(t, e.About().Name+" κ", trial.Values[e][Kappa], 15, 0.15)
		inspecttest.Near(t, e.About().Name+" L", trial.Values[e][L], 0.4, 0.05)
	}
	if kappa := trial.Values[NoiseIgnored][Kappa]; kappa < 19 || trial.Values[Corrected][Kappa] >= trial.Values[Raw][Kappa] {
		t.Errorf("the values are %v", trial.Values)
	}
}
