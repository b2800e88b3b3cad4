package trackfile

import (
	"fmt"
	"math"
	"slices"

	"github.com/corral/corral/model/trackfile/internal/matfile"
)

// This file decides which way time runs in arrays. That is decided once for all of a file's tracks, by where
// the values move least, since a position lies nearer to the one before it than to those of other tracks or axes.

// moves returns the sorted sizes of the changes along a dimension of some arrays, on lines that are spread evenly over
// them. Padding is passed over, and so is a value that stays the same, as a clock does from track to track.
func moves(arrays []array, dimension int) (sizes []float64) {
	const mostLines, longestLine = 400, 5000
	second, third := (dimension+1)%3, (dimension+2)%3
	for k := 0; k < len(arrays); k += 1 + len(arrays)/mostLines {
		a := arrays[k]
		lines := a.size(second) * a.size(third)
		taken := min(lines, max(mostLines/len(arrays), matfile.MostCoordinates))
		for line := range taken {
			// A stride would meet only some of the coordinates, so the lines step by the golden ratio.
			if taken < lines {
				_, part := math.Modf(float64(line) * math.Phi)
				line = int(part * float64(lines))
			}
			var at [3]int
			at[second], at[third] = line%a.size(second), line/a.size(second)
			last := math.NaN()
			for at[dimension] = 0; at[dimension] < min(a.size(dimension), longestLine); at[dimension]++ {
				v := a.number(at)
				if v == 0 || math.IsNaN(v) {
					continue
				}
				if v != last && !math.IsNaN(last) {
					sizes = append(sizes, math.Abs(v-last))
				}
				last = v
			}
		}
	}
	slices.Sort(sizes)
	return sizes
}

// timeDimension returns the one, among the first so many, along which some arrays of one shape move least.
// If none does so beyond chance, it returns the longest, which is settled only if the others are far shorter.
func timeDimension(arrays []array, dimensions int) (time int, settled bool) {
	const (
		clearly, errors = 0.5, 6 // a ratio of two medians, and the standard errors of that, times √n
		fewestPoints    = 50
		farLonger       = 10
	)
	medians, counts := slices.Repeat([]float64{math.Inf(1)}, dimensions), make([]int, dimensions)
	for d := range dimensions {
		if sizes := moves(arrays, d); len(sizes) > 0 {
			medians[d], counts[d] = sizes[len(sizes)/2], len(sizes)
		}
	}
	time = slices.Index(medians, slices.Min(medians))
	settled = counts[time] > 0
	longest, others := 0, 0
	for d := range dimensions {
		limit := max(clearly, 1-errors/math.Sqrt(float64(min(counts[d], counts[time]))))
		settled = settled && (d == time || medians[time] < limit*medians[d])
		if arrays[0].size(d) > arrays[0].size(longest) {
			longest = d
		}
	}
	if settled {
		return time, true
	}
	for d := range dimensions {
		if d != longest {
			others = max(others, arrays[0].size(d))
		}
	}
	return longest, arrays[0].size(longest) >= max(fewestPoints, farLonger*others)
}

// whichWay is the question that stands in for a guess.
func whichWay(a array) *Error {
	return fault(0, fmt.Sprintf("the values of %s do not tell which way time runs", a.describe()),
		"Save the points as a table with the columns track, frame, x and y")
}

// stack reads three dimensions as points, coordinates and tracks, or returns nil. usual is as for [array.grid].
func (a array) stack(kind string, usual int) *grid {
	if slices.Min(a.shape) > matfile.MostCoordinates {
		return nil
	}
	g := &grid{kind: kind, byBlock: true}
	time, settled := timeDimension([]array{a}, 3)
	if !settled {
		g.question = whichWay(a)
	}
	// Of the other two, the coordinates are those with a clock among them, or else the fewer.
	sides := []int{(time + 1) % 3, (time + 2) % 3}
	turned := func(k int) array { return a.turned([3]int{time, sides[k], sides[1-k]}) }
	isPlain := func(k int) bool { return a.size(sides[k]) == 2 || a.size(sides[k]) == 3 }
	k := 0
	switch first, second := turned(0).hasOneClock(), turned(1).hasOneClock(); {
	case first != second && second, first == second && !isPlain(0) && isPlain(1):
		k = 1
	case first != second:
	case isPlain(0) && isPlain(1):
		k = max(slices.Index(sides, usual), 0)
		g.notes = append(g.notes, Note{NoteAssumed, fmt.Sprintf("%s is read as %s of %d coordinates, as is usual.",
			a.describe(), count(a.size(sides[1-k]), "track"), a.size(sides[k])),
			"If it is the other way round, save a table."})
	case a.size(sides[1]) < a.size(sides[0]):
		k = 1
	}
	a = turned(k)
	if g.width = a.size(1); g.width > matfile.MostCoordinates {
		return nil
	}
	for track := range a.size(2) {
		g.blocks = append(g.blocks, a.sheet(track))
	}
	g.trimPadding(max(g.width-2, 0), g.width)
	return g
}

// hasOneClock reports whether an array is narrow, and some of its columns are clocks and some are not.
func (a array) hasOneClock() bool {
	clocks := 0
	for j := 0; j < a.size(1) && a.size(1) <= matfile.MostCoordinates; j++ {
		if _, is := a.clockIn(j); is {
			clocks++
		}
	}
	return clocks > 0 && clocks < a.size(1)
}

// oriented returns a matrix for each track with a row for each point, or nil if they agree in neither side.
// The side in which they agree runs over the columns. A lone point may lie either way, so it only breaks a tie.
func oriented(matrices []array) (turned []array, question *Error) {
	full := slices.DeleteFunc(slices.Clone(matrices), func(m array) bool { return m.len() == 0 })
	if len(full) == 0 || slices.ContainsFunc(full, func(m array) bool { return m.size(2) > 1 || m.cell == nil }) {
		return nil, nil
	}
	largest := slices.MaxFunc(full, func(a, b array) int { return a.len() - b.len() })
	agree := func(side int) bool {
		width := largest.size(side)
		return width <= sampleColumns && !slices.ContainsFunc(full, func(m array) bool {
			return m.size(side) != width && (m.isMatrix() || m.len() != width)
		})
	}
	wide := agree(0)
	switch {
	case !agree(0) && !agree(1):
		return nil, nil
	case agree(0) && agree(1) && !largest.isMatrix():
		wide = largest.size(1) > widestField || largest.size(1) == 1 && largest.size(0) <= widestField
	case agree(0) && agree(1):
		time, settled := timeDimension(slices.DeleteFunc(full, func(m array) bool { return !m.isMatrix() }), 2)
		lone := slices.IndexFunc(matrices, func(m array) bool { return m.len() > 1 && !m.isMatrix() })
		switch wide = time == 1; {
		case settled || largest.size(time) > matfile.MostCoordinates:
		case lone >= 0:
			wide = matrices[lone].size(1) == 1
		default:
			question = whichWay(largest)
		}
	}
	width := largest.size(1)
	if wide {
		width = largest.size(0)
	}
	for _, m := range matrices {
		if m.len() > 0 && (wide && m.isMatrix() || !m.isMatrix() && m.size(1) != width) {
			m = m.transposed()
		}
		turned = append(turned, m)
	}
	return turned, question
}
