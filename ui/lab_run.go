package ui

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/lab"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/internal/work"
	"github.com/corral/corral/model"
)

// experiment is all that the Lab's results depend on.
type experiment struct {
	settings   param.Settings // its simulation, number of trials and MSD lags
	on         [lab.Estimators]bool
	givenShare int // the noise that lab.NaiveGiven is told, in percent of the true one
	axis       model.Axis
	knownNoise bool
	versus     bool // run OU and box on the same random numbers
}

func (e experiment) simulations() []model.Simulation {
	sim := e.settings.Sim
	sim.Dims = len(e.axis.Coordinates())
	if !e.versus {
		return []model.Simulation{sim}
	}
	box := sim
	sim.Motion, box.Motion = model.OU, model.Box
	return []model.Simulation{sim, box}
}

func (e experiment) lags(points int) int {
	if e.settings.MaxLag > 0 {
		return e.settings.MaxLag
	}
	return min(max(points/4, 3), 100)
}

func (e experiment) method() lab.Method {
	sim := e.settings.Sim
	m := lab.Method{
		On: e.on, Options: analysis.Options{Exposure: sim.Exposure, ZeroCentre: e.settings.ZeroCentre},
		GivenNoise: sim.Noise * float64(e.givenShare) / 100, Lags: e.lags(sim.N),
	}
	if e.knownNoise {
		m.Options.NoiseSource, m.Options.Noise = analysis.NoiseKnown, sim.Noise
	}
	return m
}

// labRun is an experiment's results so far.
type labRun struct {
	experiment
	trials [2][]lab.Trial // for each simulation
	// summaries are by simulation, estimator and quantity.
	summaries [2][lab.Estimators][2]lab.Summary
	// readings says how the tracks of the first simulation read.
	readings string
}

func (r *labRun) done() int { return len(r.trials[0]) }

// extended returns the run with one more slice of time's worth of trials.
func (r labRun) extended(ctx context.Context, pool work.Pool) labRun {
	sims, method, from := r.simulations(), r.method(), r.done()
	batch := make([][2]lab.Trial, r.settings.Tracks-from)
	to := pool.Run(ctx, from, r.settings.Tracks, livePace, func(i int) {
		for k, sim := range sims {
			batch[i-from][k] = method.Run(ctx, sim.Track(i), r.axis)
		}
	})
	for k, sim := range sims {
		for _, pair := range batch[:to-from] {
			r.trials[k] = append(r.trials[k], pair[k])
		}
		for e := range lab.Estimators {
			for _, q := range []lab.Quantity{lab.Kappa, lab.L} {
				r.summaries[k][e][q] = lab.Summarize(r.trials[k], e, q, q.Of(sim.Truth()))
			}
		}
	}
	if r.on[lab.Best] && r.done() > 0 {
		r.readings = readingsOf(r.trials[0], sims[0])
	}
	return r
}

// readingsOf says how some trials read, the commonest way first, with the median estimates of the commonest motion.
func readingsOf(trials []lab.Trial, sim model.Simulation) string {
	shares := map[string]float64{}
	var commonest *motion.Motion
	for _, trial := range trials {
		shares[trial.Label()]++
		if trial.Form != nil && (commonest == nil || shares[trial.Label()] > shares[commonest.Words.Label]) {
			commonest = trial.Form
		}
	}
	corral := show.Kind(analysis.MotionCorral)
	shares[corral] += 0 // the table is about it, so its share is always given
	labels := slices.Sorted(maps.Keys(shares))
	slices.SortStableFunc(labels, func(a, b string) int { return cmp.Compare(shares[b], shares[a]) })
	var parts, medians []string
	for i, label := range labels {
		if share := shares[label] / float64(len(trials)); share >= 0.005 && i < 2 || label == corral {
			parts = append(parts, show.Percent(share)+" "+label)
		}
	}
	if commonest != nil && commonest.Words.Label != corral {
		units := show.UnitsFor(metric, sim.L)
		for _, q := range commonest.Gist() {
			medians = append(medians, q.Symbol+" "+units.Value(q.Dimension, lab.MedianOf(trials, commonest, q.Name)))
		}
	}
	if len(medians) == 0 {
		return "motion type: " + strings.Join(parts, ", ")
	}
	return strings.Join(parts, ", ") + "; median " + strings.Join(medians, ", ")
}

// singleBasis is what the estimators' answers for the open track depend on.
type singleBasis struct {
	in *inspect.Inspection
	experiment
}

func (v *labView) catchUp(visible bool) {
	s, pool := v.fitter.scene, v.shell.cfg.Pool
	if !visible || s.in == nil {
		v.job.stop()
		v.single.stop()
		return
	}
	if src := v.files.source(); src.File == nil && src.Sim != v.adopted {
		v.adopted = src.Sim
		v.simulate(src.Sim)
	}
	if run := v.run; v.asked != v.experiment || !v.job.running() && !v.complete() {
		if run.experiment != v.experiment {
			run = labRun{experiment: v.experiment}
		}
		// Clipped, so that a cancelled slice and its successor never share memory.
		run.trials = [2][]lab.Trial{slices.Clip(run.trials[0]), slices.Clip(run.trials[1])}
		v.asked = v.experiment
		v.shell.start(&v.job, func(ctx context.Context) func() {
			run := run.extended(ctx, pool)
			return func() { v.run = run }
		})
	}
	if v.onTrack && s.in.Data != nil {
		v.compareOn(s.in)
	}
}

// simulate changes the simulation. Corrals that no one spring describes bring in the estimator that suits them.
func (v *labView) simulate(sim model.Simulation) {
	if sim.Motion != v.settings.Sim.Motion {
		springFails := sim.Motion.HasCorrals() && !sim.Motion.Confined() || sim.Motion == model.Ellipse
		v.versus = false
		switch {
		case sim.Motion == model.Membrane || sim.Dims == 3:
			v.axis = model.XYZ
		case v.settings.Sim.Motion == model.Membrane:
			v.axis = model.XY
		case sim.Motion.HasDirection() || sim.Motion == model.Disc:
			v.axis = max(v.axis, model.XY)
		}
		v.on[lab.BySegment] = sim.Motion.HasStays()
		v.on[lab.ByMotion] = springFails && !sim.Motion.HasStays()
		if springFails {
			v.quantity = lab.L
		}
	}
	v.settings.Sim = sim
}

func (v *labView) complete() bool {
	return v.run.experiment == v.experiment && v.run.done() == v.settings.Tracks
}

func (v *labView) compareOn(in *inspect.Inspection) {
	method := lab.Method{On: v.on, Options: in.Options, Lags: v.lags(in.Used.Len()), GivenNoise: in.Fit.Raw.Noise}
	if in.Truth != nil {
		method.GivenNoise = in.Truth.Noise
	}
	method.GivenNoise *= float64(v.givenShare) / 100
	v.single.catchUp(v.shell, singleBasis{in, v.experiment},
		func() func(context.Context, inspect.Work) (lab.Trial, error) {
			return func(ctx context.Context, _ inspect.Work) (lab.Trial, error) {
				return method.Run(ctx, in.Used, in.Axis), nil
			}
		})
}
