package analysis

import (
	"slices"

	"github.com/corral/corral/internal/motion"
)

// Motion is the motion type to quote: what kind of motion the data show.
type Motion string

// The motion types. Most are the name of a motion, and [Motions] may hold more than are named here.
const (
	MotionCorral       Motion = "corral"
	MotionHeldBack     Motion = "corral_or_subdiffusion" // the data cannot tell which
	MotionSubdiffusion Motion = "subdiffusion"
	MotionFree         Motion = "free" // nothing else fits clearly better
	MotionDirected     Motion = "directed"
	MotionChanges      Motion = "changes" // the track jumps, or the size of its steps changes
	MotionNoiseOnly    Motion = "noise_only"
	MotionTooShort     Motion = "too_short"
)

// Motions returns all the motion types: every motion, and those that say why none can be named.
func Motions() []Motion {
	var all []Motion
	for _, m := range motion.List() {
		if m.MotionType == "" {
			all = append(all, Motion(m.Name))
		}
	}
	all = slices.Insert(all, len(all)-1, MotionChanges)
	all = slices.Insert(all, 1, MotionHeldBack)
	return append(all, MotionTooShort)
}
