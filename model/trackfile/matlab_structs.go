package trackfile

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/corral/corral/model/trackfile/internal/matfile"
)

// eachElement calls visit with the fields of each element of a struct array. The slice lasts until the next call.
func eachElement(a matfile.Array, visit func(fields []matfile.Array) error) error {
	var fields []matfile.Array
	width := len(a.Fields())
	for child, err := range a.Children() {
		fields = append(fields, child)
		if err == nil && len(fields) == width {
			fields, err = fields[:0], visit(fields)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

var errUnlike = errors.New("the cells are not all structs with the same fields")

// eachStructIn is [eachElement] for a cell array with a struct in each cell.
func eachStructIn(cells matfile.Array) func(visit func([]matfile.Array) error) error {
	return func(visit func([]matfile.Array) error) error {
		for cell, err := range cells.Children() {
			if err == nil && cell.Len() > 0 && (cell.Class != matfile.Struct || cell.Len() > 1) {
				err = errUnlike
			}
			if err == nil {
				err = eachElement(cell, visit)
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
}

// emptyOrArray is [arrayOf], with one shape for all that is empty.
func emptyOrArray(a matfile.Array) (array, error) {
	out, err := arrayOf(a)
	if a.Len() == 0 {
		out.shape = []int{0}
	}
	return out, err
}

// joinCells adds the table of some cell arrays that each hold one field of every track, if one is named as a position.
func (s *search) joinCells(cellArrays []matfile.Array, path string) {
	at := slices.IndexFunc(cellArrays, func(a matfile.Array) bool { return namesPosition(array{name: a.Name}) })
	if at < 0 {
		return
	}
	var byField [][]array
	var members []string
	for _, cells := range slices.Concat(cellArrays[at:], cellArrays[:at]) {
		var field []array
		for cell := range cells.Children() {
			one, _ := emptyOrArray(cell) // each has been visited, and is whole
			one.name = cells.Name
			one = orLabels(cell, one)
			field = append(field, one)
		}
		if len(field) == cellArrays[at].Len() {
			byField, members = append(byField, field), append(members, cells.Name)
		}
	}
	if len(byField) > 1 {
		s.add(path, structGrid(byField, 0), pathsOf(path, members)...)
	}
}

// structs adds a struct array whose elements are points, tracks or movies. Its columns are its fields if one
// is named as a position. Otherwise each field may hold a matrix for each track.
func (s *search) structs(path string, each func(visit func(fields []matfile.Array) error) error) error {
	const mostFields = 64
	var byField [][]array
	err := each(func(fields []matfile.Array) error {
		if byField == nil {
			byField = make([][]array, min(len(fields), mostFields))
		}
		for k := range byField {
			if k >= len(fields) || len(byField[k]) > 0 && fields[k].Name != byField[k][0].name {
				return errUnlike
			}
			field, err := emptyOrArray(fields[k])
			if err != nil {
				return err
			}
			if fields[k].Class == matfile.Text {
				field = orLabels(fields[k], field)
			}
			byField[k] = append(byField[k], field)
		}
		return nil
	})
	if err == errUnlike {
		return nil
	} else if err != nil {
		return err
	}
	position := slices.IndexFunc(byField, func(field []array) bool { return namesPosition(field[0]) })
	if position >= 0 {
		if g := structGrid(byField, position); g.isNamed(Columns{}) {
			s.add(path, g)
			return nil
		}
	}
	for k := range byField {
		if g := trackByTrack("struct array", byField[k]); g != nil && g.rows() > len(g.blocks) && g.width > 1 {
			s.add(path+"."+byField[k][0].name, g)
		}
	}
	return nil
}

// structGrid joins the fields that have a row for each point of every element, or one number for all its points.
func structGrid(byField [][]array, position int) *grid {
	g, points := &grid{kind: "struct array"}, make([]int, len(byField[position]))
	for i, p := range byField[position] {
		points[i] = min(p.len(), p.points())
	}
	for k, field := range byField {
		if !slices.ContainsFunc(field, array.isMatrix) {
			continue
		}
		turned, question := oriented(field)
		for i := range turned {
			field[i] = turned[i]
			if k == position {
				points[i], g.question = min(turned[i].len(), turned[i].size(0)), question
			}
		}
	}
	elements := make([][]array, len(points))
	longest := slices.Index(points, slices.Max(points))
	var used []string
	ownIDs, idsVary, byFrame := false, false, slices.ContainsFunc(byField, numbersFrames) && slices.Max(points) > 1
	for _, field := range byField {
		width, misfit := alignField(field, points, byFrame)
		name, _ := splitName(field[0].name)
		if misfit >= 0 && isKnownName(name) {
			field[misfit].name += fmt.Sprintf(" of element %d", misfit+1)
			g.notes = append(g.notes, unreadNote(field[misfit]))
		} else if misfit >= 0 && movieWord.MatchString(name) {
			g.notes = append(g.notes, movieNote(field[misfit]))
		}
		if misfit >= 0 || width == 0 {
			continue
		}
		used, g.names = append(used, field[0].name), append(g.names, columnNames(field[longest])...)
		for i := range elements {
			elements[i] = append(elements[i], field[i])
		}
		if slices.Contains(aliases[roleTrack], name) {
			ownIDs, idsVary = true, !byFrame && slices.ContainsFunc(field, varies)
		}
	}
	if idsVary { // each element is a movie
		g.names = append(g.names, "movie")
	}
	for i, fields := range elements {
		if idsVary {
			movie := func(out []byte, _ [3]int) []byte { return appendNumber(out, float64(i+1)) }
			fields = append(fields, array{cell: movie})
		}
		g.blocks = append(g.blocks, sideBySide(fields, points[i]))
	}
	g.width, g.byBlock = len(g.names), !ownIDs && !byFrame && slices.Max(points) > 1
	knowSpotOn(g, used)
	return g
}

// numbersFrames reports whether a field is a clock with one value for each element, which rises. Each is then a frame.
func numbersFrames(field []array) bool {
	name, _ := splitName(field[0].name)
	last := math.Inf(-1)
	for _, a := range field {
		if a.cell == nil || a.len() != 1 || !(a.number([3]int{}) > last) {
			return false
		}
		last = a.number([3]int{})
	}
	return name != "firstframe" && isClockName(name)
}

// alignField turns a field of each element so that it has a row for each point. It returns
// their width, and the first element in which that cannot be done, or -1.
func alignField(field []array, points []int, byFrame bool) (width, misfit int) {
	name, _ := splitName(field[0].name)
	perPoint := isKnownName(name) && !byFrame && !slices.Contains(aliases[roleTrack], name)
	for i, a := range field {
		if points[i] == 0 {
			continue
		}
		turned, fits := a.withRows(points[i])
		repeats := a.len() == 1 && !perPoint
		if a.cell == nil || !fits && !repeats || turned.size(1) > widestField || width > 0 && turned.size(1) != width {
			return 0, i
		}
		field[i], width = turned, turned.size(1)
	}
	return width, -1
}

func varies(a array) bool {
	return a.cell != nil && a.len() > 1 && a.number([3]int{}) != a.number([3]int{a.size(0) - 1})
}
