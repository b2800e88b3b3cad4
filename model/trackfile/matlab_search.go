package trackfile

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/corral/corral/model/trackfile/internal/matfile"
)

// The limits on a search: how deep in structs and cells it goes, how much it finds, and how much of it is listed.
const (
	maxNesting    = 8
	mostVariables = 200
	mostListed    = 12
)

// search goes through the arrays of a .mat file.
type search struct {
	found []*variable
	// listed describes the arrays that were met, but for lone numbers and texts.
	listed []string
	// clocks describes those that are named as one, and movies holds those that may name the movie.
	clocks []string
	movies []array
}

func (s *search) listing() string {
	switch {
	case len(s.listed) == 0:
		return "no arrays"
	case len(s.listed) > mostListed:
		return strings.Join(s.listed[:mostListed], ", ") + " and more"
	}
	return strings.Join(s.listed, ", ")
}

func (s *search) add(path string, g *grid, members ...string) {
	if g != nil && g.width > 0 && g.width <= maxColumns && len(s.found) < mostVariables {
		s.found = append(s.found, &variable{path: path, grid: g, members: members})
	}
}

// addReader adds a variable that is no table.
func (s *search) addReader(path string, read func(Options) (*File, error)) {
	s.found = append(s.found, &variable{path: path, read: read})
}

// arrayOf returns a MATLAB array as ours. It fails if that is damaged.
func arrayOf(a matfile.Array) (array, error) {
	out := array{name: a.Name, shape: a.Shape}
	switch {
	case a.Class == matfile.Other && a.Shape == nil:
		out.flaw = "table or object"
	case a.Class != matfile.Numeric:
		out.flaw = [...]string{
			matfile.Other: "object", matfile.Text: "text", matfile.Cell: "cell", matfile.Struct: "struct",
			matfile.Sparse: "sparse", matfile.Omitted: "an image, or packed too tightly for tracks",
		}[a.Class]
	case a.Complex:
		out.flaw = "complex"
	case len(a.Shape) <= 3:
		m, err := a.Matrix()
		columns := out.size(1)
		out.cell = func(text []byte, at [3]int) []byte { return m.Append(text, at[0], at[1]+at[2]*columns) }
		return out, err
	}
	return out, nil
}

// orLabels returns an array's texts as a column, if it is of characters or has a text in each cell.
// Otherwise it returns field.
func orLabels(a matfile.Array, field array) array {
	texts := a.Texts()
	if a.Class == matfile.Cell {
		for cell, err := range a.Children() {
			own := cell.Texts()
			if err != nil || len(own) > 1 || len(own) == 0 && cell.Len() > 0 {
				return field
			}
			texts = append(texts, strings.Join(own, ""))
		}
	}
	if len(texts) == 0 {
		return field
	}
	return array{name: field.name, shape: []int{len(texts), 1}, flaw: "text", cell: func(out []byte, at [3]int) []byte {
		return append(out, texts[at[0]]...)
	}}
}

// among looks at the variables of the file, the fields of a struct, or some cells: each by itself, and then together.
func (s *search) among(children iter.Seq2[matfile.Array, error], path string, depth int) error {
	var fields []array
	var cellArrays []matfile.Array
	index := 0
	for child, err := range children {
		index++
		if err != nil || depth > maxNesting || index > maxColumns {
			return err
		}
		field, err := arrayOf(child)
		if err != nil {
			return err
		}
		own := fmt.Sprintf("%.200s", pathOf(path, child.Name))
		if child.Name == "" {
			own = fmt.Sprintf("%.200s{%d}", path, index)
		} else {
			fields = append(fields, orLabels(child, field))
		}
		if err := s.visit(child, field, own, depth); err != nil {
			return err
		}
		if child.Name != "" && child.Class == matfile.Cell && child.Len() > 1 {
			cellArrays = append(cellArrays, child)
		}
		if child.Name == "itr" && child.Class == matfile.Struct && child.Len() == 1 { // MINFLUX's iterations
			fields = append(fields, fieldsOf(child)...)
		}
	}
	s.join(fields, path)
	s.joinCells(cellArrays, path)
	return nil
}

// fieldsOf returns those of a lone struct, as far as they are whole.
func fieldsOf(a matfile.Array) (fields []array) {
	for child := range a.Children() {
		if field, err := arrayOf(child); err == nil {
			fields = append(fields, field)
		}
	}
	return fields
}

// meet notes an array under its path. name is its own.
func (s *search) meet(field array, name string) {
	isObject := field.shape == nil && field.flaw != "" && name != ""
	if len(s.listed) <= mostListed && (field.len() > 1 && field.flaw != "text" || isObject) {
		s.listed = append(s.listed, field.describe())
	}
	name, _ = splitName(name)
	if field.len() > 1 && len(s.clocks) < mostListed && isClockName(name) {
		s.clocks = append(s.clocks, field.describe())
	}
	isOneText := field.flaw == "text" && field.size(0) == 1
	isList := field.len() > 1 && !isOneText && field.flaw != "struct" && (field.flaw == "text" || !field.isMatrix()) &&
		field.size(2) == 1
	if (isList || isObject) && len(s.movies) < mostListed && (movieWord.MatchString(name) || cellWord.MatchString(name)) {
		s.movies = append(s.movies, field)
	}
}

// addArray adds a lone array of numbers. One that is named as a coordinate is not u-track's.
func (s *search) addArray(field array, name, kind string, usual int) {
	if _, _, named := parseGroupName(name); !named && field.isUTrack() {
		s.addReader(field.name, func(o Options) (*File, error) { return readBareUTrack(field, o) })
	} else {
		s.add(field.name, field.grid(kind, usual))
	}
}

func (s *search) visit(a matfile.Array, field array, path string, depth int) error {
	const usual = 1 // the dimension of the coordinates, as in cat(3, xy1, xy2)
	field.name = path
	s.meet(field, a.Name)
	switch {
	case slices.Contains(a.Fields(), uTrackField):
		s.addReader(path, func(o Options) (*File, error) { return readUTrack(a, o) })
	case a.Class == matfile.Struct && a.Len() > 1:
		return s.structs(path, func(visit func([]matfile.Array) error) error { return eachElement(a, visit) })
	case a.Class == matfile.Cell:
		return s.cells(a, path, depth)
	case a.Class == matfile.Struct:
		return s.among(a.Children(), path, depth+1)
	default:
		s.addArray(field, a.Name, "matrix", usual)
	}
	return nil
}

// join adds a table for the arrays of each length, if there are several or one is named as a position.
func (s *search) join(fields []array, path string) {
	if g := minfluxGrid(fields); g != nil {
		var members []string
		for _, f := range fields {
			members = append(members, f.name)
		}
		s.add(path, g, pathsOf(path, members)...)
		return
	}
	g, joinedUp := byParticle(fields)
	s.add(path, g, pathsOf(path, joinedUp)...)
	fields = slices.DeleteFunc(fields, func(f array) bool { return f.len() < 2 || slices.Contains(joinedUp, f.name) })
	var lengths []int
	for _, f := range fields {
		if f.cell != nil && min(f.size(0), f.size(1)) <= widestField && f.size(2) == 1 && f.flaw == "" &&
			len(lengths) < mostListed && !slices.Contains(lengths, f.points()) {
			lengths = append(lengths, f.points())
		}
	}
	for _, rows := range lengths {
		named := slices.ContainsFunc(fields, func(f array) bool { return namesPosition(f) && f.points() == rows })
		if g, members := joined("arrays", fields, rows); named || len(members) > 1 && rows > widestField {
			knowSpotOn(g, members)
			s.add(path, g, pathsOf(path, members)...)
		}
	}
}

// pathOf names a field of a struct, or a variable of the file if parent is empty.
func pathOf(parent, name string) string { return strings.TrimPrefix(parent+"."+name, ".") }

func pathsOf(parent string, names []string) (paths []string) {
	for _, name := range names {
		paths = append(paths, pathOf(parent, name))
	}
	return paths
}

// knowSpotOn gives a grid the habits of Spot-On, if it has that program's fields.
func knowSpotOn(g *grid, fields []string) {
	if at := slices.Index(g.names, "TimeStamp"); at >= 0 && slices.Contains(fields, "xy") {
		g.names[at], g.writer = "TimeStamp [s]", &writer{name: "Spot-On tracks", hint: "um"}
	}
}

// cells reads a cell array as a matrix for each track if it can, and else looks into each cell.
func (s *search) cells(a matfile.Array, path string, depth int) error {
	var matrices []array
	for cell, err := range a.Children() {
		var matrix array
		if err == nil {
			matrix, err = emptyOrArray(cell)
		}
		if err != nil {
			return err
		}
		if cell.Len() == 0 {
			matrices = append(matrices, matrix)
			continue
		}
		if cell.Class == matfile.Struct && cell.Len() == 1 && !slices.Contains(cell.Fields(), uTrackField) {
			return errors.Join(s.structs(path, eachStructIn(a)), s.among(a.Children(), path, depth+1))
		} else if matrix.cell == nil {
			return s.among(a.Children(), path, depth+1)
		}
		matrices = append(matrices, matrix)
	}
	g := trackByTrack("cell array", matrices)
	if g == nil {
		return s.among(a.Children(), path, depth+1)
	}
	s.add(path, g)
	return nil
}

// trackByTrack returns the table of a matrix for each track, or nil.
func trackByTrack(kind string, matrices []array) *grid {
	matrices, question := oriented(matrices)
	if matrices == nil {
		return nil
	}
	g := &grid{kind: kind, byBlock: true, blocks: make([]block, len(matrices)), question: question}
	for i, m := range matrices {
		if m.len() > 0 {
			g.blocks[i], g.width = m.sheet(0), m.size(1)
		}
	}
	return g
}
