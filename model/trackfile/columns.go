package trackfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// role is what a column holds.
type role int

const (
	roleX role = iota
	roleY
	roleZ
	roleFrame
	roleTime
	roleSigma
	roleSigmaY
	roleSigmaZ
	roleTrack
	roleCell    // the movie or the cell, within which IDs may start again
	roleCluster // MTrackJ numbers its tracks within clusters
	roleUnit    // Imaris has the unit in every row
	roleCount

	numericRoles = roleTrack // the roles before it hold numbers
)

func (r role) String() string {
	return [...]string{
		"x", "y", "z", "frame", "t", "sigma", "sigma_y", "sigma_z", "track", "cell", "cluster", "unit",
	}[r]
}

// Columns says which column holds what, where the header does not. The zero
// value says nothing.
type Columns struct{ choice [roleCount]string }

// noColumn is the choice that switches a role off.
const noColumn = "none"

// ParseColumns reads a list such as "x=1,y=2,frame=3,track=id". The roles are
// x, y, z, frame, t, track, sigma and cell. A column is a name, a number from 1, or "none".
func ParseColumns(list string) (Columns, error) {
	var c Columns
	roles := []role{roleX, roleY, roleZ, roleFrame, roleTime, roleTrack, roleSigma, roleCell}
	for item := range strings.SplitSeq(list, ",") {
		name, column, _ := strings.Cut(item, "=")
		name, column = strings.ToLower(strings.TrimSpace(name)), strings.TrimSpace(column)
		at := slices.IndexFunc(roles, func(r role) bool { return r.String() == name })
		switch {
		case at < 0 || column == "":
			return c, fmt.Errorf("%s is not ROLE=COLUMN, where a role is x, y, z, frame, t, track, sigma or cell",
				quoted(item))
		case c.choice[roles[at]] != "":
			return c, fmt.Errorf("%s is given twice", name)
		case column != noColumn && slices.Contains(c.choice[:], column):
			return c, fmt.Errorf("column %s is given two roles", quoted(column))
		}
		c.choice[roles[at]] = column
	}
	return c, nil
}

// String returns the list in the form that [ParseColumns] reads.
func (c Columns) String() string {
	var items []string
	for r, column := range c.choice {
		if column != "" {
			items = append(items, role(r).String()+"="+column)
		}
	}
	return strings.Join(items, ",")
}

// or returns the choices, with those that are open taken from others. No column gets two roles.
func (c Columns) or(other Columns) Columns {
	for r, column := range other.choice {
		if c.choice[r] == "" && !slices.Contains(c.choice[:], column) {
			c.choice[r] = column
		}
	}
	return c
}

// byNumber reports whether x is chosen, and every choice is a number.
func (c Columns) byNumber() bool {
	return c.choice[roleX] != "" && !slices.ContainsFunc(c.choice[:], func(column string) bool {
		return column != noColumn && strings.Trim(column, "0123456789") != ""
	})
}

// Roles returns the role of each column that is chosen by number, counted from zero.
func (c Columns) Roles() map[int]string {
	roles := map[int]string{}
	for r, column := range c.choice {
		if number, err := strconv.Atoi(column); err == nil {
			roles[number-1] = role(r).String()
		}
	}
	return roles
}

// columnNumber writes a column as --columns counts it, or returns "" if there is none.
func columnNumber(column int) string {
	if column < 0 {
		return ""
	}
	return strconv.Itoa(column + 1)
}
