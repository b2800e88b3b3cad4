package states

import (
	"context"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/analysis/internal/series"
)

// Decoder gives the chance of each state at each step of a track. Many goroutines may use one.
type Decoder struct {
	states   []State
	smoother *chain.Smoother
	data     *analysis.Data
}

// Decoder returns that of the model's chain.
func (m *Model) Decoder() *Decoder { return &Decoder{m.States, m.sample.Smoother(m.fit.Model), m.data} }

// Steps is what a chain says of the steps of one track.
type Steps struct {
	states  []State
	axes    []series.Series
	beliefs *chain.Beliefs
	// sums holds, for each state, the running sum of its chances.
	sums [][]float64
}

// count returns the expected number of steps in a state, from one step up to another.
func (s *Steps) count(state, from, to int) float64 { return s.sums[state][to] - s.sums[state][from] }

// leaps reports whether step t is likely to be of no state, as a wrong link is.
func (s *Steps) leaps(t int) bool { return s.beliefs.Leap(t) > 0.5 }

// Decode takes a track with two points or more, that passes its check. It fails only if ctx is done.
func (d *Decoder) Decode(ctx context.Context, r analysis.Recording, run analysis.Runner) (*Steps, error) {
	var err error
	s := d.decode(d.data.Beside(r).Whole(0), func(n int, job func(int)) { err = run.Run(ctx, n, job) })
	return s, err
}

func (d *Decoder) decode(piece series.Piece, each chain.Each) *Steps {
	beliefs := d.smoother.Smooth(piece, each)
	s := &Steps{states: d.states, axes: piece.Axes, beliefs: beliefs}
	for k := range d.states {
		sums := make([]float64, piece.Steps()+1)
		for t := range piece.Steps() {
			sums[t+1] = sums[t] + float64(beliefs.At(t)[k])
		}
		s.sums = append(s.sums, sums)
	}
	return s
}
