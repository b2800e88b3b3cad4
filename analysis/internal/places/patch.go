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

// move is one way in which a step may go, as a normal distribution. Its mean is outward.
type move struct{ chance, mean, variance float64 }

// moves returns the step that keeps to its side of the edge, and that which crosses. It starts at a depth within the
// edge, which has a variance and is negative outside, and takes so long. Where D jumps, a path that touches the edge
// ends on each side in inverse proportion to the steps there (oscillating Brownian motion). So the edge turns most
// molecules back as a wall would, and the few that leave go far. The mean of the two moves is zero.
func (c patch) moves(depth, spread, time float64) [2]move {
	own, other, toEdge := 2*c.inside*time, 2*c.outside*time, 1.0
	if depth < 0 {
		own, other, toEdge, depth = other, own, -1, -depth
	}
	steps := depth / math.Sqrt(own+spread)
	crosses := math.Erfc(steps/math.Sqrt2) * math.Sqrt(own) / (math.Sqrt(own) + math.Sqrt(other))
	// Beyond the edge it is half of a normal distribution, the narrower the later it gets there.
	late := 1 / (1 + steps/2)
	beyond := depth + late*math.Sqrt(2*other/math.Pi)
	return [2]move{
		{1 - crosses, -toEdge * beyond * crosses / (1 - crosses), own},
		{crosses, toEdge * beyond, late*other/2 + own/3},
	}
}

// later returns the log-likelihood of each piece's later points, given its first. The filter goes on from
// the mean of the two moves.
func (c patch) later(pieces []*Piece) []float64 {
	logLiks := make([]float64, len(pieces))
	for k, p := range pieces {
		x, y := &p.Axes[0], &p.Axes[1]
		at, spread, blur := 0i, c.noiseVar*x.WeightAt(0), min(x.Exposure, 1)/3
		for i := 1; i < len(x.Y); i++ {
			outward := p.Start + at - c.centre
			from := math.Sqrt(squared(outward)) + 1e-300
			seen, noise := complex(x.Y[i]-x.Y[0], y.Y[i]-y.Y[0]), c.noiseVar*x.WeightAt(i)
			sum, gains, ends := 1e-300, 0.0, 0i
			for _, m := range c.moves(c.radius-from, spread, max(x.StepAfter(i-1)-blur, 1e-3)) {
				expected, total := at+outward*complex(m.mean/from, 0), spread+m.variance+noise
				density, gain := m.chance*math.Exp(-squared(seen-expected)/(2*total))/total, 1-noise/total
				sum, gains = sum+density, gains+density*gain
				ends += (expected + (seen-expected)*complex(gain, 0)) * complex(density, 0)
			}
			logLiks[k] += math.Log(sum)
			at, spread = ends*complex(1/sum, 0), noise*gains/sum
		}
	}
	return logLiks
}
