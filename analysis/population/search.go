package population

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis"
)

// merit is the log-likelihood less the penalty of the Bayesian information
// criterion. A slope has its prior to pay already, and counts half. A corral or subdiffusion pays extra.
func (s *sample) merit(m mixture) float64 { return m.logLik - s.penalty(m) }

func (s *sample) penalty(m mixture) float64 {
	parameters := float64(len(s.fitted(m))) - float64(len(m.kinds)-1)/2
	penalty := parameters * math.Log(float64(max(len(s.steps), 30))) / 2
	for _, kind := range m.kinds {
		if kind >= corral {
			penalty += s.margin(heldMargin) / 2
		}
	}
	return penalty
}

// try fits a mixture as far as is needed to tell whether its merit passes the one given.
func (s *sample) try(m mixture, merit float64) *evaluation {
	return s.maximize(m, s.fitted(m), effort{0.05, 40, merit + s.penalty(m)})
}

// meanSquares returns each track's mean squared step on one axis.
func (s *sample) meanSquares() []float64 {
	out := make([]float64, len(s.steps))
	for k, one := range s.set.Series {
		for i := 1; i < len(one.Y); i++ {
			step := one.Y[i] - one.Y[i-1]
			out[k/s.set.Axes] += step * step / one.StepAfter(i-1) / s.steps[k/s.set.Axes] / float64(s.set.Axes)
		}
	}
	return out
}

// search returns the best mixture of the given number of populations, or of the best number
// if that is zero. It adds one at a time, and then lets each try the other kinds.
// wanting means that the data asked for more than the most that are allowed.
func (s *sample) search(count int) (best *evaluation, wanting bool) {
	squares := s.meanSquares()
	typical := floats.Dot(squares, s.steps) / floats.Sum(s.steps)
	noiseVar := s.set.NoiseVar
	if s.set.NoiseFitted {
		noiseVar = typical / 10
	}
	first := mixture{theta: []float64{math.Log(max(noiseVar, 1e-12))}}.with(free,
		[perComponent]float64{logSize: math.Log(typical)})
	best = s.retyped(s.try(first, math.Inf(-1)))
	slices.Sort(squares)
	sizes := floats.LogSpan(make([]float64, 8), max(squares[len(squares)/20]/2, typical/1e4),
		max(squares[len(squares)*49/50], typical))
	for len(best.kinds) != count && s.ctx.Err() == nil {
		next := s.grown(best, sizes)
		if count == 0 && len(best.kinds) == mostFound {
			return s.pruned(best), s.merit(next.mixture) > s.merit(best.mixture)
		}
		// Other kinds seldom make up for a new population that gains next to nothing.
		if count > 0 || next.logLik > best.logLik+2 || slices.Max(best.kinds) > free {
			next = s.retyped(next)
		}
		if count == 0 && s.merit(next.mixture) <= s.merit(best.mixture) {
			return s.pruned(best), false
		}
		best = next
	}
	return best, false
}

// grown returns the best mixture that has one more population.
func (s *sample) grown(e *evaluation, sizes []float64) (best *evaluation) {
	for _, kind := range []int{free, still, corral} {
		if kind == still && slices.Contains(e.kinds, still) {
			continue
		}
		var start [perComponent]float64
		most := math.Inf(-1)
		for _, size := range sizes {
			for _, form := range s.kinds[kind].motion.Starts[len(s.kinds[kind].motion.Starts)/2:] {
				trial := [perComponent]float64{logSize: math.Log(size), shape: form}
				gain, share := gainOf(s.column(s.process(kind, trial[:], e.noiseVar())).logLik, e.ofTrack)
				if gain > most {
					start, most = trial, gain
					start[odds] = math.Log(max(share, 0.05)/(1-share)) - math.Log(e.priorAt(0)[0]) + e.of(0)[odds]
				}
			}
			if kind == still {
				break
			}
		}
		merit := math.Inf(-1)
		if best != nil {
			merit = s.merit(best.mixture)
		}
		if next := s.try(e.with(kind, start), merit); best == nil || s.merit(next.mixture) > merit {
			best = next
		}
	}
	return best
}

// gainOf returns what adding a component gains, at about its best share, with all else fixed.
func gainOf(added, present []float64) (gain, share float64) {
	ratios := make([]float64, len(added))
	for i := range ratios {
		ratios[i] = math.Exp(min(added[i]-present[i], 40))
	}
	share = 0.15
	for range 6 {
		sum := 0.0
		for _, ratio := range ratios {
			sum += share * ratio / (1 - share + share*ratio)
		}
		share = min(sum/float64(len(ratios)), 0.9)
	}
	for _, ratio := range ratios {
		gain += math.Log(1 - share + share*ratio)
	}
	return gain, share
}

// as returns the mixture with component k turned into another kind, with the same MSD after one frame.
func (s *sample) as(e *evaluation, k, kind int) mixture {
	m := e.clone()
	if e.kinds[k] == still {
		m.of(k)[logSize] = math.Log(e.noiseVar() / 2)
	}
	m.kinds[k] = kind
	most := math.Inf(-1)
	for _, form := range s.kinds[kind].motion.Starts {
		trial := [perComponent]float64{logSize: m.of(k)[logSize], shape: form}
		if fit := floats.Dot(s.column(s.process(kind, trial[:], e.noiseVar())).logLik, e.chance[k]); fit > most {
			m.of(k)[shape], most = form, fit
		}
	}
	return m
}

// retyped lets each component in turn take the kind that has the most merit.
func (s *sample) retyped(e *evaluation) *evaluation {
	for k := range e.kinds {
		was := e.kinds[k]
		for _, kind := range []int{free, noisyFree, corral, subdiffusive, scatter, still} {
			sameAsFree := kind == noisyFree && len(e.kinds) == 1 && s.set.NoiseFitted
			secondStill := kind == still && slices.Contains(e.kinds, still)
			if kind == was || sameAsFree || secondStill || kind <= scatter && e.plainlyMoves(k) {
				continue
			}
			if other := s.try(s.as(e, k, kind), s.merit(e.mixture)); s.merit(other.mixture) > s.merit(e.mixture) {
				e = other
			}
		}
	}
	return e
}

// plainlyMoves reports whether component k moves well beyond the noise, and remembers where it was a frame ago.
func (m *mixture) plainlyMoves(k int) bool {
	forgets := m.kinds[k] == corral && m.of(k)[shape] > 0 || m.kinds[k] == subdiffusive && m.of(k)[shape] < 0.4 ||
		m.kinds[k] == noisyFree && m.of(k)[shape] > 1
	return m.kinds[k] != still && m.of(k)[logSize] > math.Log(4*m.noiseVar()) && !forgets
}

// pruned drops a component that later ones have made needless.
func (s *sample) pruned(e *evaluation) *evaluation {
	for k := len(e.kinds) - 2; k >= 0 && len(e.kinds) > 1; k-- {
		if fewer := s.try(e.without(k), s.merit(e.mixture)); s.merit(fewer.mixture) > s.merit(e.mixture) {
			e = fewer
		}
	}
	return s.withoutTwins(e)
}

// withoutTwins drops a component that has no track, or moves just as another does. Such a pair fits
// better only because its tracks differ in length, as those at the edge of the focus do.
func (s *sample) withoutTwins(e *evaluation) *evaluation {
	for k := range e.kinds {
		if floats.Sum(e.chance[k]) < 0.5 {
			return s.withoutTwins(s.try(e.without(k), math.Inf(-1)))
		}
		for other := range k {
			differ := slices.ContainsFunc([]float64{1, 3, 10}, func(frames float64) bool {
				lag := frames * s.set.Dt
				return math.Abs(math.Log(s.msd(e.mixture, k)(lag, 0)/s.msd(e.mixture, other)(lag, 0))) > 0.12+0.03*frames
			})
			if differ {
				continue
			}
			if e.kinds[other] > e.kinds[k] { // the simpler kind stays
				k = other
			}
			return s.withoutTwins(s.try(e.without(k), math.Inf(-1)))
		}
	}
	return e
}

// Twice the log-likelihood by which a held population must beat a free one, a corral
// subdiffusion, and subdiffusion a corral, to be called so.
const (
	heldMargin         = 6
	corralMargin       = 7
	subdiffusionMargin = 2
)

// margin lets a margin grow with the tracks, as small misfits add up.
func (s *sample) margin(least float64) float64 { return least + 0.001*float64(len(s.steps)) }

// reading names component k's motion, as far as the data show it.
func (s *sample) reading(e *evaluation, k int) analysis.Motion {
	beats := func(kind int, margin float64) bool {
		least, m := e.logLik-s.margin(margin)/2, s.as(e, k, kind)
		return s.maximize(m, s.fitted(m), effort{0.02, 40, least}).logLik < least
	}
	switch kind := e.kinds[k]; {
	case kind == corral && !(beats(subdiffusive, corralMargin) && beats(noisyFree, corralMargin)):
		return analysis.MotionHeldBack
	case kind == subdiffusive && !beats(corral, subdiffusionMargin):
		return analysis.MotionHeldBack
	}
	return s.kinds[e.kinds[k]].reading
}
