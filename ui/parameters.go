package ui

import (
	"cmp"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/param"
)

// parameters changes the settings of the open files.
type parameters struct {
	*shell
	files *openFiles
}

// resetAction undoes what one explores with.
func (par *parameters) resetAction() action {
	return on("r", "", "reset the parameters, and any calibration that is only tried",
		par.files.reset).about("undo default")
}

// answerFlags returns the flags of the settings that a file's answer depends on.
func (par *parameters) answerFlags() []string {
	return param.Args(param.ForFile(), par.files.settings, param.Settings{})
}

// splitActions set the number of populations, and what the file's answer depends on. shown is the number now found.
func (par *parameters) splitActions(shown int) []action {
	return []action{
		bind("left right h l", "←/→", "number", "ask for one population fewer or more (also h, l)",
			signed("left h", 1, func(by int) {
				par.tweak(func(s *param.Settings) {
					s.Populations = min(max(cmp.Or(s.Populations, shown)+by, 1), population.MostPopulations)
				})
			})).each("ask for one population fewer", "ask for one population more"),
		par.resetAction(),
	}
}

// remedies are the keys that deal with warnings. Each sets a parameter. drift is the way that suits what is shown.
func (par *parameters) remedies(drift param.Drift) []action {
	set := func(key, help string, change func(s *param.Settings) string) action {
		return on(key, "", help, func() { par.tweak(func(s *param.Settings) { par.status = change(s) }) })
	}
	return []action{
		set("x", "drop the outliers as gaps, or keep them", func(s *param.Settings) string {
			s.DropOutliers = !s.DropOutliers
			return ""
		}).about("wrong links lost spots"),
		set("D", "remove the drift, or leave it", func(s *param.Settings) string {
			if s.Drift != param.NoDrift {
				s.Drift = param.NoDrift
				return "The drift is left in."
			}
			s.Drift = drift
			return ""
		}),
		set("A", "fit the next axis: x, y, z, xy or xyz", func(s *param.Settings) string {
			axes := par.files.source().Axes()
			s.Axis, s.HasAxis = axes[(slices.Index(axes, s.AxisAmong(axes))+1)%len(axes)], true
			return ""
		}),
		set("e", "set the exposure to a whole frame, or to none", func(s *param.Settings) string {
			if s.Exposure > 0 {
				s.Exposure, s.ExposureInFrames = 0, false
				return "The exposure is taken as none."
			}
			s.Exposure, s.ExposureInFrames = 1, true
			return "A whole frame's exposure is being tried. To keep yours, type :exposure."
		}).about("motion blur shutter"),
		set("=", "let the localization error be fitted", func(s *param.Settings) string {
			s.NoiseSource, s.Noise, s.NoiseInPixels = analysis.NoiseFitted, 0, false
			return "The localization error is fitted."
		}).about("noise"),
	}
}

// tweak changes the settings by a function. What that does to the calibration is a trial.
func (par *parameters) tweak(change func(s *param.Settings)) {
	settings := par.files.settings
	change(&settings)
	par.complain(par.files.change(settings))
}
