package trackfile

import (
	"fmt"
	"strconv"
	"strings"
)

// array is a block of values of up to three dimensions, from a .mat or a .npy file.
type array struct {
	name  string
	shape []int
	// cell appends the text of the value at some indexes. It is nil if the values cannot be read, and flaw says why.
	cell func(out []byte, at [3]int) []byte
	flaw string
}

// describe gives its name and shape, as in "x (1×200)".
func (a array) describe() string {
	var about []string
	for _, n := range a.shape {
		about = append(about, strconv.Itoa(n))
	}
	text := strings.Trim(strings.Join(about, "×")+", "+a.flaw, ", ")
	return fmt.Sprintf("%.40s (%s)", a.name, text)
}

// size returns the length of a dimension, which is 1 past the last.
func (a array) size(dimension int) int {
	if dimension < len(a.shape) {
		return a.shape[dimension]
	}
	return 1
}

func (a array) len() int { return a.size(0) * a.size(1) * a.size(2) }

func (a array) number(at [3]int) float64 { return numberOrNaN(a.cell(nil, at)) }

// turned returns it with its dimensions in another order.
func (a array) turned(order [3]int) array {
	if order == [3]int{0, 1, 2} {
		return a
	}
	cell := a.cell
	a.shape = []int{a.size(order[0]), a.size(order[1]), a.size(order[2])}
	a.cell = func(out []byte, at [3]int) []byte {
		var old [3]int
		old[order[0]], old[order[1]], old[order[2]] = at[0], at[1], at[2]
		return cell(out, old)
	}
	return a
}

func (a array) transposed() array { return a.turned([3]int{1, 0, 2}) }

// tall returns it with more rows than columns.
func (a array) tall() array {
	if a.size(0) < a.size(1) {
		return a.transposed()
	}
	return a
}

// withRows returns a matrix with so many rows, and reports whether either of its dimensions is that.
func (a array) withRows(rows int) (array, bool) {
	if a.size(0) != rows {
		a = a.transposed()
	}
	return a, a.size(0) == rows && a.size(2) == 1 && a.size(1) > 0
}

// sheet returns the block of one place in its third dimension.
func (a array) sheet(k int) block {
	cell := a.cell
	return block{rows: a.size(0), cell: func(out []byte, row, column int) []byte {
		return cell(out, [3]int{row, column, k})
	}}
}

// grid returns the array as a table with no names, or nil if it can be none. The points of a matrix run along its
// longer side. usual is the dimension in which its file's writers put the coordinates of a stack.
func (a array) grid(kind string, usual int) *grid {
	switch {
	case a.cell == nil || a.len() < 2:
		return nil
	case a.size(2) > 1:
		return a.stack(kind, usual)
	}
	a = a.tall()
	if a.size(1) > sampleColumns {
		return nil
	}
	return &grid{kind: kind, width: a.size(1), blocks: []block{a.sheet(0)}}
}

// clockIn returns the role of a column that rises by even steps, or false if it does not.
func (a array) clockIn(column int) (role, bool) {
	const enough = 200
	values := make([]float64, min(a.size(0), enough))
	for i := range values {
		values[i] = a.number([3]int{i, column})
	}
	before, _ := linkedBy(nil, len(values))
	isClock := before.movementOf(values).even > 0.5 && risesEvenly(values)
	if allWhole(values) {
		return roleFrame, isClock
	}
	return roleTime, isClock
}

func (a array) isMatrix() bool {
	return a.cell != nil && min(a.size(0), a.size(1)) > 1 && a.size(2) == 1
}
