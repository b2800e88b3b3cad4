package chain

import "github.com/corral/corral/analysis/internal/series"

// Beliefs is what a whole track says of each of its steps.
type Beliefs struct {
	states int
	// chances holds, for each step, that of each state and then that of a leap.
	chances []float32
	// Moved holds the chance that a corral is left for another just before each step, or that the step is a leap.
	Moved []float32
}

// At returns the chance of each state at step t. They add up to 1 less that of a leap.
func (b *Beliefs) At(t int) []float32 { return b.chances[t*(b.states+1):][:b.states] }

// Leap returns the chance that step t belongs to no segment.
func (b *Beliefs) Leap(t int) float32 { return b.chances[t*(b.states+1)+b.states] }

// BlockSteps is the most steps that are smoothed or fitted as one piece, which bounds the
// memory. For smoothing, each block has a margin on both sides that is then dropped.
const (
	BlockSteps  = 4000
	marginSteps = 400
)

// Smoother applies a model to single tracks. Many goroutines may use one.
type Smoother struct {
	data *Data
	pass *pass
}

// Smoother returns that of a model which was fitted to the data. It keeps none of their pieces.
func (d *Data) Smoother(m Model) *Smoother {
	return &Smoother{new(Data), d.newPass(m)}
}

// Smooth returns the beliefs about a piece. each runs the jobs of a long one.
func (s *Smoother) Smooth(p series.Piece, each Each) *Beliefs {
	steps, n := p.Steps(), len(s.pass.States)
	b := &Beliefs{states: n, chances: make([]float32, steps*(n+1)), Moved: make([]float32, steps)}
	each((steps+BlockSteps-1)/BlockSteps, func(block int) {
		from, to := block*BlockSteps, min((block+1)*BlockSteps, steps)
		start := max(from-marginSteps, 0)
		path := pathOf(p.Part(start, min(to+marginSteps, steps)).Axes)
		l := s.data.lattice()
		defer s.data.lattices.Put(l)
		l.use(s.pass, path.Exposure)
		l.forward(&path)
		// One tally serves every step in turn, and is read out before the next.
		counts, last := &newTallies(s.pass.Model, 1)[0], -1
		l.backward(path.steps(), func(t int) *tally {
			if last >= from && last < to {
				b.Moved[last] = float32(s.hops(counts))
			}
			clear(counts.changes)
			last = start + t
			return counts
		})
		for t := from; t < to; t++ {
			for k, chance := range l.row(l.totals, t-start) {
				b.chances[t*(n+1)+k] = float32(chance)
			}
			b.Moved[t] += b.Leap(t)
		}
	})
	return b
}

// hops counts the changes from one corral to another.
func (s *Smoother) hops(counts *tally) (sum float64) {
	states := s.pass.States
	for k := range states {
		for j := 0; j < len(states) && states[k].Confined(); j++ {
			if states[j].Confined() {
				sum += counts.changes[k*len(states)+j]
			}
		}
	}
	return sum
}
