package trackfile

import (
	"math"
	"regexp"
	"slices"
)

// This file tells the roles of columns by their values. Each role is given only to a column that behaves as it must:
// the clock rises in every track, and a position lies nearer to the one before it than to others at large.

// guess is those roles. It has no x if no column moves as a position does.
type guess struct {
	Columns
	// plain means that there is no other way to read the table.
	plain bool
}

// reading is a way to sort a sample into tracks, with the columns that then suit each role.
type reading struct {
	track, frame, time int
	positions          []int
	moves              []movement
	// cost is the lower, the nearer each position lies to the one before.
	cost float64
}

// guess goes by the first rows, and takes more from rest. A track column that is known stays.
func (l *layout) guess(rest rowSource) guess {
	s := takeSample(&heldRows{l.head[l.first:], rest}, l.width)
	if len(s) == 0 || len(s[0].values) == 0 {
		return guess{}
	}
	tracks := []int{-1}
	for j, c := range s {
		if c.whole && !c.empty && j != l.column[roleFrame] {
			tracks = append(tracks, j)
		}
	}
	if known := l.column[roleTrack]; known >= 0 && known < len(s) {
		tracks = []int{known}
	}
	best := reading{cost: math.Inf(1)}
	for _, track := range tracks {
		if r := l.readingBy(s, track); r.cost < best.cost-1e-9 {
			best = r
		}
	}
	return best.guess(s, l.width)
}

// readingBy takes a column as the track, or none if that is -1. The cost is infinite if that cannot be.
func (l *layout) readingBy(s []sampled, track int) reading {
	r := reading{track: track, frame: -1, time: -1, cost: math.Inf(1)}
	var ids []float64
	if track >= 0 {
		ids = s[track].values
	}
	before, inRuns := linkedBy(ids, len(s[0].values))
	linked := len(slices.DeleteFunc(slices.Clone(before), func(j int32) bool { return j < 0 }))
	for _, c := range s {
		r.moves = append(r.moves, before.movementOf(c.values))
	}
	r.findClocks(s)
	r.findPositions(s, l.names)
	// Rows that take turns among tracks need a clock.
	if 5*linked < len(before) || len(r.positions) == 0 || r.frame < 0 && r.time < 0 && !inRuns {
		return r
	}
	r.cost = math.Log(1 - r.moves[r.positions[0]].memory + 1e-300)
	if r.frame >= 0 {
		r.cost -= 0.1 + 0.01*r.moves[r.frame].ones
	} else if r.time >= 0 {
		r.cost -= 0.1
	}
	return r
}

// findClocks takes the frame and the time from the columns that rise in every track. The frame is
// whole and counts by ones. If several do, one that does more than number the rows comes first.
func (r *reading) findClocks(s []sampled) {
	merit := func(j int) float64 {
		if r.track >= 0 && slices.IsSorted(s[j].values) {
			return r.moves[j].ones - 0.5
		}
		return r.moves[j].ones
	}
	for j, c := range s {
		switch m := r.moves[j]; {
		case j == r.track || !c.isNumber() || !(m.least > 0) || m.steps == 0:
		case c.whole && m.least == 1:
			if r.frame < 0 || merit(j) > merit(r.frame) {
				r.frame = j
			}
		case m.steps < fewestSteps && !c.whole && !risesEvenly(c.values): // a position may rise by chance
		case m.steps >= fewestSteps && math.Abs(m.bend) > 0.9: // a smooth curve, as of a dye that bleaches
		case r.time < 0 || risesEvenly(c.values) && !risesEvenly(s[r.time].values):
			r.time = j
		}
	}
	if r.frame >= 0 && r.time >= 0 && !risesEvenly(s[r.time].values) {
		r.time = -1
	}
}

// fewestSteps is the number from which their statistics mean something.
const fewestSteps = 12

// stepName matches the names of columns that hold no positions, though they may have an x in them.
var stepName = regexp.MustCompile(`^(d|delta|v|vel)[xyz]$|trajectory[xyz]|step|displacement|veloc|speed|distance|err|sigma`)

// mayBePosition reports whether a column keeps near its last value, as steps and most measurements do not.
func (m movement) mayBePosition() bool {
	const (
		significant = 2.5 // standard errors
		walk        = 0.6 // the least memory of a path that starts at zero, as a column of steps does
	)
	return m.square > 0 && (m.steps < fewestSteps ||
		m.memory > significant/math.Sqrt(m.steps) && (m.memory > walk || !m.fromZero))
}

// findPositions takes up to three neighbouring columns whose steps are of about one size. Whole numbers come last.
func (r *reading) findPositions(s []sampled, names []string) {
	const unlike = 100 // the ratio of two mean squared steps from which they are not of one kind
	for _, whole := range []bool{false, true} {
		suits := func(j int) bool {
			return j < len(s) && j != r.track && j != r.frame && j != r.time && s[j].isNumber() &&
				s[j].whole == whole &&
				r.moves[j].mayBePosition() && (!whole || r.moves[j].least < 0) &&
				(j >= len(names) || !stepName.MatchString(names[j]))
		}
		// An earlier run stands, unless a later one has a second column where it has none, or keeps far nearer.
		beats := func(run []int) bool {
			if len(r.positions) == 0 || min(len(run), 2) != min(len(r.positions), 2) {
				return len(run) > len(r.positions)
			}
			return 1-r.moves[run[0]].memory < (1-r.moves[r.positions[0]].memory)/10
		}
		for j := 0; j < len(s); j++ {
			var run []int
			for k := j; len(run) < 3 && suits(k) && (r.moves[j].steps < fewestSteps ||
				math.Abs(math.Log(r.moves[k].square/r.moves[j].square)) < math.Log(unlike)); k++ {
				run = append(run, k)
			}
			if len(run) > 0 && beats(run) {
				r.positions = run
			}
			j += max(len(run)-1, 0)
		}
		if len(r.positions) > 0 {
			return
		}
	}
}

// leastTurns is the fraction of the steps that reverse in any noisy track. Those of a curve or a colour map seldom do.
const leastTurns = 0.2

func (r reading) guess(s []sampled, width int) (g guess) {
	if math.IsInf(r.cost, 1) {
		return g
	}
	g.choice[roleTrack] = columnNumber(r.track)
	g.choice[roleFrame], g.choice[roleTime] = columnNumber(r.frame), columnNumber(r.time)
	g.plain = width == len(s)
	for axis, j := range r.positions {
		g.choice[axis] = columnNumber(j)
		m := r.moves[j]
		ofTracks := r.track == width-1 && (r.frame >= 0 || r.time >= 0)
		g.plain = g.plain && !s[j].whole && (ofTracks || m.steps >= fewestSteps && m.turns > leastTurns)
	}
	// A spare column leaves a doubt, unless it is constant, or is a count or a label beside the tracks' own.
	for j, c := range s {
		spare := !slices.Contains(g.choice[:], columnNumber(j)) && !c.empty && r.moves[j].square > 0
		g.plain = g.plain && !(spare && (!c.whole || r.track < 0 || r.moves[j].least > 0))
	}
	return g
}

// advise returns the error that asks for the columns, with the guess as its advice.
func (l *layout) advise(cause string, g guess) *Error {
	remedy := "Say what they hold; going by the values, that may be --columns " + g.String()
	if g.choice[roleX] == "" {
		remedy = "No column moves as a position does, so it may have no positions, or only steps. " +
			"Export the positions, or name their columns with --columns"
	}
	e := l.askForColumns(0, cause, remedy)
	e.Suggested = g.Columns
	return e
}
