package drift

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/model"
)

// Level is the p-value of [PShared] under which tracks are said to drift together.
const Level = 0.001

// PShared returns the p-value that the tracks of one movie move independently on the axis.
//
// The movie is cut into windows, of several lengths in turn. In each, the tracks
// move by d₁, d₂ and so on, and (Σd)²/Σd² is at most about χ²₁ if they are independent.
func PShared(tracks []model.Track, axis model.Axis) float64 {
	m := newMovie(tracks)
	least, tried := 1.0, 0.0
	for length := 1; length < 8*m.bins; length *= 8 {
		var statistic, variance, windows float64
		for _, a := range axis.Coordinates() {
			for _, w := range m.windows(a, length) {
				if w.squares > 0 {
					statistic += w.sum * w.sum / w.squares
					variance += 2 * (1 - w.fourths/(w.squares*w.squares))
					windows++
				}
			}
		}
		// Held tracks make neighbouring windows move oppositely, which adds up to half to the variance.
		variance *= 1.5
		if variance > 1e-9 && statistic > windows {
			dof := min(variance/3, windows/1.5)
			least = min(least, distuv.ChiSquared{K: max(dof,
				1)}.Survival(dof+(statistic-windows)*math.Sqrt(2*dof/variance)))
		}
		tried++
	}
	return min(least*tried, 1)
}

// window holds the sums of the powers of the tracks' movements within some bins.
type window struct{ sum, squares, fourths float64 }

func (m movie) windows(a model.Axis, length int) []window {
	windows := make([]window, (m.bins+length-1)/length)
	for _, t := range m.tracks {
		pos := t.Pos[a]
		for from, i := 0, 1; i < len(pos); i++ {
			at := int(m.place(t.Frame[from])) / length
			if i+1 < len(pos) && int(m.place(t.Frame[i]))/length == at {
				continue
			}
			w, move := &windows[at], pos[i]-pos[from]
			w.sum, w.squares, w.fourths = w.sum+move, w.squares+move*move, w.fourths+move*move*move*move
			from = i
		}
	}
	return windows
}
