package trackfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/corral/corral/model"
)

// header is one row taken as the names of the columns. It may have no cells.
type header struct {
	labels, names, units []string
	column               [roleCount]int // -1 for a role that is absent
	// groups holds the columns of each particle, if there are several side by side.
	groups []group
	// cellColumns together name the movie or the cell. The first is also the column of that role.
	cellColumns []int
	// cellByValue means that no name says so.
	cellByValue bool
	recognized  int    // how many columns were known by name
	doubt       string // why these columns cannot be used, if so
	spotWidth   string // the label of a column that looks like an uncertainty, and is none
}

const noX = "no column is named x"

// newHeader assigns the roles. below are some rows under the header.
func newHeader(cells [][]byte, below []row, chosen Columns) *header {
	h := &header{}
	for _, cell := range cells {
		h.labels = append(h.labels, text(cell))
	}
	// TrackMate's row of units is all that is left of some headers.
	if len(cells) > 8 && strings.EqualFold(h.labels[3], "(quality)") {
		for i, name := range []string{"Label", "Spot ID", "Track ID", "Quality", "X", "Y", "Z", "T", "Frame"} {
			h.labels[i] = strings.TrimSpace(name + " " + h.labels[i])
		}
	}
	for _, label := range h.labels {
		name, unit := splitName(label)
		if _, length, _ := model.LengthUnit(unit); name == "time" && length == model.Pixel {
			name, unit = "frame", "" // a kymograph's lines
		}
		h.names, h.units = append(h.names, name), append(h.units, unit)
	}
	for r := range roleCount {
		h.column[r] = h.choose(chosen.choice[r])
	}
	for r := range roleCount {
		if chosen.choice[r] == "" {
			h.recognize(r, below)
		}
	}
	if at := slices.IndexFunc(h.names, trackingLabel.MatchString); h.column[roleTrack] < 0 &&
		chosen.choice[roleTrack] == "" && !h.inUse(at) {
		h.column[roleTrack] = at
	}
	h.recognizeErrors(chosen.choice[roleSigma])
	h.recognizeCells(chosen.choice[roleCell], below)
	if chosen.choice[roleX] == "" && chosen.choice[roleY] == "" && h.column[roleTrack] < 0 {
		h.findGroups()
	}
	if h.column[roleX] < 0 && h.doubt == "" {
		h.doubt = noX
	}
	return h
}

func (h *header) choose(choice string) int {
	if choice == "" || choice == noColumn {
		return -1
	}
	if number, err := strconv.Atoi(choice); err == nil && number > 0 {
		if number <= len(h.names) && isKnownName(h.names[number-1]) {
			h.recognized++
		}
		return number - 1
	}
	at := slices.Index(h.labels, choice)
	if at < 0 {
		at = slices.IndexFunc(h.labels, func(label string) bool { return strings.EqualFold(label, choice) })
	}
	if name, _ := splitName(choice); at < 0 && name != "" {
		at = slices.Index(h.names, name)
	}
	if at < 0 {
		h.doubt = "no column is named " + quoted(choice)
	} else {
		h.recognized++
	}
	return at
}

// hasWeakTrackName reports whether a column has a name that may or may not be the track's.
func (h *header) hasWeakTrackName() bool {
	return slices.ContainsFunc(h.names, func(name string) bool { return slices.Contains(weakTrackNames, name) })
}

func (h *header) inUse(column int) bool { return slices.Contains(h.column[:], column) }

func (h *header) hasClock() bool { return h.column[roleFrame] >= 0 || h.column[roleTime] >= 0 }

func (h *header) recognize(r role, below []row) {
	for _, alias := range aliases[r] {
		found := -1
		for i, name := range h.names {
			switch {
			case name != alias || h.inUse(i):
			case found < 0 || !h.calibrated(found) && h.calibrated(i):
				found = i
			case h.units[i] == h.units[found] && (r <= roleTime || r == roleTrack) && differ(below, i, found):
				h.doubt = fmt.Sprintf("columns %d and %d differ, and either could be %v", found+1, i+1, r)
			}
		}
		if found >= 0 {
			h.column[r] = found
			h.recognized++
			return
		}
	}
}

func differ(rows []row, a, b int) bool {
	return slices.ContainsFunc(rows, func(r row) bool { return string(r.cell(a)) != string(r.cell(b)) })
}

// recognizeErrors takes the uncertainties of all axes from one family of columns.
func (h *header) recognizeErrors(choice string) {
	spare := func(name string) int {
		at := slices.Index(h.names, name)
		if name == "" || at < 0 || h.inUse(at) {
			return -1
		}
		return at
	}
	for _, family := range errorFamilies {
		switch at := spare(family[0]); {
		case choice != "" && h.of(h.names, roleSigma) != family[0], choice == "" && at < 0:
			continue
		case choice == "" && mayBeWidth(family[0]) && h.describesSpots():
			h.spotWidth = h.labels[at]
			continue
		case choice == "":
			h.column[roleSigma] = at
			h.recognized++
		}
		h.column[roleSigmaY], h.column[roleSigmaZ], h.spotWidth = spare(family[1]), spare(family[2]), ""
		return
	}
}

// describesSpots reports whether the table has the results of fitting each spot's shape.
func (h *header) describesSpots() bool {
	return slices.Contains(h.labels, "track.id") || slices.ContainsFunc(h.names, func(name string) bool {
		return slices.Contains(spotNames, name)
	})
}

func (h *header) calibrated(column int) bool {
	_, length, _ := model.LengthUnit(h.units[column])
	_, time, _ := model.TimeUnit(h.units[column])
	return length == model.Micrometre || time == model.Second
}

// of returns the entry for a role in one of the header's lists, or "".
func (h *header) of(list []string, r role) string {
	if at := h.column[r]; at >= 0 && at < len(list) {
		return list[at]
	}
	return ""
}

func (h *header) has(names ...string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return !slices.Contains(h.names, name) })
}

// mention names a column in a note.
func (h *header) mention(column int) string {
	if column < len(h.labels) && h.labels[column] != "" {
		return fmt.Sprintf("Column %d, %s,", column+1, quoted(h.labels[column]))
	}
	return fmt.Sprintf("Column %d", column+1)
}

// describe lists the columns in use, as in "x, track = particle".
func (h *header) describe() string {
	var items []string
	for r := range roleUnit {
		switch label := h.of(h.labels, r); {
		case h.column[r] < 0:
		case label == "":
			items = append(items, fmt.Sprintf("%v = column %d", r, h.column[r]+1))
		case h.of(h.names, r) == r.String():
			items = append(items, label)
		default:
			items = append(items, fmt.Sprintf("%v = %s", r, label))
		}
	}
	return strings.Join(items, ", ")
}
