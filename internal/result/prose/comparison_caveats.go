package prose

import (
	"fmt"
	"slices"

	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/show"
)

// CellCaveats returns the warnings of one cell.
func CellCaveats(c *inspect.Comparison, cell inspect.Cell) []Caveat {
	if cell.Err != nil {
		return []Caveat{{CaveatLeftOut, "It is left out: " + Cause(cell.Err) + "."}}
	}
	var caveats []Caveat
	if cell.Pooled {
		caveats = append(caveats, Caveat{CaveatPooled, "Cells that are too small to answer alone are pooled."})
	}
	if len(cell.Apart) > 0 {
		var names []string
		for _, name := range cell.Apart {
			if q := slices.IndexFunc(c.Quantities, func(q population.Quantity) bool { return q.Name == name }); q >= 0 {
				names = append(names, TermOf(c, q).Name)
			} else {
				names = append(names, "localization error")
			}
		}
		caveats = append(caveats, Caveat{CaveatApart,
			"Kept, though unlike the other cells in the " + show.Listed(names) + "."})
	}
	h := MeasuredAnswer(c, cell.Measurement)
	if h.flaws = cell.Flaws; cell.InDoubt {
		h.doubts = doubtCaveats(cell.Checks, c.Units, cell.Heaviest(), cell.Pooled)
	}
	return append(caveats, Warnings(h.Caveats())...)
}

// ComparisonCaveats returns what weakens the answer for some of the contrasts, and then how to read it.
// With no contrast they are those of the first condition.
func ComparisonCaveats(c *inspect.Comparison, contrasts ...inspect.Contrast) (caveats []Caveat) {
	conditions := c.Conditions[:1:1]
	for _, contrast := range contrasts {
		conditions = append(conditions, contrast.B)
		for _, one := range append(acquisitionCaveats(c, contrast), lengthCaveats(contrast)...) {
			if !slices.Contains(caveats, one) {
				caveats = append(caveats, one)
			}
		}
	}
	var ofConditions said
	for _, one := range conditions {
		ofConditions.add(one.Name, slices.Concat(mixedCaveats(c, one), unshownCaveats(one)))
		if one.Answer.Elongated {
			ofConditions.add(one.Name, []Caveat{{CaveatElongated, elongatedText}})
		}
	}
	return slices.Concat(caveats, ofConditions.named(len(conditions)), cellWarnings(c, conditions), scope(conditions),
		UnitCaveats(conditions[0].Pool.Whole.Units), readingAids(c, conditions))
}

// unshownCaveats returns a caveat if only some of a condition's cells show corrals. The others then count as having none.
func unshownCaveats(one *inspect.Condition) []Caveat {
	cells := one.CellsInUse()
	showing := len(slices.DeleteFunc(slices.Clone(cells),
		func(cell inspect.Cell) bool { return cell.Answer.InCorrals.Value == 0 }))
	if showing == 0 || showing == len(cells) {
		return nil
	}
	return []Caveat{{CaveatUnshown, fmt.Sprintf(
		"Corrals show in %d of the %d cells. The others count as 0%%, so the mean may be low.", showing, len(cells))}}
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
			one.Text = fewListed(names) + ": " + one.Text
		}
		caveats = append(caveats, one)
	}
	return caveats
}

// fewListed lists some names, or the first few and the number of the rest.
func fewListed(names []string) string {
	const most = 8
	if len(names) > most {
		names = append(names[:most-1:most-1], fmt.Sprint(len(names)-most+1, " more"))
	}
	return show.Listed(names)
}

func cellWarnings(c *inspect.Comparison, conditions []*inspect.Condition) []Caveat {
	var s said
	cells := 0
	for _, one := range conditions {
		for _, cell := range one.Cells {
			s.add(CellName(c, one, cell), CellCaveats(c, cell))
			cells++
		}
	}
	return s.named(cells)
}

// CellName returns a name that tells a cell from those of the other conditions too.
func CellName(c *inspect.Comparison, one *inspect.Condition, cell inspect.Cell) string {
	if cell.Source.Name == one.Path && len(one.Cells) == 1 {
		return one.Name
	}
	if len(c.Conditions) == 1 {
		return cell.Name
	}
	return one.Name + "/" + cell.Name
}

// scope says what the intervals speak of.
func scope(conditions []*inspect.Condition) []Caveat {
	var few []string
	for _, one := range conditions {
		if one.InUse() < population.FewestCells {
			few = append(few, one.Name)
		}
	}
	switch {
	case len(few) == 0:
		return []Caveat{
			{CaveatNote, "Each file or movie counts once, as one cell, and the intervals are between cells."},
		}
	case len(few) == len(conditions):
		return []Caveat{{CaveatFewCells, "With under three cells, this speaks only of these cells."}}
	}
	return []Caveat{{CaveatFewCells, show.Listed(few) + ": With under three cells, this speaks only of these cells."}}
}

// readingAids say how to read the conditions' numbers.
func readingAids(c *inspect.Comparison, conditions []*inspect.Condition) []Caveat {
	var s said
	for _, one := range conditions {
		isWarning := func(caveat Caveat) bool { return !caveat.IsNote() }
		h := MeasuredAnswer(c, one.Measurement)
		if text := h.Unshown(); text != "" {
			s.add(one.Name, []Caveat{{CaveatCorralsBelow, text}})
		}
		s.add(one.Name, slices.DeleteFunc(h.Caveats(), isWarning))
	}
	aids := s.named(len(conditions))
	if len(conditions) > 1 && slices.ContainsFunc(c.Quantities, func(q population.Quantity) bool { return q.Name == population.PlaceCount }) {
		aids = append(aids, Caveat{CaveatNote, "More tracks find more places, so each cell's are counted in as many tracks as the smallest has."})
	}
	return aids
}

// OnceEach returns the caveats of some files, each once and with the names of those that it holds for, the
// warnings first. It leaves out their thresholds for bound.
func OnceEach(names []string, caveats [][]Caveat) []Caveat {
	var warnings, notes said
	for i, own := range caveats {
		for _, one := range own {
			switch {
			case !one.IsNote():
				warnings.add(names[i], []Caveat{one})
			case one.Kind != CaveatThreshold:
				notes.add(names[i], []Caveat{one})
			}
		}
	}
	return append(warnings.named(len(names)), notes.named(len(names))...)
}

// ReadingNotes says what was assumed or left out in reading the files.
func ReadingNotes(c *inspect.Comparison) []Caveat {
	var ofCells, ofConditions said
	cells := 0
	for _, one := range c.Conditions {
		if text := LeftOut(one.Pool); text != "" {
			ofConditions.add(one.Name, []Caveat{{CaveatNote, text}})
		}
		for _, cell := range one.Cells {
			for _, note := range cell.Source.Notes() {
				ofCells.add(CellName(c, one, cell), []Caveat{{CaveatNote, note.Text}})
			}
			cells++
		}
	}
	return append(ofCells.named(cells), ofConditions.named(len(c.Conditions))...)
}
