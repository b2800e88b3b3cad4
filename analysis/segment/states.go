// Package segment cuts tracks into stretches that are free, in a corral, standing
// still or subdiffusive (docs/method.md, "Stretches").
//
// A track is a chain of stretches that share their end points. Each is in one state of
// a fixed dictionary, and its likelihood is that of its displacements, so a corral has a
// centre of its own and a hop is a corral that follows a corral. [Learn] finds how
// common each state and each change is in a file, and [Model.Cut] applies that to a track.
package segment

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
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

func (k kind) loose() bool { return k == free || k == subdiffusive }

func (k kind) motion() analysis.Motion {
	return [...]analysis.Motion{analysis.MotionNoiseOnly, analysis.MotionCorral, analysis.MotionFree,
		analysis.MotionSubdiffusion}[k]
}

// state is a Brownian part and up to two OU modes, with noise. Times are in frames.
type state struct {
	kind           kind
	d              float64
	rate, variance [2]float64
	// quick is the variance of modes that relax within a frame.
	quick, noiseVar float64
	// level is the mean squared step after one frame.
	level float64
	// slow means that its level is far under the usual one of the file.
	slow bool
	// rare means that the file has shown next to none of it.
	rare bool
	// prior is the state's share of the stretches of its kind before any are seen, and weight after.
	prior, weight float64
	index         int // in the model
}

// wide reports whether it is a corral that takes ten frames or more to cross, and so looks much like none.
func (s *state) wide() bool { return s.kind == corral && s.rate[0] <= 0.1 }

// shape is a state before it is given a size and a noise.
type shape struct {
	state
	// slowest is the least share of the steps' variance that may be motion.
	slowest float64
}

// shapes lists the motions of the dictionary, each with an MSD of 1 after one frame.
func shapes() []shape {
	all := []shape{{state{kind: free, d: 0.5}, 0.15}}
	for _, rate := range []float64{0.015, 0.04, 0.08, 0.15, 0.24, 0.36, 0.55, 0.9, 1.6} {
		// A wide corral can hardly be told from none, so it starts with less weight.
		all = append(all, shape{
			state{kind: corral, prior: min(math.Sqrt(rate/0.1), 1), rate: [2]float64{rate},
				variance: [2]float64{-0.5 / math.Expm1(-rate)}}, 0.3,
		})
	}
	for _, alpha := range []float64{0.3, 0.5, 0.7} {
		all = append(all, shape{powerLaw(alpha), 0.3})
	}
	return all
}

// powerLaw returns the parts whose MSD is nearest to τ^α over some hundreds of frames: within 4%.
func powerLaw(alpha float64) state {
	s := state{kind: subdiffusive, rate: [2]float64{0.35, 0.035}}
	lags := []float64{1, 2, 3, 5, 8, 16, 32, 64, 128, 200}
	system, ones := mat.NewDense(len(lags), 4, nil), mat.NewVecDense(len(lags), nil)
	for i, lag := range lags {
		row := []float64{2 * lag, -2 * math.Expm1(-s.rate[0]*lag), -2 * math.Expm1(-s.rate[1]*lag), 2}
		floats.Scale(math.Pow(lag, -alpha), row)
		system.SetRow(i, row)
		ones.SetVec(i, 1)
	}
	var parts mat.VecDense
	_ = parts.SolveVec(system, ones) // the system is fixed, and has full rank
	s.d, s.variance, s.quick = parts.AtVec(0), [2]float64{parts.AtVec(1), parts.AtVec(2)}, parts.AtVec(3)
	return s
}

// white returns the variance that is new in each frame, noise apart.
func (s *state) white(exposure float64) float64 {
	const quickRate = 6
	return s.quick * model.BlurredVariance(quickRate*exposure)
}

// msd returns the mean squared step after one frame, without noise.
func (s state) msd(exposure float64) float64 {
	total := model.Params{D: s.d}.MSD(1, exposure) + 2*s.white(exposure)
	for j, rate := range s.rate {
		total += model.Params{Kappa: rate, D: rate * s.variance[j]}.MSD(1, exposure)
	}
	return total
}

func (s state) scaled(size, noiseVar float64) state {
	s.d, s.quick, s.noiseVar = size*s.d, size*s.quick, noiseVar
	floats.Scale(size, s.variance[:])
	return s
}

// dictionary returns every shape at every level of the mean squared step, always in the same order.
// The noise is the same for all that move, as far as the level leaves room for it, while
// a molecule that stands still may scatter by any amount.
func dictionary(levels []float64, noiseVar, exposure float64) []state {
	var states []state
	moving := shapes()
	for _, level := range levels {
		states = append(states, state{kind: still, noiseVar: level / 2})
		for _, s := range moving {
			motion := max(level-2*noiseVar, s.slowest*level)
			states = append(states, s.scaled(motion/s.msd(exposure), (level-motion)/2))
		}
	}
	// A molecule may move far less in a frame than the noise does: freely, or in the widest corral.
	floor := min(noiseVar, levels[0]/2)
	states = append(states, moving[0].scaled(0.06*floor, floor), moving[1].scaled(0.06*floor, floor),
		moving[1].scaled(0.25*floor, floor))
	states = append(states, state{kind: leap, noiseVar: 16 * levels[len(levels)-1]})
	var count [kinds]float64
	for i, s := range states {
		states[i].prior = cmp.Or(s.prior, 1)
		count[s.kind] += states[i].prior
	}
	for i := range states {
		states[i].level = states[i].msd(exposure) + 2*states[i].noiseVar
		states[i].prior /= count[states[i].kind]
		states[i].weight = states[i].prior
	}
	return states
}
