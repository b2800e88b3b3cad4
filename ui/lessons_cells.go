package ui

import (
	"fmt"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/result/drawing"
	"github.com/corral/corral/internal/result/lab"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// cellLessons show what real cameras and cells add.
func cellLessons() []lesson {
	return []lesson{
		{
			title: "Motion blur", control: "exposure", keys: bigRight, keyName: bigRightName,
			stage: func(s *model.Simulation) { s.N, s.Noise, s.Exposure, s.Seed = 400, 0.025, 0.025, 1 },
			ask: func(now facts) string {
				return fmt.Sprintf("This camera's shutter was open for each whole frame, and the fit was not told. "+
					"It finds no noise at all, and D = %s for a truth of 0.200. Predict: which way will D move once "+
					"it knows the exposure?", now.rawD())
			},
			explain: func(before, after facts) string {
				return fmt.Sprintf("D rose from %s to %s, and the noise came back as %s. The exposure smooths a "+
					"track, and so hides noise. A noise of exactly 0 is only a hint of that: short tracks often give "+
					"it by chance, and blur need not. So always give your exposure.", before.rawD(), after.rawD(),
					nm(after.scene.in.Fit.Raw.Noise))
			},
		},
		{
			title: "Box against spring", keys: "enter", keyName: "enter",
			act:     func(v *learnView) { v.lab.toggleVersus() },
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
			title: "Wall or well?", keys: "enter", keyName: "enter", bothAxes: true,
			look: trackLook{picture: func(s scene) (c chart.Chart) {
				if s.Full != nil {
					c = drawing.Spread(s.Full)
				}
				return c
			}},
			stage: func(s *model.Simulation) { s.N, s.Noise, s.Seed = 1000, 0.02, 2 },
			act:   restage(func(s *model.Simulation) { s.Motion = model.Disc }),
			ask: func(facts) string {
				return "This molecule is on a tether, which is a soft well. The dots count its positions at each " +
					"distance from the centre, and they thin out slowly. Predict: how will they lie within a fence " +
					"of the same L?"
			},
			explain: func(_, after facts) string {
				return fmt.Sprintf("They rise right up to an edge, and stop. The MSD can hardly tell a fence from a "+
					"tether, but the positions can, given a few hundred points. The headline now gives the wall's own "+
					"radius, %s, and a D that allows for the wall.",
					nm(after.scene.Full.Quoted(motion.WallRadius).Value))
			},
		},
		{
			title: "Subdiffusion turns back with no wall", control: "frames N", keys: bigRight, keyName: bigRightName,
			bothAxes: true, look: trackLook{logarithmic: true},
			stage: func(s *model.Simulation) { s.Motion, s.N, s.Noise, s.Seed = model.Subdiffusion, 120, 0.025, 3 },
			ask: func(now facts) string {
				return fmt.Sprintf("This molecule is in a gel, and has no wall. Yet it keeps turning back, and the "+
					"corrected fit gives it a corral of %s. Predict: will a longer track give the same L?",
					nm(now.scene.in.Fit.Corrected.L()))
			},
			explain: func(_, after facts) string {
				return fmt.Sprintf("L grew to %s: it only measures how long you watched. On log–log axes the MSD is "+
					"a straight line, with no plateau. Its slope, α = %.2f, is the number to quote, as the headline "+
					"says.",
					nm(after.scene.in.Fit.Corrected.L()), after.scene.Full.Alpha.Value)
			},
		},
		{
			title: "Corral, subdiffusion or hop diffusion?", keys: "enter", keyName: "enter to let it wander",
			bothAxes: true,
			look: trackLook{picture: func(s scene) chart.Chart {
				return logToggle(true).apply(dataAndFit(s.charts.MSD, false))
			}},
			stage: func(s *model.Simulation) { s.N, s.Noise, s.DLong, s.Seed = 1000, 0.025, 0.004, 4 },
			act:   restage(func(s *model.Simulation) { s.Motion = model.MovingCorral }),
			ask: func(facts) string {
				return "On log–log axes subdiffusion was one straight line. This corral's MSD bends once, and then " +
					"stays flat. Predict: what will it do if the corral itself slowly moves, or leaks?"
			},
			explain: func(_, after facts) string {
				return fmt.Sprintf("It bends twice: it levels off at the corral, %s wide, and rises again as the "+
					"molecule gets away. That is hop diffusion. No bend, one or two tell the three apart, and a short "+
					"track shows too little of the curve to count them.", nm(after.scene.Full.Quoted(motion.L).Value))
			},
		},
		{
			title: "Hops through a picket fence", keys: "w", keyName: "w", bothAxes: true,
			look:  focusOn(positionPlot),
			stage: func(s *model.Simulation) { s.Motion, s.N, s.Noise, s.Dwell, s.Seed = model.Hop, 400, 0.025, 4, 1 },
			ask: func(now facts) string {
				return fmt.Sprintf("Fences cut this membrane into corrals of 400 nm, and now and then the molecule "+
					"hops. One corrected fit to all of it gives %s. The strip under the position marks each dwell. "+
					"Predict: what will one dwell give?", nm(now.scene.in.Fit.Corrected.L()))
			},
			explain: func(_, after facts) string {
				return fmt.Sprintf("The first dwell alone gives %s. One fit took the distance between the corrals for "+
					"their size. So when a track changes, quote each corral and its dwell time. w goes on to the "+
					"next.", nm(after.scene.in.Fit.Corrected.L()))
			},
		},
	}
}
