package trackfile

import (
	"bufio"
	"errors"
	"fmt"
	"strings"

	"github.com/corral/corral/model/trackfile/internal/xlsx"
)

func readWorkbook(r *bufio.Reader, o Options) (*File, error) {
	data, err := o.readAll(r)
	if err != nil {
		return nil, err
	}
	book, err := xlsx.Open(data, o.unpacker(len(data)))
	if errors.Is(err, xlsx.ErrNumPy) {
		return readNumPyArchive(data, o)
	}
	if err == nil {
		var f *File
		f, err = readSheets(book, o)
		if err == nil {
			return f, nil
		}
	}
	if damage := new(xlsx.Damage); errors.As(err, &damage) && !errors.As(err, new(*Error)) && o.ctx.Err() == nil {
		return nil, fault(damage.Row, "this is a zip archive or a damaged workbook, not a readable .xlsx: "+
			damage.Error(), "Unpack it, or save it again as .xlsx or CSV")
	}
	return nil, err
}

// likeness ranks sheets by how much they look like tracks.
func (l *layout) likeness() int {
	if l.doubt != "" || l.recognized == 0 {
		return min(l.width, 1)
	}
	score := 2
	if l.hasClock() {
		score += 2
	}
	// In a summary with a row for each track, no ID comes twice.
	ids := map[string]bool{}
	for _, r := range l.head[l.first:] {
		ids[string(r.cell(l.column[roleTrack]))] = true
	}
	if len(l.groups) > 0 || l.column[roleTrack] >= 0 && (len(ids) < len(l.head)-l.first || score > 2) {
		score++
	}
	return score
}

// sheet is one that has been looked at.
type sheet struct {
	xlsx.Sheet
	// Either it has a layout and the rows after that, or it failed.
	layout *layout
	rest   *sheetRows
	err    error
}

func openSheet(book *xlsx.Book, which xlsx.Sheet, chosen Columns) (s sheet) {
	rows, err := book.Rows(which, maxColumns)
	s = sheet{Sheet: which, rest: &sheetRows{rows}, err: err}
	var head []row
	if s.err == nil {
		head, s.err = takeHead(s.rest)
	}
	if s.err == nil {
		s.layout = findLayout(head, 0, chosen)
	}
	return s
}

// holdsTracks is the least likeness of a sheet that does.
const holdsTracks = 2

// rank puts first the visible sheets that hold tracks, then any that failed, and then the hidden ones.
func (s sheet) rank() int {
	const visible, failed = 100, 50
	switch {
	case s.err != nil:
		return failed
	case s.Hidden:
		return 2 * s.layout.likeness()
	case s.layout.likeness() >= holdsTracks:
		return visible + s.layout.likeness()
	}
	return 2*s.layout.likeness() + 1
}

// readSheets reads the sheet that looks most like tracks, and names any others that may have some.
func readSheets(book *xlsx.Book, o Options) (*File, error) {
	var names []string
	var best *sheet
	var notes []Note
	for _, which := range book.Sheets {
		names = append(names, which.Name)
		if o.Sheet != "" && !strings.EqualFold(which.Name, o.Sheet) {
			continue
		}
		s := openSheet(book, which, o.Columns)
		if o.ctx.Err() != nil {
			return nil, o.ctx.Err()
		}
		if best == nil {
			best = &s
			continue
		}
		if s.rank() > best.rank() {
			*best, s = s, *best
		}
		notes = append(notes, s.passedOver()...)
	}
	if best == nil {
		return nil, fault(0, "there is no sheet "+quoted(o.Sheet), "Give --sheet one of: "+strings.Join(names, ", "))
	}
	var f *File
	err := best.err
	if err == nil {
		f, err = readTable(best.layout, best.rest, o)
	}
	if e := new(Error); errors.As(err, &e) && len(names) > 1 {
		e.Cause = fmt.Sprintf("on sheet %s, %s", quoted(best.Name), e.Cause)
	}
	if err != nil {
		return nil, err
	}
	f.Format += " on sheet " + quoted(best.Name)
	if best.Hidden {
		f.Format += ", which is hidden"
	}
	if hidden := best.rest.rows.Hidden; hidden > 0 {
		f.addNotes(Note{NoteAssumed, "The sheet hides " + count(hidden, "row") + ", as a filter does. They are read too.",
			"Delete them if they are not meant."})
	}
	f.addNotes(notes...)
	return f, nil
}

// passedOver returns the note for a sheet that was not read, if it needs one.
func (s sheet) passedOver() []Note {
	name := "Sheet " + quoted(s.Name)
	if s.Hidden {
		name += ", which is hidden,"
	}
	switch {
	case s.err != nil:
		return []Note{{Kind: NoteLeftOut, Text: name + " is damaged or too wide, and was not read."}}
	case s.layout.likeness() >= holdsTracks:
		return []Note{{NoteLeftOut, name + " may hold tracks too, and was not read.", "Choose it with --sheet."}}
	}
	return nil
}

type sheetRows struct{ rows *xlsx.Rows }

func (s *sheetRows) next(r *row) error {
	cells, number, err := s.rows.Next()
	if errors.Is(err, xlsx.ErrTooWide) {
		return tooWide(number)
	}
	for i, cell := range cells {
		cells[i] = trim(cell)
	}
	*r = row{cells: cells, line: number}
	r.marked = isComment(r.cell(0))
	r.comment = r.marked && !r.looksLikeData()
	return err
}
