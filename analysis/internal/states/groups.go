package states

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/internal/motion"
)

// Class is one of the three fractions of a file's answer.
type Class int

// The classes.
const (
	Bound Class = iota
	InCorrals
	Mobile
)

// Members holds, for each state of a model, the part of it that belongs to something.
type Members []float64

// Any reports whether there is any.
func (m Members) Any() bool { return floats.Sum(m) > 0 }

// Only returns the members that are a part of one state.
func (file *File) Only(k int, part float64) Members {
	m := make(Members, len(file.States))
	m[k] = part
	return m
}

// MembersOf returns the members of some groups together.
func (file *File) MembersOf(groups []Group) Members {
	all := make(Members, len(file.States))
	for _, g := range groups {
		floats.Add(all, g.Members)
	}
	return all
}

// Group is the states that the field would call one population.
type Group struct {
	Class   Class
	Reading analysis.Motion
	Members Members
	// Continuum means that its states only slice a spread of D.
	Continuum bool
	// Narrow means that it holds corrals which are too narrow to count as such.
	Narrow bool
}

// The ratios of D between neighbouring mobile states under which they are one population.
const (
	// sameD joins two that differ only in their noise, or by less than a track of a few dozen steps can tell.
	sameD = 1.7
	// slicedD joins three or more. A smooth spread of D comes out as states that are 2 to 4 times apart.
	slicedD = 5
)

// Groups sorts the states into populations, the least mobile first. boundBelow is as for [File.BoundBelow].
func (file *File) Groups(boundBelow float64) []Group {
	set := file.Data.Set
	limit := file.BoundBelow(boundBelow) * set.Dt / (set.Unit * set.Unit)
	bound := Group{Class: Bound, Reading: analysis.MotionNoiseOnly, Members: file.MembersOf(nil)}
	// A lone track that moves is not bound, unless a threshold is given.
	keepsReading := file.Own != nil && boundBelow == 0 && !motion.Is(file.Own.Motion, motion.Immobile)
	var confined, driven, mobile []Group
	for _, g := range file.apart() {
		narrow := g.Class == InCorrals && file.isNarrow(g.Members, limit)
		bound.Narrow = bound.Narrow || narrow
		for k, part := range g.Members {
			switch {
			case part == 0:
				continue
			case g.Class == InCorrals && !narrow && !file.neverArrives(k, limit):
				part = 0
			case g.Class == Mobile && keepsReading:
				part = 0
			case g.Class == Mobile:
				part = file.boundPart(k, limit)
			}
			bound.Members[k] += part
			g.Members[k] -= part
		}
		switch {
		case !g.Members.Any():
		case g.Class == InCorrals:
			confined = append(confined, g)
		case motion.Is(g.Reading, motion.Driven):
			driven = append(driven, g)
		default:
			mobile = append(mobile, g)
		}
	}
	groups := append(confined, file.joinMobile(mobile)...)
	if len(driven) > 0 {
		groups = append(groups, file.join(driven))
	}
	if bound.Members.Any() {
		groups = append(groups, bound)
	}
	return file.sorted(groups)
}

// apart returns a group for each family of corrals, and for each other state.
func (file *File) apart() (groups []Group) {
	families := map[int]int{}
	for k, s := range file.States {
		if at, known := families[s.Family]; known && s.Family > 0 {
			groups[at].Members[k] = 1
			continue
		}
		families[s.Family] = len(groups)
		g := Group{Class: Mobile, Reading: file.readingOf(s), Members: file.Only(k, 1)}
		if motion.Is(g.Reading, motion.Confined) {
			g.Class = InCorrals
		}
		groups = append(groups, g)
	}
	return groups
}

// strayed is the factor in its width by which a corral has left the one that earned its place, and so is not shown.
const strayed = 2

// leastDrive is the ratio of a velocity's part in the MSD to the diffusion's, over a typical track, from which
// a state counts as directed. Blur that is not allowed for makes steps carry on too, but for one frame only.
const leastDrive = 3

// readingOf names a state's motion, as far as the data show it.
func (file *File) readingOf(s chain.State) analysis.Motion {
	switch p := s.Process(); {
	case file.Own != nil:
		return file.Own.Motion
	case s.Confined() && file.shown != nil && !within(p.Width(), file.shown[s.Family-1].Width(), strayed):
		return analysis.MotionHeldBack
	case s.Motion.Kind == motion.Driven && p.VelocityVar*file.lag < leastDrive*2*p.D:
		return analysis.Motion(motion.First(motion.Diffusive).Name)
	}
	return analysis.Motion(s.Motion.Name)
}

// reach returns how far a group gets in a typical track, as a D.
func (file *File) reach(g Group) float64 {
	return file.Mean(file.Model, g.Members, func(m chain.Model, k int) float64 { return file.LongRangeD(m.States[k]) })
}

func (file *File) sorted(groups []Group) []Group {
	slices.SortStableFunc(groups, func(a, b Group) int {
		return cmp.Or(min(int(a.Class), 1)-min(int(b.Class), 1), cmp.Compare(file.reach(a), file.reach(b)))
	})
	return groups
}

// joinMobile joins the mobile states that do not stand apart in D.
func (file *File) joinMobile(groups []Group) (joined []Group) {
	groups = file.sorted(groups)
	for _, run := range file.runs(groups, slicedD) {
		parts := file.runs(run, sameD)
		if len(parts) >= 3 {
			parts = [][]Group{run}
		}
		for _, part := range parts {
			g := file.join(part)
			g.Continuum = len(part) >= 3 && file.reach(part[len(part)-1]) > sameD*file.reach(part[0])
			joined = append(joined, g)
		}
	}
	return joined
}

// runs cuts sorted groups wherever one reaches further than the last by the factor.
func (file *File) runs(groups []Group, factor float64) (runs [][]Group) {
	for i, g := range groups {
		if i == 0 || file.reach(g) > factor*file.reach(groups[i-1]) {
			runs = append(runs, nil)
		}
		runs[len(runs)-1] = append(runs[len(runs)-1], g)
	}
	return runs
}

// join makes one group of several. It has the reading, and the class, that most of their steps have.
func (file *File) join(groups []Group) (joined Group) {
	joined.Members = file.MembersOf(groups)
	steps, byReading := file.Steps(), map[analysis.Motion]float64{}
	for _, g := range groups {
		byReading[g.Reading] += floats.Dot(g.Members, steps)
		if byReading[g.Reading] >= byReading[joined.Reading] {
			joined.Class, joined.Reading = g.Class, g.Reading
		}
		joined.Continuum = joined.Continuum || g.Continuum
		joined.Narrow = joined.Narrow || g.Narrow
	}
	return joined
}

// Regrouped returns so many groups, or one for each state if there are fewer. If there are too few groups, it
// first takes them all apart into their states. It then joins the neighbours that are most alike.
func (file *File) Regrouped(groups []Group, count int) []Group {
	if len(groups) < count {
		var single []Group
		for _, g := range groups {
			for k, part := range g.Members {
				if part > 0 {
					single = append(single, Group{Class: g.Class, Reading: g.Reading, Members: file.Only(k, part)})
				}
			}
		}
		groups = file.sorted(single)
	}
	groups = slices.Clone(groups)
	floor := file.NoiseVar() / file.lag // a D that cannot be told from none
	for len(groups) > count {
		at, least := 0, math.Inf(1)
		for i := range len(groups) - 1 {
			a, b := groups[i], groups[i+1]
			distance := math.Abs(math.Log((file.reach(b) + floor) / (file.reach(a) + floor)))
			if (a.Class == InCorrals) != (b.Class == InCorrals) {
				distance += 100 // only as a last resort
			}
			if distance < least {
				at, least = i, distance
			}
		}
		groups = slices.Replace(groups, at, at+2, file.join(groups[at:at+2]))
	}
	return groups
}
