package chain

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/internal/motion"
)

// The indexes of a state's slopes, and of the variants of its process that give them.
const (
	byNoise = iota
	byShape // the first of any number
)

// nudge is the step of those differences.
const nudge = 1e-4

// tally holds sums over some steps, each weighted by its chance given the whole piece.
type tally struct {
	logLik float64
	states []stateTally
	// changes counts those from state k to j, at k × the number of states + j.
	changes []float64
}

type stateTally struct {
	// steps counts those in the state, and followed those that another step follows.
	steps, followed float64
	// byOdds is the derivative of the log-likelihood by its LogOdds, through the start weights.
	byOdds float64
	// byScale is the derivative of the log-likelihood by the logarithm of a factor on the whole process.
	byScale float64
	slopes  []float64
}

// addStarts adds the number of segments of a piece that were drawn by its start weights, for each state.
func (t *tally) addStarts(starts, weights []float64) {
	total := floats.Sum(starts)
	for k, count := range starts {
		t.states[k].byOdds += count - total*weights[k]
	}
}

func newTallies(m Model, count int) []tally {
	n, slopes := len(m.States), 0
	for _, s := range m.States {
		slopes = max(slopes, byShape+len(s.Shape))
	}
	tallies, states := make([]tally, count), make([]stateTally, count*n)
	store := make([]float64, count*n*slopes)
	for i := range states {
		states[i].slopes = store[i*slopes : (i+1)*slopes]
	}
	for i := range tallies {
		tallies[i] = tally{states: states[i*n : (i+1)*n], changes: make([]float64, n*n)}
	}
	return tallies
}

// pass is one evaluation of a model.
type pass struct {
	Model
	weights []float64
	changes [][]float64
	// motions holds each state's process with no noise, and then the same with each shape parameter nudged.
	motions [][]motion.Process
	// leapVar is the scale of a leap.
	leapVar float64
	// slopes says whether they are wanted.
	slopes bool
}

func (d *Data) newPass(m Model) *pass {
	p := &pass{Model: m, weights: m.Weights(), changes: m.Changes(), leapVar: leapSize * leapSize * d.MeanSquare}
	for _, s := range m.States {
		variants := []motion.Process{withTwoModes(s.Process(), d.Set.Exposure)}
		for i := range s.Shape {
			variants = append(variants, withTwoModes(s.nudgedProcess(i), d.Set.Exposure))
		}
		p.motions = append(p.motions, variants)
	}
	return p
}

// process returns that of state k, with its noise.
func (p *pass) process(k int) motion.Process {
	return p.motions[k][0].Scaled(1, p.NoiseVar(k))
}

// nudged returns the variants of that process whose differences from it give the slopes.
func (p *pass) nudged(k int) []motion.Process {
	noiseVar := p.NoiseVar(k)
	variants := []motion.Process{byNoise: p.motions[k][0].Scaled(1, noiseVar*math.Exp(nudge))}
	for _, moved := range p.motions[k][1:] {
		variants = append(variants, moved.Scaled(1, noiseVar))
	}
	return variants
}

// run takes the pass through all the data.
func (p *pass) run(d *Data) []tally {
	byChunk := make([][]tally, len(d.chunks))
	d.each(len(d.chunks), func(i int) { byChunk[i] = p.sum(d, d.chunks[i]) })
	if d.Done() {
		return newTallies(p.Model, 2)
	}
	return slices.Concat(byChunk...)
}
