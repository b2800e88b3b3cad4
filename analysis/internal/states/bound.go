package states

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/internal/motion"
)

// boundReach is how far a bound molecule gets in a typical track, in units of the noise.
const boundReach = 3

// TypicalFrames returns the length, in frames, of the track that a typical step is in.
func (file *File) TypicalFrames() float64 { return file.typicalSteps * file.MeanStep }

// shortestLag is the fewest frames that a typical track is taken to have. Many short
// tracks together show a D far under what takes one of them beyond the noise.
const shortestLag = 8

// Lag returns those frames, as far as the states follow their motions. A part of a file has the file's.
func (file *File) Lag() float64 { return file.lag }

// NoiseInDoubt reports whether the noise is not known, and most steps are alone in their tracks, which cannot tell it.
func (file *File) NoiseInDoubt() bool { return noiseInDoubt(file.Data) }

func noiseInDoubt(d *chain.Data) bool { return d.Set.NoiseFitted && typicalSteps(d.Pieces, nil) < 2 }

// LongRangeD returns half the slope of a state's MSD from one frame to the length of a typical
// track. Unlike the size of one step, that does not depend on how much of it is put down to noise.
func (file *File) LongRangeD(s chain.State) float64 {
	p, lag := s.Process(), file.lag
	return (p.MSD(lag) - p.MSD(1)) / (2 * (lag - 1))
}

// Scatter returns the noise variance of a state in a typical cell, with any motion that cannot be told from it. In a
// molecule that is slowed at every lag, which is how a bound one wobbles, the two are alike within a frame. There
// the MSD's intercept stands for both.
func Scatter(m chain.Model, k int) float64 {
	noiseVar := m.TypicalNoiseVar(k)
	if p := m.States[k].Process(); m.States[k].Motion.Kind == motion.Slowed {
		return noiseVar + p.MSD(1) - p.MSD(2)/2
	}
	return noiseVar
}

// NoiseInformation returns what each state's steps can tell of the
// noise: their number, times the square of the scatter's part in them.
func (file *File) NoiseInformation() []float64 {
	steps := file.Steps()
	for k := range steps {
		seen := 2 * Scatter(file.Model, k) / (file.States[k].Process().MSD(1) + 2*file.TypicalNoiseVar(k))
		steps[k] *= seen * seen
	}
	return steps
}

// TypicalState returns the state whose scatter is the median, where each counts by [File.NoiseInformation].
func (file *File) TypicalState() int {
	steps := file.NoiseInformation()
	scatters, order := make([]float64, len(steps)), make([]int, len(steps))
	for k := range scatters {
		scatters[k] = Scatter(file.Model, k)
	}
	floats.Argsort(scatters, order)
	left := floats.Sum(steps) / 2
	for _, k := range order {
		left -= steps[k]
		if left <= 0 {
			return k
		}
	}
	return 0
}

// NoiseVar returns the variance of the scatter that a typical point has.
func (file *File) NoiseVar() float64 { return Scatter(file.Model, file.TypicalState()) }

// BoundBelow returns the D under which a molecule counts as bound: the one given, or if that
// is zero the one that takes it boundReach times the noise in a typical track. Both are in the tracks' units.
//
// The noise takes in a bound molecule's wobble, as [Scatter] does. Where lengths are known, that is no more than
// twice a label's reach. Otherwise strong subdiffusion would be bound however far it went.
func (file *File) BoundBelow(given float64) float64 {
	set, noiseVar := file.Data.Set, file.NoiseVar()
	if wobble := 2 * file.narrowest(0) / set.Unit; wobble > 0 {
		noiseVar = min(noiseVar, file.TypicalNoiseVar(file.TypicalState())+wobble*wobble)
	}
	return cmp.Or(given, boundReach*boundReach*noiseVar/(2*file.lag)*set.Unit*set.Unit/set.Dt)
}

// Where another state has another D, within the factor continuous, a state stands for a slice of a spread of
// D. sliceSpread is the standard deviation of ln D in such a slice, which is about half the way to the next.
const (
	continuous  = 10
	sliceSpread = 0.6
)

// boundPart returns the part of state k, which is no corral, whose D lies under a limit. A
// threshold that falls within a slice splits it, or the answer would leap as the slice crossed.
func (file *File) boundPart(k int, limit float64) float64 {
	const least = 0.1 // a part that is not worth a split
	d, spread := file.LongRangeD(file.States[k]), 1e-9
	for _, other := range file.States {
		apart := math.Abs(math.Log(file.LongRangeD(other) / d))
		if !other.Confined() && apart > math.Log(sameD) && apart < math.Log(continuous) {
			spread = sliceSpread
		}
	}
	part := distuv.UnitNormal.CDF(math.Log(limit/d) / spread)
	return min(max((part-least)/(1-2*least), 0), 1)
}

// The κΔt from which a corral is crossed within a frame, and so is noise by
// another name, and that from which it is like noise whose errors last a little.
const (
	whiteRate = 2
	quickRate = 1
)

// dimmer is the factor by which the scatter of dim spots may exceed that of any state that is bound.
const dimmer = 2

// isNarrow reports whether a family of corrals could be the wobble of a bound
// molecule. limit is the D under which one is.
func (file *File) isNarrow(family Members, limit float64) bool {
	mean := func(value func(k int) float64) float64 {
		return file.Mean(file.Model, family, func(_ chain.Model, k int) float64 { return value(k) })
	}
	width := mean(func(k int) float64 { return file.States[k].Process().Width() })
	rate := mean(func(k int) float64 { return file.States[k].Process().Modes[0].Rate })
	noiseVar, unit := mean(file.TypicalNoiseVar), file.Data.Set.Unit
	if rate > whiteRate || width*unit < file.narrowest(math.Sqrt(noiseVar)*unit) {
		return true
	}
	const common = 0.05 // of the steps, which a state of a few wrong links is not
	for k, steps := range file.Steps() {
		s := file.States[k]
		bound := !s.Confined() && file.LongRangeD(s) < limit && steps > common*float64(file.Data.Steps)
		if bound && rate > quickRate && width*width/12+noiseVar < dimmer*dimmer*Scatter(file.Model, k) {
			return true
		}
	}
	return false
}

// neverArrives reports whether corral k is the slow end of its family: too slow to
// reach the walls, and under the limit. Such a molecule is bound, whether or not it has any walls.
func (file *File) neverArrives(k int, limit float64) bool {
	s := file.States[k]
	faster := func(other chain.State) bool { return other.Family == s.Family && other.LogSize > s.LogSize }
	return slices.ContainsFunc(file.States, faster) && file.LongRangeD(s) < limit &&
		crossings(s.Process(), file.lag) < leastCrossings
}

// Unseen returns the fraction of the molecules that could be of a kind which no track is of, with 95% confidence.
func (file *File) Unseen() float64 {
	return 1 - math.Pow(0.05, file.typicalSteps/float64(file.Data.Steps))
}

// Tracks returns the number of the file's tracks.
func (file *File) Tracks() int { return len(file.tracks) }
