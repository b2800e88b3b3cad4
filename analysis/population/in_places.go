package population

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/places"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/analysis/internal/spread"
)

// placed is what its places do to a cell's answer.
type placed struct {
	places []Place
	// weak is the number of corrals that show only together.
	weak int
	// before holds the labels that the profile gives, and after those that count the corral places too.
	before, after Labels
	// width is the mean logarithm of that of the corral places.
	width estimate
}

// countPlaces finds them, and lets the steps in corral places count in the estimates.
func (e *estimator) countPlaces(ctx context.Context, run analysis.Runner, r []estimate) (p placed) {
	found := e.findPlaces(ctx, run, e.cell.Tracks)
	for _, one := range found {
		if one.Kind == places.Together {
			p.weak = one.Crowds
		} else {
			p.places = append(p.places, e.describePlace(one))
		}
	}
	p.before, p.width = e.labels(), unknown()
	p.after = p.before.in(found)
	if e.ShowsCorrals {
		allowForPatches(r, p.after, found)
	}
	corrals := slices.DeleteFunc(found, func(one places.Place) bool { return !one.Kind.Confines() })
	if len(corrals) == 0 {
		return p
	}
	old := valuesOf(answerOf(r))
	e.evidence().placed = new(p.after)
	e.moveFractions(r, p.before.mean(), p.after.mean())
	p.width = meanOver(corrals, math.Log(e.length), func(p places.Place) estimate { return estimateOf(p.LogL) })
	if !e.ShowsCorrals {
		r[corralWidth] = p.width
		r[corralD] = meanOver(corrals, math.Log(e.length*e.length/e.time), func(p places.Place) estimate { return estimateOf(p.LogD) })
		r[corralD].down = r[corralD].down.Plus(e.byNoise(math.Exp(r[corralD].value)))
		e.moveMobileD(r, p.after)
	}
	for q, now := range valuesOf(answerOf(r)) {
		if moved := now.Value - old[q].Value; !math.IsNaN(moved) {
			e.evidence().moved[q] = moved
		}
	}
	return p
}

// allowForPatches widens the fractions by the steps that count as in corrals but lie in clusters, where no pull is shown.
// A mixture knows no positions, and beside real corrals it can take a slow patch for one.
func allowForPatches(r []estimate, labels Labels, found []places.Place) {
	var inClusters, steps float64
	for _, runs := range labels.runs {
		for _, one := range runs {
			steps += float64(one.to - one.from)
			if one.place > 0 && found[one.place-1].Kind == places.Cluster {
				inClusters += float64(max(one.Chances[StateCorral]-one.inPlace, 0)) * float64(one.to-one.from)
			}
		}
	}
	for _, end := range []*spread.Error{&r[corralFraction].down, &r[mobileFraction].up} {
		if inClusters > 0 { // it is a bias, and so adds in full
			*end = spread.OfMargin(end.Margin()+inClusters/steps, end.DOF)
		}
	}
}

// placesAmong returns the number of corral places that a cell shows in so many of its tracks, since more tracks find
// more. found is the number in all the tracks, of so many pooled cells. The error is Poisson's.
func (e *estimator) placesAmong(ctx context.Context, run analysis.Runner, found, tracks, cells int) estimate {
	if all := e.cell.Tracks; found > 0 && tracks*cells < len(all) {
		var some series.Pieces
		for i := range tracks * cells {
			some = append(some, all[(2*i+1)*len(all)/(2*tracks*cells)])
		}
		found = len(slices.DeleteFunc(e.findPlaces(ctx, run, some), func(p places.Place) bool { return p.Kind != places.Corral }))
	}
	return even(float64(found)/float64(cells), spread.Within(2*math.Sqrt(float64(found)+1)/float64(cells)))
}

func answerOf(r []estimate) (a Answer) {
	a.setEstimates(r)
	return a
}

// moveFractions follows the labels from one mean to another. If only places show corrals, the upper
// bound on those stays, and the other two fractions may hold the steps of places that are missed.
func (e *estimator) moveFractions(r []estimate, before, after [States]float64) {
	most := r[corralFraction].plain().Hi
	var values [States]float64
	for s := range values {
		weight := 1.0 // of a step, under the focal depth
		if before[s] > 0 {
			weight = r[s].value / before[s]
		} else if before[StateBound] > 0 {
			weight = r[boundFraction].value / before[StateBound]
		}
		values[s] = after[s] * weight
	}
	floats.Scale(1/floats.Sum(values[:]), values[:])
	for s, value := range values {
		r[s].value = value
	}
	if e.ShowsCorrals {
		return
	}
	// Places that are too weak to be found hold more, and some members of those that are found may be passing by.
	corrals := &r[corralFraction]
	corrals.down, corrals.up = spread.Within(corrals.value/3), spread.Within(max(most-corrals.value, corrals.value))
	missed := spread.Within(min(corrals.up.Margin(), 2*corrals.value))
	for _, s := range []State{StateBound, StateMobile} {
		r[s].down, r[s].up = r[s].down.Plus(missed), r[s].up.Plus(corrals.down)
	}
}

// byNoise returns how far the logarithm of the places' D may be too high if the cell's noise is taken too low.
// They all share that error, so it does not shrink in their mean.
func (e *estimator) byNoise(d float64) spread.Error {
	const most = 0.9
	part := (e.Error.Hi - e.Error.Value) / 2 * e.length * e.length / e.time / d
	if e.cell.NoiseInDoubt {
		part = most
	}
	return spread.Within(-math.Log1p(-min(part, most)))
}

// moveMobileD takes the steps in corral places out of the mean.
func (e *estimator) moveMobileD(r []estimate, labels Labels) {
	v := e.evidence()
	weights, sums := v.Expected(v.quantities[CheckedMobileD])
	var all, rest struct{ sum, weight float64 }
	for i, piece := range v.Pieces {
		steps := float64(piece.Steps())
		outside := steps * (1 - labels.meanOver(piece, func(r run) float32 { return r.inPlace }))
		all.sum += steps * sums[i]
		all.weight += steps * weights[i]
		rest.sum += outside * sums[i]
		rest.weight += outside * weights[i]
	}
	if moved := math.Log(rest.sum / rest.weight * all.weight / all.sum); !math.IsNaN(moved) && !math.IsInf(moved, 0) {
		r[mobileD].value += moved
		r[mobileD].up = r[mobileD].up.Plus(spread.Within(math.Abs(moved))) // as much again may be in places that are missed
	}
}

// meanOver returns that of a logarithm over some places, by their steps, plus a unit.
// Its error is that between them, or that which follows from their own if it is greater.
func meanOver(found []places.Place, unit float64, of func(places.Place) estimate) estimate {
	var values, weights []float64
	for _, p := range found {
		steps := 0.0
		for _, m := range p.Members {
			steps += m.Chance * float64(m.Steps())
		}
		values, weights = append(values, of(p).value), append(weights, steps)
	}
	floats.Scale(1/floats.Sum(weights), weights)
	mean := stat.Mean(values, weights)
	var own spread.Error
	for k, p := range found {
		own = own.Plus(of(p).up.Times(weights[k]))
		values[k] = weights[k] * (values[k] - mean)
	}
	if len(found) > 2 {
		own = spread.Wider(own, spread.OfSum(values))
	}
	return even(mean+unit, own)
}

// follow gives the populations the fractions of the answer, and adds one for the corrals if only places show those.
func (p placed) follow(populations []Population, states []State, wholeState []bool, a Answer, mayAdd bool) []Population {
	if !a.SharesCorrals() {
		return populations
	}
	tracks, before, after := len(p.before.runs), p.before.mean(), p.after.mean()
	if !mayAdd && !slices.Contains(states, StateCorral) { // those that there are share the steps in corrals
		for k := range populations {
			if one, back := &populations[k].Share, before[states[k]]-after[states[k]]; wholeState[k] {
				*one = between(min(one.Value+back, 1), one.Lo, min(one.Hi+back, 1))
			}
		}
		return populations
	}
	for k := range populations {
		one, s := &populations[k], states[k]
		for i := range tracks {
			if was := p.before.Track(i)[s]; was > 0 {
				one.Chances[i] *= float64(p.after.Track(i)[s] / was)
			}
		}
		if ratio := after[s] / before[s]; !wholeState[k] {
			one.Share = between(one.Share.Value*ratio, one.Share.Lo*min(ratio, 1), min(one.Share.Hi*max(ratio, 1), 1))
		}
		one.ShareTracks = floats.Sum(one.Chances) / float64(tracks)
	}
	if slices.Contains(states, StateCorral) {
		return populations
	}
	none := analysis.Undefined()
	typical := Place{L: a.L, D: a.DInside, noise: math.Sqrt(p.after.noiseVar)}
	corrals := Population{
		Motion: analysis.MotionCorral, Share: a.InCorrals, D: a.DInside, L: a.L, Alpha: none, Dwell: none, Speed: math.NaN(),
		Kappa: between(typical.Kappa(), math.NaN(), math.NaN()), Chances: make([]float64, tracks),
		MSD: typical.MSD,
	}
	for i := range tracks {
		corrals.Chances[i] = float64(p.after.Track(i)[StateCorral])
	}
	corrals.ShareTracks = floats.Sum(corrals.Chances) / float64(tracks)
	return append(populations, corrals)
}

// in returns the labels with the members of some places marked, and those of corral places in corrals. Since the
// profile may have counted those steps already, the others give up as much of their chance of being in one as they can.
func (l Labels) in(found []places.Place) Labels {
	if len(found) == 0 {
		return l
	}
	out := Labels{slices.Clone(l.runs), l.noiseVar}
	for k, p := range found {
		for _, m := range p.Members {
			out.runs[m.Track] = marked(out.runs[m.Track], m, k, p.Kind)
		}
	}
	if !slices.ContainsFunc(found, func(p places.Place) bool { return p.Kind.Confines() }) {
		return out
	}
	for i, runs := range out.runs {
		out.runs[i] = slices.Clone(runs)
	}
	target := l.mean()[StateCorral]
	share := func(logOdds float64) (sum float64) {
		var steps float64
		odds := float32(math.Exp(logOdds))
		for _, runs := range out.runs {
			for _, one := range runs {
				sum, steps = sum+float64(one.withPlace(odds)[StateCorral])*float64(one.to-one.from), steps+float64(one.to-one.from)
			}
		}
		return sum / steps
	}
	lo, hi := -12.0, 0.0
	for target > 0 && hi-lo > 0.01 {
		if middle := (lo + hi) / 2; share(middle) > target {
			hi = middle
		} else {
			lo = middle
		}
	}
	for _, runs := range out.runs {
		for i := range runs {
			runs[i].Chances = runs[i].withPlace(float32(math.Exp(hi)))
		}
	}
	return out
}

// marked returns the runs of a track, cut at the ends of a member of place k.
func marked(runs []run, m places.Member, k int, kind places.Kind) (out []run) {
	from, to := int32(m.From), int32(m.From+m.Steps())
	for _, one := range runs {
		before, within, after := one, one, one
		before.to, within.from, within.to, after.from = min(one.to, from), max(one.from, from), min(one.to, to), max(one.from, to)
		if kind.Confines() {
			within.inPlace = max(within.inPlace, float32(m.Chance))
		}
		if m.Likely() && within.place == 0 && kind != places.Together {
			within.place = int32(k + 1)
		}
		out = append(out, slices.DeleteFunc([]run{before, within, after}, func(r run) bool { return r.to <= r.from })...)
	}
	return out
}

// withPlace returns the run's chances with that of its corral place, and with the odds of any other corral times a factor.
func (r run) withPlace(odds float32) Chances {
	if r.inPlace == 0 && odds == 1 {
		return r.Chances
	}
	c := r.Chances
	c[StateCorral] *= odds
	scale := (1 - r.inPlace) / (c[StateBound] + c[StateCorral] + c[StateMobile])
	return Chances{c[StateBound] * scale, c[StateCorral]*scale + r.inPlace, c[StateMobile] * scale}
}

// mean returns the chances over all steps.
func (l Labels) mean() (mean [States]float64) {
	for _, runs := range l.runs {
		for _, one := range runs {
			for s, chance := range one.Chances {
				mean[s] += float64(chance) * float64(one.to-one.from)
			}
		}
	}
	floats.Scale(1/floats.Sum(mean[:]), mean[:])
	return mean
}

// meanOver returns that of a value over the steps of a piece.
func (l Labels) meanOver(piece series.Piece, value func(run) float32) (mean float64) {
	for _, one := range l.runs[piece.Track] {
		mean += float64(value(one)) * float64(max(min(int(one.to), piece.From+piece.Steps())-max(int(one.from), piece.From), 0))
	}
	return mean / float64(piece.Steps())
}
