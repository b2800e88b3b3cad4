package trackfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// leap is a step that may lead from one molecule to another with the same ID.
type leap struct {
	// to is the index of the point that it leads to.
	to int
	// long means that it spans a long gap. tooFar means that the molecule could not have got so far in that time,
	// and unlikely that it seldom would, while any other in the field could be there.
	long, tooFar, unlikely bool
}

// leaps returns the steps of the file that span a long gap, or go too far.
func (f *File) leaps() (leaps []leap) {
	const (
		longGap     = 10  // frames, and times the usual step of the track
		tooFar      = 25  // times the squared displacement of a fast molecule, which diffusion never passes
		seldom      = 1.3 // times that, which diffusion passes once in twenty
		partOfField = 0.1 // of the squared distance between two tracks
	)
	frame, x, y := f.common.Frame, f.common.Pos[0], f.common.Pos[1]
	square := func(i, j int) float64 {
		if y == nil {
			return (x[i] - x[j]) * (x[i] - x[j])
		}
		return (x[i]-x[j])*(x[i]-x[j]) + (y[i]-y[j])*(y[i]-y[j])
	}
	var squares, apart []float64
	hasLongGap := false
	f.eachStep(func(i int) { hasLongGap = hasLongGap || frame[i]-frame[i-1] >= longGap })
	if !hasLongGap {
		return nil
	}
	f.eachStep(func(i int) {
		if gap := frame[i] - frame[i-1]; gap > 0 && gap < longGap && i%(1+f.Points()/100_000) == 0 {
			squares = append(squares, square(i, i-1)/gap)
		}
	})
	for track := 1; track < f.Len(); track += 1 + f.Len()/1000 {
		apart = append(apart, square(int(f.ends[track-1])-1, int(f.ends[track])-1))
	}
	if len(squares) == 0 {
		return nil
	}
	slices.Sort(squares)
	// A bound molecule may have been one of the fast ones while it was dark.
	fast, field := squares[len(squares)*9/10], math.Inf(1)
	if len(apart) > 0 {
		field = median(apart)
	}
	var own, gaps []float64
	for track := range f.Len() {
		from, to := f.bounds(track)
		own, gaps = own[:0], gaps[:0]
		for i := from + 1; i < to; i++ {
			gaps = append(gaps, frame[i]-frame[i-1])
			if gap := frame[i] - frame[i-1]; gap > 0 && gap < longGap {
				own = append(own, square(i, i-1)/gap)
			}
		}
		if len(gaps) == 0 || slices.Min(gaps) == 0 {
			continue
		}
		step, usualGap := fast, 1.0
		if len(own) > 2 {
			step = max(step, median(own))
		}
		if len(gaps) > 4 {
			usualGap = max(median(gaps), 1)
		}
		speed := f.speedOf(from, to, longGap*usualGap)
		for i := from + 1; i < to; i++ {
			gap, distance := frame[i]-frame[i-1], square(i, i-1)
			beyond := math.Pow(max(math.Sqrt(distance)-speed*gap, 0), 2)
			l := leap{
				to: i, long: gap >= longGap*usualGap, tooFar: beyond > tooFar*step*max(gap, 1),
				unlikely: distance > partOfField*field && beyond > seldom*step*gap,
			}
			if l.long || l.tooFar {
				leaps = append(leaps, l)
			}
		}
	}
	return leaps
}

// speedOf returns that of some points in a frame, over their steps that are shorter than a gap. It is zero unless
// they carry on far more than diffusion would by chance.
func (f *File) speedOf(from, to int, gap float64) float64 {
	const beyondChance = 6
	var net [2]float64
	var squares, frames float64
	for i := from + 1; i < to; i++ {
		if f.common.Frame[i]-f.common.Frame[i-1] >= gap {
			continue
		}
		frames += f.common.Frame[i] - f.common.Frame[i-1]
		for a, pos := range f.common.Pos[:2] {
			if pos != nil {
				net[a] += pos[i] - pos[i-1]
				squares += (pos[i] - pos[i-1]) * (pos[i] - pos[i-1])
			}
		}
	}
	if distance := math.Hypot(net[0], net[1]); distance*distance > beyondChance*squares {
		return distance / frames
	}
	return 0
}

// cutReusedIDs cuts each track where it comes back too far away after a long gap. If a quarter of the long gaps
// lead unlikely far, the file uses its IDs again as a rule, and every leap is cut. To keep those that
// land near by chance would make free molecules look confined.
func (b *builder) cutReusedIDs(f *File) {
	const fewestForRule = 5
	leaps := f.leaps()
	long, far := 0, 0
	for _, l := range leaps {
		if l.long {
			long++
		}
		if l.long && (l.tooFar || l.unlikely) {
			far++
		}
	}
	isRule := far >= fewestForRule && 4*far >= long
	why := "since IDs come back far away after long gaps, and so are used again"
	if !isRule {
		leaps = slices.DeleteFunc(leaps, func(l leap) bool { return !l.long || !l.tooFar })
		why = "where an ID comes back far away after a gap, and so is another molecule"
	}
	if len(leaps) == 0 {
		return
	}
	old, cuts, example := *f, len(leaps), ""
	f.ids, f.ends, f.cellOf = nil, nil, nil
	for track, id := range old.ids {
		for part := 1; ; part++ {
			name, end := id, old.ends[track]
			if part > 1 {
				name += "#" + strconv.Itoa(part)
				example = cmp.Or(example, quoted(id)+" goes on as "+quoted(name))
			}
			isCut := len(leaps) > 0 && leaps[0].to < int(end)
			if isCut {
				end, leaps = int32(leaps[0].to), leaps[1:]
			}
			if isCut || part > 1 {
				f.mended[mending{NoteReusedIDs, name}] = true
			}
			f.addPartOf(&old, track, name, end)
			if !isCut {
				break
			}
		}
	}
	text := fmt.Sprintf("Cut the tracks in %s, %s. For one, %s.", count(cuts, "place"), why, example)
	b.advise(NoteReusedIDs, text, "")
}
