package source

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/corral/corral/model"
)

// Part is some tracks of one source.
type Part struct {
	Source
	// Chosen holds their indexes, which rise.
	Chosen []int
	// Cell is empty unless they have been picked as those of one cell among several in the file.
	Cell string
}

// Parts are the tracks to pool, split or compare.
type Parts []Part

// Len returns the number of tracks.
func (s Parts) Len() (n int) {
	for _, p := range s {
		n += len(p.Chosen)
	}
	return n
}

// Sources returns that of each part, and one for all the cells of a file.
func (s Parts) Sources() (sources []Source) {
	for i, p := range s {
		if i == 0 || p.Cell == "" || p.Source != s[i-1].Source {
			sources = append(sources, p.Source)
		}
	}
	return sources
}

// ByCell returns a part for each cell of a file that has several.
func (s Parts) ByCell() (cells Parts) {
	for _, p := range s {
		if p.File == nil || p.File.Cells == nil {
			cells = append(cells, p)
			continue
		}
		chosen := make([][]int, len(p.File.Cells))
		for _, i := range p.Chosen {
			chosen[p.File.Cell(i)] = append(chosen[p.File.Cell(i)], i)
		}
		for k, name := range p.File.Cells {
			if len(chosen[k]) > 0 {
				cells = append(cells, Part{p.Source, chosen[k], cmp.Or(name, unnamedCell)})
			}
		}
	}
	return cells
}

// All returns every track that the source holds, whatever the names and the filter of its selection.
func (s Source) All() Parts { return Parts{{Source: s, Chosen: s.Select(Filter{}, nil)}} }

// Part returns those that also have its selection's names and pass its filter, results aside.
func (s Source) Part() Part {
	return Part{Source: s, Chosen: s.Select(s.Selection().Filter, s.Selection().Tracks)}
}

// Split is [Source.Split] for the chosen tracks. It leaves out the parts that have none.
func (p Part) Split(byCell bool) (parts Parts) {
	for _, src := range p.Source.Split(byCell) {
		if chosen := slices.DeleteFunc(slices.Clone(p.Chosen), func(i int) bool { return !src.Has(i) }); len(chosen) > 0 {
			parts = append(parts, Part{Source: src, Chosen: chosen})
		}
	}
	return parts
}

// ByCondition returns the parts of each condition, in the order in which those first come.
func (s Parts) ByCondition() (conditions []Parts) {
	for _, whole := range s {
		for _, p := range whole.Split(false) {
			at := slices.IndexFunc(conditions, func(c Parts) bool { return c[0].Condition() == p.Condition() })
			if at < 0 {
				at, conditions = len(conditions), append(conditions, nil)
			}
			conditions[at] = append(conditions[at], p)
		}
	}
	return conditions
}

// Name names them after their sources.
func (s Parts) Name() string { return JointName(s.Sources()) }

// Axes returns every axis that some source has.
func (s Parts) Axes() (axes []model.Axis) {
	for _, p := range s {
		axes = append(axes, p.Axes()...)
	}
	slices.Sort(axes)
	return slices.Compact(axes)
}

// Select returns the indexes of the tracks that it holds and that pass the filter, results aside.
// If there are any names, they must have one, bare or as FILE:ID.
func (s Source) Select(f Filter, names []string) (chosen []int) {
	named := map[string]bool{}
	for _, name := range names {
		named[strings.TrimPrefix(name, s.Name+":")] = true
	}
	for i := range s.Len() {
		if !s.Holds(i) {
			continue
		}
		if t := s.InFrames(i); f.Admits(s.Name, t.ID, t.Len()) && (len(names) == 0 || named[t.ID]) {
			chosen = append(chosen, i)
		}
	}
	return chosen
}

// Longest returns the index of the longest of the given tracks, or -1 if there are none.
func (s Source) Longest(among []int) (best int) {
	best, points := -1, 0
	for _, i := range among {
		if n := s.InFrames(i).Len(); n > points {
			best, points = i, n
		}
	}
	return best
}

// SelectionWarning is said when tracks are pooled by their results.
const SelectionWarning = "Choosing tracks by their results biases a pool: it keeps those that happen to look that way."

// LengthWarning is said when they are pooled by their length.
const LengthWarning = "A filter on length biases the answer: a long track favours slow molecules."

// NoSuchTrack is the error for names that no track of a file has.
func NoSuchTrack(file string, names []string) error {
	return fmt.Errorf("%s: no track is named %q; corral fit --all lists the names", file, strings.Join(names, ", "))
}
