package trackfile

import (
	"fmt"
	"slices"

	"github.com/corral/corral/model/trackfile/internal/matfile"
)

// eachElement calls visit with the fields of each element of a struct array. The slice lasts until the next call.
func eachElement(a matfile.Array, visit func(fields []matfile.Array) error) error {
	var fields []matfile.Array
	width := len(a.Fields())
	for child, err := range a.Children() {
		if fields = append(fields, child); err == nil && len(fields) == width {
			fields, err = fields[:0], visit(fields)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// structs adds a struct array whose elements are points, tracks or movies. Its columns are its fields if one
// is named as a position. Otherwise each field may hold a matrix for each track.
func (s *search) structs(a matfile.Array, path string) error {
	const mostFields = 64
	names := a.Fields()
	byField := make([][]array, min(len(names), mostFields))
	err := eachElement(a, func(fields []matfile.Array) error {
		for k := range byField {
			field, err := arrayOf(fields[k])
			if err != nil {
				return err
			}
			if fields[k].Len() == 0 {
				field.shape = []int{0}
			}
			byField[k] = append(byField[k], field)
		}
		return nil
	})
	if err != nil {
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
			s.add(path+"."+names[k], g)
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
	elements := make([][]array, len(points))
	var used []string
	ownIDs, idsVary := false, false
	for _, field := range byField {
		width, misfit := alignField(field, points)
		name, _ := splitName(field[0].name)
		if misfit >= 0 && isKnownName(name) {
			field[misfit].name += fmt.Sprintf(" of element %d", misfit+1)
			g.notes = append(g.notes, unreadNote(field[misfit]))
		}
		if misfit >= 0 || width == 0 {
			continue
		}
		used, g.names = append(used, field[0].name), append(g.names, columnNames(field[0].name, width)...)
		for i := range elements {
			elements[i] = append(elements[i], field[i])
		}
		if slices.Contains(aliases[roleTrack], name) {
			ownIDs, idsVary = true, slices.ContainsFunc(field, varies)
		}
	}
	if idsVary { // each element is a movie
		g.names = append(g.names, "movie")
	}
	for i, fields := range elements {
		if idsVary {
			fields = append(fields, array{cell: func(out []byte,
				_ [3]int) []byte {
				return appendNumber(out, float64(i+1))
			}})
		}
		g.blocks = append(g.blocks, sideBySide(fields, points[i]))
	}
	g.width, g.byBlock = len(g.names), !ownIDs && slices.Max(points) > 1
	knowSpotOn(g, used)
	return g
}

// alignField turns a field of each element so that it has a row for each point. It returns
// their width, and the first element in which that cannot be done, or -1.
func alignField(field []array, points []int) (width, misfit int) {
	name, _ := splitName(field[0].name)
	perPoint := isKnownName(name) && !slices.Contains(aliases[roleTrack], name)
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
