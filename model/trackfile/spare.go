package trackfile

import (
	"fmt"
	"math"
	"slices"
)

// This file takes a second look at columns: spare ones that may be a clock or a track, and a doubtful uncertainty.

// takeIndexAsFrame gives a table with no clock its first column as the frame, if
// that is an unnamed, rising count: pandas and DeepLabCut keep the frame there.
func (l *layout) takeIndexAsFrame(chosen Columns) {
	if l.hasClock() || chosen.choice[roleFrame] != "" || len(l.names) == 0 || l.inUse(0) {
		return
	}
	if !slices.Contains(indexNames, l.names[0]) || l.column[roleTrack] >= 0 || l.hasWeakTrackName() ||
		!countsUp(l.headValues(0)) {
		return
	}
	l.column[roleFrame] = 0
	for i := range l.groups {
		l.groups[i].column[roleFrame] = 0
	}
	l.notes = append(l.notes, Note{
		NoteAssumed, "Column 1 is taken as the frame.", "If it is not, give --columns frame=none.",
	})
}

func countsUp(values []float64) bool {
	for i, v := range values {
		if v != math.Trunc(v) || v < 0 || i > 0 && v <= values[i-1] {
			return false
		}
	}
	return len(values) > 1
}

// noteSpareClock names a column that may be the frame or the time, in a table that is read with neither.
func (t *table) noteSpareClock() {
	if t.hasClock() || t.chosen.choice[roleFrame] != "" || t.chosen.choice[roleTime] != "" {
		return
	}
	found, r := -1, roleFrame
	for at := range t.width {
		values := t.headValues(at)
		if t.inUse(at) || !risesEvenly(values) {
			continue
		}
		found, r = at, roleTime
		if allWhole(values) {
			r = roleFrame
		}
		if at > 0 { // the first column may only number the rows
			break
		}
	}
	if found >= 0 {
		t.points.advise(NoteLeftOut, fmt.Sprintf("%s rises like a clock, and was not read, so no gaps are seen.",
			t.mention(found)), fmt.Sprintf("If it is one, give --columns %v=%d.", r, found+1))
	}
}

// noteRivals names columns whose names would also do for the frame or the track, and whose values differ.
func (t *table) noteRivals() {
	for _, r := range []role{roleFrame, roleTrack} {
		for at, name := range t.names {
			rival := slices.Contains(aliases[r], name) && name != "trackname"
			if rival && t.column[r] >= 0 && t.chosen.choice[r] == "" && !t.inUse(at) &&
				differ(t.head[t.first:], at, t.column[r]) {
				t.points.advise(NoteLeftOut, fmt.Sprintf("%s may be the %v too, and was not read.", t.mention(at), r),
					fmt.Sprintf("To read it, give --columns %v=%d.", r, at+1))
			}
		}
	}
}

// dropSpotWidth drops an uncertainty column of doubtful name that is too large to be one:
// errors of size σ make a mean squared step of at least 2σ².
func (t *table) dropSpotWidth(f *File) {
	x, sigma := f.common.Pos[0], f.common.Sigma[0]
	if sigma == nil || t.chosen.choice[roleSigma] != "" || !mayBeWidth(t.of(t.names, roleSigma)) ||
		f.common.SigmaUnit != "" {
		return
	}
	var moves, errors, steps float64
	f.eachStep(func(i int) {
		moves, errors, steps = moves+(x[i]-x[i-1])*(x[i]-x[i-1]), errors+2*sigma[i]*sigma[i], steps+1
	})
	if steps >= 30 && errors > 2*moves {
		t.spotWidth, f.common.Sigma = t.of(t.labels, roleSigma), [3][]float64{}
		t.column[roleSigma], t.column[roleSigmaY], t.column[roleSigmaZ] = -1, -1, -1
	}
}
