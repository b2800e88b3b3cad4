package tracker

import (
	"math"
	"slices"

	"github.com/corral/corral/model"
)

// coarse is the fraction of the steps along an axis that must be zero for a grid to matter. Then its pitch
// is over a third of a typical step. A finer one only adds to the noise, which every fit allows for.
const coarse = 0.15

// pitchOf returns that of a coarse grid on which nearly all steps lie, or zero.
func pitchOf(tracks []model.Track) float64 {
	const (
		fewestSteps = 40
		slack       = 0.03 // of the pitch, for the digits that a position in µm was written with
		onGrid      = 0.9
	)
	sizes := axisSteps(tracks)
	all := float64(len(sizes))
	moves := slices.DeleteFunc(sizes, func(size float64) bool { return size == 0 })
	if all < fewestSteps || len(moves) == 0 || float64(len(moves)) > (1-coarse)*all {
		return 0
	}
	slices.Sort(moves)
	pitch, whole := moves[len(moves)/10], 0.0
	for _, size := range moves {
		if math.Abs(math.Remainder(size/pitch, 1)) < slack && size > pitch/2 {
			whole++
		}
	}
	if whole < onGrid*float64(len(moves)) {
		return 0
	}
	return pitch
}

// strideOf returns the least number of frames over which the errors of rounding are next to independent, or 1 if the
// tracks are too short for that. Their correlation is exp(-2π²·MSD/pitch²), which is a tenth when 72% of steps are
// zero.
func strideOf(tracks []model.Track) int {
	const still, longest, fewestPoints = 0.72, 10, 8
	points := 0
	for _, t := range tracks {
		points += t.Len()
	}
	for stride := 1; stride <= min(longest, points/len(tracks)/fewestPoints); stride++ {
		var thinned []model.Track
		for _, t := range tracks {
			thinned = append(thinned, t.Cut(model.Window{Every: stride}))
		}
		sizes := axisSteps(thinned)
		all := float64(len(sizes))
		if moves := slices.DeleteFunc(sizes,
			func(size float64) bool { return size == 0 }); float64(len(moves)) > (1-still)*all {
			return stride
		}
	}
	return 1
}
