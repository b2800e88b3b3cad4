package show

import (
	"cmp"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/motion"
)

// Motion returns a motion type of one track in a word or two.
func Motion(reading analysis.Motion) string {
	switch m := motion.Named(reading); {
	case m != nil:
		return cmp.Or(m.Words.MotionType, m.Words.Label)
	case reading == analysis.MotionHeldBack:
		return "confined or subdiffusive"
	case reading == "":
		return "not fitted"
	}
	return strings.ReplaceAll(string(reading), "_", " ")
}

// Kind returns the motion of a segment or a population in a word or two.
func Kind(reading analysis.Motion) string {
	if m := motion.Named(reading); m != nil {
		return m.Words.Label
	}
	return Brief(reading)
}

// Brief is [Motion] for a narrow column or a legend.
func Brief(reading analysis.Motion) string {
	if reading == analysis.MotionHeldBack {
		return "confined/subd."
	}
	return Motion(reading)
}
