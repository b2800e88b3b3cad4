package trackfile

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// layout is how the start of a table reads with one delimiter.
type layout struct {
	*header
	from      writer
	delimiter byte // 0 for a sheet or a matrix
	head      []row
	first     int // the row of head at which the data start
	width     int // of the data
	// zeroPadded means that a position of zero stands for no point.
	zeroPadded bool
	// blocks are those of a grid, whose first rows give the first frames of their tracks.
	blocks []block
	notes  []Note
	merit  merit
}

// merit ranks the ways to split a table. Earlier entries outweigh later ones.
type merit [4]int

// The entries of a merit.
const (
	// headerAgrees is 1 if a header and its rows agree in width, and 2 if they
	// do so under a separator that, unlike a blank, cannot lose an empty cell.
	headerAgrees = iota
	namesKnown
	widthsUsable
	numbersOverText
)

func findLayout(head []row, delimiter byte, chosen Columns) *layout {
	l := &layout{delimiter: delimiter, head: head, first: len(head)}
	numbers, votes := make([]int, len(head)), map[int]int{}
	var data []row
	for i := range head {
		r := &head[i]
		numbers[i] = r.numbers()
		if numbers[i] == 0 || r.comment {
			continue
		}
		data = append(data, *r)
		l.merit[numbersOverText] += 3*numbers[i] - 2*r.width()
		votes[r.width()]++
		if votes[r.width()] >= votes[l.width] {
			l.width = r.width()
		}
	}
	data = data[max(0, len(data)-headDataRows/2):]
	names := l.findHeader(numbers, data, chosen)
	l.takeUnitRows(numbers)
	l.checkWidth(names, data, chosen)
	if chosen.choice[roleX] == "" {
		l.findDiaTrack()
	}
	l.takeIndexAsFrame(chosen)
	l.from, l.merit[namesKnown] = l.writer(), l.recognized
	if at := slices.Index(l.names, "parent"); at >= 0 && l.has("positionx", "unit") && chosen.choice[roleTrack] == "" &&
		l.column[roleTrack] < 0 {
		l.column[roleTrack] = at // Imaris's name for the track
	}
	return l
}

// findHeader sets the header and the first row of data, and returns the header's cells.
func (l *layout) findHeader(numbers []int, data []row, chosen Columns) (names [][]byte) {
	head := l.head
	// With no names to go by, the data start at the first full row of numbers.
	if len(data) > 0 {
		usual := data[len(data)-1].numbers()
		for i := len(head) - 1; i >= 0; i-- {
			if !head[i].comment && len(head[i].cells) >= l.width && 2*numbers[i] > usual {
				l.first = i
			}
		}
	}
	if i := l.first - 1; i >= 0 && len(data) > 0 && head[i].width() >= l.width &&
		head[i].width() <= len(data[0].cells) {
		if !head[i].comment || chosen != (Columns{}) {
			names = head[i].cells
		}
	}
	l.header = newHeader(names, data, chosen)
	if l.width == 1 && l.column[roleX] < 0 && l.recognized == 0 && chosen == (Columns{}) {
		l.column[roleX], l.doubt = 0, ""
	}
	best := 0
	for i := range head {
		if 2*numbers[i] >= head[i].width() {
			continue
		}
		if head[i].comment && l.delimiter == ' ' && head[i].width() != l.width {
			continue // prose that happens to mention x
		}
		if best > 1 && l.doubt == "" && slices.ContainsFunc(head[l.first:i], l.isData) {
			break // any header further down belongs to a second table
		}
		// On a tie the first row stands, unless it is a comment.
		h := newHeader(head[i].cells, data, chosen)
		if h.recognized > best || best > 0 && h.recognized == best && head[l.first-1].comment {
			l.header, l.first, best, names = h, i+1, h.recognized, head[i].cells
		}
	}
	return names
}

func (l *layout) isData(r row) bool {
	return !r.comment && isNumber(r.cell(l.column[roleX])) && r.numbers() > 1
}

// headValues returns a column's numbers in the first rows. Text is NaN.
func (l *layout) headValues(column int) (values []float64) {
	for _, r := range l.head[l.first:] {
		if l.isData(r) {
			values = append(values, r.number(column))
		}
	}
	return values
}

// takeUnitRows passes over further header rows, and keeps the units in them.
func (l *layout) takeUnitRows(numbers []int) {
	for ; l.first < len(l.head) && (numbers[l.first] == 0 || l.head[l.first].comment); l.first++ {
		r := &l.head[l.first]
		x := r.cell(l.column[roleX])
		if r.width() > 0 && !r.comment && isMissing(x) && (len(x) > 0 || r.width() <= l.column[roleX]) {
			return // a gap
		}
		for i := range min(len(l.units), len(r.cells)) {
			cell := text(r.cells[i])
			if unit := strings.Trim(cell, "[]()"); l.units[i] == "" && !r.comment && (isUnit(unit) || unit != cell) {
				l.units[i] = unit
			}
		}
	}
}

// checkWidth makes sure that the names stand over the right cells.
func (l *layout) checkWidth(names [][]byte, data []row, chosen Columns) {
	cells := 0 // in the longest row, empty ones included
	var firstColumn []float64
	for _, r := range data {
		cells, firstColumn = max(cells, len(r.cells)), append(firstColumn, r.number(0))
	}
	named := (&row{cells: names}).width()
	switch exact := l.delimiter != ' '; {
	case named == 0 || len(data) == 0 || l.delimiter == 0:
	case l.width <= len(names) && named <= cells && (exact || named == l.width):
		if named > 1 && l.recognized > 0 {
			l.merit[headerAgrees] = 1
		}
		if named > 1 && exact {
			l.merit[headerAgrees] *= 2
		}
	case l.width == len(names)+1 && l.delimiter != ',' && len(names[0]) > 0 && countsUp(firstColumn):
		units := slices.Insert(l.units, 0, "")
		l.header = newHeader(slices.Insert(slices.Clone(names), 0, nil), data, chosen)
		l.units = units
		l.notes = append(l.notes, Note{NoteAssumed,
			"The header has one name too few, so column 1 is taken to number the rows, as R writes them.",
			"If the missing name is another, give --columns by number."})
	case exact && named > cells && len(names[0]) > 0 && slices.Max(l.column[:]) < cells:
		l.notes = append(l.notes, Note{NoteAssumed,
			fmt.Sprintf("The header has %d names but the rows have %d cells, so the last names are taken to have no "+
				"values.", named, cells),
			"If the columns are shifted, give --columns by number."})
	case chosen.byNumber():
		l.header = newHeader(nil, data, chosen) // the names are of no use, and none is needed
	default:
		if l.doubt == "" {
			l.doubt = fmt.Sprintf("the header has %s but the rows have %s", count(named, "name"),
				count(l.width, "cell"))
			if l.delimiter == ',' {
				l.doubt += ", as when decimal commas stand in a comma-separated file"
			}
		}
		return
	}
	l.merit[widthsUsable] = 1
	if widest := slices.Max(l.column[:]); widest >= max(len(l.labels), l.width) && l.doubt == "" && len(data) > 0 {
		l.doubt = fmt.Sprintf("there is no column %d", widest+1)
	}
}

// checkRow refuses a row whose values may not stand under their names.
func (l *layout) checkRow(r *row) error {
	width, full := r.width(), max(l.width, len(l.labels))
	if l.delimiter != 0 && width > full || l.delimiter == ' ' && width < full {
		return fault(r.line,
			fmt.Sprintf("the row has %s where the others have %d, so its values may have shifted",
				count(width, "cell"), full),
			"Mend the row: write NaN for a missing value, and quote any cell that holds the separator")
	}
	return nil
}

// refusal returns why the table cannot be read, or nil. It may take rows from rest.
func (l *layout) refusal(rest rowSource) *Error {
	const spots = "Export the Spots table instead"
	switch noPosition := l.column[roleX] < 0 || l.has("trackxlocation") || l.has("edgexlocation"); {
	case !slices.ContainsFunc(l.head, func(r row) bool { return r.width() > 0 }):
		return fault(0, "the file is empty", "Choose a file with tracks in it")
	case noPosition && (l.has("spotsourceid") || l.has("sourcespotid") || l.has("sourceid", "targetid")):
		return fault(0, "this is TrackMate's edges table, which has no positions", spots)
	case noPosition && (l.has("numberspots") || l.has("numberofspotsintrack") || l.has("nspots")):
		return fault(0, "this is TrackMate's tracks table, which has no positions", spots)
	case l.titled("format (rowwise)"):
		return fault(0, "this is DiaTrack's export by rows, which is not read", "Export the trajectories columnwise")
	case l.spansColumns(roleX) && l.spansColumns(roleY):
		return fault(0, "x and y each stand over several columns, as merged cells do",
			"Save the table with a row for each point, or name each column, as in x1, y1, x2, y2")
	case l.width == 0 && l.doubt != "":
		return fault(0, "no rows of numbers were found",
			"Choose a table of positions, or a TrackMate, Icy or MTrackJ file")
	case l.doubt == "":
		return nil
	}
	cause := l.doubt
	if len(l.labels) == 0 && cause == noX {
		cause = fmt.Sprintf("there is no header, and the order of the %d columns cannot be guessed", l.width)
	}
	e := l.advise(cause, l.guess(rest))
	if l.width == 2 && l.delimiter == ',' && len(l.labels) == 0 {
		e.Remedy += ` or, if this is one column with decimal commas, put "x" on a line above it`
	}
	return e
}

// spansColumns reports whether the column after a role's has numbers and no name.
func (l *layout) spansColumns(r role) bool {
	next := l.column[r] + 1
	return next > 0 && len(l.labels) > 0 && (next >= len(l.labels) || l.labels[next] == "") && l.recognized > 0 &&
		l.of(l.labels, r) != "" && l.delimiter == 0 &&
		slices.ContainsFunc(l.headValues(next), func(v float64) bool { return !math.IsNaN(v) })
}

func (l *layout) askForColumns(line int, cause, remedy string) *Error {
	e := fault(line, cause, remedy)
	if len(l.labels) > 0 {
		e.Rows = append(e.Rows, l.labels)
	}
	for _, r := range l.head[l.first:] {
		if len(e.Rows) < 6 && r.width() > 0 && !r.comment {
			cells := make([]string, r.width())
			for i := range cells {
				cells[i] = text(r.cells[i])
			}
			e.Rows = append(e.Rows, cells)
		}
	}
	return e
}
