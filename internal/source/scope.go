package source

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// scope is a selection as it bears on one source. It is never changed.
type scope struct {
	// whole is as it was given, and own has only the names that mean something here.
	whole, own Selection
	targets    map[string]target
	// leftOut holds the targets of the exclusions.
	leftOut map[target]bool
	// key tells apart the selections that leave a source different data.
	key string
	// stated puts those data into words.
	stated string
}

// target is what a name means in a source.
type target struct {
	kind targetKind
	// index is that of a cell, a condition or a track.
	index int
}

type targetKind int

const (
	aFile targetKind = iota + 1
	aCell
	aCondition
	aTrack
)

// only holds the cell and the condition that a source is narrowed to, each counted from 1. Zero means all.
type only struct{ cell, condition int }

// Under returns the source with a selection in force. The indexes of its tracks stay as they are.
func (s Source) Under(sel Selection) Source {
	if sel.Args() == nil {
		s.scope = nil
		return s
	}
	sc := &scope{whole: sel, targets: s.targetsOf(sel.Names(), sel.Tracks), leftOut: map[target]bool{}}
	sc.own = sel.keeping(func(name string) bool { return sc.targets[name].kind > 0 })
	for _, name := range sc.own.Exclude {
		sc.leftOut[sc.targets[name]] = true
	}
	sc.key = strings.Join(sc.own.Data().Args(), "\x00")
	s.scope = sc
	sc.stated = s.OwnSelection().Data().String()
	return s
}

// keeping returns the selection with only the names that qualify.
func (s Selection) keeping(qualifies func(name string) bool) Selection {
	foreign := func(name string) bool { return name != "" && !qualifies(name) }
	s.Exclude = slices.DeleteFunc(slices.Clone(s.Exclude), foreign)
	s.Tracks = slices.DeleteFunc(slices.Clone(s.Tracks), foreign)
	s.Regions = slices.DeleteFunc(slices.Clone(s.Regions), func(r Region) bool { return foreign(r.Cell) })
	return s
}

// trackMark starts a name that means a track, even if a cell has that name too.
const trackMark = "#"

// targetsOf looks up some names, and some more that can only be IDs.
func (s Source) targetsOf(names, ids []string) map[string]target {
	targets, ofID := map[string]target{}, map[string][]string{}
	bare := func(name string) string { return strings.TrimPrefix(name, s.Name+":") }
	for _, name := range ids {
		ofID[bare(name)] = append(ofID[bare(name)], name)
	}
	cells, conditions := s.cellNames(), s.conditionNames()
	for _, name := range names {
		switch own := bare(name); {
		case name == s.Name:
			targets[name] = target{kind: aFile}
		case slices.Contains(cells, own):
			targets[name] = target{aCell, slices.Index(cells, own)}
		case slices.Contains(conditions, own):
			targets[name] = target{aCondition, slices.Index(conditions, own)}
		default:
			ofID[own] = append(ofID[own], name)
			if id, marked := strings.CutPrefix(own, trackMark); marked {
				ofID[id] = append(ofID[id], name)
			}
		}
	}
	for i := 0; len(ofID) > 0 && i < s.Len(); i++ {
		for _, name := range ofID[s.id(i)] {
			if targets[name].kind == 0 {
				targets[name] = target{aTrack, i}
			}
		}
	}
	return targets
}

func (s Source) cellNames() []string {
	if s.File == nil {
		return nil
	}
	return s.File.Cells
}

// conditionNames returns each as "COLUMN=VALUE".
func (s Source) conditionNames() (names []string) {
	for k := 0; s.File != nil && k < len(s.File.Conditions); k++ {
		names = append(names, s.Reading.By+"="+s.File.Conditions[k])
	}
	return names
}

// NameOf returns the name by which a selection means track i and nothing else.
func (s Source) NameOf(i int) string {
	id := s.id(i)
	if slices.Contains(s.cellNames(), id) || slices.Contains(s.conditionNames(), id) {
		id = trackMark + id
	}
	return s.Name + ":" + id
}

// CellName returns the name by which a selection means the file, or the cell that the source is narrowed to.
func (s Source) CellName() string {
	if s.only.cell == 0 {
		return s.Name
	}
	return s.Name + ":" + s.File.Cells[s.only.cell-1]
}

// Selection returns the one in force, as it was given.
func (s Source) Selection() Selection {
	if s.scope == nil {
		return Selection{}
	}
	return s.scope.whole
}

// Knows reports whether a name of its selection means something in the source.
func (s Source) Knows(name string) bool { return s.scope != nil && s.scope.targets[name].kind > 0 }

// HasCondition reports whether such a name means one of its conditions.
func (s Source) HasCondition(name string) bool {
	return s.scope != nil && s.scope.targets[name].kind == aCondition
}

// OwnSelection returns the part of its selection that bears on the source, as a command for it alone would give that.
func (s Source) OwnSelection() Selection {
	if s.scope == nil {
		return Selection{}
	}
	own := s.scope.own.keeping(func(string) bool { return true })
	for _, names := range [][]string{own.Exclude, own.Tracks} {
		for i, name := range names {
			names[i] = strings.TrimPrefix(name, s.Name+":")
		}
	}
	for i, r := range own.Regions {
		own.Regions[i].Cell = strings.TrimPrefix(r.Cell, s.Name+":")
		if r.Cell == s.Name {
			own.Regions[i].Cell = ""
		}
	}
	return own
}

// Regions returns those that apply to a cell of the file.
func (s Source) Regions(cell int) (regions []Region) {
	for _, r := range s.Selection().Regions {
		if s.regionApplies(r, cell) {
			regions = append(regions, r)
		}
	}
	return regions
}

func (s Source) regionApplies(r Region, cell int) bool {
	if r.Cell == "" {
		return true
	}
	named := s.scope.targets[r.Cell]
	return named.kind == aFile || named == target{aCell, cell}
}

// RegionsApart returns the regions of the selection that some sources are under, as those of one of their cells or
// files, and the rest. A region that applies to others too is repeated with the name of each.
func RegionsApart(sources []Source, of Source) (own, rest []Region) {
	for _, r := range of.Selection().Regions {
		var mine, others []Region
		for _, src := range sources {
			for _, cell := range src.cellsUnder(r, src.Name == of.Name && of.only.cell > 0) {
				named := r
				if named.Cell = cell.CellName(); src.Name == of.Name && (of.only.cell == 0 || of.only.cell == cell.only.cell) {
					mine = append(mine, named)
				} else {
					others = append(others, named)
				}
			}
		}
		switch {
		case mine == nil:
			rest = append(rest, r)
		case others == nil:
			own = append(own, r)
		default:
			own, rest = append(own, mine...), append(rest, others...)
		}
	}
	return own, rest
}

// cellsUnder returns the source if a region applies to all of it, or with apart each of its cells.
// If the region names one cell, it returns that.
func (s Source) cellsUnder(r Region, apart bool) (cells []Source) {
	if !apart && (r.Cell == "" || s.scope.targets[r.Cell].kind == aFile) {
		return []Source{s}
	}
	for k := range s.cellNames() {
		if s.only.cell = k + 1; s.regionApplies(r, k) {
			cells = append(cells, s)
		}
	}
	return cells
}

// Has reports whether track i is in the cell and the condition that the source is narrowed to.
func (s Source) Has(i int) bool {
	return (s.only.cell == 0 || s.only.cell == s.CellOf(i)+1) &&
		(s.only.condition == 0 || s.only.condition == s.File.Condition(i)+1)
}

// Excludes reports whether track i is left out by name, or with its cell, its condition or its file.
func (s Source) Excludes(i int) bool {
	return s.ExcludesCellOf(i) || s.scope != nil && s.scope.leftOut[target{aTrack, i}]
}

// ExcludesCellOf reports whether the cell, the condition or the file of track i is left out.
func (s Source) ExcludesCellOf(i int) bool {
	if s.scope == nil || len(s.scope.leftOut) == 0 {
		return false
	}
	out := s.scope.leftOut
	return out[target{kind: aFile}] || out[target{aCell, s.CellOf(i)}] ||
		s.File != nil && out[target{aCondition, s.File.Condition(i)}]
}

// ExcludedAs returns the names of the exclusions that mean track i by itself.
func (s Source) ExcludedAs(i int) []string { return s.exclusionsOf(target{aTrack, i}) }

// CellExcludedAs returns those that mean the file, or the cell or the condition that the source is narrowed to.
func (s Source) CellExcludedAs() []string {
	return s.exclusionsOf(target{kind: aFile}, target{aCell, s.only.cell - 1}, target{aCondition, s.only.condition - 1})
}

// exclusionsOf returns nil if there are none.
func (s Source) exclusionsOf(targets ...target) (names []string) {
	for _, name := range s.Selection().Exclude {
		if slices.Contains(targets, s.scope.targets[name]) {
			names = append(names, name)
		}
	}
	return names
}

// Within reports whether track i has a point in the frames, and the first of those lies in a region if its
// cell has any. To take only the points in a region would make corrals out of free diffusion.
func (s Source) Within(i int) bool {
	sel := s.Selection()
	if len(sel.Regions) == 0 && sel.Frames == (Frames{}) {
		return true
	}
	t := s.InFrames(i)
	if t.Len() == 0 {
		return false
	}
	var start model.Track
	for _, r := range s.scope.own.Regions {
		if !s.regionApplies(r, s.CellOf(i)) {
			continue
		}
		if start.Len() == 0 {
			start = s.Calibration.Apply(t.Part(0, 1))
		}
		x, y := start.Pos[model.X], start.Pos[model.Y]
		if x[0] >= r.X0 && x[0] <= r.X1 && (y == nil || y[0] >= r.Y0 && y[0] <= r.Y1) {
			return true
		}
	}
	return start.Len() == 0
}

// Holds reports whether track i is among the data that its selection leaves the source.
func (s Source) Holds(i int) bool { return s.Has(i) && !s.Excludes(i) && s.Within(i) }

// InFrames returns the points of track i in the frames of the selection. Their lengths are not calibrated.
func (s Source) InFrames(i int) model.Track {
	t, frames := s.Track(i), s.Selection().Frames
	if s.Calibration.Dt > 0 && frames != (Frames{}) { // which rounds uneven times
		t = t.WithInterval(s.Calibration.Dt)
	}
	return frames.Of(t)
}

// ExclusionWords counts or names the tracks, cells and conditions that are left out of the source. It is empty if none is.
func (s Source) ExclusionWords() string {
	if s.scope == nil {
		return ""
	}
	var words []string
	for k, name := range s.cellNames() {
		if s.scope.leftOut[target{aCell, k}] {
			words = append(words, "the cell "+name)
		}
	}
	for k, name := range s.conditionNames() {
		if s.scope.leftOut[target{aCondition, k}] {
			words = append(words, name)
		}
	}
	if tracks := s.ExcludedTracks(); tracks > 0 {
		words = append(words, show.Count(tracks, "track"))
	}
	return show.Listed(words)
}

// ExcludedTracks counts those that are left out by their own names.
func (s Source) ExcludedTracks() int { return s.countExcluded(aTrack) }

// ExcludedCells counts the cells and the conditions that are left out. A whole file counts as one.
func (s Source) ExcludedCells() int { return s.countExcluded(aFile, aCell, aCondition) }

func (s Source) countExcluded(kinds ...targetKind) (n int) {
	if s.scope == nil {
		return 0
	}
	for t := range s.scope.leftOut {
		if slices.Contains(kinds, t.kind) {
			n++
		}
	}
	return n
}

// Emptiness says why the frames or some region leave the source nothing, and gives the extent of its movie or its
// field. It is nil if they all take something.
func (s Source) Emptiness() error {
	sel := s.Selection()
	if len(sel.Regions) == 0 && sel.Frames == (Frames{}) {
		return nil
	}
	takesAny := func(sel Selection) bool {
		under := s.Under(sel)
		for i := range s.Len() {
			if under.Has(i) && under.Within(i) && (sel.Regions == nil || under.regionApplies(sel.Regions[0], s.CellOf(i))) {
				return true
			}
		}
		return false
	}
	if !takesAny(Selection{Frames: sel.Frames}) {
		first, last := s.extent(func(t model.Track) []float64 { return t.Frame })
		return fmt.Errorf("no point lies in the %s; the movie has the frames %s to %s", sel.Frames.Words(),
			show.Exact(math.Floor(first)), show.Exact(math.Ceil(last)))
	}
	for _, r := range s.scope.own.Regions {
		if !takesAny(Selection{Frames: sel.Frames, Regions: []Region{r}}) {
			r.Cell = ""
			return fmt.Errorf("no track starts in the region %v; the field spans %s", r, s.fieldWords())
		}
	}
	return nil
}

// extent returns the least and the greatest of some values of the calibrated tracks.
func (s Source) extent(of func(model.Track) []float64) (least, most float64) {
	least, most = math.Inf(1), math.Inf(-1)
	for i := range s.Len() {
		if values := of(s.Calibration.Apply(s.Track(i))); s.Has(i) && len(values) > 0 {
			least, most = min(least, floats.Min(values)), max(most, floats.Max(values))
		}
	}
	return least, most
}

func (s Source) fieldWords() string {
	var spans []string
	for _, a := range []model.Axis{model.X, model.Y} {
		if least, most := s.extent(func(t model.Track) []float64 { return t.Pos[a] }); least <= most {
			spans = append(spans, fmt.Sprintf("%v from %s to %s", a, show.Exact(show.Round(least, 4)), show.Exact(show.Round(most, 4))))
		}
	}
	return strings.Join(spans, " and ") + " " + show.Length(s.Units(), 100).Name
}
