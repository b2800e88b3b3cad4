package population

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/model"
)

// Crowding says how near the spots of a frame lie to each other, which is what makes a tracker link wrongly.
// A neighbour is a spot within the distance that 99% of the steps keep to.
type Crowding struct {
	// Near is the fraction of the points that have one, and Density the number of them in a unit of area.
	Near, Density float64
}

// crowd is that of a cell, point by point.
type crowd struct {
	Crowding
	// near tells whether each point of each track in use has a neighbour.
	near [][]bool
}

// findCrowd finds none on tracks that lack x or y.
func (v *evidence) findCrowd() (c crowd) {
	const mostTried = 64 // so that spots which all lie in one place take no longer than others
	type spot struct {
		cell, frame, x, y float32
		track, point      int32
	}
	spots, steps := make([]spot, 0, v.Given().Points()), make([]float32, 0, v.Given().Points())
	flags, origin := make([]bool, v.Given().Points()), v.Given().Track(0)
	for k := range v.Given().Tracks() {
		t, cell := v.Given().Track(k), 0
		c.near, flags = append(c.near, flags[:t.Len()]), flags[t.Len():]
		if v.options.Cells != nil {
			cell = v.options.Cells[k]
		}
		for i := 0; i < t.Len() && t.Has(model.XY) && origin.Has(model.XY); i++ {
			x, y := t.Pos[model.X], t.Pos[model.Y]
			spots = append(spots, spot{
				float32(cell), float32(math.Round(t.Frame[i] - origin.Frame[0])),
				float32(x[i] - origin.Pos[model.X][0]), float32(y[i] - origin.Pos[model.Y][0]), int32(k), int32(i),
			})
			if i > 0 {
				steps = append(steps, float32(math.Hypot(x[i]-x[i-1], y[i]-y[i-1])))
			}
		}
	}
	if len(steps) == 0 {
		return c
	}
	slices.Sort(steps)
	slices.SortFunc(spots, func(a, b spot) int {
		return cmp.Or(cmp.Compare(a.cell, b.cell), cmp.Compare(a.frame, b.frame), cmp.Compare(a.x, b.x))
	})
	reach, pairs := steps[len(steps)*99/100], 0.0
	for i, a := range spots {
		for _, b := range spots[i+1 : min(i+1+mostTried, len(spots))] {
			if b.cell != a.cell || b.frame != a.frame || b.x-a.x >= reach {
				break
			}
			if a.track != b.track && (b.x-a.x)*(b.x-a.x)+(b.y-a.y)*(b.y-a.y) < reach*reach {
				c.near[a.track][a.point], c.near[b.track][b.point], pairs = true, true, pairs+1
			}
		}
		c.Near += indicator(c.near[a.track][a.point]) / float64(len(spots))
	}
	if pairs > 0 {
		c.Density = 2 * pairs / float64(len(spots)) / (math.Pi * float64(reach*reach))
	}
	return c
}

// switchesBesideNeighbours reports whether dwells end and begin far more often beside a neighbour than alone.
// A molecule that binds knows nothing of the few others that are labelled, but a tracker takes one for another.
func (v *evidence) switchesBesideNeighbours() bool {
	const level, oftener = 0.002, 3
	if len(v.Pieces) == len(v.Tracks) {
		return false
	}
	near := v.crowd().near
	var switches, atRisk [2]float64 // alone, and beside a neighbour
	for i, piece := range v.Pieces {
		held, own := max(1-v.mobile[i], 0), near[piece.Track]
		beside := func(point int) int {
			return int(indicator(slices.Contains(own[max(point-1, 0):min(point+2, len(own))], true)))
		}
		for point := max(piece.From, 1); point <= min(piece.From+piece.Steps(), len(own)-2); point++ {
			atRisk[beside(point)] += held
		}
		if i > 0 && v.Pieces[i-1].Track == piece.Track {
			switches[beside(piece.From)] += math.Abs(v.mobile[i] - v.mobile[i-1])
		}
	}
	if switches[1] < 1 || !(switches[1]*atRisk[0] > oftener*switches[0]*atRisk[1]) {
		return false
	}
	chance := distuv.Beta{Alpha: switches[1], Beta: switches[0] + 1}.CDF(atRisk[1] / (atRisk[0] + atRisk[1]))
	return chance < level // that of so many beside a neighbour, by the binomial law
}

// linksWrongly reports whether wrong links could explain the ends of dwells.
func (v *evidence) linksWrongly() bool {
	if v == nil {
		return false
	}
	cause, size := v.fit().worst()
	return cause == CauseLeaps && size >= 0.5 || v.switchesBesideNeighbours()
}

// checkCrowd doubts a crowded cell whose molecules switch beside their neighbours.
// If its movie thins out, the cut is where it has.
func (p *parts) checkCrowd(c *Checks) {
	const sparse = 0.25 // of the points have a neighbour
	if !p.switchesBesideNeighbours() || p.crowd().Near < sparse {
		return
	}
	near, all := make([]float64, len(p.starts)), make([]float64, len(p.starts))
	for k, own := range p.crowd().near {
		for i, frame := range p.Given().Track(k).Frame {
			near[p.periodOf(frame)] += indicator(own[i])
			all[p.periodOf(frame)]++
		}
	}
	cut := len(p.starts)
	for cut > 0 && near[cut-1] <= sparse*all[cut-1] {
		cut--
	}
	doubt := Doubt{Cause: CauseCrowding}
	if cut > 0 && cut < len(p.starts) {
		p.askAt(c, cut)
		doubt.A, doubt.B = Early, Late
	}
	c.Doubts = append(c.Doubts, doubt)
}
