package trackfile

import (
	"math"
	"regexp"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// This file tells the roles of columns by their values. Each role is given only to a column that behaves as it must:
// the clock rises in every track, and a position lies nearer to the one before it than to others at large.

// guess is those roles. It has no x if no column moves as a position does.
type guess struct {
	Columns
	// whole means that no column is left in doubt, and jitters that the positions do as measured ones do.
	whole, jitters bool
	// remembers means that they keep near the last, and plain that it is a track beyond doubt.
	remembers, plain bool
	// brief means that it has the columns of a track, and too few steps to judge them by.
	brief bool
	// unlinked means that it has no x, and a column that counts frames of many rows each.
	unlinked bool
}

// reading is a way to sort a sample into tracks, with the columns that then suit each role. One that is absent is -1.
type reading struct {
	cell, track, frame, time int
	positions                []int
	moves                    []movement
	// cost is the lower, the nearer each position lies to the one before. It is infinite if the reading cannot be.
	cost float64
}

// guess goes by the first rows, and takes more from rest. A track column that is known stays, or becomes the cell.
func (l *layout) guess(rest rowSource) guess {
	const (
		mostPaired = 6   // the columns of which any two are tried as the cell and the track
		pairMargin = 0.3 // by which those must lower the cost
	)
	s := takeSample(&heldRows{l.head[l.first:], rest}, l.width)
	if len(s) == 0 || len(s[0].values) == 0 {
		return guess{}
	}
	var counters []int
	for j, c := range s {
		if c.whole && !c.empty && j != l.column[roleFrame] {
			counters = append(counters, j)
		}
	}
	tracks, cells := append([]int{-1}, counters...), counters[:min(len(counters), mostPaired)]
	if known := l.column[roleTrack]; known >= 0 && known < len(s) {
		tracks, cells = []int{known}, []int{known}
	}
	markClock(s, tracks)
	best := reading{cost: math.Inf(1)}
	for _, track := range tracks {
		if r := l.readingBy(s, -1, track); r.cost < best.cost-1e-9 {
			best = r
		}
	}
	needed := best.cost - pairMargin
	for _, cell := range cells {
		for _, track := range counters[:min(len(counters), mostPaired)] {
			if track == cell || !slices.IsSorted(s[cell].values) {
				continue
			}
			if r := l.readingBy(s, cell, track); r.cost < min(needed, best.cost) {
				best = r
			}
		}
	}
	g := best.guess(s, l.width)
	g.unlinked = g.choice[roleX] == "" && len(counters) > 0 && slices.ContainsFunc(s, func(c sampled) bool {
		return c.whole && c.isNumber() && slices.IsSorted(c.values) && c.values[0] != c.values[len(c.values)-1] &&
			2*len(slices.Compact(slices.Clone(c.values))) < len(c.values)
	})
	return g
}

// markClock finds the column of times that ticks best under any of some columns of IDs, which are -1 for none.
// Without its tracks a clock looks like the smoothest of positions. Only one is marked, since a motor may tick too.
func markClock(s []sampled, tracks []int) {
	best, most := -1, 0.6
	for _, track := range tracks {
		var ids []float64
		if track >= 0 {
			ids = s[track].values
		}
		before, _ := linkedBy(ids, len(s[0].values))
		for j, c := range s {
			if c.whole || !c.isNumber() {
				continue
			}
			if ticking := before.ticking(c.values); ticking > most {
				best, most = j, ticking
			}
		}
	}
	if best >= 0 {
		s[best].ticks = true
	}
}

func (l *layout) readingBy(s []sampled, cell, track int) reading {
	r := reading{cell: cell, track: track, frame: -1, time: -1, cost: math.Inf(1)}
	var ids []float64
	if track >= 0 {
		ids = s[track].values
	}
	if cell >= 0 {
		const apart = 1 << 32
		ids = floats.AddScaledTo(make([]float64, len(ids)), ids, apart, s[cell].values)
	}
	before, inRuns := linkedBy(ids, len(s[0].values))
	for _, c := range s {
		r.moves = append(r.moves, before.movementOf(c.values))
	}
	uneven := r.findClocks(s)
	// A column that rises unevenly may be a motor's position. It is the time if two positions are left without it.
	if r.frame < 0 && r.time < 0 {
		r.time = uneven
	}
	r.findPositions(s, l.names)
	if uneven >= 0 && r.time == uneven && len(r.positions) < 2 {
		r.time = -1
		r.findPositions(s, l.names)
	}
	linked := len(slices.DeleteFunc(slices.Clone(before), func(j int32) bool { return j < 0 }))
	// Rows that take turns among tracks need a clock.
	if 5*linked < len(before) || len(r.positions) == 0 || !r.hasClock() && !inRuns {
		return r
	}
	if !r.hasClock() && r.listsSpots() {
		return r
	}
	r.cost = math.Log(min(1-r.nearest(r.positions), 1) + 1e-300)
	if r.frame >= 0 {
		r.cost -= 0.3 + 0.01*r.moves[r.frame].ones
	} else if r.time >= 0 {
		// Where the positions have no memory, only the leaps of the clock tell where a track ends.
		r.cost -= 0.3 + 0.3*r.moves[r.time].even
	}
	return r
}

// listsSpots reports whether the positions move as spots do that are listed from the top of each frame down: one
// coordinate creeps on, and the other leaps about. A motor runs one way too, but its longest steps are along its way.
func (r *reading) listsSpots() bool {
	const (
		much   = 0.8 // a memory
		mostly = 0.7 // of the steps
	)
	for _, j := range r.positions {
		for _, k := range r.positions {
			creeps, leaps := r.moves[j], r.moves[k]
			if creeps.memory > much && creeps.rises > mostly && leaps.memory < much && leaps.square > creeps.square {
				return true
			}
		}
	}
	return false
}

func (r *reading) hasClock() bool { return r.frame >= 0 || r.time >= 0 }

// nearest returns the greatest memory among some columns.
func (r *reading) nearest(columns []int) (memory float64) {
	for _, j := range columns {
		memory = max(memory, r.moves[j].memory)
	}
	return memory
}

// findClocks takes the frame and the time from the columns that run one way in every track, by even steps. The frame
// is whole and counts by ones. If several do, one that does more than number the rows comes first.
// It returns a column that rises unevenly, or -1.
func (r *reading) findClocks(s []sampled) (uneven int) {
	const evenEnough = 0.25 // gaps and rounding break the evenness of some steps
	merit := func(j int) float64 {
		if r.track >= 0 && slices.IsSorted(s[j].values) {
			return r.moves[j].ones - 0.5
		}
		return r.moves[j].ones
	}
	uneven = -1
	for j, c := range s {
		switch m := r.moves[j]; {
		case j == r.track || j == r.cell || !c.isNumber() || m.steps == 0 || !(m.least > 0 || m.greatest < 0):
		case c.whole && m.ones > 0:
			if r.frame < 0 || merit(j) > merit(r.frame) {
				r.frame = j
			}
		case m.steps >= fewestSteps && math.Abs(m.bend) > 0.9: // a smooth curve, as of a dye that bleaches
		case c.ticks || m.even > evenEnough || m.steps < fewestSteps && risesEvenly(c.values):
			if r.time < 0 {
				r.time = j
			}
		case uneven < 0 && m.least > 0 && (m.steps >= fewestSteps || c.whole):
			uneven = j
		}
	}
	return uneven
}

// fewestSteps is the number of steps from which the statistics of a movement mean something.
const fewestSteps = 12

// stepName matches the names of columns that hold no positions, though they may have an x in them.
var stepName = regexp.MustCompile(`^(d|delta|v|vel)[xyz]$|trajectory[xyz]|step|displacement|veloc|speed|distance|` +
	`err|sigma|msd|intensit`)

// remembers reports whether a column keeps near its last value, as steps and most measurements do not.
func (m movement) remembers() bool {
	const significant = 2.5 // standard errors
	return m.steps < fewestSteps || m.memory > significant/math.Sqrt(m.steps)
}

// mayBePosition rules out a constant, a computed curve, and steps that start at zero in every track.
func (m movement) mayBePosition() bool {
	const (
		smooth = 0.005 // the roughness of a curve
		walk   = 0.6   // the least memory of a path that starts at zero
	)
	return m.square > 0 && (m.steps < fewestSteps || !(m.roughness < smooth) && (m.memory > walk || !m.fromZero))
}

// findPositions takes two neighbouring columns whose steps are of about one size, or else one. Those
// that remember come first, and whole numbers last. A third that follows them and is like them is z.
func (r *reading) findPositions(s []sampled, names []string) {
	const unlike = 1000 // the ratio of two mean squared steps from which they are not of one kind
	r.positions = nil
	best := 0
	for j := range s {
		suits := func(k int) bool {
			return k < len(s) && !slices.Contains([]int{r.cell, r.track, r.frame, r.time}, k) && s[k].isNumber() &&
				!s[k].ticks &&
				s[k].whole == s[j].whole && r.moves[k].mayBePosition() &&
				(!s[k].whole || r.moves[k].least < 0 && r.moves[k].turns > leastTurns && r.moves[k].remembers()) &&
				(k >= len(names) || !stepName.MatchString(names[k])) &&
				(r.moves[j].steps < fewestSteps ||
					math.Abs(math.Log(r.moves[k].square/r.moves[j].square)) < math.Log(unlike))
		}
		var run []int
		merit := 0
		for k := j; len(run) < 2 && suits(k); k++ {
			run, merit = append(run, k), merit+1
			if r.moves[k].remembers() {
				merit += 2
			}
		}
		if len(run) > 0 && !s[j].whole {
			merit += 4
		}
		if len(run) == 2 && suits(j+2) && r.moves[j+2].remembers() {
			run = append(run, j+2)
		}
		// An earlier run stands, unless a later one is better, or keeps far nearer and is no part of it.
		if merit > best || merit == best && merit > 0 && !slices.Contains(r.positions, j) &&
			1-r.nearest(run) < (1-r.nearest(r.positions))/10 {
			r.positions, best = run, merit
		}
	}
}

// leastTurns is the fraction of the steps that reverse in any noisy track. Those of a curve or a colour map seldom do.
const leastTurns = 0.2

func (r reading) guess(s []sampled, width int) (g guess) {
	if math.IsInf(r.cost, 1) {
		return g
	}
	g.choice[roleCell], g.choice[roleTrack] = columnNumber(r.cell), columnNumber(r.track)
	g.choice[roleFrame], g.choice[roleTime] = columnNumber(r.frame), columnNumber(r.time)
	for axis, j := range r.positions {
		g.choice[axis] = columnNumber(j)
	}
	x := r.moves[r.positions[0]]
	remembers := slices.ContainsFunc(r.positions, func(j int) bool { return r.moves[j].remembers() })
	jitters := slices.ContainsFunc(r.positions, func(j int) bool { return r.moves[j].turns > leastTurns })
	g.jitters = jitters && x.steps >= fewestSteps && !s[r.positions[0]].whole
	g.brief = x.steps < fewestSteps && len(r.positions) > 1 && r.hasClock()
	g.whole = width == len(s) && !s[r.positions[0]].whole
	for j, c := range s {
		m := r.moves[j]
		if slices.Contains(g.choice[:], columnNumber(j)) || c.empty || !(m.square > 0) {
			continue
		}
		// A spare column leaves a doubt, unless it is a label beside the tracks' own.
		g.whole = g.whole && c.whole && r.track >= 0 && m.least < 0 && m.ones < 0.6
		switch {
		case c.whole && !r.hasClock() && m.ones > 0.6 && m.turns < leastTurns: // frames that start again
			g.choice[roleFrame] = columnNumber(j)
		case c.whole && !r.hasClock() && !remembers: // the rows may be in no order
			return guess{}
		}
	}
	g.remembers, g.plain = remembers, g.whole && g.jitters && remembers
	return g
}

// advise returns the error that asks for the columns, with the guess as its advice.
func (l *layout) advise(cause string, g guess) *Error {
	remedy := "Say what they hold; going by the values, that may be --columns " + g.String()
	if g.choice[roleX] == "" {
		remedy = "The values do not tell which columns are positions: it may have no positions, or only steps. " +
			"Export the positions, or name their columns with --columns"
	}
	if g.unlinked {
		remedy = "Its rows look like spots that are listed frame by frame, and not linked. " + linkFirst +
			"; or name the columns with --columns"
	}
	e := l.askForColumns(0, cause, remedy)
	e.Suggested = g.Columns
	return e
}
