// Package segment cuts tracks into stretches that are free, in a corral, standing
// still or subdiffusive (docs/method.md, "Stretches").
//
// A track is a chain of stretches that share their end points. Each is in one state of
// a fixed dictionary, and its likelihood is that of its displacements, so a corral has a
// centre of its own and a hop is a corral that follows a corral. [Learn] finds how
// common each state and each change is in a file, and [Model.Cut] applies that to a track.
package segment

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/model"
)

// kind is a kind of stretch.
type kind int

const (
	still kind = iota
	corral
	free
	subdiffusive
	// leap is one step of any length, such as a hop that is seen at once. It belongs to no stretch.
	leap
	kinds
)

func (k kind) held() bool { return k == still || k == corral }

func (k kind) motion() analysis.Motion {
	return [...]analysis.Motion{analysis.MotionNoiseOnly, analysis.MotionCorral, analysis.MotionFree, analysis.MotionSubdiffusion}[k]
}

// state is a Brownian part and up to two OU modes, with noise. Times are in frames.
type state struct {
	kind           kind
	d              float64
	rate, variance [2]float64
	noiseVar       float64
	// prior is the state's share of the stretches of its kind before any are seen, and weight after.
	prior, weight float64
	index         int // in the model
}

// shape is a state before it is given a size and a noise.
type shape struct {
	state
	// slowest is the least share of the steps' variance that may be motion. Below it the state is as good as still.
	slowest float64
}

// shapes lists the motions of the dictionary, each with an MSD of 1 after one frame.
func shapes() []shape {
	all := []shape{{state{kind: free, d: 0.5}, 0.15}}
	for _, rate := range []float64{0.05, 0.1, 0.2, 0.4, 0.8, 1.6} {
		all = append(all, shape{state{kind: corral, rate: [2]float64{rate}, variance: [2]float64{-0.5 / math.Expm1(-rate)}}, 0.3})
	}
	for _, alpha := range []float64{0.3, 0.5, 0.7} {
		all = append(all, shape{powerLaw(alpha), 0.3})
	}
	return all
}

// powerLaw returns a Brownian part and two modes whose MSD equals τ^α at 1, 8 and 64 frames.
func powerLaw(alpha float64) state {
	s := state{kind: subdiffusive, rate: [2]float64{0.9, 0.07}}
	lags := []float64{1, 8, 64}
	system, msd := mat.NewDense(3, 3, nil), mat.NewVecDense(3, nil)
	for i, lag := range lags {
		system.SetRow(i, []float64{2 * lag, -2 * math.Expm1(-s.rate[0]*lag), -2 * math.Expm1(-s.rate[1]*lag)})
		msd.SetVec(i, math.Pow(lag, alpha))
	}
	var parts mat.VecDense
	_ = parts.SolveVec(system, msd) // the system is fixed, and regular
	s.d, s.variance = parts.AtVec(0), [2]float64{parts.AtVec(1), parts.AtVec(2)}
	return s
}

// msd returns the mean squared step after one frame, without noise.
func (s state) msd(exposure float64) float64 {
	total := model.Params{D: s.d}.MSD(1, exposure)
	for j, rate := range s.rate {
		total += model.Params{Kappa: rate, D: rate * s.variance[j]}.MSD(1, exposure)
	}
	return total
}

func (s state) scaled(size, noiseVar float64) state {
	s.d, s.variance[0], s.variance[1], s.noiseVar = size*s.d, size*s.variance[0], size*s.variance[1], noiseVar
	return s
}

// dictionary returns every shape at every level of the mean squared step. The noise is
// the same for all that move, while a molecule that stands still may scatter by any amount.
func dictionary(levels []float64, noiseVar, exposure float64) []state {
	var states []state
	moving := shapes()
	for _, level := range levels {
		states = append(states, state{kind: still, noiseVar: level / 2})
		for _, s := range moving {
			if motion := level - 2*noiseVar; motion >= s.slowest*level {
				states = append(states, s.scaled(motion/s.msd(exposure), noiseVar))
			}
		}
	}
	// A molecule may be free and yet move far less in a frame than the noise does.
	if 4*noiseVar > levels[0] {
		states = append(states, moving[0].scaled(0.04*noiseVar, noiseVar), moving[0].scaled(0.16*noiseVar, noiseVar))
	}
	states = append(states, state{kind: leap, noiseVar: 16 * levels[len(levels)-1]})
	var count [kinds]float64
	for _, s := range states {
		count[s.kind]++
	}
	for i := range states {
		states[i].prior = 1 / count[states[i].kind]
		states[i].weight = states[i].prior
	}
	return states
}
