package trackfile

import (
	"bytes"
	"math"
)

// shortcut returns a way to add the usual line in one pass, with no cells: plain
// decimals that carry on the last track. For any other line it does nothing and
// reports false. It is nil if the table has no usual lines.
func (t *table) shortcut() func(line []byte) bool {
	if t.delimiter == ' ' || t.column[roleCluster] >= 0 || t.column[roleUnit] >= 0 || t.column[roleCell] >= 0 ||
		len(t.candidates) > 0 || t.points.conditions != nil {
		return nil
	}
	roles := make([]role, max(t.width, len(t.labels)))
	for i := range roles {
		roles[i] = roleCount
	}
	for r, at := range t.column {
		if at >= len(roles) || at >= 0 && roles[at] != roleCount {
			return nil
		} else if at >= 0 {
			roles[at] = role(r)
		}
	}
	return func(line []byte) bool {
		if t.lastTrack < 0 || t.pendingBlanks > 0 || t.mark == t.delimiter ||
			len(line) == 0 || line[0] <= '/' && line[0] != '-' {
			return false
		}
		var values [numericRoles]float64
		at := 0
		for i, r := range roles {
			from := at
			if r < numericRoles {
				values[r], at = scanDecimal(line, at, t.mark)
			}
			for r >= numericRoles && at < len(line) && line[at] != t.delimiter {
				at++
			}
			ended := at == len(line)
			if r < numericRoles && at == from || ended != (i == len(roles)-1) || !ended && line[at] != t.delimiter ||
				r == roleTrack && !bytes.Equal(line[from:at], t.lastID) {
				return false
			}
			at++
		}
		if values[roleFrame] != math.Trunc(values[roleFrame]) || t.points.add(t.lastTrack, &values) != nil {
			return false
		}
		t.rows++
		return true
	}
}
