package kalman

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/internal/motion"
)

// Influence tells how each track pulls on the parameters of a fit.
type Influence struct {
	// covariance is the inverse of the Fisher information, and scores has a row for each track.
	covariance, scores *mat.Dense
}

// NewInfluence differentiates the process that build makes, at theta, by forward
// steps of 1e-5. It reports false if the parameters cannot be told apart.
//
// With innovations e of variance S, the score is Σ (e²/S - 1)S′/2S - ee′/S, and
// the information is Σ S′S′/2S² + e′e′/S.
func NewInfluence(set *series.Set, build func(theta []float64) motion.Process, theta []float64) (Influence, bool) {
	const h = 1e-5
	n := len(theta)
	filters, traces := make([]*Filter, n+1), make([]Trace, n+1)
	for p := range filters {
		moved := append([]float64(nil), theta...)
		if p < n {
			moved[p] += h
		}
		filters[p] = NewFilter(set)
		filters[p].Use(build(moved))
	}
	scores, information := mat.NewDense(set.Tracks(), n, nil), make([]float64, n*n)
	ofMean, ofVariance := make([]float64, n), make([]float64, n)
	for k := range set.Series {
		for p, f := range filters {
			f.Trace(k, &traces[p])
		}
		score := scores.RawRowView(k / set.Axes)
		for i, e := range traces[n].Innovation {
			inverse := 1 / traces[n].S[i]
			for p := range n {
				ofMean[p], ofVariance[p] = (traces[p].Innovation[i]-e)/h, (traces[p].S[i]*inverse-1)/h
				score[p] += (e*e*inverse-1)*ofVariance[p]/2 - e*ofMean[p]*inverse
				for q := range p + 1 {
					information[q*n+p] += ofVariance[p]*ofVariance[q]/2 + ofMean[p]*ofMean[q]*inverse
				}
			}
		}
	}
	var factors mat.Cholesky
	var covariance mat.SymDense
	if !factors.Factorize(mat.NewSymDense(n, information)) || factors.InverseTo(&covariance) != nil {
		return Influence{}, false
	}
	return Influence{mat.DenseCopyOf(&covariance), scores}, true
}

// ModelError returns the standard error of Σ gradient·θ, if the model is true.
func (in Influence) ModelError(gradient ...float64) float64 {
	g := in.gradient(gradient)
	return math.Sqrt(mat.Inner(g, in.covariance, g))
}

// Pulls returns how far each track moves Σ gradient·θ.
func (in Influence) Pulls(gradient ...float64) []float64 {
	var direction, influences mat.VecDense
	direction.MulVec(in.covariance, in.gradient(gradient))
	influences.MulVec(in.scores, &direction)
	return influences.RawVector().Data
}

// gradient pads or cuts the values to the number of parameters.
func (in Influence) gradient(values []float64) *mat.VecDense {
	g := make([]float64, in.covariance.RawMatrix().Rows)
	copy(g, values)
	return mat.NewVecDense(len(g), g)
}
