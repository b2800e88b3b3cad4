package analysis

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/analysis/internal/series"
)

// Wall says what holds a confined molecule. It is empty if the data cannot tell.
type Wall string

// The two ways in which a molecule can be held.
const (
	WallHard Wall = "hard" // its positions are spread evenly up to an edge, as within a fence
	WallSoft Wall = "soft" // they thin out from the centre, as on a tether
)

// Spread is how the positions of a confined molecule lie about their centre (docs/method.md, "Wall or well").
// Distances are in standard deviations, once the corral has been made round.
type Spread struct {
	// Axes counts those on which it is confined, and NoiseShare is the noise's part of their variance.
	Axes       int
	NoiseShare float64
	// Kurtosis is mean r⁴/(mean r²)², over all but the furthest 5% of the points. InWell and WithinWall are
	// what it should be in each case, and Error is its standard error in a well.
	Kurtosis, InWell, WithinWall, Error float64
	// Counts is the histogram of the distances, in bins of SpreadBin from zero.
	Counts [24]float64
}

// SpreadBin is the width of a bin of [Spread.Counts].
const SpreadBin = 1.0 / 6

// Density returns that of the distances in a well, or within a round wall that the noise has softened.
func (s *Spread) Density(wall Wall, distance float64) float64 {
	n := float64(s.Axes)
	if wall != WallHard {
		return distuv.Chi{K: n}.Prob(distance)
	}
	// The noise must carry a point from the ball to this place: along the radius, and then across it.
	noise := math.Sqrt(max(s.NoiseShare, 1e-3))
	radius := math.Sqrt((n + 2) * (1 - s.NoiseShare))
	inside := quad.Fixed(func(x float64) float64 {
		chance := distuv.Normal{Mu: distance, Sigma: noise}.Prob(x)
		if s.Axes > 1 {
			chance *= distuv.ChiSquared{K: n - 1}.CDF((radius*radius - x*x) / (noise * noise))
		}
		return chance
	}, -radius, radius, 200, nil, 0)
	return n * math.Pow(distance, n-1) / math.Pow(radius, n) * inside
}

// kept is the fraction of the points, nearest the centre, that count. Wrong links and heavy tails lie among the rest.
const kept = 0.95

// kurtosisError over √n is the standard error of the kurtosis of n independent
// normal points, on one, two and three axes. A test holds it to simulation.
var kurtosisError = [...]float64{2.25, 1.09, 0.71}

// wallLevel is the number of standard errors at which a wall, or a well, is rejected. It is a one-sided test at 2.3%.
const wallLevel = 2

// beyondWall is how far the kurtosis must lie under that of any wall to be none, however long the track is.
const beyondWall = 0.05

// judgeWall sets the spread of the positions on the narrowest axes of a fit, and says what it shows.
// That is whichever of the two it is nearer to, if the other is rejected.
func (r *Result) judgeWall(set *series.Set, e entry, axes int) {
	s, sharpest := spreadOf(set, e, axes)
	if s == nil {
		return
	}
	r.Spread = s
	// Between walls the kurtosis varies less than in a well, but the shape of the walls is not known.
	switch nearerWall := s.Kurtosis < (s.InWell+s.WithinWall)/2; {
	case s.Kurtosis < sharpest-wallLevel*s.Error-beyondWall: // as between two sites, or on a ring
	case nearerWall && s.Kurtosis < s.InWell-wallLevel*s.Error:
		r.Wall = WallHard
	case !nearerWall && s.Kurtosis > s.WithinWall+wallLevel*s.Error:
		r.Wall = WallSoft
	}
}

// The fewest points and relaxation times from which a track's spread says anything, and the most tracks that are used.
const (
	fewestForSpread    = 30
	crossingsForSpread = 8
	mostForSpread      = 500
)

// spreadOf returns that of the tracks which cross their corral often enough, or nil if none does.
// It also returns the kurtosis within a round wall that neither noise nor blur has softened.
func spreadOf(set *series.Set, e entry, axes int) (s *Spread, sharpest float64) {
	processes := e.Processes()[:set.Axes]
	if e.Fit.Principal != nil {
		var frame series.Frame
		processes, frame = e.Axes()
		set = set.In(frame)
	}
	processes = processes[set.Axes-axes:]
	s = &Spread{Axes: axes}
	rate := math.Inf(1)
	for k, p := range processes {
		if len(p.Modes) == 0 {
			return nil, 0
		}
		noiseVar := p.NoiseVar
		if e.Fit.Principal == nil {
			noiseVar *= set.Series[k].WeightAt(0)
		}
		s.NoiseShare += noiseVar / (noiseVar + p.Modes[0].Variance) / float64(axes)
		rate = min(rate, p.Modes[0].Rate)
	}
	var information float64
	for i, used := 0, 0; i < set.Tracks() && used < mostForSpread; i++ {
		track := set.Track(i)[set.Axes-axes:]
		n := len(track[0].Y)
		if n < fewestForSpread {
			continue
		}
		perStep := rate * track[0].Times()[n-1] / float64(n-1)
		squares := squaredDistances(track)
		if perStep*float64(n) < crossingsForSpread || squares == nil {
			continue
		}
		// The kurtosis has the memory of the fourth power of the positions' correlation.
		independent := float64(n) / (1 + 2*math.Pow(1-s.NoiseShare, 4)/math.Expm1(4*perStep))
		s.Kurtosis += independent * innerKurtosis(squares)
		information += independent
		for _, square := range squares {
			s.Counts[min(int(math.Sqrt(square)/SpreadBin), len(s.Counts)-1)]++
		}
		used++
	}
	if information == 0 {
		return nil, 0
	}
	s.Kurtosis /= information
	s.Error = kurtosisError[axes-1] / math.Sqrt(information)
	p := float64(axes)
	s.InWell, sharpest = normalKurtosis(p), (p+2)*(p+2)/(p*(p+4))
	// Noise is normal, so it dilutes the excess kurtosis by the square of the motion's share. Blur
	// rounds the edge too. An exposure that is not given may be a whole frame.
	blur := rate * cmp.Or(set.Exposure, 1)
	s.WithinWall = s.InWell - (s.InWell-sharpest)*math.Pow(1-s.NoiseShare, 2)/(1+blur/2)
	return s, sharpest
}

// squaredDistances returns those of a track's points from their mean, under their own covariance, the least first.
// It returns nil if the points lie on a line or a plane.
func squaredDistances(track []series.Series) []float64 {
	n := len(track[0].Y)
	points := mat.NewDense(n, len(track), nil)
	for a, one := range track {
		mean := stat.Mean(one.Y, nil)
		for i, v := range one.Y {
			points.Set(i, a, v-mean)
		}
	}
	var scatter, inverse mat.SymDense
	var factors mat.Cholesky
	scatter.SymOuterK(1/float64(n), points.T())
	if !factors.Factorize(&scatter) || factors.InverseTo(&inverse) != nil {
		return nil
	}
	var whitened mat.Dense
	whitened.Mul(points, &inverse)
	squares := make([]float64, n)
	for i := range squares {
		squares[i] = max(floats.Dot(points.RawRowView(i), whitened.RawRowView(i)), 0)
	}
	slices.Sort(squares)
	return squares
}

// innerKurtosis returns that of the nearest of some sorted squared distances.
func innerKurtosis(squares []float64) float64 {
	inner := squares[:int(math.Round(kept*float64(len(squares))))]
	return floats.Dot(inner, inner) * float64(len(inner)) / math.Pow(floats.Sum(inner), 2)
}

// normalKurtosis returns its limit for normal points on p axes. With G(a) the
// chance that a gamma variable of shape a lies within the cut, that is (1 + 2/p)·G(p/2)·G(p/2 + 2)/G(p/2 + 1)².
func normalKurtosis(p float64) float64 {
	cut := mathext.GammaIncRegInv(p/2, kept)
	return (1 + 2/p) * kept * mathext.GammaIncReg(p/2+2, cut) / math.Pow(mathext.GammaIncReg(p/2+1, cut), 2)
}
