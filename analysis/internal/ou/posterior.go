package ou

import (
	"math"
	"slices"

	"github.com/corral/corral/analysis/internal/optimize"
)

// In F = exp(-κΔt) and w = R/(R+Q), the prior density is
//
//	F^-fastWeight · (1-F²)^-slowWeight · (w(1-w))^-½ · (V/(V+R))^signalWeight · w^(blurWeight·exposure/Δt)
//
// The exponents were set by simulation, so that the medians of L and κ are
// close to unbiased on short tracks.
const (
	fastWeight   = 0.67
	slowWeight   = 0.35
	signalWeight = 0.75
	blurWeight   = 0.25
)

// logPrior returns the log of the prior density in a and b.
func (l *Likelihood) logPrior(a float64, c column) float64 {
	ofA, renewal := priorOfA(a)
	return ofA + l.priorOfB(c) + priorOfBoth(renewal, c)
}

func priorOfA(a float64) (logDensity, renewal float64) {
	kappa := math.Exp(a)
	_, renewal = Relax(kappa)
	return a - (1-fastWeight)*kappa - slowWeight*math.Log(renewal), renewal
}

func (l *Likelihood) priorOfB(c column) float64 {
	if l.set.NoiseVar > 0 {
		return 0 // flat in ln Q, until V is lost in the known noise
	}
	return math.Log(c.kick)/2 + blurWeight*min(l.set.Exposure, 1)*math.Log(c.noise+1e-9)
}

func priorOfBoth(renewal float64, c column) float64 {
	return -signalWeight * math.Log(1+c.noise*renewal/c.kick)
}

// logPosterior returns the log density in each cell of a grid.
func (l *Likelihood) logPosterior(g grid) []float64 {
	ofB := make([]float64, len(g.columns))
	for j, c := range g.columns {
		ofB[j] = l.priorOfB(c)
	}
	out := make([]float64, 0, len(g.values))
	for _, a := range g.a {
		ofA, renewal := priorOfA(a)
		for j, c := range g.columns {
			out = append(out, g.values[len(out)].logLik+ofA+ofB[j]+priorOfBoth(renewal, c))
		}
	}
	return out
}

// posterior returns a grid that is finest at the posterior's mode, and the
// probability in each cell, up to a factor.
func (l *Likelihood) posterior(coarse grid) (g grid, mass []float64) {
	edgesA, edgesB := l.posteriorEdges(coarse)
	g = l.grid(midpoints(edgesA), midpoints(edgesB))
	mass = l.logPosterior(g)
	top, width := slices.Max(mass), len(g.columns)
	for cell := range mass {
		i, j := cell/width, cell%width
		mass[cell] = math.Exp(mass[cell]-top) * (edgesA[i+1] - edgesA[i])
		if width > 1 {
			mass[cell] *= edgesB[j+1] - edgesB[j]
		}
	}
	return g, mass
}

// posteriorEdges returns the cell edges of the grid to integrate on.
func (l *Likelihood) posteriorEdges(coarse grid) (a, b []float64) {
	const (
		rows, columns = 40, 24
		depth         = 11 // log units below the mode at which the posterior is dropped
	)
	density := l.logPosterior(coarse)
	start := coarse.point(slices.Index(density, slices.Max(density)))
	mode, top := optimize.Ascend(l.surface(true), l.box, start, negligibleGain/10)
	// width halves a move until it costs less than half a log unit.
	width := func(move optimize.Point) float64 {
		size := 1.0
		for ; size > 1e-6; size /= 2 {
			p := optimize.Point{A: mode.A + size*move.A, B: mode.B + size*move.B}
			if top-l.at(p).logLik-l.logPrior(p.A, l.column(p.B)) < 0.5 {
				break
			}
		}
		return size
	}
	widthA, widthB := 0.5*width(optimize.Point{A: 0.5}), 0.5*width(optimize.Point{B: 0.5})
	lo := optimize.Point{A: mode.A - 30*widthA, B: mode.B - 30*widthB}
	hi := optimize.Point{A: mode.A + 30*widthA, B: mode.B + 30*widthB}
	for cell, v := range density {
		if v > top-depth {
			p := coarse.point(cell)
			lo.A, hi.A = min(lo.A, p.A-1), max(hi.A, p.A+1)
			lo.B, hi.B = min(lo.B, p.B-0.7), max(hi.B, p.B+0.7)
		}
	}
	a = stretched(max(lo.A, l.box.Lo.A), mode.A, min(hi.A, l.box.Hi.A), 3*widthA, rows)
	if l.box.Lo.B == l.box.Hi.B {
		return a, []float64{0, 0}
	}
	return a, stretched(max(lo.B, l.box.Lo.B), mode.B, min(hi.B, l.box.Hi.B), 3*widthB, columns)
}

// stretched cuts lo to hi into cells that are even within width of the centre
// and grow geometrically beyond.
func stretched(lo, centre, hi, width float64, cells int) []float64 {
	from, to := math.Asinh((lo-centre)/width), math.Asinh((hi-centre)/width)
	edges := make([]float64, cells+1)
	for i := range edges {
		edges[i] = centre + width*math.Sinh(from+(to-from)*float64(i)/float64(cells))
	}
	return edges
}

func midpoints(edges []float64) []float64 {
	mid := make([]float64, len(edges)-1)
	for i := range mid {
		mid[i] = (edges[i] + edges[i+1]) / 2
	}
	return mid
}
