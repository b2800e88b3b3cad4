package profile

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/analysis/internal/kalman"
	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/internal/motion"
)

// Data is the pieces of a cell's tracks. Once its context is done, nothing that is made from it has a meaning.
type Data struct {
	Ctx    context.Context
	Run    analysis.Runner
	Set    *series.Set
	Pieces series.Pieces
	// Cells, unless nil, numbers the cell of each track from zero. Intervals then allow for the spread between those.
	Cells []int
}

// Each runs some jobs, perhaps side by side. The caller sees a cancellation in the context.
func (d Data) Each(n int, job func(i int)) { _ = d.Run.Run(d.Ctx, n, job) }

// sample returns the data of so many pieces and steps at most, and the number of steps that each stands for.
func (d Data) sample(mostPieces, mostSteps int) (_ Data, steps []float64) {
	d.Pieces, steps = d.Pieces.Sample(mostPieces, mostSteps)
	for i, p := range d.Pieces {
		steps[i] *= float64(p.Steps())
	}
	return d, steps
}

// Atom is one entry of the dictionary: a motion with a shape, a size and a noise.
type Atom struct {
	Motion *motion.Motion
	Shape  []float64
	// Process includes the noise.
	Process motion.Process
	class   Class
	// size is its measured MSD after one frame. The atoms of one form differ in that alone, and so share a filter.
	size float64
	form *motion.Process
}

// Class returns the one that its profile has given it.
func (a Atom) Class() Class { return a.class }

// shapeOf returns the atom of a shape that has the size 1, and no noise.
func shapeOf(m *motion.Motion, shape []float64, exposure float64) Atom {
	unit := m.Unit(shape, chain.Horizon)
	return Atom{Motion: m, Shape: shape, Process: unit.Scaled(1/unit.MeasuredMSD(1, min(exposure, 1)), 0), size: 1}
}

// withNoise returns a form of such an atom, in which a part of the MSD after one frame is noise.
func (a Atom) withNoise(part float64) Atom {
	a.form = new(a.Process.Scaled(1-part, part/2))
	return a
}

// sized returns a form at a size.
func (a Atom) sized(size float64) Atom {
	a.Process, a.size = a.form.Scaled(size, 0), size
	return a
}

// noiseSpread is the factor within which a molecule's noise variance may differ from
// the cell's, since spots differ in brightness. A free one may have any noise, which takes up wrong links.
const noiseSpread = 2.46

// finestNoisePart is half the least of the [noiseParts] above zero.
const finestNoisePart = 0.05

// noiseParts returns the parts of the MSD after one frame that are noise in the forms of a motion. They are about as
// far apart as a piece can tell. Free diffusion has more, so that a corral gains nothing by lying between two of those.
//
// Blur takes from the noise, and may leave less than none. If that is not allowed for, free diffusion looks
// directed, and subdiffusion looks like a corral.
func noiseParts(m *motion.Motion, mayBeBlurred bool) []float64 {
	var blurred, plain []float64
	switch m.Kind {
	case motion.Immobile:
		plain = []float64{1}
	case motion.Driven:
		plain = []float64{0, 0.27, 0.6}
	case motion.Diffusive:
		blurred = []float64{-0.5, -0.2}
		plain = []float64{0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.78, 0.85, 0.9, 0.94, 0.97, 0.99, 0.997}
	case motion.Slowed:
		blurred = []float64{-0.6, -0.25}
		fallthrough
	default:
		plain = []float64{0, 0.08, 0.16, 0.28, 0.45, 0.6, 0.72, 0.82, 0.9}
	}
	if !mayBeBlurred {
		return plain
	}
	return append(blurred, plain...)
}

// dictionary lists every state of every motion, at each size and with each noise that the cell allows.
func (c Convention) dictionary(d Data) (atoms []Atom) {
	// Quick corrals can hide much of the error, but it is seldom under this part of the scatter.
	const ofScatter = 2.0 / 3
	least := min(c.Error.Lo, c.Error.Value/noiseSpread)
	most := max(c.Error.Hi, c.Error.Value*noiseSpread, ofScatter*c.Scatter)
	sizes := d.sizes(2 * least)
	mayBeBlurred := d.Set.Exposure == 0 && d.Set.NoiseFitted && d.Pieces.ShortestStep() >= 1
	for _, m := range motion.List() {
		parts, anyNoise := noiseParts(m, mayBeBlurred), len(m.Shape) == 0 && d.Set.NoiseFitted
		for _, shape := range m.States {
			plain := shapeOf(m, shape, d.Set.Exposure)
			for k, part := range parts {
				form := plain.withNoise(part)
				for _, size := range sizes {
					noiseVar, usualPart := part*size/2, 2*c.Error.Value/size
					isNearest := usualPart < 1 && k == floats.NearestIdx(parts, usualPart)
					if anyNoise || part < 0 || isNearest || noiseVar > least && noiseVar < most {
						atoms = append(atoms, form.sized(size))
					}
				}
			}
		}
	}
	return atoms
}

// sizes spans the mean squared steps of the pieces, from a least size up. They are about
// as far apart as a typical piece can tell, since the logarithm of a mean of n squares varies by √(2/n).
func (d Data) sizes(least float64) []float64 {
	const (
		// The spacing in those errors. Pieces of ten steps need it finer, or a mean D would be some percent off.
		errors, fewerErrors, fine = 1.3, 0.7, 0.3
		mostSizes                 = 60
	)
	squares := make([]float64, len(d.Pieces))
	lo := math.Inf(1)
	for i, p := range d.Pieces {
		squares[i] = p.MeanSquare()
		// The shortest pieces scatter far under their atom's size, so the low end is set by the others.
		lo = min(lo, squares[i]*math.Exp(8/float64(p.Steps()*d.Set.Axes)))
	}
	slices.Sort(squares)
	lo = max(min(lo, squares[len(squares)/10])/2, least)
	hi := 2 * max(squares[(len(squares)-1)*999/1000], lo)
	sd := math.Sqrt(2 / (d.Pieces.TypicalSteps() * float64(d.Set.Axes)))
	spacing := min(max(fine, fewerErrors*sd), errors*sd)
	return floats.LogSpan(make([]float64, min(2+int(math.Log(hi/lo)/spacing), mostSizes)), lo, hi)
}

// likelihoods returns that of each piece under each atom, over the piece's greatest. It
// also returns the sum of the logarithms of those. The atoms of a form must be adjacent.
func (d Data) likelihoods(atoms []Atom) (optimize.Mixture, float64) {
	m, tops := d.scaledLikelihoods(atoms)
	return m, floats.Sum(tops)
}

// scaledLikelihoods is the same, but returns each of those logarithms.
func (d Data) scaledLikelihoods(atoms []Atom) (m optimize.Mixture, tops []float64) {
	const negligible = -25
	n := len(d.Pieces)
	m.Columns = slices.Repeat([][]float32{make([]float32, n)}, len(atoms)) // which a cancellation leaves in place
	var starts []int
	for j, a := range atoms {
		if j == 0 || a.form != atoms[j-1].form {
			starts = append(starts, j)
		}
	}
	starts = append(starts, len(atoms))
	plain, shortest := *d.Set, d.Pieces.ShortestStep()
	plain.Trend = false
	d.Each(len(starts)-1, func(k int) {
		filter := kalman.NewFilterOfParts(&plain, shortest)
		filter.Use(*atoms[starts[k]].form)
		terms := make([]kalman.Terms, n)
		for i, p := range d.Pieces {
			terms[i] = filter.Of(p.Axes)
		}
		// Each form has memory of its own: one block for all would seldom fit where the last fit's was.
		room := make([]float32, n*(starts[k+1]-starts[k]))
		for j := starts[k]; j < starts[k+1]; j++ {
			m.Columns[j], room = room[:n:n], room[n:]
			inverse, logSize := 1/atoms[j].size, math.Log(atoms[j].size)
			for i, t := range terms {
				m.Columns[j][i] = float32(-(t.LogDet + t.Quad*inverse + t.DOF*logSize) / 2)
			}
		}
	})
	top := slices.Repeat([]float32{-math.MaxFloat32}, n)
	for _, column := range m.Columns {
		for i, logLik := range column {
			if logLik > top[i] {
				top[i] = logLik
			}
		}
	}
	d.Each(len(starts)-1, func(k int) {
		for _, column := range m.Columns[starts[k]:starts[k+1]] {
			for i, logLik := range column {
				column[i] = 0
				if relative := logLik - top[i]; relative > negligible {
					column[i] = float32(kalman.Decay(float64(-relative)))
				}
			}
		}
	})
	for _, logLik := range top {
		tops = append(tops, float64(logLik))
	}
	return m, tops
}
