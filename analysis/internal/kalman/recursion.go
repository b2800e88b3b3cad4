package kalman

import (
	"math"

	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/model"
)

// maxModes is the most modes that have a state. Faster ones count as white.
const maxModes = 8

// vector holds a value for the centre, which is the Brownian part, and then for each mode.
type vector = [maxModes + 1]float64

// axisFilter runs one process along the series of an axis, or of two axes side by side.
type axisFilter struct {
	set      *series.Set
	shortest float64
	shared   bool
	process  motion.Process

	// The process as seen through one exposure: so many plain modes, and white
	// variance, which blur can make negative.
	exposure float64
	states   int
	variance vector
	white    float64
	// decays holds exp(-rate·step) for each of the set's common steps.
	decays []wideRow
	// spare is room for those of rare steps.
	spare [wideRun]wideRow
	even  evenGains
}

// forgotten is the number of relaxation times in the shortest step from which a mode
// counts as white. Its correlation from one point to the next is then 2e-6.
const forgotten = 13

func (f *axisFilter) use(p motion.Process) {
	f.process = p
	f.exposure = -1
	f.states = 1
	for f.states <= min(len(p.Modes), maxModes) && p.Modes[f.states-1].Rate*f.shortest < forgotten {
		f.states++
	}
	for i, step := range f.set.CommonSteps {
		f.setDecay(&f.decays[i], step)
	}
}

// setDecay fills a row for a step. It leaves the entries of the states that the process lacks, which multiply zeros.
func (f *axisFilter) setDecay(decay *wideRow, step float64) {
	decay[0], decay[ofX], decay[ofY], decay[ofTime] = 1, 1, 1, 1
	for j := 1; j < f.states; j++ {
		decay[j] = Decay(f.process.Modes[j-1].Rate * step)
	}
}

// decayAfter returns the decays from point i to the next. It may use the spare.
func (f *axisFilter) decayAfter(s *series.Series, i int, spare *wideRow) *wideRow {
	switch {
	case s.Class == nil:
		return &f.decays[0]
	case s.Class[i] != series.RareStep:
		return &f.decays[s.Class[i]]
	}
	f.setDecay(spare, s.Step[i])
	return spare
}

// expose applies an exposure, as [model.Blur] describes. Brownian motion loses D·exposure/3.
func (f *axisFilter) expose(exposure float64) {
	if exposure == f.exposure {
		return
	}
	f.exposure, f.white = exposure, -f.process.D*exposure/3
	for j, m := range f.process.Modes {
		if j+1 >= f.states {
			f.white += m.Variance * model.BlurredVariance(m.Rate*exposure)
			continue
		}
		factor, loss := model.Blur(m.Rate * exposure)
		f.variance[j+1] = factor * m.Variance
		f.white -= loss * m.Variance
	}
	f.even.reset(f)
}

// sums are inner products, under C⁻¹, of the displacements on each axis and of the steps in time.
type sums struct {
	yy, yt [2]float64
	// xy is that of one axis with the other.
	xy, tt float64
	logDet float64
}

// addAxes adds the terms of one or two series of a track, but for their DOF.
func (f *axisFilter) addAxes(t *Terms, axes []series.Series) {
	f.expose(axes[0].Exposure)
	switch {
	case axes[0].Weight != nil: // each axis has its own gains
		for a := range axes {
			f.add(t, f.gapSums(axes[a:a+1]), 1)
		}
	case axes[0].Step != nil:
		f.add(t, f.gapSums(axes), len(axes))
	default:
		f.add(t, f.evenSums(axes), len(axes))
	}
}

// gapSums gives the same sums as [axisFilter.kalman], by the fastest form that applies.
func (f *axisFilter) gapSums(axes []series.Series) sums {
	switch {
	case f.states <= 2:
		return f.narrowSums(axes)
	case vectorized():
		return f.wideSums(axes)
	}
	return f.kalman(axes, nil)
}

func (f *axisFilter) hasSlope() bool { return f.set.Trend || f.process.VelocityVar > 0 }

// slopePrecision returns that of an axis's slope, which is integrated out, under a flat prior for a
// trend and a normal one for a velocity. It adds what that does to the log-determinant.
func (f *axisFilter) slopePrecision(s *sums) float64 {
	precision := math.Inf(1)
	if f.set.Trend {
		precision = s.tt
		s.logDet += math.Log(precision)
	} else if f.process.VelocityVar > 0 {
		precision = s.tt + 1/f.process.VelocityVar
		s.logDet += math.Log(precision * f.process.VelocityVar)
	}
	return precision
}

func (f *axisFilter) add(t *Terms, s sums, axes int) {
	precision := f.slopePrecision(&s)
	for a := range axes {
		t.Quad += s.yy[a] - s.yt[a]*s.yt[a]/precision
		t.LogDet += s.logDet
	}
}

// logProduct is the logarithm of a product of positive factors, at one logarithm for many.
type logProduct struct{ log, product float64 }

func (l *logProduct) times(factor float64) {
	l.product *= factor
	if l.product > 1e150 || l.product < 1e-150 {
		l.log, l.product = l.value(), 1
	}
}

func (l *logProduct) value() float64 { return l.log + math.Log(l.product) }

// kalman is the plain filter, for one or two series that share their steps and
// weights. The centre is unknown, so the first point only places it. Unless trace
// is nil, it records the filter's way through the series.
func (f *axisFilter) kalman(axes []series.Series, trace *Trace) (out sums) {
	s, n := &axes[0], f.states
	var p [maxModes + 1]vector // the covariance of the state, in the lower triangle
	var x [3]vector            // the state for each axis, and last for the time
	p[0][0] = f.white + f.process.NoiseVar*s.WeightAt(0)
	for j := 1; j < n; j++ {
		p[0][0] += f.variance[j]
		p[j][0], p[j][j] = -f.variance[j], f.variance[j]
	}
	for a := range axes {
		x[a][0] = axes[a].Y[0]
	}
	var gain vector
	det, time := logProduct{product: 1}, 0.0
	// update returns the innovation of a value, and moves its state on.
	update := func(state *vector, decay *wideRow, value float64) float64 {
		for j := range n {
			state[j] *= decay[j]
			value -= state[j]
		}
		for j := range n {
			state[j] += gain[j] * value
		}
		return value
	}
	for i := 1; i < len(s.Y); i++ {
		step, decay := s.StepAfter(i-1), f.decayAfter(s, i-1, &f.spare[0])
		var withPoint vector // the covariance of the state with the point
		variance := f.white + f.process.NoiseVar*s.WeightAt(i)
		p[0][0] += 2 * f.process.D * step
		for j := range n {
			row, sum := &p[j], 0.0
			for k := range j {
				row[k] *= decay[j] * decay[k]
				sum += row[k]
				withPoint[k] += row[k]
			}
			row[j] = f.variance[j] + (row[j]-f.variance[j])*decay[j]*decay[j]
			withPoint[j] = sum + row[j]
			variance += 2*sum + row[j]
		}
		inverse := 1 / variance
		for j := range n {
			gain[j] = withPoint[j] * inverse
			for k := range j + 1 {
				p[j][k] -= gain[j] * withPoint[k]
			}
		}
		det.times(variance)
		var late float64
		var e [2]float64
		if f.hasSlope() {
			time += step
			late = update(&x[2], decay, time)
			out.tt += late * late * inverse
		}
		for a := range axes {
			e[a] = update(&x[a], decay, axes[a].Y[i])
			out.yy[a] += e[a] * e[a] * inverse
			out.yt[a] += e[a] * late * inverse
		}
		out.xy += e[0] * e[1] * inverse
		if trace != nil {
			trace.record(e[0], late, variance, gain[:n])
		}
	}
	out.logDet = det.value()
	return out
}
