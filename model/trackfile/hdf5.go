package trackfile

import (
	"bufio"
	"bytes"
	"io"
)

// The lines of Python that save each table of an HDF5 file as CSV, in whichever group it lies.
const (
	exportPandas = `[pandas.read_hdf(FILE, k).to_csv(k[1:].replace("/", "_") + ".csv") ` +
		`for k in pandas.HDFStore(FILE, "r").keys()]`
	exportHDF5 = `h5py.File(FILE).visititems(lambda n, d: pandas.DataFrame(d[:]).to_csv(` +
		`n.replace("/", "_") + ".csv", index=False, header=bool(d.dtype.names)) ` +
		`if getattr(d, "ndim", 0) in (1, 2) else None)`
)

// refuseHDF5 names the program that wrote the file, and the line that exports its tracks.
func refuseHDF5(r *bufio.Reader, _ Options) (*File, error) {
	const export = "Export its tables in Python: "
	start, err := io.ReadAll(io.LimitReader(r, 1<<20))
	switch {
	case err != nil:
		return nil, err
	case bytes.Contains(start, []byte("pandas_")):
		return nil, fault(0, "this is a pandas HDF5 store, which is not read", export+exportPandas)
	case bytes.Contains(start, []byte("locs")) && bytes.Contains(start, []byte("lpx")):
		return nil, fault(0, "this is a Picasso HDF5 file, which is not read", export+exportHDF5)
	}
	return nil, fault(0, "this is an HDF5 file, which is not read", export+exportHDF5)
}
