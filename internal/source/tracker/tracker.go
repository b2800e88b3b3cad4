// Package tracker notices what a tracking program did to the positions (docs/method.md, "What the tracker did").
//
// Start at [Examine]. Each of its three findings has a file. None needs a fit, or any unit.
package tracker

import (
	"math"
	"slices"

	"github.com/corral/corral/model"
)

// Tracks are those of one file, which all have the same axes.
type Tracks interface {
	Len() int
	Track(i int) model.Track
}

// Findings are zero where nothing is found. Lengths are in the tracks' unit.
type Findings struct {
	// Pitch is the spacing of a coarse grid to which the positions were rounded.
	Pitch float64
	// Stride is then the number of frames over which the molecules move far enough for that to be mere noise.
	Stride int
	// Radius is the length at which the steps from one frame to the next are cut off.
	Radius float64
	// rules and copies say that gaps were filled with a straight line, or with the last position.
	// digits are then those of the positions.
	rules, copies bool
	digits        digits
}

// Examine looks at some tracks, or at an even sample of them if they are many.
func Examine(tracks Tracks) (f Findings) {
	some := sample(tracks, commonFaultPoints)
	f.Pitch = pitchOf(some)
	if f.Pitch > 0 {
		f.Stride = strideOf(some)
		return f // on a coarse grid many points lie on a line, and many steps are of one length
	}
	d := digitsOf(some)
	if f.rules, f.copies = ruler.wasUsed(some, d), copier.wasUsed(some, d); f.Fills() {
		f.digits = d
	}
	some = sample(tracks, radiusPoints)
	for i, t := range some {
		some[i] = t.Without(f.Filled(t))
	}
	f.Radius = radiusOf(some)
	return f
}

// About the most points that are looked at. A grid or filled gaps touch one in a
// hundred at least, where a radius shows only in the very longest steps.
const (
	commonFaultPoints = 20_000
	radiusPoints      = 100_000
)

// sample returns evenly spaced tracks that have about so many points in all.
func sample(tracks Tracks, samplePoints int) (some []model.Track) {
	points := 0
	for i := range tracks.Len() {
		points += tracks.Track(i).Len()
	}
	for i := 0; i < tracks.Len(); i += 1 + points/samplePoints {
		if t := tracks.Track(i); t.Len() > 1 {
			some = append(some, t.Part(0, min(t.Len(), samplePoints)))
		}
	}
	return some
}

// planar returns x, and y if the track has it.
func planar(t model.Track) [][]float64 {
	if t.Pos[model.Y] == nil {
		return t.Pos[:1]
	}
	return t.Pos[:2]
}

func axisSteps(tracks []model.Track) []float64 { return slices.Concat(stepsByAxis(tracks)...) }

// stepsByAxis returns the size of every step along x and along y, but for an axis on which nothing moves.
func stepsByAxis(tracks []model.Track) (sizes [][]float64) {
	var byAxis [2][]float64
	var moves [2]bool
	for _, t := range tracks {
		for a, pos := range planar(t) {
			for i := 1; i < len(pos); i++ {
				byAxis[a] = append(byAxis[a], math.Abs(pos[i]-pos[i-1]))
				moves[a] = moves[a] || pos[i] != pos[i-1]
			}
		}
	}
	for a, own := range byAxis {
		if moves[a] {
			sizes = append(sizes, own)
		}
	}
	return sizes
}
