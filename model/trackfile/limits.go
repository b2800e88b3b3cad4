package trackfile

import (
	"context"
	"fmt"
	"io"
)

// The limits on what is read.
const (
	maxPoints = 50_000_000
	maxBytes  = 32 << 30 // also after decompression
	maxLine   = 1 << 20
	// Compressed data may expand maxExpansion times, past the first freeExpansion
	// bytes. Real tables expand 3 to 20 times.
	maxExpansion  = 150
	freeExpansion = 16 << 20
)

// maxInMemory bounds the unpacked size of a workbook or a .mat file, since it is held in memory.
const maxInMemory = 4 << 30

// meter counts bytes, and fails past the limit or on a decompression bomb.
type meter struct {
	ctx         context.Context
	r           io.Reader
	read, limit int64
	size        int64  // zero if unknown
	packed      *meter // the compressed stream behind r, if any
}

func (m *meter) Read(p []byte) (int, error) {
	switch {
	case m.ctx.Err() != nil:
		return 0, m.ctx.Err()
	case m.read > m.limit:
		return 0, tooLarge(m.limit)
	case m.packed != nil && m.read > freeExpansion && m.read > maxExpansion*m.packed.read:
		return 0, tooCompressed()
	}
	n, err := m.r.Read(p)
	m.read += int64(n)
	return n, err
}

// packsTooWell reports whether the bytes so far are too few for so many points. Each point costs
// memory, and the digits of a real one take several bytes however they are packed. m may be nil.
func (m *meter) packsTooWell(points int) bool {
	const freePoints, pointsPerByte = 250_000, 2
	return m != nil && points > freePoints && int64(points) > pointsPerByte*m.read
}

// readAll reads a file that must be held in memory.
func (o Options) readAll(r io.Reader) ([]byte, error) {
	return io.ReadAll(&meter{ctx: o.ctx, r: r, limit: min(o.MaxBytes, maxInMemory)})
}

// unpacker returns a guard for the compressed parts of a file of the
// given size. The limits hold for all parts together.
func (o Options) unpacker(size int) func(io.Reader) io.Reader {
	total := &meter{
		ctx: o.ctx, limit: min(o.MaxBytes, maxInMemory), packed: &meter{read: min(int64(size), o.input.read)},
	}
	return func(r io.Reader) io.Reader { return part{r, total} }
}

// part is one of several streams that share a meter.
type part struct {
	r     io.Reader
	total *meter
}

func (p part) Read(b []byte) (int, error) {
	p.total.r = p.r
	return p.total.Read(b)
}

func tooLarge(limit int64) *Error {
	return fault(0, fmt.Sprintf("the data are larger than the limit of %d MiB", limit>>20),
		"Split the file, or drop the columns that are not needed")
}

func tooCompressed() *Error {
	return fault(0, "it unpacks to over what any table of tracks of its size holds",
		"If you trust it, unpack it or save it with no compression, and open that")
}

func tooManyPoints(limit int) *Error {
	return fault(0, fmt.Sprintf("it has more than the limit of %d points", limit), "Split the file")
}
