package ui

import (
	"fmt"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/result/drawing"
	"github.com/corral/corral/internal/result/lab"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// biasLessons show the paper's central idea, and its limits.
func biasLessons() []lesson {
	return []lesson{
		{
			title: "A short track hugs its own mean", control: "frames N", keys: "enter",
			keyName: "enter for 20 times as many",
			look:    trackLook{picture: func(s scene) chart.Chart { return drawing.Centres(s.in) }},
			stage:   func(s *model.Simulation) { s.D, s.Noise, s.N, s.Seed = 0.02, 0.015, 50, 15 },
			act:     restage(func(s *model.Simulation) { s.N *= 20 }),
			ask: func(now facts) string {
				return fmt.Sprintf("Nobody knows the true centre, so the fit uses the track's mean. These 50 points "+
					"lie %s from the centre on average, and hug their own mean: the spring seems stiff, with κ = %s/s "+
					"for a true 1.5. Predict: with more frames?", nm(now.offCentre()), now.rawKappa())
			},
			explain: func(_, after facts) string {
				return fmt.Sprintf("The two lines have drawn together, to %s, and κ is %s/s. A mean is the one place "+
					"that a track is nearest to, so it always seems to come back too soon. That is the bias, and it "+
					"fades only as the track crosses its corral many times.", nm(after.offCentre()), after.rawKappa())
			},
		},
		{
			title: "The bias, over a thousand tracks", control: "frames N", keys: bigLeft, keyName: bigLeftName,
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
				return fmt.Sprintf("It shifted: the bias is now %s. Each short track hugs its own mean, so the errors "+
					"do not cancel, however many tracks you average. The correction takes about 4/(NΔt) off each κ, "+
					"which leaves %s.", after.meanBias(lab.Raw), after.meanBias(lab.Corrected))
			},
		},
		{
			title: "Give the fit the true centre", control: "centre known", keys: "right l", keyName: "→ to tell it",
			stage: func(s *model.Simulation) { s.Noise = 0.01 },
			prepare: func(v *labSetup) {
				only(v, lab.Kappa, lab.Raw)
				v.span, v.knownNoise = chart.Range{Lo: 0, Hi: 45}, true
			},
			ask: func(now facts) string {
				return fmt.Sprintf("These 1000 tracks have 100 frames each, and raw κ has a bias of %s. In a "+
					"simulation we know where the centre is. Predict: how much of the bias goes if the fit is told?",
					now.meanBias(lab.Raw))
			},
			explain: func(before, after facts) string {
				return fmt.Sprintf("About half: from %s to %s. So half of the 4/(NΔt) comes from the unknown centre. "+
					"The rest comes from taking a rate from few returns. No lone track has its centre, but "+
					"many in one corral share theirs, as the last lesson shows.",
					before.meanBias(lab.Raw), after.meanBias(lab.Raw))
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
			title: "Free diffusion that looks confined", keys: "d", keyName: "d", repeats: true,
			stage: func(s *model.Simulation) { s.Motion, s.Seed = model.Free, 338 },
			ask: func(now facts) string {
				return fmt.Sprintf("This molecule is free, yet the corrected fit gives it a corral of %s. Bad luck? "+
					"Predict: will the next free molecule get a corral too?", nm(now.scene.in.Fit.Corrected.L()))
			},
			explain: func(_, after facts) string {
				sized := count(after.draws, func(r *analysis.Result) bool { return r.Corrected.Kappa > 0 })
				called := count(after.draws, func(r *analysis.Result) bool { return r.Motion == analysis.MotionCorral })
				return fmt.Sprintf("You have drawn %s of your own. The correction gave a radius to %d, and the "+
					"headline called %d a corral. Nearly half of such tracks get a radius, since any short walk stays "+
					"somewhere. So read the motion type first. Press d again.",
					show.Count(len(after.draws), "free molecule"), sized, called)
			},
		},
	}
}

// bestLesson sets corral's own estimate against the paper's.
func bestLesson() lesson {
	of := func(f facts, e lab.Estimator, q lab.Quantity) (bias, within string) {
		s := f.run.summaries[0][e][q]
		return show.Change(q.Of(f.run.settings.Sim.Truth()), s.Median), show.Percent(s.Within)
	}
	return lesson{
		title: "Corrected or best: which to quote", keys: "tab", keyName: "tab for L",
		stage:   func(*model.Simulation) {},
		prepare: func(v *labSetup) { only(v, lab.Kappa, lab.Raw, lab.Corrected, lab.Best) },
		ask: func(now facts) string {
			corrected, _ := of(now, lab.Corrected, lab.Kappa)
			best, _ := of(now, lab.Best, lab.Kappa)
			return fmt.Sprintf("Best is corral's own estimate. It allows for the unknown centre, and shuns extreme "+
				"values. In the median its κ is off by %s, and corrected by %s, so the paper wins there. "+
				"Predict: which lies nearer the true L on one track?", best, corrected)
		},
		explain: func(_, after facts) string {
			_, corrected := of(after, lab.Corrected, lab.L)
			_, best := of(after, lab.Best, lab.L)
			return fmt.Sprintf("Best does: nine tracks in ten are within %s of the truth, against %s. It also has a "+
				"value for every track, and an interval that holds the truth in %s. You have one track, so quote best. "+
				"For a median κ over many like these, corrected is nearer.",
				best, corrected, show.Percent(after.run.summaries[0][lab.Best][lab.L].Coverage))
		},
	}
}

// placeLesson shows why tracks that share a centre have no bias.
func placeLesson() lesson {
	return lesson{
		title: "Tracks that share a centre", keys: "enter", keyName: "enter to fit them together", bothAxes: true, tracks: 40,
		stage: func(s *model.Simulation) { s.N, s.L, s.D, s.Noise, s.Places, s.Seed = 10, 0.3, 0.1, 0.025, 1, 7 },
		act:   func(v *learnView) { v.w.place.openFirst() },
		ask: func(now facts) string {
			return fmt.Sprintf("40 molecules visit one corral with a radius of 122 nm, each for 10 frames. This one hugs its "+
				"own mean, and its raw radius is %s. Predict: can 40 such tracks do better?", nm(now.scene.in.Fit.Raw.Radius()))
		},
		explain: func(_, after facts) string {
			return fmt.Sprintf("Not one by one: their median raw radius is %s, since each has the same bias. But they share "+
				"a centre, and no track can hug a centre that 39 others fix. From that centre the radius is %s with no "+
				"correction at all. On a cell's map, O, each such place is a ring.",
				nm(after.place.Raw.Radius()), nm(after.place.Radius().Value))
		},
	}
}
