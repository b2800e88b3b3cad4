package ui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/source/state"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// keptSelection tells whether there is something new to remember.
type keptSelection struct {
	selected          *int
	depth, boundBelow float64
}

func (f *openFiles) toKeep() keptSelection {
	return keptSelection{f.selected, f.settings.Depth, f.settings.BoundBelow}
}

// keepSelection remembers the selection, the depth and the threshold with each open file, if they have changed.
func (w *workspace) keepSelection() {
	f := &w.files
	if f.empty() || f.simulated() || f.kept == f.toKeep() {
		return
	}
	f.kept = f.toKeep()
	for _, src := range f.sources {
		chosen := state.SelectionOf(src, f.settings)
		w.memory.keep(src, func(e *state.Entry) {
			if len(f.sources) == 1 { // to be left out means something only among others
				chosen.LeftOut = e.Selection.LeftOut
			}
			e.Selection = chosen
		})
	}
}

// selectAtFirst applies what was given, and what is remembered where nothing was. It then opens the longest
// track that is selected and has one of any names. It returns what must be said of that.
func (f *openFiles) selectAtFirst(given source.Selection, remembered []state.Selection, tracks []string) string {
	restored, said := state.Restore(f.sources, remembered), []string(nil)
	given = given.Among(f.inputs())
	if given.Regions != nil {
		restored.Regions = nil
	}
	if given.Exclude != nil {
		restored.Exclude = nil
	}
	if given.Frames != (source.Frames{}) {
		restored.Frames = source.Frames{}
	}
	f.narrow(func(s *source.Selection) {
		s.Regions, s.Exclude = slices.Concat(given.Regions, restored.Regions), slices.Concat(given.Exclude, restored.Exclude)
		s.Frames = cmp.Or(given.Frames, restored.Frames)
	})
	known := f.selection.For(f.sources)
	for _, name := range given.Names() {
		if !slices.Contains(known.Names(), name) {
			said = append(said, fmt.Sprintf("No file, cell or track is named %q.", name))
		}
	}
	f.narrow(func(s *source.Selection) { *s = known })
	restored.Selection = restored.For(f.sources)
	if words := f.restoreSettings(restored); words != nil {
		said = append(said, "Restored: "+strings.Join(words, ", ")+". F forgets that.")
	}
	if restored.Differ {
		said = append(said, "These files remember different frames, depths or thresholds, which were not restored.")
	}
	f.kept = f.toKeep()
	f.openLongest(tracks)
	if err := f.source().Emptiness(); err != nil {
		said = append(said, show.Sentence(err))
	}
	return show.Clean(strings.Join(said, " "))
}

// restoreSettings takes the depth and the threshold, unless flags gave them. It names all that is restored.
func (f *openFiles) restoreSettings(restored state.Restored) (words []string) {
	if restored.Args() != nil {
		words = append(words, "the selection")
	}
	before := f.settings
	if f.source().Units().Length == model.Micrometre { // or a depth would be refused
		f.settings.Depth = cmp.Or(f.settings.Depth, restored.Depth)
	}
	f.settings.BoundBelow = cmp.Or(f.settings.BoundBelow, restored.BoundBelow)
	for _, p := range param.ForFile() {
		if p.Arg(&f.settings) != p.Arg(&before) {
			words = append(words, p.Name+" "+p.Show(&f.settings, param.Context{}))
		}
	}
	return words
}

// openLongest stays on the open track if none is selected.
func (f *openFiles) openLongest(tracks []string) {
	if f.selection.Args() == nil {
		return
	}
	points := 0
	for k, src := range f.sources {
		if best := src.Longest(src.Select(source.Filter{}, tracks)); best >= 0 && src.InFrames(best).Len() > points {
			points = src.InFrames(best).Len()
			f.goTo(address{k, best})
		}
	}
}
