package trackfile

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// candidate is a column that may name the tracks, in a table where none plainly does.
type candidate struct {
	column int
	// named means that its name hints at it. Only such a column is taken unasked.
	named bool
	idList
	track []int32 // of each point; -1 for none
}

// The most columns with no telling name that are watched, and the most values that one may have.
const (
	mostCandidates   = 6
	mostCandidateIDs = 200_000
)

// watchCandidates picks the spare columns whose values could be IDs.
func (t *table) watchCandidates() {
	if t.column[roleTrack] >= 0 || t.chosen.choice[roleTrack] == noColumn {
		return
	}
	for _, name := range weakTrackNames {
		if at := slices.Index(t.names, name); at >= 0 && !t.inUse(at) {
			t.candidates = append(t.candidates, &candidate{column: at, named: true})
		}
	}
	for at, name := range t.names {
		if trackWord.MatchString(name) && !t.inUse(at) && !slices.Contains(t.cellColumns, at) &&
			len(t.candidates) < mostCandidates {
			t.candidates = append(t.candidates, &candidate{column: at, named: true})
		}
	}
	for at := 0; at < t.width && len(t.candidates) < mostCandidates; at++ {
		watched := slices.ContainsFunc(t.candidates, func(c *candidate) bool { return c.column == at })
		if !watched && !t.inUse(at) && allWhole(t.headValues(at)) {
			t.candidates = append(t.candidates, &candidate{column: at})
		}
	}
}

// watch records each candidate's value for the point that was just added.
func (t *table) watch(r *row) {
	for _, c := range t.candidates {
		track := int32(-1)
		if id := r.cell(c.column); !isNoTrack(id) && (c.named || len(c.ids) < mostCandidateIDs) {
			name, _ := trackName(id)
			track = c.trackNamed(t.inCell(name))
		}
		c.track = append(c.track, track)
	}
}

// groupsPoints reports whether the candidate puts points together, and no two into one frame.
func (c *candidate) groupsPoints(clock []float64) (groups, cleanly bool) {
	type place struct {
		track int32
		time  float64
	}
	points, repeats, taken := 0, 0, map[place]bool{}
	for i, track := range c.track[:min(len(c.track), 1_000_000)] {
		if track < 0 {
			continue
		}
		points++
		if clock != nil && !math.IsNaN(clock[i]) {
			if taken[place{track, clock[i]}] {
				repeats++
			}
			taken[place{track, clock[i]}] = true
		}
	}
	groups = len(c.ids) > 0 && len(c.ids) < len(c.track) && points > min(len(c.ids), 500_000)
	return groups, groups && 20*repeats <= points
}

// keepsNear reports whether successive points with one ID lie much nearer than points at large do.
func (c *candidate) keepsNear(x []float64) bool {
	last := slices.Repeat([]float64{math.NaN()}, len(c.ids))
	var within, steps float64
	var all []float64
	for i, track := range c.track {
		if track < 0 || math.IsNaN(x[i]) {
			continue
		}
		if step := x[i] - last[track]; !math.IsNaN(step) {
			within, steps = within+step*step, steps+1
		}
		last[track], all = x[i], append(all, x[i])
	}
	return 3*steps >= float64(len(all)) && within/steps < stat.Variance(all, nil)
}

// chooseCandidate makes the first named candidate that groups the points the track column.
// Failing that it returns a column to suggest, or -1.
func (t *table) chooseCandidate() (suggestion int) {
	b := t.points
	clock := b.clock()
	var chosen *candidate
	suggestion = -1
	for _, c := range t.candidates {
		groups, cleanly := c.groupsPoints(clock)
		switch {
		case c.named && cleanly:
			t.adopt(c)
			return -1
		case c.named && groups && chosen == nil && (t.names[c.column] == "id" || t.names[c.column] == "parent"):
			chosen = c
		case cleanly && suggestion < 0 && len(c.ids) > 1 && c.keepsNear(b.values[roleX]):
			suggestion = c.column
		}
	}
	if chosen != nil {
		t.adopt(chosen)
		return -1
	}
	return suggestion
}

func (t *table) adopt(c *candidate) {
	b := t.points
	t.column[roleTrack], b.idList, b.track = c.column, c.idList, c.track
	for i, track := range b.track {
		if track < 0 {
			b.track[i], b.values[roleX][i] = 0, math.NaN()
			t.untracked++
			b.excused++
		}
	}
}
