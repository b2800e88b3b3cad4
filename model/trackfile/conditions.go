package trackfile

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A column such as a channel or a region's name gives each track a condition: its value at the track's first point.
// A track is never cut where the value changes, since to cut at a region's edge imitates confinement.

// channelWord matches the names of columns that may part tracks with one ID, though nobody has asked for them.
var channelWord = regexp.MustCompile(`^(channel|chan|ch|colou?r|dye|fluo|fluorophore|wavelength|laser|species)` +
	`(id|no|nr|num|number|idx|index|name)?$`)

// mostConditions is the number of values past which a column is a measurement, and no label.
const mostConditions = 100

// conditions holds that of each point while a table is read.
type conditions struct {
	column int
	// by is as in [Options]. It is empty for a column that was only recognized.
	by string
	idList
	ofPoint []int32
	// last is the cell of the last row, and current its index among the values.
	last    []byte
	current int32
}

// findConditions takes the column that is asked for, or else one whose name says that it is a channel.
func (t *table) findConditions(by string) error {
	if by == "" {
		for at, name := range t.names {
			if channelWord.MatchString(name) && !t.inUse(at) {
				t.points.conditions = &conditions{column: at}
				break
			}
		}
		return nil
	}
	at := new(*t.header).choose(by) // a copy, since a name that is missing leaves a doubt
	if at < 0 || at >= max(t.width, len(t.labels)) {
		remedy := fmt.Sprintf("Give --by a number from 1 to %d", t.width)
		if len(t.labels) > 0 {
			remedy = fmt.Sprintf("Give --by one of %.300s", strings.Join(t.labels, ", "))
		}
		return fault(0, "no column is named "+quoted(by), remedy)
	}
	t.cellColumns = slices.DeleteFunc(t.cellColumns, func(column int) bool { return column == at })
	t.column[roleCell] = append(slices.Clip(t.cellColumns), -1)[0]
	if r := slices.Index(t.column[:], at); r >= 0 {
		return fault(0, fmt.Sprintf("the column %s is read as %v", quoted(by), role(r)), "Give --by another")
	}
	t.points.conditions = &conditions{column: at, by: by}
	return nil
}

// enter reads the value of a row.
func (c *conditions) enter(r *row) {
	cell := r.cell(c.column)
	if len(c.ids) > mostConditions || len(c.ids) > 0 && string(cell) == string(c.last) {
		return
	}
	name, _ := trackName(cell)
	if isMissing(cell) {
		name = "none"
	}
	c.last, c.current = append(c.last[:0], cell...), c.trackNamed(name)
}

// partSharedIDs keeps apart the tracks that share an ID and differ in their condition. Their IDs then start with that.
func (t *table) partSharedIDs() error {
	b, c := t.points, t.points.conditions
	switch {
	case c == nil:
		return nil
	case len(c.ids) > mostConditions && c.by != "":
		return fault(0, fmt.Sprintf("the column %s has over %d values", quoted(c.by), mostConditions),
			"Give --by a column of labels, such as a channel or a region's name")
	case len(c.ids) > mostConditions || len(c.ids) < 2:
		return nil
	}
	var ids []string
	var ownOf []int32
	index, own := map[[2]int32]int32{}, b.track
	b.track = make([]int32, len(own))
	for i, track := range own {
		pair := [2]int32{track, c.ofPoint[i]}
		if _, known := index[pair]; !known {
			index[pair] = int32(len(ids))
			start := strings.Index(b.ids[track], cellMark) + 1
			ids = append(ids, b.ids[track][:start]+c.ids[pair[1]]+"/"+b.ids[track][start:])
			ownOf = append(ownOf, track)
		}
		b.track[i] = index[pair]
	}
	switch {
	case len(ids) <= len(b.ids):
		b.track = own
	case b.runOn(ownOf, len(b.ids)):
		b.track = own
		if c.by != "" {
			b.note("%s changes within tracks. Each track is taken whole, with the value at its first point.",
				t.mention(c.column))
		}
	default:
		b.ids = ids
		advice := ""
		if c.by == "" {
			advice = fmt.Sprintf("--by %s gives each of its %d values an answer.", t.names[c.column], len(c.ids))
		}
		b.advise(NoteAssumed, t.mention(c.column)+" parts tracks that share an ID, so they are kept apart.", advice)
	}
	return nil
}

// setConditions gives each track that of its first point. order holds the index of each point as it was read.
func (b *builder) setConditions(f *File, order []int32) {
	c := b.conditions
	if c == nil || c.by == "" {
		return
	}
	firsts := make([]int32, f.Len())
	for track := range firsts {
		from, _ := f.bounds(track)
		firsts[track] = c.ofPoint[order[from]]
	}
	// Numbers come in their order, and names in that of the file, where a control is usually first.
	inUse := slices.Compact(slices.Sorted(slices.Values(firsts)))
	slices.SortStableFunc(inUse, func(i, j int32) int {
		return cmp.Compare(numberOrNaN([]byte(c.ids[i])), numberOrNaN([]byte(c.ids[j])))
	})
	for _, value := range inUse {
		f.Conditions = append(f.Conditions, c.ids[value])
	}
	for _, value := range firsts {
		f.conditionOf = append(f.conditionOf, uint8(slices.Index(inUse, value)))
	}
}

// Condition returns the index in Conditions of track i's, or 0 if there are none.
func (f *File) Condition(i int) int {
	if f.Conditions == nil {
		return 0
	}
	return int(f.conditionOf[i])
}
