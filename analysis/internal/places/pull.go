package places

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/analysis/internal/profile"
)

// asCorral tests the spring. The place has no gain if it fails any of the tests that do not depend on the search.
func (s *site) asCorral(m mixed) (r region) {
	r = region{Place{Kind: Corral, Cell: s.cell, Centre: m.centre}, m.core()}
	if !s.mayConfine(m) {
		return r
	}
	// A molecule that comes back before it can have crossed the place tells nothing new of it.
	gap := max(s.dark, 2/m.kappa)
	numbers, visits := visitsAmong(m.members(s.disc.pieces), s.all, gap)
	if visits < fewestVisits {
		return r
	}
	if r.Gain, r.P, _ = s.pull(m, numbers, visits); r.Gain == 0 {
		return r
	}
	r.LogL, r.LogD = s.intervals(m, numbers, visits)
	r.Members = s.whileInUse(s.members(m), visits)
	if _, r.Visits = visitsAmong(r.Members, s.all, gap); r.Visits < fewestVisits || math.IsNaN(r.LogL.Hi) {
		r.Gain = 0
	}
	return r
}

// mayConfine reports whether a well is too wide for a bound molecule's wobble, and too slow for noise. As in any
// corral of the cell's, a molecule in it must move by more than the noise.
func (s *site) mayConfine(m mixed) bool {
	moves := -m.variance*math.Expm1(-m.kappa*profile.ShortestLag) > s.profile.Error.Value
	return math.Sqrt(12*m.variance) >= s.narrowest && m.kappa <= profile.WhiteRate && moves
}

// pull returns twice the log-likelihood that a well adds, with its p-value, and what it adds to each of some groups
// of pieces, which have numbers. The gain is zero if it is slight.
func (s *site) pull(m mixed, numbers map[*Piece]int, groups int) (gain, p float64, ofGroups []float64) {
	const slight = 2.4 // its p is that of a weak test in [qValues]
	wells, lookalikes := s.contestants(m)
	// A few rivals cost far less than all.
	if few := (contest{wells, s.rivals.With(lookalikes...)}); 2*floats.Sum(few.gains()) < slight {
		return 0, 1, nil
	}
	c := contest{wells, s.rivalsOf(s.disc.pieces, true).With(lookalikes...)}
	gains := c.gains()
	ofGroups = s.sumByGroup(make([]float64, groups), numbers, gains)
	// The best group counts for no more than the rest: a molecule with a corral of its own is no place, whoever passes by.
	all := floats.Sum(gains)
	if gain = 2 * min(all, 2*(all-floats.Max(ofGroups))); gain < slight {
		return 0, 1, nil
	}
	// A dim spot that many share has the well's centre and width too, so against that only κ is new.
	c.rivals = c.rivals.With(m.asNoise(s.Set.Exposure).later(s.disc.pieces))
	return gain, max(pOfGain(gain, 3), pOfGain(2*floats.Sum(c.gains()), 1)), ofGroups
}

// pOfGain returns the chance of so great a gain where nothing pulls. Half of the time the well then gets no weight.
// Otherwise the gain is χ², with a degree of freedom for each value that is fitted to chance. Against plain
// motions those are three: the well's weight, its width, and the part of its centre that the starts leave open.
func pOfGain(gain, fitted float64) float64 { return distuv.ChiSquared{K: fitted}.Survival(gain) / 2 }

// sumByGroup adds a value of each of the disc's pieces to the sum for its group, if it has one, and returns the sums.
func (s *site) sumByGroup(sums []float64, numbers map[*Piece]int, values []float64) []float64 {
	for i, p := range s.disc.pieces {
		if group, has := numbers[p]; has {
			sums[group] += values[i]
		}
	}
	return sums
}

// contest holds the log-likelihoods of each piece's later points, under some wells and under their rivals.
type contest struct {
	wells  [][]float64
	rivals profile.Rivals
}

// contestants returns those log-likelihoods under a well, and under what could be taken for it. That is slow patches, and
// the same well with nothing moving in it or with no pull, since to know where molecules start also helps to tell their noise.
func (s *site) contestants(m mixed) (wells, lookalikes [][]float64) {
	still := m.well
	still.kappa = stillRate
	lookalikes = append(lookalikes, still.later(s.disc.pieces))
	for _, slow := range patchesLike(m.well) {
		lookalikes = append(lookalikes, slow.later(s.disc.pieces))
	}
	for _, factor := range []float64{1 / 1.7, 1, 1.7} { // its molecules differ in their D
		w := m.well
		w.kappa *= factor
		wells = append(wells, w.later(s.disc.pieces))
		w.loose = true
		lookalikes = append(lookalikes, w.later(s.disc.pieces))
	}
	return wells, lookalikes
}

// gains returns what the wells add to each piece. The rivals have their
// weights fitted to these pieces, or a well would gain by being slow.
func (c contest) gains() []float64 {
	without := c.rivals.Fit()
	with := c.rivals.With(c.wells...).Fit()
	return floats.SubTo(with, with, without)
}

// members returns all the pieces in the disc that may be of the well.
func (s *site) members(m mixed) []Member {
	d := disc{s.all, s.radius, s.others}
	if len(s.all) > len(s.disc.pieces) {
		d.others = s.rivalsOf(s.all, false).Fit()
	}
	return d.mix(m, 0).members(s.all)
}
