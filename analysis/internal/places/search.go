package places

import (
	"cmp"
	"math"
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
	// timed is false if most tracks begin in the first frame, as in a file that numbers each one's frames from there.
	timed bool
	// narrowest is the least width of a corral.
	narrowest float64
	// dark is the most frames for which a molecule is taken to be dark.
	dark float64
	// blocks counts those that were looked at.
	blocks int
}

// newSearch takes scales that double from twice the noise up to about the widest corral that the answer speaks of,
// or as far as a typical track gets.
func newSearch(d profile.Data, p *profile.Profile, pieces []Piece) *search {
	const mostScales = 8
	s := &search{Data: d, profile: p, pieces: pieces, narrowest: p.NarrowestPlace(), dark: shortestDark}
	step := math.Sqrt(d.Pieces.MeanSquare())
	top := 0.8 * max(p.CorralsBelow, 4*step)
	if 2*top < 1.5*step*math.Sqrt(p.Lag) {
		top *= 2
	}
	for side := top; side > 1.5*math.Sqrt(p.Error.Value) && len(s.scales) < mostScales; side /= 2 {
		s.scales = append(s.scales, side)
	}
	first, later := 0, 0
	for i, piece := range pieces {
		if piece.Begins == pieces[0].Begins {
			first++
		} else if piece.From == 0 {
			later++
		}
		s.byX = append(s.byX, &pieces[i])
	}
	s.timed = later >= first
	slices.SortStableFunc(s.byX, func(a, b *Piece) int { return cmp.Compare(real(a.Start), real(b.Start)) })
	return s
}

// within returns the pieces of a cell that start in a disc and in a period, in the order of time.
func (s *search) within(cell int, centre complex128, radius float64, during period) (pieces []*Piece) {
	byX := func(p *Piece, x float64) int { return cmp.Compare(real(p.Start), x) }
	from, _ := slices.BinarySearchFunc(s.byX, real(centre)-radius, byX)
	for _, p := range s.byX[from:] {
		if real(p.Start) > real(centre)+radius {
			break
		}
		if p.Cell == cell && squared(p.Start-centre) < radius*radius && during.holds(p) {
			pieces = append(pieces, p)
		}
	}
	slices.SortStableFunc(pieces, byTime)
	return pieces
}

func byTime(a, b *Piece) int { return cmp.Compare(a.Begins, b.Begins) }

func squared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// crowd is a block of 2 by 2 squares in which more visits start, for a period, than in the 32 squares around it.
type crowd struct {
	cell   int
	centre complex128
	side   float64
	during period
	// score is the log-likelihood ratio against an even density.
	score float64
}

// The score that makes a crowd, and that under which it is faint. Most faint ones are chance, so none is tested alone.
const (
	leastScore = 4
	denseScore = 6
)

func (c crowd) isFaint() bool { return c.score < denseScore }

// isNear reports whether a spot in a cell is of its neighbourhood, on the scale of a side.
func (c crowd) isNear(cell int, spot complex128, side float64) bool {
	const reach = 1.6
	return cell == c.cell && squared(spot-c.centre) < reach*reach*side*side
}

// crowds returns the best of each neighbourhood, the densest first. A far smaller one may lie within a larger.
func (s *search) crowds() (kept []crowd) {
	const mostCrowds = 400
	var all []crowd
	s.blocks = 0
	for _, side := range s.scales {
		if s.Ctx.Err() == nil {
			g := s.newGrid(side)
			all, s.blocks = append(all, g.crowds()...), s.blocks+len(g.starts)
		}
	}
	slices.SortFunc(all, func(a, b crowd) int {
		return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(a.side, b.side), cmp.Compare(real(a.centre), real(b.centre)),
			cmp.Compare(imag(a.centre), imag(b.centre)), a.cell-b.cell)
	})
	for _, c := range all {
		repeats := func(better crowd) bool {
			return c.side > better.side/3 && better.isNear(c.cell, c.centre, max(better.side, c.side))
		}
		if len(kept) < mostCrowds && !slices.ContainsFunc(kept, repeats) {
			kept = append(kept, c)
		}
	}
	return kept
}
