// Package matfile reads the variables of MATLAB .mat files of version 5 to 7.
//
// An array is parsed only as far as it is looked at, and nothing is allocated
// on the word of a size that the bytes do not bear out.
//
// Start at [Variables].
package matfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"
)

// ErrDamaged says that the bytes do not follow the format.
var ErrDamaged = errors.New("the .mat file is damaged or cut short")

// Class is the kind of an array.
type Class int

// The classes that matter here. Numeric stands for all of MATLAB's integers and floats.
const (
	Other Class = iota
	Cell
	Struct
	Sparse
	Numeric
	// Omitted is an array that would take far more memory than its bytes in the file do.
	Omitted
	Text
)

// The types of element that hold other elements.
const (
	typeMatrix     = 14
	typeCompressed = 15
)

// Array is a MATLAB array. Dimensions after the second are folded into Columns.
type Array struct {
	Name          string
	Class         Class
	Rows, Columns int
	// Shape lists every dimension. An object has none.
	Shape []int
	// Complex means that its numbers have imaginary parts.
	Complex bool

	order binary.ByteOrder
	body  []byte // the elements after the name
}

// mostDimensions bounds the length of a shape.
const mostDimensions = 8

// element splits off one tagged element.
func element(data []byte, order binary.ByteOrder) (kind uint32, content, rest []byte, err error) {
	if len(data) < 8 {
		return 0, nil, nil, ErrDamaged
	}
	kind = order.Uint32(data)
	if size := kind >> 16; size > 4 {
		return 0, nil, nil, ErrDamaged
	} else if size > 0 { // the short form
		return kind & 0xffff, data[4 : 4+size], data[8:], nil
	}
	size := uint64(order.Uint32(data[4:]))
	if size > uint64(len(data)-8) {
		return 0, nil, nil, ErrDamaged
	}
	end := 8 + size
	if kind != typeCompressed {
		end = min((end+7)&^7, uint64(len(data)))
	}
	return kind, data[8 : 8+size], data[end:], nil
}

// parseArray reads the class, size and name from the content of a matrix element.
func parseArray(data []byte, order binary.ByteOrder) (Array, error) {
	a := Array{order: order}
	if len(data) == 0 {
		return a, nil // an empty cell
	}
	_, flags, data, err := element(data, order)
	if err != nil || len(flags) < 4 {
		return a, ErrDamaged
	}
	const complexBit, object = 0x800, 17
	a.Complex = order.Uint32(flags)&complexBit != 0
	switch class := order.Uint32(flags) & 0xff; {
	case class == omittedClass:
		a.Class = Omitted
	case class == 1:
		a.Class = Cell
	case class == 2:
		a.Class = Struct
	case class == 4:
		a.Class = Text
	case class == 5:
		a.Class = Sparse
	case class >= 6 && class <= 15:
		a.Class = Numeric
	case class == object:
		_, name, _, err := element(data, order)
		a.Name = string(name)
		return a, err
	case class != 3: // an object of the old kind
		return a, nil
	}
	_, dims, data, err := element(data, order)
	if err != nil || len(dims) < 8 || len(dims)%4 != 0 {
		return a, ErrDamaged
	}
	rows, columns := float64(order.Uint32(dims)), 1.0
	for dim := range slices.Chunk(dims[4:], 4) {
		columns *= float64(order.Uint32(dim))
	}
	a.Shape = make([]int, min(len(dims)/4, mostDimensions))
	for i := range a.Shape {
		a.Shape[i] = int(order.Uint32(dims[4*i:]))
	}
	if !(max(rows, 1)*max(columns, 1) <= math.MaxInt32) {
		return Array{}, nil
	}
	a.Rows, a.Columns = int(rows), int(columns)
	_, name, body, err := element(data, order)
	a.Name, a.body = string(name), body
	return a, err
}

// Variables yields the named variables of a file. Each unpacked byte
// passes through guard, which may stop it. An error ends the sequence.
func Variables(file []byte, guard func(io.Reader) io.Reader) iter.Seq2[Array, error] {
	return func(yield func(Array, error) bool) {
		const headerSize = 128
		if len(file) < headerSize {
			yield(Array{}, ErrDamaged)
			return
		}
		var order byteOrder = binary.LittleEndian
		if string(file[126:headerSize]) == "MI" {
			order = binary.BigEndian
		}
		u := unpacker{order: order, guard: guard, room: freeRoom}
		for data := file[headerSize:]; len(data) > 0; {
			kind, content, rest, err := element(data, order)
			data = rest
			if kind == typeCompressed {
				kind = typeMatrix
				content, err = u.unpack(content)
			}
			var a Array
			if err == nil && kind == typeMatrix {
				a, err = parseArray(content, order)
			}
			// MATLAB keeps the insides of its objects in a variable with no name.
			if (err != nil || a.Name != "") && !yield(a, err) || err != nil {
				return
			}
		}
	}
}

// Len returns the number of elements.
func (a Array) Len() int { return a.Rows * a.Columns }

// Matrix is the real part of a numeric array.
type Matrix struct {
	Rows, Columns int

	order binary.ByteOrder
	kind  uint32
	// data holds its numbers, or if inRuns is set their runs.
	data   []byte
	inRuns bool
}

// sizes holds the bytes in a number of each type of element.
var sizes = [...]int{1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 4, 9: 8, 12: 8, 13: 8}

// Matrix returns the numbers of the array. It has none unless the class is Numeric.
func (a Array) Matrix() (Matrix, error) {
	if a.Class != Numeric || a.Len() == 0 {
		return Matrix{}, nil
	}
	kind, data, _, err := element(a.body, a.order)
	m := Matrix{a.Rows, a.Columns, a.order, kind, data, kind == typeRuns && len(data)%runSize == 4 && len(data) > 4}
	if m.inRuns {
		m.kind, m.data = a.order.Uint32(data), data[4:]
	}
	if err != nil || m.kind >= uint32(len(sizes)) || sizes[m.kind] == 0 || !m.inRuns && len(data) != a.Len()*sizes[kind] {
		return Matrix{}, ErrDamaged
	}
	return m, nil
}

// Texts returns the rows of an array of characters, less the blanks that pad them. It is nil if they cannot be read.
func (a Array) Texts() (rows []string) {
	const typeUint16, typeUTF16 = 4, 17
	kind, data, _, err := element(a.body, a.order)
	if a.Class != Text || err != nil {
		return nil
	}
	var letters []rune
	switch {
	case (kind == typeUint16 || kind == typeUTF16) && len(data) == 2*a.Len():
		for unit := range slices.Chunk(data, 2) {
			letters = append(letters, rune(a.order.Uint16(unit)))
		}
	default:
		letters = bytes.Runes(data)
	}
	if len(letters) != a.Len() || a.Len() == 0 {
		return nil
	}
	row := make([]rune, a.Columns)
	for i := range a.Rows {
		for j := range row {
			row[j] = letters[j*a.Rows+i]
		}
		rows = append(rows, strings.TrimRight(string(row), " \x00"))
	}
	return rows
}

// Len returns the number of elements.
func (m Matrix) Len() int { return m.Rows * m.Columns }

// At returns an element, counted from zero. With a column of 0, row may run through the whole matrix.
func (m Matrix) At(row, column int) float64 {
	b := m.bytesAt(row, column)
	switch m.kind {
	case 1:
		return float64(int8(b[0]))
	case 2:
		return float64(b[0])
	case 3:
		return float64(int16(m.order.Uint16(b)))
	case 4:
		return float64(m.order.Uint16(b))
	case 5:
		return float64(int32(m.order.Uint32(b)))
	case 6:
		return float64(m.order.Uint32(b))
	case 7:
		return float64(math.Float32frombits(m.order.Uint32(b)))
	case 12:
		return float64(int64(m.order.Uint64(b)))
	case 13:
		return float64(m.order.Uint64(b))
	}
	return math.Float64frombits(m.order.Uint64(b))
}

func (m Matrix) bytesAt(row, column int) []byte {
	if m.inRuns {
		return inRuns(m.data, m.order, column*m.Rows+row)
	}
	return m.data[(column*m.Rows+row)*sizes[m.kind]:]
}

// Append writes an element as text, with all its digits. A float64 would not hold those of a long ID.
func (m Matrix) Append(out []byte, row, column int) []byte {
	const typeInt64, typeUint64 = 12, 13
	switch m.kind {
	case typeInt64:
		return strconv.AppendInt(out, int64(m.order.Uint64(m.bytesAt(row, column))), 10)
	case typeUint64:
		return strconv.AppendUint(out, m.order.Uint64(m.bytesAt(row, column)), 10)
	}
	return strconv.AppendFloat(out, m.At(row, column), 'g', -1, 64)
}

// Fields returns the names of a struct's fields, and nil for any other array.
func (a Array) Fields() []string {
	names, _, _ := a.fields() // Children reports any damage
	return names
}

func (a Array) fields() (names []string, rest []byte, err error) {
	if a.Class != Struct {
		return nil, a.body, nil
	}
	_, size, rest, err := element(a.body, a.order)
	if err != nil || len(size) != 4 {
		return nil, nil, ErrDamaged
	}
	_, text, rest, err := element(rest, a.order)
	width := int(a.order.Uint32(size))
	if err != nil || width < 1 || len(text)/width > len(rest)/8+256 {
		return nil, nil, ErrDamaged
	}
	for name := range slices.Chunk(text, width) {
		name, _, _ = bytes.Cut(name, []byte{0})
		names = append(names, string(name))
	}
	return names, rest, nil
}

// Children yields the cells of a cell array, or the fields of each element of a
// struct array in turn, each under its field's name. An error ends the sequence.
func (a Array) Children() iter.Seq2[Array, error] {
	return func(yield func(Array, error) bool) {
		names, data, err := a.fields()
		if a.Class == Cell {
			names = []string{""}
		}
		for i := 0; i < a.Len()*len(names) && err == nil; i++ {
			var content []byte
			var child Array
			_, content, data, err = element(data, a.order)
			if err == nil {
				child, err = parseArray(content, a.order)
			}
			child.Name = names[i%len(names)]
			if err == nil && !yield(child, nil) {
				return
			}
		}
		if err != nil {
			yield(Array{}, err)
		}
	}
}
