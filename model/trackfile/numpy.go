package trackfile

import (
	"bufio"
	"bytes"
	"io"
	"slices"
	"strconv"

	"github.com/corral/corral/model/trackfile/internal/npy"
)

const exportFrame = `In Python, put the points in a pandas table with the columns track, frame, x and y, and run to_csv("tracks.csv")`

// readNumPy reads Abberior's MINFLUX records, other flat records as a table, or a plain matrix.
func readNumPy(r *bufio.Reader, o Options) (*File, error) {
	data, err := o.readAll(r)
	if err != nil {
		return nil, err
	}
	a, err := npy.Parse(data)
	if err != nil {
		return nil, fault(0, err.Error(), exportFrame)
	}
	_, hasIterations := a.Field("itr")
	switch records := len(a.Fields) > 0; {
	case len(a.Shape) == 0 || len(a.Shape) > 2 || records && len(a.Shape) > 1 || slices.Contains(a.Shape, 0):
		return nil, fault(0, "this NumPy array is not a table with a row for each point", exportFrame)
	case hasIterations:
		return readMINFLUX(a, o)
	case len(a.Fields) > maxColumns || len(a.Shape) == 2 && a.Shape[1] > maxColumns:
		return nil, tooWide(0)
	case records:
		fields := slices.DeleteFunc(slices.Clone(a.Fields),
			func(f npy.Type) bool { return f.Count != 1 || f.Size == 0 })
		var names []string
		for _, f := range fields {
			names = append(names, f.Name)
		}
		at := func(i, j int) float64 { return fields[j].Number(a.At(a.Data, i), 0) }
		return readNumbers("NumPy records", names, &numberRows{blocks: []block{{a.Shape[0], at}}, width: len(fields)},
			o)
	}
	rows, width := a.Shape[0], append(a.Shape, 1)[1]
	at := func(i, j int) float64 {
		if a.Fortran {
			return a.Number(a.Data, j*rows+i)
		}
		return a.Number(a.Data, i*width+j)
	}
	return readNumbers("NumPy matrix", nil, &numberRows{blocks: []block{{rows, at}}, width: width}, o)
}

// readMINFLUX reads the valid localizations, in metres and seconds. The position is that
// of the last iteration: the last of a record's own, or else the record that is marked final.
func readMINFLUX(a npy.Array, o Options) (*File, error) {
	iterations, _ := a.Field("itr")
	id, hasID := a.Field("tid")
	time, hasTime := a.Field("tim")
	position, nested := iterations.Field("loc")
	flags := []string{"vld"}
	if !nested {
		position, _ = a.Field("loc")
		flags = append(flags, "fnl")
	}
	var required []npy.Type
	for _, name := range flags {
		if flag, ok := a.Field(name); ok {
			required = append(required, flag)
		}
	}
	if !hasID || !hasTime || position.Count != 3 || len(required) < len(flags) {
		return nil, fault(0, "these records lack MINFLUX's tid, tim, vld or loc", exportFrame)
	}
	b := newBuilder(o, roleX, roleY, roleZ, roleTime)
	b.units = [numericRoles]string{roleX: "m", roleZ: "m", roleTime: "s"}
	invalid := 0
	for i := range a.Shape[0] {
		record := a.At(a.Data, i)
		if slices.ContainsFunc(required, func(flag npy.Type) bool { return flag.Number(record, 0) == 0 }) {
			invalid++
			continue
		}
		last := record
		if nested {
			last = iterations.At(record, iterations.Count-1)
		}
		values := [numericRoles]float64{roleTime: finiteOrNaN(time.Number(record, 0))}
		for axis := range 3 {
			values[axis] = finiteOrNaN(position.Number(last, axis))
		}
		if err := b.add(b.trackNamed(strconv.FormatFloat(id.Number(record, 0), 'f', -1, 64)), &values); err != nil {
			return nil, err
		}
	}
	b.leftOut(invalid, "record", "not marked as a valid, final localization")
	return b.finishAs("Abberior MINFLUX records")
}

// refuseHDF5 names the program that wrote the file, and the line that exports its tracks.
func refuseHDF5(r *bufio.Reader, _ Options) (*File, error) {
	start, err := io.ReadAll(io.LimitReader(r, 1<<20))
	switch {
	case err != nil:
		return nil, err
	case bytes.Contains(start, []byte("pandas_")):
		return nil, fault(0, "this is a pandas HDF5 store, which is not read",
			`Export it in Python: pandas.read_hdf(FILE).to_csv("tracks.csv")`)
	case bytes.Contains(start, []byte("locs")):
		return nil, fault(0, "this is a Picasso HDF5 file, which is not read",
			`Export it in Python: pandas.DataFrame(h5py.File(FILE)["locs"][:]).to_csv("tracks.csv")`)
	}
	return nil, fault(0, "this is an HDF5 file, which is not read",
		`Export its table in Python: pandas.DataFrame(h5py.File(FILE)[NAME][:]).to_csv("tracks.csv")`)
}
