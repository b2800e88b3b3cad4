package source

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// Selection says which tracks and points are meant (docs/use.md, "A part of the data"). Every command and view
// applies it through [Source.Under]. The zero value means all. Its slices are replaced, and never changed.
type Selection struct {
	// Regions, Frames and Exclude say what the data are: a cell's model is of what they leave.
	Regions []Region
	Frames  Frames
	// Exclude holds the names of files, and of cells, conditions and tracks, bare or after "FILE:".
	Exclude []string
	// Tracks and Filter choose among those data. Tracks holds IDs, bare or after "FILE:".
	Tracks []string
	Filter Filter
}

// Region is a rectangle in the unit of the results, with its edges. It takes the whole tracks that start in it.
type Region struct {
	// Cell, unless empty, names the only file or cell that it applies to.
	Cell           string
	X0, Y0, X1, Y1 float64
}

// ParseRegion reads "X0,Y0,X1,Y1", which may follow a name and a colon. The corners may come in any order.
func ParseRegion(text string) (Region, error) {
	colon := strings.LastIndex(text, ":")
	var values []float64
	for number := range strings.SplitSeq(text[colon+1:], ",") {
		v, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
		if err != nil || !show.Defined(v) {
			values = nil
			break
		}
		values = append(values, v)
	}
	if len(values) != 4 {
		return Region{}, errors.New("expected X0,Y0,X1,Y1 in the unit of the results, as in 2,3,8.5,9")
	}
	r := Box(values[0], values[1], values[2], values[3])
	if r.X0 == r.X1 || r.Y0 == r.Y1 {
		return r, errors.New("that region has no area; give two opposite corners, as X0,Y0,X1,Y1")
	}
	r.Cell = text[:max(colon, 0)]
	return r, nil
}

// Box returns the region that has two opposite corners.
func Box(x0, y0, x1, y1 float64) Region {
	return Region{X0: min(x0, x1), Y0: min(y0, y1), X1: max(x0, x1), Y1: max(y0, y1)}
}

// Scaled returns the region with its lengths times a factor, less the dust of that.
func (r Region) Scaled(factor float64) Region {
	for _, v := range []*float64{&r.X0, &r.Y0, &r.X1, &r.Y1} {
		*v = show.Round(*v*factor, 12)
	}
	return r
}

// String is the inverse of [ParseRegion].
func (r Region) String() string {
	corners := strings.Join([]string{show.Exact(r.X0), show.Exact(r.Y0), show.Exact(r.X1), show.Exact(r.Y1)}, ",")
	return strings.TrimPrefix(r.Cell+":"+corners, ":")
}

// Words returns the region as a sentence has it.
func (r Region) Words(unit string) string {
	text := fmt.Sprintf("x from %s to %s and y from %s to %s %s", show.Exact(r.X0), show.Exact(r.X1), show.Exact(r.Y0),
		show.Exact(r.Y1), unit)
	if r.Cell != "" {
		text += " in " + r.Cell
	}
	return text
}

// Frames is a range of them, with both ends. The zero value has no ends.
type Frames struct {
	First, Last       float64
	HasFirst, HasLast bool
}

// ParseFrames reads "A:B", where either may be left out.
func ParseFrames(text string) (f Frames, err error) {
	end := func(text string) (float64, bool) {
		text = strings.TrimSpace(text)
		v, failure := strconv.ParseFloat(text, 64)
		if text != "" && (failure != nil || !show.Defined(v)) {
			err = errFrames
		}
		return v, text != ""
	}
	first, last, found := strings.Cut(text, ":")
	f.First, f.HasFirst = end(first)
	f.Last, f.HasLast = end(last)
	switch {
	case !found || err != nil:
		return Frames{}, errFrames
	case f.HasFirst && f.HasLast && f.First > f.Last:
		return Frames{}, errors.New("the first frame comes after the last")
	}
	return f, nil
}

var errFrames = errors.New("expected frame numbers as FIRST:LAST, as in 100:500, 100: or :500")

// Ends returns the first and the last frame. One that is left out is infinite.
func (f Frames) Ends() (first, last float64) {
	first, last = math.Inf(-1), math.Inf(1)
	if f.HasFirst {
		first = f.First
	}
	if f.HasLast {
		last = f.Last
	}
	return first, last
}

// Of returns the points of a track that lie in the frames.
func (f Frames) Of(t model.Track) model.Track {
	if f == (Frames{}) {
		return t
	}
	return t.Between(f.Ends())
}

// String is the inverse of [ParseFrames], and is empty for all frames.
func (f Frames) String() (text string) {
	if f == (Frames{}) {
		return ""
	}
	if f.HasFirst {
		text = show.Exact(f.First)
	}
	text += ":"
	if f.HasLast {
		text += show.Exact(f.Last)
	}
	return text
}

// Words returns the frames as a sentence has them, or nothing for all.
func (f Frames) Words() string {
	switch {
	case f.HasFirst && f.HasLast:
		return "frames " + show.Exact(f.First) + " to " + show.Exact(f.Last)
	case f.HasFirst:
		return "frames from " + show.Exact(f.First)
	case f.HasLast:
		return "frames up to " + show.Exact(f.Last)
	}
	return ""
}

// Args returns the flags that give the selection.
func (s Selection) Args() (args []string) {
	add := func(flag string, values ...string) {
		for _, value := range values {
			if value != "" {
				args = append(args, flag, value)
			}
		}
	}
	add("--region", s.regionTexts()...)
	add("--frames", s.Frames.String())
	add("--exclude", s.Exclude...)
	add("--filter", s.Filter.String())
	add("--track", s.Tracks...)
	return args
}

func (s Selection) regionTexts() (texts []string) {
	for _, r := range s.Regions {
		texts = append(texts, r.String())
	}
	return texts
}

// Data returns the selection without what only chooses among the tracks.
func (s Selection) Data() Selection {
	s.Tracks, s.Filter = nil, Filter{}
	return s
}

// String states the selection in a few words. It is empty if that is all.
func (s Selection) String() string {
	var parts []string
	list := func(lead string, names []string) {
		if len(names) > 0 {
			parts = append(parts, lead+" "+show.Listed(names))
		}
	}
	list("region", s.regionTexts())
	parts = append(parts, s.Frames.Words())
	list("without", s.Exclude)
	if filter := s.Filter.String(); filter != "" {
		parts = append(parts, "filter "+filter)
	}
	if len(s.Tracks) > 0 {
		parts = append(parts, show.Count(len(s.Tracks), "track")+" by name")
	}
	return joinStated(parts...)
}

// joinStated joins the parts of a statement that are not empty.
func joinStated(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "; ")
}

// Among returns the selection with each file that it names in short, as cell02 for data/cell02.csv, named as the
// list has it. A name that suits several files stands for each. Among several files, a file's name beats a track's.
func (s Selection) Among(files []string) Selection {
	out := s
	out.Exclude, out.Regions = nil, nil
	for _, name := range s.Exclude {
		out.Exclude = append(out.Exclude, inFull(name, files, len(files) > 1)...)
	}
	for _, r := range s.Regions {
		for _, r.Cell = range inFull(r.Cell, files, true) {
			out.Regions = append(out.Regions, r)
		}
	}
	return out
}

// inFull returns a name that starts with a file's once for each such file, and any other as it is.
// Unless it may be a whole file's, a colon must follow.
func inFull(name string, files []string, mayBeFile bool) (names []string) {
	for end := len(name); end > 0 && names == nil; end = strings.LastIndex(name[:end], ":") {
		for _, file := range files {
			if (mayBeFile || end < len(name)) && StandsFor(name[:end], file) {
				names = append(names, file+name[end:])
			}
		}
	}
	if names == nil {
		return []string{name}
	}
	return names
}

// StandsFor reports whether a name is the end of a file's path, with or without its extension, or is its folder.
func StandsFor(name, file string) bool {
	name, file = filepath.ToSlash(filepath.Clean(name)), filepath.ToSlash(filepath.Clean(file))
	unpacked := strings.TrimSuffix(file, ".gz")
	endsSo := func(path string) bool { return strings.HasSuffix("/"+path, "/"+name) }
	return endsSo(file) || endsSo(unpacked) || endsSo(strings.TrimSuffix(unpacked, filepath.Ext(unpacked))) ||
		strings.HasPrefix(file, name+"/")
}

// For returns the selection with only the names that some of the sources know. They must be under it.
func (s Selection) For(sources []Source) Selection {
	return s.keeping(func(name string) bool {
		return slices.ContainsFunc(sources, func(src Source) bool { return src.Knows(name) })
	})
}

// Names returns those of the exclusions, and of the cells that have a region.
func (s Selection) Names() []string {
	names := slices.Clone(s.Exclude)
	for _, r := range s.Regions {
		if r.Cell != "" {
			names = append(names, r.Cell)
		}
	}
	return names
}
