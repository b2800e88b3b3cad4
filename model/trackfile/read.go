package trackfile

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"io/fs"
	"path"
	"strings"
)

// Options steer the reading. The zero value suits any file that explains itself.
type Options struct {
	// Columns overrides the columns of a table.
	Columns Columns
	// Sheet names the sheet of a workbook, or the variable of a .mat file. The
	// default is the one that looks most like tracks.
	Sheet string
	// By names a column of a table, or gives its number. Each of its values is one of [File.Conditions].
	By string
	// MaxPoints and MaxBytes lower the limits of 50 million points and 32 GiB.
	MaxPoints int
	MaxBytes  int64

	ctx   context.Context
	input *meter
	// names, unless empty, are those of the columns of a text that has no header, apart by blanks.
	names string
}

// format is one kind of file. The first whose sniff accepts the start of a file reads it. The binary ones are tried
// first. The text ones are given UTF-8, and the last of them accepts anything.
type format struct {
	sniff  func(head []byte) bool
	decode func(r *bufio.Reader, o Options) (*File, error)
}

const exportCSV = "Export the tracks as CSV"

func binaryFormats() []format {
	return []format{
		{startsWith("PK\x03\x04"), readWorkbook},
		{startsWith("MATLAB 5.0 MAT"), readMATLAB},
		{startsWith("\x93NUMPY"), readNumPy},
		{startsWith("\x89HDF"), refuseHDF5},
		{startsWith("MATLAB 7.3 MAT"), refuse("this is a MATLAB 7.3 file, which is HDF5 and is not read",
			"Save it again in MATLAB: s = load(FILE); save('tracks.mat', '-struct', 's', '-v7')")},
		{startsWith("II*\x00", "MM\x00*", "II+\x00", "MM\x00+", "\x89PNG", "\xff\xd8\xff", "GIF8", "ZISRAW",
			"\xda\xce\xbe\x0a", "RIFF"), refuse("this is an image or a movie, not tracks",
			"Find and link the spots first, with TrackMate or trackpy for example, and open their table")},
		{
			startsWith("\xd0\xcf\x11\xe0"), refuse("this is an old or password-protected Office file",
				"Save it as a plain .xlsx or as CSV"),
		},
		{startsWith("PAR1", "%PDF"), refuse("Parquet and PDF files are not read", exportCSV)},
		{
			startsWith("BZh9", "\xfd7zXZ", "\x28\xb5\x2f\xfd", "7z\xbc\xaf", "\x1f\x8b"),
			refuse("only one layer of gzip is unpacked", "Unpack the file first"),
		},
	}
}

func textFormats() []format {
	return []format{
		{func(head []byte) bool { return bytes.IndexByte(head[:min(len(head), 512)], 0) >= 0 },
			refuse("this is a binary file of an unknown kind", exportCSV)},
		{looksLikeXML, readXML},
		{startsWith("MTrackJ "), readMDF},
		{func([]byte) bool { return true }, readDelimited},
	}
}

func startsWith(marks ...string) func([]byte) bool {
	return func(head []byte) bool {
		for _, mark := range marks {
			if bytes.HasPrefix(head, []byte(mark)) {
				return true
			}
		}
		return false
	}
}

func refuse(cause, remedy string) func(*bufio.Reader, Options) (*File, error) {
	return func(*bufio.Reader, Options) (*File, error) { return nil, fault(0, cause, remedy) }
}

// Read reads the tracks in r, which may be gzipped. name is for messages, and tells a .trxyt or an .xyt file.
// Any error is an [*Error].
func Read(name string, r io.Reader, o Options) (*File, error) {
	return ReadContext(context.Background(), name, r, o)
}

// ReadContext is [Read], and stops soon after ctx is done.
func ReadContext(ctx context.Context, name string, r io.Reader, o Options) (*File, error) {
	o.ctx, o.names = ctx, namesByEnding(name)
	o.MaxPoints = min(cmp.Or(o.MaxPoints, maxPoints), maxPoints)
	o.MaxBytes = min(cmp.Or(o.MaxBytes, maxBytes), maxBytes)
	f, err := decode(r, o)
	if err == nil && o.By != "" && f.Conditions == nil {
		err = fault(0, "it has no column "+quoted(o.By)+", since it is no table", "Leave out --by, or export it as CSV")
	}
	if err != nil {
		var e *Error
		if !errors.As(err, &e) {
			e = fault(0, "reading failed: "+err.Error(), "Check that the file is whole, or copy it again")
			e.Err = err
		}
		e.File = name
		return nil, e
	}
	f.Name = name
	return f, nil
}

// namesByEnding returns the columns of the formats of InferenceMAP, TRamWAy and NASTIC, which have no header.
func namesByEnding(name string) string {
	switch path.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz")) {
	case ".trxyt":
		return "track x_um y_um t_s"
	case ".xyt":
		return "x_um y_um t_s"
	}
	return ""
}

func decode(r io.Reader, o Options) (*File, error) {
	packed := &meter{ctx: o.ctx, r: r, limit: o.MaxBytes}
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil {
			packed.size = info.Size()
		}
	}
	o.input = packed
	if packed.size > o.MaxBytes {
		return nil, tooLarge(o.MaxBytes)
	}
	in, head, err := peek(packed)
	if err == nil && bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		var unpacked io.Reader
		unpacked, err = gzip.NewReader(in)
		if err == nil {
			in, head, err = peek(&meter{ctx: o.ctx, r: unpacked, limit: o.MaxBytes, packed: packed})
		}
	}
	if err != nil {
		return nil, err
	}
	if f := match(binaryFormats(), head); f != nil {
		return f.decode(in, o)
	}
	in, head, err = peek(toUTF8(in, head))
	if err != nil {
		return nil, err
	}
	return match(textFormats(), head).decode(in, o)
}

func match(formats []format, head []byte) *format {
	for i := range formats {
		if formats[i].sniff(head) {
			return &formats[i]
		}
	}
	return nil
}

func peek(r io.Reader) (*bufio.Reader, []byte, error) {
	in := bufio.NewReader(r)
	head, err := in.Peek(1024)
	if err == io.EOF {
		err = nil
	}
	return in, head, err
}
