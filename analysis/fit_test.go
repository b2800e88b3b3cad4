package analysis

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"flag"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/model"
)

var optimumTracks = flag.Int("tracks", 300, "tracks on which the fit is held against Nelder–Mead")

func readReference(t *testing.T, name string) model.Track {
	text, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	track := model.Track{Dt: 0.025}
	for _, row := range rows[1:] {
		frame, _ := strconv.ParseFloat(row[1], 64)
		x, _ := strconv.ParseFloat(row[3], 64)
		track.Frame, track.Pos[0] = append(track.Frame, frame), append(track.Pos[0], x)
	}
	return track
}

func TestReferenceFits(t *testing.T) {
	text, err := os.ReadFile("testdata/expected.json")
	var cases map[string]map[string]float64
	if err = errors.Join(err, json.Unmarshal(text, &cases)); err != nil || len(cases) != 7 {
		t.Fatalf("%d cases, %v", len(cases), err)
	}
	for name, want := range cases {
		d := mustPrepare(t, model.X, Options{Exposure: want["exposure"]}, readReference(t, name))
		fit := mustFit(t, d)
		near(t, name+" loglik", fit.LogLik, want["loglik_raw"], 1e-5)
		near(t, name+" loglik by the filter", d.LogLik(fit.Raw), want["loglik_raw"], 1e-5)
		for field, got := range map[string]float64{
			"kappa_raw": fit.Raw.Kappa, "D_raw": fit.Raw.D, "noise_raw": fit.Raw.Noise, "L_raw": fit.Raw.L(),
			"kappa_corrected": fit.Corrected.Kappa, "L_corrected": fit.Corrected.L(),
		} {
			if v, ok := want[field]; ok {
				near(t, name+" "+field, got, v, 0.005*v)
			}
		}
	}
}

func TestPaperMeans(t *testing.T) {
	var raw, corrected, known []float64
	for i := range 2000 {
		track := paperCase.Track(i)
		fit := mustFit(t, mustPrepare(t, model.X, Options{}, track))
		raw, corrected = append(raw, fit.Raw.Kappa), append(corrected, fit.Raw.Kappa-fit.Bias)
		known = append(known, mustFit(t, mustPrepare(t, model.X, Options{ZeroCentre: true}, track)).Raw.Kappa)
	}
	t.Logf("mean κ: raw %.2f, corrected %.2f, centre known %.2f", stat.Mean(raw, nil), stat.Mean(corrected, nil),
		stat.Mean(known, nil))
	near(t, "mean raw κ", stat.Mean(raw, nil), 18.1, 0.5)
	near(t, "mean corrected κ", stat.Mean(corrected, nil), 15.9, 0.5)
	near(t, "mean raw κ with the centre known", stat.Mean(known, nil), 16.3, 0.5)
}

func TestALowPeakOnALevelRidgeIsFound(t *testing.T) {
	even, gappy := variedSimulation(128374), variedSimulation(9635)
	even.N, even.Exposure, gappy.N, gappy.Gaps = 40, 0, gappy.N/2+15, 0.2
	for _, s := range []model.Simulation{even, gappy} {
		d := mustPrepare(t, model.X, Options{}, s.Track(0))
		_, logLik := d.NelderMead()
		near(t, "the log-likelihood", mustFit(t, d).LogLik, logLik, 1e-6)
	}
}

func TestFitFindsTheGlobalOptimum(t *testing.T) {
	for name, vary := range map[string]func(i int, s *model.Simulation) (model.Axis, Options){
		"even": func(i int, _ *model.Simulation) (model.Axis, Options) {
			return [...]model.Axis{model.X, model.X, model.X, model.XY}[i%4], Options{}
		},
		"gaps, blur or known noise": func(i int, s *model.Simulation) (model.Axis, Options) {
			s.N, s.Gaps = s.N/2+15, 0.2*float64(i%2)
			return model.X, [...]Options{{}, {Exposure: s.Exposure}, {Exposure: s.Dt},
				{NoiseSource: NoiseKnown, Noise: s.Noise}, {ZeroCentre: true}}[i%5]
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			worst := 0.0
			for i := range *optimumTracks {
				s := variedSimulation(i)
				axis, options := vary(i, &s)
				d, err := Prepare(axis, options, s.Track(0))
				if errors.Is(err, ErrTooShort) {
					continue
				}
				fit := mustFit(t, d)
				near(t, "the filter's log-likelihood at the fit", d.LogLik(fit.Raw), fit.LogLik, 1e-6)
				reference, logLik := d.NelderMead()
				if worst = max(worst, logLik-fit.LogLik); logLik-fit.LogLik > 1e-6 {
					t.Errorf("track %d, N = %d, %+v: %+v is %.2g below %+v", i, s.N, options, fit.Raw,
						logLik-fit.LogLik, reference)
				}
			}
			t.Logf("%d tracks: at worst %.2g below Nelder–Mead", *optimumTracks, worst)
		})
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	for _, gaps := range []float64{0, 0.2} {
		s := paperCase
		s.Gaps = gaps
		track := s.Track(3)
		want := mustAnalyze(t, model.X, Options{}, track)
		for _, size := range []float64{1e-6, 1e3} {
			got := mustAnalyze(t, model.X, Options{}, track.Rescaled(size, model.Arbitrary))
			near(t, "κ", got.Raw.Kappa/want.Raw.Kappa, 1, 1e-6)
			near(t, "L", got.Raw.L()/size/want.Raw.L(), 1, 1e-6)
			near(t, "best L", got.Best.L.Value/size/want.Best.L.Value, 1, 1e-6)
		}
	}
}

func TestUndefinedCorrectionSaysWhy(t *testing.T) {
	d := mustPrepare(t, model.X, Options{}, paperCase.Track(0))
	for kappa, want := range map[float64]string{1: "relaxation times", 150: "within a frame",
		math.NaN(): "pure noise"} {
		fit := Fit{Raw: model.Params{Kappa: kappa, D: 0.2}}
		if d.correct(&fit); !math.IsNaN(fit.Corrected.Kappa) || !strings.Contains(fit.Why, want) {
			t.Errorf("κ = %v: corrected %v, %q", kappa, fit.Corrected.Kappa, fit.Why)
		}
	}
}

func TestRefusals(t *testing.T) {
	good := paperCase.Track(0)
	constant, repeated := paperCase.Track(0), paperCase.Track(0)
	clear(constant.Pos[model.X])
	repeated.Frame[5] = 4
	for want, c := range map[error]struct {
		track   model.Track
		axis    model.Axis
		options Options
	}{
		ErrTooShort: {track: good.Cut(model.Window{Points: 9})},
		ErrConstant: {track: constant},
		ErrRepeated: {track: repeated},
		ErrNoAxis:   {track: good, axis: model.Z},
		ErrExposure: {track: good, options: Options{Exposure: 0.03}},
		ErrNoSigma:  {track: good, options: Options{NoiseSource: NoisePerPoint}},
		ErrRange:    {track: good.Rescaled(1e200, model.Arbitrary)},
	} {
		if _, err := Prepare(c.axis, c.options, c.track); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := mustPrepare(t, model.X, Options{}, good).Analyze(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled analysis gave %v", err)
	}
}
