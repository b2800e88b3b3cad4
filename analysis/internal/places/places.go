// Package places finds where in a cell many molecules share one corral or one binding site (docs/method.md, "Places").
//
// Start at [Find]. search.go finds crowds by where and when pieces of tracks start, and by nothing else. spring.go fits
// each a well with one centre, and pull.go tests that on the later points, given the first. So a crowd alone gains nothing.
// Everything is in the units of a series.Set.
package places

import (
	"cmp"
	"math"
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
	// Together is no one place, but all the crowds that show corrals only when they are tested together.
	// It has no centre, and its Visits are the number of those crowds that are expected to be corrals.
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
	// Gain is twice the log-likelihood that the spring adds, and P the p-value of the place's kind. It allows for the search.
	Gain, P float64
}

// finding is a crowd as it is if nothing pulls, and as it is if it is a corral. The latter has no gain if it cannot be one.
type finding struct {
	crowd, corral region
	// tested is false of one that is too faint to be tested alone.
	tested bool
}

// region is a place with the radius within which no other may lie.
type region struct {
	Place
	radius float64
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
	others := othersAmong(found, corrals)
	for _, r := range slices.Concat(corrals, others) {
		if r.P < Level {
			places = append(places, r.Place)
		}
	}
	slices.SortStableFunc(places, func(a, b Place) int { return cmp.Compare(a.Kind, b.Kind) })
	if weak, shown := s.together(others, corrals); shown {
		places = append(places, weak)
	}
	return places
}

// corralsAmong returns those whose q-value is under the level, the surest first. Of any that overlap it keeps one.
func corralsAmong(found []finding) (kept []region) {
	byGain := func(a, b finding) int { return cmp.Compare(b.corral.Gain, a.corral.Gain) }
	tests := 0
	for _, f := range slices.SortedStableFunc(slices.Values(found), byGain) {
		if !f.tested || f.corral.Gain > 0 && f.corral.overlaps(kept) {
			continue
		}
		if tests++; f.corral.Gain > 0 {
			kept = append(kept, f.corral)
		}
	}
	slices.SortStableFunc(kept, func(a, b region) int { return cmp.Compare(a.P, b.P) })
	p := slices.Repeat([]float64{1}, tests)
	for k, r := range kept {
		p[k] = r.P
	}
	for k, q := range qValues(p)[:len(kept)] {
		// Only a place that is about as wide as the surer ones may lean on them.
		const alike = math.Ln2
		if math.Abs(kept[k].LogL.Value-medianLogL(kept[:k+1])) > alike {
			q = max(q, min(p[k]*float64(tests), 1))
		}
		kept[k].P = q
	}
	return slices.DeleteFunc(kept, func(r region) bool { return !(r.P < Level) })
}

func medianLogL(some []region) float64 {
	logs := make([]float64, len(some))
	for k, r := range some {
		logs[k] = r.LogL.Value
	}
	slices.Sort(logs)
	return logs[len(logs)/2]
}

// othersAmong returns the crowds that lie apart from the corrals and from each other, the densest first.
func othersAmong(found []finding, corrals []region) (kept []region) {
	var all []region
	for _, f := range found {
		if f.crowd.Visits >= fewestVisits && !f.crowd.overlaps(corrals) {
			all = append(all, f.crowd)
		}
	}
	for _, r := range all {
		if !r.overlaps(kept) && !r.isMadeOf(all) {
			kept = append(kept, r)
		}
	}
	return kept
}

// isMadeOf reports whether most of its members are in two or more narrower crowds, which then are the places.
func (r region) isMadeOf(crowds []region) bool {
	var parts []region
	members := 0
	for _, c := range crowds {
		if c.P < Level && c.radius < r.radius/1.5 && c.overlaps([]region{r}) && !c.overlaps(parts) {
			parts, members = append(parts, c), members+len(c.Members)
		}
	}
	return len(parts) > 1 && 3*members > 2*len(r.Members)
}

// qValues returns, for each of some rising p-values, the part of the tests up to it that are expected to be false
// (Storey, Taylor and Siegmund 2004). The weak tests tell how many have no effect. Where those are few, a place
// needs less evidence of its own.
func qValues(p []float64) []float64 {
	const weak = 0.25
	strong, _ := slices.BinarySearch(p, weak)
	nulls := min(float64(len(p)-strong+1)/(1-weak), float64(len(p)))
	q, least := slices.Repeat([]float64{1}, len(p)), 1.0
	for rank := strong; rank > 0; rank-- {
		least = min(least, p[rank-1]*nulls/float64(rank))
		q[rank-1] = least
	}
	return q
}

func (r region) overlaps(others []region) bool {
	return slices.ContainsFunc(others, func(other region) bool {
		return other.Cell == r.Cell && cmplx.Abs(other.Centre-r.Centre) < max(other.radius, r.radius)
	})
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
