package trackfile

import (
	"io"
	"slices"
	"strconv"
)

// grid is a table that a binary file holds. It goes through the reader of text
// tables, so that names, clocks, gaps and notes work alike in both.
type grid struct {
	// kind describes it, if its names are those of no known program.
	kind string
	// names is nil if its columns have none.
	names []string
	width int
	// blocks hold its rows, one after another.
	blocks []block
	// byBlock means that a last column, beyond the width, numbers the blocks, each of which is a track.
	byBlock bool
	// alone means that its file holds nothing else.
	alone bool
	// writer, unless nil, is the program that is known to have written it.
	writer *writer
	notes  []Note
	// question, unless nil, is why it cannot be read without a guess.
	question *Error
}

// block is so many rows, from a first one on. cell appends the text of a cell.
type block struct {
	first, rows int
	cell        func(out []byte, row, column int) []byte
}

func appendNumber(out []byte, v float64) []byte { return strconv.AppendFloat(out, v, 'g', -1, 64) }

func (g *grid) rows() (n int) {
	for _, b := range g.blocks {
		n += b.rows
	}
	return n
}

// columns returns the width, with the column that numbers the blocks.
func (g *grid) columns() int {
	if g.byBlock {
		return g.width + 1
	}
	return g.width
}

// gridRows yields the rows of a grid.
type gridRows struct {
	*grid
	// block and row are the place of the next, and line counts all.
	block, row, line int
	text             []byte
	cells            [][]byte
}

func (g *gridRows) next(r *row) error {
	for g.block < len(g.blocks) && g.row == g.blocks[g.block].rows {
		g.block, g.row = g.block+1, 0
	}
	if g.block == len(g.blocks) {
		return io.EOF
	}
	g.text, g.cells = g.text[:0], g.cells[:0]
	for j := range g.columns() {
		from := len(g.text)
		if j < g.width {
			g.text = g.blocks[g.block].cell(g.text, g.blocks[g.block].first+g.row, j)
		} else {
			g.text = strconv.AppendInt(g.text, int64(g.block+1), 10)
		}
		g.cells = append(g.cells, trim(g.text[from:]))
	}
	g.row, g.line = g.row+1, g.line+1
	*r = row{cells: g.cells, line: g.line}
	return nil
}

// skip passes over so many rows.
func (g *gridRows) skip(rows int) {
	for g.row += rows; g.block < len(g.blocks) && g.row > g.blocks[g.block].rows; g.block++ {
		g.row -= g.blocks[g.block].rows
	}
}

// open returns the grid's layout under some columns, and the rows after its head.
func (g *grid) open(chosen Columns) (*layout, rowSource) {
	source := &heldRows{rest: &gridRows{grid: g}}
	if len(g.names) > 0 {
		source.held = []row{{}}
	}
	for _, name := range g.names {
		source.held[0].cells = append(source.held[0].cells, []byte(name))
	}
	if g.byBlock && len(g.names) > 0 {
		source.held[0].cells = append(source.held[0].cells, []byte(roleTrack.String()))
	} else if g.byBlock && chosen.choice[roleTrack] == "" {
		chosen.choice[roleTrack] = columnNumber(g.width)
	}
	head, _ := takeHead(source) // a grid has no errors
	l := findLayout(head, 0, chosen)
	if g.writer != nil {
		l.from = *g.writer
	} else if l.from.name == anyTable {
		l.from.name = g.kind
	}
	l.notes = append(l.notes, g.notes...)
	l.blocks = g.blocks
	return l, source
}

// isNamed reports whether the grid's names say which column is x.
func (g *grid) isNamed(chosen Columns) bool {
	if len(g.names) == 0 {
		return false
	}
	l, _ := g.open(chosen)
	return l.recognized > 0 && l.doubt != noX && (l.column[roleX] >= 0 || len(l.groups) > 0)
}

// guess goes by the values of its first rows.
func (g *grid) guess() guess {
	l, rest := g.open(Columns{})
	if g.byBlock {
		l.column[roleTrack] = g.width
	}
	guessed := l.guess(rest)
	// To keep a matrix for each track says much by itself, and so does a file that holds one series and no more.
	guessed.plain = guessed.plain || guessed.whole && (g.byBlock || g.alone && g.width == 1 && guessed.jitters)
	return guessed
}

// read reads the grid. Columns that have no known names are taken by their values, if they are plainly tracks.
func (g *grid) read(o Options) (*File, error) {
	if g.question != nil {
		return nil, g.question
	}
	if g.rows() > o.MaxPoints {
		return nil, tooManyPoints(o.MaxPoints)
	}
	if o.input.packsTooWell(g.rows()) {
		return nil, tooCompressed()
	}
	var notes []Note
	if o.Columns.choice[roleX] == "" && !g.isNamed(o.Columns) {
		guessed := g.guess()
		if !guessed.plain && (g.columns() > 1 || o.Sheet == "") {
			l, _ := g.open(o.Columns)
			return nil, l.advise("its columns have no known names, and are not plainly a track", guessed)
		}
		o.Columns = o.Columns.or(guessed.Columns)
		if g.columns() > 1 {
			text := "The columns have no known names, and are read by their values as " + o.Columns.String() + "."
			notes = append(notes, Note{NoteAssumed, text, "If that is wrong, give --columns."})
		}
	}
	l, rest := g.open(o.Columns)
	l.notes = slices.Concat(notes, l.notes)
	return readTable(l, rest, o)
}
