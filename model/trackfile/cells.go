package trackfile

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
)

// A table may hold several movies or cells, and number its tracks within each.
// So while it is read, an ID is the cell's name, a mark, and the track's own.

const cellMark = "\x00"

// mostCells is the number past which they are too many to be measured one by one.
const mostCells = 200

var (
	movieWord = regexp.MustCompile(`^(metadata|source|movie|video|image|file|fov|field|fieldofview|scene|` +
		`series|stack|well|sample|dataset|experiment|replicate|condition|recording|run|trial|roi){1,2}` +
		`(id|no|nr|num|number|idx|index|name|path)?$`)
	// cellWord names the track itself in a table that has no other.
	cellWord = regexp.MustCompile(`^(cell|nucleus)(id|no|nr|num|number|idx|index|name|label)?$`)
)

// recognizeCells finds the columns that name the movie or the cell, unless there is a choice.
// Failing a name, it takes a text that the first rows share, which counts only if IDs start again under it.
func (h *header) recognizeCells(choice string, below []row) {
	hasTracks := h.column[roleTrack] >= 0 || slices.ContainsFunc(h.names, func(name string) bool {
		return !cellWord.MatchString(name) && (name == "id" || trackWord.MatchString(name))
	})
	for at, name := range h.names {
		if choice == "" && !h.inUse(at) && (movieWord.MatchString(name) || hasTracks && cellWord.MatchString(name)) {
			h.cellColumns = append(h.cellColumns, at)
		}
	}
	for at := 0; at < len(h.names) && choice == "" && hasTracks && len(h.cellColumns) == 0 && len(below) > 1; at++ {
		first := below[0].cell(at)
		if !h.inUse(at) && !isNumber(first) && !isMissing(first) &&
			!slices.ContainsFunc(below, func(r row) bool { return string(r.cell(at)) != string(first) }) {
			h.cellColumns, h.cellByValue = []int{at}, true
		}
	}
	if h.column[roleCell] >= 0 {
		h.cellColumns = []int{h.column[roleCell]}
	} else if len(h.cellColumns) > 0 {
		h.column[roleCell] = h.cellColumns[0]
	}
}

// enterCell reads the row's cell, and reports whether that is another than the last row's.
func (t *table) enterCell(r *row) bool {
	if len(t.cellColumns) == 0 {
		return false
	}
	last := len(t.cellKey)
	for _, at := range t.cellColumns {
		t.cellKey = append(append(t.cellKey, r.cell(at)...), 0)
	}
	if len(t.cellKey)-last == len(t.cellColumns) && last > 0 { // a name may stand on its first row only
		t.cellKey = t.cellKey[:last]
		return false
	}
	same := string(t.cellKey[:last]) == string(t.cellKey[last:])
	t.cellKey = append(t.cellKey[:0], t.cellKey[last:]...)
	if same {
		return false
	}
	var parts []string
	for _, at := range t.cellColumns {
		name, _ := trackName(r.cell(at))
		parts = append(parts, strings.ReplaceAll(name, cellMark, ""))
	}
	t.cell = strings.Join(parts, "/")
	return true
}

// inCell returns the ID of a track of the last row's cell.
func (t *table) inCell(name string) string {
	if len(t.cellColumns) == 0 {
		return name
	}
	return t.cell + cellMark + name
}

// settleCells gives each track its cell and its final ID, which starts with the cell's name only if IDs start again.
func (t *table) settleCells() {
	if len(t.cellColumns) == 0 {
		return
	}
	b := t.points
	var cells, own idList
	cellOf, ownOf := make([]int32, len(b.ids)), make([]int32, len(b.ids))
	for i, id := range b.ids {
		cell, name, _ := strings.Cut(id, cellMark)
		cellOf[i], ownOf[i] = cells.trackNamed(cell), own.trackNamed(name)
	}
	restart := len(own.ids) < len(b.ids)
	runsOn := restart && t.chosen.choice[roleCell] == "" && b.runOn(ownOf, len(own.ids))
	if len(cells.ids) == 1 || t.cellByValue && !restart || runsOn {
		if at := t.column[roleCell]; len(cells.ids) > 1 {
			b.advise(NoteLeftOut, fmt.Sprintf("%s has %d values, and may name the movie. It is not read, since %s.",
				t.mention(at), len(cells.ids), map[bool]string{
					true: "the tracks carry on from one to the next", false: "no ID starts again under it",
				}[runsOn]), fmt.Sprintf("If it does, give --columns cell=%d.", at+1))
		}
		for i, track := range b.track {
			b.track[i] = ownOf[track]
		}
		b.ids, t.column[roleCell] = own.ids, -1
		return
	}
	for i, id := range b.ids {
		b.ids[i] = own.ids[ownOf[i]]
		if restart {
			b.ids[i] = strings.Replace(id, cellMark, "/", 1)
		}
	}
	const advice = "If it names none, give --columns cell=none."
	column, number := t.mention(t.column[roleCell]), count(len(cells.ids), "cell")
	if len(cells.ids) > mostCells || len(cells.ids) == len(b.ids) {
		b.advise(NoteAssumed, column+" names "+number+", whose tracks are kept apart and measured together.", advice)
		return
	}
	b.cells, b.cellOf = cells.ids, cellOf
	b.advise(NoteAssumed, column+" splits the file into "+number+".", advice)
}

// runOn reports whether the tracks that share an ID mostly go on from each other, in time and in place. Then the
// column labels points, as one for the file of each frame does. ownOf numbers each track's ID among so many.
func (b *builder) runOn(ownOf []int32, ids int) bool {
	const near = 5 // mean steps
	x, clock := b.values[roleX], b.clock()
	last := slices.Repeat([]int{-1}, ids)
	var moves, steps, changes float64
	var leaps []float64
	for i, track := range b.track {
		j := last[ownOf[track]]
		last[ownOf[track]] = i
		switch {
		case j < 0 || math.IsNaN(x[i]-x[j]):
		case b.track[j] == track:
			moves, steps = moves+math.Abs(x[i]-x[j]), steps+1
		default:
			changes++
			if clock == nil || clock[i] > clock[j] {
				leaps = append(leaps, math.Abs(x[i]-x[j]))
			}
		}
	}
	leaps = slices.DeleteFunc(leaps, func(leap float64) bool { return steps > changes && leap > near*moves/steps })
	return float64(len(leaps)) > changes/2
}
