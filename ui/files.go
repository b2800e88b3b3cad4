package ui

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
)

// address is a track among the open files.
type address struct{ source, index int }

// openFiles holds the open files, the address of the open track, and the settings in force.
type openFiles struct {
	// sources is replaced, never changed, so that background work can keep it. Each has its own calibration.
	sources, pristine []source.Source
	at                address
	// confirmed holds each file's calibration less what is only being tried.
	confirmed []param.Calibration
	// settings repeats the open source's calibration and simulation. base is what the flags gave.
	settings, base param.Settings
	// selection is the one that all the sources are under. selected is new whenever it changes.
	selection source.Selection
	selected  *int
	// kept is what has been remembered of that.
	kept keptSelection
	// groups are the paths that were named, with the sources that each gave.
	groups []group
	// named holds all the paths that were named, even those that gave no source.
	named    []string
	failures []error // of the files that would not open
	// remarks say what was remembered of each file, or went wrong with that.
	remarks map[string]string
}

// group is a file or folder that was named.
type group struct {
	name    string
	sources []int
}

func newOpenFiles(sources []source.Source, base param.Settings, at address) openFiles {
	f := openFiles{sources: sources, pristine: sources, settings: base, base: base}
	for _, src := range sources {
		f.confirmed = append(f.confirmed, src.Calibration)
	}
	f.goTo(at)
	return f
}

func (f *openFiles) empty() bool { return len(f.sources) == 0 }

func (f *openFiles) source() source.Source { return f.sources[f.at.source] }

func (f *openFiles) simulated() bool { return f.source().File == nil }

// goTo opens a track. What belongs to one track is reset.
func (f *openFiles) goTo(at address) {
	if at != f.at {
		f.settings.Window, f.settings.Hand = f.base.Window, f.base.Hand
	}
	f.at = at
	f.settings.Calibration, f.settings.Simulated = f.source().Calibration, f.source().Simulated
}

// change adopts new settings, unless they describe an impossible simulation.
// Their calibration is that of the open file alone.
func (f *openFiles) change(settings param.Settings) error {
	if f.simulated() {
		if err := settings.Sim.Validate(); err != nil {
			return err
		}
	}
	f.settings = settings
	f.edit(f.at.source, func(src *source.Source) {
		src.Calibration, src.Simulated = settings.Calibration, settings.Simulated
	})
	return nil
}

func (f *openFiles) edit(k int, change func(src *source.Source)) {
	src := f.sources[k]
	change(&src)
	if old := f.sources[k]; src != old {
		f.sources = slices.Clone(f.sources)
		f.sources[k] = src.Under(f.selection)
		f.rescale(old, f.sources[k])
	}
	f.goTo(f.at)
}

// rescale keeps a file's regions on their tracks under a new calibration, and drops thresholds typed in other units.
func (f *openFiles) rescale(old, src source.Source) {
	if src.File == nil {
		return
	}
	if src.Units() != old.Units() {
		f.settings.BoundBelow, f.settings.CorralsBelow = f.base.BoundBelow, f.base.CorralsBelow
	}
	own, regions := source.RegionsApart(f.sources, src)
	if factor := src.LengthFactor() / old.LengthFactor(); factor != 1 && own != nil {
		for _, r := range own {
			regions = append(regions, r.Scaled(factor))
		}
		f.narrow(func(s *source.Selection) { s.Regions = regions })
	}
}

// narrow changes the selection of all the sources. change must replace a slice, and not write to it.
func (f *openFiles) narrow(change func(s *source.Selection)) {
	change(&f.selection)
	f.sources, f.selected = slices.Clone(f.sources), new(int)
	for k, src := range f.sources {
		f.sources[k] = src.Under(f.selection)
	}
}

// stayWithin opens the longest track of the cell that is selected, if the open one lies outside the frames or the regions.
func (f *openFiles) stayWithin() {
	if cell := f.cell(); !cell.Within(f.at.index) {
		if longest := cell.Longest(cell.All()[0].Chosen); longest >= 0 {
			f.goTo(address{f.at.source, longest})
		}
	}
}

// cell returns the open track's source, narrowed to its cell and its condition.
func (f *openFiles) cell() source.Source { return f.source().Around(f.at.index, true) }

// opensOnCells reports whether they are a folder of several files, or are grouped.
func (f *openFiles) opensOnCells() bool {
	return f.grouped() || slices.ContainsFunc(f.groups, func(g group) bool { return len(g.sources) > 1 })
}

// grouped reports whether a column gives the conditions.
func (f *openFiles) grouped() bool { return f.sources[0].Reading.By != "" }

// calibrate gives a file a calibration that is no trial.
func (f *openFiles) calibrate(k int, c param.Calibration) {
	f.confirmed[k] = c
	f.edit(k, func(src *source.Source) { src.Calibration = c })
}

// trying reports whether the open file's calibration has a part that is not confirmed.
func (f *openFiles) trying() bool {
	return !f.simulated() && f.source().Calibration != f.confirmed[f.at.source]
}

// reset undoes what one explores with. A file gets back the calibration that was confirmed.
func (f *openFiles) reset() {
	f.settings = f.base
	f.edit(f.at.source, func(src *source.Source) {
		if src.File == nil {
			*src = f.pristine[f.at.source]
		}
	})
	for k, src := range f.sources {
		if src.File != nil {
			f.calibrate(k, f.confirmed[k])
		}
	}
}

func (f *openFiles) request() request { return request{f.source(), f.at.index, f.settings} }

// shared returns the settings that apply to every track.
func (f *openFiles) shared() param.Settings {
	s := f.settings
	return param.Settings{
		Axis: s.Axis, HasAxis: s.HasAxis, Window: f.base.Window, DropOutliers: s.DropOutliers, Drift: s.Drift,
		ZeroCentre: s.ZeroCentre, MaxLag: s.MaxLag,
	}
}

// inputs names the open files, which must never be written to.
func (f *openFiles) inputs() (names []string) {
	for _, src := range f.sources {
		if src.File != nil {
			names = append(names, src.Name)
		}
	}
	return names
}

// conditions returns what there is to compare, or nil: the paths that were named if there are two or any is a
// folder, or else their files' folders, or else those files. Of the samples they are the control and the treated.
func (f *openFiles) conditions() []group {
	var files, folders []group
	for k, src := range f.sources {
		files = append(files, group{src.Name, []int{k}})
		at := slices.IndexFunc(folders, func(g group) bool { return g.name == filepath.Dir(src.Name) })
		if at < 0 {
			at, folders = len(folders), append(folders, group{name: filepath.Dir(src.Name)})
		}
		folders[at].sources = append(folders[at].sources, k)
	}
	isFolder := func(g group) bool { return g.name != f.sources[g.sources[0]].Name }
	switch {
	case f.grouped():
		return f.groups
	case len(files) < 2:
		return nil
	case f.simulated():
		return slices.DeleteFunc(files, func(g group) bool {
			return !strings.HasSuffix(g.name, "_control.csv") && !strings.HasSuffix(g.name, "_treated.csv")
		})
	case len(f.groups) == 2, len(f.groups) > 2 && slices.ContainsFunc(f.groups, isFolder):
		return f.groups
	case len(folders) > 1:
		return folders
	case len(f.groups) > 2, len(files) == 2:
		return files
	}
	return nil
}

// chosenIn returns the tracks of each group that pass a filter, results aside, and the selection that gives those.
// It may be called off the UI loop.
func chosenIn(
	groups []group, sources []source.Source, filter source.Filter,
) (conditions []source.Condition, sel source.Selection) {
	sel = sources[0].Selection()
	sel.Filter = filter
	var named []source.Source
	for _, g := range groups {
		var parts source.Parts
		excluded := true
		for _, k := range g.sources {
			src := sources[k].Under(sel)
			named, parts = append(named, src), append(parts, src.Part())
			excluded = excluded && src.CellExcludedAs() != nil
		}
		conditions = append(conditions, source.Conditions(g.name, parts)...)
		conditions[len(conditions)-1].Excluded = excluded
	}
	return conditions, sel.For(named)
}
