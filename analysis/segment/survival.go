package segment

import (
	"cmp"
	"slices"

	"github.com/corral/corral/analysis"
)

// Survival is the fraction of the dwells, bound or in one corral, that last beyond each time.
type Survival struct {
	// Time rises from zero, and Fraction falls from 1.
	Time, Fraction []float64
	// Ended counts the dwells that are seen to end.
	Ended int
}

// fewestAtRisk is the number of dwells that must be left for a curve to go on. The last few would make it leap.
const fewestAtRisk = 3

// SurvivalOf returns the Kaplan–Meier estimate from the segments of each
// recording. A dwell that its track's end cuts off counts for as long as it is seen.
func SurvivalOf(recordings []analysis.Recording, segments [][]Stretch) Survival {
	type dwell struct {
		duration float64
		// cutOff is 1 for a dwell that is not seen to end, and else 0.
		cutOff int
	}
	var dwells []dwell
	for k, own := range segments {
		for i, stretch := range own {
			if stretch.Held() {
				dwells = append(dwells, dwell{stretch.Duration(recordings[k].Track), (i + 1) / len(own)})
			}
		}
	}
	slices.SortFunc(dwells, func(a, b dwell) int {
		return cmp.Or(cmp.Compare(a.duration, b.duration), a.cutOff-b.cutOff)
	})
	s := Survival{Time: []float64{0}, Fraction: []float64{1}}
	for i, one := range dwells[:max(len(dwells)-fewestAtRisk+1, 0)] {
		last := len(s.Time) - 1
		if one.duration > s.Time[last] {
			s.Time = append(s.Time, one.duration)
			s.Fraction = append(s.Fraction, s.Fraction[last])
			last++
		}
		if one.cutOff == 0 {
			s.Fraction[last] *= 1 - 1/float64(len(dwells)-i)
			s.Ended++
		}
	}
	return s
}
