package chain

import (
	"math"

	"github.com/corral/corral/internal/motion"
)

// Passing fits a molecule that is by turns free and in a corral, or goes from one corral to the next.
// It may give up once its score cannot well reach the one that is needed.
func (d *Data) Passing(needed float64) *Fit {
	const noise = 0.15 // as a fraction of the mean squared step, to start from
	m := d.NewModel(noise * d.MeanSquare / 2)
	size := math.Log((1 - noise) * d.MeanSquare)
	confined := motion.First(motion.Confined)
	best := math.Inf(-1)
	for _, shape := range confined.Starts() {
		next := m
		next.States = []State{
			{Motion: confined, Shape: shape, LogSize: size - 0.2},
			{Motion: motion.First(motion.Diffusive), LogSize: size + 0.2},
		}
		next = next.Switching(TypicalRate)
		if score := d.LogPosterior(next); score > best || m.States == nil {
			m, best = next, score
		}
	}
	return d.Fit(m, Effort{Enough: 0.05, Steps: 30, GivesUp: true, Needed: needed})
}
