package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis/internal/kalman"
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
	var likelihoods [][]float64 // of each track, for each state
	add := func(unit motion.Process) {
		for _, factor := range [...]float64{0.25, 1, 4} {
			filter.Use(unit.Scaled(1, factor*e.Process.NoiseVar/e.Size))
			var column []float64
			for _, t := range filter.Each() {
				column = append(column, t.ShapeLogLik())
			}
			likelihoods = append(likelihoods, column)
		}
	}
	add(e.Unit(e.Fit.Shape, c.set.Span))
	own := len(likelihoods)
	for _, name := range e.Extends {
		for _, shape := range motion.Named(name).States {
			add(motion.Named(name).Unit(shape, c.set.Span))
		}
	}
	var inOwn, all float64
	for i, chances := range mixtureChances(likelihoods) {
		steps := float64(len(c.set.Track(i)[0].Y) - 1)
		inOwn += steps * floats.Sum(chances[:own])
		all += steps
	}
	return inOwn > all/2
}

// mixtureChances returns each track's chance of each state, given the log-likelihood
// of each state for each track. It finds the states' weights by expectation-maximization.
func mixtureChances(logLiks [][]float64) [][]float64 {
	const rounds = 200
	likelihoods := make([][]float64, len(logLiks[0]))
	for i := range likelihoods {
		for _, column := range logLiks {
			likelihoods[i] = append(likelihoods[i], column[i])
		}
		top := slices.Max(likelihoods[i])
		for k, logLik := range likelihoods[i] {
			likelihoods[i][k] = finite(math.Exp(logLik - top))
		}
	}
	weights := slices.Repeat([]float64{1}, len(logLiks))
	growth := make([]float64, len(weights))
	for range rounds {
		clear(growth)
		for _, row := range likelihoods {
			floats.AddScaled(growth, finite(1/floats.Dot(row, weights)), row)
		}
		floats.Mul(weights, growth)
	}
	for _, row := range likelihoods {
		floats.Mul(row, weights)
		floats.Scale(finite(1/floats.Sum(row)), row)
	}
	return likelihoods
}
