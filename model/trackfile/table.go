package trackfile

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/corral/corral/model/trackfile/internal/xlsx"
)

// table turns rows into points.
type table struct {
	*layout
	chosen     Columns
	points     *builder
	numeric    []role
	negatives  bool // the ID -1 means no track
	lastID     []byte
	lastTrack  int32
	mark       byte // the decimal mark seen so far, on markLine
	markLine   int
	calendar   calendar
	candidates []*candidate
	// cell names that of the last row, and cellKey is the same as the file has it.
	cell    string
	cellKey []byte

	// unitCell is the unit of a table that has it in every row.
	unitCell []byte

	// rows counts those of data. The rest count those that were left out, for the notes.
	rows                                           int
	untracked, repeats, cut, commented, unreadable int
	// Blank rows are pending until a row of data follows them.
	blanks, pendingBlanks int

	firstUnreadable *Error
	unreadTime      string // a note
}

func readTable(l *layout, rest rowSource, o Options) (*File, error) {
	if err := l.refusal(rest); err != nil {
		return nil, err
	}
	if len(l.groups) > 0 {
		return readWide(l, rest, o)
	}
	return readNarrow(l, rest, o)
}

// readNarrow reads a table that has a row for each point.
func readNarrow(l *layout, rest rowSource, o Options) (*File, error) {
	t := &table{layout: l, chosen: o.Columns, lastTrack: -1, negatives: l.of(l.names, roleTrack) == "trajectory"}
	for r := range numericRoles {
		if l.column[r] >= 0 {
			t.numeric = append(t.numeric, r)
		}
	}
	t.points = newBuilder(o, t.numeric...)
	if err := t.findConditions(o.By); err != nil {
		return nil, err
	}
	t.watchCandidates()
	for i := l.first; i < len(l.head); i++ {
		if err := t.add(&l.head[i]); err != nil {
			return nil, err
		}
	}
	if text, ok := rest.(*delimitedRows); ok {
		text.shortcut = t.shortcut()
	}
	for r := new(row); ; {
		err := rest.next(r)
		if err == io.EOF {
			return t.finish()
		}
		if err == nil {
			err = t.add(r)
		}
		if err != nil {
			return nil, err
		}
	}
}

func (t *table) add(r *row) error {
	width := r.width()
	if r.marked && !t.holds(r) {
		if r.numbers() > 1 && len(r.cells) == t.width {
			t.commented++
		}
		return nil
	}
	if width == 0 && len(r.cells) != 1 {
		t.pendingBlanks++
		return nil
	}
	t.rows++
	if t.rows > 1 {
		t.blanks += t.pendingBlanks
	}
	t.pendingBlanks = 0

	var values [numericRoles]float64
	for _, role := range t.numeric {
		cell := r.cell(t.column[role])
		v, mark, ok := parseNumber(cell)
		if !ok && !isMissing(cell) {
			v, mark, ok = parseWithUnit(cell, t.of(t.units, role))
			if !ok && role == roleTime {
				v, ok = t.calendar.seconds(cell)
			}
			// The uncertainty is optional, and so is the time beside a frame.
			if !ok && role < roleSigma && (role != roleTime || t.column[roleFrame] < 0) {
				return t.skip(r, role)
			}
			if !ok && role == roleTime && t.unreadTime == "" {
				t.unreadTime = fmt.Sprintf("Times that are not numbers are ignored, such as %s on line %d.",
					quoted(text(cell)), r.line)
			}
		}
		if !ok {
			v = math.NaN()
		}
		if mark != t.mark && mark != 0 {
			if err := t.noteMark(mark, cell, r.line); err != nil {
				return err
			}
		}
		values[role] = v
	}
	if frame := values[roleFrame]; math.Abs(frame-math.RoundToEven(frame)) > 1e-3 {
		return t.askForColumns(r.line,
			fmt.Sprintf("the frame %s is not a whole number", quoted(text(r.cell(t.column[roleFrame])))),
			"If that column holds times, say so with --columns t="+strconv.Itoa(t.column[roleFrame]+1))
	}
	if r.cut && len(r.cells) < t.width {
		t.cut++
		return nil
	}
	if err := t.checkRow(r); err != nil {
		return err
	}
	if unit := r.cell(t.column[roleUnit]); len(unit) > 0 && !bytes.Equal(unit, t.unitCell) {
		if t.unitCell != nil && !bytes.EqualFold(unit, t.unitCell) {
			return fault(r.line, fmt.Sprintf("the unit changes from %s to %s", quoted(text(t.unitCell)),
				quoted(text(unit))), "Export the positions alone, in one unit")
		}
		t.unitCell = bytes.Clone(unit)
	}
	track, err := t.track(r)
	if err != nil {
		return err
	}
	if track < 0 {
		t.untracked++
		return nil
	}
	t.watch(r)
	if c := t.points.conditions; c != nil {
		c.enter(r)
	}
	return t.points.add(track, &values)
}

// holds reports whether a marked row is one of the table's, whose first cell only happens to start as a comment does.
func (t *table) holds(r *row) bool {
	firstIsNumber := slices.Contains(t.column[:numericRoles], 0)
	return !r.comment && !firstIsNumber && isNumber(r.cell(t.column[roleX])) && t.checkRow(r) == nil
}

// noteMark refuses a mix of decimal marks, in which one must stand for thousands.
func (t *table) noteMark(mark byte, cell []byte, line int) error {
	if t.mark != 0 && t.delimiter != 0 {
		return fault(line,
			fmt.Sprintf("%s has a %q, but line %d has a %q as its decimal mark",
				quoted(text(cell)), mark, t.markLine, t.mark),
			"Save the file with one decimal mark and no thousands separators")
	}
	if t.mark != 0 && mark == ',' && len(cell)-bytes.IndexByte(cell, ',') == 4 {
		return fault(line, quoted(text(cell))+" is text, and its comma may mark decimals or thousands",
			"Turn the cell into a number")
	}
	t.mark, t.markLine = mark, line
	return nil
}

// skip leaves out a row that has text where the role needs a number.
func (t *table) skip(r *row, needy role) error {
	if h := t.headerIn(r); h != nil {
		// Joined files repeat the header. Theirs must be the same.
		otherUnit := func(r role) bool { return h.of(h.units, r) != "" && h.of(h.units, r) != t.of(t.units, r) }
		if h.column != t.column || slices.ContainsFunc(t.numeric, otherUnit) {
			return fault(r.line, "a second header starts here, with other columns or units",
				"Keep each table in a file of its own")
		}
		t.repeats++
		if t.column[roleTrack] < 0 && !t.hasClock() {
			return fault(r.line, "a second table starts here, and nothing tells its track from the first",
				"Add a track column, or keep each table in a file of its own")
		}
		return nil
	}
	t.unreadable++
	if t.unreadable == 1 && string(r.cell(t.column[needy])) == xlsx.Unevaluated {
		t.firstUnreadable = fault(r.line, fmt.Sprintf("%v is %s", needy, xlsx.Unevaluated),
			"Open the workbook in a spreadsheet program, and save it again")
	} else if t.unreadable == 1 {
		t.firstUnreadable = t.askForColumns(r.line,
			fmt.Sprintf("%v is %s, which is not a number", needy, quoted(text(r.cell(t.column[needy])))),
			"Mend such cells, or choose another column with --columns")
	}
	if t.unreadable > 1000 && t.unreadable > t.rows/2 {
		return t.firstUnreadable
	}
	if !t.hasClock() && t.lastTrack >= 0 {
		// Rows stand for frames here, so this one leaves a gap.
		t.points.excused++
		t.watch(r)
		return t.points.add(t.lastTrack, &[numericRoles]float64{roleX: math.NaN()})
	}
	return nil
}

// headerIn returns the header that the row holds, or nil.
func (t *table) headerIn(r *row) *header {
	if r.numbers() == 0 && r.width() > t.column[roleX] {
		if h := newHeader(r.cells, nil, t.chosen); h.recognized > 0 && h.column[roleX] >= 0 {
			return h
		}
	}
	return nil
}

// track returns the index of the row's track, or -1 if it has none.
func (t *table) track(r *row) (int32, error) {
	if t.enterCell(r) {
		t.lastTrack = -1
	}
	if t.column[roleTrack] < 0 && t.column[roleCluster] < 0 && t.lastTrack >= 0 {
		return t.lastTrack, nil
	}
	id := r.cell(t.column[roleTrack])
	if t.column[roleTrack] < 0 {
		id = []byte("1")
	}
	if t.lastTrack >= 0 && t.column[roleCluster] < 0 && bytes.Equal(id, t.lastID) {
		return t.lastTrack, nil
	}
	t.lastID, t.lastTrack = append(t.lastID[:0], id...), -1
	if isNoTrack(id) {
		return -1, nil
	}
	name, mark := trackName(id)
	if mark != 0 && mark != t.mark {
		if err := t.noteMark(mark, id, r.line); err != nil {
			return -1, err
		}
	}
	if t.negatives && name == "-1" {
		t.points.unlinked++
		return -1, nil
	}
	if t.column[roleCluster] >= 0 {
		name = text(r.cell(t.column[roleCluster])) + "/" + name
	}
	t.lastTrack = t.points.trackNamed(t.inCell(name))
	return t.lastTrack, nil
}

// isNoTrack reports whether an ID says that the point belongs to none. TrackMate writes ø.
func isNoTrack(id []byte) bool { return isMissing(id) || string(id) == "ø" }

// trackName returns an ID as text. A whole number loses any decimals, whose mark is then returned.
func trackName(id []byte) (name string, mark byte) {
	v, mark, ok := parseNumber(id)
	if ok && v == math.Trunc(v) && math.Abs(v) < 1e15 && (mark != 0 || bytes.ContainsAny(id, "eE+")) {
		return strconv.FormatInt(int64(v), 10), mark
	}
	return text(id), 0
}
