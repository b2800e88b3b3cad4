package trackfile

import (
	"bufio"
	"bytes"
	"io"
	"slices"
	"strings"
)

// delimitedRows are the rows of a text table. encoding/csv would not do: it
// knows neither runs of spaces nor CR line ends, and allocates for every row.
type delimitedRows struct {
	lines     *lineReader
	delimiter byte
	cells     [][]byte
	// shortcut, unless nil, is offered each line first. Those that it takes make no row.
	shortcut func(line []byte) bool
}

func readDelimited(r *bufio.Reader, o Options) (*File, error) {
	lines := newLineReader(r)
	var start []row
	numeric, size := 0, 0
	for numeric < headDataRows && lines.number < headRows && (size < headSize || len(start) < 6) {
		line, err := lines.record()
		if err == io.EOF {
			break
		} else if err != nil {
			return nil, err
		}
		start = append(start, row{cells: [][]byte{bytes.Clone(line)}, line: lines.number, cut: lines.cut})
		size += len(line)
		if mostlyDigits(line) && !bytes.HasPrefix(line, []byte("# ")) {
			numeric++
		}
	}
	var best, byTabs *layout
	for _, delimiter := range []byte("\t;,| ") {
		head := slices.Clone(start)
		for i := range head {
			if bytes.Count(head[i].cells[0], []byte{delimiter}) >= maxColumns && delimiter != ' ' {
				return nil, tooWide(head[i].line)
			}
			head[i].split(head[i].cells[0], delimiter, nil)
			if len(head[i].cells) > maxColumns {
				return nil, tooWide(head[i].line)
			}
		}
		l := findLayout(head, delimiter, o.Columns)
		if delimiter == '\t' {
			byTabs = l
		}
		if best == nil || slices.Compare(l.merit[:], best.merit[:]) > 0 {
			best = l
		}
	}
	header := row{cells: bytes.Fields([]byte(o.names))}
	if o.names != "" && len(best.labels) == 0 && len(header.cells) == best.width && o.Columns == (Columns{}) {
		best = findLayout(slices.Insert(best.head, best.first, header), best.delimiter, o.Columns)
		best.notes = append(best.notes, Note{NoteAssumed, "By the file's name, its columns are " +
			strings.ReplaceAll(o.names, " ", ", ") + ".", "If they are not, give --columns."})
	} else if best.delimiter == ' ' && best.doubt == "" && best.recognized > 0 && !o.Columns.byNumber() &&
		best.mayBeShifted(start) {
		best.doubt = "the cells are apart by single blanks, and an empty cell or a name with a blank may have " +
			"shifted the header"
	}
	if best.delimiter == ' ' && byTabs.recognized > 1 && byTabs.width > 1 && !slices.Equal(best.labels, byTabs.labels) {
		best.notes = append(best.notes, Note{NoteAssumed,
			"The header fits the rows only if any run of tabs and blanks counts as one separator, so it is read so.",
			"If that shifts the columns, give --columns by number."})
	}
	return readTable(best, &delimitedRows{lines: lines, delimiter: best.delimiter}, o)
}

// mayBeShifted reports whether a table with single blanks between its cells has
// a hole in its header that its rows lack. lines holds the lines of the head, unsplit.
func (l *layout) mayBeShifted(lines []row) bool {
	// holes returns where a line has empty cells, in cells from its start.
	holes := func(r row) (at []int) {
		cells := 0
		for cell := range bytes.SplitSeq(r.cells[0], []byte(" ")) {
			if len(cell) == 0 {
				at = append(at, cells)
			} else if cell[0] != '[' && cell[0] != '(' {
				cells++
			}
		}
		return at
	}
	if l.first == 0 || l.first+1 >= len(lines) || l.width < 4 || l.head[l.first-1].comment {
		return false
	}
	header, first := holes(lines[l.first-1]), holes(lines[l.first])
	if len(header) != 1 || len(first) > 1 || slices.Equal(header, first) {
		return false
	}
	// A stray blank at an end of the header is usual, unless a known name then falls in two.
	inside := header[0] > 0 && header[0] < l.width
	for i := 1; i < len(l.names); i++ {
		inside = inside || l.names[i] != "" && isKnownName(l.names[i-1]+l.names[i])
	}
	return inside || len(first) == 1 && first[0] > 0 && first[0] < l.width
}

func mostlyDigits(line []byte) bool {
	balance := 0
	for _, c := range line {
		if c >= '0' && c <= '9' {
			balance++
		} else if c|0x20 >= 'a' && c|0x20 <= 'z' {
			balance--
		}
	}
	return balance > 0
}

func (d *delimitedRows) next(r *row) error {
	line, err := d.lines.record()
	for err == nil && d.lines.unquoted && d.shortcut != nil && d.shortcut(line) {
		line, err = d.lines.record()
	}
	if err != nil {
		return err
	}
	r.line, r.cut = d.lines.number, d.lines.cut
	r.split(line, d.delimiter, d.cells[:0])
	d.cells = r.cells
	if len(r.cells) > maxColumns {
		return tooWide(r.line)
	}
	return nil
}

// split sets the row's cells, appending them to the given slice. A space as
// the delimiter stands for any run of blanks.
func (r *row) split(line []byte, delimiter byte, cells [][]byte) {
	if len(line) > 0 && line[0] == ' ' {
		line = bytes.TrimLeft(line, " ")
	}
	r.marked = isComment(line)
	r.splitCells(line, delimiter, cells)
	r.comment = r.marked && !r.looksLikeData()
	if r.comment {
		r.splitCells(bytes.TrimLeft(line, "#%/ "), delimiter, cells)
	}
}

func (r *row) splitCells(line []byte, delimiter byte, cells [][]byte) {
	if delimiter == ' ' {
		line = trim(line)
	} else if len(line) > 0 && bytes.IndexByte(line, '"') < 0 {
		r.cells = splitUnquoted(line, delimiter, cells)
		return
	}
	for more := len(line) > 0; more && len(cells) <= maxColumns; {
		var cell []byte
		cell, line, more = cutCell(line, delimiter)
		cell = trim(cell)
		switch last := len(cells) - 1; {
		case delimiter != ' ':
			cells = append(cells, cell)
		case len(cell) == 0:
			cells = append(cells, []byte("NA"))
		case last >= 0 && (cell[0] == '[' || cell[0] == '(') && cells[last][0] > '9' && len(cells[last]) < 100:
			cells[last] = slices.Concat(cells[last], []byte(" "), cell) // "x [um]" is one name
		default:
			cells = append(cells, cell)
		}
	}
	r.cells = cells
}

// splitUnquoted is the short way for the usual line.
func splitUnquoted(line []byte, delimiter byte, cells [][]byte) [][]byte {
	from := 0
	for i, c := range line {
		if c == delimiter {
			cells, from = append(cells, trim(line[from:i])), i+1
		}
	}
	return append(cells, trim(line[from:]))
}

func cutCell(line []byte, delimiter byte) (cell, rest []byte, more bool) {
	end := 0
	for end < len(line) && line[end] == ' ' {
		end++
	}
	var inQuotes []byte
	if end < len(line) && line[end] == '"' {
		inQuotes, end = unquote(line, end)
	}
	after := end
	for end < len(line) && line[end] != delimiter && (delimiter != ' ' || line[end] != '\t') {
		end++
	}
	// Text after the closing mark means that this delimiter is wrong, or the cell is no number.
	cell = line[:end]
	if inQuotes != nil && len(trim(line[after:end])) == 0 {
		cell = inQuotes
	}
	if end == len(line) {
		return cell, nil, false
	}
	rest = line[end+1:]
	if delimiter == ' ' {
		rest = bytes.TrimLeft(rest, " \t")
	}
	return cell, rest, true
}

// unquote returns the quoted text that opens at from, and where it ends.
func unquote(line []byte, from int) (cell []byte, end int) {
	doubled := false
	for end = from + 1; end < len(line); end++ {
		if line[end] == '"' {
			if end+1 == len(line) || line[end+1] != '"' {
				break
			}
			doubled, end = true, end+1
		}
	}
	cell = line[from+1 : end]
	if doubled {
		cell = bytes.ReplaceAll(cell, []byte(`""`), []byte(`"`))
	}
	return cell, min(end+1, len(line))
}
