package trackfile

import (
	"math"
	"slices"
)

// sample is the first rows of a table as numbers, column by column. Text is NaN.
type sample [][]float64

// The size of a sample.
const (
	sampleRows    = 3000
	sampleColumns = 24
)

// takeSample reads rows from the source, and returns their numbers.
func takeSample(source rowSource, width int) sample {
	s := make(sample, min(width, sampleColumns))
	var r row
	for range sampleRows {
		if source.next(&r) != nil {
			break
		}
		if r.comment || r.numbers() == 0 {
			continue
		}
		for j := range s {
			s[j] = append(s[j], r.number(j))
		}
	}
	return s
}

// suggest guesses the roles from what the values look like. The track and the
// clock are the pair under which time always rises and x moves least.
func (s sample) suggest() Columns {
	var positions, counters []int
	for j, values := range s {
		switch {
		case !slices.ContainsFunc(values, func(v float64) bool { return !math.IsNaN(v) }):
		case allWhole(values):
			counters = append(counters, j)
		case !risesEvenly(values):
			positions = append(positions, j)
		}
	}
	var c Columns
	if len(positions) == 0 { // whole pixels or nm
		positions = slices.DeleteFunc(slices.Clone(counters),
			func(j int) bool { return risesEvenly(s[j]) || slices.IsSorted(s[j]) })
	}
	if len(positions) == 0 {
		positions = []int{0, 1}[:min(max(len(s), 1), 2)]
	}
	positions = positions[:min(len(positions), 2)]
	for r, j := range positions {
		c.choice[r] = columnNumber(j)
	}
	best, track, clock := math.Inf(1), -1, -1
	for _, ids := range append([]int{-1}, counters...) {
		for times := range s {
			if times == ids || slices.Contains(positions, times) || slices.Contains(positions, ids) {
				continue
			}
			if cost := s.cost(ids, times, positions[0]); cost < best*(1-1e-9) {
				best, track, clock = cost, ids, times
			}
		}
	}
	c.choice[roleTrack] = columnNumber(track)
	if slices.Contains(counters, clock) {
		c.choice[roleFrame] = columnNumber(clock)
	} else {
		c.choice[roleTime] = columnNumber(clock)
	}
	return c
}

// cost returns the mean squared step of x if the columns are the track (-1 for
// none) and the clock. It is infinite if they cannot be.
func (s sample) cost(track, clock, x int) float64 {
	last := map[float64]int{}
	var squares, steps, ticks float64
	for i := range s[x] {
		id := 0.0
		if track >= 0 {
			id = s[track][i]
		}
		before, seen := last[id]
		last[id] = i
		if !seen {
			continue
		}
		tick, move := s[clock][i]-s[clock][before], s[x][i]-s[x][before]
		if !(tick > 0) {
			return math.Inf(1)
		}
		if !math.IsNaN(move) {
			squares, steps, ticks = squares+move*move, steps+1, ticks+math.Abs(math.Log(tick))
		}
	}
	if steps == 0 || 5*steps < float64(len(s[x])) {
		return math.Inf(1)
	}
	// Among clocks, prefer one that counts by ones, and then one that does more than number the rows.
	cost := (squares/steps + 1e-300) * (1 + 1e-4*ticks/steps)
	if track >= 0 && slices.IsSorted(s[clock]) {
		cost *= 1.001
	}
	return cost
}

// risesEvenly reports whether most values exceed the one before by about the same amount, as a clock's do.
func risesEvenly(values []float64) bool {
	var steps []float64
	for i := 1; i < len(values); i++ {
		if step := values[i] - values[i-1]; step != 0 && !math.IsNaN(step) {
			steps = append(steps, step)
		}
	}
	if len(steps) < 2 {
		return false
	}
	slices.Sort(steps)
	low, high := steps[len(steps)*3/10], steps[len(steps)*6/10]
	return low > 0 && high < 1.5*low
}
