package trackfile

import (
	"cmp"
	"math"
	"slices"
)

// A sample has the first rows of a table. To its end it then has short runs of rows, which lie ever further apart.
const (
	sampleRows    = 20_000
	sampleRun     = 120
	sampleColumns = 64
)

// skip passes over so many rows of a source.
func skip(source rowSource, rows int) {
	switch s := source.(type) {
	case *gridRows:
		s.skip(rows)
	case *heldRows: // those that were held are long gone
		skip(s.rest, rows)
	default:
		for r := new(row); rows > 0 && source.next(r) == nil; {
			rows--
		}
	}
}

// sampled is the values of one column in a sample.
type sampled struct {
	// values holds its numbers. If it is of text, they number the texts instead.
	values []float64
	texts  idList
	// whole means that all its values are whole numbers, and empty that it has none.
	whole, empty bool
	// ticks means that it rises by one step within the tracks of some reading, and so is a position in none.
	ticks bool
}

// takeSample reads rows from the source.
func takeSample(source rowSource, width int) []sampled {
	s := make([]sampled, min(width, sampleColumns))
	var r row
	for taken, passed := 0, 0; ; taken, passed = taken+1, passed+1 {
		if taken > sampleRows && taken%sampleRun == 0 {
			skip(source, passed/20)
			passed += passed / 20
		}
		if source.next(&r) != nil {
			break
		}
		if r.comment || r.numbers() == 0 {
			continue
		}
		for j := range s {
			v := r.number(j)
			if len(s[j].values) == 0 && math.IsNaN(v) && !isMissing(r.cell(j)) || len(s[j].texts.ids) > 0 {
				v = float64(s[j].texts.trackNamed(string(r.cell(j))))
			}
			s[j].values = append(s[j].values, v)
		}
	}
	for j := range s {
		s[j].whole = allWhole(s[j].values)
		s[j].empty = !slices.ContainsFunc(s[j].values, func(v float64) bool { return !math.IsNaN(v) })
	}
	return s
}

func (c sampled) isNumber() bool { return !c.empty && len(c.texts.ids) == 0 }

// linking holds, for each row, the one before it in its track, or -1.
type linking []int32

// linkedBy returns the linking under some IDs. With none, all rows are one track.
func linkedBy(ids []float64, rows int) (before linking, inRuns bool) {
	before, inRuns = make(linking, rows), true
	last := map[float64]int32{}
	for i := range before {
		before[i] = int32(i - 1)
		if ids == nil {
			continue
		}
		if j, seen := last[ids[i]]; seen {
			before[i], inRuns = j, inRuns && int(j) == i-1
		} else {
			before[i] = -1
		}
		last[ids[i]] = int32(i)
	}
	return before, inRuns
}

// movement is how a column changes within tracks.
type movement struct {
	// steps counts its changes. square is their mean square, and least and greatest are their extremes.
	steps, square, least, greatest float64
	// memory is the correlation of a value with the one before: near 1 for positions, and 0 for a list of anything.
	memory float64
	// turns is the fraction of the steps that reverse the one before, and ones that of those whose size is 1.
	turns, ones float64
	// rises is the fraction of the steps that are above zero.
	rises float64
	// bend is the fraction of the steps that exceed the one before, less that of those which fall short of it.
	bend float64
	// roughness is the mean squared change of the step, over square. It is near zero for a curve that was computed.
	roughness float64
	// even is the fraction of the steps that equal the one before, to within a percent.
	even float64
	// fromZero means that every track starts at zero, or with no value.
	fromZero bool
}

func (before linking) movementOf(values []float64) movement {
	m := movement{least: math.Inf(1), greatest: math.Inf(-1), fromZero: true}
	var count, mean, squares, pairs float64
	for i, v := range values {
		j := before[i]
		if math.IsNaN(v) {
			continue
		}
		count++
		change := v - mean
		mean += change / count
		squares += change * (v - mean)
		if j < 0 || math.IsNaN(values[j]) {
			m.fromZero = m.fromZero && (j >= 0 || v == 0)
			continue
		}
		step := v - values[j]
		m.steps++
		m.square += step * step
		m.least, m.greatest = min(m.least, step), max(m.greatest, step)
		if step > 0 {
			m.rises++
		}
		if math.Abs(step) == 1 {
			m.ones++
		}
		if k := before[j]; k >= 0 {
			pairs++
			last := values[j] - values[k]
			m.bend += float64(cmp.Compare(step, last))
			m.roughness += (step - last) * (step - last)
			if math.Abs(step-last) < math.Abs(step)/100 {
				m.even++
			}
			if step*last < 0 {
				m.turns++
			}
		}
	}
	m.square, m.ones, m.turns = m.square/m.steps, m.ones/m.steps, m.turns/pairs
	m.rises /= m.steps
	m.bend, m.even, m.roughness = m.bend/pairs, m.even/max(pairs, 1), m.roughness/pairs/m.square
	m.memory = 1 - m.square/(2*squares/count)
	return m
}

// ticking returns the fraction of a column's steps that equal its median one, if that is a rise. Times may be
// rounded, so the steps may take two values. Those of a motor or a flow take many, and do not count.
func (before linking) ticking(values []float64) float64 {
	const equal, near = 0.002, 0.4 // differences, over the median step
	var steps []float64
	for i, j := range before {
		if j >= 0 && !math.IsNaN(values[i]-values[j]) {
			steps = append(steps, values[i]-values[j])
		}
	}
	if len(steps) < fewestSteps || !(median(steps) > 0) {
		return 0
	}
	usual := steps[len(steps)/2]
	within := func(part, centre float64) []float64 {
		from, _ := slices.BinarySearch(steps, centre-part*usual)
		to, _ := slices.BinarySearch(steps, centre+part*usual)
		return steps[from:to]
	}
	ticks := within(near, usual)
	least, greatest := ticks[len(ticks)/100], ticks[len(ticks)-1-len(ticks)/100]
	twoValues := len(within(equal, least)) + len(within(equal, greatest))
	if 100*twoValues < 95*len(ticks) {
		ticks = within(equal, usual)
	}
	return float64(len(ticks)) / float64(len(steps))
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
