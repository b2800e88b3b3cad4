package trackfile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/corral/corral/model/trackfile/internal/matfile"
)

// This file chooses among the variables of a .mat file. matlab_search.go finds those that may hold tracks.

const exportTable = "In MATLAB, put the points in a table T with the columns track, frame, x and y, and run " +
	"writetable(T, 'tracks.csv')"

// certainty says how sure it is that something holds tracks.
type certainty int

const (
	unlikely certainty = iota
	mayMove            // some columns move as positions do, but not all is clear
	oneTrack           // its values are plainly those of a track
	manyTracks
	byName // its names or its layout say so
)

// variable is one or several that may hold tracks.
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
	switch {
	case v.grid == nil:
		v.certainty = byName
		return
	case v.grid.isNamed(Columns{}), !chosen.byNumber() && v.grid.isNamed(chosen):
		v.certainty, v.read = byName, v.grid.read
		return
	}
	v.read = v.grid.read
	switch guessed := v.grid.guess(); {
	case guessed.plain && guessed.choice[roleTrack] != "":
		v.certainty = manyTracks
	case guessed.plain:
		v.certainty = oneTrack
	case guessed.choice[roleX] != "":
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

// readVariables reads what is surest to hold tracks, and names anything else that may.
func readVariables(data []byte, o Options) (*File, error) {
	unpacked := &meter{ctx: o.ctx, limit: min(o.MaxBytes, maxInMemory)}
	var s search
	if err := s.among(matfile.Variables(data, func(r io.Reader) io.Reader { return part{r, unpacked} }), "",
		0); err != nil {
		return nil, err
	}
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
	f.Format += " in " + strings.Replace(best.describe(), "the", "the MATLAB", 1)
	best.noteOthers(f, found[1:])
	return f, nil
}

func (v *variable) describe() string {
	if v.path == "" {
		return "the variables " + quoted(strings.Join(v.members, ", "))
	}
	return "the variable " + quoted(v.path)
}

// noteOthers names a few of the other variables that may hold tracks.
func (v *variable) noteOthers(f *File, others []*variable) {
	const most = 3
	others = slices.DeleteFunc(others, func(other *variable) bool {
		return other.certainty < oneTrack || other.path == "" || other.path == v.path || other.isMemberOf(v)
	})
	for _, other := range others[:min(len(others), most)] {
		f.addNotes(Note{
			NoteLeftOut, "The variable " + quoted(other.path) + " may hold tracks too, and was not read.",
			"Choose it with --sheet.",
		})
	}
}
