package trackfile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/corral/corral/model/trackfile/internal/matfile"
)

// maxNesting bounds how deep in structs and cells tracks are looked for.
const maxNesting = 8

const exportTable = "In MATLAB, put the points in a table T with the columns track, frame, x and y, and run " +
	"writetable(T, 'tracks.csv')"

// variable is an array that may hold tracks.
type variable struct {
	matfile.Array
	path string
	// rank says how sure that is: 3 for a known program's struct, 2 for cells, 1 for a matrix.
	rank int
	read func(matfile.Array, Options) (*File, error)
}

func readMATLAB(r *bufio.Reader, o Options) (*File, error) {
	data, err := o.readAll(r)
	if err != nil {
		return nil, err
	}
	f, err := readVariables(data, o)
	if errors.Is(err, matfile.ErrDamaged) && !errors.As(err, new(*Error)) && o.ctx.Err() == nil {
		return nil, fault(0, matfile.ErrDamaged.Error(), "Copy or save it again. Or else: "+exportTable)
	}
	return f, err
}

// readVariables reads the variable that looks most like tracks, and names others that look as much so.
func readVariables(data []byte, o Options) (*File, error) {
	wanted := func(a matfile.Array) bool { return a.Class == matfile.Cell || a.Class == matfile.Struct || isTall(a) }
	var found []variable
	for a, err := range matfile.Variables(data, o.unpacker(len(data)), wanted) {
		if err == nil {
			found, err = findVariables(found, a, a.Name, 0)
		}
		if err != nil {
			return nil, err
		}
	}
	var names []string
	for _, v := range found {
		names = append(names, fmt.Sprintf("%.40s", v.path))
	}
	if len(found) == 0 {
		return nil, fault(0, "no variable holds tracks as u-track, Spot-On, a cell array of matrices or a plain "+
			"matrix does", exportTable)
	}
	found = slices.DeleteFunc(found, func(v variable) bool { return o.Sheet != "" && v.path != o.Sheet })
	if len(found) == 0 {
		return nil, fault(0, "there is no variable "+quoted(o.Sheet), "Give --sheet one of: "+strings.Join(names, ", "))
	}
	slices.SortStableFunc(found, func(a, b variable) int { return cmp.Or(b.rank-a.rank, b.Len()-a.Len()) })
	best := found[0]
	f, err := best.read(best.Array, o)
	if e := new(Error); errors.As(err, &e) {
		e.Cause = fmt.Sprintf("in the variable %s, %s", quoted(best.path), e.Cause)
	}
	if err != nil {
		return nil, err
	}
	f.Format += " in the MATLAB variable " + quoted(best.path)
	for _, v := range found[1:min(len(found), 4)] {
		if v.rank >= min(best.rank, 2) {
			f.addNotes(Note{
				NoteLeftOut, "The variable " + quoted(v.path) + " may hold tracks too, and was not read.",
				"Choose it with --sheet.",
			})
		}
	}
	return f, nil
}

// isTall reports whether an array has the shape of a table of points, or of one long series.
func isTall(a matfile.Array) bool {
	return a.Class == matfile.Numeric && a.Flat && (a.Rows >= 3 && a.Columns >= 1 && a.Columns <= 64 || a.Rows == 1 &&
		a.Columns >= 10)
}

// findVariables appends the arrays within a that may hold tracks.
func findVariables(found []variable, a matfile.Array, path string, depth int) ([]variable, error) {
	const most = 100
	fields := a.Fields()
	switch {
	case len(found) >= most || depth > maxNesting:
		return found, nil
	case slices.Contains(fields, "tracksCoordAmpCG"):
		return append(found, variable{a, path, 3, readUTrack}), nil
	case slices.Contains(fields, "xy"):
		return append(found, variable{a, path, 3, readTrackedPar}), nil
	case isTall(a):
		return append(found, variable{a, path, 1, readMatrix}), nil
	case a.Class == matfile.Cell && holdsTracks(a):
		return append(found, variable{a, path, 2, readCells}), nil
	case a.Class != matfile.Cell && a.Len() != 1:
		return found, nil
	}
	index := 0
	for child, err := range a.Children() {
		index++
		name := path + "." + child.Name
		if a.Class == matfile.Cell {
			name = fmt.Sprintf("%s{%d}", path, index)
		}
		if err == nil {
			found, err = findVariables(found, child, fmt.Sprintf("%.200s", name), depth+1)
		}
		if err != nil {
			return nil, err
		}
	}
	return found, nil
}

// holdsTracks reports whether all the cells that are not empty are matrices of one width, and some has several rows.
func holdsTracks(cells matfile.Array) bool {
	width, longest := 0, 0
	for cell, err := range cells.Children() {
		if err == nil && cell.Len() == 0 {
			continue
		}
		if err != nil || cell.Class != matfile.Numeric || !cell.Flat || cell.Columns > 64 || width > 0 &&
			cell.Columns != width {
			return false
		}
		width, longest = cell.Columns, max(longest, cell.Rows)
	}
	return longest > 1
}

// eachElement calls visit with the named fields of each element of a struct array, numbered from 1.
func eachElement(a matfile.Array, names []string, visit func(number int, fields []matfile.Matrix) error) error {
	fields, width, seen := make([]matfile.Matrix, len(names)), len(a.Fields()), 0
	for child, err := range a.Children() {
		if at := slices.Index(names, child.Name); err == nil && at >= 0 {
			if child.Class == matfile.Sparse {
				return fault(0, child.Name+" is a sparse matrix, which is not read",
					"Save it again after full(), with NaN for gaps")
			}
			fields[at], err = child.Matrix()
		}
		seen++
		if err == nil && seen%width == 0 {
			err = visit(seen/width, fields)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// readUTrack reads tracksFinal. A row of tracksCoordAmpCG is a branch, with x, y, z,
// the amplitude and their errors for each frame. seqOfEvents starts with the first frame.
func readUTrack(a matfile.Array, o Options) (*File, error) {
	b := newBuilder(o, roleX, roleY, roleZ, roleFrame, roleSigma, roleSigmaY, roleSigmaZ)
	b.units[roleX] = "px"
	branching := 0
	err := eachElement(a, []string{"tracksCoordAmpCG", "seqOfEvents"}, func(number int, fields []matfile.Matrix) error {
		coords, events := fields[0], fields[1]
		if coords.Columns%8 != 0 || coords.Len() > 0 && events.Len() == 0 {
			return fault(0, fmt.Sprintf("track %d does not have 8 columns a frame and a seqOfEvents", number),
				exportTable)
		}
		first := math.Inf(1)
		for i := range events.Rows {
			first = min(first, events.At(i, 0))
		}
		branching += min(max(coords.Rows-1, 0), 1)
		for branch := range coords.Rows {
			name := strconv.Itoa(number)
			if coords.Rows > 1 {
				name += "." + strconv.Itoa(branch+1)
			}
			track := b.trackNamed(name)
			for at := 0; at < coords.Columns; at += 8 {
				get := func(offset int) float64 { return finiteOrNaN(coords.At(branch, at+offset)) }
				values := [numericRoles]float64{
					get(0), get(1), get(2), finiteOrNaN(first) + float64(at/8), 0, get(4), get(5), get(6),
				}
				if math.IsNaN(values[roleX]) {
					continue
				}
				if err := b.add(track, &values); err != nil {
					return err
				}
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if branching > 0 {
		b.note("Each branch of %s is a track; the branches of track 3 are named 3.1, 3.2 and so on.",
			count(branching, "branching track"))
	}
	return b.finishAs("u-track tracks")
}

// readTrackedPar reads Spot-On's struct array, with a track's xy, Frame and TimeStamp in each element.
func readTrackedPar(a matfile.Array, o Options) (*File, error) {
	roles, names := []role{roleX, roleY}, []string{"xy"}
	for _, clock := range []struct {
		role
		name string
	}{{roleFrame, "Frame"}, {roleTime, "TimeStamp"}} {
		if slices.Contains(a.Fields(), clock.name) {
			roles, names = append(roles, clock.role), append(names, clock.name)
		}
	}
	b := newBuilder(o, roles...)
	b.hint, b.units[roleTime] = "um", "s"
	err := eachElement(a, names, func(number int, fields []matfile.Matrix) error {
		xy := fields[0]
		if xy.Len() == 0 {
			return nil
		}
		if xy.Columns < 2 || slices.ContainsFunc(fields[1:],
			func(m matfile.Matrix) bool { return m.Len() != xy.Rows }) {
			return fault(0, fmt.Sprintf("track %d does not have an x, a y and a time for each point", number),
				exportTable)
		}
		track := b.trackNamed(strconv.Itoa(number))
		for i := range xy.Rows {
			values := [numericRoles]float64{finiteOrNaN(xy.At(i, 0)), finiteOrNaN(xy.At(i, 1))}
			for k, clock := range fields[1:] {
				values[roles[k+2]] = finiteOrNaN(clock.At(i, 0))
			}
			if err := b.add(track, &values); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return b.finishAs("Spot-On tracks")
}

func readMatrix(a matfile.Array, o Options) (*File, error) {
	m, err := a.Matrix()
	if err != nil {
		return nil, err
	}
	if m.Rows == 1 {
		m.Rows, m.Columns = m.Columns, 1
	}
	return readNumbers("matrix", nil, &numberRows{blocks: []block{{m.Rows, m.At}}, width: m.Columns}, o)
}

// readCells reads a matrix for each track. The cell's number is added as a last column.
func readCells(a matfile.Array, o Options) (*File, error) {
	rows, number := numberRows{}, 0
	for cell, err := range a.Children() {
		var m matfile.Matrix
		if err == nil {
			m, err = cell.Matrix()
		}
		if err != nil {
			return nil, err
		}
		number++
		if m.Len() == 0 {
			continue
		}
		id := float64(number)
		rows.width = m.Columns + 1
		rows.blocks = append(rows.blocks, block{m.Rows, func(i, j int) float64 {
			if j == m.Columns {
				return id
			}
			return m.At(i, j)
		}})
	}
	guessed := o.Columns.choice[roleX] == ""
	if guessed {
		o.Columns = cellColumns(rows)
	}
	o.Columns.choice[roleTrack] = cmp.Or(o.Columns.choice[roleTrack], strconv.Itoa(rows.width))
	f, err := readNumbers("cell array", nil, &rows, o)
	if err == nil && guessed {
		f.addNotes(Note{NoteAssumed, "The columns of each cell have no names, and are read by their values as " +
			o.Columns.String() + ".",
			"If that is wrong, give --columns."})
	}
	return f, err
}

// cellColumns takes a column that rises in every track as the clock, and up to three
// that are not whole as the positions. It returns no roles if there are more.
func cellColumns(rows numberRows) (c Columns) {
	s, track := takeSample(&rows, rows.width), rows.width-1
	if track >= len(s) {
		return c
	}
	next := roleX
	for j, values := range s[:track] {
		rises := !math.IsInf(s.cost(track, j, track), 1)
		switch whole := allWhole(values); {
		case rises && whole:
			c.choice[roleFrame] = cmp.Or(c.choice[roleFrame], columnNumber(j))
		case rises && risesEvenly(values):
			c.choice[roleTime] = cmp.Or(c.choice[roleTime], columnNumber(j))
		case whole:
		case next > roleZ:
			return Columns{}
		default:
			c.choice[next] = columnNumber(j)
			next++
		}
	}
	return c
}

func finiteOrNaN(v float64) float64 {
	if math.IsInf(v, 0) {
		return math.NaN()
	}
	return v
}
