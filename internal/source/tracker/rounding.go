package tracker

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/model"
)

// coarse is the fraction of the steps along an axis that must be zero for a grid to matter. Then its pitch
// is over a third of a typical step. A finer one only adds to the noise, which every fit allows for.
const coarse = 0.15

// pitchOf returns the spacing of a coarse grid on which nearly all steps lie, or zero. Each axis may have its own.
func pitchOf(tracks []model.Track) (pitch float64) {
	const fewestSteps = 40
	byAxis := stepsByAxis(tracks)
	if len(slices.Concat(byAxis...)) < fewestSteps {
		return 0
	}
	for _, sizes := range byAxis {
		pitch = max(pitch, pitchAlong(sizes))
	}
	return pitch
}

// pitchAlong takes the sizes of the steps along one axis, and overwrites them.
func pitchAlong(sizes []float64) float64 {
	const (
		slack  = 0.15 // of the pitch, for the digits that a position in µm was written with
		onGrid = 0.9
	)
	all := float64(len(sizes))
	moves := nonzero(sizes)
	if float64(len(moves)) > (1-coarse)*all {
		return 0
	}
	slices.Sort(moves)
	single, _ := slices.BinarySearch(moves, 1.5*moves[len(moves)/10])
	pitch, whole := stat.Mean(moves[:single], nil), 0.0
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
// tracks are too short for that.
// Their correlation is exp(-2π²·MSD/pitch²), which is a tenth when 72% of steps are zero.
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
		if float64(len(nonzero(sizes))) > (1-still)*all {
			return stride
		}
	}
	return 1
}

// nonzero returns the sizes of the steps that move. It overwrites its argument.
func nonzero(sizes []float64) []float64 {
	return slices.DeleteFunc(sizes, func(size float64) bool { return size == 0 })
}
