package kalman

import (
	"math"
	"slices"

	"github.com/corral/corral/analysis/internal/series"
)

// Evenly spaced displacements are stationary, with the covariance Σ gⱼFⱼᵏ⁻¹ at a
// lag k ≥ 1. Their filter then follows from Schur's recursion, at a cost linear
// in the modes where the plain one's is square. Its gains depend only on the
// place in the track, so all tracks share a table of them.

// tableLength is the most gains that are kept. A longer track works out the rest as it goes.
const tableLength = 1024

// gainRow serves one displacement. Entry 0 of a vector stands for the white part here.
type gainRow struct {
	gain    vector
	inverse float64 // of the innovation's variance
}

// schur is the state of the recursion.
type schur struct {
	forward, backward vector
	variance          float64
}

// next sets the row for one displacement, and moves on to the one after.
func (s *schur) next(decay []float64, row *gainRow) {
	inverse, sum := 1/s.variance, 0.0
	for j := range decay {
		sum += s.backward[j]
	}
	reflection := sum * inverse
	for j, f := range decay {
		forward, shifted := s.forward[j], f*s.backward[j]
		row.gain[j] = forward * inverse
		s.forward[j], s.backward[j] = forward-reflection*shifted, shifted-reflection*forward
	}
	row.inverse = inverse
	s.variance -= reflection * sum
}

// evenGains is the table, which grows as it is needed.
type evenGains struct {
	decay vector
	rows  []gainRow
	// start is the recursion's state before the first row, and state that after the last.
	start, state schur
	// dets holds 1/det C for each number of displacements.
	dets []logProduct
}

func (g *evenGains) reset(f *axisFilter) {
	white := f.white + f.process.NoiseVar
	g.rows, g.dets, g.decay = g.rows[:0], g.dets[:0], vector(f.decays[0][:])
	g.decay[0] = 0
	g.state = schur{forward: vector{-white}, variance: 2*f.process.D + 2*white}
	for j := 1; j < f.states; j++ {
		drop := -math.Expm1(-f.process.Modes[j-1].Rate)
		g.state.forward[j] = -f.variance[j] * drop * drop
		g.state.variance += 2 * f.variance[j] * drop
	}
	g.state.backward = g.state.forward
	g.start = g.state
}

// first returns the rows for up to so many displacements, and their ln det C.
func (g *evenGains) first(count, states int) ([]gainRow, float64) {
	count = min(count, tableLength)
	if known := len(g.rows); known < count {
		g.rows, g.dets = slices.Grow(g.rows, count-known)[:count], slices.Grow(g.dets, count-known)[:count]
		det := logProduct{product: 1}
		if known > 0 {
			det = g.dets[known-1]
		}
		for i := known; i < count; i++ {
			g.state.next(g.decay[:states], &g.rows[i])
			det.times(g.rows[i].inverse)
			g.dets[i] = det
		}
	}
	det := &g.dets[count-1]
	if det.product != 1 { // many tracks have the same length, and share the logarithm
		*det = logProduct{det.value(), 1}
	}
	return g.rows[:count], -det.log
}

// evenSums gives the same sums as [axisFilter.kalman], for series with no gap and no weights.
func (f *axisFilter) evenSums(axes []series.Series) (out sums) {
	x, y := axes[0].Y, axes[len(axes)-1].Y // a lone axis is taken twice, which costs next to nothing
	if f.states <= 2 && !f.hasSlope() && f.shared && len(x) <= tableLength {
		return f.evenNarrowSums(x, y)
	} else if f.states <= 2 && !f.shared {
		return f.loneNarrowSums(x, y)
	}
	decay := f.even.decay[:f.states]
	tabled := len(x) - 1
	if !f.shared { // with nobody to share a table, the two recursions run side by side
		tabled = 1
	}
	rows, logDet := f.even.first(tabled, f.states)
	var stateX, stateY, stateT vector
	var nextX, nextY, nextT float64 // the predicted displacements
	var beyond schur
	var spare gainRow
	det, hasSlope := logProduct{product: 1}, f.hasSlope()
	for i := range len(x) - 1 {
		row := &spare
		if i < len(rows) {
			row = &rows[i]
		} else {
			if i == len(rows) {
				beyond = f.even.state
			}
			beyond.next(decay, row)
			det.times(row.inverse)
		}
		ex, ey := x[i+1]-x[i]-nextX, y[i+1]-y[i]-nextY
		out.yy[0] += ex * ex * row.inverse
		out.yy[1] += ey * ey * row.inverse
		out.xy += ex * ey * row.inverse
		nextX, nextY = 0, 0
		for j, fade := range decay {
			stateX[j] = fade*stateX[j] + row.gain[j]*ex
			stateY[j] = fade*stateY[j] + row.gain[j]*ey
			nextX, nextY = nextX+stateX[j], nextY+stateY[j]
		}
		if !hasSlope {
			continue
		}
		late := 1 - nextT
		out.tt += late * late * row.inverse
		out.yt[0] += ex * late * row.inverse
		out.yt[1] += ey * late * row.inverse
		nextT = 0
		for j, fade := range decay {
			stateT[j] = fade*stateT[j] + row.gain[j]*late
			nextT += stateT[j]
		}
	}
	out.logDet = logDet
	if len(x)-1 > len(rows) {
		out.logDet -= det.value()
	}
	return out
}
