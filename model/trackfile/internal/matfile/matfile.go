// Package matfile reads the variables of MATLAB .mat files of version 5 to 7.
//
// An array is parsed only as far as it is looked at, and nothing is allocated
// on the word of a size that the bytes do not bear out.
package matfile

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"io"
	"iter"
	"math"
	"slices"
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
	// Flat means that it has just two dimensions.
	Flat bool

	order binary.ByteOrder
	body  []byte // the elements after the name
}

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
	switch class := order.Uint32(flags) & 0xff; {
	case class == 1:
		a.Class = Cell
	case class == 2:
		a.Class = Struct
	case class == 5:
		a.Class = Sparse
	case class >= 6 && class <= 15:
		a.Class = Numeric
	default:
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
	if !(max(rows, 1)*max(columns, 1) <= math.MaxInt32) {
		return Array{}, nil
	}
	a.Rows, a.Columns, a.Flat = int(rows), int(columns), len(dims) == 8
	_, name, body, err := element(data, order)
	a.Name, a.body = string(name), body
	return a, err
}

// Variables yields the variables of a file. A compressed one is unpacked, through
// guard, only if wanted accepts its class and size. An error ends the sequence.
func Variables(file []byte, guard func(io.Reader) io.Reader, wanted func(Array) bool) iter.Seq2[Array, error] {
	return func(yield func(Array, error) bool) {
		const headerSize = 128
		if len(file) < headerSize {
			yield(Array{}, ErrDamaged)
			return
		}
		var order binary.ByteOrder = binary.LittleEndian
		if string(file[126:headerSize]) == "MI" {
			order = binary.BigEndian
		}
		for data := file[headerSize:]; len(data) > 0; {
			kind, content, rest, err := element(data, order)
			data = rest
			if kind == typeCompressed {
				kind = typeMatrix
				content, err = unpack(content, order, guard, wanted)
			}
			var a Array
			if err == nil && kind == typeMatrix {
				a, err = parseArray(content, order)
			}
			if (err != nil || wanted(a)) && !yield(a, err) || err != nil {
				return
			}
		}
	}
}

// unpack returns the content of the matrix element in a compressed one, or nil if it is not wanted.
func unpack(
	packed []byte, order binary.ByteOrder, guard func(io.Reader) io.Reader, wanted func(Array) bool,
) ([]byte, error) {
	const enough = 512 // for a tag, the flags, the dimensions and a name
	stream, err := zlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, ErrDamaged
	}
	in := guard(stream)
	start, err := io.ReadAll(io.LimitReader(in, enough))
	if err != nil || len(start) < 8 {
		return nil, errors.Join(err, ErrDamaged)
	}
	if a, err := parseArray(start[8:], order); err == nil && !wanted(a) {
		return nil, nil
	}
	whole, err := io.ReadAll(io.MultiReader(bytes.NewReader(start), in))
	if err != nil {
		return nil, errors.Join(err, ErrDamaged)
	}
	_, content, _, err := element(whole, order)
	return content, err
}

// Len returns the number of elements.
func (a Array) Len() int { return a.Rows * a.Columns }

// Matrix is the real part of a numeric array.
type Matrix struct {
	Rows, Columns int

	order binary.ByteOrder
	kind  uint32
	data  []byte
}

// sizes holds the bytes in a number of each type of element.
var sizes = [...]int{1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 4, 9: 8, 12: 8, 13: 8}

// Matrix returns the numbers of the array. It has none unless the class is Numeric.
func (a Array) Matrix() (Matrix, error) {
	if a.Class != Numeric || a.Len() == 0 {
		return Matrix{}, nil
	}
	kind, data, _, err := element(a.body, a.order)
	if err != nil || int(kind) >= len(sizes) || sizes[kind] == 0 || len(data) != a.Len()*sizes[kind] {
		return Matrix{}, ErrDamaged
	}
	return Matrix{a.Rows, a.Columns, a.order, kind, data}, nil
}

// Len returns the number of elements.
func (m Matrix) Len() int { return m.Rows * m.Columns }

// At returns an element, counted from zero. With a column of 0, row may run through the whole matrix.
func (m Matrix) At(row, column int) float64 {
	b := m.data[(column*m.Rows+row)*sizes[m.kind]:]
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
