package places

import (
	"cmp"
	"math"
	"slices"
)

// period is the frames from one up to another.
type period struct{ from, to float64 }

func always() period { return period{math.Inf(-1), math.Inf(1)} }

// holds reports whether a piece begins in it.
func (p period) holds(piece *Piece) bool { return piece.Begins >= p.from && piece.Begins <= p.to }

// progress returns the part of all pieces that begin before one.
func (s *search) progress(p *Piece) float64 {
	before, _ := slices.BinarySearchFunc(s.pieces, p.Begins, func(p Piece, at float64) int { return cmp.Compare(p.Begins, at) })
	return float64(before) / float64(len(s.pieces))
}

// whileInUse returns the members from the period in which a place exists, so that a molecule which passes by long
// before or after is none. Visits are taken to come at a steady rate in that period, as a Poisson process. A member then
// adds ln(1 + its odds) to the log-likelihood, and a wait takes off the visits that were expected in it.
func (s *search) whileInUse(members []Member, visits int) []Member {
	const surest = 1e-12
	if len(members) == 0 {
		return nil
	}
	rate := float64(visits) / (s.progress(members[len(members)-1].Piece) - s.progress(members[0].Piece) + 1/float64(visits))
	var best, sum float64
	var from, bestFrom, bestTo int
	for i, m := range members { // Kadane's search for the run with the greatest sum
		if i > 0 {
			sum -= rate * (s.progress(m.Piece) - s.progress(members[i-1].Piece))
		}
		if sum <= 0 {
			from, sum = i, 0
		}
		if sum -= math.Log(max(1-m.Chance, surest)); sum > best {
			best, bestFrom, bestTo = sum, from, i+1
		}
	}
	return members[bestFrom:bestTo]
}
