package places

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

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
