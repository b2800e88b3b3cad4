package ui

import (
	"fmt"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/lab"
	"github.com/corral/corral/internal/show"
	"github.com/corral/corral/model"
)

// lesson sets a scene, asks for a prediction, names a key, and explains what it did.
type lesson struct {
	title string
	stage func(s *model.Simulation)
	// look and bothAxes are for the Track view. Lessons that follow the paper stay on x.
	look     trackLook
	bothAxes bool
	// prepare is nil unless the lesson is in the Lab.
	prepare func(s *labSetup)
	// control is the parameter under the cursor, if the key changes one.
	control, keys, keyName string
	ask                    func(now facts) string
	explain                func(before, after facts) string
}

// facts are the numbers on screen.
type facts struct {
	scene  scene
	run    labRun
	single lab.Trial
}

func focusOn(plot int) trackLook { return trackLook{plotFocus: plotFocus{focus: plot}} }

func nm(length float64) string { return show.Number(1000*length) + " nm" }

func (f facts) rawD() string { return show.Number(f.scene.in.Fit.Raw.D) }

func (f facts) meanBias(e lab.Estimator) string {
	return show.Change(f.run.settings.Sim.Truth().Kappa, f.run.summaries[0][e][lab.Kappa].Mean)
}

func only(v *labSetup, quantity lab.Quantity, estimators ...lab.Estimator) {
	v.quantity, v.on = quantity, [lab.Estimators]bool{}
	for _, e := range estimators {
		v.on[e] = true
	}
}

const (
	bigLeft, bigLeftName   = "shift+left H", "shift+← (or H)"
	bigRight, bigRightName = "shift+right L", "shift+→ (or L)"
)

func lessons() []lesson {
	return []lesson{
		{
			title: "What confinement looks like", control: "model", keys: "right l",
			keyName: "→ to take the walls away",
			stage:   func(s *model.Simulation) { s.Motion, s.N, s.Noise, s.Seed = model.Box, 400, 0.025, 27 },
			ask: func(facts) string {
				return "A molecule rattles in a box 400 nm wide. The dots in the middle plot are its MSD: the mean " +
					"squared distance moved after each lag. It rises, then levels off. Predict: what will it do " +
					"without the walls?"
			},
			explain: func(_, after facts) string {
				return fmt.Sprintf("With the same random kicks and no walls, the MSD keeps rising, and the top line "+
					"no longer says “Corral”. The plateau was the corral: its height is L²/6 plus noise. With none "+
					"in sight, all that the track says is L over %s.",
					nm(after.scene.Full.Best.L.Lo))
			},
		},
		{
			title: "Why one track's MSD misleads", control: "MSD lags", keys: bigRight, keyName: bigRightName,
			stage: func(s *model.Simulation) { s.D, s.Noise, s.Seed = 0.05, 0.03, 14 },
			prepare: func(v *labSetup) {
				only(v, lab.L, lab.MSDFit, lab.Raw)
				v.onTrack, v.settings.MaxLag = true, 15
			},
			ask: func(now facts) string {
				return fmt.Sprintf("The classic way is to fit a curve to the MSD. On one track, with 15 lags, that "+
					"gives L = %s (lower table). Predict: the track stays the same, so will 50 lags give the same L?",
					nm(now.single.Values[lab.MSDFit][lab.L]))
			},
			explain: func(before, after facts) string {
				return fmt.Sprintf("The MSD fit moved from %s to %s on the same data. Long lags rest on few, "+
					"overlapping pairs, so their wiggles look like signal. The raw likelihood fit has no cut-off to "+
					"choose, and stayed at %s.",
					nm(before.single.Values[lab.MSDFit][lab.L]), nm(after.single.Values[lab.MSDFit][lab.L]),
					nm(after.single.Values[lab.Raw][lab.L]))
			},
		},
		{
			title: "Noise, the Kalman filter and S", look: focusOn(covariancePlot), control: "true noise",
			keys: bigRight, keyName: bigRightName,
			stage: func(s *model.Simulation) { s.D, s.Noise, s.N = 0.05, 0.025, 400 },
			ask: func(now facts) string {
				return fmt.Sprintf("The filter predicts each point. S, on the right, is its expected squared miss, "+
					"and the dots are the real ones. The fit finds %s of noise. Predict: what will S do if the noise "+
					"triples?", nm(now.scene.in.Fit.Raw.Noise))
			},
			explain: func(_, after facts) string {
				return fmt.Sprintf("S rose, and the dots with it: noisier points are harder to predict, so the "+
					"filter believes less of each (tab tab shows its gain). Noise is forgotten in one frame and "+
					"motion is not, so the fit can tell them apart: it finds %s of noise.",
					nm(after.scene.in.Fit.Raw.Noise))
			},
		},
		{
			title: "Where the bias comes from", control: "frames N", keys: bigLeft, keyName: bigLeftName,
			stage: func(s *model.Simulation) { s.N = 300 },
			prepare: func(v *labSetup) {
				only(v, lab.Kappa, lab.Raw, lab.Corrected)
				v.span = chart.Range{Lo: 0, Hi: 45}
			},
			ask: func(now facts) string {
				return fmt.Sprintf("Here are 1000 tracks of 300 frames, all with κ = 15/s. The mean of raw κ has a "+
					"bias of %s. Predict: with 100 frames, will the histogram only widen, or will it shift too?",
					now.meanBias(lab.Raw))
			},
			explain: func(_, after facts) string {
				return fmt.Sprintf("It shifted: the bias is now %s. The centre is taken from the track's own points, "+
					"so a short track always seems to stay near it, and the spring seems too stiff. Taking off about "+
					"4/(NΔt) leaves %s.", after.meanBias(lab.Raw), after.meanBias(lab.Corrected))
			},
		},
		{
			title: "The correction, and where it fails", control: "frames N", keys: bigLeft, keyName: bigLeftName,
			stage: func(s *model.Simulation) { s.D, s.Noise, s.N, s.Seed = 0.02, 0.025, 300, 7 },
			ask: func(now facts) string {
				fit := now.scene.in.Fit
				return fmt.Sprintf("A slow molecule in a 400 nm corral. The correction takes %s/s off κ, and so "+
					"moves L from %s to %s. Predict: what will it do with a third of the frames?",
					show.Number(fit.Bias), nm(fit.Raw.L()), nm(fit.Corrected.L()))
			},
			explain: func(_, after facts) string {
				fit := after.scene.in.Fit
				return fmt.Sprintf("The bias grew to %s/s, more than the raw κ of %s/s, so there is no corrected "+
					"value. The molecule has not had time to feel its corral, and no formula can mend that. All that "+
					"the track supports is L over %s.",
					show.Number(fit.Bias), show.Number(fit.Raw.Kappa), nm(after.scene.Full.Best.L.Lo))
			},
		},
		{
			title: "Box against spring", keys: "v", keyName: "v",
			stage:   func(s *model.Simulation) { s.N, s.Noise = 400, 0.025 },
			prepare: func(v *labSetup) { only(v, lab.L, lab.Corrected) },
			ask: func(now facts) string {
				return fmt.Sprintf("The fit assumes a spring, and on spring tracks its median L is %s, for a truth "+
					"of 400. A real corral may have hard walls. Predict: how wrong will L be on a box with the same "+
					"random numbers?", nm(now.run.summaries[0][lab.Corrected][lab.L].Median))
			},
			explain: func(_, after facts) string {
				box := after.run.summaries[1][lab.Corrected]
				return fmt.Sprintf("Hardly at all: the median is %s, and the spread is even smaller. L only measures "+
					"the variance, which box and spring share. But a box relaxes more slowly, so κ, and D with it, "+
					"come out low: κ by %s (tab shows it).",
					nm(box[lab.L].Median), show.Percent(1-box[lab.Kappa].Median/15))
			},
		},
		{
			title: "Free diffusion that looks confined", keys: "d", keyName: "d",
			stage: func(s *model.Simulation) { s.Motion, s.Seed = model.Free, 338 },
			ask: func(now facts) string {
				return fmt.Sprintf("This molecule is free, yet the corrected fit gives it a corral of %s. Bad luck? "+
					"Predict: will the next free molecule get a corral too?", nm(now.scene.in.Fit.Corrected.L()))
			},
			explain: func(_, after facts) string {
				return fmt.Sprintf("It did: %s. Nearly half of such tracks do, since any short walk stays somewhere. "+
					"So read the top line first. Here it says “May be free”, and the number to quote is D = %s µm²/s.",
					nm(after.scene.in.Fit.Corrected.L()), show.Number(after.scene.Full.Free.D))
			},
		},
		{
			title: "Motion blur", control: "exposure", keys: bigRight, keyName: bigRightName,
			stage: func(s *model.Simulation) { s.N, s.Noise, s.Exposure, s.Seed = 400, 0.025, 0.025, 1 },
			ask: func(now facts) string {
				return fmt.Sprintf("This camera's shutter was open for each whole frame, and the fit was not told. "+
					"It finds no noise at all, and D = %s for a truth of 0.200. Predict: which way will D move once "+
					"it knows the exposure?", now.rawD())
			},
			explain: func(before, after facts) string {
				return fmt.Sprintf("D rose from %s to %s, and the noise came back as %s. Averaging over the exposure "+
					"smooths a track, the opposite of what noise does. A noise of exactly 0 is the telltale, so "+
					"always give your exposure.", before.rawD(), after.rawD(), nm(after.scene.in.Fit.Raw.Noise))
			},
		},
		{
			title: "Subdiffusion: held back with no wall", control: "frames N", keys: bigRight, keyName: bigRightName,
			bothAxes: true, look: trackLook{logarithmic: true},
			stage: func(s *model.Simulation) { s.Motion, s.N, s.Noise, s.Seed = model.Subdiffusion, 120, 0.025, 3 },
			ask: func(now facts) string {
				return fmt.Sprintf("This molecule is in a gel, and has no wall. Yet it keeps turning back, and the "+
					"corrected fit gives it a corral of %s. Predict: will a longer track give the same L?",
					nm(now.scene.in.Fit.Corrected.L()))
			},
			explain: func(_, after facts) string {
				return fmt.Sprintf("L grew to %s: it only measures how long you watched. On log–log axes the MSD is "+
					"a straight line, with no plateau. Its slope, α = %.2f, is the number to quote, and the top line "+
					"now says so.",
					nm(after.scene.in.Fit.Corrected.L()), after.scene.Full.Alpha.Value)
			},
		},
		{
			title: "Hops through a picket fence", keys: "w", keyName: "w", bothAxes: true,
			stage: func(s *model.Simulation) { s.Motion, s.N, s.Noise, s.Dwell, s.Seed = model.Hop, 400, 0.025, 4, 1 },
			ask: func(now facts) string {
				return fmt.Sprintf("Fences cut this membrane into corrals of 400 nm, and now and then the molecule "+
					"hops. One corrected fit to all of it gives %s. The strip under the position marks each stay. "+
					"Predict: what will one stay give?", nm(now.scene.in.Fit.Corrected.L()))
			},
			explain: func(_, after facts) string {
				return fmt.Sprintf("The first stay alone gives %s. One fit took the distance between the corrals for "+
					"their size. So when a track changes, quote each corral and how long it held. w goes on to the "+
					"next.", nm(after.scene.in.Fit.Corrected.L()))
			},
		},
	}
}
