package analysis

import "github.com/corral/corral/internal/motion"

// Census counts the motion types of many tracks. Confined counts corrals, and never subdiffusion.
// Either counts the tracks that cannot tell the two apart.
type Census struct{ Testable, Confined, Subdiffusive, Either, TooShort int }

// Add counts a track of a motion type.
func (c *Census) Add(m Motion) {
	switch {
	case m == MotionTooShort:
		c.TooShort++
		return
	case motion.Is(m, motion.Confined):
		c.Confined++
	case motion.Is(m, motion.Slowed):
		c.Subdiffusive++
	case m == MotionHeldBack:
		c.Either++
	}
	c.Testable++
}

// ByChance returns about how many of the testable tracks would be called confined if all were free (docs/study.md).
func (c Census) ByChance() float64 {
	const falseCorrals = 0.01
	return falseCorrals * float64(c.Testable)
}
