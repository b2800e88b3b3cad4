package analysis

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/corral/corral/model"
)

func TestEveryResultHangsTogether(t *testing.T) {
	for i := range 400 {
		s := variedSimulation(i)
		s.Gaps = 0.2 * float64(i%3/2)
		track := s.Track(0)
		if track.Len() < MinPoints {
			continue
		}
		r := mustAnalyze(t, [...]model.Axis{model.X, model.XY}[i%2], Options{Exposure: s.Exposure}, track)
		for _, e := range []Estimate{r.Best.Kappa, r.Best.D, r.Best.Noise, r.Best.L, r.Best.Radius} {
			if !(e.Value > 0 && e.Covers(e.Value)) || math.IsInf(e.Value, 0) {
				t.Errorf("%+v: the estimate %+v", s, e)
			}
		}
		for _, p := range []float64{r.PFree, r.PNoise, r.PFit} {
			if !(p >= 0 && p <= 1) {
				t.Errorf("%+v: p = %g", s, p)
			}
		}
		if closed := !math.IsInf(r.Best.L.Lo, 0) && !math.IsInf(r.Best.L.Hi, 0); closed != (r.Verdict == Confined &&
			r.Motion != MotionChanges) || r.Reason == "" {
			t.Errorf("%+v: %s, %q, with L in %v", s, r.Verdict, r.Reason, r.Best.L.Interval)
		}
		if slices.ContainsFunc(r.Warnings, func(w Warning) bool { return w.Text() == "" }) {
			t.Errorf("%+v: one of %v has no text", s, r.Warnings)
		}
	}
}

func TestALongTrackGivesTheTruth(t *testing.T) {
	s := paperCase
	s.N, s.Gaps, s.Exposure = 50_000, 0.2, 0.02
	best := mustAnalyze(t, model.X, Options{Exposure: s.Exposure}, s.Track(0)).Best
	near(t, "κ", best.Kappa.Value, 15, 0.8)
	near(t, "D", best.D.Value, s.D, 0.012)
	near(t, "noise", best.Noise.Value, s.Noise, 0.002)
	near(t, "L", best.L.Value, s.L, 0.008)
	near(t, "the width of L's interval", best.L.Hi-best.L.Lo, 0.01, 0.004)
}

func TestWarningsComeWithTheirCause(t *testing.T) {
	for warning, spoil := range map[Warning]func(x []float64, i int){
		AxesDisagree:  func(x []float64, i int) { x[i] *= 1.6 },
		Drift:         func(x []float64, i int) { x[i] += 0.001 * float64(i) },
		Jump:          func(x []float64, i int) { x[i] += 0.5 * float64(i/250) },
		VarianceShift: func(x []float64, i int) { x[i] *= float64(1 + i/200) },
	} {
		s, spoiled, clean := paperCase, 0, 0
		s.N, s.Dims = 400, 2
		for k := range 40 {
			track := s.Track(k)
			if slices.Contains(mustAnalyze(t, model.XY, Options{}, track).Warnings, warning) {
				clean++
			}
			for i := range s.N {
				spoil(track.Pos[model.X], i)
			}
			if slices.Contains(mustAnalyze(t, model.XY, Options{}, track).Warnings, warning) {
				spoiled++
			}
		}
		if clean > 2 || spoiled < 34 {
			t.Errorf("%s: %d of 40 clean tracks, and %d of 40 spoiled ones", warning, clean, spoiled)
		}
	}
}

func TestAPoolDoesNotDependOnItsCentres(t *testing.T) {
	s := paperCase
	s.N = 5
	var here, apart []model.Track
	for i := range 600 {
		here, apart = append(here, s.Track(i)), append(apart, s.Track(i))
		for j := range s.N {
			apart[i].Pos[model.X][j] += float64(i)
		}
	}
	lone := s.Track(0).Cut(model.Window{Points: 1})
	a, b := mustAnalyze(t, model.X, Options{}, here...), mustAnalyze(t, model.X, Options{}, append(apart, lone)...)
	near(t, "L with scattered centres", b.Best.L.Value, a.Best.L.Value, 1e-6)
	if !a.Best.L.Covers(s.L) || a.Raw.L() > 0.8*s.L {
		t.Errorf("best L is %+v, and raw %g", a.Best.L, a.Raw.L())
	}
}

func TestCancelling(t *testing.T) {
	d := mustPrepare(t, model.X, Options{}, paperCase.Track(0))
	before, _ := d.Analyze(t.Context())
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := d.Analyze(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if after, _ := d.Analyze(t.Context()); !reflect.DeepEqual(before.Best, after.Best) {
		t.Errorf("%+v became %+v", before.Best, after.Best)
	}
}

func TestTheProfilePeaksAtTheRawFit(t *testing.T) {
	d := mustPrepare(t, model.X, Options{}, paperCase.Track(0))
	fit := mustFit(t, d)
	profile, err := d.Profile(t.Context(), []float64{fit.Raw.Kappa * 0.9, fit.Raw.Kappa, fit.Raw.Kappa * 1.1})
	if near(t, "the peak", profile[1], fit.LogLik, 1e-5); err != nil || slices.Max(profile) != profile[1] {
		t.Errorf("got %v, %v", profile, err)
	}
}

func TestTheBootstrapFindsTheFormulasBias(t *testing.T) {
	s := paperCase
	s.N, s.Noise, s.D = 400, 0.01, 0.05
	d := mustPrepare(t, model.X, Options{NoiseSource: NoiseKnown, Noise: s.Noise}, s.Track(0))
	b, err := d.Bootstrap(t.Context(), s.Truth(), 2000, 1)
	if err != nil || b.Fits != 2000 || b.Error.Kappa > 0.04 {
		t.Fatalf("got %+v, %v", b, err)
	}
	near(t, "the bias of κ", b.Bias.Kappa, Bias(s.Truth().Kappa, s.Dt, s.N), 3*b.Error.Kappa)
}

func TestFramesNeededGivesItsPrecision(t *testing.T) {
	s := paperCase
	s.N = int(FramesNeeded(s.Truth(), s.Dt, 0, 0.1))
	within := 0.0
	for i := range 1000 {
		if l := mustFit(t, mustPrepare(t, model.X, Options{}, s.Track(i))).Raw.L(); math.Abs(l/s.L-1) < 0.1 {
			within++
		}
	}
	near(t, "the share within 10%", within/1000, 0.95, 0.025)
}

func TestRollingFollowsAHop(t *testing.T) {
	s := paperCase
	s.N, s.Jump = 2000, 2
	stretches, err := Rolling(t.Context(), s.Track(0), model.X, Options{}, 500, 3)
	if err != nil || len(stretches) != 3 {
		t.Fatalf("got %v, %v", stretches, err)
	}
	near(t, "the hop", stretches[2].Centre-stretches[0].Centre, s.Jump, 0.06)
	near(t, "L after it", stretches[2].L, s.L, 0.06)
}

func TestRelaxationTimesLeaveOutGaps(t *testing.T) {
	s := paperCase
	s.N = 400
	track := s.Track(0)
	for i := 200; i < s.N; i++ {
		track.Frame[i] += 10_000
	}
	r := mustAnalyze(t, model.X, Options{}, track)
	if want := fmt.Sprintf("over %.0f relaxation times", r.Best.Kappa.Value*400*s.Dt); !strings.Contains(r.Reason,
		want) {
		t.Errorf("%q, want %q", r.Reason, want)
	}
}

func TestOutliersAreFoundAndAHopIsNone(t *testing.T) {
	s := paperCase
	s.N, s.Dims, s.Jump = 300, 2, 1
	track := s.Track(0)
	for _, i := range []int{0, 40, 41, 220} {
		track.Pos[model.Y][i] += 2
	}
	if got := Outliers(track)[0]; !slices.Equal(got, []int{0, 40, 41, 220}) {
		t.Errorf("the outliers are %v", got)
	}
}
