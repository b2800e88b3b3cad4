package kalman

import (
	"github.com/corral/corral/analysis/internal/series"
)

// narrowSums is [axisFilter.kalman] written out for a centre and one mode at most, so that all stays in registers.
func (f *axisFilter) narrowSums(axes []series.Series) (out sums) {
	s, y := &axes[0], axes[len(axes)-1].Y
	own := 0.0
	if f.states > 1 {
		own = f.variance[1]
	}
	// The covariance of the centre and the mode, and their estimates for x, y and the time.
	pCentre, pCross, pMode := f.white+f.process.NoiseVar*s.WeightAt(0)+own, -own, own
	centreX, centreY, centreT := s.Y[0], y[0], 0.0
	var modeX, modeY, modeT, time float64
	det, both, hasSlope := logProduct{product: 1}, len(axes) > 1, f.hasSlope()
	for i := 1; i < len(s.Y); i++ {
		step, decay := s.StepAfter(i-1), f.decayAfter(s, i-1, &f.spare[0])[1]
		pCentre += 2 * f.process.D * step
		pCross *= decay
		pMode = own + (pMode-own)*(decay*decay)
		withCentre, withMode := pCentre+pCross, pCross+pMode
		variance := withCentre + withMode + (f.white + f.process.NoiseVar*s.WeightAt(i))
		inverse := 1 / variance
		pCentre -= withCentre * withCentre * inverse
		pCross -= withCentre * withMode * inverse
		pMode -= withMode * withMode * inverse
		det.times(variance)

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
	out.logDet = det.value()
	return out
}
