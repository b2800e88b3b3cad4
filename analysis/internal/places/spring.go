package places

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/analysis/internal/profile"
)

// point returns what a well is fitted by: the logarithms of its variance and its D, and its noise variance over the
// cell's. In a logarithm, a noise near zero would seem to matter no more, however ill it is known.
func (s *site) point(m mixed) []float64 {
	return []float64{math.Log(m.variance), math.Log(m.kappa * m.variance), m.noiseVar / s.profile.Error.Value}
}

// at returns a well at another such point.
func (s *site) at(m mixed, x []float64) mixed {
	m.variance = math.Exp(x[0])
	m.kappa = math.Exp(x[1] - x[0])
	m.noiseVar = x[2] * s.profile.Error.Value
	return m
}

// logLik is that of the disc under a well, whose noise is about the cell's. It follows the centre for some rounds.
func (s *site) logLik(m mixed, rounds int) float64 {
	off := (m.noiseVar/s.profile.Error.Value - 1) / s.noiseDoubt()
	return floats.Sum(s.mix(m, rounds).logLiks) - off*off/2
}

// noiseDoubt returns the standard deviation of a place's noise variance over the cell's.
// Spots differ in brightness from place to place, and the cell's own may be ill known.
func (s *search) noiseDoubt() float64 {
	const ifKnown, betweenPlaces = 0.1, 0.4
	if !s.Set.NoiseFitted {
		return ifKnown
	}
	return math.Hypot(betweenPlaces, (s.profile.Error.Hi/s.profile.Error.Value-1)/2)
}

// fitSpring climbs from a well. If the pieces have chances, its D is first set from the steps of the likely ones.
func (s *site) fitSpring(m mixed, chances []float64) mixed {
	const fastest, leastNoise = 3, 0.15 // κΔt, and over the cell's variance
	if chances != nil {
		var squares []float64
		mean := floats.Sum(chances) / float64(len(chances))
		for i, p := range s.disc.pieces {
			if chances[i] >= mean-1e-9 {
				squares = append(squares, p.MeanSquare())
			}
		}
		slices.Sort(squares)
		m.kappa = min(max(squares[len(squares)/2]/2-m.noiseVar, m.noiseVar/4)/m.variance, 1)
	}
	noise := math.Log(s.profile.Error.Value)
	for range 2 {
		m = s.mix(m, 4)
		x := s.point(m)
		ranges := []optimize.Range{
			{Lo: min(noise-2, x[0]), Hi: max(2*math.Log(s.radius/1.5), x[0])},
			{Lo: min(noise-6, x[1]), Hi: max(x[0]+math.Log(fastest), x[1])},
			{Lo: min(leastNoise, x[2]), Hi: max(1+5*s.noiseDoubt(), x[2])},
		}
		m = s.at(m, optimize.Climb(func(x []float64) float64 { return s.logLik(s.at(m, x), 1) }, ranges, x, 0.05).X)
	}
	return s.mix(m, 2)
}

// intervals returns the logarithms of L and D. Their errors come from the spread between the visits (a sandwich), or from
// the likelihood's curvature if that gives more. The likely pieces have the numbers of their visits.
func (s *site) intervals(m mixed, numbers map[*Piece]int, visits int) (logL, logD profile.Range) {
	const step = 0.05
	x := s.point(m)
	var curvature mat.SymDense
	misfit := func(x []float64) float64 { return -s.logLik(s.at(m, x), 1) }
	fd.Hessian(&curvature, misfit, x, &fd.Settings{Formula: fd.Central, Step: step})
	scores := mat.NewDense(visits, len(x), nil)
	fd.Jacobian(scores, func(ofVisits, x []float64) {
		clear(ofVisits)
		s.sumByGroup(ofVisits, numbers, s.mix(s.at(m, x), 0).logLiks)
	}, x, &fd.JacobianSettings{Formula: fd.Central, Step: step})
	var covariance, influence mat.Dense
	if covariance.Inverse(&curvature) != nil {
		covariance.Scale(math.NaN(), &curvature)
	}
	influence.Mul(scores, &covariance)
	n := float64(visits)
	t := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975)
	margin := func(k int) float64 {
		between := mat.Norm(influence.ColView(k), 2)
		return t * math.Sqrt(max(between*between*n/(n-1), covariance.At(k, k)))
	}
	// The centre is fitted too, which takes one independent position's worth from the variance. Each
	// visit has one of those, and another for every two relaxation times. L² is 12 times the variance.
	positions := n
	for i, p := range s.disc.pieces {
		positions += m.chances[i] * m.kappa * float64(p.Steps()) / 2
	}
	around := func(value, margin float64) profile.Range {
		return profile.Range{Value: value, Lo: value - margin, Hi: value + margin}
	}
	logVariance := x[0] - math.Log1p(-1/positions)
	return around((math.Log(12)+logVariance)/2, margin(0)/2), around(x[1], margin(1))
}
