package tracker

import (
	"math"
	"slices"

	"github.com/corral/corral/model"
)

// The longest steps of any motion thin out. Those that a linking radius has cut off are
// as dense at the very end as just before it. That holds in whichever measure the tracker used.

// radiusOf returns the length at which the steps of one frame end so, or zero.
func radiusOf(tracks []model.Track) float64 {
	points := 0
	for i := range tracks {
		points += tracks[i].Len()
	}
	round, square := make([]float64, 0, points), make([]float64, 0, points)
	var solid []float64
	for _, t := range tracks {
		for i := 1; i < t.Len(); i++ {
			if math.Abs(t.Frame[i]-t.Frame[i-1]-1) > 0.25 {
				continue
			}
			var squares [3]float64
			for a, pos := range t.Pos {
				if pos != nil {
					squares[a] = (pos[i] - pos[i-1]) * (pos[i] - pos[i-1])
				}
			}
			round, square = append(round, squares[0]+squares[1]), append(square, max(squares[0], squares[1]))
			if t.Pos[model.Z] != nil {
				solid = append(solid, squares[0]+squares[1]+squares[2])
			}
		}
	}
	for _, squares := range [][]float64{round, square, solid} {
		if edge := edgeOf(squares); edge > 0 {
			return math.Sqrt(edge)
		}
	}
	return 0
}

// sharpest is the ratio of the spacing among the very longest steps to that among the next, under which they are
// cut off. It is 1 at a cut. It is 5 or more in a normal tail, and about 3 within a wall that is crossed in one frame.
const sharpest = 2.2

// edgeOf returns the square at which some squared steps are cut off, or zero. It overwrites them.
func edgeOf(squares []float64) float64 {
	// The longest are half a percent, or 30 at least. The next are three times as many. A few strays are passed over.
	longest, strays := max(len(squares)/200, 30), len(squares)/2000
	if len(squares) < 8*longest {
		return 0
	}
	squares = greatest(squares, strays+4*longest+1)
	top := func(rank int) float64 { return squares[len(squares)-1-strays-rank] }
	if top(0)-top(longest) < sharpest*(top(longest)-top(4*longest))/3 {
		return top(0)
	}
	return 0
}

// greatest returns at least so many of the greatest values, in rising order, and overwrites them.
// Every hundredth value gives a floor, which spares sorting the rest.
func greatest(values []float64, count int) []float64 {
	const stride = 100
	var some []float64
	for i := 0; i < len(values); i += stride {
		some = append(some, values[i])
	}
	slices.Sort(some)
	floor, over := some[max(len(some)-2*count/stride-10, 0)], 0
	for i, v := range values {
		if v >= floor {
			values[i], values[over] = values[over], v
			over++
		}
	}
	if over >= count {
		values = values[:over]
	}
	slices.Sort(values)
	return values
}

// Reaches reports whether a track has a step that comes near the radius, so that longer ones may be missing.
func (f Findings) Reaches(t model.Track) bool {
	const near = 0.6
	for i := 1; i < t.Len() && f.Radius > 0; i++ {
		if slices.ContainsFunc(planar(t), func(pos []float64) bool { return math.Abs(pos[i]-pos[i-1]) > near*f.Radius }) {
			return true
		}
	}
	return false
}
