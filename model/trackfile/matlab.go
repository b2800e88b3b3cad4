package trackfile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/corral/corral/model"
	"github.com/corral/corral/model/trackfile/internal/matfile"
)

// This file chooses among the variables of a .mat file. matlab_search.go finds those that may hold tracks.

const exportTable = "In MATLAB, put the points in a table T with the columns track, frame, x and y, and run " +
	"writetable(T, 'tracks.csv')"

// certainty says how sure it is that something holds tracks.
type certainty int

const (
	unlikely  certainty = iota
	mayMove             // some columns move as positions do, but not all is clear
	oneTrack            // its values are plainly those of a track
	oneByName           // its names say so
	manyTracks
	manyByName
)

// variable is an array that may hold tracks, or several that do so together.
type variable struct {
	path string
	// members lists the paths of the arrays that it joins.
	members []string
	// Either it is a grid, or it has a reader of its own.
	grid *grid
	read func(Options) (*File, error)
	certainty
}

func (v *variable) judge(chosen Columns) {
	const fewestPoints = 3
	if v.grid == nil {
		v.certainty = manyByName
		return
	}
	v.read = v.grid.read
	if v.grid.isNamed(Columns{}) || !chosen.byNumber() && v.grid.isNamed(chosen) {
		l, _ := v.grid.open(chosen)
		switch {
		case l.column[roleTrack] >= 0 || len(l.groups) > 0 || l.hasWeakTrackName() || chosen != Columns{}:
			v.certainty = manyByName
		case v.grid.rows() >= fewestPoints:
			v.certainty = oneByName
		}
		return
	}
	switch guessed := v.grid.guess(); {
	case stepName.MatchString(strings.ToLower(v.path)) && v.grid.width <= len(model.Track{}.Pos): // "msd", "dx"
	case guessed.plain && guessed.choice[roleTrack] != "":
		v.certainty = manyTracks
	case guessed.plain:
		v.certainty = oneTrack
	case guessed.jitters && guessed.remembers || guessed.brief:
		v.certainty = mayMove
	}
}

func (v *variable) isMemberOf(other *variable) bool { return slices.Contains(other.members, v.path) }

func (v *variable) size() int {
	if v.grid == nil {
		return 1 << 60
	}
	return v.grid.rows() * v.grid.width
}

func readMATLAB(r *bufio.Reader, o Options) (*File, error) {
	data, err := o.readAll(r)
	if err != nil {
		return nil, err
	}
	f, err := readVariables(data, o)
	if errors.Is(err, matfile.ErrDamaged) && !errors.As(err, new(*Error)) && o.ctx.Err() == nil {
		return nil, fault(0, matfile.ErrDamaged.Error(), "Copy or save it again. Or else: "+exportTable)
	}
	return f, err
}

func readVariables(data []byte, o Options) (*File, error) {
	unpacked := &meter{ctx: o.ctx, limit: min(o.MaxBytes, maxInMemory)}
	guard := func(r io.Reader) io.Reader { return part{r, unpacked} }
	var s search
	if err := s.among(matfile.Variables(data, guard), "", 0); err != nil {
		return nil, err
	}
	return s.readSurest(o, "MATLAB", exportTable)
}

// readSurest reads what is surest to hold tracks, and names anything else that may. language is that
// of the file, and exportTable says how to save a table in it.
func (s *search) readSurest(o Options, language, exportTable string) (*File, error) {
	found := slices.DeleteFunc(s.found, func(v *variable) bool { return o.Sheet != "" && v.path != o.Sheet })
	for _, v := range found {
		if o.ctx.Err() != nil {
			return nil, o.ctx.Err()
		}
		v.judge(o.Columns)
		// A vector beside others of its length may be one axis of several.
		if v.grid != nil && v.grid.width == 1 && v.certainty == oneTrack && slices.ContainsFunc(found, v.isMemberOf) {
			v.certainty = mayMove
		}
	}
	slices.SortStableFunc(found, func(a, b *variable) int {
		return cmp.Or(int(b.certainty-a.certainty), b.size()-a.size())
	})
	switch {
	case len(found) == 0 && o.Sheet != "":
		return nil, fault(0, quoted(o.Sheet)+" is no variable that can hold tracks. The file has "+s.listing(),
			"Name another with --sheet")
	case len(found) == 0:
		return nil, fault(0, "no variable can be read as tracks. The file has "+s.listing(), exportTable)
	case found[0].certainty == unlikely && o.Sheet == "" && (o.Columns == Columns{} || len(found) > 1):
		return nil, fault(0, "no variable is plainly a track. The file has "+s.listing(),
			"If one is, name it with --sheet. Or else: "+exportTable)
	}
	best := found[0]
	f, err := best.read(o)
	if e := new(Error); errors.As(err, &e) {
		e.Cause = fmt.Sprintf("in %s, %s", best.describe(), e.Cause)
		if len(e.Rows) > 0 && best.certainty < oneTrack {
			e.Remedy += ". The file has " + s.listing() + ", and --sheet names one"
		}
	}
	if err != nil {
		return nil, err
	}
	f.Format += " in " + strings.Replace(best.describe(), "the", "the "+language, 1)
	best.noteOthers(f, found[1:], exportTable)
	for _, a := range s.movies {
		if !slices.Contains(best.members, a.name) && a.name != best.path && !strings.HasPrefix(best.path, a.name+"{") {
			f.addNotes(movieNote(a))
		}
	}
	if len(s.clocks) > 0 && slices.Contains(f.Notes, noClock) {
		f.addNotes(Note{NoteLost, s.clocks[0] + " may be the clock, and was not read, so no gaps are seen.",
			exportTable + "."})
	}
	return f, nil
}

func (v *variable) describe() string {
	if v.path == "" {
		return "the variables " + quoted(strings.Join(v.members, ", "))
	}
	return "the variable " + quoted(v.path)
}

// noteOthers names a few of the other variables that may hold tracks.
func (v *variable) noteOthers(f *File, others []*variable, exportTable string) {
	const most = 3
	others = slices.DeleteFunc(others, func(other *variable) bool {
		return other.certainty < oneTrack || other.path == "" || other.path == v.path || other.isMemberOf(v) ||
			strings.HasPrefix(other.path, v.path+"{")
	})
	if len(others) > most {
		text := fmt.Sprintf("%d more variables may hold tracks, and were not read.", len(others))
		f.addNotes(Note{NoteLost, text, exportTable + "."})
	}
	for _, other := range others[:min(len(others), most)] {
		f.addNotes(Note{
			NoteLeftOut, "The variable " + quoted(other.path) + " may hold tracks too, and was not read.",
			"Choose it with --sheet.",
		})
	}
}

func movieNote(a array) Note {
	return Note{NoteLeftOut, a.describe() + " may name the movie, and was not read, so the file is taken as one cell.",
		"If it does, save it as a column of the table of points."}
}
