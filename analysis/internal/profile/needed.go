package profile

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis/internal/optimize"
)

// NeededGain is twice the log-likelihood that some atoms must add to all the others, for the data to need them.
// It is the threshold for corrals and for any other population.
const NeededGain = 13

// corralsNeed returns what they must add in a sample of so many steps. No real molecule moves quite as an atom does,
// so their gain grows a little with the data even where there are none.
func corralsNeed(steps int) float64 {
	const perStep, most = 1.0 / 1500, 18
	return min(max(perStep*float64(steps), NeededGain), most)
}

// without returns the simplest fit with some more atoms barred, and what those gain on it.
func (p *Profile) without(some Members) (optimize.Weights, float64) {
	fewer := optimize.Mixture{Columns: p.mixture.Columns, Barred: p.barred.Or(some)}
	w := fewer.Maximize(p.simplest.Of, tolerance)
	return w, p.gain(p.simplest, w)
}

// gain returns twice the log-likelihood that one fit adds to another, less the part of the track that adds most.
// Among n tracks one adds about 2 ln n by chance, or by a fault of its own, so no more than that is taken off.
func (p *Profile) gain(more, fewer optimize.Weights) float64 {
	var own, most, tracks float64
	for i, piece := range p.sample.Pieces {
		own += 2 * math.Log(more.Density[i]/fewer.Density[i])
		if i+1 == len(p.sample.Pieces) || p.sample.Pieces[i+1].Track != piece.Track {
			most, own = max(most, own), 0
			tracks++
		}
	}
	return max(2*(more.LogLik-fewer.LogLik)-min(most, 2*math.Log(tracks)), 0)
}

// boundScatter returns the median scatter of the steps in slow atoms that are no corral, or zero if the data have no use
// for those. They must be clearly slow, since a corral with hops looks like subdiffusion that is only just so. And it goes
// by the default threshold, so that whether corrals are shown does not hang on the one that is given.
func (p *Profile) boundScatter() float64 {
	const clearly = 0.45 // of the threshold: that takes a molecule twice the scatter, and not three times
	strict := p.Convention
	strict.BoundBelow = clearly * p.Noise.BoundBelow(p.Lag)
	bound := p.Those(func(a Atom) bool { return strict.IsSlow(a) && !strict.IsCorral(a) })
	if _, gain := p.without(bound); gain < 2*drop {
		return 0
	}
	steps := p.mixture.Shares(p.simplest, p.sampleSteps)
	floats.Mul(steps, bound.Indicator())
	intercept := func(a Atom) float64 { return a.Process.NoiseVar + a.Process.MSD(1) - a.Process.MSD(2)/2 }
	return min(p.median(steps, intercept), noiseSpread*p.Scatter)
}

// median returns that of a value, given the steps in each atom. There must be some.
func (p *Profile) median(steps []float64, value func(Atom) float64) float64 {
	var values, weights []float64
	for j, own := range steps {
		if own > 0 {
			values, weights = append(values, value(p.Atoms[j])), append(weights, own)
		}
	}
	stat.SortWeighted(values, weights)
	return stat.Quantile(0.5, stat.Empirical, values, weights)
}

// widestNeeded returns a width beyond which no corral is needed, and which leaves their mean room to move.
// A piece that does not cross a wider one is the same in it as if it were free, so those would take weight by chance.
func (p *Profile) widestNeeded() float64 {
	const room, stride = 1.6, 1.3
	logWidths := Quantity{Weights: p.corralsOver(0).Indicator()}
	for _, a := range p.Atoms {
		logWidths.Values = append(logWidths.Values, math.Log(a.Process.Width()))
	}
	for width := p.CorralsBelow; ; width *= stride {
		wider := p.corralsOver(width)
		w, _ := p.without(wider)
		mean, _ := logWidths.of(p.mixture.Shares(w, p.sampleSteps))
		_, gain := p.without(p.corralsOver(width / stride))
		if gain < NeededGain && room*math.Exp(mean) < width || !slices.Contains(wider, true) {
			return width
		}
	}
}
