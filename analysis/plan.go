package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/corral/corral/analysis/internal/kalman"
	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/analysis/internal/ou"
	"github.com/corral/corral/model"
)

// FramesNeeded returns about how many frames, dt apart on one axis, pin L down
// to the relative precision (0.1 for ±10%) with 95% confidence, when κ, D and
// the noise are all fitted. It comes from Whittle's form of the Fisher
// information, and is NaN if no number of frames would do.
func FramesNeeded(p model.Params, dt, exposure, precision float64) float64 {
	kappa := p.Kappa * dt
	if !(kappa > 0 && kappa < ou.MaxKappa && p.D > 0) {
		return math.NaN()
	}
	noiseVar := p.Noise * p.Noise * p.Kappa / p.D // in units of V
	// motion returns the spectrum of the blurred motion for V = 1.
	motion := func(kappa, frequency float64) float64 {
		blurFactor, blurLoss := model.Blur(kappa * exposure / dt)
		decay, renewal := ou.Relax(kappa)
		half := math.Sin(frequency / 2)
		return blurFactor*renewal/((1-decay)*(1-decay)+4*decay*half*half) - blurLoss
	}
	const steps, h = 600, 1e-4
	information := mat.NewSymDense(3, nil)
	slopes := mat.NewVecDense(3, nil) // of ln spectrum, by ln V, ln κ and R
	lowest := min(kappa, 1) / 1000
	width := math.Log(math.Pi/lowest) / steps
	for i := range steps {
		frequency := lowest * math.Exp((float64(i)+0.5)*width)
		signal := motion(kappa, frequency)
		slopes.SetVec(0, signal)
		slopes.SetVec(1, (motion(kappa*(1+h), frequency)-motion(kappa*(1-h), frequency))/(2*h))
		slopes.SetVec(2, noiseVar+min(kappa, 1))
		total := signal + noiseVar
		information.SymRankOne(information, frequency*width/(2*math.Pi*total*total), slopes)
	}
	var covariance mat.Dense
	if covariance.Inverse(information) != nil || !(covariance.At(0, 0) > 0) {
		return math.NaN()
	}
	return math.Ceil(covariance.At(0, 0) / 4 * (1.96 / precision) * (1.96 / precision))
}

// tellingLead is twice the log-likelihood by which a corral should be expected to lead, if it is
// to pass its tests in most tracks. It is twice the lead that a slow corral needs.
const tellingLead = 8.4

// framesToTell returns about how many frames would tell one fitted motion from a rival, if it is real.
// It comes from Whittle's form of the divergence between it and the rival's process that is nearest to it.
func (c *contest) framesToTell(truth, rival entry) float64 {
	const bands = 24
	span := 8 * c.set.Span
	var frequency, weight, density [bands]float64
	for i := range bands {
		lo, hi := math.Pow(span, -float64(i+1)/bands), math.Pow(span, -float64(i)/bands)
		frequency[i] = math.Pi * (lo + hi) / 2
		weight[i] = (hi - lo) / (1 - 1/span)
		density[i] = truth.Process.Spectrum(frequency[i])
	}
	// A point holds the rival's shape, and then B, where sinh²B is its noise variance.
	closeness := func(x []float64) float64 {
		shape, b := x[:len(x)-1], x[len(x)-1]
		other := rival.Unit(shape, span).Scaled(1, math.Sinh(b)*math.Sinh(b))
		var mean, meanLog float64
		for i, w := range weight {
			ratio := density[i] / other.Spectrum(frequency[i])
			mean += w * ratio
			meanLog += w * math.Log(ratio)
		}
		return meanLog - math.Log(mean)
	}
	ranges := append(kalman.ShapeRanges(rival.Motion), optimize.Range{Hi: 10, Even: true})
	nearest := optimize.Climb(closeness, ranges, slices.Concat(rival.Fit.Shape, []float64{0.3}), 1e-4)
	frames := max(tellingLead/(float64(c.set.Axes)*max(-nearest.Value, 1e-9)), 2*c.set.Span)
	decade := math.Pow10(int(math.Log10(frames)))
	return decade * math.Ceil(frames/decade)
}
