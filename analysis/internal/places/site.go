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
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/analysis/internal/spread"
)

// site is a crowd while it is examined.
type site struct {
	*search
	cell int
	disc
	// all holds the pieces in the disc, of which a large one has only a sample fitted.
	all []*Piece
	// rivals has the likelihoods of the pieces under a few motions that are no corral.
	rivals profile.Rivals
}

// gather takes the pieces that start in a disc.
func (s *site) gather(centre complex128, radius float64) {
	const mostPieces = 300
	s.all, s.disc = s.within(s.cell, centre, radius), disc{radius: radius}
	for some := range slices.Chunk(s.all, 1+len(s.all)/mostPieces) {
		s.disc.pieces = append(s.disc.pieces, some[0])
	}
}

func (s *site) rivalsOf(pieces []*Piece, every bool) profile.Rivals {
	plain := make(series.Pieces, len(pieces))
	for i, p := range pieces {
		plain[i] = p.Piece
	}
	return s.profile.Rivals(s.Data, plain, every)
}

// examine fits a crowd's extent from its starts, and then a spring.
func (s *search) examine(c crowd) (f finding) {
	at := &site{search: s, cell: c.cell}
	still, chances := at.fitStarts(c)
	if len(at.disc.pieces) < fewestVisits {
		return f
	}
	at.weighRivals()
	f.crowd = at.asCrowd(still, chances)
	f.crowd.P = min(math.Exp(-c.score)*float64(s.blocks), 1)
	m := at.fitSpring(mixed{well: still, part: 0.6}, chances)
	if change := math.Log(m.radius() / at.radius); math.Abs(change) > 0.2 || squared(m.centre-still.centre) > m.variance/4 {
		if at.gather(m.centre, m.radius()); len(at.disc.pieces) < fewestVisits {
			return f
		}
		at.weighRivals()
		m = at.fitSpring(m, nil)
	}
	f.corral = at.asCorral(m)
	return f
}

// fitStarts returns a well in which nothing moves, fitted to the starts as a normal heap on an even ground. It
// gathers the pieces around that, and returns the chance of each to be of the heap.
func (s *site) fitStarts(c crowd) (still well, chances []float64) {
	const gatherings, rounds = 3, 8
	noiseVar := s.profile.Error.Value
	centre, variance, part := c.centre, max(0.4*c.side*c.side, noiseVar), 0.6
	for range gatherings {
		s.gather(centre, 3.3*math.Sqrt(variance))
		chances = make([]float64, len(s.disc.pieces))
		for range rounds {
			var sum complex128
			var squares, count float64
			for i, p := range s.disc.pieces {
				heap := part * math.Exp(-squared(p.Start-centre)/(2*variance)) / variance
				chances[i] = heap / (heap + (1-part)*2/(s.radius*s.radius))
				sum, squares = sum+complex(chances[i], 0)*p.Start, squares+chances[i]*squared(p.Start-centre)
				count += chances[i]
			}
			if count < 1 {
				break
			}
			centre, part = sum/complex(count, 0), (count+0.5)/(float64(len(chances))+1)
			variance = min(max(squares/(2*count), noiseVar, c.side*c.side/16), c.side*c.side)
		}
	}
	return well{centre: centre, variance: max(variance-noiseVar, noiseVar/4), kappa: stillRate, noiseVar: noiseVar}, chances
}

// stillRate is a κΔt at which nothing moves within a piece.
const stillRate = 1e-4

// weighRivals fits the rest of the cell's motions to the disc.
func (s *site) weighRivals() {
	s.rivals = s.rivalsOf(s.disc.pieces, false)
	s.others = s.rivals.Fit()
}

// asCrowd describes the site as one in which nothing pulls.
func (s *site) asCrowd(still well, chances []float64) region {
	r := region{Place{Kind: Cluster, Cell: s.cell, Centre: still.centre}, 0.8 * still.radius()}
	var bound, count, squares, steps float64
	for i, p := range s.disc.pieces {
		bound, count = bound+chances[i]*s.rivals.Bound(i), count+chances[i]
		squares, steps = squares+chances[i]*p.MeanSquare()*float64(p.Steps()), steps+chances[i]*float64(p.Steps())
	}
	for _, p := range s.all {
		if squared(p.Start-still.centre) < r.radius*r.radius {
			r.Members = append(r.Members, Member{p, 1})
		}
	}
	_, r.Visits = visitsOf(piecesOf(r.Members), blink)
	if bound > count/2 {
		r.Kind = BindingSite
	}
	// The logarithm of a width in the plane varies by 1/√(4n) among n visits.
	width, margin := math.Log(12*still.variance)/2, spread.Error{SD: 1 / math.Sqrt(4*float64(r.Visits)), DOF: float64(max(r.Visits-1, 1))}.Margin()
	r.LogL = profile.Range{Value: width, Lo: width - margin, Hi: width + margin}
	d := max(squares/steps-2*still.noiseVar, 0) / (2 - 2*min(s.Set.Exposure, 1)/3)
	r.LogD = profile.Range{Value: math.Log(d), Lo: math.NaN(), Hi: math.NaN()}
	return r
}

// piecesOf returns those of the members that more likely are than not.
func piecesOf(members []Member) (pieces []*Piece) {
	for _, m := range members {
		if m.Chance > 0.5 {
			pieces = append(pieces, m.Piece)
		}
	}
	return pieces
}

// at returns the well with other logarithms of its variance, its D and its noise.
func (m mixed) at(x []float64) mixed {
	m.variance, m.kappa, m.noiseVar = math.Exp(x[0]), math.Exp(x[1]-x[0]), math.Exp(x[2])
	return m
}

func (m mixed) point() []float64 {
	return []float64{math.Log(m.variance), math.Log(m.kappa * m.variance), math.Log(m.noiseVar)}
}

// logLik is that of the disc under a well, whose noise is about the cell's. It follows the centre for some rounds.
func (s *site) logLik(m mixed, rounds int) float64 {
	sd := 0.4 // of the logarithm of the noise variance
	if !s.Set.NoiseFitted {
		sd = 0.1
	}
	return floats.Sum(s.mix(m, rounds).logLiks) - math.Pow(math.Log(m.noiseVar/s.profile.Error.Value)/sd, 2)/2
}

// fitSpring climbs from a well. If the pieces have chances, its D is first set from the steps of the likely ones.
func (s *site) fitSpring(m mixed, chances []float64) mixed {
	const fastest = 3 // κΔt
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
		x := m.point()
		ranges := []optimize.Range{
			{Lo: min(noise-2, x[0]), Hi: max(2*math.Log(s.radius/1.5), x[0])},
			{Lo: min(noise-6, x[1]), Hi: max(x[0]+math.Log(fastest), x[1])}, {Lo: min(noise-2, x[2]), Hi: max(noise+2, x[2])},
		}
		m = m.at(optimize.Climb(func(x []float64) float64 { return s.logLik(m.at(x), 1) }, ranges, x, 0.05).X)
	}
	return s.mix(m, 2)
}

// asCorral tests the spring. The place has no gain if it fails any of the tests that do not depend on the search.
func (s *site) asCorral(m mixed) (r region) {
	const worthEveryRival = 4 // a gain
	r = region{Place{Kind: Corral, Cell: s.cell, Centre: m.centre}, 0.8 * m.radius()}
	if math.Sqrt(12*m.variance) < s.profile.NarrowestPlace() || m.kappa > 2 {
		return r
	}
	var likely []*Piece
	var indexes []int
	for i, p := range s.disc.pieces {
		if m.chances[i] > 0.5 {
			likely, indexes = append(likely, p), append(indexes, i)
		}
	}
	// A molecule that comes back before it can have crossed the place tells nothing new of it.
	numbers, visits := visitsOf(likely, max(blink, 2/m.kappa))
	if visits < fewestVisits {
		return r
	}
	gains := s.gains(m, s.rivals)
	if 2*floats.Sum(gains) > worthEveryRival {
		gains = s.gains(m, s.rivalsOf(s.disc.pieces, true))
	}
	ofVisits := make([]float64, visits)
	for k, i := range indexes {
		ofVisits[numbers[k]] += gains[i]
	}
	// A molecule with a corral of its own is no place, whoever passes by.
	r.Gain = 2 * min(floats.Sum(gains), 2*(floats.Sum(gains)-floats.Max(ofVisits)))
	if r.Gain <= worthEveryRival {
		r.Gain = 0
		return r
	}
	r.LogL, r.LogD = s.intervals(m, indexes, numbers, visits)
	r.Members = s.members(m)
	_, r.Visits = visitsOf(piecesOf(r.Members), max(blink, 2/m.kappa))
	return r
}

// gains returns what the well adds to the log-likelihood of each piece's later points. Its rivals have their
// weights fitted to these pieces, or it would gain by being slow. Among them are slow patches, and the same
// well with nothing moving in it or with no pull, since to know where molecules start also helps to tell their noise.
func (s *site) gains(m mixed, rivals profile.Rivals) []float64 {
	still := m.well
	still.kappa = stillRate
	more := [][]float64{still.later(s.disc.pieces)}
	for _, c := range patchesLike(m.well) {
		more = append(more, c.later(s.disc.pieces))
	}
	var wells [][]float64
	for _, factor := range []float64{1 / 1.7, 1, 1.7} { // its molecules differ in their D
		w := m.well
		w.kappa *= factor
		wells = append(wells, w.later(s.disc.pieces))
		w.loose = true
		more = append(more, w.later(s.disc.pieces))
	}
	rivals = rivals.With(more...)
	without := rivals.Fit()
	with := rivals.With(wells...).Fit()
	return floats.SubTo(with, with, without)
}

// members returns all the pieces in the disc that may be of the well.
func (s *site) members(m mixed) (members []Member) {
	d := disc{s.all, s.radius, s.others}
	if len(s.all) > len(s.disc.pieces) {
		d.others = s.rivalsOf(s.all, false).Fit()
	}
	for i, chance := range d.mix(m, 0).chances {
		if chance > 0.02 {
			members = append(members, Member{s.all[i], chance})
		}
	}
	return members
}

// intervals returns the logarithms of L and D. Their errors come from the spread between the visits (a sandwich), or from
// the likelihood's curvature if that gives more. The likely pieces have some indexes, and are of some visits.
func (s *site) intervals(m mixed, indexes, numbers []int, visits int) (logL, logD profile.Range) {
	const step = 0.05
	x := m.point()
	var curvature mat.SymDense
	fd.Hessian(&curvature, func(x []float64) float64 { return -s.logLik(m.at(x), 1) }, x, &fd.Settings{Formula: fd.Central, Step: step})
	scores := mat.NewDense(visits, len(x), nil)
	fd.Jacobian(scores, func(ofVisits, x []float64) {
		clear(ofVisits)
		logLiks := s.mix(m.at(x), 0).logLiks
		for k, i := range indexes {
			ofVisits[numbers[k]] += logLiks[i]
		}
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
	// The centre is fitted too, which takes about one visit's worth from the variance. L² is 12 times that.
	width, half := (x[0]+math.Log(12)+math.Log1p(0.5/n))/2, margin(0)/2
	return profile.Range{Value: width, Lo: width - half, Hi: width + half}, profile.Range{Value: x[1], Lo: x[1] - margin(1), Hi: x[1] + margin(1)}
}
