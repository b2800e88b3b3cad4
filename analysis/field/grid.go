package field

import (
	"math"

	"github.com/corral/corral/analysis/population"
)

// Bin sums up the points in one rectangle of a grid.
type Bin struct {
	// Points counts those that are selected, and Unselected the others.
	Points, Unselected int
	// steps holds the expected number in each state.
	steps [population.States]float64
	// sumD is over the steps that start in it, and stepsOfD counts those.
	sumD, stepsOfD float64
}

func (b *Bin) add(l *population.Label) {
	for state := range b.steps {
		b.steps[state] += float64(l.Weight * l.Chances[state])
	}
	if d := float64(l.D); !math.IsNaN(d) {
		b.sumD += d
		b.stepsOfD++
	}
}

func (b *Bin) allSteps() float64 {
	return b.steps[population.StateBound] + b.steps[population.StateCorral] + b.steps[population.StateMobile]
}

// Grid is a window cut into bins. Column 0 is at its least x, and row 0 at its least y.
type Grid struct {
	Columns, Rows int
	// BinArea is in the square of the tracks' unit.
	BinArea float64
	bins    []Bin
}

// Grid sums up the points in a window, in so many columns and rows.
func (f *Field) Grid(window Rect, columns, rows int) Grid {
	perX, perY := float64(columns)/(window.X1-window.X0), float64(rows)/(window.Y1-window.Y0)
	g := Grid{columns, rows, 1 / (perX * perY), make([]Bin, columns*rows)}
	for k := range f.Tracks {
		if !f.bounds[k].meets(window) {
			continue
		}
		t := &f.Tracks[k]
		for i, x := range t.X {
			across, up := (x-window.X0)*perX, (t.Y[i]-window.Y0)*perY
			if !(across >= 0 && across < float64(columns) && up >= 0 && up < float64(rows)) {
				continue
			}
			b := &g.bins[int(up)*columns+int(across)]
			if t.Unselected {
				b.Unselected++
				continue
			}
			b.Points++
			if t.Labels != nil {
				b.add(&t.Labels[i])
			}
		}
	}
	return g
}

// At returns one bin.
func (g Grid) At(column, row int) *Bin { return &g.bins[row*g.Columns+column] }

// around returns the sum of a value over a bin and the eight that touch it.
func (g Grid) around(column, row int, value func(*Bin) float64) (sum float64) {
	for r := max(row-1, 0); r <= min(row+1, g.Rows-1); r++ {
		for c := max(column-1, 0); c <= min(column+1, g.Columns-1); c++ {
			sum += value(g.At(c, r))
		}
	}
	return sum
}

// The fewest steps, in a bin and those that touch it, that tell a state or a D.
// The mean D of n free steps in the plane has an error of 1/√n or more, so ten give it within about a third.
const (
	FewestForState = 3
	FewestForD     = 10
)

// State returns the one that most steps of a bin are expected to be in, and the fraction that is.
// It returns NoState where there are too few to tell.
func (g Grid) State(column, row int) (_ population.State, fraction float64) {
	b := g.At(column, row)
	if b.allSteps() == 0 || g.around(column, row, (*Bin).allSteps) < FewestForState {
		return population.NoState, 0
	}
	most := population.StateBound
	for state := range population.States {
		if b.steps[state] > b.steps[most] {
			most = state
		}
	}
	return most, b.steps[most] / b.allSteps()
}

// D returns the mean over the steps that start in a bin and in those that touch it, or NaN if they are too few. A
// step counts where it starts, since to take those that stay within a bin would make it slow. It may be under zero.
func (g Grid) D(column, row int) float64 {
	steps := g.around(column, row, func(b *Bin) float64 { return b.stepsOfD })
	if steps < FewestForD {
		return math.NaN()
	}
	return g.around(column, row, func(b *Bin) float64 { return b.sumD }) / steps
}
