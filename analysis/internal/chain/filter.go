package chain

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/corral/corral/analysis/internal/kalman"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/model"
)

// Horizon is the lag, in frames, up to which a state follows its motion.
const Horizon = 200

// persistence is the rate at which a steady velocity is forgotten: slowly, beside the horizon.
const persistence = 0.2 / Horizon

// withTwoModes returns a process that the filter can run, whose MSD under the exposure is that of p.
//
// A velocity that is slowly forgotten is a Brownian part less a mode, which is right to 7% at the
// horizon. More than two modes are replaced, by least squares, with two and some white noise. That
// follows a power law to within 4%.
func withTwoModes(p motion.Process, exposure float64) motion.Process {
	if p.VelocityVar > 0 {
		p.D += p.VelocityVar / persistence
		slow := motion.Mode{Rate: persistence, Variance: -p.VelocityVar / (persistence * persistence)}
		p.Modes = append([]motion.Mode{slow}, p.Modes...)
		p.VelocityVar = 0
	}
	if len(p.Modes) <= 2 {
		return p
	}
	slow, quick := motion.Mode{Rate: 0.035, Variance: 1}, motion.Mode{Rate: 0.35, Variance: 1}
	parts := []motion.Process{{D: 1}, {Modes: []motion.Mode{slow}}, {Modes: []motion.Mode{quick}}, {NoiseVar: 1}}
	lags := []float64{1, 2, 3, 5, 8, 16, 32, 64, 128, Horizon}
	system, ones := mat.NewDense(len(lags), len(parts), nil), mat.NewVecDense(len(lags), nil)
	for i, lag := range lags {
		row := system.RawRowView(i)
		for j, part := range parts {
			row[j] = part.MeasuredMSD(lag, min(exposure, 1))
		}
		floats.Scale(1/p.MeasuredMSD(lag, min(exposure, 1)), row)
		ones.SetVec(i, 1)
	}
	var sizes mat.VecDense
	_ = sizes.SolveVec(system, ones) // the parts are fixed, and independent
	slow.Variance, quick.Variance = sizes.AtVec(1), sizes.AtVec(2)
	return motion.Process{D: sizes.AtVec(0), Modes: []motion.Mode{slow, quick}, NoiseVar: sizes.AtVec(3)}
}

// exposed is a process of at most two modes as one exposure makes it appear (see [model.Blur]).
type exposed struct {
	d, white, noiseVar    float64
	rate, variance, decay [2]float64
	hasModes              bool
	// oddStep is the last that was not one frame, and oddDecay the decay over it. All hypotheses ask for that in turn.
	oddStep  float64
	oddDecay [2]float64
}

func (e *exposed) decayOver(step float64) (first, second float64) {
	if step != e.oddStep {
		e.oddStep, e.oddDecay = step, [2]float64{kalman.Decay(e.rate[0] * step), kalman.Decay(e.rate[1] * step)}
	}
	return e.oddDecay[0], e.oddDecay[1]
}

func expose(p motion.Process, exposure float64) exposed {
	e := exposed{d: p.D, white: -p.D * exposure / 3, noiseVar: p.NoiseVar, hasModes: len(p.Modes) > 0}
	for j, m := range p.Modes {
		factor, loss := model.Blur(m.Rate * exposure)
		e.rate[j] = m.Rate
		e.variance[j] = factor * m.Variance
		e.decay[j] = math.Exp(-m.Rate)
		e.white -= loss * m.Variance
	}
	return e
}

// path is a track on one or two axes, which share their steps and weights.
type path struct {
	*series.Series
	// y repeats x if there is one axis.
	x, y []float64
	axes float64
}

func pathOf(axes []series.Series) path {
	return path{Series: &axes[0], x: axes[0].Y, y: axes[len(axes)-1].Y, axes: float64(len(axes))}
}

func (p *path) steps() int { return len(p.x) - 1 }

// filter is the Kalman filter of one segment. Its state is the centre, which is the Brownian part, and the two modes.
type filter struct {
	x, y                         [3]float64
	p00, p01, p02, p11, p12, p22 float64
}

// begin starts a segment at point t, which places its centre and no more.
func (f *filter) begin(e *exposed, p *path, t int) {
	v := &e.variance
	*f = filter{
		x: [3]float64{p.x[t]}, y: [3]float64{p.y[t]},
		p00: v[0] + v[1] + e.white + e.noiseVar*p.WeightAt(t), p01: -v[0], p02: -v[1], p11: v[0], p22: v[1],
	}
}

// advance takes in point t+1. It returns 1/S, and e²/S as a mean over the axes, for the innovation e of variance S.
func (f *filter) advance(e *exposed, p *path, t int) (inverse, square float64) {
	step := p.StepAfter(t)
	noise := e.white + e.noiseVar*p.WeightAt(t+1)
	p00 := f.p00 + 2*e.d*step
	ex, ey := p.x[t+1]-f.x[0], p.y[t+1]-f.y[0]
	if !e.hasModes {
		inverse = 1 / (p00 + noise)
		gain := p00 * inverse
		f.x[0] += gain * ex
		f.y[0] += gain * ey
		f.p00 = gain * noise
		return inverse, (ex*ex + ey*ey) * inverse / 2
	}
	f1, f2 := e.decay[0], e.decay[1]
	if step != 1 {
		f1, f2 = e.decayOver(step)
	}
	p01, p02, p12 := f1*f.p01, f2*f.p02, f1*f2*f.p12
	p11 := e.variance[0] + f1*f1*(f.p11-e.variance[0])
	p22 := e.variance[1] + f2*f2*(f.p22-e.variance[1])
	c0, c1, c2 := p00+p01+p02, p01+p11+p12, p02+p12+p22 // the covariances with the point
	inverse = 1 / (c0 + c1 + c2 + noise)
	ex -= f1*f.x[1] + f2*f.x[2]
	ey -= f1*f.y[1] + f2*f.y[2]
	k0, k1, k2 := c0*inverse, c1*inverse, c2*inverse
	f.x[0], f.x[1], f.x[2] = f.x[0]+k0*ex, f1*f.x[1]+k1*ex, f2*f.x[2]+k2*ex
	f.y[0], f.y[1], f.y[2] = f.y[0]+k0*ey, f1*f.y[1]+k1*ey, f2*f.y[2]+k2*ey
	f.p00, f.p01, f.p02 = p00-k0*c0, p01-k0*c1, p02-k0*c2
	f.p11, f.p12, f.p22 = p11-k1*c1, p12-k1*c2, p22-k2*c2
	return inverse, (ex*ex + ey*ey) * inverse / 2
}

// density returns that of an innovation on all axes, less the factor 1/√2π for each.
func (p *path) density(inverse, square float64) float64 {
	const underflow = 200
	if !(square < underflow && inverse > 0) {
		return 0
	}
	if p.axes == 1 {
		return math.Sqrt(inverse) * kalman.Decay(square/2)
	}
	return inverse * kalman.Decay(square)
}

// scale is what the steps of a segment have shown of the factor on its process (see [State.Spread]). The
// inverse of that has a gamma distribution with a mean of 1 at first, so each innovation has Student's.
type scale struct{ shape, rate float64 }

// newScale returns that of a segment which begins. With no spread it is zero, and the factor is 1.
func newScale(spread float64) scale {
	if spread == 0 {
		return scale{}
	}
	return scale{1 / spread, 1 / spread}
}

// density is [path.density] under the scale, which then takes the innovation in.
func (s *scale) density(p *path, inverse, square float64) float64 {
	if s.shape == 0 {
		return p.density(inverse, square)
	}
	half, before := p.axes/2, *s
	s.shape += half
	s.rate += half * square
	// Γ(a + ½)/Γ(a) is close to √(a - ¼).
	return p.density(inverse*(before.shape+half/2-0.5)/before.rate, s.shape*math.Log(s.rate/before.rate)/half)
}

// precision returns the mean inverse of the factor.
func (s *scale) precision() float64 {
	if s.shape == 0 {
		return 1
	}
	return s.shape / s.rate
}
