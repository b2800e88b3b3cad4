package source

import (
	"cmp"
	"strings"
)

// Split returns the source narrowed to each of its conditions, and with byCell to each cell of those.
// One with neither is returned as it is. A cell that has no track of a condition is passed over.
func (s Source) Split(byCell bool) (parts []Source) {
	if s.File == nil {
		return []Source{s}
	}
	occurs := map[only]bool{}
	for i := range s.Len() {
		if s.Has(i) {
			occurs[s.Around(i, byCell).only] = true
		}
	}
	for condition := range len(s.File.Conditions) + 1 {
		for cell := range len(s.File.Cells) + 1 {
			if part := (only{cell, condition}); occurs[part] {
				narrowed := s
				narrowed.only = part
				parts = append(parts, narrowed)
			}
		}
	}
	return parts
}

// Around returns the source narrowed to the condition of track i, and with byCell to its cell too.
func (s Source) Around(i int, byCell bool) Source {
	if s.File != nil && s.File.Conditions != nil {
		s.only.condition = s.File.Condition(i) + 1
	}
	if s.File != nil && s.File.Cells != nil && byCell {
		s.only.cell = s.File.Cell(i) + 1
	}
	return s
}

// Condition returns the one that the source is narrowed to, as "COLUMN=VALUE", or nothing.
func (s Source) Condition() string {
	if s.only.condition == 0 {
		return ""
	}
	return s.Reading.By + "=" + s.File.Conditions[s.only.condition-1]
}

// Cell returns the name of the one that the source is narrowed to, or nothing.
func (s Source) Cell() string {
	if s.only.cell == 0 {
		return ""
	}
	return cmp.Or(s.File.Cells[s.only.cell-1], unnamedCell)
}

const unnamedCell = "unnamed"

// Stated says what a result is of, besides its files and its axis.
type Stated struct {
	// Selection is in words. All three are empty where they do not apply.
	Selection, Condition, Cell string
}

// String joins the three.
func (s Stated) String() string {
	if s.Cell != "" {
		s.Cell = "cell " + s.Cell
	}
	return joinStated(s.Cell, s.Condition, s.Selection)
}

// Label adds any cell and condition to the path of a file, for [ShortNames].
func (s Stated) Label(path string) string {
	within := strings.ReplaceAll(strings.TrimSpace(s.Cell+" "+s.Condition), "/", " ")
	return strings.TrimSuffix(path+":"+within, ":")
}

// Label is [Stated.Label] for the source.
func (s Source) Label() string { return Stated{Condition: s.Condition(), Cell: s.Cell()}.Label(s.Name) }

// Stated is for a result of track i alone.
func (s Source) Stated(i int) Stated {
	stated := Stated{Condition: s.Around(i, false).Condition()}
	if s.scope != nil {
		stated.Selection = s.scope.stated
	}
	return stated
}

// Stated is for a result of the tracks together.
func (p Parts) Stated() Stated {
	if len(p) == 0 {
		return Stated{}
	}
	stated := Stated{p[0].OwnSelection().String(), p[0].Condition(), p[0].Source.Cell()}
	if len(p.Sources()) > 1 {
		stated.Selection, stated.Cell = p[0].Selection().String(), ""
	}
	return stated
}
