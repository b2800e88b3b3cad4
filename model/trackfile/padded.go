package trackfile

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// This file reads arrays in which all tracks have one length, and the shorter ones are padded.

// rowKind says what some columns of a row hold.
type rowKind int

const (
	rowOfData rowKind = iota
	rowOfZeros
	rowOfNaNs
)

// positionColumns is those of a grid, from one up to another, that tell padding from data.
type positionColumns struct {
	from, to int
	text     []byte
}

func (c *positionColumns) kindOf(b block, row int) rowKind {
	kind := rowOfZeros
	for column := c.from; column < c.to; column++ {
		c.text = b.cell(c.text[:0], row, column)
		if v := numberOrNaN(c.text); math.IsNaN(v) {
			kind = rowOfNaNs
		} else if v != 0 {
			return rowOfData
		}
	}
	return kind
}

// zerosPad reports whether zeros are the padding of some blocks. They are data if a block
// ends in NaN, or if they are not far commoner at the ends than between them.
func (c *positionColumns) zerosPad(blocks []block) bool {
	const commoner, mostRows = 4, 100_000
	var ends, zeroEnds, inner, innerZeros int
	for _, b := range blocks {
		for _, end := range [][2]int{{0, min(1, b.rows-1)}, {b.rows - 1, max(b.rows-2, 0)}} {
			last, next := c.kindOf(b, end[0]), c.kindOf(b, end[1])
			if last == rowOfNaNs {
				return false
			}
			ends++
			if last == rowOfZeros && (next == rowOfZeros || c.to-c.from > 1) { // one axis is often zero by chance
				zeroEnds++
			}
		}
		for row := 1; row < b.rows-1 && inner < mostRows; row++ {
			if c.kindOf(b, row-1) == rowOfData && c.kindOf(b, row+1) == rowOfData {
				inner++
				if c.kindOf(b, row) == rowOfZeros {
					innerZeros++
				}
			}
		}
	}
	return zeroEnds*max(inner, 1) > commoner*innerZeros*ends
}

// startAtOrigin reports whether each block with data has one row of zeros before that.
func (c *positionColumns) startAtOrigin(blocks []block) bool {
	return !slices.ContainsFunc(blocks, func(b block) bool {
		isLate := b.rows > 2 && c.kindOf(b, 1) == rowOfZeros && c.kindOf(b, 2) == rowOfData
		return c.kindOf(b, 0) != rowOfZeros || isLate
	})
}

// trimPadding takes off the rows at each end of a block in which some columns hold only padding.
func (g *grid) trimPadding(from, to int) {
	if g.rows() == 0 {
		return
	}
	c := positionColumns{from: from, to: to}
	padding := rowOfNaNs
	if c.zerosPad(g.blocks) {
		padding = rowOfZeros
	}
	keepFirst := padding == rowOfZeros && c.startAtOrigin(g.blocks)
	for i := range g.blocks {
		b := &g.blocks[i]
		end := b.rows
		for end > 0 && c.kindOf(*b, end-1) == padding {
			end--
		}
		for b.first < end && !keepFirst && c.kindOf(*b, b.first) == padding {
			b.first++
		}
		b.rows = end - b.first
	}
}

// byParticle returns the table of some matrices that each hold one coordinate of many tracks, and the names of the
// arrays in it. Several sets, such as x1 and y1 beside x2 and y2, follow one another. It returns nil if there is none.
func byParticle(arrays []array) (all *grid, members []string) {
	for _, x := range arrays {
		r, tag, named := parseGroupName(x.name)
		if !named || r != roleX || !x.isMatrix() || slices.Contains(members, x.name) {
			continue
		}
		if _, hasY := arrayFor(roleY, tag, arrays); !hasY && min(x.size(0), x.size(1)) <= widestField {
			continue // so few columns are read as those of a wide table
		}
		g, own := particlesOf(x, tag, arrays)
		switch {
		case all == nil:
			all, members = g, own
		case slices.Equal(all.names, g.names):
			all.blocks = append(all.blocks, g.blocks...)
			all.question = cmp.Or(all.question, g.question)
			members = append(members, own...)
		default:
			all.notes = append(all.notes, unreadNote(x))
		}
	}
	return all, members
}

// particlesOf returns the table of the matrix x, with the arrays that go with it. Each of those is a matrix
// of its shape, a vector with an entry for each frame, or a vector of movies with an entry for each track.
func particlesOf(x array, tag string, arrays []array) (g *grid, members []string) {
	g = &grid{kind: "padded matrices", byBlock: true}
	var fields []array
	take := func(r role, a array) {
		_, unit := splitName(a.name)
		fields = append(fields, a)
		members = append(members, a.name)
		g.names = append(g.names, strings.TrimSuffix(r.String()+" ["+unit+"]", " []"))
	}
	isLikeX := func(a array) bool { return a.isMatrix() && slices.Equal(a.shape[:2], x.shape[:2]) }
	for r := range roleZ + 1 {
		if a, found := arrayFor(r, tag, arrays); found && isLikeX(a) {
			take(r, a)
		} else if found {
			g.notes = append(g.notes, unreadNote(a))
		}
	}
	positions := len(fields)
	time, settled := timeDimension(fields, 2)
	for _, r := range []role{roleFrame, roleTime, roleSigma, roleCell} {
		a, found := arrayFor(r, tag, arrays)
		isVector := a.cell != nil && !a.isMatrix() && a.size(2) == 1
		if isClock := r <= roleTime; found && isClock && isVector && !settled && x.size(0) != x.size(1) {
			if side := slices.Index(x.shape, a.len()); side >= 0 {
				time, settled = side, true
			}
		}
		switch {
		case !found:
		case isLikeX(a):
			take(r, a)
		case isVector && r != roleCell && a.len() == x.size(time):
			take(r, a.along(time))
		case isVector && r >= roleSigma && a.len() == x.size(1-time):
			take(r, a.along(1-time))
		case r != roleCell: // the search names that
			g.notes = append(g.notes, unreadNote(a))
		}
	}
	if !settled {
		g.question = whichWay(x)
	}
	for track := range x.size(1 - time) {
		g.blocks = append(g.blocks, block{rows: x.size(time), cell: func(out []byte, row, column int) []byte {
			var at [3]int
			at[time] = min(row, fields[column].size(time)-1)
			at[1-time] = min(track, fields[column].size(1-time)-1)
			return fields[column].cell(out, at)
		}})
	}
	g.width = len(fields)
	g.trimPadding(0, min(positions, 2))
	return g, members
}

// arrayFor returns the array that is named for a role: with a tag, or else plainly.
func arrayFor(r role, tag string, arrays []array) (array, bool) {
	tagged := func(a array) bool {
		own, ownTag, named := parseGroupName(a.name)
		return a.len() > 1 && named && own == r && ownTag == tag
	}
	plain := func(a array) bool {
		name, _ := splitName(a.name)
		return a.len() > 1 && (slices.Contains(aliases[r], name) || r == roleCell && movieWord.MatchString(name))
	}
	for _, suits := range []func(array) bool{tagged, plain} {
		if at := slices.IndexFunc(arrays, suits); at >= 0 {
			return arrays[at], true
		}
	}
	return array{}, false
}

// along returns a vector as a matrix in which it runs along a dimension.
func (a array) along(dimension int) array {
	if dimension == 0 {
		return a.tall()
	}
	return a.tall().transposed()
}
