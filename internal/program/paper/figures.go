package paper

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/result/lab"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
	"github.com/corral/corral/ui/plot"
)

func (r *Run) strips(strips []plot.Strip, span chart.Range, truth float64, label string) {
	r.lines = append(append(r.lines, ""), plot.Strips(strips, span, truth, label, width, 3*len(strips)+2, r.Style)...)
}

func (r *Run) figure1() {
	r.heading("Figure 1: raw and corrected L at N = 100")
	r.say("L = 400 nm (the rule), D = 0.2 µm²/s, noise 50 nm, Δt = 25 ms.")
	var strips []plot.Strip
	table := [][]string{{"", "mean, nm", "median"}}
	for _, motion := range []model.Motion{model.OU, model.Box} {
		sim := r.mainCase()
		sim.Motion = motion
		trials := r.trials(sim, lab.Method{})
		for _, e := range []lab.Estimator{lab.Raw, lab.Corrected} {
			s, name := lab.Summarize(trials, e, lab.L, sim.L), fmt.Sprintf("%v, %s", motion, e.About().Name)
			strips = append(strips, plot.Strip{Name: name, Ink: e.About().Ink, Values: chart.Scaled(s.Values, 1000)})
			table = append(table, []string{name, withError(1000*s.Mean, 1000*s.Error), show.Number(1000 * s.Median)})
		}
	}
	r.strips(strips, chart.Range{Lo: 200, Hi: 700}, 400, "L, nm")
	r.table(1, table)
	r.say("The paper finds the bias in L removed here. We do not: the raw L is close already, and the corrected one " +
		"lies above the truth, since an unbiased κ does not give an unbiased 1/√κ.")
}

func (r *Run) figure2() {
	r.heading("Figure 2: κ by each estimator")
	r.say("The OU tracks of Figure 1, whose κ is 15/s (the rule). “naive” is given a noise of 40 nm, and “naive, " +
		"free” that of the free-diffusion fit.")
	sim := r.mainCase()
	method := lab.Method{GivenNoise: 0.04}
	method.On[lab.NoiseIgnored], method.On[lab.NaiveGiven], method.On[lab.NaiveFree] = true, true, true
	trials := r.trials(sim, method)
	var strips []plot.Strip
	table := [][]string{{"mean", "paper", "ours", "undefined"}}
	for _, row := range []struct {
		e     lab.Estimator
		paper string
	}{{lab.NoiseIgnored, "24.3"}, {lab.Raw, "18.2"}, {lab.Corrected, "16.0"}, {lab.NaiveGiven, ""},
		{lab.NaiveFree, ""}} {
		s, about := lab.Summarize(trials, row.e, lab.Kappa, 15), row.e.About()
		strips = append(strips, plot.Strip{Name: about.Name, Ink: about.Ink, Values: s.Values})
		table = append(table, []string{
			"κ, 1/s: " + about.Name, row.paper, withError(s.Mean, s.Error), show.Percent(s.Undefined),
		})
	}
	others := each(r, sim, func(t model.Track) (values [4]float64) {
		if d, err := analysis.Prepare(model.X, analysis.Options{}, t); err == nil {
			fit, _ := d.Fit(r.ctx)
			free, _ := d.FreeFit(r.ctx)
			values = [...]float64{fit.Raw.D, 1000 * fit.Raw.Noise, free.D, 1000 * free.Noise}
		}
		return values
	})
	for k, row := range [][]string{{"D, µm²/s: raw", "0.23"}, {"noise, nm: raw", "41.9"},
		{"D, µm²/s: free fit", "0.07"}, {"noise, nm: free fit", "71.3"}} {
		var values []float64
		for _, trial := range others {
			if !math.IsNaN(trial[k]) {
				values = append(values, trial[k])
			}
		}
		mean, sd := stat.MeanStdDev(values, nil)
		table = append(table, append(row, withError(mean, stat.StdErr(sd, float64(len(values))))))
	}
	r.strips(strips, chart.Range{Hi: 50}, 15, "κ, 1/s")
	r.table(1, table)
	r.say("These need the mean subtracted, although the paper speaks of fixing it at zero. " +
		"The raw noise does not reproduce: many of our fits have their optimum at exactly zero noise, which pulls " +
		"our mean down.")
	r.simplex(sim)
}

// simplex shows that a difference from the paper is not down to our faster search.
func (r *Run) simplex(sim model.Simulation) {
	few := *r
	few.Trials = min(r.Trials, 100)
	gains := each(&few, sim, func(t model.Track) float64 {
		d := prepared(t)
		fit, _ := d.Fit(r.ctx)
		_, logLik := d.NelderMead()
		return max(logLik-fit.LogLik, 0)
	})
	r.say("The paper searches by Nelder–Mead. From many starts, on the first %d of these tracks, that beats our "+
		"log-likelihood by at most %s.",
		few.Trials, show.Number(slices.Max(gains)))
}

func (r *Run) figure3() {
	r.heading("Figure 3: the expected bias")
	r.chart(lab.PaperBias(0.025).Chart(0.025, 100, "1/s"), 14)
	table := [][]string{{"κ, 1/s"}, {"bias at N = 100, 1/s"}, {"bias at N = 400, 1/s"}}
	for _, kappa := range []float64{1, 2, 5, 10, 15, 20, 40} {
		table[0] = append(table[0], fmt.Sprint(kappa))
		table[1] = append(table[1], show.Number(analysis.Bias(kappa, 0.025, 100)))
		table[2] = append(table[2], show.Number(analysis.Bias(kappa, 0.025, 400)))
	}
	r.table(1, table)
}

// prepared readies a simulated track, which always can be.
func prepared(t model.Track) *analysis.Data {
	d, err := analysis.Prepare(model.X, analysis.Options{}, t)
	if err != nil {
		panic(err)
	}
	return d
}

func (r *Run) figure4() {
	r.heading("Figure 4: the innovation covariance at the true parameters")
	table := [][]string{{"D", "L", "S at point 1, nm²", "2", "3", "400", "steady from point"}}
	var charts [2]chart.Chart
	for i, c := range publishedCases() {
		if c.motion != model.OU {
			continue
		}
		sim := r.simulation(c)
		f := prepared(sim.Track(0)).Filter(sim.Truth())[0]
		s := chart.Scaled(f.S, 1e6)
		table = append(table, []string{
			fmt.Sprint(c.d), fmt.Sprint(c.l), show.Number(s[0]), show.Number(s[1]), show.Number(s[2]),
			show.Number(s[399]), fmt.Sprint(f.Steady + 1),
		})
		line := [...]chart.Series{{Ink: chart.Raw, Kind: chart.Dashed}, {Ink: chart.Corrected},
			{Ink: chart.Best}}[i/2%3]
		line.Name = fmt.Sprintf("L = %g nm", c.l)
		page := &charts[i/6]
		page.Title, page.Curves, page.FromZero = fmt.Sprintf("S at D = %g", c.d), true, true
		page.X, page.Y = chart.Named("point", ""), chart.Named("S", "nm²")
		page.Add(chart.Curve(line, 1, 11, 11, func(point float64) float64 { return s[int(point+0.5)-1] }))
	}
	r.chart(charts[0], 10)
	r.chart(charts[1], 10)
	r.table(2, table)
}

func (r *Run) appendix() {
	for k, n := range []int{20_000, 100} {
		r.heading(fmt.Sprintf("Figure %d (appendix): tracks and their MSD at N = %d", 5+k, n))
		sim := r.mainCase()
		sim.N = n
		pair := func(c *chart.Chart, noise float64, series func(model.Track) (x, y []float64)) {
			for motion, line := range []chart.Series{model.OU: {Name: "OU", Ink: chart.Raw},
				model.Box: {Name: "box", Ink: chart.Corrected}} {
				sim.Motion, sim.Noise = model.Motion(motion), noise
				line.X, line.Y = series(sim.Track(0))
				if c.Curves {
					line.Kind = chart.Dots
				}
				c.Add(line)
			}
		}
		for i, title := range []string{"(a) Without noise", "(b) With noise"} {
			c := chart.Chart{Title: title, X: chart.Named("t", "s"), Y: chart.Named("x", "nm")}
			pair(&c, 0.05*float64(i), func(t model.Track) (x, y []float64) {
				return chart.Extremes(chart.Scaled(t.Frame, t.Dt), chart.Scaled(t.Pos[model.X], 1000), width)
			})
			r.chart(c, 11)
		}
		const lags = 25
		c, truth := chart.Chart{Title: "(c) MSD with noise", X: chart.Named("lag", "s"), Y: chart.Named("MSD", "µm²"),
			Curves: true, FromZero: true}, r.mainCase().Truth()
		c.Add(chart.Curve(chart.Series{Name: "OU in theory"}, 0.025, lags*0.025, 100,
			func(lag float64) float64 { return truth.MSD(lag, 0) }),
			chart.Curve(chart.Series{Name: "box in theory", Ink: chart.Truth}, 0.025, lags*0.025, 100,
				func(lag float64) float64 { return truth.BoxMSD(lag, 0) }))
		pair(&c, 0.05, func(t model.Track) (x, y []float64) {
			return chart.Scaled(t.Frame[1:lags+1], t.Dt), prepared(t).MSD(lags).Value
		})
		r.chart(c, 14)
	}
}

func (r *Run) directed() {
	r.heading("In the text: rejecting directed diffusion")
	table := [][]string{{"N", "D", "L", "paper", "M(1,1) rejects", "our verdict: confined"}}
	add := func(sim model.Simulation, paper string) {
		var rejected, confined float64
		for _, result := range each(r, sim, func(t model.Track) [2]bool {
			result, err := prepared(t).Analyze(r.ctx)
			return [2]bool{err == nil && result.Checks.Directed[0].P < 0.05, result.Verdict == analysis.Confined}
		}) {
			if result[0] {
				rejected++
			}
			if result[1] {
				confined++
			}
		}
		n := float64(r.Trials)
		share := func(count float64) string { return withError(100*count/n, 100*math.Sqrt(count*(n-count)/n)/n) + "%" }
		table = append(table, []string{
			fmt.Sprint(sim.N), fmt.Sprint(sim.D), fmt.Sprint(1000 * sim.L), paper, share(rejected), share(confined),
		})
	}
	add(r.mainCase(), "about 20%")
	for _, c := range publishedCases() {
		if c.motion == model.OU {
			add(r.simulation(c), "nearly all")
		}
	}
	r.table(3, table)
	r.say("OU tracks, tested at the 5%% level with 10 lags; the paper states no lag. Its rates do not reproduce for " +
		"slow molecules, where M(1,1) has little power. The likelihood-ratio test behind our verdict has more.")
}
