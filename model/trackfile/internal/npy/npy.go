// Package npy reads NumPy .npy files of numbers or records. It never unpickles.
//
// npyio would not do: it allocates whatever sizes a header claims, and panics on a header with no line end.
//
// Start at [Parse].
package npy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// The reasons why a file is not read.
var (
	ErrDamaged = errors.New("the .npy file is damaged or cut short")
	ErrPickled = errors.New("the .npy file holds pickled Python objects, which are never loaded, as they can run code")
)

// The limits on a header.
const (
	maxHeader = 256 << 10
	maxDepth  = 16
	maxSize   = 1 << 40
)

// Type is a number, or a record of Fields, repeated Count times at an Offset in its parent.
type Type struct {
	Name   string
	Fields []Type
	Offset int
	// Size is the bytes of one repeat.
	Size, Count int

	kind byte
	// One count of a time is perTick times tick seconds.
	tick, perTick float64
	order         binary.ByteOrder
}

// Array is the content of a file.
type Array struct {
	Type
	Shape []int
	// Fortran means that the first index runs fastest.
	Fortran bool
	Data    []byte
	// More means that another array follows it in the file.
	More bool
}

// Parse reads a whole file, and checks that it has all the data that its header promises.
func Parse(file []byte) (Array, error) {
	if len(file) < 12 {
		return Array{}, ErrDamaged
	}
	start, size := 10, int(binary.LittleEndian.Uint16(file[8:]))
	if file[6] > 1 {
		start, size = 12, int(binary.LittleEndian.Uint32(file[8:]))
	}
	if size > maxHeader || start+size > len(file) {
		return Array{}, ErrDamaged
	}
	tokens := token.FindAllString(string(file[start:start+size]), -1)
	header, _, ok := parseLiteral(tokens, 0)
	if !ok {
		return Array{}, ErrDamaged
	}
	a := Array{Data: file[start+size:]}
	count, err := -1, ErrDamaged
	for i := 0; i+1 < len(header.items); i += 2 {
		switch value := header.items[i+1]; header.items[i].text {
		case "descr":
			a.Type, err = parseType(value)
		case "fortran_order":
			a.Fortran = value.text == "True"
		case "shape":
			a.Shape, count = parseShape(value)
		}
	}
	if err == nil && (count < 0 || a.Size == 0 || count > len(a.Data)/a.Size) {
		err = ErrDamaged
	}
	a.More = err == nil && bytes.HasPrefix(a.Data[count*a.Size:], []byte("\x93NUMPY"))
	return a, err
}

// literal is a Python word or string, or else a list, tuple or dict of items.
type literal struct {
	text  string
	items []literal
}

var token = regexp.MustCompile(`'[^']*'|"[^"]*"|[][(){}]|\w+`)

func parseLiteral(tokens []string, depth int) (l literal, rest []string, ok bool) {
	if len(tokens) == 0 || depth > maxDepth {
		return l, nil, false
	}
	if !strings.Contains("[({", tokens[0]) {
		return literal{text: strings.Trim(tokens[0], `'"`)}, tokens[1:], true
	}
	for rest = tokens[1:]; len(rest) == 0 || !strings.Contains("])}", rest[0]); {
		var item literal
		item, rest, ok = parseLiteral(rest, depth+1)
		if !ok {
			return l, nil, false
		}
		l.items = append(l.items, item)
	}
	return l, rest[1:], true
}

// parseShape returns the dimensions and their product, which is -1 if they are not sizes.
func parseShape(l literal) (shape []int, count int) {
	count = 1
	for _, item := range l.items {
		n, err := strconv.Atoi(strings.TrimSuffix(item.text, "L"))
		if err != nil || n < 0 || n > maxSize/max(count, 1) {
			return nil, -1
		}
		shape, count = append(shape, n), count*n
	}
	return shape, count
}

var typeCode = regexp.MustCompile(`^([<>|=])([a-zA-Z])(\d{0,6})(?:\[(\d{0,9})(\w+)\])?`)

// ticks holds the seconds in each unit of a date or a time difference.
var ticks = map[string]float64{"D": 86400, "h": 3600, "m": 60, "s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "ps": 1e-12}

func parseType(l literal) (Type, error) {
	t := Type{Count: 1, order: binary.LittleEndian}
	if code := typeCode.FindStringSubmatch(l.text); code != nil {
		t.kind = code[2][0]
		t.Size, _ = strconv.Atoi(code[3]) // none is zero
		t.tick, t.perTick = ticks[code[5]], 1
		if many, err := strconv.Atoi(code[4]); err == nil {
			t.perTick = float64(many)
		}
		if code[1] == ">" {
			t.order = binary.BigEndian
		}
		switch t.kind {
		case 'O':
			return t, ErrPickled
		case 'U':
			t.Size *= 4
		}
		return t, nil
	}
	for _, item := range l.items {
		if len(item.items) < 2 {
			return t, ErrDamaged
		}
		field, err := parseType(item.items[1])
		if err != nil {
			return t, err
		}
		if len(item.items) > 2 {
			_, field.Count = parseShape(item.items[2])
		}
		if field.Count < 0 || field.Count > (maxSize-t.Size)/max(field.Size, 1) {
			return t, ErrDamaged
		}
		field.Name, field.Offset = item.items[0].text, t.Size
		if titled := item.items[0].items; len(titled) == 2 {
			field.Name = titled[1].text
		}
		t.Fields, t.Size = append(t.Fields, field), t.Size+field.Count*field.Size
	}
	return t, nil
}

// At returns the bytes from the start of one repeat, within those of the parent.
func (t Type) At(parent []byte, repeat int) []byte { return parent[t.Offset+repeat*t.Size:] }

// IsTime reports whether it is a date or a time difference, which [Type.Append] writes in seconds.
func (t Type) IsTime() bool { return (t.kind == 'm' || t.kind == 'M') && t.Size == 8 && t.tick > 0 }

// Readable reports whether it is a real number, a time or a text.
func (t Type) Readable() bool {
	sized := func(kinds string, sizes ...int) bool {
		return strings.IndexByte(kinds, t.kind) >= 0 && slices.Contains(sizes, t.Size)
	}
	return t.IsTime() || sized("uib", 1, 2, 4, 8) || sized("f", 2, 4, 8) || t.kind == 'U' || t.kind == 'S'
}

// Append writes one repeat of a readable type as text, with all its digits.
func (t Type) Append(out, parent []byte, repeat int) []byte {
	b := t.At(parent, repeat)[:t.Size]
	switch t.kind {
	case 'S':
		return append(out, bytes.TrimRight(b, "\x00")...)
	case 'U':
		for ; len(b) > 0 && t.order.Uint32(b) != 0; b = b[4:] {
			out = utf8.AppendRune(out, rune(t.order.Uint32(b)))
		}
		return out
	}
	var bits uint64
	switch t.Size {
	case 1:
		bits = uint64(b[0])
	case 2:
		bits = uint64(t.order.Uint16(b))
	case 4:
		bits = uint64(t.order.Uint32(b))
	default:
		bits = t.order.Uint64(b)
	}
	switch spare := 64 - 8*t.Size; {
	case t.kind == 'i':
		return strconv.AppendInt(out, int64(bits<<spare)>>spare, 10)
	case t.kind == 'f':
		return strconv.AppendFloat(out, floatOf(bits, t.Size), 'g', -1, 64)
	case t.IsTime() && bits == 1<<63: // not a time
		return out
	case t.IsTime() && t.tick < 1:
		return strconv.AppendFloat(out, float64(int64(bits))*t.perTick/math.Round(1/t.tick), 'g', -1, 64)
	case t.IsTime():
		return strconv.AppendFloat(out, float64(int64(bits))*t.perTick*t.tick, 'g', -1, 64)
	}
	return strconv.AppendUint(out, bits, 10)
}

// floatOf decodes an IEEE 754 number of 2, 4 or 8 bytes.
func floatOf(bits uint64, size int) float64 {
	switch size {
	case 8:
		return math.Float64frombits(bits)
	case 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&0x1f), float64(bits&0x3ff)
	switch exponent {
	case 0:
		return sign * math.Ldexp(fraction, -24)
	case 0x1f:
		return math.NaN()
	}
	return sign * math.Ldexp(1024+fraction, exponent-25)
}
