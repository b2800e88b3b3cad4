package trackfile

import (
	"io"
	"strconv"
)

// block is some rows of numbers.
type block struct {
	rows int
	at   func(row, column int) float64
}

// numberRows presents blocks of numbers as one table, so that a binary file
// has its columns chosen and checked as a text file does.
type numberRows struct {
	blocks []block
	width  int

	row, line int // within the first block, and in all
	text      []byte
	cells     [][]byte
}

func (n *numberRows) next(r *row) error {
	for len(n.blocks) > 0 && n.row == n.blocks[0].rows {
		n.blocks, n.row = n.blocks[1:], 0
	}
	if len(n.blocks) == 0 {
		return io.EOF
	}
	n.text, n.cells = n.text[:0], n.cells[:0]
	for j := range n.width {
		from := len(n.text)
		n.text = strconv.AppendFloat(n.text, n.blocks[0].at(n.row, j), 'g', -1, 64)
		n.cells = append(n.cells, n.text[from:])
	}
	n.row, n.line = n.row+1, n.line+1
	*r = row{cells: n.cells, line: n.line}
	return nil
}

// readNumbers reads rows under the given names, if there are any. kind names them if no program's names are known.
func readNumbers(kind string, names []string, rows *numberRows, o Options) (*File, error) {
	source := &heldRows{rest: rows}
	if len(names) > 0 {
		source.held = []row{{}}
	}
	for _, name := range names {
		source.held[0].cells = append(source.held[0].cells, []byte(name))
	}
	head, err := takeHead(source)
	if err != nil {
		return nil, err
	}
	l := findLayout(head, 0, o.Columns)
	if l.from.name == anyTable {
		l.from.name = kind
	}
	return readTable(l, source, o)
}
