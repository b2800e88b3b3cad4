package ui

import (
	"fmt"

	"github.com/corral/corral/internal/result/lab"
	"github.com/corral/corral/model"
)

// modelLessons bring in the spring, the MSD and the filter.
func modelLessons() []lesson {
	return []lesson{
		{
			title: "The spring, and its κ", control: "true L", keys: bigLeft, keyName: bigLeftName, bothAxes: true,
			stage: func(s *model.Simulation) { s.L, s.D, s.N, s.Noise, s.Seed = 0.6, 0.1, 400, 0.025, 3 },
			ask: func(now facts) string {
				return fmt.Sprintf("We model a corral as a spring: random kicks (D) push the molecule out, and the "+
					"spring pulls it back at the rate κ. Here κ is %s/s, and the corral's width L = √(12D/κ) is %s. "+
					"Predict: what is κ if L is a third of that?", now.rawKappa(), nm(now.scene.in.Fit.Raw.L()))
			},
			explain: func(before, after facts) string {
				return fmt.Sprintf("κ rose from %s to %s/s, and the formula says ninefold. A tight corral is a "+
					"stiff spring: the molecule forgets its place in 1/κ seconds. A fit measures κ and D, and L "+
					"follows. So any error in κ becomes an error in the corral's size.", before.rawKappa(),
					after.rawKappa())
			},
		},
		{
			title: "What confinement looks like", control: "model", keys: "right l",
			keyName: "→ to take the walls away",
			stage:   func(s *model.Simulation) { s.Motion, s.N, s.Noise, s.Seed = model.Box, 400, 0.025, 27 },
			ask: func(facts) string {
				return "A molecule rattles in a box 400 nm wide. The dots in the plot named MSD are the mean " +
					"squared distance moved after each lag. It rises, then levels off. Predict: what will it do " +
					"without the walls?"
			},
			explain: func(_, after facts) string {
				return fmt.Sprintf("With the same random kicks and no walls, the MSD keeps rising, and the headline "+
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
				return fmt.Sprintf("S rose: noisier points are harder to predict. Noise is forgotten in one frame and "+
					"motion is not, so the fit can tell them apart, and finds %s. But noise also hides the shape of "+
					"the MSD, so the headline can no longer rule out subdiffusion.", nm(after.scene.in.Fit.Raw.Noise))
			},
		},
	}
}
