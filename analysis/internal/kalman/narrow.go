package kalman

import (
	"math"

	"github.com/corral/corral/analysis/internal/series"
)

// narrowSums is [axisFilter.kalman] written out for a centre and one mode at most, so that all stays in registers.
func (f *axisFilter) narrowSums(axes []series.Series) (out sums) {
	s, y := &axes[0], axes[len(axes)-1].Y
	own, usual := 0.0, f.decays[0][1]
	if f.states > 1 {
		own = f.variance[1]
	}
	// The covariance of the centre and the mode, and their estimates for x, y and the time.
	pCentre, pCross, pMode := f.white+f.process.NoiseVar*s.WeightAt(0)+own, -own, own
	centreX, centreY, centreT := s.Y[0], y[0], 0.0
	var modeX, modeY, modeT, time float64
	det, both, hasSlope := 1.0, len(axes) > 1, f.hasSlope()
	for i := 1; i < len(s.Y); i++ {
		step, decay := s.StepAfter(i-1), usual
		if step != 1 {
			decay = f.decayAfter(s, i-1, &f.spare[0])[1]
		}
		pCentre += 2 * f.process.D * step
		pCross *= decay
		pMode = own + (pMode-own)*(decay*decay)
		withCentre, withMode := pCentre+pCross, pCross+pMode
		variance := withCentre + withMode + (f.white + f.process.NoiseVar*s.WeightAt(i))
		inverse := 1 / variance
		pCentre -= withCentre * withCentre * inverse
		pCross -= withCentre * withMode * inverse
		pMode -= withMode * withMode * inverse
		det *= variance
		if det > 1e150 || det < 1e-150 {
			out.logDet, det = out.logDet+math.Log(det), 1
		}

		gainCentre, gainMode := withCentre*inverse, withMode*inverse
		ex, ey := s.Y[i]-centreX-decay*modeX, 0.0
		centreX, modeX = centreX+gainCentre*ex, decay*modeX+gainMode*ex
		out.yy[0] += ex * ex * inverse
		if both {
			ey = y[i] - centreY - decay*modeY
			centreY, modeY = centreY+gainCentre*ey, decay*modeY+gainMode*ey
			out.yy[1] += ey * ey * inverse
			out.xy += ex * ey * inverse
		}
		if hasSlope {
			time += step
			late := time - centreT - decay*modeT
			centreT, modeT = centreT+gainCentre*late, decay*modeT+gainMode*late
			out.tt += late * late * inverse
			out.yt[0] += ex * late * inverse
			out.yt[1] += ey * late * inverse
		}
	}
	out.logDet += math.Log(det)
	return out
}

// evenNarrowSums is [axisFilter.evenSums] written out likewise, for series with no slope that the table holds whole.
func (f *axisFilter) evenNarrowSums(x, y []float64) (out sums) {
	rows, logDet := f.even.first(len(x)-1, f.states)
	fade, hasMode := f.even.decay[1], f.states > 1
	var modeX, modeY, nextX, nextY, xx, yy, xy float64
	for i := range rows {
		row, gain := &rows[i], 0.0
		if hasMode {
			gain = row.gain[1]
		}
		ex, ey := x[i+1]-x[i]-nextX, y[i+1]-y[i]-nextY
		xx += ex * ex * row.inverse
		yy += ey * ey * row.inverse
		xy += ex * ey * row.inverse
		modeX, modeY = fade*modeX+gain*ex, fade*modeY+gain*ey
		nextX, nextY = row.gain[0]*ex+modeX, row.gain[0]*ey+modeY
	}
	return sums{yy: [2]float64{xx, yy}, xy: xy, logDet: logDet}
}

// loneNarrowSums is the same for a lone track, which shares no table and may have a slope.
// It writes out [schur.next] too.
func (f *axisFilter) loneNarrowSums(x, y []float64) sums {
	start, fade, hasSlope := &f.even.start, f.even.decay[1], f.hasSlope()
	white, forward, variance := start.forward[0], start.forward[1], start.variance
	backWhite, backward := white, forward
	var modeX, modeY, modeT, nextX, nextY, nextT, xx, yy, xy, xt, yt, tt, logDet float64
	det := 1.0
	for i := range len(x) - 1 {
		inverse, sum := 1/variance, backWhite+backward
		gainWhite, gain, reflection, shifted := white*inverse, forward*inverse, sum*inverse, fade*backward
		det *= variance
		if det > 1e150 || det < 1e-150 {
			logDet, det = logDet+math.Log(det), 1
		}
		variance -= sum * sum * inverse
		backWhite, backward, forward = -reflection*white, shifted-reflection*forward, forward-reflection*shifted

		ex, ey := x[i+1]-x[i]-nextX, y[i+1]-y[i]-nextY
		xx += ex * ex * inverse
		yy += ey * ey * inverse
		xy += ex * ey * inverse
		modeX, modeY = fade*modeX+gain*ex, fade*modeY+gain*ey
		nextX, nextY = gainWhite*ex+modeX, gainWhite*ey+modeY
		if hasSlope {
			late := 1 - nextT
			tt += late * late * inverse
			xt += ex * late * inverse
			yt += ey * late * inverse
			modeT = fade*modeT + gain*late
			nextT = gainWhite*late + modeT
		}
	}
	return sums{yy: [2]float64{xx, yy}, yt: [2]float64{xt, yt}, xy: xy, tt: tt, logDet: logDet + math.Log(det)}
}
