package main

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/model"
)

func bestL(r analysis.Result) float64     { return r.Best.L.Value }
func bestKappa(r analysis.Result) float64 { return r.Best.Kappa.Value }
func bestD(r analysis.Result) float64     { return r.Best.D.Value }
func confined(r analysis.Result) bool     { return r.Verdict == analysis.Confined }
func misfit(r analysis.Result) bool       { return r.PFit < 0.05 }

func warned(w analysis.Warning) func(analysis.Result) bool {
	return func(r analysis.Result) bool { return slices.Contains(r.Warnings, w) }
}

func (o outcomes) coverage(sim model.Simulation) (l, kappa figure) {
	return o.share(func(r analysis.Result) bool { return r.Best.L.Covers(sim.L) }),
		o.share(func(r analysis.Result) bool { return r.Best.Kappa.Covers(sim.Truth().Kappa) })
}

func median(sorted []float64) figure {
	if len(sorted) == 0 {
		return measured(math.NaN(), math.NaN())
	}
	quantile := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, sorted, nil) }
	return measured(quantile(0.5), 0.93*(quantile(0.75)-quantile(0.25))/math.Sqrt(float64(len(sorted))))
}

func mean(values []float64) figure {
	m, sd := stat.MeanStdDev(values, nil)
	return measured(m, sd/math.Sqrt(float64(len(values))))
}

func worstTenth(errors []float64) float64 {
	sizes := make([]float64, len(errors))
	for i, e := range errors {
		sizes[i] = math.Abs(e)
	}
	slices.Sort(sizes)
	return stat.Quantile(0.9, stat.Empirical, sizes, nil)
}

func (s *study) corrals() {
	// D, L in nm, noise in nm and N. The prior was set on the first list, and has never seen the second.
	tuned := [][4]float64{
		{0.2, 400, 50, 100}, {0.2, 400, 50, 50}, {0.2, 400, 25, 30}, {0.2, 250, 25, 400}, {0.2, 250, 25, 100},
		{0.2, 500, 25, 400}, {0.02, 250, 25, 100}, {0.02, 400, 25, 400}, {0.02, 500, 25, 400},
	}
	unseen := [][4]float64{
		{0.1, 300, 35, 60}, {0.5, 700, 40, 150}, {0.05, 200, 15, 80}, {1, 1000, 60, 40}, {0.01, 150, 20, 250},
		{0.3, 350, 10, 200}, {0.08, 550, 70, 300},
	}
	s.accuracy("OU, on the settings that the prior was set on", model.OU, tuned, true)
	s.accuracy("OU, on other settings", model.OU, unseen, false)
	s.accuracy("A box with hard walls", model.Box, tuned[:6], false)
	s.falseAlarms()
	s.powerAndBlur()
	s.pooling()
}

// accuracy measures the estimates, and holds them to the targets if they are promised.
func (s *study) accuracy(title string, motion model.Motion, cases [][4]float64, promised bool) {
	hold := func(name string, f figure, lo, hi float64) string { return s.holdIf(promised, name, f, lo, hi) }
	s.table(title, "D, L nm, noise nm, N", "L bias: raw", "corrected", "best", "κ bias: best",
		"90% error in L: corrected", "best", "covers L", "covers κ", "confined", "p_fit < 0.05")
	logRatio := 0.0
	for i, c := range cases {
		name := fmt.Sprintf("%g, %g, %g, %g", c[0], c[1], c[2], c[3])
		sim := model.Simulation{Motion: motion, D: c[0], L: c[1] / 1000, Noise: c[2] / 1000, N: int(c[3])}
		o := s.single(sim, analysis.Options{})
		raw := o.errors(func(r analysis.Result) float64 { return r.Raw.L() }, sim.L)
		corrected := o.errors(func(r analysis.Result) float64 { return r.Corrected.L() }, sim.L)
		best := o.errors(bestL, sim.L)
		coversL, coversKappa := o.coverage(sim)
		leastPower := 0.0
		if i == 0 {
			leastPower = 90
		}
		s.row(name, plain(median(raw)), plain(median(corrected)),
			hold(name+", bias of L", median(best), -5, 5), hold(name+", bias of κ",
				median(o.errors(bestKappa, sim.Truth().Kappa)), -15, 15),
			fmt.Sprintf("%.0f", worstTenth(corrected)), fmt.Sprintf("%.0f", worstTenth(best)),
			hold(name+", coverage of L", coversL, 93, 99), hold(name+", coverage of κ", coversKappa, 93, 99),
			hold(name+", power", o.share(confined), leastPower, 100),
			hold(name+", size of p_fit", o.share(misfit), 3, 7))
		logRatio += math.Log(worstTenth(best)/worstTenth(corrected)) / float64(len(cases))
	}
	fmt.Fprintf(s.out, "\nThe 90%% error of best is %s%% of the correction's, as a geometric mean.\n",
		hold("error against the correction's", measured(100*math.Exp(logRatio), 30/math.Sqrt(float64(s.tracks))), 0,
			80))
}

func (s *study) falseAlarms() {
	s.table("Called confined when it is not", "Tracks", "N = 30", "N = 100", "N = 400")
	for _, c := range []struct {
		name     string
		sim      model.Simulation
		options  analysis.Options
		together bool
	}{
		{name: "free, no noise", sim: model.Simulation{D: 0.2}},
		{name: "free, noise 50 nm", sim: model.Simulation{D: 0.2, Noise: 0.05}},
		{name: "free, D = 0.02, noise 50 nm", sim: model.Simulation{D: 0.02, Noise: 0.05}},
		{name: "free, noise, 20% gaps", sim: model.Simulation{D: 0.2, Noise: 0.05, Gaps: 0.2}},
		{
			name: "free, noise, blur given", sim: model.Simulation{D: 0.2, Noise: 0.025, Exposure: 0.025},
			options: analysis.Options{Exposure: 0.025},
		},
		{name: "free, noise, blur not given", sim: model.Simulation{D: 0.2, Noise: 0.025, Exposure: 0.025}},
		{
			name: "free, noise known", sim: model.Simulation{D: 0.2, Noise: 0.05}, options: analysis.Options{
				NoiseSource: analysis.NoiseKnown, Noise: 0.05,
			},
		},
		{
			name: "free, noise stated 20% low", sim: model.Simulation{D: 0.2, Noise: 0.05}, options: analysis.Options{
				NoiseSource: analysis.NoiseKnown, Noise: 0.04,
			},
		},
		{name: "free, noise, xy", sim: model.Simulation{D: 0.2, Noise: 0.05}, together: true},
		{name: "white noise", sim: model.Simulation{Noise: 0.05}},
		{name: "white noise, 20% gaps", sim: model.Simulation{Noise: 0.05, Gaps: 0.2}},
		{
			name: "white noise, exposure given", sim: model.Simulation{Noise: 0.05},
			options: analysis.Options{Exposure: 0.025},
		},
		{name: "white noise, xy", sim: model.Simulation{Noise: 0.05}, together: true},
	} {
		cells, axis := []string{c.name}, model.X
		if c.together {
			axis = model.XY
		}
		for _, n := range []int{30, 100, 400} {
			c.sim.Motion, c.sim.N = model.Free, n
			cells = append(cells, s.hold(fmt.Sprintf("%s, N = %d", c.name, n),
				s.analyze(c.sim, c.options, axis, s.tracks, 1, nil).share(confined), 0, 6.5))
		}
		s.row(cells...)
	}
}

func (s *study) powerAndBlur() {
	s.table("Jumps and blur, N = 400, noise 25 nm", "Case", "Percent")
	for _, c := range [][2]float64{{0.2, 0.25}, {0.2, 0.4}, {0.02, 0.4}} {
		name := fmt.Sprintf("p_fit < 0.05 after a jump of 2L; D = %g, L = %g nm", c[0], 1000*c[1])
		sim := model.Simulation{D: c[0], L: c[1], Noise: 0.025, N: 400, Jump: 2 * c[1]}
		s.row(name, s.hold(name, s.single(sim, analysis.Options{}).share(misfit), 80, 100))
	}
	blurred := model.Simulation{D: 0.2, L: 0.4, Noise: 0.025, N: 400, Exposure: 0.025}
	given, ignored := s.single(blurred, analysis.Options{Exposure: 0.025}), s.single(blurred, analysis.Options{})
	s.row("Full-frame exposure given: bias of best κ", s.hold("κ with blur", median(given.errors(bestKappa, 15)), -6,
		6))
	s.row("Full-frame exposure given: bias of best D", s.hold("D with blur", median(given.errors(bestD, 0.2)), -6, 6))
	s.row("Exposure not given: bias of best D", plain(median(ignored.errors(bestD, 0.2))))
	s.row("Exposure not given: `blur_suspected`", plain(ignored.share(warned(analysis.BlurSuspected))))
	blurred.Exposure = 0
	s.row("No blur: `blur_suspected`",
		plain(s.single(blurred, analysis.Options{}).share(warned(analysis.BlurSuspected))))
}

func (s *study) pooling() {
	s.table("Pooling, L = 500 nm, D = 0.2, noise 30 nm", "Tracks × points", "mean L bias", "mean κ bias", "covers L",
		"covers κ", "`mixed_tracks`", "free called confined", "200 and 600 nm: `mixed_tracks`")
	for _, c := range [][2]int{{500, 20}, {2000, 10}} {
		name, sim := fmt.Sprintf("%d × %d", c[0], c[1]), model.Simulation{L: 0.5, D: 0.2, Noise: 0.03, N: c[1]}
		pool := func(repeats int, vary func(int, *model.Simulation)) outcomes {
			return s.analyze(sim, analysis.Options{}, model.X, repeats, c[0], vary)
		}
		o := pool(s.repeats, nil)
		free := pool(s.repeats, func(_ int, sim *model.Simulation) { sim.Motion = model.Free })
		mixed := pool(s.repeats/10+1, func(i int, sim *model.Simulation) { sim.L = 0.2 + 0.4*float64(i%2) })
		coversL, coversKappa := o.coverage(sim)
		s.row(name, s.hold(name+", L", mean(o.errors(bestL, sim.L)), -2, 2),
			s.hold(name+", κ", mean(o.errors(bestKappa, sim.Truth().Kappa)), -5, 5),
			s.hold(name+", coverage of L", coversL, 93, 99), s.hold(name+", coverage of κ", coversKappa, 93, 99),
			s.hold(name+", false warning", o.share(warned(analysis.MixedTracks)), 0, 1),
			s.hold(name+", free", free.share(confined), 0, 7),
			s.hold(name+", mixed", mixed.share(warned(analysis.MixedTracks)), 95, 100))
	}
}
