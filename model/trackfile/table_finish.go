package trackfile

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"github.com/corral/corral/model"
)

const linkFirst = "Link the localizations into tracks first, with swift, TrackMate or trackpy for example"

// finish makes the file, once all rows are in.
func (t *table) finish() (*File, error) {
	b := t.points
	if t.unreadable > 0 && (t.unreadable > 3 && t.unreadable > t.rows/10 || len(b.track) == b.excused) {
		return nil, t.firstUnreadable
	}
	if len(b.track) == 0 && t.untracked > 0 {
		return nil, fault(0, "no row belongs to a track", linkFirst)
	}
	mayBeTrack := t.chooseCandidate()
	note, err := t.calendar.settle(b.values[roleTime])
	if err != nil {
		return nil, err
	} else if note != "" {
		b.advise(NoteInterval, note, "Give --dt if the frame interval comes out wrong.")
	}
	if err := t.checkColumns(); err != nil {
		return nil, err
	}
	if err := t.partSharedIDs(); err != nil {
		return nil, err
	}
	t.settleCells()
	t.setUnits()
	b.notes = append(b.notes, t.notes...)
	t.noteRows()
	t.noteSpareClock()
	t.noteRivals()
	t.noteOtherParticles()
	b.firstFrame = t.firstFrame
	f, err := b.finish()
	if err != nil {
		return nil, err
	}
	if t.column[roleTrack] < 0 {
		if err := t.takeAsOneTrack(f, mayBeTrack); err != nil {
			return nil, err
		}
	}
	t.dropSpotWidth(f)
	// Spots that are in no track are usual. But if the tracks are single points too, an ID stood only on a first row.
	expected := t.rows - b.blank - b.marked - t.untracked
	if kept := f.Points(); 2*kept < expected || kept < t.untracked && 2*kept < 3*f.Len() {
		f.addNotes(Note{Kind: NoteLost,
			Text: fmt.Sprintf("Only %d of the %d rows are points of a track.", kept, t.rows)})
	}
	if t.spotWidth != "" {
		f.addNotes(Note{NoteSigma, "The column " + quoted(t.spotWidth) +
			" looks like the spot's width, so it is not taken as the uncertainty.",
			"If it is the uncertainty, name it with --columns sigma=NAME."})
	}
	for r := range numericRoles {
		if b.values[r] == nil && r != roleFrame && r != roleTime {
			t.column[r] = -1
		}
	}
	f.Writer, f.Format = t.from.name, fmt.Sprintf("%s (%s)", t.from.name, t.describe())
	return f, nil
}

// firstFrame returns that of a track whose rows are counted as frames. It is zero unless its padding was trimmed.
func (t *table) firstFrame(id string) float64 {
	if number, err := strconv.Atoi(id); err == nil && number >= 1 && number <= len(t.blocks) {
		return float64(t.blocks[number-1].first)
	}
	return 0
}

// checkColumns says so if an axis or a clock has no values. It refuses a table in which most positions lack one.
func (t *table) checkColumns() error {
	values := &t.points.values
	for _, r := range []role{roleY, roleZ, roleFrame, roleTime} {
		var has, lacks int
		for i, v := range values[r] {
			if !math.IsNaN(v) {
				has++
			} else if !math.IsNaN(values[roleX][i]) {
				lacks++
			}
		}
		spare := r == roleTime && t.column[roleFrame] >= 0 || r == roleZ && has == 0
		switch {
		case lacks <= has:
		case has == 0:
			kind := NoteLost
			if spare {
				kind = NoteAssumed
			}
			t.points.advise(kind, fmt.Sprintf("%s holds no numbers, so there is no %v.", t.mention(t.column[r]), r), "")
		case !spare:
			return t.askForColumns(0, fmt.Sprintf("%d of the %d positions have no %v", lacks, has+lacks, r),
				fmt.Sprintf("Fill in the empty cells, as after merged ones, or give --columns %v=none", r))
		}
	}
	return nil
}

// takeAsOneTrack says so in a note, or refuses if frames repeat. mayBeTrack is a column to suggest, or -1.
func (t *table) takeAsOneTrack(f *File, mayBeTrack int) error {
	const repeats = "several points share a frame and no column names their tracks"
	choice := t.chosen
	choice.choice[roleTrack] = columnNumber(mayBeTrack)
	switch repeated := t.points.repeatedTracks > 0; {
	case repeated && mayBeTrack >= 0:
		e := t.askForColumns(0, repeats, fmt.Sprintf("%s may be the track: if so, give --columns %v. "+
			"If not, these are unlinked localizations. %s", t.mention(mayBeTrack), choice, linkFirst))
		e.Suggested = choice
		return e
	case repeated:
		return t.askForColumns(0, repeats+", so these look like unlinked localizations",
			linkFirst+"; or name the column with --columns track=NAME; or, if the times are only rounded, use "+
				"--columns t=none and --dt")
	case mayBeTrack >= 0:
		f.addNotes(Note{NoteAssumed, "No track column: all rows are taken as one track. " + t.mention(mayBeTrack) +
			" may name tracks.",
			fmt.Sprintf("If so, give --columns %v.", choice)})
	case f.cellOf != nil:
		f.addNotes(Note{Text: "No track column: the rows of each movie are taken as one track."})
	default:
		f.addNotes(Note{Text: "No track column: all rows are taken as one track."})
	}
	return nil
}

// setUnits tells the builder the units that the header, the cells or the writer's habits give.
func (t *table) setUnits() {
	b := t.points
	for r := range b.units {
		b.units[r] = t.of(t.units, role(r))
	}
	b.hint = t.from.hint
	b.units[roleX] = cmp.Or(b.units[roleX], text(t.unitCell), t.from.unit)
	b.units[roleZ] = cmp.Or(b.units[roleZ], text(t.unitCell), t.from.zUnit)
	if b.lengthOf(roleX).known && isInPixels(t.of(t.names, roleSigma)) {
		b.units[roleSigma] = cmp.Or(b.units[roleSigma], model.Pixel)
	}
	b.pixelSize, b.interval = t.statedCalibration()
	if b.interval > 0 && b.values[roleTime] == nil || t.calendar.sawDate || t.calendar.sawClocks {
		b.units[roleTime] = model.Second
	}
	if t.calendar.crossMidnight(b.values[roleTime]) {
		b.note("The clock times are taken to run past midnight.")
	}
}

func (t *table) noteRows() {
	b := t.points
	if t.mark == ',' {
		b.note("Commas in numbers are read as decimal marks.")
	}
	if t.unreadTime != "" {
		b.note("%s", t.unreadTime)
	}
	b.leftOut(t.untracked-b.unlinked, "row", "with no track")
	b.leftOut(t.repeats, "row", "that repeated the header")
	b.leftOut(t.commented, "row", "marked as a comment")
	b.leftOut(t.cut, "row", "cut short by the end of the file")
	if e := t.firstUnreadable; e != nil {
		b.leftOut(t.unreadable, "row", fmt.Sprintf("that could not be read; on line %d, %s", e.Line, e.Cause))
	}
	if !t.hasClock() {
		b.leftOut(t.blanks, "blank row", "between the points; write NaN there if a frame is missing")
	}
}
