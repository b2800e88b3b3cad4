package population

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/analysis/internal/spread"
)

// parts asks again on some of a cell's steps, with new weights on the likelihoods that are in hand.
type parts struct {
	*evidence
	whole  Values
	unitOf []int
	units  int
	// steps holds those of each piece, and ofTrack those of each track.
	steps, ofTrack []float64
	// weights and sums are as [profile.Assignment.Expected] gives them for each quantity.
	weights, sums [AllChecked][]float64
	// byPlaces holds what corral places add to those sums for each fraction. It is nil if there are none.
	byPlaces [States][]float64
	// starts holds the first frame of each period.
	starts []float64
	stints []stint
}

func (v *evidence) newParts(whole Values) *parts {
	p := &parts{evidence: v, whole: whole, ofTrack: make([]float64, len(v.Tracks))}
	p.unitOf, p.units = v.units()
	for _, piece := range v.Pieces {
		p.steps = append(p.steps, float64(piece.Steps()))
		p.ofTrack[piece.Track] += float64(piece.Steps())
	}
	for q, quantity := range v.quantities {
		p.weights[q], p.sums[q] = v.Expected(quantity)
	}
	for s := 0; s < len(p.byPlaces) && v.placed != nil; s++ {
		for i, piece := range v.Pieces {
			sum := p.weights[s][i] * v.placed.meanOver(piece, func(r run) float32 { return r.Chances[s] })
			p.byPlaces[s], p.sums[s][i] = append(p.byPlaces[s], sum-p.sums[s][i]), sum
		}
	}
	p.cutIntoPeriods()
	return p
}

// leastFraction is that of the steps under which the D or the L of a state is not checked, since it says little of the cell.
const leastFraction = 0.05

// ask returns the values of a part that takes so many steps of each piece.
// Each interval joins the part's own sampling error to the margin of the whole.
func (p *parts) ask(taken []float64) Values {
	values, steps := noValues(), p.Refit(taken)
	for q := range AllChecked {
		value, whole, own := p.quantities[q].Mean(steps), p.whole[q], p.samplingError(q, taken).Margin()
		switch {
		case q.IsFraction():
			if p.placed != nil {
				value = min(max(value+floats.Dot(taken, p.byPlaces[q])/floats.Dot(taken, p.weights[q]), 0), 1)
			}
			lo, hi := value-math.Hypot(own, whole.Value-whole.Lo), value+math.Hypot(own, whole.Hi-whole.Value)
			values[q] = between(value, max(lo, 0), min(hi, 1))
			continue
		case q == CheckedL && values[CheckedInCorrals].Value >= leastFraction:
			value = math.Exp(value)
		case q == CheckedMobileD && values[CheckedMobile].Value >= leastFraction:
			value, own = value+p.moved[q], own/value
		default:
			continue
		}
		values[q] = between(value, value/math.Exp(math.Hypot(own, math.Log(whole.Value/whole.Lo))),
			value*math.Exp(math.Hypot(own, math.Log(whole.Hi/whole.Value))))
	}
	return values
}

// plainMean returns that of a quantity over a part, under the weights of the whole, and the part's weight.
func (p *parts) plainMean(q Checked, taken []float64) (mean, weight float64) {
	weight = floats.Dot(taken, p.weights[q])
	return floats.Dot(taken, p.sums[q]) / weight, weight
}

// samplingError returns that of the plain mean.
func (p *parts) samplingError(q Checked, taken []float64) spread.Error {
	mean, weight := p.plainMean(q, taken)
	ofUnits := make([]float64, p.units)
	for i, steps := range taken {
		ofUnits[p.unitOf[i]] += steps * (p.sums[q][i] - mean*p.weights[q][i]) / weight
	}
	return spread.OfSum(ofUnits)
}

// checkHeaviest asks again without the few tracks that have most steps. Bound molecules stay in view longest, so
// some change is expected. It is a doubt only if those tracks stand apart from all others, as dirt on the glass does.
func (p *parts) checkHeaviest(c *Checks) {
	const (
		usual, oneIn = 3, 20 // so many are left out, or up to one track in so many if they stand apart
		apart        = 2     // times the steps of the next
		level        = 0.001
	)
	longest := func(rank int) series.Piece { return p.Tracks[len(p.Tracks)-1-rank] }
	count, standApart := min(usual, len(p.Tracks)/2), false
	for rank := 1; rank <= max(min(usual, len(p.Tracks)/2), len(p.Tracks)/oneIn); rank++ {
		if float64(longest(rank-1).Steps()) > apart*float64(longest(rank).Steps()) {
			count, standApart = rank, true
		}
	}
	leftOut := make([]bool, len(p.Tracks))
	for rank := range count {
		c.Heaviest, leftOut[longest(rank).Track] = append(c.Heaviest, longest(rank).Track), true
	}
	slices.Sort(c.Heaviest)
	taken := slices.Clone(p.steps)
	for i, piece := range p.Pieces {
		taken[i] *= indicator(!leftOut[piece.Track])
	}
	c.Parts[WithoutHeaviest] = p.ask(taken)
	for q := range AllChecked {
		whole, _ := p.plainMean(q, p.steps)
		rest, _ := p.plainMean(q, taken)
		matters := q.change(p.whole[q].Value, c.Parts[WithoutHeaviest][q].Value) > 1
		if standApart && matters && p.samplingError(q, taken).P(whole-rest) < level {
			c.Doubts = append(c.Doubts, Doubt{Cause: CauseFewTracks, Moves: true, Quantity: q, A: Whole, B: WithoutHeaviest})
			return
		}
	}
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// stint is the steps of one piece that begin in one period.
type stint struct {
	piece, period int
	steps         float64
	// stratum is the same for tracks of about one length.
	stratum int
}

// mostPeriods is the number that the movie is cut into.
const mostPeriods = 16

// cutIntoPeriods finds the stints of all pieces. The periods start at round numbers.
func (p *parts) cutIntoPeriods() {
	var frames []float64
	stride, count := 1+p.Pieces.Steps()/50_000, 0
	p.eachStep(func(_ int, frame float64) {
		if count++; count%stride == 0 {
			frames = append(frames, frame)
		}
	})
	slices.Sort(frames)
	starts := []float64{frames[0]}
	for k := 1; k < mostPeriods; k++ {
		at := func(k int) float64 { return frames[min(k*len(frames)/mostPeriods, len(frames)-1)] }
		round := math.Pow(10, math.Floor(math.Log10(max((at(k+1)-at(k-1))/3, 1))))
		if start := round * math.Round(at(k)/round); start > starts[len(starts)-1] && start <= at(mostPeriods) {
			starts = append(starts, start)
		}
	}
	p.starts = starts
	// A movie that outlasts its tracks many times has no survivors of its start, and needs no strata.
	const outlasts = 20
	fineness := 3 * indicator(frames[len(frames)-1]-frames[0] < outlasts*p.TrackFrames)
	p.eachStep(func(piece int, frame float64) {
		period := p.periodOf(frame)
		if last := len(p.stints) - 1; last < 0 || p.stints[last].piece != piece || p.stints[last].period != period {
			p.stints = append(p.stints, stint{piece, period, 0, int(fineness * math.Log2(p.ofTrack[p.Pieces[piece].Track]))})
		}
		p.stints[len(p.stints)-1].steps++
	})
}

func (p *parts) periodOf(frame float64) int {
	period, found := slices.BinarySearch(p.starts, frame)
	return max(period-1+int(indicator(found)), 0)
}

// askAt asks again on the frames before a period, and on the rest.
func (p *parts) askAt(c *Checks, cut int) {
	early := make([]float64, len(p.steps))
	for _, s := range p.stints {
		early[s.piece] += s.steps * indicator(s.period < cut)
	}
	late := floats.SubTo(make([]float64, len(early)), p.steps, early)
	c.Cut, c.Parts[Early], c.Parts[Late] = p.starts[cut], p.ask(early), p.ask(late)
}

// eachStep visits the frame at which each step of each piece begins.
func (p *parts) eachStep(visit func(piece int, frame float64)) {
	for i, piece := range p.Pieces {
		for _, frame := range p.Given().Track(piece.Track).Frame[piece.From:][:piece.Steps()] {
			visit(i, frame)
		}
	}
}

// checkTime asks again on the frames before and after the cut at which the answer differs most surely.
// If it does at none, the cut is in the middle.
func (p *parts) checkTime(c *Checks) {
	const level = 2e-4 // it is looked at for several quantities, at each of the cuts
	starts := p.starts
	if len(starts) < 2 {
		return
	}
	type finding struct {
		q   Checked
		cut int
		z   float64
	}
	var found []finding
	for q := range AllChecked {
		best := finding{q: q}
		for cut := 1; cut < len(starts); cut++ {
			if sum, err := p.difference(q, cut); err.P(sum) < level && math.Abs(sum)/err.SD > best.z {
				best.cut, best.z = cut, math.Abs(sum)/err.SD
			}
		}
		if best.cut > 0 {
			found = append(found, best)
		}
	}
	slices.SortStableFunc(found, func(a, b finding) int { return cmp.Compare(float32(b.z), float32(a.z)) })
	for _, f := range found {
		// The part that differs may be small, and then moves the answer by less.
		before := float64(f.cut) / float64(len(starts))
		p.askAt(c, f.cut)
		if f.q.change(c.Parts[Early][f.q].Value, c.Parts[Late][f.q].Value)*4*before*(1-before) > 1 {
			c.Doubts = append(c.Doubts, Doubt{Cause: CauseTime, Moves: true, Quantity: f.q, A: Early, B: Late})
			return
		}
	}
	p.askAt(c, len(starts)/2)
}

// difference returns the score for a quantity's being greater before a cut than after it, with its error.
//
// Mobile molecules leave the focus or the field, so those that are left late in a movie are more often bound,
// though nothing has changed. So steps are compared only among tracks of about one length. The score is zero if
// the lengths explain most of the plain difference.
func (p *parts) difference(q Checked, cut int) (score float64, _ spread.Error) {
	const unexplained = 1.0 / 3
	type totals struct{ early, weight, sum float64 }
	var strata [3 * 32]totals
	var all totals
	for _, s := range p.stints {
		for _, t := range [...]*totals{&strata[s.stratum], &all} {
			t.early += s.steps * p.weights[q][s.piece] * indicator(s.period < cut)
			t.weight += s.steps * p.weights[q][s.piece]
			t.sum += s.steps * p.sums[q][s.piece]
		}
	}
	ofUnits := make([]float64, p.units)
	var plain, plainWeight, weight float64
	for _, s := range p.stints {
		own := s.steps * p.weights[q][s.piece]
		if own == 0 {
			continue
		}
		part := func(t totals) (score, weight float64) {
			contrast := indicator(s.period < cut) - t.early/t.weight
			return contrast * (s.steps*p.sums[q][s.piece] - own*t.sum/t.weight), contrast * contrast * own
		}
		within, withinWeight := part(strata[s.stratum])
		overall, overallWeight := part(all)
		ofUnits[p.unitOf[s.piece]] += within
		weight, plain, plainWeight = weight+withinWeight, plain+overall, plainWeight+overallWeight
	}
	if score = floats.Sum(ofUnits); !(score/weight/(plain/plainWeight) > unexplained) {
		score = 0
	}
	return score, spread.OfSum(ofUnits)
}

// periods returns the fractions in each, under the weights of the whole.
func (p *parts) periods() []Period {
	starts := p.starts
	out, weights, last := make([]Period, len(starts)), make([]float64, len(starts)), math.Inf(-1)
	sums := make([][States]float64, len(starts))
	for _, s := range p.stints {
		frames := p.Given().Track(p.Pieces[s.piece].Track).Frame
		weights[s.period], last = weights[s.period]+s.steps*p.weights[CheckedBound][s.piece], max(last, frames[len(frames)-1])
		for state := range States {
			sums[s.period][state] += s.steps * p.sums[state][s.piece]
		}
	}
	for k, end := range append(slices.Clone(starts[1:]), last) {
		out[k].First, out[k].Last = starts[k], end
		for state := 0; state < len(sums[k]) && weights[k] > 0; state++ {
			out[k].Chances[state] = float32(sums[k][state] / weights[k])
		}
	}
	return out
}
