package trackfile

import (
	"fmt"
	"slices"
	"strings"
)

// This file joins named arrays into one table: the variables of a .mat file, a struct's fields, or a record's.

// vectorNames are those of an array that has a column for each coordinate.
var vectorNames = strings.Fields("xy xyz pos position positions loc locs coord coords coordinates centroid centroids")

// columnNames names the columns of an array that has a row for each point. A clock may stand among coordinates.
func columnNames(a array) (names []string) {
	name, unit := splitName(a.name)
	if a.size(1) == 1 {
		return []string{a.name}
	}
	if unit != "" {
		unit = " [" + unit + "]"
	}
	axis := roleX
	for j := range a.size(1) {
		if a.size(1) > widestField || !slices.Contains(vectorNames, name) {
			names = append(names, fmt.Sprintf("%s#%d", a.name, j+1))
		} else if clock, is := a.clockIn(j); is && a.size(1) > 2 {
			names = append(names, clock.String())
		} else {
			names, axis = append(names, axis.String()+unit), axis+1
		}
	}
	if axis > roleZ+1 { // too many for coordinates
		for j := range names {
			names[j] = fmt.Sprintf("column %d", j+1)
		}
	}
	return names
}

// widestField is the most columns that one array adds to a table, unless it has one for each particle.
const widestField = 4

// namesPosition reports whether an array's name says that it holds x, alone or with the other coordinates.
func namesPosition(a array) bool {
	name, _ := splitName(a.name)
	return slices.Contains(aliases[roleX], name) || slices.Contains(vectorNames, name)
}

// points returns the number of points in an array of positions. A lone point may be a row of its coordinates.
func (a array) points() int {
	name, _ := splitName(a.name)
	if slices.Contains(vectorNames, name) && (a.size(1) == 2 || a.size(1) == 3) {
		return a.size(0)
	}
	return max(a.size(0), a.size(1))
}

// joined returns the table of the arrays that have so many rows, and the names of those. Any other whose
// name is that of a role gets a note.
func joined(kind string, arrays []array, rows int) (g *grid, members []string) {
	g = &grid{kind: kind}
	var fields []array
	for _, a := range arrays {
		name, _ := splitName(a.name)
		_, _, ofParticles := parseGroupName(a.name)
		if field, fits := a.withRows(rows); a.cell != nil && fits && (field.size(1) <= widestField || ofParticles) {
			fields, members = append(fields, field), append(members, a.name)
			g.names = append(g.names, columnNames(field)...)
		} else if isKnownName(name) && a.len() > 1 {
			g.notes = append(g.notes, unreadNote(a))
		}
	}
	g.width, g.blocks = len(g.names), []block{sideBySide(fields, rows)}
	return g, members
}

func unreadNote(a array) Note {
	return Note{Kind: NoteLost, Text: a.describe() + " does not have a real number for each point, and was not read."}
}

// sideBySide returns the block of some arrays. One that has a single row repeats it.
func sideBySide(fields []array, rows int) block {
	return block{rows: rows, cell: func(out []byte, row, column int) []byte {
		for _, f := range fields {
			if column < f.size(1) {
				return f.cell(out, [3]int{min(row, f.size(0)-1), column})
			}
			column -= f.size(1)
		}
		return out
	}}
}

func fieldNamed(arrays []array, name string) (array, bool) {
	at := slices.IndexFunc(arrays, func(a array) bool { return a.name == name && a.cell != nil })
	if at < 0 {
		return array{}, false
	}
	return arrays[at], true
}

// minfluxGrid returns the localizations of Abberior's MINFLUX records, or nil if the arrays are not those. They are in
// metres and seconds. The position is that of the last iteration: the last of a record's own, or the one marked final.
func minfluxGrid(arrays []array) *grid {
	id, hasID := fieldNamed(arrays, "tid")
	time, hasTime := fieldNamed(arrays, "tim")
	position, hasPosition := fieldNamed(arrays, "loc")
	if !hasID || !hasTime || !hasPosition {
		return nil
	}
	if iterations := position; iterations.size(2) > 1 {
		position.shape = []int{iterations.size(0), iterations.size(2)}
		position.cell = func(out []byte, at [3]int) []byte {
			return iterations.cell(out, [3]int{at[0], iterations.size(1) - 1, at[1]})
		}
	}
	rows := id.len()
	position.name, time.name = "loc [m]", "tim [s]"
	g, members := joined("Abberior MINFLUX records", []array{position, time, id}, rows)
	if len(members) < 3 {
		return nil
	}
	var valid []int32
	flags := slices.DeleteFunc(slices.Clone(arrays), func(a array) bool {
		return a.name != "vld" && a.name != "fnl" || a.cell == nil || a.len() != rows || a.size(2) > 1
	})
	for k := range flags {
		flags[k] = flags[k].tall()
	}
	for i := range rows {
		if !slices.ContainsFunc(flags, func(flag array) bool { return flag.number([3]int{i}) == 0 }) {
			valid = append(valid, int32(i))
		}
	}
	all := g.blocks[0]
	g.writer, g.blocks[0] = &writer{name: g.kind}, block{rows: len(valid), cell: func(out []byte, row, column int) []byte {
		return all.cell(out, int(valid[row]), column)
	}}
	if left := rows - len(valid); left > 0 {
		g.notes = append(g.notes, leftOutNote(left, "record", "not marked as a valid, final localization"))
	}
	return g
}
