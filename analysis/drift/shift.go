package drift

import (
	"context"

	"github.com/corral/corral/model"
)

// shift finds the translation along one axis, whose velocity is the smoothed movement over the smoothed time.
type shift struct {
	*movie
	axis       model.Axis
	move, time tally
}

func (m *movie) shiftAlong(a model.Axis) shift {
	weights := m.weights(a)
	return shift{movie: m, axis: a, move: m.moves(weights, a), time: m.times(weights)}
}

// velocity divides a movement by its time, in lengths a bin.
func (m *movie) velocity(move, time float64) float64 { return move / (time + restingSteps/m.width) }

// corrected returns the positions of some tracks, each less the drift of all the other tracks.
// Its own steps are left out, or it would pull on itself and seem confined.
func (s shift) corrected(keep float64, tracks []int) [][]float64 {
	allMoves := s.move.smoothed(keep)
	allTimes := s.time.smoothed(keep)
	out := copiesOf(s.pos[s.axis], tracks)
	for j, k := range tracks {
		if s.time.own[k] == nil {
			continue
		}
		start := s.start(k)
		move := allMoves.without(k, start)
		time := allTimes.without(k, start)
		bin := 0
		moved := 0.0
		velocity := s.velocity(move[0], time[0])
		last := s.place(s.frames[k][0]) - float64(start)
		for i, frame := range s.frames[k] {
			at := s.place(frame) - float64(start)
			for bin < int(at) {
				bin++
				moved += (float64(bin) - last) * velocity
				last = float64(bin)
				velocity = s.velocity(move[bin], time[bin])
			}
			out[j][i] -= moved + (at-last)*velocity
		}
	}
	return out
}

// path returns the drift of all tracks at the start of each bin.
func (s shift) path(keep float64) []float64 {
	move := smoothed(s.move.all, keep)
	time := smoothed(s.time.all, keep)
	path := make([]float64, s.bins)
	for bin := 1; bin < s.bins; bin++ {
		path[bin] = path[bin-1] + s.velocity(move[bin-1], time[bin-1])
	}
	return path
}

// removeShift removes the translation from each coordinate of the axis that gains by it, with that coordinate's best
// keep, if together they show one. It returns the least keep that it used, or steadyKeep if it removed nothing.
func (r *removal) removeShift(ctx context.Context, axis model.Axis, keeps []float64) (leastKeep float64) {
	type candidate struct {
		shift
		keep float64
	}
	var gainers []candidate
	var corrected [3][][]float64
	gain := 0.0
	for _, a := range axis.Coordinates() {
		if r.path.Pos[a] == nil {
			continue
		}
		s := r.shiftAlong(a)
		keep := bestOf(ctx, keeps, func(keep float64) float64 { return misfit(s.corrected(keep, r.judges)) })
		steadied := s.corrected(keep, r.everyTrack())
		if least, unmoved := misfit(steadied), misfit(r.pos[a]); least < unmoved {
			gainers = append(gainers, candidate{s, keep})
			corrected[a] = steadied
			gain += unmoved - least
		}
	}
	leastKeep = steadyKeep
	if !r.shows(corrected, gain, func() float64 { return r.pShift(axis) }) {
		return leastKeep
	}
	for _, c := range gainers {
		r.corrected[c.axis] = corrected[c.axis]
		r.path.Pos[c.axis] = c.path(c.keep)
		leastKeep = min(leastKeep, c.keep)
	}
	return leastKeep
}
