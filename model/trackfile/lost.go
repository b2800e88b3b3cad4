package trackfile

import (
	"fmt"
	"math"
	"slices"
	"strconv"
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
		points := s.points(track)
		for k := 1; k < min(len(points), enough) && ofTrack(track); k++ {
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
	lost, unlinked := s.lostPoints(b.values[roleZ]), s.unlinkedTracks()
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
				example = fmt.Sprintf("one at x = %g in track %s", s.x[i], quoted(id))
			}
		}
		if len(kept) > before {
			f.ids, f.ends = append(f.ids, id), append(f.ends, int32(len(kept)))
		}
		if len(kept) > before && old.cellOf != nil {
			f.cellOf = append(f.cellOf, old.cellOf[track])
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

// run is some successive points of a track that are suspects, and are all in one place.
type run struct {
	points []int32
	// nearest is the distance to the nearer of the points on each side that are no suspects, or NaN if there is none.
	nearest float64
	first   bool
}

// lostPoints returns those whose position is a mark. z may be nil.
func (s sorted) lostPoints(z []float64) map[int32]bool {
	const (
		far, absurd = 10, 1000 // times nearly the longest step
		huge        = 1e9
	)
	whole := 0
	for _, i := range s.order[:min(len(s.order), 1000)] {
		if s.x[i] == math.Trunc(s.x[i]) {
			whole++
		}
	}
	allWhole := 10*whole > 9*min(len(s.order), 1000)
	isMark := func(v float64) bool {
		return math.Abs(v) >= huge || !allWhole && math.Abs(v) >= 999 && v == math.Trunc(v)
	}
	suspect := func(i int32) bool {
		x, y := s.x[i], s.y[i]
		onDiagonal := x == y && x == math.Trunc(x) && (!allWhole || x <= 0)
		return onDiagonal || isMark(x) || isMark(y) || z != nil && math.Abs(z[i]) >= huge
	}
	if !slices.ContainsFunc(s.order, suspect) {
		return nil
	}
	steps := s.steps(func(int) bool { return true }, suspect)
	if len(steps) == 0 || steps[len(steps)-1] == 0 {
		return nil
	}
	still, _ := slices.BinarySearch(steps, math.SmallestNonzeroFloat64)
	long := steps[max(len(steps)*99/100, still)]
	// With many digits, no measured position is the same twice in a row.
	neverRepeats := len(steps) >= 100 && 1000*still < len(steps) && !allWhole && !s.oneAxis
	lost := map[int32]bool{}
	for _, runs := range s.runsByPlace(suspect) {
		sure := 0
		for _, r := range runs {
			if r.nearest > far*long || neverRepeats && len(r.points) > 1 {
				sure++
			}
		}
		isMarkHere := 2*sure >= len(runs) && (!allWhole || sure >= 3)
		for _, r := range runs {
			startsThere := r.first && len(r.points) == 1 && r.nearest <= long
			for _, i := range r.points {
				if isMarkHere && !startsThere || r.nearest > absurd*long || z != nil && math.Abs(z[i]) >= huge {
					lost[i] = true
				}
			}
		}
	}
	return lost
}

// runsByPlace returns those of the suspects.
func (s sorted) runsByPlace(suspect func(i int32) bool) map[[2]float64][]run {
	runs := map[[2]float64][]run{}
	for track := range s.Len() {
		points := s.points(track)
		before, after := -1, 0 // the nearest that are no suspects
		for from, to := 0, 0; from < len(points); from = to {
			i := points[from]
			if to = from + 1; !suspect(i) {
				before = from
				continue
			}
			for to < len(points) && s.x[points[to]] == s.x[i] && s.y[points[to]] == s.y[i] {
				to++
			}
			for after = max(after, to); after < len(points) && suspect(points[after]); {
				after++
			}
			r := run{points[from:to], math.NaN(), from == 0}
			for _, k := range []int{before, after} {
				if k >= 0 && k < len(points) && !(s.distance(i, points[k]) > r.nearest) {
					r.nearest = s.distance(i, points[k])
				}
			}
			runs[[2]float64{s.x[i], s.y[i]}] = append(runs[[2]float64{s.x[i], s.y[i]}], r)
		}
	}
	return runs
}

// markedID reports whether an ID is one that trackers give to spots in no track, and whether it is negative.
func markedID(id string) (marked, negative bool) {
	v, err := strconv.ParseFloat(id[strings.LastIndexByte(id, '/')+1:], 64)
	marks := []float64{
		0, -1, -999, -9999, 9999, 99999, 1<<16 - 1, 1<<31 - 1, -1 << 31, 1<<32 - 1, 1 << 63, -1 << 63, 1 << 64,
	}
	return err == nil && slices.Contains(marks, v), v < 0
}

// unlinkedTracks returns those with such an ID whose points lie anywhere.
func (s sorted) unlinkedTracks() map[int]bool {
	const (
		far          = 5  // times a long step of the other tracks
		fewestPoints = 20 // to judge a memory by
	)
	isMarked := func(track int) bool { marked, _ := markedID(s.ids[track]); return marked }
	unlinked, none := map[int]bool{}, func(int32) bool { return false }
	var others []float64
	for track, id := range s.ids {
		points := s.points(track)
		if len(points) < 2 || !isMarked(track) {
			continue
		}
		if others == nil {
			others = s.steps(func(track int) bool { return !isMarked(track) }, none)
		}
		var steps, acrossHalf []float64
		for k := 1; k < len(points); k++ {
			steps = append(steps, s.distance(points[k], points[k-1]))
			acrossHalf = append(acrossHalf, s.distance(points[k], points[(k+len(points)/2)%len(points)]))
		}
		// A fast molecule gets further in half its track than in a step, and a list of spots does not.
		_, negative := markedID(id)
		forgets := len(points) >= fewestPoints && median(steps) > 0.7*median(acrossHalf)
		if len(others) > 0 && median(steps) > far*others[len(others)*9/10] && (negative || forgets) {
			unlinked[track] = true
		}
	}
	return unlinked
}

// median reorders the values.
func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}
