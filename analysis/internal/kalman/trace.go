package kalman

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis/internal/series"
)

// Trace is the filter's way through one series. Entry i is for the step from point i to the next.
type Trace struct {
	Innovation, S []float64

	ofTime []float64 // the innovations of the time itself
	gains  []float64 // a run of one for each state
}

func (t *Trace) record(innovation, ofTime, variance float64, gain []float64) {
	t.Innovation, t.S = append(t.Innovation, innovation), append(t.S, variance)
	t.ofTime, t.gains = append(t.ofTime, ofTime), append(t.gains, gain...)
}

// Trace fills t for series k of the set, less its likeliest slope if it has one. It reuses t's memory.
func (f *Filter) Trace(k int, t *Trace) {
	f.ofSeries(k).trace(k, t)
}

func (f *axisFilter) trace(k int, t *Trace) {
	steps := len(f.set.Series[k].Y) - 1
	t.Innovation, t.S = slices.Grow(t.Innovation[:0], steps), slices.Grow(t.S[:0], steps)
	t.ofTime, t.gains = slices.Grow(t.ofTime[:0], steps), slices.Grow(t.gains[:0], steps*f.states)
	f.expose(f.set.Series[k].Exposure)
	s := f.kalman(f.set.Series[k:k+1], t)
	if f.hasSlope() {
		floats.AddScaled(t.Innovation, -s.yt[0]/s.tt, t.ofTime)
	}
}

// Jumps returns, for each step of series k, which t traces, the generalized
// least-squares estimate of a lasting shift there, and its precision. It runs the
// filter's adjoint backward: r is the score of the state, and n the information.
func (f *Filter) Jumps(k int, t *Trace) (shift, precision []float64) {
	return f.ofSeries(k).jumps(&f.set.Series[k], t)
}

func (f *axisFilter) jumps(s *series.Series, t *Trace) (shift, precision []float64) {
	shift, precision = make([]float64, len(t.S)), make([]float64, len(t.S))
	var r vector
	var n [maxModes + 1]vector
	states := f.states
	for i := len(t.S) - 1; i >= 0; i-- {
		gain := t.gains[i*states : (i+1)*states]
		var weighted vector
		surprise, own := t.Innovation[i]/t.S[i], 1/t.S[i]
		for j, g := range gain {
			for k, h := range gain {
				weighted[j] += n[j][k] * h
			}
			surprise -= g * r[j]
			own += g * weighted[j]
		}
		decay := f.decayAfter(s, i, &f.spare[0])
		for j := range states {
			r[j] = (r[j] + surprise) * decay[j]
			for k := range states {
				n[j][k] = (n[j][k] - weighted[j] - weighted[k] + own) * decay[j] * decay[k]
			}
		}
		shift[i], precision[i] = r[0]/n[0][0], n[0][0]
	}
	return shift, precision
}
