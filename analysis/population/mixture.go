package population

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/kalman"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/internal/motion"
)

// kind is a motion that a population may have.
type kind struct {
	reading analysis.Motion
	motion  family
	// sized is false for standing still, where all that moves is the shared noise.
	sized bool
}

// The indexes of the kinds.
const (
	still = iota
	scatter
	free
	// noisyFree keeps molecules that are merely dimmer than the others from passing for held ones.
	noisyFree
	corral
	subdiffusive
)

// family is a motion with at most one shape parameter. With Lo = Hi it has none.
type family struct {
	motion.Parameter
	Unit func(shape, span float64) motion.Process
}

func kindOf(name motion.Name, sized bool) kind {
	m := motion.Named(name)
	f := family{Parameter: motion.Parameter{Starts: []float64{0}}}
	if len(m.Shape) > 0 {
		f.Parameter = m.Shape[0]
	}
	f.Unit = func(shape, span float64) motion.Process { return m.Unit([]float64{shape}, span) }
	return kind{analysis.Motion(name), f, sized}
}

func kinds() []kind {
	all := []kind{
		still: kindOf(motion.NoiseOnly, false), scatter: kindOf(motion.NoiseOnly, true),
		free: kindOf(motion.Free, true), noisyFree: kindOf(motion.Free, true), corral: kindOf(motion.Corral, true),
		subdiffusive: kindOf(motion.Subdiffusion, true),
	}
	// Beyond these, it is noise or free diffusion in all but name.
	all[subdiffusive].motion.Lo, all[subdiffusive].motion.Hi = 0.3, 0.93
	// The shape is the logarithm of the ratio of the scatter's MSD to the diffusion's after one frame.
	all[noisyFree].motion.Parameter = motion.Parameter{Starts: []float64{-1.5, 0, 1.5}, Lo: -5, Hi: 6}
	all[noisyFree].motion.Unit = func(shape, _ float64) motion.Process {
		moving := 1 / (1 + math.Exp(shape))
		return motion.Process{D: moving / 2, NoiseVar: (1 - moving) / 2}
	}
	return all
}

func (k kind) shaped() bool { return k.motion.Hi > k.motion.Lo }

// The parameters of a component. A track's odds of belonging to it, before its steps are seen,
// are exp(odds + slope × its length's standard score), since fast molecules make short tracks.
const (
	logSize = iota // of the MSD after one frame
	shape
	odds
	slope
	perComponent
)

// mixture is a set of populations. theta holds the parameters of each in turn, and last ln R.
type mixture struct {
	kinds []int
	theta []float64
	// logLik includes the prior on the slopes.
	logLik float64
}

func (m *mixture) of(k int) []float64 { return m.theta[k*perComponent : (k+1)*perComponent] }

func (m *mixture) noiseVar() float64 { return math.Exp(m.theta[len(m.theta)-1]) }

func (m mixture) clone() mixture {
	return mixture{slices.Clone(m.kinds), slices.Clone(m.theta), m.logLik}
}

func (m mixture) with(kind int, parameters [perComponent]float64) mixture {
	m = m.clone()
	m.kinds, m.theta = append(m.kinds, kind), slices.Insert(m.theta, len(m.theta)-1, parameters[:]...)
	return m
}

func (m mixture) without(k int) mixture {
	m = m.clone()
	m.kinds, m.theta = slices.Delete(m.kinds, k, k+1), slices.Delete(m.theta, k*perComponent, (k+1)*perComponent)
	return m
}

// sample is the tracks that mixtures are fitted to. It serves one goroutine, and spreads its own work.
type sample struct {
	ctx   context.Context
	run   analysis.Runner
	set   *series.Set
	kinds []kind
	// steps and length hold each track's number of steps, and the standard score of its logarithm.
	steps, length []float64
	// filters each serve chunk tracks.
	filters []*kalman.Filter
	calls   int
}

const chunk = 1024

func newSample(ctx context.Context, run analysis.Runner, set *series.Set) *sample {
	s := &sample{ctx: ctx, run: run, set: set, kinds: kinds()}
	for i := range set.Tracks() {
		steps := float64(len(set.Track(i)[0].Y) - 1)
		s.steps, s.length = append(s.steps, steps), append(s.length, math.Log(steps))
	}
	mean, sd := stat.PopMeanStdDev(s.length, nil)
	floats.AddConst(-mean, s.length)
	floats.Scale(1/max(sd, 0.1), s.length)
	for part := range slices.Chunk(set.Series, chunk*set.Axes) {
		s.filters = append(s.filters, kalman.NewFilter(set.With(part, set.Axes)))
	}
	return s
}

// part returns the sample of some of the tracks. Their lengths keep their scores.
func (s *sample) part(tracks []int) *sample {
	var chosen []series.Series
	for _, i := range tracks {
		chosen = append(chosen, s.set.Track(i)...)
	}
	out := newSample(s.ctx, s.run, s.set.With(chosen, s.set.Axes))
	for at, i := range tracks {
		out.length[at] = s.length[i]
	}
	return out
}

// thinned returns evenly spaced tracks that have about so many steps at most.
func (s *sample) thinned(steps float64) *sample {
	count := int(float64(len(s.steps)) * steps / floats.Sum(s.steps))
	if count >= len(s.steps) {
		return s
	}
	tracks := make([]int, min(max(count, 200), len(s.steps)))
	for i := range tracks {
		tracks[i] = i * len(s.steps) / len(tracks)
	}
	return s.part(tracks)
}

// eachChunk calls job for the tracks from one index up to another, perhaps side by side.
func (s *sample) eachChunk(job func(number, from, to int)) {
	run := s.run
	s.calls++
	if len(s.filters) < 3 && s.calls%16 != 0 {
		run = nil // it would cost more than it saves, but a runner that shares its cores needs a call now and then
	}
	// Find reports a cancellation
	_ = run.Run(s.ctx, len(s.filters), func(c int) { job(c, c*chunk, min((c+1)*chunk, len(s.steps))) })
}

func (s *sample) process(kind int, parameters []float64, noiseVar float64) motion.Process {
	k := s.kinds[kind]
	if !k.sized {
		return motion.Process{NoiseVar: noiseVar}
	}
	return k.motion.Unit(parameters[shape], s.set.Span).Scaled(math.Exp(parameters[logSize]), noiseVar)
}

// column holds each track's log-likelihood under one process, less a constant, and
// its derivative with respect to the logarithm of a factor on the whole process.
type column struct{ logLik, byScale []float64 }

func (s *sample) column(p motion.Process) column {
	c := column{make([]float64, len(s.steps)), make([]float64, len(s.steps))}
	s.eachChunk(func(number, from, to int) {
		f := s.filters[number]
		f.Use(p)
		for i := from; i < to; i++ {
			t := f.Track(i - from)
			c.logLik[i], c.byScale[i] = -(t.LogDet+t.Quad)/2, (t.Quad-t.DOF)/2
		}
	})
	return c
}

// evaluation is a mixture set against the sample.
type evaluation struct {
	mixture
	columns []column
	// prior and chance hold, for each component, each track's chance of
	// belonging to it before and after its steps are seen.
	prior, chance [][]float64
	// ofTrack holds each track's log-likelihood.
	ofTrack []float64
}

// slopePrior is the precision of the normal prior on each slope, which keeps it finite.
const slopePrior = 1

// evaluate reuses those columns of an earlier evaluation, which may be nil, whose parameters are the same.
func (s *sample) evaluate(m mixture, earlier *evaluation) *evaluation {
	e := &evaluation{mixture: m, ofTrack: make([]float64, len(s.steps))}
	for k, kind := range m.kinds {
		if earlier != nil && earlier.noiseVar() == m.noiseVar() && slices.Equal(earlier.of(k)[:odds], m.of(k)[:odds]) {
			e.columns = append(e.columns, earlier.columns[k])
		} else {
			e.columns = append(e.columns, s.column(s.process(kind, m.of(k), m.noiseVar())))
		}
		e.prior, e.chance = append(e.prior, make([]float64, len(s.steps))),
			append(e.chance, make([]float64, len(s.steps)))
	}
	s.eachChunk(func(_, from, to int) {
		priors := map[float64][]float64{} // by length, of which there are few
		for i := from; i < to; i++ {
			prior := priors[s.length[i]]
			if prior == nil {
				prior = m.priorAt(s.length[i])
				priors[s.length[i]] = prior
			}
			e.weigh(i, prior)
		}
	})
	e.logLik = floats.Sum(e.ofTrack)
	for k := range m.kinds {
		e.logLik -= slopePrior * m.of(k)[slope] * m.of(k)[slope] / 2
	}
	if math.IsNaN(e.logLik) {
		e.logLik = math.Inf(-1)
	}
	return e
}

// priorAt returns the chance of each component for a track of the given length.
func (m *mixture) priorAt(length float64) []float64 {
	prior := make([]float64, len(m.kinds))
	for k := range prior {
		prior[k] = math.Exp(m.of(k)[odds] + m.of(k)[slope]*length)
	}
	floats.Scale(1/floats.Sum(prior), prior)
	return prior
}

// weigh applies Bayes' rule to track i.
func (e *evaluation) weigh(i int, prior []float64) {
	top, sum := math.Inf(-1), 0.0
	for _, c := range e.columns {
		if c.logLik[i] > top {
			top = c.logLik[i]
		}
	}
	for k, c := range e.columns {
		e.prior[k][i], e.chance[k][i] = prior[k], prior[k]*math.Exp(c.logLik[i]-top)
		sum += e.chance[k][i]
	}
	for k := range e.columns {
		e.chance[k][i] /= sum
	}
	e.ofTrack[i] = top + math.Log(sum)
}
