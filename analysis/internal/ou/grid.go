package ou

import (
	"cmp"
	"math"
	"slices"

	"github.com/corral/corral/analysis/internal/optimize"
)

// grid holds the values at every pair of an A and a column, row by row.
type grid struct {
	a       []float64
	columns []column
	values  []value
}

func (l *Likelihood) newGrid(a, b []float64) grid {
	g := grid{a, make([]column, len(b)), make([]value, len(a)*len(b))}
	for j := range b {
		g.columns[j] = l.column(b[j])
	}
	return g
}

func (l *Likelihood) grid(a, b []float64) grid {
	g := l.newGrid(a, b)
	cells := make([]int, len(g.values))
	for cell := range cells {
		cells[cell] = cell
	}
	l.fill(&g, cells)
	return g
}

func (g *grid) point(cell int) optimize.Point {
	return optimize.Point{A: g.a[cell/len(g.columns)], B: g.columns[cell%len(g.columns)].b}
}

// coarseGrid returns a grid over the whole box. Its lines are closest where
// κΔt and R/Q are near 1, since the likelihood changes fastest there.
func (l *Likelihood) coarseGrid() grid {
	if l.coarse.values != nil {
		return l.coarse
	}
	lo, hi, slow := l.box.Lo, l.box.Hi, -math.Log(l.set.Span)-1
	var a, b []float64
	for x := hi.A - 0.6; x > lo.A; x -= min(0.55+0.1*math.Abs(x), 1.2) + max(0, slow-x) {
		a = append(a, x)
	}
	for x := lo.B + 0.1; x < hi.B; x += min(0.3+0.2*math.Abs(x), 1.4) {
		b = append(b, x)
	}
	if len(b) == 0 {
		b = []float64{lo.B}
	}
	if l.restricted || l.set.N < prunedFrom { // the posterior needs every cell
		l.coarse = l.grid(a, b)
	} else {
		l.coarse = l.prunedGrid(a, b)
	}
	return l.coarse
}

// prunedFrom is the number of points from which most of the coarse grid lies far below its peaks.
const prunedFrom = 200

// prunedGrid evaluates every other cell of every other row, and then only the cells beside
// those that are not far below the best. The rest are given a log-likelihood of -∞.
func (l *Likelihood) prunedGrid(a, b []float64) grid {
	g, width := l.newGrid(a, b), len(b)
	cells := make([]int, 0, len(g.values))
	probed := func(i, j int) bool { return (i%2 == 0 || i == len(a)-1) && (j%2 == 0 || j == width-1) }
	for i := range a {
		for j := range width {
			g.values[i*width+j] = value{math.Inf(-1), 1}
			if probed(i, j) {
				cells = append(cells, i*width+j)
			}
		}
	}
	l.fill(&g, cells)
	best := slices.MaxFunc(g.values, func(x, y value) int { return cmp.Compare(x.logLik, y.logLik) })
	floor := best.logLik - 6 - float64(l.set.N)/40
	near := make([]bool, len(g.values))
	for _, cell := range cells {
		i, j := cell/width, cell%width
		for r := max(i-1, 0); r <= min(i+1, len(a)-1) && g.values[cell].logLik > floor; r++ {
			for c := max(j-1, 0); c <= min(j+1, width-1); c++ {
				near[r*width+c] = !probed(r, c)
			}
		}
	}
	cells = cells[:0]
	for cell, wanted := range near {
		if wanted {
			cells = append(cells, cell)
		}
	}
	l.fill(&g, cells)
	return g
}

// fill evaluates some cells of a grid, which must come in order.
func (l *Likelihood) fill(g *grid, cells []int) {
	l.procs = slices.Grow(l.procs[:0], len(cells))
	row, kappa, renewal := -1, 0.0, 0.0
	for _, cell := range cells {
		if cell/len(g.columns) != row {
			row = cell / len(g.columns)
			kappa = math.Exp(g.a[row])
			_, renewal = Relax(kappa)
		}
		c := g.columns[cell%len(g.columns)]
		l.procs = append(l.procs, Process{kappa, c.kick / renewal, c.noise})
	}
	l.values = slices.Grow(l.values[:0], len(cells))[:len(cells)]
	l.evaluate(l.procs, l.values)
	for i, cell := range cells {
		g.values[cell] = l.values[i]
	}
}

// peaks returns the cells that are no lower than their neighbours, highest first.
func (g *grid) peaks() (cells []int) {
	const flat = 0.1
	width := len(g.columns)
	for cell, v := range g.values {
		i, j, highest := cell/width, cell%width, !math.IsInf(v.logLik, -1)
		for r := max(i-1, 0); r <= min(i+1, len(g.a)-1) && highest; r++ {
			for c := max(j-1, 0); c <= min(j+1, width-1); c++ {
				slack := 0.0
				if r != i && c != j {
					slack = flat // a level ridge runs diagonally, and may have a peak at each end
				}
				highest = highest && g.values[r*width+c].logLik <= v.logLik+slack
			}
		}
		if highest {
			cells = append(cells, cell)
		}
	}
	slices.SortStableFunc(cells, func(x, y int) int { return cmp.Compare(g.values[y].logLik, g.values[x].logLik) })
	return cells
}
