// Package trackfile reads tracks from the files that tracking programs write,
// and writes our own CSV. Formats are told by their content. A name serves only for two that have no header.
//
// Start at [Read], and the lists of formats in read.go. Text, workbooks and arrays all become rows of one table
// (table.go). layout.go finds its columns by their names, or suggest.go by their values. builder.go sorts the points
// into a [File], and lengths.go and timing.go give it units.
package trackfile

import (
	"fmt"

	"github.com/corral/corral/model"
)

// File holds the tracks of one file, in the order of their IDs.
//
// Text that comes from the file is passed on as it is. Strip control
// characters from it before it reaches a terminal.
type File struct {
	Name string
	// Writer names the kind of file. Format adds, for a table, the columns that were read.
	Writer, Format string
	// Notes say what was assumed and what was left out, and Remarks the same with a kind for each.
	Notes   []string
	Remarks []Note
	Units   model.Units
	Dt      float64
	// PixelSize is the size of a pixel in µm, if the file states one and its positions were converted by it.
	PixelSize float64

	// Cells names the movies or cells that a column splits the file into. It is nil if there is just one.
	Cells  []string
	cellOf []int32
	// Conditions holds the values of the column that [Options.By] names, or is nil.
	Conditions  []string
	conditionOf []uint8

	// common holds the points of all tracks, one track after another, so that a short track costs little.
	common model.Track
	ids    []string
	ends   []int32
	// mended holds the IDs of the tracks that a kind of note speaks of.
	mended map[mending]bool
}

type mending struct {
	kind NoteKind
	id   string
}

// Concerns reports whether a note of the kind [NoteLostPoints] or [NoteReusedIDs] speaks of track i.
func (f *File) Concerns(kind NoteKind, i int) bool { return f.mended[mending{kind, f.ids[i]}] }

// Len returns the number of tracks.
func (f *File) Len() int { return len(f.ids) }

// Points returns the number of points in all tracks.
func (f *File) Points() int { return f.common.Len() }

// Cell returns the index in Cells of track i's, or 0 if the file is one cell.
func (f *File) Cell(i int) int {
	if f.Cells == nil {
		return 0
	}
	return int(f.cellOf[i])
}

// Edited returns the file with each track replaced by what edit makes of it. That must keep its axes.
func (f *File) Edited(edit func(i int, t model.Track) model.Track) *File {
	out := *f
	out.ends, out.common.Frame, out.common.Pos, out.common.Sigma = nil, nil, [3][]float64{}, [3][]float64{}
	for i := range f.ids {
		t, all := edit(i, f.Track(i)), &out.common
		all.Frame = append(all.Frame, t.Frame...)
		for a := range all.Pos {
			all.Pos[a], all.Sigma[a] = append(all.Pos[a], t.Pos[a]...), append(all.Sigma[a], t.Sigma[a]...)
		}
		out.ends = append(out.ends, int32(all.Len()))
	}
	return &out
}

func (f *File) bounds(i int) (from, to int) {
	if i > 0 {
		from = int(f.ends[i-1])
	}
	return from, int(f.ends[i])
}

// Track returns track i, without copying its points.
func (f *File) Track(i int) model.Track {
	from, to := f.bounds(i)
	t := f.common
	t.ID, t.Frame, t.Dt, t.Units = f.ids[i], t.Frame[from:to:to], f.Dt, f.Units
	for a := range t.Pos {
		if t.Pos[a] != nil {
			t.Pos[a] = t.Pos[a][from:to:to]
		}
		if t.Sigma[a] != nil {
			t.Sigma[a] = t.Sigma[a][from:to:to]
		}
	}
	return t
}

// eachStep visits every point that follows another of its track.
func (f *File) eachStep(visit func(i int)) {
	for track := range f.ids {
		from, to := f.bounds(track)
		for i := from + 1; i < to; i++ {
			visit(i)
		}
	}
}

// Error says why a file cannot be read.
type Error struct {
	File   string
	Line   int // counted from 1; zero if the fault has no one place
	Cause  string
	Remedy string
	// Rows holds the first rows of a table whose columns could not be told, so
	// that a person can choose them.
	Rows [][]string
	// Suggested is a guess at those columns, from their values.
	Suggested Columns
	// Err is the failure underneath, if there is one.
	Err error
}

// Unwrap returns the failure underneath, or nil.
func (e *Error) Unwrap() error { return e.Err }

func (e *Error) Error() string {
	place := e.File
	if e.Line > 0 {
		place = fmt.Sprintf("%s, line %d", e.File, e.Line)
	}
	return fmt.Sprintf("%s: %s. %s.", place, e.Cause, e.Remedy)
}

func fault(line int, cause, remedy string) *Error {
	return &Error{Line: line, Cause: cause, Remedy: remedy}
}

// quoted shows a piece of a file in a message.
func quoted(text string) string { return fmt.Sprintf("%.40q", text) }

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
