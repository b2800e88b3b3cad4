package xlsx

import (
	"bufio"
	"bytes"
	"cmp"
	"io"
	"regexp"
	"slices"
	"strconv"
)

// merge is a cell that is merged down from one row to another. Its column counts from 1.
type merge struct {
	column, from, to int
	value            []byte
}

// merges follows the merged cells of a sheet.
type merges struct {
	// known says whether they have been read. Those that are ahead have not been reached, and the open ones have.
	known       bool
	ahead, open []merge
	// above holds the row before this one.
	above [][]byte
}

// mostMerges bounds those of a sheet, which has at most 2²⁰ rows.
const mostMerges = 1 << 21

var mergeCell = regexp.MustCompile(`^(?:\w+:)?mergeCell\s[^>]*ref=["']([A-Z]+)(\d+):[A-Z]+(\d+)`)

// readMerges goes through the sheet once more, since they are listed after its rows.
func (r *Rows) readMerges() error {
	content, err := r.book.open(r.part)
	if err != nil {
		return err
	}
	r.known = true
	for in := bufio.NewReader(content); len(r.ahead) < mostMerges; {
		tag, err := in.ReadSlice('<')
		if err == io.EOF {
			break
		} else if err != nil && err != bufio.ErrBufferFull {
			return err
		}
		if !bytes.Contains(tag, []byte("mergeCell")) {
			continue
		}
		if parts := mergeCell.FindSubmatch(tag); parts != nil {
			from, _ := strconv.Atoi(string(parts[2])) // one that is too large is never reached
			to, _ := strconv.Atoi(string(parts[3]))
			r.ahead = append(r.ahead, merge{column: columnOf(string(parts[1])), from: from, to: to})
		}
	}
	slices.SortFunc(r.ahead, func(a, b merge) int { return cmp.Compare(a.from, b.from) })
	return nil
}

// fillMerged gives the row the value of each merged cell that reaches down into it.
// Those are looked for only once a cell is empty under one that is not.
func (r *Rows) fillMerged() error {
	for j := 0; j < len(r.above) && !r.known; j++ {
		if len(r.above[j]) > 0 && (j >= len(r.cells) || len(r.cells[j]) == 0) {
			if err := r.readMerges(); err != nil {
				return err
			}
		}
	}
	for ; len(r.ahead) > 0 && r.ahead[0].from < r.number; r.ahead = r.ahead[1:] {
		if m := r.ahead[0]; m.to >= r.number && m.column >= 1 && m.column <= len(r.above) &&
			len(r.open) < r.maxColumns {
			m.value = slices.Clone(r.above[m.column-1])
			r.open = append(r.open, m)
		}
	}
	r.open = slices.DeleteFunc(r.open, func(m merge) bool { return m.to < r.number })
	for _, m := range r.open {
		r.padding += max(m.column-len(r.cells)-16, 0) + len(m.value)/8
		r.cells = append(r.cells, make([][]byte, max(m.column-len(r.cells), 0))...)
		r.cells[m.column-1] = m.value
	}
	if r.padding > mostPadding {
		return ErrTooWide
	}
	r.above = slices.Grow(r.above[:0], len(r.cells))[:len(r.cells)]
	for j, cell := range r.cells {
		r.above[j] = append(r.above[j][:0], cell...)
	}
	return nil
}
