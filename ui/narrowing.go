package ui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
)

// This file changes the region, the frames and the exclusions, and says what they are.

// typedActions set them by their numbers, from any view.
func (sel *selection) typedActions() []action {
	return []action{
		rare("type a region of the open cell", sel.askForRegion).about("selection roi box rectangle nucleus area"),
		rare("type the frames to take", sel.askForFrames).about("selection time range drug before after"),
		rare("take everything again: no region, all frames, nothing left out", sel.takeAll).about("selection reset clear"),
	}
}

func (sel *selection) askForRegion() {
	help := "X0,Y0,X1,Y1 in " + show.Length(sel.files.source().Units(), 100).Name + ". It takes the whole tracks that " +
		"start there. Nothing takes all."
	sel.shell.ask("Region:", "", help, func(text string) error {
		if text == "" {
			return sel.setRegions(false)
		}
		region, err := source.ParseRegion(text)
		if err != nil {
			return err
		}
		return sel.setRegions(false, region)
	})
}

func (sel *selection) askForFrames() {
	help := "FIRST:LAST, with both ends. Either may be left out. Nothing takes all."
	sel.shell.ask("Frames:", sel.files.selection.Frames.String(), help, func(text string) error {
		frames, err := source.ParseFrames(cmp.Or(text, ":"))
		if err != nil {
			return err
		}
		return sel.setFrames(frames)
	})
}

// setRegions gives the open cell some regions, beside those that it has or in their place.
// It refuses one that takes nothing.
func (sel *selection) setRegions(beside bool, regions ...source.Region) error {
	cell, next := sel.files.cell(), sel.files.selection
	next.Regions = slices.Clone(next.Regions)
	if !beside {
		_, next.Regions = source.RegionsApart(sel.files.sources, cell)
	}
	for _, r := range regions {
		r.Cell = cell.CellName()
		if err := cell.Under(source.Selection{Frames: next.Frames, Regions: []source.Region{r}}).Emptiness(); err != nil {
			return err
		}
		next.Regions = append(next.Regions, r)
	}
	sel.files.narrow(func(s *source.Selection) { *s = next })
	sel.files.stayWithin()
	return nil
}

// setFrames refuses those in which the open file has nothing.
func (sel *selection) setFrames(frames source.Frames) error {
	if err := sel.files.source().Under(source.Selection{Frames: frames}).Emptiness(); err != nil {
		return err
	}
	sel.files.narrow(func(s *source.Selection) { s.Frames = frames })
	sel.files.stayWithin()
	return nil
}

func (sel *selection) takeAll() {
	sel.files.narrow(func(s *source.Selection) { *s = source.Selection{} })
	sel.shell.status = "Everything is selected."
}

// toggleAction leaves something out, and puts it back.
func toggleAction(brief, what string, toggle func()) action {
	return bind("X delete", "X", brief, "leave out the "+what+", or put it back", just(toggle)).about("exclude remove omit")
}

// toggleTrack leaves out a track of the open source, or puts it back.
func (sel *selection) toggleTrack(index int) {
	src := sel.files.source()
	id, _ := src.Outline(index)
	if src.ExcludesCellOf(index) {
		sel.shell.status = "Its whole cell is left out. E lists the cells."
		return
	}
	sel.toggle(src.ExcludedAs(index), src.NameOf(index), "Track "+id)
}

// toggleCell leaves out the open cell, or puts it back. Where a file has conditions and no cells, it takes the open condition.
func (sel *selection) toggleCell() {
	cell := sel.files.cell()
	name := cell.CellName()
	if cell.Cell() == "" && cell.Condition() != "" {
		name += ":" + cell.Condition()
	}
	sel.toggle(cell.CellExcludedAs(), name, source.ShortNames([]string{name})[0])
}

// toggle takes away the exclusions that leave something out, or else adds its name.
func (sel *selection) toggle(excludedAs []string, name, what string) {
	sel.files.narrow(func(s *source.Selection) {
		s.Exclude = slices.DeleteFunc(slices.Clone(s.Exclude), func(n string) bool { return slices.Contains(excludedAs, n) })
		if excludedAs == nil {
			s.Exclude = append(s.Exclude, name)
		}
	})
	sel.shell.status = show.Clean(what) + " is put back."
	if excludedAs == nil {
		sel.shell.status = show.Clean(what) + " is left out. X puts it back."
	}
}

// stated says on one line what is selected, and counts what is left out. It is empty if that is everything.
func (sel *selection) stated() string {
	files, s := sel.files, sel.files.selection
	if s.Args() == nil {
		return ""
	}
	parts := []string{fmt.Sprintf("%d of %s", sel.catalog.held, show.Count(len(sel.catalog.listings), "track"))}
	if len(s.Regions) > 0 {
		parts = append(parts, show.Count(len(s.Regions), "region"))
	}
	if frames := s.Frames.Words(); frames != "" {
		parts = append(parts, frames)
	}
	var cells, tracks int
	for _, src := range files.sources {
		cells, tracks = cells+src.ExcludedCells(), tracks+src.ExcludedTracks()
	}
	var leftOut []string
	if cells > 0 {
		leftOut = append(leftOut, show.Count(cells, "cell"))
	}
	if tracks > 0 {
		leftOut = append(leftOut, show.Count(tracks, "track"))
	}
	if leftOut != nil {
		parts = append(parts, show.Listed(leftOut)+" left out")
	}
	return sel.shell.theme.bold("Selected:") + " " + strings.Join(parts, "; ")
}

// statedWithFilter is for the pages that obey the table's filter, and do not show it.
func (sel *selection) statedWithFilter() string {
	stated, filter := sel.stated(), show.Clean(sel.catalog.by.filter.String())
	if filter == "" {
		return stated
	}
	return strings.TrimPrefix(stated+"; ", "; ") + sel.shell.theme.bold("Filter:") + " " + filter
}

// statedOfTrack says what the selection does to the open track. It is empty if that is nothing.
func (sel *selection) statedOfTrack() string {
	src, index := sel.files.source(), sel.files.at.index
	var texts []string
	if frames := src.Selection().Frames.Words(); frames != "" {
		texts = append(texts, "Only the "+frames+" are selected.")
	}
	if !src.Holds(index) {
		texts = append(texts, "This track is left out of its cell's answer.")
	}
	return strings.Join(texts, " ")
}

// askForGroups reads the open files again, by a column or by none.
func (w *workspace) askForGroups() {
	if w.files.simulated() || slices.Contains(w.files.named, source.Stdin) {
		w.status = "That needs a file which can be read again. For a pipe, give --by."
		return
	}
	const help = "The name or the number of a column. C then compares its values. Nothing takes all together."
	w.ask("Column:", w.files.source().Reading.By, help, func(column string) error {
		r := loadRequest{paths: w.files.named, opener: w.cfg.Opener, regroup: true, selection: w.files.selection}
		r.opener.Options.By = column
		r.selection.Exclude = slices.DeleteFunc(slices.Clone(r.selection.Exclude), func(name string) bool {
			return slices.ContainsFunc(w.files.sources, func(src source.Source) bool { return src.HasCondition(name) })
		})
		w.load(r)
		return nil
	})
}
