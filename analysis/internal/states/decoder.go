package states

import (
	"cmp"
	"context"
	"math"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/analysis/internal/series"
)

// Decoder gives the chance of each population at each step of a track. Many goroutines may use one.
type Decoder struct {
	groups   []Group
	smoother *chain.Smoother
	data     *analysis.Data
	// typicalSteps is the length of track that the states' weights are for.
	typicalSteps float64
}

// Decoder returns that of the file's model, whose states are sorted into the groups. d is what it was fitted to.
func (file *File) Decoder(d *analysis.Data, groups []Group) *Decoder {
	return &Decoder{groups, file.Data.Smoother(file.Model), cmp.Or(file.standIn, d), file.typicalSteps}
}

// Steps is what a model says of the steps of one track.
type Steps struct {
	groups  []Group
	axes    []series.Series
	beliefs *chain.Beliefs
	// sums holds, for each group, the running sum of its chances.
	sums [][]float64
}

// count returns the expected number of steps in a group, from one step up to another.
func (s *Steps) count(group, from, to int) float64 { return s.sums[group][to] - s.sums[group][from] }

// Decode takes a track of one of the cells, with two points or more, that passes its check.
// It fails only if ctx is done.
func (d *Decoder) Decode(ctx context.Context, r analysis.Recording, cell int, run analysis.Runner) (*Steps, error) {
	piece := chain.Whole(d.data.Beside(r), 0, cell)
	piece.Length = math.Log(float64(piece.Steps()) / d.typicalSteps)
	var err error
	s := d.decode(piece, func(n int, job func(int)) { err = run.Run(ctx, n, job) })
	return s, err
}

func (d *Decoder) decode(piece chain.Piece, each func(n int, job func(i int))) *Steps {
	beliefs := d.smoother.Smooth(piece, each)
	s := &Steps{groups: d.groups, axes: piece.Axes, beliefs: beliefs}
	for _, g := range d.groups {
		sums := make([]float64, piece.Steps()+1)
		for t := range piece.Steps() {
			sums[t+1] = sums[t]
			for k, chance := range beliefs.At(t) {
				sums[t+1] += g.Members[k] * float64(chance)
			}
		}
		s.sums = append(s.sums, sums)
	}
	return s
}
