package states

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/analysis/internal/kalman"
	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/internal/motion"
)

// form is a state before it is given a size. One pass of the filter gives its likelihood at every size.
type form struct {
	motion *motion.Motion
	shape  []float64
	// noise is the fraction of its MSD after one frame that is noise.
	noise float64
	terms []kalman.Terms
}

// atom is a form at a size, which is its MSD after one frame, noise included.
type atom struct {
	*form
	size float64
}

func (a atom) confined() bool { return a.motion.Kind == motion.Confined }

// state returns the atom as a state of a model whose cells have the given mean ln R.
func (a atom) state(logNoise float64) chain.State {
	return chain.State{
		Motion: a.motion, Shape: a.shape, LogSize: math.Log(a.size * max(1-a.noise, 1e-6)),
		LogNoise: math.Log(a.size*a.noise/2) - logNoise,
	}
}

// grid is a dictionary that can fit nearly anything: every state of every motion, at every size and with
// any noise. So it holds a spread of D, a noise for each molecule, subdiffusion and swapped links.
type grid struct {
	data  *chain.Data
	forms []*form
	sizes []float64
	// top is about each piece's greatest log-likelihood, which its likelihoods are taken over.
	top []float64
	// null holds the atoms that are no corral, and corrals the others.
	null, corrals dictionary
	// heavyTails holds the odds that each piece's steps have them. It is nil until it is needed.
	heavyTails []float32
	// weights is the fit of the null. earned is the null with the corrals that have earned their place.
	weights, earnedWeights optimize.Weights
	earned                 dictionary
}

// dictionary is some atoms with their likelihoods.
type dictionary struct {
	atoms []atom
	optimize.Mixture
}

func (d dictionary) plus(other dictionary) dictionary {
	columns := slices.Concat(d.Columns, other.Columns)
	return dictionary{atoms: slices.Concat(d.atoms, other.atoms), Mixture: optimize.Mixture{Columns: columns}}
}

// noiseFractions returns those that the forms of a motion have. Plain diffusion needs the most, since only the
// noise sets its steps' memory. In a motion that turns back, much noise would hide all that tells it from none.
func noiseFractions(m *motion.Motion) []float64 {
	switch m.Kind {
	case motion.Immobile:
		return []float64{1}
	case motion.Diffusive:
		return []float64{0.01, 0.12, 0.25, 0.4, 0.55, 0.7, 0.82, 0.91, 0.97, 0.995}
	case motion.Driven:
		return []float64{0.03, 0.3, 0.7}
	}
	return []float64{0.02, 0.2, 0.45, 0.75}
}

func newGrid(d *chain.Data) *grid {
	g := &grid{data: d, sizes: sizesFor(d), top: slices.Repeat([]float64{math.Inf(-1)}, len(d.Pieces))}
	longest := float64(slices.MaxFunc(d.Pieces, func(a, b chain.Piece) int { return a.Steps() - b.Steps() }).Steps())
	for _, m := range motion.List() {
		for _, shape := range m.States {
			if m.Kind == motion.Confined && crossings(m.Unit(shape, chain.Horizon), longest) < leastCrossings {
				continue
			}
			for _, noise := range noiseFractions(m) {
				g.forms = append(g.forms, g.newForm(m, shape, noise))
			}
		}
	}
	for _, f := range g.forms {
		for i, t := range f.terms {
			size := min(max(t.Quad/t.DOF, g.sizes[0]), g.sizes[len(g.sizes)-1])
			g.top[i] = max(g.top[i], chain.LogLik(t, size))
		}
	}
	var null, corrals []atom
	for _, f := range g.forms {
		for _, size := range g.sizes {
			if a := (atom{f, size}); a.confined() {
				corrals = append(corrals, a)
			} else {
				null = append(null, a)
			}
		}
	}
	g.null, g.corrals = g.dictionary(null...), g.dictionary(corrals...)
	g.weights = g.fitNull()
	return g
}

// leastSquare stands in for the mean squared step of pieces that never move, as rounded positions can make them.
const leastSquare = 1e-12

// sizesFor spans the mean squared steps of the pieces. The sizes are about as far apart as a typical piece can tell.
func sizesFor(d *chain.Data) []float64 {
	const mostSizes = 36
	squares := make([]float64, len(d.Pieces))
	for i, p := range d.Pieces {
		squares[i] = p.MeanSquare()
	}
	slices.Sort(squares)
	hi := max(1.3*squares[(len(squares)-1)*999/1000], leastSquare)
	// The shortest pieces scatter far under their state's size, so the low end is set by the others.
	lo := hi / 2
	for _, p := range d.Pieces {
		lo = min(lo, p.MeanSquare()*math.Exp(8/float64(p.Steps()*len(p.Axes))))
	}
	lo = max(min(lo, squares[len(squares)/10]), hi/1e6)
	spacing := min(1.3*math.Sqrt(2/(typicalSteps(d.Pieces, nil)*float64(d.Set.Axes))), 0.4)
	return floats.LogSpan(make([]float64, min(2+int(math.Log(hi/lo)/spacing), mostSizes)), lo, hi)
}

func (g *grid) newForm(m *motion.Motion, shape []float64, noise float64) *form {
	process := m.Unit(shape, chain.Horizon).Scaled(1-noise, noise/2)
	return &form{m, shape, noise, g.data.Terms(func(int) motion.Process { return process })}
}

func (g *grid) dictionary(atoms ...atom) dictionary {
	d := dictionary{atoms: atoms}
	d.Columns = make([][]float32, len(atoms))
	g.data.Each(len(atoms), func(j int) {
		const negligible = -40
		column, inverse, logSize := make([]float32, len(g.top)), 1/atoms[j].size, math.Log(atoms[j].size)
		for i, t := range atoms[j].terms {
			if relative := -(t.LogDet+t.Quad*inverse+t.DOF*logSize)/2 - g.top[i]; relative > negligible {
				column[i] = float32(math.Exp(min(relative, -negligible)))
			}
		}
		d.Columns[j] = column
	})
	for j := 0; j < len(atoms) && g.data.Done(); j++ {
		d.Columns[j] = make([]float32, len(g.top))
	}
	return d
}

// weightTolerance is the log-likelihood that a fit of a dictionary's weights may fall short by.
const weightTolerance = 0.1

// fitNull returns the likeliest weights of the atoms that are no corral.
func (g *grid) fitNull() optimize.Weights {
	const rounds = 4
	// A few rounds of expectation-maximization from even weights show which atoms to start from.
	w := g.null.Improve(g.null.At(slices.Repeat([]float64{1}, len(g.null.atoms))), rounds)
	start := make([]float64, len(w.Of))
	for size := range g.sizes {
		heaviest, sum := size, 0.0
		for j := size; j < len(start); j += len(g.sizes) {
			sum += w.Of[j]
			if w.Of[j] > w.Of[heaviest] {
				heaviest = j
			}
		}
		start[heaviest] = sum
	}
	return g.null.Maximize(start, weightTolerance)
}

// members returns each piece's chance of being in one of the chosen atoms.
func (d dictionary) members(w optimize.Weights, chosen func(j int) bool) []float64 {
	chances := make([]float64, len(w.Density))
	for j, weight := range w.Of {
		for i := 0; i < len(chances) && weight > 0 && chosen(j); i++ {
			chances[i] += weight * float64(d.Columns[j][i]) / w.Density[i]
		}
	}
	return chances
}

// sized returns the form at the size that suits some pieces best, and their log-likelihood then.
func (f *form) sized(chances []float64) (atom, float64) {
	var sum kalman.Terms
	for i, t := range f.terms {
		if chances[i] > 1e-6 {
			sum.Quad += chances[i] * t.Quad
			sum.LogDet += chances[i] * t.LogDet
			sum.DOF += chances[i] * t.DOF
		}
	}
	size := (sum.Quad + 1e-12) / (sum.DOF + 1e-12)
	return atom{f, size}, chain.LogLik(sum, size)
}

// nearest returns the form of a motion, at any size, that suits some pieces best.
func (g *grid) nearest(m *motion.Motion, chances []float64) (best atom, logLik float64) {
	for _, f := range g.forms {
		if f.motion != m {
			continue
		}
		if a, own := f.sized(chances); best.form == nil || own > logLik {
			best, logLik = a, own
		}
	}
	return best, logLik
}

// refined returns the atom of a motion that suits some pieces best, off the grid.
func (g *grid) refined(m *motion.Motion, chances []float64) atom {
	start, _ := g.nearest(m, chances)
	if m.Kind == motion.Immobile {
		return start
	}
	at := func(x []float64) (atom, float64) {
		shape, logit := slices.Clone(x[:len(x)-1]), x[len(x)-1]
		return g.newForm(m, shape, 1/(1+math.Exp(-logit))).sized(chances)
	}
	ranges := append(chain.StateRanges(m), optimize.Range{Lo: -6, Hi: 7})
	from := append(slices.Clone(start.shape), math.Log(start.noise/(1-start.noise)))
	height := func(x []float64) float64 {
		_, logLik := at(x)
		return logLik
	}
	top := optimize.Climb(height, ranges, from, weightTolerance)
	best, _ := at(top.X)
	return best
}
