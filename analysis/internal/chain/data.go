package chain

import (
	"context"
	"math"
	"sync"

	"github.com/corral/corral/analysis/internal/series"
)

// Each is an analysis.Runner that is bound to its context.
type Each = func(n int, job func(i int))

// InTurn is the [Each] that runs the jobs one after another.
func InTurn(n int, job func(i int)) {
	for i := range n {
		job(i)
	}
}

// Data is the pieces that models are fitted to. It serves one goroutine, and spreads its own work.
// Once its context is done, its results mean nothing.
type Data struct {
	ctx context.Context
	// each calls job(0) to job(n-1), perhaps side by side.
	each Each
	// Set gives the scale of the pieces.
	Set    *series.Set
	Pieces series.Pieces
	// MeanSquare is that of all steps.
	MeanSquare float64
	chunks     []chunk
	lattices   sync.Pool
}

// chunk is the successive pieces that make one job. Each has a few tallies, which its pieces take in turn.
type chunk struct{ from, to int }

const (
	chunkSteps   = 1500
	chunkTallies = 48
)

// NewData returns the data of some pieces of a set.
func NewData(ctx context.Context, each Each, set *series.Set, pieces series.Pieces) *Data {
	d := &Data{ctx: ctx, each: each, Set: set, Pieces: pieces}
	from, steps := 0, 0
	for i, p := range pieces {
		steps += p.Steps()
		d.MeanSquare += p.MeanSquare() * float64(p.Steps())
		if i == len(pieces)-1 || steps >= chunkSteps && i+1-from >= chunkTallies/4 {
			d.chunks = append(d.chunks, chunk{from, i + 1})
			from, steps = i+1, 0
		}
	}
	d.MeanSquare /= float64(pieces.Steps())
	return d
}

// NewModel returns one with no states yet, which has the noise variance that is known, or else the given one.
func (d *Data) NewModel(noiseVar float64) Model {
	const least = 1e-6 // of that given, in place of a known noise of zero
	if !d.Set.NoiseFitted {
		noiseVar = max(d.Set.NoiseVar, least*noiseVar)
	}
	return Model{LogNoise: math.Log(noiseVar), LogScale: math.Log(noiseVar)}
}

// lattice returns one that is not in use. It should be put back in the pool.
func (d *Data) lattice() *lattice {
	if l, ok := d.lattices.Get().(*lattice); ok {
		return l
	}
	return new(lattice)
}

// Done reports whether the work has been cancelled.
func (d *Data) Done() bool { return d.ctx.Err() != nil }
