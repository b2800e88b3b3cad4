package places

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// together lays the clusters among some crowds over each other, by the centres of their starts, and tests one well on
// them all. Most corrals of a cell are alike, so those that are each too weak can show together.
func (s *search) together(crowds []region) (_ Place, shown bool) {
	const (
		level       = 0.001 // as strict as the mixture's own test for corrals
		inwardLevel = 0.01
		mostFitted  = 1500
	)
	clusters := slices.DeleteFunc(slices.Clone(crowds), func(r region) bool { return r.Kind != Cluster || r.Crowded })
	if len(clusters) < fewestVisits {
		return Place{}, false
	}
	visits := 0
	for _, c := range clusters {
		visits += c.Visits
	}
	typical := well{variance: math.Exp(2*medianLogL(clusters)) / 12, noiseVar: s.profile.Error.Value}
	radius := 1.2 * typical.radius() // crowds are found by their tightest starts
	pieces, numbers := s.overlay(clusters, crowds, radius)
	if len(pieces) < fewestVisits {
		return Place{}, false
	}
	at := &site{search: s}
	at.take(pieces, radius, mostFitted)
	at.weighRivals()
	m := at.fitSpring(mixed{well: typical, part: 0.6}, slices.Repeat([]float64{1}, len(at.disc.pieces)))
	if !at.mayConfine(m) || !(at.pInward(typical, numbers, len(clusters)) < inwardLevel) {
		return Place{}, false
	}
	gain, p, gains := at.pull(m, numbers, len(clusters))
	if !(p < level) {
		return Place{}, false
	}
	chances := chancesOf(gains)
	all := Place{Kind: Together, Members: at.members(m), Crowds: int(math.Round(floats.Sum(chances))), Gain: gain, P: p}
	all.LogL, all.LogD = at.intervals(m, numbers, len(clusters))
	// Crowds are found where their starts happen to lie close, which may take as much from L as one crowd's error.
	all.LogL.Hi += widthError(float64(visits) / float64(len(clusters)))
	for i, member := range all.Members {
		all.Members[i].Chance *= chances[numbers[member.Piece]]
	}
	return all, !math.IsNaN(all.LogL.Hi)
}

// overlay returns copies of the pieces around some crowds, whose starts are measured from the centres, and the index of
// each one's crowd. It takes no piece twice, and none of a corral among all.
func (s *search) overlay(crowds, all []region, radius float64) (pieces []*Piece, numbers map[*Piece]int) {
	numbers, taken := map[*Piece]int{}, map[*Piece]bool{}
	for _, c := range all {
		for _, m := range c.Members {
			taken[m.Piece] = taken[m.Piece] || c.Kind == Corral
		}
	}
	for k, c := range crowds {
		for _, p := range s.within(c.Cell, c.Centre, radius, always()) {
			if taken[p] {
				continue
			}
			moved := new(*p)
			moved.Start -= c.Centre
			pieces, numbers[moved], taken[p] = append(pieces, moved), k, true
		}
	}
	return pieces, numbers
}

// pInward tests whether steps go toward a well's centre on average, which they do in no patch, whatever its D. It
// needs no model of those, whose least fault would add up over many crowds. Each step is set against the point before
// its start, which shares no noise with it. The first has none such, and is corrected for the noise.
func (s *site) pInward(w well, numbers map[*Piece]int, groups int) float64 {
	inward := make([]float64, groups)
	for _, p := range s.all {
		for i := range p.Steps() {
			from, step := p.at(max(i-1, 0)), p.at(i+1)-p.at(i)
			weight := math.Exp(-squared(from) / (8 * (w.variance + w.noiseVar))) // a molecule that has left tells nothing
			toward := -real(cmplx.Conj(from) * step)
			if i == 0 {
				toward -= 2 * s.profile.Error.Value * p.Axes[0].WeightAt(0)
			}
			inward[numbers[p]] += weight * toward
		}
	}
	mean, sd := stat.MeanStdDev(inward, nil)
	return distuv.StudentsT{Sigma: 1, Nu: float64(groups - 1)}.Survival(mean / stat.StdErr(sd, float64(groups)))
}

// chancesOf returns that of each crowd to be a corral, given the logarithm of its likelihood
// ratio. The part of them that are is fitted by expectation-maximization.
func chancesOf(gains []float64) []float64 {
	const rounds = 30
	chances, part := make([]float64, len(gains)), 0.5
	for range rounds {
		for k, gain := range gains {
			chances[k] = part / (part + (1-part)*math.Exp(-gain))
		}
		part = (floats.Sum(chances) + 0.5) / (float64(len(gains)) + 1)
	}
	return chances
}
