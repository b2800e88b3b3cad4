package series

import (
	"cmp"
	"math"
	"slices"
)

// Piece is a run of points of one track, which is taken as a track of its own.
type Piece struct {
	// Axes holds up to three series, which share their steps. The first two share their weights too.
	Axes []Series
	// Track is the index of its track in the set, and From that of its first point in the track.
	Track, From int
}

// Whole returns track i as one piece. Where x and y differ in their weights, both get the mean.
func (s *Set) Whole(i int) Piece {
	axes := s.Track(i)
	if len(axes) > 1 && !slices.Equal(axes[0].Weight, axes[1].Weight) {
		axes = slices.Clone(axes)
		mean := MeanWeight(axes)
		axes[0].Weight, axes[1].Weight = mean, mean
	}
	return Piece{Axes: axes, Track: i}
}

// InOrder returns each track as one piece, by length and then by place. So nothing that follows depends on how they came.
func (s *Set) InOrder() Pieces {
	pieces := make(Pieces, s.Tracks())
	for i := range pieces {
		pieces[i] = s.Whole(i)
	}
	slices.SortFunc(pieces, func(a, b Piece) int {
		if order := cmp.Or(a.Steps()-b.Steps(), cmp.Compare(a.Axes[0].Mean, b.Axes[0].Mean)); order != 0 {
			return order
		}
		return slices.Compare(a.Axes[0].Y, b.Axes[0].Y)
	})
	return pieces
}

// Steps returns the number of its displacements.
func (p Piece) Steps() int { return len(p.Axes[0].Y) - 1 }

// Frames returns the time from its first point to its last, which gaps make longer than its steps.
func (p Piece) Frames() (frames float64) {
	for i := range p.Steps() {
		frames += p.Axes[0].StepAfter(i)
	}
	return frames
}

// Square returns the square of step t on one axis, with a step over a gap taken as a diffusing molecule's.
func (p Piece) Square(t int) (sum float64) {
	for a := range p.Axes {
		step := p.Axes[a].Y[t+1] - p.Axes[a].Y[t]
		sum += step * step
	}
	return sum / (float64(len(p.Axes)) * max(p.Axes[0].StepAfter(t), 1))
}

// MeanSquare returns the mean of those.
func (p Piece) MeanSquare() (mean float64) {
	for t := range p.Steps() {
		mean += p.Square(t)
	}
	return mean / float64(p.Steps())
}

// Part returns the steps from one index up to another.
func (p Piece) Part(from, to int) Piece {
	if to-from == p.Steps() {
		return p
	}
	p.From += from
	p.Axes = slices.Clone(p.Axes)
	for a := range p.Axes {
		p.Axes[a] = p.Axes[a].Part(from, to+1)
	}
	return p
}

// Pieces are some of one set.
type Pieces []Piece

// Chop cuts each piece into equal ones of at most so many steps.
func (ps Pieces) Chop(steps int) Pieces {
	if !slices.ContainsFunc(ps, func(p Piece) bool { return p.Steps() > steps }) {
		return ps
	}
	out := make(Pieces, 0, len(ps))
	for _, p := range ps {
		parts := (p.Steps() + steps - 1) / steps
		for i := range parts {
			out = append(out, p.Part(i*p.Steps()/parts, (i+1)*p.Steps()/parts))
		}
	}
	return out
}

// Steps returns the number of their displacements.
func (ps Pieces) Steps() (steps int) {
	for _, p := range ps {
		steps += p.Steps()
	}
	return steps
}

// MeanSquare returns the mean of [Piece.Square] over all their steps.
func (ps Pieces) MeanSquare() (mean float64) {
	for _, p := range ps {
		mean += p.MeanSquare() * float64(p.Steps())
	}
	return mean / float64(ps.Steps())
}

// MeanStep returns the mean time from one point to the next, in frames.
func (ps Pieces) MeanStep() float64 {
	frames := 0.0
	for _, p := range ps {
		frames += p.Frames()
	}
	return frames / float64(ps.Steps())
}

// TypicalSteps returns the geometric mean, over all steps, of the steps in their piece. A few
// very long pieces would sway a plain mean, and a median jumps between two kinds of track.
func (ps Pieces) TypicalSteps() float64 {
	logs := 0.0
	for _, p := range ps {
		logs += float64(p.Steps()) * math.Log(float64(p.Steps()))
	}
	return math.Exp(logs / float64(ps.Steps()))
}

// EffectiveCount returns Kish's (Σn)²/Σn² over their steps: the number of equal pieces that would vary as much.
func (ps Pieces) EffectiveCount() float64 {
	var sum, squares float64
	for _, p := range ps {
		sum += float64(p.Steps())
		squares += float64(p.Steps()) * float64(p.Steps())
	}
	return sum * sum / squares
}

// ShortestStep returns the least time between two points of a piece.
func (ps Pieces) ShortestStep() float64 {
	shortest := math.Inf(1)
	for _, p := range ps {
		shortest = min(shortest, p.Axes[0].ShortestStep())
	}
	return shortest
}

// Sample returns about so many pieces and steps at most, and the number of pieces that each stands for.
//
// Each is taken with a chance in proportion to its steps, or else surely, so that a few long tracks are not lost
// among many short ones. The draw is systematic: it takes a piece whenever the running sum of the chances passes a
// whole number.
func (ps Pieces) Sample(mostPieces, mostSteps int) (taken Pieces, copies []float64) {
	lengths := make([]float64, len(ps))
	for i, p := range ps {
		lengths[i] = float64(p.Steps())
	}
	fits := func(perStep float64) bool {
		var count, steps float64
		for _, length := range lengths {
			chance := min(perStep*length, 1)
			count += chance
			steps += chance * length
		}
		return count <= float64(mostPieces) && steps <= float64(mostSteps)
	}
	perStep := 1.0
	for !fits(perStep) {
		perStep *= 0.9
	}
	sum := 0.5
	for i, p := range ps {
		chance := min(perStep*lengths[i], 1)
		sum += chance
		if sum >= 1 {
			taken = append(taken, p)
			copies = append(copies, 1/chance)
			sum--
		}
	}
	return taken.compact(), copies
}

// compact returns copies of the pieces that lie side by side in memory. A sample of a large
// file is read thousands of times, and would otherwise spend half of that waiting for the cache.
func (ps Pieces) compact() Pieces {
	count := len(ps[0].Axes)
	axes := make([]Series, 0, count*len(ps))
	values := make([]float64, 0, count*(ps.Steps()+len(ps)))
	copies := slices.Clone(ps)
	for i, p := range ps {
		for _, s := range p.Axes {
			values = append(values, s.Y...)
			s.Y = slices.Clip(values[len(values)-len(s.Y):])
			axes = append(axes, s)
		}
		copies[i].Axes = slices.Clip(axes[len(axes)-count:])
	}
	return copies
}
