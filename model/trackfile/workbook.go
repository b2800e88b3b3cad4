package trackfile

import (
	"bufio"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/corral/corral/model/trackfile/internal/xlsx"
)

// maxInMemory bounds the unpacked size of a workbook or a .mat file, since it is held in memory.
const maxInMemory = 4 << 30

func readWorkbook(r *bufio.Reader, o Options) (*File, error) {
	data, err := o.readAll(r)
	if err != nil {
		return nil, err
	}
	book, err := xlsx.Open(data, o.unpacker(len(data)))
	if errors.Is(err, xlsx.ErrNumPy) {
		return nil, fault(0, "this is a NumPy .npz archive, which is not read",
			`Save the one array of tracks by itself: numpy.save("tracks.npy", numpy.load(FILE)[NAME])`)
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
			damage.Error(),
			"Unpack it, or save it again as .xlsx or CSV")
	}
	return nil, err
}

// likeness ranks sheets by how much they look like tracks.
func (l *layout) likeness() int {
	if l.doubt != "" || l.recognized == 0 {
		return min(l.width, 1)
	}
	score := 2
	if l.column[roleFrame] >= 0 || l.column[roleTime] >= 0 {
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

// readSheets reads the sheet that looks most like tracks, and names any others that have some.
func readSheets(book *xlsx.Book, o Options) (*File, error) {
	var names, others []string
	var best *layout
	var chosen string
	var rest *sheetRows
	for _, sheet := range book.Sheets {
		names = append(names, sheet.Name)
		if o.Sheet != "" && !strings.EqualFold(sheet.Name, o.Sheet) {
			continue
		}
		rows, err := book.Rows(sheet, maxColumns)
		if err != nil {
			return nil, err
		}
		source := &sheetRows{rows: rows}
		head, err := takeHead(source)
		if err != nil {
			return nil, err
		}
		l := findLayout(head, 0, o.Columns)
		if l.likeness() >= 2 {
			others = append(others, sheet.Name)
		}
		if best == nil || l.likeness() > best.likeness() {
			best, chosen, rest = l, sheet.Name, source
		}
	}
	if best == nil {
		return nil, fault(0, "there is no sheet "+quoted(o.Sheet), "Give --sheet one of: "+strings.Join(names, ", "))
	}
	f, err := readTable(best, rest, o)
	if e := new(Error); errors.As(err, &e) && len(names) > 1 {
		e.Cause = fmt.Sprintf("on sheet %s, %s", quoted(chosen), e.Cause)
	}
	if err != nil {
		return nil, err
	}
	f.Format += " on sheet " + quoted(chosen)
	for _, name := range slices.DeleteFunc(others, func(name string) bool { return name == chosen }) {
		f.addNotes(Note{
			NoteLeftOut, "Sheet " + quoted(name) + " may hold tracks too, and was not read.", "Choose it with --sheet.",
		})
	}
	return f, nil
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
