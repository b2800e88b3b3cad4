package places

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis/internal/profile"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/analysis/internal/spread"
)

// site is a crowd while it is examined.
type site struct {
	*search
	cell   int
	during period
	disc
	// all holds the pieces in the disc, of which a large one has only a sample fitted.
	all []*Piece
	// rivals has the likelihoods of the pieces under a few motions that are no corral.
	rivals profile.Rivals
}

// gather takes the pieces that start in a disc.
func (s *site) gather(centre complex128, radius float64) {
	const mostFitted = 300
	s.take(s.within(s.cell, centre, radius, s.during), radius, mostFitted)
}

// take makes some pieces those of the disc.
func (s *site) take(pieces []*Piece, radius float64, mostFitted int) {
	s.all, s.disc = pieces, disc{radius: radius}
	for some := range slices.Chunk(s.all, 1+len(s.all)/mostFitted) {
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
	at := &site{search: s, cell: c.cell, during: c.during}
	still, chances := at.fitStarts(c)
	if len(at.disc.pieces) < fewestVisits {
		return f
	}
	at.weighRivals()
	f.crowd = at.asCrowd(still, chances)
	f.crowd.P = min(math.Exp(-c.score)*float64(s.blocks), 1)
	if f.tested = !c.isFaint(); !f.tested {
		return f
	}
	m := at.fitSpring(mixed{well: still, part: 0.6}, chances)
	resized := math.Abs(math.Log(m.radius()/at.radius)) > 0.2
	if moved := squared(m.centre-still.centre) > m.variance/4; resized || moved { // so the disc no longer suits it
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
				sum += complex(chances[i], 0) * p.Start
				squares += chances[i] * squared(p.Start-centre)
				count += chances[i]
			}
			if count < 1 {
				break
			}
			centre = sum / complex(count, 0)
			part = (count + 0.5) / (float64(len(chances)) + 1)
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

// asCrowd describes the site as one in which nothing pulls. Each piece has a chance of being of the heap.
func (s *site) asCrowd(still well, chances []float64) region {
	// A crowd may be lumpy, and a lump at its edge is no place of its own.
	r := region{Place{Kind: Cluster, Cell: s.cell, Centre: still.centre}, 1.2 * still.radius()}
	for _, p := range s.all {
		if cmplx.Abs(p.Start-still.centre) < still.core() {
			r.Members = append(r.Members, Member{p, 1})
		}
	}
	_, r.Visits = visitsAmong(r.Members, s.all, s.dark)
	var bound, apart, stepSquares, steps float64
	for i, p := range s.disc.pieces {
		bound += chances[i] * s.rivals.Bound(i)
		apart += chances[i] * squared(p.Start-still.centre)
		stepSquares += chances[i] * p.MeanSquare() * float64(p.Steps())
		steps += chances[i] * float64(p.Steps())
	}
	count := floats.Sum(chances)
	if bound > count/2 {
		r.Kind = BindingSite
	}
	// The starts scatter by the extent and the noise together, and the first may be as little as none.
	margin := spread.Error{SD: widthError(float64(r.Visits)), DOF: float64(max(r.Visits-1, 1))}.Margin()
	logWidth := func(logFactor, least float64) float64 {
		return math.Log(12*max(apart/(2*count)*math.Exp(2*logFactor)-still.noiseVar, least)) / 2
	}
	r.LogL = profile.Range{Value: logWidth(0, still.noiseVar/4), Lo: logWidth(-margin, 0), Hi: logWidth(margin, still.noiseVar)}
	d := max(stepSquares/steps-2*still.noiseVar, 0) / (2 - 2*min(s.Set.Exposure, 1)/3)
	r.LogD = profile.Range{Value: math.Log(d), Lo: math.NaN(), Hi: math.NaN()}
	return r
}

// widthError returns the standard error of the logarithm of a width, from so many positions in the plane: 1/√(4n).
func widthError(positions float64) float64 { return 1 / math.Sqrt(4*positions) }
