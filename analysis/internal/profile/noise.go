package profile

import (
	"cmp"
	"math"
	"slices"

	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/internal/motion"
)

// The noise shows within a few frames, so it is fitted to short pieces, with few atoms, and on a sample.
const (
	noiseWindow = 16
	noisePieces = 3000
	noiseSteps  = 12_000
)

// NoiseInDoubt reports whether the noise is not known, and most steps are alone in their pieces, which cannot tell it.
func (d Data) NoiseInDoubt() bool {
	alone := 0
	for _, p := range d.Pieces {
		if p.Steps() == 1 {
			alone++
		}
	}
	return d.Set.NoiseFitted && 2*alone > d.Pieces.Steps()
}

// Noise is the localization error of a cell, as variances.
type Noise struct {
	// Error is the one under which a mixture of motions fits best if they all share it. So no one state can move it.
	Error Range
	// Scatter is the same for a mixture in which no motion turns back. So it takes in whatever
	// wobbles within a frame or so, which to the eye is the same, and it is the typical spot's and not the brightest's.
	Scatter float64
	// Rounding is the least that the pitch of the positions allows.
	Rounding float64
}

// BoundBelow returns the default D under which a molecule counts as bound. It takes one three times the scatter in a lag.
func (n Noise) BoundBelow(lag float64) float64 {
	const reach = 3
	return reach * reach * n.Scatter / (2 * lag)
}

// Noise finds that of the cell, unless it is known. If wobble is not zero, the scatter is no more than
// that much wider than the least error that fits. Otherwise strong subdiffusion could pass for scatter however far it went.
func (d Data) Noise(wobble float64) (n Noise) {
	inDoubt := d.NoiseInDoubt()
	d.Pieces = d.Pieces.Chop(noiseWindow)
	d, _ = d.sample(noisePieces, noiseSteps)
	least := d.leastNoiseVar()
	if !d.Set.NoiseFitted {
		known := max(d.Set.NoiseVar, least)
		return Noise{Range{Value: known, Lo: known, Hi: known}, known, least}
	}
	shape := func(kind motion.Kind, shape ...float64) Atom {
		return shapeOf(motion.First(kind), shape, d.Set.Exposure)
	}
	shapes := []Atom{shape(motion.Diffusive), shape(motion.Driven, 6)}
	n.Scatter = d.sharedNoise(shapes, least, d.usualSquare()).Value
	if inDoubt { // it may be anything up to the size of the shortest steps
		guess := max(n.Scatter/4, least)
		return Noise{Range{Value: guess, Lo: least, Hi: n.Scatter}, guess, least}
	}
	shapes = append(shapes, shape(motion.Slowed, 0.5), shape(motion.Confined, -1.5), shape(motion.Confined, -0.5), shape(motion.Confined, 0.5))
	n.Rounding = least
	n.Error = d.sharedNoise(shapes, least, n.Scatter)
	n.Scatter = min(n.Scatter, n.Error.Lo+cmp.Or(wobble*wobble, 4*n.Error.Hi))
	return n
}

// sharedNoise returns the variance, within a range, under which a mixture of some
// shapes fits best. It goes down by halves until the fit is far worse, and then refines the peak.
func (d Data) sharedNoise(shapes []Atom, least, most float64) Range {
	const stride, precision, farWorse = math.Ln2, 0.04, 6
	sizes := d.sizes(2 * least)
	logLik := func(logVariance float64) float64 {
		noise := 2 * math.Exp(logVariance) // its part in the MSD
		var atoms []Atom
		for _, shape := range shapes {
			for _, size := range append([]float64{noise * 1.001, noise * 1.15}, sizes...) {
				if size > noise {
					atoms = append(atoms, shape.withNoise(noise/size).sized(size))
				}
			}
		}
		mixture, logScale := d.likelihoods(atoms)
		return logScale + mixture.Maximize(nil, tolerance).LogLik
	}
	x := math.Log(max(most, least))
	logLiks := []float64{logLik(x)}
	for x-stride > math.Log(least) && logLiks[0] > slices.Max(logLiks)-farWorse {
		x -= stride
		logLiks = slices.Insert(logLiks, 0, logLik(x))
	}
	top, best := optimize.RefinePeaks(logLiks, x, stride, 0, precision, logLik)
	r := Range{Value: math.Exp(top), Lo: math.Exp(top), Hi: math.Exp(top)}
	for i, other := range logLiks {
		if variance := math.Exp(x + float64(i)*stride); other > best-farWorse {
			r.Lo, r.Hi = min(r.Lo, variance), max(r.Hi, variance)
		}
	}
	return r
}

// usualSquare returns the mean squared step of the median piece, which a noise that they all share cannot well exceed.
func (d Data) usualSquare() float64 {
	squares := make([]float64, len(d.Pieces))
	for i, p := range d.Pieces {
		squares[i] = p.MeanSquare()
	}
	slices.Sort(squares)
	return squares[len(squares)/2]
}

// leastNoiseVar returns the variance of rounding to the pitch of the shortest steps that are not zero. That is
// the least noise of positions in whole pixels. Of others it is far under any noise that could be told from none.
func (d Data) leastNoiseVar() float64 {
	steps := []float64{1} // in case the sample never moves
	for _, p := range d.Pieces {
		for i, y := range p.Axes[0].Y[1:] {
			if step := math.Abs(y - p.Axes[0].Y[i]); step > 1e-9 {
				steps = append(steps, step)
			}
		}
	}
	slices.Sort(steps)
	pitch := steps[len(steps)/10]
	return pitch * pitch / 12
}

// AsFree returns the steps that each of some values of D has, if each piece is free with one of them.
// The weights come from expectation-maximization, and stopping early keeps them smooth.
func (d Data) AsFree(ds []float64, noiseVar float64) []float64 {
	const rounds = 40
	d.Pieces = d.Pieces.Chop(chain.BlockSteps)
	d, steps := d.sample(mostPieces, mostSteps)
	var atoms []Atom
	for _, value := range ds {
		atoms = append(atoms, Atom{form: &motion.Process{D: value, NoiseVar: noiseVar}, size: 1})
	}
	mixture, _ := d.likelihoods(atoms)
	return mixture.Shares(mixture.Improve(mixture.At(slices.Repeat([]float64{1}, len(ds))), rounds), steps)
}
