package drift

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/model"
)

const (
	// strongEvidence is the log-likelihood that a drift must gain: a ratio of 20, which is by convention strong.
	// Without it, tracks that agree by chance would often be given each other's motion.
	strongEvidence = 3
	// fastestRate is the greatest κ that is tried, per step. It leaves a correlation of 2%, as good as immobile.
	fastestRate = 4
	// slowestDecay is the least κ that is tried, times the track's duration. Such a track is as good as free.
	slowestDecay = 0.05
)

// shows reports whether the data show a drift whose removal gives these positions, by axis and track, and lowers the
// misfit by gain. They do if it gains at all and its p-value would bring a warning, or if the evidence is strong.
//
// The evidence is the lesser of two gains, since each overstates it somewhere: [misfit] counts a free track's chance
// velocity once at every scale, and [springMisfit] overlooks slow motion under noise. Among n tracks it counts
// (n−1)/n times, since two tracks that predict each other are one piece of evidence.
func (r *removal) shows(corrected [3][][]float64, gain float64, pValue func() float64) bool {
	if !(gain > 0) {
		return false
	}
	n := 0.0
	for _, frames := range r.frames {
		if len(frames) > 1 {
			n++
		}
	}
	var before, after [][][]float64
	for a, pos := range corrected {
		if pos != nil {
			before = append(before, r.current(model.Axis(a)))
			after = append(after, pos)
		}
	}
	needed := strongEvidence * n / (n - 1)
	if gain > needed && r.springMisfit(before)-r.springMisfit(after) > needed {
		return true
	}
	return pValue() < Level
}

// springMisfit returns minus the log-likelihood of the tracks, up to a constant, as OU paths with no localization
// error. Each has its own D and κ, so that it may be free, confined or immobile. κ is integrated out, evenly in its
// logarithm, since at its best value a short free track would seem confined. The positions are by axis and track.
func (m *movie) springMisfit(axes [][][]float64) float64 {
	var squares, steps float64
	for _, tracks := range axes {
		for _, pos := range tracks {
			for i := 1; i < len(pos); i++ {
				squares += (pos[i] - pos[i-1]) * (pos[i] - pos[i-1])
				steps++
			}
		}
	}
	typical := squares/steps + roundingVariance
	sum := 0.0
	var logLikelihoods []float64
	for k, frames := range m.frames {
		if len(frames) < 2 {
			continue
		}
		duration := frames[len(frames)-1] - frames[0]
		logLikelihoods = logLikelihoods[:0]
		for decay := fastestRate * float64(len(frames)-1); decay > slowestDecay; decay /= 2 {
			var all spring
			for _, tracks := range axes {
				all.add(frames, tracks[k], decay/duration, typical)
			}
			if all.steps > 0 {
				logLikelihoods = append(logLikelihoods, -all.steps/2*math.Log(all.squares)-all.logDeterminant/2)
			}
		}
		if len(logLikelihoods) > 0 {
			sum -= floats.LogSumExp(logLikelihoods)
		}
	}
	return sum
}

// spring holds the terms of the restricted likelihood of an OU path whose centre is unknown. At the best D,
//
//	−ln L = steps/2 · ln squares + logDeterminant/2 + a constant.
type spring struct{ steps, squares, logDeterminant float64 }

// add takes in one coordinate, with the rate κ per frame. Over g frames a point keeps a = exp(−κg) of its distance
// from the centre, and gains a variance in proportion to 1 − a². One typical squared step is spread over the squares,
// so that a short track that happens to stand still is no great gain.
func (s *spring) add(frames, pos []float64, kappa, typical float64) {
	if len(pos) < 2 {
		return
	}
	var gap, kept, precision, logVariance, squares, pull, precisions float64
	centreWeight := 1.0 // that of the first point, which is taken as the origin
	steps := 0.0
	for i := 1; i < len(pos); i++ {
		if frames[i] == frames[i-1] {
			continue
		}
		if frames[i]-frames[i-1] != gap {
			gap = frames[i] - frames[i-1]
			kept = math.Exp(-kappa * gap)
			precision = -1 / math.Expm1(-2*kappa*gap)
			logVariance = -math.Log(precision)
		}
		innovation := pos[i] - pos[0] - kept*(pos[i-1]-pos[0])
		squares += precision * innovation * innovation
		pull += precision * innovation * (1 - kept)
		centreWeight += precision * (1 - kept) * (1 - kept)
		precisions += precision
		s.logDeterminant += logVariance
		steps++
	}
	if steps == 0 {
		return
	}
	s.steps += steps
	s.squares += squares - pull*pull/centreWeight + typical*precisions/steps
	s.logDeterminant += math.Log(centreWeight)
}
