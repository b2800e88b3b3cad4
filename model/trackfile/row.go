package trackfile

import (
	"bytes"
	"fmt"
	"io"
)

// maxColumns bounds the width of a table. It leaves room for 3333 tracks side by side.
const maxColumns = 10_000

func tooWide(line int) *Error {
	return fault(line, fmt.Sprintf("the table has more than the limit of %d columns", maxColumns),
		"Delete the stray cells, or save it with one point on each row")
}

// row is one row of a table. Its cells are trimmed.
type row struct {
	cells [][]byte
	line  int
	// marked means that it starts as a comment does. It is a comment too unless it
	// has the look of data, since an ID may start so. A comment's cells lack the mark.
	marked, comment bool
	cut             bool // the file ends here with no line end
}

// rowSource yields rows, and then io.EOF. A row's cells last until the next call.
type rowSource interface{ next(*row) error }

// heldRows yields rows that were held back, and then the rest.
type heldRows struct {
	held []row
	rest rowSource
}

func (h *heldRows) next(r *row) error {
	if len(h.held) == 0 {
		return h.rest.next(r)
	}
	*r, h.held = h.held[0], h.held[1:]
	return nil
}

// The start of a table is held back to find its layout: headDataRows rows of
// numbers, or else headRows rows of any kind, or headSize cells or bytes.
const (
	headDataRows = 20
	headRows     = 2000
	headSize     = 100_000
)

// takeHead copies the start of a table.
func takeHead(source rowSource) (head []row, err error) {
	var r row
	numeric, cells := 0, 0
	for numeric < headDataRows && len(head) < headRows && cells < headSize {
		if err := source.next(&r); err == io.EOF {
			break
		} else if err != nil {
			return nil, err
		}
		kept := r
		kept.cells = make([][]byte, len(r.cells))
		for i, cell := range r.cells {
			kept.cells[i] = bytes.Clone(cell)
		}
		head = append(head, kept)
		numeric += min(r.numbers(), 1)
		cells += len(r.cells)
	}
	return head, nil
}

func (r *row) cell(i int) []byte {
	if i < 0 || i >= len(r.cells) {
		return nil
	}
	return r.cells[i]
}

// number returns the value in a cell, or NaN.
func (r *row) number(i int) float64 { return numberOrNaN(r.cell(i)) }

// width counts the cells up to the last that is not empty.
func (r *row) width() int {
	n := len(r.cells)
	for n > 0 && len(r.cells[n-1]) == 0 {
		n--
	}
	return n
}

func (r *row) numbers() (n int) {
	for _, cell := range r.cells {
		if len(cell) > 0 && isNumber(cell) {
			n++
		}
	}
	return n
}

// looksLikeData reports whether a marked row is a name followed by numbers.
// A lone mark, or one before a number, comments a row out.
func (r *row) looksLikeData() bool {
	id := bytes.TrimLeft(r.cell(0), "#%/ ")
	numbers := r.numbers()
	return len(id) > 0 && !isNumber(id) && (numbers >= 2 || numbers == 1 && r.width() == 2)
}
