package analysis

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis/internal/series"
)

func TestTheKurtosisOfNormalPointsHasItsMeanAndError(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for axes := 1; axes <= 3; axes++ {
		for _, n := range []int{40, 100, 400} {
			values := make([]float64, 1000)
			for i := range values {
				track := make([]series.Series, axes)
				for a := range track {
					for range n {
						track[a].Y = append(track[a].Y, random.NormFloat64())
					}
				}
				values[i] = innerKurtosis(squaredDistances(track))
			}
			mean, sd := stat.MeanStdDev(values, nil)
			bias, scaled := mean-normalKurtosis(float64(axes)), sd*math.Sqrt(float64(n))
			if math.Abs(bias) > 0.25*sd || math.Abs(scaled/kurtosisError[axes-1]-1) > 0.12 {
				t.Errorf("%d axes, %d points: the bias is %.3f, and the error %.2f/√n", axes, n, bias, scaled)
			}
		}
	}
}
