package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/analysis/internal/kalman"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/analysis/internal/spread"
)

// Under the p-value mixedLevel pooled tracks plainly differ. Under unlikeLevel
// they may, and tests and intervals then come from the spread between them.
const (
	mixedLevel  = 0.005
	unlikeLevel = 0.05
)

// pAlike returns the p-value that all tracks follow one fit. They may differ in
// the size of their steps, or, like free and held ones with the same D, only in how far they get.
func pAlike(set *series.Set, fit kalman.Fit) float64 {
	filter := fit.Filter(set)
	ofSteps, reaches := pOneSize(filter.Each()), reachTerms(filter.Set(), fit)
	if len(reaches) < 10 {
		return ofSteps
	}
	return min(2*min(ofSteps, pOneSize(reaches)), 1)
}

// reachTerms returns the squared distance from each track's first point to
// its last, over the one that the fit expects.
// It leaves out tracks that are too brief for that to say more than their steps do, or in which the noise decides it.
func reachTerms(set *series.Set, fit kalman.Fit) (terms []kalman.Terms) {
	processes := fit.Processes()
	for track := range slices.Chunk(set.Series, set.Axes) {
		last := len(track[0].Y) - 1
		duration := track[0].Times()[last]
		if last < 4 || fit.Process.MSD(duration) < 2*fit.Process.NoiseVar {
			continue
		}
		t := kalman.Terms{DOF: float64(set.Axes)}
		for a, s := range track {
			p := processes[a]
			t.Quad += math.Pow(s.Y[last]-s.Y[0], 2) / (p.MSD(duration) + p.NoiseVar*(s.WeightAt(0)+s.WeightAt(last)))
		}
		terms = append(terms, t)
	}
	return terms
}

// pOneSize returns the p-value that the terms share one size. If they do, each
// quadratic form q is χ² with k degrees of freedom. The score test against a spread
// of sizes sums (q-k)² - 4(q-k) - 2k, whose cumulants are 0, 8k(k+2) and 64k(k+2)(k+8).
func pOneSize(terms []kalman.Terms) float64 {
	var quad, dof, score, variance, third float64
	for _, t := range terms {
		quad, dof = quad+t.Quad, dof+t.DOF
	}
	for _, t := range terms {
		k := t.DOF
		excess := t.Quad*dof/quad - k
		score += excess*excess - 4*excess - 2*k
		variance += 8 * k * (k + 2)
		third += 64 * k * (k + 2) * (k + 8)
	}
	// A χ² with the same skewness stands in for the sum.
	shape := 8 * math.Pow(variance, 3) / (third * third)
	return distuv.ChiSquared{K: shape}.Survival(max(finite(shape+score*math.Sqrt(2*shape/variance)), 0))
}

// persistence returns, in standard errors, how much steps carry on in the direction
// that their track has come from. It is negative if tracks are held back.
//
// Under free diffusion, whatever each track's D, noise and blur, a step is independent
// of all steps but its neighbours. So each is multiplied by a function of the steps
// before those, with weights that fall by keep a frame, and the products have mean zero.
func persistence(set *series.Set, keep float64) float64 {
	typical := 0.0
	for _, s := range set.Series {
		for i := 1; i < len(s.Y); i++ {
			typical += math.Pow(s.Y[i]-s.Y[i-1], 2) / set.DOF()
		}
	}
	var sum, variance, squares float64
	for _, s := range set.Series {
		// size is the track's mean squared step so far, begun with two typical ones.
		var past, before float64
		size, count := 2*typical, 2.0
		for i := 3; i < len(s.Y); i++ {
			old := s.Y[i-2] - s.Y[i-3]
			past = keep*past + old
			size, count = size+old*old, count+1
			product := (s.Y[i] - s.Y[i-1]) * past * count / size
			sum += product
			squares += product * product
			variance += product * (product + 2*before)
			before = product
		}
	}
	return finite(sum / math.Sqrt(max(variance, squares/10)))
}

// advantage returns the log-likelihood of one process over another in standard
// errors, from the spread between tracks (Vuong's test).
func advantage(first, second []kalman.Terms) float64 {
	gains := make([]float64, len(first))
	for i := range gains {
		gains[i] = first[i].LogLik(1) - second[i].LogLik(1)
	}
	return finite(floats.Sum(gains) / spread.OfSum(gains).SD)
}
