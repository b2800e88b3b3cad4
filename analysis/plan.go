package analysis

import (
	"math"

	"gonum.org/v1/gonum/mat"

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
