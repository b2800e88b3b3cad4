package trackfile

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// Trackers mark a spot that is lost with a position such as (0, 0), -999 or 1e9, and one that is in no track with an ID
// such as -1. Each of those can be real too, so the look of a value only makes it a suspect. How it moves decides.

// sorted is the usable points of a builder, track by track.
type sorted struct {
	*File
	order []int32
	// With oneAxis, y repeats x.
	x, y    []float64
	oneAxis bool
}

func (s sorted) points(track int) []int32 {
	from, to := s.bounds(track)
	return s.order[from:to]
}

func (s sorted) distance(i, j int32) float64 { return math.Hypot(s.x[i]-s.x[j], s.y[i]-s.y[j]) }

// steps returns the sorted lengths of those in a sample of some tracks that have no suspect at either end.
func (s sorted) steps(ofTrack func(track int) bool, suspect func(i int32) bool) (lengths []float64) {
	const enough = 100_000
	for track := 0; track < s.Len(); track += 1 + len(s.order)/enough {
		if !ofTrack(track) {
			continue
		}
		points := s.points(track)
		for k := 1; k < min(len(points), enough); k++ {
			if !suspect(points[k]) && !suspect(points[k-1]) {
				lengths = append(lengths, s.distance(points[k], points[k-1]))
			}
		}
	}
	slices.Sort(lengths)
	return lengths
}

// withoutLost returns the order of the points less those that are lost or unlinked, and mends the file's tracks to match.
func (b *builder) withoutLost(f *File, order []int32) []int32 {
	s := sorted{f, order, b.values[roleX], b.values[roleY], b.values[roleY] == nil}
	if s.oneAxis {
		s.y = s.x
	}
	lost, unlinked := s.lostPoints(s.marks()), s.unlinkedTracks()
	if z := b.values[roleZ]; z != nil { // it may be a whole plane, or zero
		maps.Copy(lost, sorted{f, order, z, z, true}.lostPoints(func(i int32) ([2]float64, bool) {
			return [2]float64{z[i]}, looksMarked(z[i])
		}))
	}
	if len(lost)+len(unlinked)+b.unlinked == 0 {
		return order
	}
	old, kept, example := *f, order[:0:0], ""
	f.ids, f.ends, f.cellOf = nil, nil, nil
	s.File = &old
	for track, id := range old.ids {
		if unlinked[track] {
			b.unlinked += len(s.points(track))
			continue
		}
		before := len(kept)
		for _, i := range s.points(track) {
			if !lost[i] {
				kept = append(kept, i)
				continue
			}
			f.mended[mending{NoteLostPoints, id}] = true
			if example == "" {
				example = "one at " + b.position(i) + " in track " + quoted(id)
			}
		}
		if len(kept) > before {
			f.addPartOf(&old, track, id, int32(len(kept)))
		}
	}
	b.marked = len(order) - len(kept)
	if example != "" {
		b.advise(NoteLostPoints, fmt.Sprintf("Left out %s whose position means “lost”, such as %s.",
			count(len(lost), "point"), example), "")
	}
	if b.unlinked > 0 {
		b.advise(NoteLostPoints, "Left out "+count(b.unlinked, "point")+" whose ID means “not linked”.", "")
	}
	return kept
}

// addPartOf adds a track that is made of points of one in old, and lies in the same cell.
func (f *File) addPartOf(old *File, track int, id string, end int32) {
	f.ids, f.ends = append(f.ids, id), append(f.ends, end)
	if old.cellOf != nil {
		f.cellOf = append(f.cellOf, old.cellOf[track])
	}
}

// position gives that of a point as the file has it.
func (b *builder) position(i int32) string {
	var values []string
	for _, axis := range b.values[:roleZ+1] {
		if axis != nil {
			values = append(values, fmt.Sprintf("%g", axis[i]))
		}
	}
	return "(" + strings.Join(values, ", ") + ")"
}

// far is how many long steps a lost point lies from its neighbours, at least.
const far = 10

// looksMarked reports whether a value is huge, all nines as -999.9 is, or the end of a range of integers.
func looksMarked(v float64) bool {
	if v = math.Abs(v); v < 999 || v >= 1e9 {
		return v >= 1e9
	}
	below := math.Pow10(int(math.Ceil(math.Log10(v)))) - v
	isNines := func(last float64) bool { return math.Abs(below/last-1) < 0.01 }
	return v == 1<<15-1 || v == 1<<15 || v == 1<<16-1 || slices.ContainsFunc([]float64{1, 0.1, 0.01, 0.001}, isNines)
}

// marker reports whether point i may hold a mark, and returns that. A coordinate that is no part of it is zero.
type marker func(i int32) (mark [2]float64, suspect bool)

func (m marker) suspects(i int32) bool {
	_, suspect := m(i)
	return suspect
}

// marks suspects the usual values, and any at which several leaps of the file begin or end.
func (s sorted) marks() marker {
	const fewestLeaps = 3 // a lone stray point makes two
	steps := s.steps(func(int) bool { return true }, func(int32) bool { return false })
	still, _ := slices.BinarySearch(steps, math.SmallestNonzeroFloat64)
	leaps := [2]map[float64]int{{}, {}}
	for track := 0; track < s.Len() && still < len(steps); track++ {
		points, limit := s.points(track), 2*far*steps[(still+len(steps))/2]
		for k := 1; k < len(points); k++ {
			for a, pos := range [2][]float64{s.x, s.y} {
				if from, to := pos[points[k-1]], pos[points[k]]; math.Abs(to-from) > limit {
					leaps[a][from]++
					leaps[a][to]++
				}
			}
		}
	}
	for a := range leaps {
		maps.DeleteFunc(leaps[a], func(_ float64, count int) bool { return count < fewestLeaps })
	}
	return func(i int32) (mark [2]float64, suspect bool) {
		at := [2]float64{s.x[i], s.y[i]}
		if at == [2]float64{0, 0} || at == [2]float64{-1, -1} {
			return at, true
		}
		for a, v := range at {
			if looksMarked(v) || leaps[a][v] > 0 {
				mark[a], suspect = v, true
			}
		}
		return mark, suspect
	}
}

// run is some successive points of a track that may hold one mark.
type run struct {
	points []int32
	// nearest is the distance to the nearer of the points on each side that are no suspects, or NaN if there is none.
	nearest float64
	// ownStep is the median of those between its track's other points.
	ownStep float64
	first   bool
}

// lostPoints returns the suspects whose mark is one: in most of its runs it lies far from the track, or repeats.
func (s sorted) lostPoints(markOf marker) map[int32]bool {
	const (
		absurd         = 1000 // long steps
		fewestInCoarse = 3    // runs, where whole numbers are common by chance
	)
	lost := map[int32]bool{}
	if !slices.ContainsFunc(s.order, markOf.suspects) {
		return lost
	}
	steps := s.steps(func(int) bool { return true }, markOf.suspects)
	if len(steps) == 0 || steps[len(steps)-1] == 0 {
		return lost
	}
	some := s.order[:min(len(s.order), 1000)]
	fractional := slices.DeleteFunc(slices.Clone(some), func(i int32) bool { return s.x[i] == math.Trunc(s.x[i]) })
	coarse := 10*len(fractional) < len(some)
	still, _ := slices.BinarySearch(steps, math.SmallestNonzeroFloat64)
	long := steps[max(len(steps)*99/100, still)]
	// With many digits, no measured position is the same twice in a row.
	neverRepeats := len(steps) >= 100 && 1000*still < len(steps) && !coarse && !s.oneAxis
	for mark, runs := range s.runsByMark(markOf) {
		sure := 0
		for _, r := range runs {
			repeats := len(r.points) > 1 && s.distance(r.points[0], r.points[1]) == 0
			if r.nearest > far*max(long, r.ownStep) || neverRepeats && repeats {
				sure++
			}
		}
		isMark := 2*sure >= len(runs) && (!coarse || sure >= fewestInCoarse || slices.ContainsFunc(mark[:], looksMarked))
		for _, r := range runs {
			startsThere := r.first && len(r.points) == 1 && r.nearest <= long
			for _, i := range r.points {
				if isMark && !startsThere || r.nearest > absurd*max(long, r.ownStep) {
					lost[i] = true
				}
			}
		}
	}
	return lost
}

// runsByMark returns those of the suspects.
func (s sorted) runsByMark(markOf marker) map[[2]float64][]run {
	runs := map[[2]float64][]run{}
	for track := range s.Len() {
		points := s.points(track)
		if !slices.ContainsFunc(points, markOf.suspects) {
			continue
		}
		ownStep := s.medianStep(slices.DeleteFunc(slices.Clone(points), markOf.suspects))
		before, after := -1, 0 // the nearest that are no suspects
		for from, to := 0, 0; from < len(points); from = to {
			i := points[from]
			mark, is := markOf(i)
			if to = from + 1; !is {
				before = from
				continue
			}
			for ; to < len(points); to++ {
				if next, is := markOf(points[to]); !is || next != mark {
					break
				}
			}
			for after = max(after, to); after < len(points) && markOf.suspects(points[after]); {
				after++
			}
			r := run{points[from:to], math.NaN(), ownStep, from == 0}
			for _, k := range []int{before, after} {
				if k >= 0 && k < len(points) && !(s.distance(i, points[k]) > r.nearest) {
					r.nearest = s.distance(i, points[k])
				}
			}
			runs[mark] = append(runs[mark], r)
		}
	}
	return runs
}

// medianStep returns that from each of some points to the next, or zero if there is none.
func (s sorted) medianStep(points []int32) float64 {
	var steps []float64
	for k := 1; k < len(points); k++ {
		steps = append(steps, s.distance(points[k], points[k-1]))
	}
	if steps == nil {
		return 0
	}
	return median(steps)
}

// markedID reports whether a track's ID is one that trackers give to spots in no track. It is sure of any but zero.
// A great one is no mark if the track before it has the number before.
func (s sorted) markedID(track int) (marked, sure bool) {
	number := func(id string) float64 { return numberOrNaN([]byte(id[strings.LastIndexByte(id, '/')+1:])) }
	v := number(s.ids[track])
	follows := func(other int) bool { return other >= 0 && other < s.Len() && math.Abs(number(s.ids[other])-v) <= 1 }
	isLarge := slices.Contains([]float64{255, 999, 9999, 99999, 1<<16 - 1, 1<<31 - 1, 1<<32 - 1, 1 << 63, 1 << 64}, v)
	sure = v == -1 || v < 0 && !follows(track+1) || isLarge && !follows(track-1)
	return sure || v == 0, sure
}

// unlinkedTracks returns those with such an ID whose points lie anywhere among the other tracks.
func (s sorted) unlinkedTracks() map[int]bool {
	const (
		longer       = 5  // times a long step of the other tracks
		likeField    = 3  // the factor within which its steps match the distances between those
		fewestPoints = 20 // to judge a memory by
	)
	isOther := func(track int) bool { marked, _ := s.markedID(track); return !marked }
	unlinked := map[int]bool{}
	var others []float64
	var field float64
	for track := range s.Len() {
		points := s.points(track)
		if len(points) < 2 || isOther(track) {
			continue
		}
		if others == nil {
			others = s.steps(isOther, func(int32) bool { return false })
			field = s.medianStep(s.firstPoints(isOther))
		}
		if len(others) == 0 {
			break
		}
		var acrossHalf []float64
		for k, i := range points {
			acrossHalf = append(acrossHalf, s.distance(i, points[(k+len(points)/2)%len(points)]))
		}
		step, long := s.medianStep(points), others[len(others)*9/10]
		// A fast molecule gets further in half its track than in a step, and a list of spots does not.
		forgets := len(points) >= fewestPoints && step > 0.7*median(acrossHalf)
		anywhere := forgets && step > field/likeField && step < field*likeField
		if _, sure := s.markedID(track); sure {
			unlinked[track] = step > longer*long || anywhere && step > long
		} else {
			unlinked[track] = step > longer*long && anywhere
		}
	}
	maps.DeleteFunc(unlinked, func(_ int, is bool) bool { return !is })
	return unlinked
}

// firstPoints returns that of each of some tracks.
func (s sorted) firstPoints(ofTrack func(track int) bool) (first []int32) {
	for track := range s.Len() {
		if ofTrack(track) {
			first = append(first, s.points(track)[0])
		}
	}
	return first
}

// median reorders the values.
func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}
