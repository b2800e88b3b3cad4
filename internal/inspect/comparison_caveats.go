package inspect

import (
	"slices"
	"strings"

	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/show"
)

// CellCaveats returns the warnings of one cell.
func (c *Comparison) CellCaveats(cell Cell) []Caveat {
	if cell.Err != nil {
		cause, _, _ := strings.Cut(cell.Err.Error(), ";")
		return []Caveat{{CaveatLeftOut, "It is left out: " + cause + "."}}
	}
	var caveats []Caveat
	if len(cell.Apart) > 0 {
		var names []string
		for _, name := range cell.Apart {
			if q := slices.IndexFunc(c.Quantities, func(q population.Quantity) bool { return q.Name == name }); q >= 0 {
				names = append(names, c.Term(q).Name)
			} else {
				names = append(names, "localization error")
			}
		}
		caveats = append(caveats, Caveat{CaveatApart, "It stands apart in its " + show.Listed(names) +
			", and is kept."})
	}
	h := c.Holding(cell.Measurement)
	h.warnings = cell.warnings
	return append(caveats, slices.DeleteFunc(h.Caveats(), Caveat.IsNote)...)
}

// Caveats returns what weakens the answer for some of the contrasts, and then how to read it.
// With no contrast they are those of the first condition.
func (c *Comparison) Caveats(contrasts ...Contrast) (caveats []Caveat) {
	conditions := c.Conditions[:1:1]
	for _, contrast := range contrasts {
		conditions = append(conditions, contrast.B)
		caveats = append(caveats, c.acquisitionCaveats(contrast)...)
	}
	if ways := c.unlike(conditions[0]); len(contrasts) == 0 && len(ways) > 0 {
		caveats = append(caveats,
			Caveat{CaveatAcquisition, "The cells were acquired differently: " + strings.Join(ways, "; ") + "."})
	}
	return slices.Concat(caveats, c.cellWarnings(conditions), scope(conditions),
		UnitCaveats(conditions[0].Pool.Whole.Units), c.notes(conditions))
}

// said gathers who each caveat is said of, in the order in which they come.
type said struct {
	caveats []Caveat
	of      map[Caveat][]string
}

func (s *said) add(name string, caveats []Caveat) {
	if s.of == nil {
		s.of = map[Caveat][]string{}
	}
	for _, one := range caveats {
		if s.of[one] == nil {
			s.caveats = append(s.caveats, one)
		}
		s.of[one] = append(s.of[one], name)
	}
}

// named returns each caveat once. It starts with whom it is said of, unless that is all of so many.
func (s *said) named(all int) (caveats []Caveat) {
	for _, one := range s.caveats {
		if names := s.of[one]; len(names) < all {
			one.Text = show.Listed(names) + ": " + one.Text
		}
		caveats = append(caveats, one)
	}
	return caveats
}

func (c *Comparison) cellWarnings(conditions []*Condition) []Caveat {
	var s said
	cells := 0
	for _, one := range conditions {
		for _, cell := range one.Cells {
			s.add(c.FullName(one, cell), c.CellCaveats(cell))
			cells++
		}
	}
	return s.named(cells)
}

// FullName returns a name that tells a cell from those of the other conditions too.
func (c *Comparison) FullName(one *Condition, cell Cell) string {
	if cell.Source.Name == one.Path {
		return one.Name
	}
	if len(c.Conditions) == 1 {
		return cell.Name
	}
	return one.Name + "/" + cell.Name
}

// scope says what the intervals speak of.
func scope(conditions []*Condition) []Caveat {
	var few []string
	for _, one := range conditions {
		if one.InUse() < population.FewestCells {
			few = append(few, one.Name)
		}
	}
	switch {
	case len(few) == 0:
		return []Caveat{{CaveatNote, "Each file counts once, as one cell, and the intervals are between cells."}}
	case len(few) == len(conditions):
		return []Caveat{{CaveatFewCells, "With under three cells, this speaks only of these cells."}}
	}
	return []Caveat{{CaveatFewCells, show.Listed(few) + ": With under three cells, this speaks only of these cells."}}
}

// notes say how to read the conditions' numbers.
func (c *Comparison) notes(conditions []*Condition) []Caveat {
	var s said
	for _, one := range conditions {
		if !one.ShowsCorrals && show.Percent(one.Answer.InCorrals.Value) != "0%" {
			s.add(one.Name, []Caveat{{CaveatNote,
				"By itself it shows no corral, so its fraction in corrals may be other motion that resembles one."}})
		}
		isWarning := func(caveat Caveat) bool { return !caveat.IsNote() }
		s.add(one.Name, slices.DeleteFunc(c.Holding(one.Measurement).Caveats(), isWarning))
	}
	return s.named(len(conditions))
}

// ReadingNotes says what was assumed or left out in reading the files.
func (c *Comparison) ReadingNotes() []Caveat {
	var ofCells, ofConditions said
	cells := 0
	for _, one := range c.Conditions {
		if text := one.Pool.LeftOut(); text != "" {
			ofConditions.add(one.Name, []Caveat{{CaveatNote, text}})
		}
		for _, cell := range one.Cells {
			for _, note := range cell.Source.Notes() {
				ofCells.add(c.FullName(one, cell), []Caveat{{CaveatNote, note.Text}})
			}
			cells++
		}
	}
	return append(ofCells.named(cells), ofConditions.named(len(c.Conditions))...)
}
