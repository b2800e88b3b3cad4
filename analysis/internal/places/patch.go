package places

import "math"

// patch is a disc in which molecules are slow, with no wall and no pull. They gather in it all the same, and those that
// stay slow are those that stay inside, so a mixture of plain motions would lose to a well.
type patch struct {
	centre                            complex128
	radius, inside, outside, noiseVar float64
}

// patchesLike returns some that a well could be taken for.
func patchesLike(w well) (patches []patch) {
	for _, radius := range []float64{1.7, 2.1, 2.6} { // in the well's standard deviations
		for _, inside := range []float64{0.6, 1.2} { // times its D
			for _, contrast := range []float64{4, 12} {
				d := inside * w.kappa * w.variance
				patches = append(patches, patch{w.centre, radius * math.Sqrt(w.variance), d, contrast * d, w.noiseVar})
			}
		}
	}
	return patches
}

// later returns the log-likelihood of each piece's later points, given its first. Each step is a slow or a
// fast one, by the chance that it starts inside, and the filter goes on from the mean of the two.
func (c patch) later(pieces []*Piece) []float64 {
	logLiks := make([]float64, len(pieces))
	for k, p := range pieces {
		x, y := &p.Axes[0], &p.Axes[1]
		at, spread, blur := 0i, c.noiseVar*x.WeightAt(0), min(x.Exposure, 1)/3
		for i := 1; i < len(x.Y); i++ {
			edge := (math.Sqrt(squared(p.Start+at-c.centre)) - c.radius) / math.Sqrt(spread+c.inside)
			chance, miss := 1/(1+math.Exp(1.7*edge)), complex(x.Y[i]-x.Y[0], y.Y[i]-y.Y[0])-at
			noise, sum, gain := c.noiseVar*x.WeightAt(i), 1e-300, 0.0
			for _, way := range [2][2]float64{{c.inside, chance}, {c.outside, 1 - chance}} {
				ahead := spread + 2*way[0]*max(x.StepAfter(i-1)-blur, 0)
				density := way[1] * math.Exp(-squared(miss)/(2*(ahead+noise))) / (ahead + noise)
				sum, gain = sum+density, gain+density*ahead/(ahead+noise)
			}
			logLiks[k] += math.Log(sum)
			at, spread = at+miss*complex(gain/sum, 0), noise*gain/sum
		}
	}
	return logLiks
}
