package trackfile

import (
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/corral/corral/model/trackfile/internal/npy"
)

const exportFrame = `In Python, put the points in a pandas table with the columns track, frame, x and y, ` +
	`and run to_csv("tracks.csv")`

// readNumPy reads records as a table, or an array with no names.
func readNumPy(r *bufio.Reader, o Options) (*File, error) {
	data, err := o.readAll(r)
	if err != nil {
		return nil, err
	}
	a, err := npy.Parse(data)
	if err != nil {
		return nil, fault(0, err.Error(), exportFrame)
	}
	if len(a.Fields) > maxColumns {
		return nil, tooWide(0)
	}
	plain := plainArray(a)
	g := plain.grid("NumPy matrix", usualInNumPy)
	var f *File
	switch {
	case len(a.Fields) > 0:
		g = recordGrid(a)
	case plain.isUTrack():
		f, err = readBareUTrack(plain, o)
	}
	switch {
	case f != nil || err != nil:
	case g == nil || g.width == 0:
		err = fault(0, "this NumPy "+plain.describe()+" is not a table of points", exportFrame)
	default:
		g.alone = true
		f, err = g.read(o)
	}
	if err == nil && a.More {
		f.addNotes(Note{NoteLost, "More arrays follow the first in this file, and were not read.",
			"Join them with numpy.concatenate, and save that."})
	}
	return f, err
}

// usualInNumPy is the dimension in which a stack usually has its coordinates.
const usualInNumPy = 2

// recordGrid returns the table of some records, or nil.
func recordGrid(a npy.Array) *grid {
	if len(a.Shape) != 1 || a.Shape[0] == 0 || len(a.Fields) > maxColumns {
		return nil
	}
	fields := recordFields(a)
	g := minfluxGrid(fields)
	if g == nil {
		g, _ = joined("NumPy records", fields, a.Shape[0])
	}
	return g
}

// readNumPyArchive reads the arrays of a .npz file as it would the variables of a .mat file.
func readNumPyArchive(data []byte, o Options) (*File, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, err
	}
	var s search
	var fields []array
	guard := o.unpacker(len(data))
	for _, member := range archive.File[:min(len(archive.File), maxColumns)] {
		name, isArray := strings.CutSuffix(member.Name, ".npy")
		if !isArray {
			continue
		}
		a, err := unpackArray(member, guard)
		field := plainArray(a)
		switch {
		case errors.Is(err, npy.ErrPickled):
			field = array{flaw: "pickled objects, which are never loaded"}
		case errors.Is(err, npy.ErrDamaged):
			return nil, fault(0, quoted(member.Name)+": "+err.Error(), exportFrame)
		case err != nil:
			return nil, err
		case a.IsTime():
			name += " [s]"
		}
		field.name = name
		s.meet(field, name)
		if err == nil && len(a.Fields) > 0 {
			s.add(name, recordGrid(a))
		} else {
			s.addArray(field, name, "NumPy matrix", usualInNumPy)
		}
		fields = append(fields, field)
	}
	s.join(fields, "")
	return s.readSurest(o, "NumPy", exportFrame)
}

func unpackArray(member *zip.File, guard func(io.Reader) io.Reader) (npy.Array, error) {
	packed, err := member.Open()
	if err != nil {
		return npy.Array{}, err
	}
	defer packed.Close()
	data, err := io.ReadAll(guard(packed))
	if err != nil {
		return npy.Array{}, err
	}
	return npy.Parse(data)
}

// plainArray returns a file's array. Its values cannot be read if they are records.
func plainArray(a npy.Array) array {
	out := array{name: "array", shape: a.Shape}
	if !a.Readable() || len(a.Shape) > 3 {
		out.flaw = "not of real numbers in up to three dimensions"
		return out
	}
	strides := [3]int{out.size(1) * out.size(2), out.size(2), 1}
	if a.Fortran {
		strides = [3]int{1, out.size(0), out.size(0) * out.size(1)}
	}
	out.cell = func(text []byte, at [3]int) []byte {
		return a.Append(text, a.Data, at[0]*strides[0]+at[1]*strides[1]+at[2]*strides[2])
	}
	return out
}

// recordFields returns an array for each field. One that holds records gives those of the last, as
// the iterations of MINFLUX must.
func recordFields(a npy.Array) (fields []array) {
	add := func(f npy.Type, parent func(row int) []byte) {
		field := array{name: f.Name, shape: []int{a.Shape[0], f.Count}}
		if f.IsTime() {
			field.name += " [s]"
		}
		if f.Readable() {
			field.cell = func(out []byte, at [3]int) []byte { return f.Append(out, parent(at[0]), at[1]) }
		}
		fields = append(fields, field)
	}
	record := func(row int) []byte { return a.At(a.Data, row) }
	for _, f := range a.Fields {
		if len(f.Fields) == 0 {
			add(f, record)
		}
		for _, inner := range f.Fields {
			if f.Count > 0 {
				add(inner, func(row int) []byte { return f.At(record(row), f.Count-1) })
			}
		}
	}
	return fields
}
