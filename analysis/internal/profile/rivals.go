package profile

import (
	"math"
	"slices"

	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/internal/motion"
)

// Rivals holds the likelihoods of some pieces under motions that are no corral, so that another can be tested against those.
type Rivals struct {
	mixture optimize.Mixture
	// tops holds the logarithm of what each piece's likelihoods are divided by.
	tops []float64
	// isBound tells of each atom whether it is, and best holds the weights once they are fitted.
	isBound []bool
	best    *optimize.Weights
}

// Rivals returns every such atom of the dictionary, or else a few: those that the cell needs, and free diffusion with its
// noise. The profile must not be light.
func (p *Profile) Rivals(d Data, pieces series.Pieces, every bool) Rivals {
	r := Rivals{best: new(optimize.Weights)}
	var atoms []Atom
	for j, a := range p.Atoms {
		if !p.IsCorral(a) && (every || p.simplest.Of[j] > 0) {
			atoms = append(atoms, a)
		}
	}
	for size := p.Error.Value / 64; !every && size < 2*p.Atoms[0].size+4*pieces.MeanSquare(); size *= 2 {
		free := Atom{Motion: motion.First(motion.Diffusive), Process: motion.Process{D: size, NoiseVar: p.Error.Value}, size: 1}
		free.form = &free.Process
		atoms = append(atoms, free)
	}
	for _, a := range atoms {
		r.isBound = append(r.isBound, p.IsSlow(a))
	}
	d.Pieces, d.Run = pieces, nil
	r.mixture, r.tops = d.scaledLikelihoods(atoms)
	return r
}

// With returns the rivals and some more, each of which is given by the log-likelihoods of the pieces.
func (r Rivals) With(more ...[]float64) Rivals {
	const greatest, negligible = 10, -40 // so no one piece, with a wrong link that nothing else explains, decides a test
	r.mixture.Columns, r.best = slices.Clone(r.mixture.Columns), new(optimize.Weights{Of: r.best.Of})
	for _, logLiks := range more {
		column := make([]float32, len(logLiks))
		for i, logLik := range logLiks {
			if lead := min(logLik-r.tops[i], greatest); lead > negligible {
				column[i] = float32(math.Exp(lead))
			}
		}
		r.mixture.Columns = append(r.mixture.Columns, column)
	}
	return r
}

// Fit finds the weights, and returns the log-likelihood of each piece under those.
func (r Rivals) Fit() []float64 {
	*r.best = r.mixture.Maximize(r.best.Of, tolerance)
	logLiks := make([]float64, len(r.tops))
	for i, density := range r.best.Density {
		logLiks[i] = r.tops[i] + math.Log(density)
	}
	return logLiks
}

// Bound returns the chance that piece i is, once the weights are fitted.
func (r Rivals) Bound(i int) (chance float64) {
	for j, isBound := range r.isBound {
		if isBound {
			chance += r.best.Of[j] * float64(r.mixture.Columns[j][i]) / r.best.Density[i]
		}
	}
	return chance
}

// NarrowestPlace returns the width under which a spring that many share may be the wobble of bound molecules. Where
// lengths have no unit, a label's reach is not known. In a cell that is nearly all bound, it may then be any corral's width.
func (p *Profile) NarrowestPlace() float64 {
	bound := Quantity{p.InClass(Bound).Indicator(), p.All().Indicator()}
	if p.LabelReach == 0 && bound.Mean(p.steps) > 0.9 {
		return p.CorralsBelow
	}
	return p.NarrowestCorral()
}
