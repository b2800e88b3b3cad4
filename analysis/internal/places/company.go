package places

import (
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// company says how often the molecules of a place are seen in it together.
type company struct {
	// arrivals counts its tracks, and met those that arrive while another is there.
	arrivals, met int
	// expected is how many visits would do that if they came at random.
	expected float64
	// brief means that it is in use for so small a part of the movie that one molecule could last as long.
	brief bool
}

// companyAt returns that of the likely members of a place, which are in the order of time.
func (s *search) companyAt(p Place) (c company) {
	const briefPart = 1.0 / 3
	members := slices.DeleteFunc(slices.Clone(p.Members), func(m Member) bool { return !m.Likely() })
	if len(members) == 0 {
		return c
	}
	first, last := members[0], members[len(members)-1]
	known, until, inUse := map[int]bool{}, first.Begins, 0.0
	for _, m := range members {
		if !known[m.Track] {
			known[m.Track] = true
			c.arrivals++
			if m.Begins < until {
				c.met++
			}
		}
		inUse += max(m.Ends-max(m.Begins, until), 0)
		until = max(until, m.Ends)
	}
	c.expected = float64(p.Visits-1) * inUse / (until - first.Begins)
	c.brief = s.progress(last.Piece)-s.progress(first.Piece) < briefPart
	return c
}

// mayBeOne reports whether one molecule that blinks could be all the visitors.
func (c company) mayBeOne() bool { return c.brief && c.met == 0 }

// crowded reports whether most tracks arrive beside another. A tracker then takes one molecule for its
// neighbour, which more often lies toward the centre, and so imitates a pull.
func (c company) crowded() bool { return 2*c.met > c.arrivals }

// withoutBlinkers says of each place what company it has. It leaves out those that may be one molecule, if the cell's
// brief places hold two at once far more seldom than visitors would by chance. If every corral may be one molecule,
// it leaves out the weak ones too, since their p-values take the visits for independent.
func (s *search) withoutBlinkers(regions []region) []region {
	var met, expected float64
	for k, r := range regions {
		c := s.companyAt(r.Place)
		regions[k].MayBeOne, regions[k].Crowded = c.mayBeOne(), c.crowded() && s.timed
		if c.brief {
			met += float64(c.met)
			expected += c.expected
		}
	}
	const strongLevel = 0.01
	blinkers := 2*met < expected && distuv.Poisson{Lambda: expected}.CDF(met) < Level
	someShared := slices.ContainsFunc(regions, func(r region) bool { return r.Kind == Corral && !r.MayBeOne })
	return slices.DeleteFunc(regions, func(r region) bool {
		return r.MayBeOne && (blinkers || r.Kind == Corral && !someShared && r.P > strongLevel)
	})
}
