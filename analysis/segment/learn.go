package segment

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/model"
)

// Model says how common each state and each change is. Many goroutines may use one.
type Model struct {
	axis   model.Axis
	scale  scale
	states []state
	// start holds the chance that a track starts with each kind, and change that
	// of a change from one kind to another at any step.
	start  [kinds]float64
	change [kinds][kinds]float64
	// learning means that states which have turned out rare are passed over.
	learning bool
	lattices *sync.Pool
}

// What is believed before any track is seen, and how many observations that is worth.
const (
	priorStay   = 90 // frames
	priorCuts   = 3
	priorStates = 3
	priorStarts = 4
	// mostHazard keeps a chain of brief corrals from standing in for free motion.
	mostHazard = 0.08
)

func priorStart() [kinds]float64 { return [kinds]float64{0.15, 0.3, 0.4, 0.15, 1e-4} }

// priorChange returns the chance of each kind after a stretch ends.
func priorChange() [kinds][kinds]float64 {
	return [kinds][kinds]float64{
		still:        {0.05, 0.05, 0.8, 0.05, 0.05},
		corral:       {0.02, 0.3, 0.6, 0.03, 0.05},
		free:         {0.2, 0.55, 0.2, 0.03, 0.02},
		subdiffusive: {0.1, 0.1, 0.2, 0.2, 0.02},
		leap:         {0.2, 0.4, 0.3, 0.09, 0.01},
	}
}

// hazard returns the chance that a stretch of the kind ends at any step.
func (m *Model) hazard(k kind) (sum float64) {
	for _, rate := range m.change[k] {
		sum += rate
	}
	return min(sum, 1)
}

// room returns how many hypotheses a state keeps. A held stretch has a centre to
// remember, while the others soon forget where they began.
func (m *Model) room(s *state) int {
	rare := s.weight < s.prior/8
	switch {
	case s.kind == leap:
		return 1
	case rare && m.learning:
		return 0
	case rare || !s.kind.held():
		return 2
	case s.kind == still:
		return 3
	}
	return mostHypotheses
}

// The most steps from which the states, and the noise, are learned.
const (
	learningSteps = 24_000
	noiseSteps    = 1500
	pieceSteps    = 1000
)

// Learn finds what the tracks have in common, by expectation-maximization on a sample
// of them. They must share their units. With one short track it stays close to its prior.
// It fails only if ctx is done.
func Learn(ctx context.Context, axis model.Axis, recordings []analysis.Recording, run analysis.Runner) (*Model, error) {
	m := &Model{axis: axis, lattices: &sync.Pool{New: func() any { return new(lattice) }}}
	paths := m.sample(recordings)
	if len(paths) == 0 {
		return m, ctx.Err()
	}
	levels, exposure := levelsOf(paths), paths[0].exposure
	m.update(&counts{})
	noiseVar := m.scale.noiseVar / (m.scale.length * m.scale.length)
	if recordings[0].Options.NoiseSource == analysis.NoiseFitted {
		noiseVar = m.likeliestNoise(ctx, levels, thinned(paths, noiseSteps), run)
	}
	m.setStates(dictionary(levels, noiseVar, exposure))
	steps := stepsIn(paths)
	m.learning = true
	// The first rounds, in which every state is live, make do with a part of the sample.
	for round := range min(2+steps/500, 8) {
		part := thinned(paths, learningSteps>>max(3-round, 0))
		each := make([]counts, len(part))
		if err := run.Run(ctx, len(part), func(i int) { _, each[i] = m.smooth(&part[i]) }); err != nil {
			return nil, err
		}
		total := counts{states: make([]float64, len(m.states))}
		for i := range each {
			total.add(&each[i])
		}
		m.update(&total)
	}
	m.learning = false
	return m, ctx.Err()
}

func (m *Model) setStates(states []state) {
	m.states = states
	for i := range states {
		states[i].index = i
	}
}

// smooth returns what the model believes of each step of a path.
func (m *Model) smooth(p *path) ([]belief, counts) {
	l := m.lattices.Get().(*lattice)
	defer m.lattices.Put(l)
	l.forward(m, p)
	return l.backward()
}

// sample sets the model's scale, and returns pieces of the tracks from all over the file.
func (m *Model) sample(recordings []analysis.Recording) (paths []path) {
	var pieces []analysis.Recording
	steps := 0
	for _, r := range recordings {
		if r.Check(m.axis) != nil {
			continue
		}
		for from := 0; from < r.Track.Len()-1; from += pieceSteps {
			piece := r
			piece.Track = r.Track.Cut(model.Window{First: r.Track.Frame[from], HasFirst: true, Points: pieceSteps + 1})
			pieces, steps = append(pieces, piece), steps+piece.Track.Len()-1
		}
	}
	pieces = everyNth(pieces, steps, learningSteps)
	var intervals, moves, noises []float64
	for i, piece := range pieces {
		pieces[i], _ = withoutOutliers(piece)
		p := newPath(pieces[i], m.axis, scale{length: 1, time: 1})
		for j := range p.step {
			intervals = append(intervals, (pieces[i].Track.Frame[j+1]-pieces[i].Track.Frame[j])*piece.Track.Dt)
			moves = append(moves, p.square(j))
		}
		noises = append(noises, noiseVariances(pieces[i], m.axis)...)
	}
	if len(moves) == 0 {
		return nil
	}
	slices.Sort(intervals)
	m.scale = scale{length: math.Sqrt(stat.Mean(moves, nil)), time: intervals[len(intervals)/3]}
	if len(noises) > 0 {
		m.scale.noiseVar = stat.Mean(noises, nil)
	}
	if !(m.scale.length > 1e-60 && m.scale.length < 1e60) {
		return nil
	}
	for _, piece := range pieces {
		paths = append(paths, newPath(piece, m.axis, m.scale))
	}
	return paths
}

func stepsIn(paths []path) (steps int) {
	for i := range paths {
		steps += len(paths[i].step)
	}
	return steps
}

func thinned(paths []path, most int) []path { return everyNth(paths, stepsIn(paths), most) }

// everyNth returns evenly spaced items that hold about most of their total.
func everyNth[T any](items []T, total, most int) []T {
	if total <= most {
		return items
	}
	kept := make([]T, max(len(items)*most/total, 1))
	for i := range kept {
		kept[i] = items[(2*i+1)*len(items)/(2*len(kept))]
	}
	return kept
}

// levelsOf returns mean squared steps, evenly spaced in their logarithm, over the range that windows of the paths have.
func levelsOf(paths []path) []float64 {
	const window, mostLevels = 16, 14
	var seen []float64
	for i := range paths {
		steps := len(paths[i].step)
		windows := max(steps/window, 1)
		for w := range windows {
			from, to := w*steps/windows, (w+1)*steps/windows
			for range (to - from + 3) / 4 {
				seen = append(seen, max(paths[i].level(from, to), 1e-6))
			}
		}
	}
	slices.Sort(seen)
	// A window's level scatters about its state's, so the ends are drawn in.
	lo, hi := 1.25*seen[len(seen)/40], 0.85*seen[(len(seen)-1)*199/200]
	lo, hi = min(lo, hi), max(lo, hi)
	count := min(int(math.Log(hi/lo)/math.Log(1.5))+2, mostLevels)
	return floats.LogSpan(make([]float64, count), lo, hi)
}

// likeliestNoise returns the noise variance under which the paths are likeliest. It cannot exceed half the least level.
func (m *Model) likeliestNoise(ctx context.Context, levels []float64, paths []path, run analysis.Runner) float64 {
	shares := []float64{0.03, 0.15, 0.4, 0.9}
	logLiks := make([]float64, len(shares))
	_ = run.Run(ctx, len(shares), func(i int) { // the caller sees a cancellation
		trial, l := *m, m.lattices.Get().(*lattice)
		defer m.lattices.Put(l)
		trial.setStates(dictionary(levels, shares[i]*levels[0]/2, paths[0].exposure))
		for k := range paths {
			logLiks[i] += l.forward(&trial, &paths[k])
		}
	})
	var sum, total float64
	for i, logLik := range logLiks {
		weight := math.Exp(logLik - slices.Max(logLiks))
		sum, total = sum+weight*shares[i], total+weight
	}
	return sum / total * levels[0] / 2
}

// update sets the model to the mean of its posterior, given the counts.
func (m *Model) update(c *counts) {
	var stretches [kinds]float64
	for i, count := range c.states {
		stretches[m.states[i].kind] += count
	}
	for i, count := range c.states {
		s := &m.states[i]
		s.weight = (count + priorStates*s.prior) / (stretches[s.kind] + priorStates)
	}
	tracks := floats.Sum(c.starts[:])
	for from, chances := range priorChange() {
		m.start[from] = (c.starts[from] + priorStarts*priorStart()[from]) / (tracks + priorStarts)
		exposure := c.steps[from] + priorCuts*priorStay
		if kind(from) == leap {
			exposure = floats.Sum(c.changes[from][:]) + priorCuts
		}
		for to, chance := range chances {
			m.change[from][to] = (c.changes[from][to] + priorCuts*chance) / exposure
		}
		if hazard := m.hazard(kind(from)); kind(from) != leap && hazard > mostHazard {
			floats.Scale(mostHazard/hazard, m.change[from][:])
		}
	}
}
