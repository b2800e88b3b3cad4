package drift

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/model"
)

const (
	// steadyKeep is the smoothing that weighs all bins alike, which makes a rate constant.
	steadyKeep = 1
	// restingSteps is how much standing still is added to the data of every rate, so that next to no data mean no
	// drift. It is small beside the one step that a single other track gives.
	restingSteps = 0.1
	// trustedSteps is the number of steps at which a track's own mean square counts as much as the typical one.
	trustedSteps = 10
)

// keeps returns the smoothings to try. Their reach, 1/(1 − keep), doubles from one bin to beyond the whole movie.
func (m *movie) keeps() (keeps []float64) {
	for reach := 1; reach < 2*m.bins; reach *= 2 {
		keeps = append(keeps, 1-1/float64(reach))
	}
	return append(keeps, steadyKeep)
}

// smoothed returns the sums of the values with weights that fall by keep from one bin to the next, both ways.
func smoothed(values []float64, keep float64) []float64 { return smoothedIn(nil, values, keep) }

// smoothedIn is [smoothed], and reuses the memory of old.
func smoothedIn(old, values []float64, keep float64) []float64 {
	out := slices.Grow(old[:0], len(values))[:len(values)]
	carried := 0.0
	for i, v := range values {
		carried = keep*carried + v
		out[i] = carried
	}
	carried = 0
	for i, v := range slices.Backward(values) {
		out[i] += keep * carried
		carried = keep*carried + v
	}
	return out
}

// tally holds a quantity in each bin: that of all tracks, and by how much each track adds to it.
type tally struct {
	all []float64
	// own[k] begins at the first bin of track k. It is nil if the track takes no part.
	own [][]float64
}

// newTally returns a tally of zeros for the tracks that have a weight.
func (m *movie) newTally(weights []float64) tally {
	t := tally{all: make([]float64, m.bins), own: make([][]float64, len(weights))}
	for k, frames := range m.frames {
		if weights[k] > 0 {
			t.own[k] = make([]float64, int(m.place(frames[len(frames)-1]))-m.start(k)+1)
		}
	}
	return t
}

// start returns the first bin of track k, which must have a point.
func (m *movie) start(k int) int { return int(m.place(m.frames[k][0])) }

// tallied shares each step out among the bins that it crosses. The step from point i−1 to point i of track k, which
// lasts so many bins, gives the track's weight times its rate for each bin's worth of time.
func (m *movie) tallied(weights []float64, rate func(k, i int, bins float64) float64) tally {
	t := m.newTally(weights)
	for k, own := range t.own {
		if own == nil {
			continue
		}
		start := m.start(k)
		for i := 1; i < len(m.frames[k]); i++ {
			from := m.place(m.frames[k][i-1])
			to := m.place(m.frames[k][i])
			for bin := int(from); float64(bin) < to && to > from; bin++ {
				overlap := min(to, float64(bin+1)) - max(from, float64(bin))
				own[bin-start] += weights[k] * overlap * rate(k, i, to-from)
			}
		}
		floats.Add(t.all[start:start+len(own)], own)
	}
	return t
}

// times tallies the time that the tracks spend in each bin.
func (m *movie) times(weights []float64) tally {
	return m.tallied(weights, func(int, int, float64) float64 { return 1 })
}

// moves tallies the tracks' movement on an axis.
func (m *movie) moves(weights []float64, a model.Axis) tally {
	return m.tallied(weights, func(k, i int, bins float64) float64 {
		return (m.pos[a][k][i] - m.pos[a][k][i-1]) / bins
	})
}

// places tallies the tracks' position on an axis, at the middle of each step, times the time spent there.
func (m *movie) places(weights []float64, a model.Axis) tally {
	return m.tallied(weights, func(k, i int, _ float64) float64 { return (m.pos[a][k][i] + m.pos[a][k][i-1]) / 2 })
}

// smoothTally is a tally whose sum over all tracks has been smoothed.
type smoothTally struct {
	tally
	keep  float64
	spare []float64
}

func (t tally) smoothed(keep float64) *smoothTally {
	return &smoothTally{tally: tally{smoothed(t.all, keep), t.own}, keep: keep}
}

// without returns the smoothed sum over all tracks but k, in the bins of that track, which begin at start.
// It lasts until the next call.
func (t *smoothTally) without(k, start int) []float64 {
	t.spare = smoothedIn(t.spare, t.own[k], t.keep)
	for i, own := range t.spare {
		t.spare[i] = t.all[start+i] - own
	}
	return t.spare
}

// weights returns each track's weight: the typical squared step on the axes over its own, since a slow track shows
// the drift best. A short track's own is drawn toward the typical one. A track with no steps there has no weight.
func (m *movie) weights(axes ...model.Axis) []float64 {
	squares := make([]float64, len(m.frames))
	steps := make([]float64, len(m.frames))
	for k := range m.frames {
		if !m.hasSteps(k, axes...) {
			continue
		}
		steps[k] = float64(len(m.frames[k]) - 1)
		for _, a := range axes {
			pos := m.pos[a][k]
			for i := 1; i < len(pos); i++ {
				squares[k] += (pos[i] - pos[i-1]) * (pos[i] - pos[i-1])
			}
		}
	}
	typical := floats.Sum(squares) / floats.Sum(steps)
	weights := make([]float64, len(m.frames))
	for k := range weights {
		if steps[k] > 0 && typical > 0 {
			weights[k] = (steps[k] + trustedSteps) / (squares[k]/typical + trustedSteps)
		}
	}
	return weights
}
