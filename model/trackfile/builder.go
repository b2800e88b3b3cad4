package trackfile

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// idList numbers names as they come: those of tracks, and also of cells, dates and other texts.
type idList struct {
	ids   []string
	index map[string]int32
}

func (l *idList) trackNamed(id string) int32 {
	if l.index == nil {
		l.index = map[string]int32{}
	}
	track, known := l.index[id]
	if !known {
		track = int32(len(l.ids))
		l.index[id], l.ids = track, append(l.ids, id)
	}
	return track
}

// builder collects points in any order, and makes tracks of them.
type builder struct {
	ctx    context.Context
	limit  int
	input  *meter
	roles  []role
	values [numericRoles][]float64
	track  []int32 // of each point, as an index of ids
	idList
	// cells names those of the file, if it has several, and cellOf holds that of each ID.
	cells  []string
	cellOf []int32
	// conditions is nil unless a column may hold them.
	conditions *conditions

	units [numericRoles]string // as the file writes them
	// interval and pixelSize are zero unless the file states them.
	interval, pixelSize float64
	hint                string // see writer.hint
	notes               []Note
	excused             int // points with no position that a note has already accounted for

	// firstFrame, unless nil, gives that of a track whose rows are counted as frames.
	firstFrame func(id string) float64
	// blank counts the rows that have no position, and unlinked those whose ID says that they have no track.
	// marked counts the points that were read and then found to be lost or unlinked.
	blank, unlinked, marked int

	repeatedTracks int
}

// newBuilder returns one that keeps a value of each of the roles for every point.
func newBuilder(o Options, roles ...role) *builder {
	return &builder{ctx: o.ctx, limit: o.MaxPoints, input: o.input, roles: roles}
}

func (b *builder) advise(kind NoteKind, text, advice string) {
	b.notes = append(b.notes, Note{kind, text, advice})
}

func (b *builder) note(format string, args ...any) {
	b.advise(NoteAssumed, fmt.Sprintf(format, args...), "")
}

func (b *builder) leftOut(n int, noun, why string) {
	if n > 0 {
		b.notes = append(b.notes, leftOutNote(n, noun, why))
	}
}

func leftOutNote(n int, noun, why string) Note {
	return Note{Kind: NoteLeftOut, Text: fmt.Sprintf("Left out %s %s.", count(n, noun), why)}
}

func (b *builder) add(track int32, values *[numericRoles]float64) error {
	if len(b.track) >= b.limit || len(b.ids) > b.limit {
		return tooManyPoints(b.limit)
	}
	if len(b.track)%4096 == 0 && b.ctx.Err() != nil {
		return b.ctx.Err()
	}
	if len(b.track)%4096 == 0 && b.input.packsTooWell(len(b.track)) {
		return tooCompressed()
	}
	if len(b.track) == cap(b.track) {
		// Unlike slices.Grow, this leaves new memory untouched until it is needed.
		b.track = append(room[int32](len(b.track)+b.expected()), b.track...)
		for _, r := range b.roles {
			b.values[r] = append(room[float64](cap(b.track)), b.values[r]...)
		}
	}
	b.track = append(b.track, track)
	if c := b.conditions; c != nil {
		c.ofPoint = append(c.ofPoint, c.current)
	}
	for _, r := range b.roles {
		b.values[r] = append(b.values[r], values[r])
	}
	return nil
}

// expected returns the room to make for more points. Going by the share of the
// file that is left spares a large one most of its copying.
func (b *builder) expected() int {
	n := len(b.track)
	if b.input == nil || n < 60_000 || b.input.read >= b.input.size {
		return n + 256
	}
	left := float64(b.input.size)/float64(b.input.read) - 1
	return min(int(float64(n)*(left*1.1+0.05)), b.limit-n)
}

func (b *builder) finish() (*File, error) {
	b.index = nil
	b.dropEmptyColumns()
	for i, v := range b.values[roleFrame] {
		b.values[roleFrame][i] = math.RoundToEven(v)
	}
	if b.clock() == nil {
		b.countRowsAsFrames()
	}
	f := &File{mended: map[mending]bool{}}
	order := b.withoutLost(f, b.order(f))
	if err := b.ctx.Err(); err != nil {
		return nil, err
	}
	if len(order) == 0 {
		return nil, fault(0, "it holds no points", "Choose a file with tracks in it")
	}
	inOrder := len(order) == len(b.track) && slices.IsSorted(order)
	for r, column := range b.values {
		if column != nil && !(inOrder && cap(column) < len(column)*5/4) {
			b.values[r] = make([]float64, len(order))
			for i, from := range order {
				b.values[r][i] = column[from]
			}
		}
	}
	b.dropEmptyColumns() // a column's only values may have been in rows that are now left out
	if err := b.setLengths(f); err != nil {
		return nil, err
	}
	if err := b.setTimes(f); err != nil {
		return nil, err
	}
	b.noteRepeats(f)
	b.cutReusedIDs(f)
	b.setConditions(f, order)
	f.Units, f.Dt = f.common.Units, f.common.Dt
	f.PixelSize = b.pixelSize
	f.addNotes(b.notes...)
	return f, nil
}

func (b *builder) dropEmptyColumns() {
	for r := roleY; r < numericRoles; r++ {
		column := b.values[r]
		first := slices.IndexFunc(column, func(v float64) bool { return !math.IsNaN(v) })
		if first < 0 || r == roleZ &&
			!slices.ContainsFunc(column, func(v float64) bool { return v != column[first] && !math.IsNaN(v) }) {
			b.values[r] = nil
		}
	}
}

const noClock = "No frame or time column: each row is taken as the next frame."

func (b *builder) countRowsAsFrames() {
	seen := make([]float64, len(b.ids))
	for i := 0; i < len(seen) && b.firstFrame != nil; i++ {
		seen[i] = b.firstFrame(b.ids[i])
	}
	b.values[roleFrame] = make([]float64, len(b.track))
	for i, track := range b.track {
		b.values[roleFrame][i] = seen[track]
		seen[track]++
	}
	b.note(noClock)
}

// clock returns the frames of the points, or else their times. It is nil if there are neither.
func (b *builder) clock() []float64 {
	if b.values[roleFrame] != nil {
		return b.values[roleFrame]
	}
	return b.values[roleTime]
}

// order returns the usable points sorted by track and time, and sets the
// file's IDs and the ends of its tracks.
func (b *builder) order(f *File) []int32 {
	clock := b.clock()
	needed := slices.DeleteFunc([][]float64{b.values[roleX], b.values[roleY], b.values[roleZ], clock},
		func(c []float64) bool { return c == nil })
	next, gaps := make([]int32, len(b.ids)), 0
	for i, track := range b.track {
		usable := true
		for _, column := range needed {
			usable = usable && !math.IsNaN(column[i])
		}
		if usable {
			next[track]++
		} else {
			b.track[i], gaps = -1, gaps+1
		}
	}
	b.blank = gaps - b.excused
	b.leftOut(b.blank, "row", "with no position or time; such a row is a gap")

	tracks := sortedIDs(b.ids)
	total := int32(0)
	for _, track := range tracks {
		next[track], total = total, total+next[track]
	}
	order := room[int32](int(total))[:total]
	for i, track := range b.track {
		if track >= 0 {
			order[next[track]] = int32(i)
			next[track]++
		}
	}
	byTime := func(i, j int32) int { return cmp.Or(cmp.Compare(clock[i], clock[j]), cmp.Compare(i, j)) }
	same := func(i, j int32) bool {
		return clock[i] == clock[j] && !slices.ContainsFunc(needed, func(c []float64) bool { return c[i] != c[j] })
	}
	f.ids, f.ends = make([]string, 0, len(tracks)), make([]int32, 0, len(tracks))
	kept, from := order[:0], int32(0)
	for _, track := range tracks {
		points := order[from:next[track]]
		from = next[track]
		if len(points) > 0 && b.ctx.Err() == nil {
			if !rising(clock, points) {
				slices.SortFunc(points, byTime)
				if b.values[roleFrame] != nil || !timesAreCoarse(points, clock, same) {
					points = slices.CompactFunc(points, same)
				}
			}
			kept = append(kept, points...)
			f.ids, f.ends = append(f.ids, b.ids[track]), append(f.ends, int32(len(kept)))
			if b.cells != nil {
				f.Cells, f.cellOf = b.cells, append(f.cellOf, b.cellOf[track])
			}
		}
	}
	b.leftOut(len(order)-len(kept), "row", "that repeated another exactly")
	return kept
}

// timesAreCoarse reports whether most points that share a time differ in position.
// The few that do not are then chance, and no copies of a row.
func timesAreCoarse(sorted []int32, clock []float64, same func(i, j int32) bool) bool {
	balance := 0
	for k := 1; k < len(sorted); k++ {
		if same(sorted[k-1], sorted[k]) {
			balance--
		} else if clock[sorted[k-1]] == clock[sorted[k]] {
			balance++
		}
	}
	return balance > 0
}

func rising(clock []float64, points []int32) bool {
	for i := 1; i < len(points); i++ {
		if clock[points[i]] <= clock[points[i-1]] {
			return false
		}
	}
	return true
}

// sortedIDs returns the indexes of the IDs, numbers first and by value.
func sortedIDs(ids []string) []int32 {
	order, values := make([]int32, len(ids)), make([]float64, len(ids))
	for i, id := range ids {
		order[i], values[i] = int32(i), math.Inf(1)
		if v, err := strconv.ParseFloat(id, 64); err == nil {
			values[i] = v
		}
	}
	slices.SortFunc(order, func(i, j int32) int {
		if c := cmp.Compare(values[i], values[j]); c != 0 {
			return c
		}
		return cmp.Or(len(ids[i])-len(ids[j]), strings.Compare(ids[i], ids[j]))
	})
	return order
}

// noteRepeats names the tracks that have two points in a frame.
func (b *builder) noteRepeats(f *File) {
	var names []string
	for i, id := range f.ids {
		from, to := f.bounds(i)
		for j := from + 1; j < to; j++ {
			if f.common.Frame[j] == f.common.Frame[j-1] {
				b.repeatedTracks++
				if len(names) < 5 {
					names = append(names, quoted(id))
				}
				break
			}
		}
	}
	if b.repeatedTracks == 0 {
		return
	}
	if b.repeatedTracks > len(names) {
		names = append(names, "...")
	}
	cause := "a track that branches, or one ID shared by several particles. If a column parts those, name it " +
		"with --by. Or else track again without splitting and merging"
	if b.values[roleFrame] == nil && !allWhole(b.values[roleTime]) {
		cause = "rounded times, or a track that branches. Export the frame numbers, or use --columns t=none and --dt"
	}
	b.note("Not fitted: %s with several points in one frame (%s). The likely cause is %s.",
		count(b.repeatedTracks, "track"), strings.Join(names, ", "), cause)
}

// finishAs makes the file of a format that is no table, and names that.
func (b *builder) finishAs(format string) (*File, error) {
	f, err := b.finish()
	if err == nil {
		f.Writer, f.Format = format, format
	}
	return f, err
}
