package analysis

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis/internal/kalman"
	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/internal/motion"
)

// mostTracksFollow reports whether most steps of a pool are in tracks that each follow e's
// motion, rather than one of the simpler motions that it extends. Half the tracks in corrals and half
// of them free have the mean MSD of a leaky corral, but no one track has it.
//
// It fits the weights of a mixture of e's shape and all the states of the simpler motions.
// Each track takes the size that suits it, and each state comes with less and more noise.
func (c *contest) mostTracksFollow(e entry) bool {
	filter := kalman.NewFilter(c.set)
	var logLiks [][]float64 // of each track, for each state
	add := func(unit motion.Process) {
		for _, factor := range [...]float64{0.25, 1, 4} {
			logLiks = append(logLiks, shapeLogLiks(filter, unit.Scaled(1, factor*e.Process.NoiseVar/e.Size)))
		}
	}
	add(e.Unit(e.Fit.Shape, c.set.Span))
	own := len(logLiks)
	for _, name := range e.Extends {
		for _, shape := range motion.Named(name).States {
			add(motion.Named(name).Unit(shape, c.set.Span))
		}
	}
	const rounds = 200 // of expectation-maximization, which shares a tie evenly
	mixture := optimize.MixtureOf(logLiks)
	w := mixture.Improve(mixture.At(slices.Repeat([]float64{1}, len(logLiks))), rounds)
	steps := make([]float64, c.set.Tracks())
	for i := range steps {
		steps[i] = float64(filter.Steps(i))
	}
	return floats.Sum(mixture.Shares(w, steps)[:own]) > floats.Sum(steps)/2
}
