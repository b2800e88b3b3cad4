package kalman

import (
	"github.com/corral/corral/analysis/internal/series"
)

// The plain filter does the same to every column of the covariance P, and to the state of each series. So this
// tuned form lays those side by side in one row for each state, and a vector instruction takes four at a time.
// With G = P less the modes' own variances, and w the sum of the rows, each point does
//
//	row j ← (row j − wⱼ·w/S) · Fⱼ · F.
//
// The first entries of w are then the covariance of the state with the point, and the last three minus its innovations.

// wideRow has an entry for each state, and then those of two axes and of the time.
type wideRow = [maxModes + 4]float64

// The places of those three.
const (
	ofX = maxModes + 1 + iota
	ofY
	ofTime
)

// wideState is that of the filter. wide_amd64.s knows its layout, and that of widePoint.
type wideState struct {
	rows [maxModes + 1]wideRow
	// own holds the variance of each mode, sum is w, and gain is w/S.
	own wideRow
	//lint:ignore U1000 only the assembly uses them
	sum, gain wideRow
	// These add up the last four entries of gain, times those of sum, times its x, and times its time.
	squares, byX, byTime [4]float64
	det                  float64
}

// widePoint is what the filter needs of a point.
type widePoint struct {
	decay *wideRow
	// kick is the variance that the centre gains in the step before it, and white the point's own.
	kick, white float64
	// values holds a zero, and then x, y and the time.
	values [4]float64
}

// wideRun is the most points that are taken between two foldings of the determinant.
const wideRun = 8

// wideSums gives the same sums as [axisFilter.kalman]. The machine must have the vector instructions.
func (f *axisFilter) wideSums(axes []series.Series) sums {
	s, y := &axes[0], axes[len(axes)-1].Y
	var state wideState
	state.rows[0][0] = f.white + f.process.NoiseVar*s.WeightAt(0)
	state.rows[0][ofX], state.rows[0][ofY] = s.Y[0], y[0]
	for j := 1; j < f.states; j++ {
		state.own[j] = f.variance[j]
		state.rows[0][0] += f.variance[j]
		state.rows[0][j], state.rows[j][0] = -f.variance[j], -f.variance[j]
	}
	var points [wideRun]widePoint
	det, time := logProduct{product: 1}, 0.0
	for from := 1; from < len(s.Y); from += wideRun {
		run := points[:min(wideRun, len(s.Y)-from)]
		for k := range run {
			i, p := from+k, &run[k]
			step := s.StepAfter(i - 1)
			time += step
			p.decay = f.decayAfter(s, i-1, &f.spare[k])
			p.kick, p.white = 2*f.process.D*step, f.white+f.process.NoiseVar*s.WeightAt(i)
			p.values[1], p.values[2], p.values[3] = s.Y[i], y[i], time
		}
		state.det = 1
		advanceWide(&state, f.states, &run[0], len(run))
		det.times(state.det)
	}
	out := sums{yy: [2]float64(state.squares[1:]), xy: state.byX[2], logDet: det.value()}
	if f.hasSlope() {
		out.yt, out.tt = [2]float64(state.byTime[1:]), state.squares[3]
	}
	return out
}
