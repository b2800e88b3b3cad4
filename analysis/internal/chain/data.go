package chain

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/corral/corral/analysis/internal/kalman"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/internal/motion"
)

// Runner calls job(0) to job(n-1), on any goroutines, and returns when all are done or ctx is.
type Runner func(ctx context.Context, n int, job func(i int))

// Piece is a run of points of one track, which is taken as a track of its own.
type Piece struct {
	// Axes holds up to three series, which share their steps. The first two share their weights too.
	Axes []series.Series
	// Track is the index of its track in the set, and Cell that of the track's cell.
	Track, Cell int
	// Length is the logarithm of its whole track's steps, over those of a typical track.
	Length float64
}

// Whole returns track i of a set as one piece. Where x and y differ in their weights, both get the mean.
func Whole(set *series.Set, i, cell int) Piece {
	axes := set.Track(i)
	if len(axes) > 1 && !slices.Equal(axes[0].Weight, axes[1].Weight) {
		axes = slices.Clone(axes)
		mean := series.MeanWeight(axes)
		axes[0].Weight, axes[1].Weight = mean, mean
	}
	return Piece{Axes: axes, Track: i, Cell: cell}
}

// Steps returns the number of its displacements.
func (p Piece) Steps() int { return len(p.Axes[0].Y) - 1 }

// MeanSquare returns its mean squared step on one axis, with a step over a gap taken as a diffusing molecule's.
func (p Piece) MeanSquare() (mean float64) {
	for _, s := range p.Axes {
		for i := range p.Steps() {
			step := s.Y[i+1] - s.Y[i]
			mean += step * step / max(s.StepAfter(i), 1)
		}
	}
	return mean / float64(p.Steps()*len(p.Axes))
}

// Part returns the steps from one index up to another.
func (p Piece) Part(from, to int) Piece {
	p.Axes = slices.Clone(p.Axes)
	for a := range p.Axes {
		p.Axes[a] = p.Axes[a].Part(from, to+1)
	}
	return p
}

// Chop cuts each piece into equal ones of at most so many steps. If none is longer, it returns the same slice.
func Chop(pieces []Piece, steps int) []Piece {
	if !slices.ContainsFunc(pieces, func(p Piece) bool { return p.Steps() > steps }) {
		return pieces
	}
	out := make([]Piece, 0, len(pieces))
	for _, p := range pieces {
		parts := (p.Steps() + steps - 1) / steps
		if parts == 1 {
			out = append(out, p)
			continue
		}
		for i := range parts {
			out = append(out, p.Part(i*p.Steps()/parts, (i+1)*p.Steps()/parts))
		}
	}
	return out
}

// Data is the pieces that models are fitted to. It serves one goroutine, and spreads its own work.
// Once its context is done, its results mean nothing.
type Data struct {
	ctx context.Context
	run Runner
	// Set gives the scale of the pieces.
	Set    *series.Set
	Pieces []Piece
	Steps  int
	// meanSquare is that of all steps.
	meanSquare float64
	chunks     []chunk
	lattices   sync.Pool
}

// chunk is the successive pieces of one cell that make one job. Each has a few tallies, which its pieces take in turn.
type chunk struct {
	from, to, cell int
	filter         *kalman.Filter
}

const (
	chunkSteps   = 1500
	chunkTallies = 48
)

// NewData returns the data of some pieces of a set. Those of a cell should be adjacent. run may be nil.
func NewData(ctx context.Context, run Runner, set *series.Set, pieces []Piece) *Data {
	d := &Data{ctx: ctx, run: run, Set: set, Pieces: pieces}
	plain := *set
	plain.Trend = false
	from, steps, shortest := 0, 0, math.Inf(1)
	for i, p := range pieces {
		shortest = min(shortest, p.Axes[0].ShortestStep())
		steps += p.Steps()
		d.meanSquare += p.MeanSquare() * float64(p.Steps())
		if i == len(pieces)-1 || pieces[i+1].Cell != p.Cell || steps >= chunkSteps && i+1-from >= chunkTallies/4 {
			filter := kalman.NewFilterOfParts(&plain, shortest)
			d.chunks = append(d.chunks, chunk{from: from, to: i + 1, cell: p.Cell, filter: filter})
			d.Steps += steps
			from, steps, shortest = i+1, 0, math.Inf(1)
		}
	}
	d.meanSquare /= float64(d.Steps)
	return d
}

// NewModel returns one with no states yet, whose cells have the noise variance that is known, or else the given one.
func (d *Data) NewModel(cells int, noiseVar float64) Model {
	const least = 1e-6 // of that given, in place of a known noise of zero
	m := Model{LogScale: math.Log(noiseVar)}
	if !d.Set.NoiseFitted {
		m.LogScale = math.Log(max(d.Set.NoiseVar, least*noiseVar))
	}
	m.LogNoise = slices.Repeat([]float64{m.LogScale}, cells)
	return m
}

// lattice returns one that is not in use. It should be put back in the pool.
func (d *Data) lattice() *lattice {
	if l, ok := d.lattices.Get().(*lattice); ok {
		return l
	}
	return new(lattice)
}

// Of returns the data of other pieces of the same set.
func (d *Data) Of(pieces []Piece) *Data {
	if 3*len(pieces) < d.Set.Tracks() {
		pieces = compact(pieces)
	}
	return NewData(d.ctx, d.run, d.Set, pieces)
}

// compact returns copies of some pieces that lie side by side in memory. A sample of a large
// file is read thousands of times, and would otherwise spend half of that waiting for the cache.
func compact(pieces []Piece) []Piece {
	var count, points int
	for _, p := range pieces {
		count += len(p.Axes)
		points += len(p.Axes) * len(p.Axes[0].Y)
	}
	copies, axes, values := slices.Clone(pieces), make([]series.Series, 0, count), make([]float64, 0, points)
	for i, p := range pieces {
		for _, s := range p.Axes {
			values = append(values, s.Y...)
			s.Y = slices.Clip(values[len(values)-len(s.Y):])
			axes = append(axes, s)
		}
		copies[i].Axes = slices.Clip(axes[len(axes)-len(p.Axes):])
	}
	return copies
}

// Done reports whether the work has been cancelled.
func (d *Data) Done() bool { return d.ctx.Err() != nil }

// Each runs some jobs, perhaps side by side.
func (d *Data) Each(n int, job func(i int)) {
	if d.run != nil {
		d.run(d.ctx, n, job)
		return
	}
	for i := 0; i < n && !d.Done(); i++ {
		job(i)
	}
}

// Terms returns those of each piece under a process, which may depend on the cell.
func (d *Data) Terms(process func(cell int) motion.Process) []kalman.Terms {
	terms := make([]kalman.Terms, len(d.Pieces))
	for _, c := range d.chunks {
		c.filter.Use(process(c.cell))
		for i := c.from; i < c.to; i++ {
			terms[i] = c.filter.Of(d.Pieces[i].Axes)
		}
	}
	return terms
}

// LogLik returns the log-likelihood that this package uses, which leaves out the factor 1/√2π for each displacement.
// The process is scaled by size. What cannot be computed is as good as impossible.
func LogLik(t kalman.Terms, size float64) float64 {
	logLik := -(t.LogDet + t.Quad/size) / 2
	if size != 1 {
		logLik -= t.DOF * math.Log(size) / 2
	}
	if !(math.Abs(logLik) < 1e100) {
		return -1e100
	}
	return logLik
}
