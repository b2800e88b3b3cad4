package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis/internal/ou"
)

// mixedLevel is the p-value under which pooled tracks plainly differ.
const mixedLevel = 0.001

// sharedParameters returns the p-value that all pooled series follow p. If they
// do, each one's squared innovations about its own centre sum to a χ² variable;
// a mixed population spreads those sums too widely.
func (d *Data) sharedParameters(p ou.Process) float64 {
	var sum, squares float64
	for k, s := range d.set.Series {
		f := ou.NewFilter(&d.set.Series[k], p)
		ofData, ones := f.Solve(s.Y), slices.Repeat([]float64{1}, len(s.Y))
		quad := floats.Dot(s.Y, ofData) - math.Pow(floats.Sum(ofData), 2)/floats.Sum(f.Solve(ones))
		z := normalScore(quad, float64(len(s.Y)-1))
		sum, squares = sum+z, squares+z*z
	}
	count := float64(len(d.set.Series))
	return math.Erfc(normalScore(squares-sum*sum/count, count-1)/math.Sqrt2) / 2
}

// normalScore maps a χ² value to a standard normal one (Wilson and Hilferty).
func normalScore(chiSquare, dof float64) float64 {
	v := 2 / (9 * dof)
	return (math.Cbrt(chiSquare/dof) - 1 + v) / math.Sqrt(v)
}
