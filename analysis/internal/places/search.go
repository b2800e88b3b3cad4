package places

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/corral/corral/analysis/internal/profile"
)

// search holds the pieces of a cell, in the order of time.
type search struct {
	profile.Data
	profile *profile.Profile
	pieces  []Piece
	// scales are the sides of the squares that are counted in. byX holds the pieces from left to right.
	scales []float64
	byX    []*Piece
	// blocks counts those that were looked at.
	blocks int
}

// newSearch takes scales that double from twice the noise up to about the widest corral that the answer speaks of.
func newSearch(d profile.Data, p *profile.Profile, pieces []Piece) *search {
	const mostScales = 8
	s := &search{Data: d, profile: p, pieces: pieces}
	top := 0.8 * max(p.CorralsBelow, 4*math.Sqrt(d.Pieces.MeanSquare()))
	for side := top; side > 1.5*math.Sqrt(p.Error.Value) && len(s.scales) < mostScales; side /= 2 {
		s.scales = append(s.scales, side)
	}
	for i := range pieces {
		s.byX = append(s.byX, &pieces[i])
	}
	slices.SortStableFunc(s.byX, func(a, b *Piece) int { return cmp.Compare(real(a.Start), real(b.Start)) })
	return s
}

// within returns the pieces of a cell that start in a disc, in the order of time.
func (s *search) within(cell int, centre complex128, radius float64) (pieces []*Piece) {
	from, _ := slices.BinarySearchFunc(s.byX, real(centre)-radius, func(p *Piece, x float64) int { return cmp.Compare(real(p.Start), x) })
	for _, p := range s.byX[from:] {
		if real(p.Start) > real(centre)+radius {
			break
		}
		if p.Cell == cell && squared(p.Start-centre) < radius*radius {
			pieces = append(pieces, p)
		}
	}
	slices.SortStableFunc(pieces, byTime)
	return pieces
}

func byTime(a, b *Piece) int { return cmp.Compare(a.Begins, b.Begins) }

func squared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// crowd is a block of 2 by 2 squares in which more visits start than in the 32 squares around it.
type crowd struct {
	cell   int
	centre complex128
	side   float64
	// score is the log-likelihood ratio against an even density.
	score float64
}

// crowds returns the best of each neighbourhood, the densest first. A far smaller one may lie within a larger.
func (s *search) crowds() (kept []crowd) {
	const mostCrowds = 400
	var all []crowd
	for _, side := range s.scales {
		if s.Ctx.Err() == nil {
			all = append(all, s.crowdsAt(side)...)
		}
	}
	slices.SortFunc(all, func(a, b crowd) int {
		return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(a.side, b.side), cmp.Compare(real(a.centre), real(b.centre)),
			cmp.Compare(imag(a.centre), imag(b.centre)), a.cell-b.cell)
	})
	for _, c := range all {
		repeats := func(better crowd) bool {
			return better.cell == c.cell && c.side > better.side/3 && cmplx.Abs(better.centre-c.centre) < 1.6*max(better.side, c.side)
		}
		if len(kept) < mostCrowds && !slices.ContainsFunc(kept, repeats) {
			kept = append(kept, c)
		}
	}
	return kept
}

// square is one of a grid.
type square struct{ cell, x, y int32 }

func (q square) moved(x, y int32) square { return square{q.cell, q.x + x, q.y + y} }

func (s *search) crowdsAt(side float64) (crowds []crowd) {
	const leastScore, leastContrast = 6, 3
	starts := map[square][]*Piece{}
	for i := range s.pieces {
		p := &s.pieces[i]
		at := square{int32(p.Cell), int32(math.Floor(real(p.Start) / side)), int32(math.Floor(imag(p.Start) / side))}
		starts[at] = append(starts[at], p)
	}
	visits := make(map[square]int32, len(starts))
	for at, pieces := range starts {
		visits[at] = 1
		if len(pieces) > 1 {
			_, count := visitsOf(pieces, blink)
			visits[at] = int32(count)
		}
	}
	s.blocks += len(starts)
	corners := [4][2]int32{{0, 0}, {1, 0}, {0, 1}, {1, 1}}
	for at := range starts {
		for k, own := range corners {
			origin, core, first := at.moved(-own[0], -own[1]), int32(0), true
			for other, c := range corners {
				count := visits[origin.moved(c[0], c[1])]
				core, first = core+count, first && (count == 0 || other >= k)
			}
			if !first || core < fewestVisits { // each block is looked at from its first square that has a start
				continue
			}
			around := -core
			for i := range int32(36) {
				around += visits[origin.moved(i%6-2, i/6-2)]
			}
			if 8*core < leastContrast*around || densityScore(float64(core), float64(around)) < leastScore {
				continue
			}
			var pieces []*Piece
			var sum complex128
			for _, c := range corners {
				pieces = append(pieces, starts[origin.moved(c[0], c[1])]...)
			}
			slices.SortStableFunc(pieces, byTime)
			for _, p := range pieces {
				sum += p.Start
			}
			_, count := visitsOf(pieces, blink) // one molecule may have been counted in each square
			if score := densityScore(float64(count), float64(around)); count >= fewestVisits && score >= leastScore {
				crowds = append(crowds, crowd{int(at.cell), sum / complex(float64(len(pieces)), 0), side, score})
			}
		}
	}
	return crowds
}

// densityScore returns the binomial log-likelihood ratio of so many visits in a ninth of an area, and so many in the rest.
func densityScore(core, around float64) float64 {
	all := core + around
	if 9*core <= all {
		return 0
	}
	return core*math.Log(9*core/all) + around*math.Log(max(9*around/(8*all), 1e-300))
}
