package matfile

import (
	"bufio"
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"sort"
)

// A compressed variable is copied as it streams by, less what no track needs. So a movie costs no memory however well
// it packs, and a matrix that is mostly padding costs only its numbers. An array has all its values, or is omitted.

// The copies may take freeRoom bytes, and roomPerByte for each byte of the file. Tracks pack 2 to 20 times.
const (
	freeRoom    = 32 << 20
	roomPerByte = 40
)

// smallArray is the size in bytes up to which an array is copied without a look at it.
const smallArray = 256 << 10

// MostCoordinates bounds the shortest side of an array of three dimensions that may hold tracks.
const MostCoordinates = 5

// These mark what is changed in a copy. MATLAB uses neither value.
const (
	omittedClass = 0xff
	// An element of typeRuns holds the type of its numbers, and then the first index and the bytes of each run of
	// equal ones.
	typeRuns = 100
	runSize  = 12
)

// mostDepth bounds the nesting of large cells and structs.
const mostDepth = 16

var errNoRoom = errors.New("no room")

type byteOrder interface {
	binary.ByteOrder
	binary.AppendByteOrder
}

type unpacker struct {
	order byteOrder
	guard func(io.Reader) io.Reader
	// room is the most bytes that the copy of this variable may have.
	room int
	in   *bufio.Reader
	out  []byte
}

// unpack returns the content of the matrix element in a compressed one.
func (u *unpacker) unpack(packed []byte) ([]byte, error) {
	stream, err := zlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, ErrDamaged
	}
	u.in, u.out = bufio.NewReader(u.guard(stream)), nil
	u.room += roomPerByte * len(packed)
	_, err = u.copyElement(0)
	if err == nil {
		_, err = io.Copy(io.Discard, u.in) // which checks the checksum
	}
	if err != nil {
		return nil, errors.Join(err, ErrDamaged)
	}
	if cap(u.out) > 2*len(u.out) {
		u.out = slices.Clone(u.out)
	}
	u.room -= len(u.out)
	_, content, _, err := element(u.out, u.order)
	return content, err
}

// take appends the next bytes of the stream to the copy.
func (u *unpacker) take(n int) error {
	if len(u.out)+n > u.room {
		return errNoRoom
	}
	from := len(u.out)
	u.out = slices.Grow(u.out, n)[:from+n]
	_, err := io.ReadFull(u.in, u.out[from:])
	return err
}

// peekTag returns the type of the next element, and the bytes that follow its tag.
func (u *unpacker) peekTag() (kind uint32, size int, err error) {
	tag, err := u.in.Peek(8)
	if err != nil {
		return 0, 0, err
	}
	kind = u.order.Uint32(tag)
	if kind>>16 > 0 {
		return kind & 0xffff, 0, nil
	}
	return kind, (int(u.order.Uint32(tag[4:])) + 7) &^ 7, nil
}

// copyElement returns the bytes that it took from the stream. If it finds no room, it takes none.
func (u *unpacker) copyElement(depth int) (taken int, err error) {
	kind, size, err := u.peekTag()
	switch {
	case err != nil:
		return 0, err
	case kind != typeMatrix || size <= smallArray && (depth > 0 || len(u.out)+8+size <= u.room):
		return 8 + size, u.take(8 + size)
	}
	return 8 + size, u.copyLarge(size, depth)
}

// copyLarge copies a matrix element. If that has no use or no room, only its flags, dimensions and name are kept.
func (u *unpacker) copyLarge(size, depth int) error {
	const mostHead = 1024
	start := len(u.out)
	head, err := u.in.Peek(8 + min(size, mostHead))
	if err != nil {
		return err
	}
	a, err := parseArray(head[8:], u.order)
	if err != nil {
		return err
	}
	headSize := len(head) - len(a.body)
	u.out = append(u.out, head[:headSize]...)
	left := 8 + size - headSize
	if _, err := u.in.Discard(headSize); err != nil {
		return err
	}
	isMovie := len(a.Shape) > 3 || len(a.Shape) == 3 && slices.Min(a.Shape) > MostCoordinates
	mayBeTracks, fits := a.Class == Numeric && !a.Complex && !isMovie, left <= (u.room-len(u.out))/2
	switch {
	case fits && (mayBeTracks || a.Class == Text):
		left, err = 0, u.take(left)
	case mayBeTracks:
		left, err = u.copyRuns(left)
	case a.Class == Other || a.Class == Sparse:
	case (a.Class == Cell || a.Class == Struct) && depth < mostDepth:
		left, err = u.copyChildren(left, depth)
	default:
		err = errNoRoom
	}
	if err == errNoRoom {
		u.out, err = u.out[:start+headSize], nil
		u.order.PutUint32(u.out[start+16:], omittedClass)
	}
	if err == nil {
		_, err = u.in.Discard(left)
	}
	u.order.PutUint32(u.out[start+4:], uint32(len(u.out)-start-8))
	return err
}

// copyChildren copies the elements of a cell or a struct, which take so many bytes. It returns those that are left.
func (u *unpacker) copyChildren(left, depth int) (int, error) {
	for left > 0 {
		if len(u.out) > u.room {
			return left, errNoRoom
		}
		taken, err := u.copyElement(depth + 1)
		if err != nil {
			return left, err
		}
		left -= taken
	}
	return left, nil
}

// copyRuns copies the numbers of a matrix as an element of typeRuns. It returns the bytes that are left.
func (u *unpacker) copyRuns(left int) (int, error) {
	kind, size, err := u.peekTag()
	if err != nil || int(kind) >= len(sizes) || sizes[kind] == 0 || size > left-8 {
		return left, errors.Join(err, ErrDamaged)
	}
	start, limit := len(u.out), len(u.out)+(u.room-len(u.out))/2
	if err := u.take(8); err != nil {
		return left, err
	}
	left -= 8
	u.out = u.order.AppendUint32(u.out, kind)
	some := make([]byte, 32<<10)
	var last, number [8]byte
	for index := 0; size > 0; {
		if len(u.out) > limit {
			return left, errNoRoom
		}
		n, err := io.ReadFull(u.in, some[:min(size, len(some))])
		if err != nil {
			return left, err
		}
		size, left = size-n, left-n
		for own := range slices.Chunk(some[:n], sizes[kind]) {
			if copy(number[:], own); number != last || index == 0 {
				u.out, last = append(u.order.AppendUint32(u.out, uint32(index)), number[:]...), number
			}
			index++
		}
	}
	u.order.PutUint32(u.out[start:], typeRuns)
	u.order.PutUint32(u.out[start+4:], uint32(len(u.out)-start-8))
	u.out = append(u.out, make([]byte, -len(u.out)&7)...)
	return left, nil
}

// inRuns returns the bytes of the number at an index, from the runs of an element of typeRuns.
func inRuns(runs []byte, order binary.ByteOrder, index int) []byte {
	next := sort.Search(len(runs)/runSize, func(i int) bool { return int(order.Uint32(runs[i*runSize:])) > index })
	return runs[max(next-1, 0)*runSize+4:]
}
