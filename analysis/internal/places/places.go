// Package places finds where in a cell many molecules share one corral or one binding site (docs/method.md, "Places").
//
// Start at [Find]. search.go finds crowds by where and when pieces of tracks start, and by nothing else. spring.go fits
// each a well with one centre, and pull.go tests that on the later points, given the first. So a crowd alone gains
// nothing. choose.go allows for the search, and together.go tests the crowds that are left as one.
// Everything is in the units of a series.Set.
package places

import (
	"cmp"
	"math/cmplx"
	"slices"

	"github.com/corral/corral/analysis/internal/profile"
	"github.com/corral/corral/analysis/internal/series"
)

// Kind says what holds the molecules at a place.
type Kind int

// The kinds.
const (
	Corral Kind = iota
	BindingSite
	// Cluster means that a place is dense or slow, with no pull shown.
	Cluster
	// Together is no one place, but all the crowds that show corrals only when they are tested together. It has no centre.
	Together
)

// Confines reports whether the members of such a place are in corrals.
func (k Kind) Confines() bool { return k == Corral || k == Together }

// PieceSteps is the most that a piece should have. Tracks must be cut by no position or step, since the steps that
// keep their size within a slow patch are those that stay in it, and would look held there.
const PieceSteps = 16

// Piece is one of a track in x and y, with where and when it starts. That time is in frames, on the clock of its movie.
type Piece struct {
	series.Piece
	Cell         int
	Start        complex128
	Begins, Ends float64
}

// at returns the position of its point i.
func (p *Piece) at(i int) complex128 {
	x, y := p.Axes[0].Y, p.Axes[1].Y
	return p.Start + complex(x[i]-x[0], y[i]-y[0])
}

// Place is a crowd of molecules.
type Place struct {
	Kind   Kind
	Cell   int
	Centre complex128
	// LogL and LogD are those of the spring. Of a place that is no corral, they are of its extent and of its steps.
	LogL, LogD profile.Range
	// Members are the pieces that may be of it, in the order of time.
	Members []Member
	// Visits counts the molecules, as far as time can tell them apart.
	Visits int
	// MayBeOne means that one molecule which blinks could have made them all, and Crowded that most came beside another.
	MayBeOne, Crowded bool
	// Crowds is zero unless the kind is [Together]. It is then the number that are expected to be corrals.
	Crowds int
	// Gain is twice the log-likelihood that the spring adds. P allows for the search: it is the
	// q-value of a corral's pull, and Bonferroni's p-value of another place's density.
	Gain, P float64
}

// Member is a piece, with the chance that it is of a place.
type Member struct {
	*Piece
	Chance float64
}

// Likely reports whether it more likely is than not.
func (m Member) Likely() bool { return m.Chance > 0.5 }

// Level is the p-value under which a place is reported. Among many corrals, it is the part that may be false.
const Level = 0.05

// fewestVisits is the number that makes a place shared.
const fewestVisits = 4

// Find returns the places of a cell: the corrals first, and each kind by its evidence. Last comes any that is [Together].
// The profile gives the noise and the motions that a spring must beat. It sorts the pieces.
// Once the data's context is done, the result has no meaning.
func Find(d profile.Data, p *profile.Profile, pieces []Piece) (places []Place) {
	slices.SortStableFunc(pieces, func(a, b Piece) int { return cmp.Compare(a.Begins, b.Begins) })
	s := newSearch(d, p, pieces)
	if len(s.scales) == 0 || shareAnOrigin(pieces, 2*s.scales[0]) {
		return nil
	}
	crowds := s.crowds()
	if s.dark = s.longestDark(crowds); s.dark > shortestDark {
		crowds = s.crowds()
	}
	found := make([]finding, len(crowds))
	d.Each(len(crowds), func(k int) { found[k] = s.examine(crowds[k]) })
	corrals := corralsAmong(found)
	all := s.withoutBlinkers(slices.Concat(corrals, othersAmong(found, corrals)))
	for _, r := range all {
		if r.P < Level {
			places = append(places, r.Place)
		}
	}
	slices.SortStableFunc(places, func(a, b Place) int { return cmp.Compare(a.Kind, b.Kind) })
	if weak, shown := s.together(all); shown {
		places = append(places, weak)
	}
	return places
}

// shareAnOrigin reports whether most tracks start in one frame and within a reach of one spot. No tracker can follow
// that. They were simulated so, or moved there, and where they lie says nothing.
func shareAnOrigin(pieces []Piece, reach float64) bool {
	var starts []complex128
	var sum complex128
	tracks := 0
	for _, p := range pieces {
		if p.From == 0 {
			tracks++
		}
		if p.From == 0 && p.Begins == pieces[0].Begins {
			starts, sum = append(starts, p.Start), sum+p.Start
		}
	}
	mean := sum / complex(float64(len(starts)), 0)
	return 2*len(slices.DeleteFunc(starts, func(start complex128) bool { return cmplx.Abs(start-mean) > reach })) > tracks
}
