package chain

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/corral/corral/analysis/internal/spread"
)

// ErrorOf returns the error of a function of the model: the sandwich error between tracks, or the
// model's own if that is the greater. What only a prior holds in place does not vary between tracks.
func (f *Fit) ErrorOf(value func(Model) float64) spread.Error {
	var factors mat.Cholesky
	if len(f.parameters) == 0 || len(f.tallies) < 2 || !factors.Factorize(f.information()) {
		return spread.Within(0)
	}
	here, moved := value(f.Model), f.Clone()
	gradient := mat.NewVecDense(len(f.parameters), nil)
	for i, p := range f.parameters {
		*moved.at(p) += nudge
		gradient.SetVec(i, (value(moved)-here)/nudge)
		*moved.at(p) = *f.at(p)
	}
	var perScore, parts mat.VecDense
	_ = factors.SolveVecTo(&perScore, gradient) // poor conditioning only makes the interval wide, as it should be
	parts.MulVec(f.scores, &perScore)
	err := spread.OfSum(parts.RawVector().Data)
	err.SD = max(err.SD, math.Sqrt(mat.Dot(gradient, &perScore)))
	return err
}
