package population

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Two localization errors differ if one is otherNoise times the other, at the level noiseLevel.
const (
	otherNoise = 1.25
	noiseLevel = 0.01
)

// noiseDiffers reports whether those of the sides do. The errors are the cells' own, since this is about these cells.
func noiseDiffers(a, b *side) bool {
	return noiseRatio(a, b) > otherNoise && b.own[noiseVar].less(a.own[noiseVar]).p() < noiseLevel
}

// noiseRatio returns the greater of two sides' localization errors over the lesser, which may be zero.
func noiseRatio(a, b *side) float64 {
	first, second := a.summary.Noise.Value, b.summary.Noise.Value
	return max(first, second) / min(first, second)
}

// Lengths sums up the points of a condition's tracks.
type Lengths struct {
	Shortest int
	Mean     float64
}

// fewestLengths is the number of tracks from which their lengths say something of a movie.
const fewestLengths = 20

// lacksShortTracksOf reports whether a fifth of another side's tracks are shorter than any of this one's.
// Tracks that all have one length were cut to it, and not chosen by it.
func (s *side) lacksShortTracksOf(other *side) bool {
	shorter, _ := slices.BinarySearch(other.lengths, s.lengths[0])
	return min(len(s.lengths), len(other.lengths)) >= fewestLengths && 5*shorter > len(other.lengths) &&
		s.lengths[0] < s.lengths[len(s.lengths)-1]
}

// lengthsDiffer reports whether the tracks of one side are clearly longer, and by half.
func lengthsDiffer(a, b *side) bool {
	const longer = 1.5
	meanA, sdA := stat.MeanStdDev(a.lengths, nil)
	meanB, sdB := stat.MeanStdDev(b.lengths, nil)
	err := math.Hypot(stat.StdErr(sdA, float64(len(a.lengths))), stat.StdErr(sdB, float64(len(b.lengths))))
	return min(len(a.lengths), len(b.lengths)) >= fewestLengths && max(meanA, meanB) > longer*min(meanA, meanB) &&
		math.Abs(meanA-meanB) > 3*err
}

func crowdingDiffers(a, b *side) bool {
	const crowded = 0.2 // of the points have a neighbour
	outdoes := func(one, other Crowding) bool {
		return one.Near > crowded && one.Near > 1.5*other.Near && one.Density > 2*other.Density
	}
	return outdoes(a.summary.Crowding, b.summary.Crowding) || outdoes(b.summary.Crowding, a.summary.Crowding)
}

// acquisitionDoubt returns how far the estimates of a quantity may differ between two sides
// for their cameras alone. The model allows for all else, but it has two faults where molecules switch.
//
// A step in which a molecule is caught or let go counts as mobile, though it moved for half of it on average.
// If the fraction f is bound or in corrals, such steps are 2fΔt/dwell of all. So fΔt/dwell
// of the time is miscounted as mobile, and that dilutes the mobile D.
//
// And it has one rate for all dwells, where real ones have many. The brief ones are lost to a
// slower or a noisier camera, so the dwell time may grow in proportion to either.
func acquisitionDoubt(q Quantity, a, b *side) float64 {
	first, second := &a.summary, &b.summary
	var miscounted, mobile float64
	for _, s := range []*Summary{first, second} {
		if own := (1 - s.Answer.Mobile.Value) * (1 - s.Answer.Hopping) / s.Answer.Dwell.Value; own > miscounted {
			miscounted, mobile = own, s.Answer.Mobile.Value
		}
	}
	miscounted *= math.Abs(second.Dt - first.Dt)
	switch {
	case q.Measure == MeasureShare:
		return miscounted
	case q.Name == MobileD && miscounted > 0:
		return miscounted / mobile
	case q.Name == Dwell && noiseDiffers(a, b):
		return math.Abs(math.Log(second.Dt/first.Dt)) + math.Log(noiseRatio(a, b))
	case q.Name == Dwell:
		return math.Abs(math.Log(second.Dt / first.Dt))
	}
	return 0
}
