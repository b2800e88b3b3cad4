package trackfile

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// group is the columns of one particle in a wide table.
type group struct {
	name   string
	column [roleSigma]int // -1 for a role that is absent
	// firstFrame is added to the row's number where no column gives the frame.
	firstFrame float64
}

var (
	nameTokens = regexp.MustCompile(`\pL+|\d+`)
	// copyNumber is what pandas adds to a name that is taken.
	copyNumber = regexp.MustCompile(`\.\d+$`)
	groupRoles = map[string]role{
		"x": roleX, "y": roleY, "z": roleZ, "frame": roleFrame, "t": roleTime, "time": roleTime,
	}
	fillerWords = strings.Fields("pos position coord coordinate centroid center centre loc")
	// A name with one of these is a property of a particle, not another particle.
	propertyWords = strings.Fields(`err error sigma std sd se var ep uncertainty precision width size
		vel velocity v speed acc d delta step disp displacement drift min max mean offset shift
		detect raw corr corrected smooth smoothed`)
)

// parseGroupName splits a name such as "x2 [um]", "x.1" or "head_x" into its role and its particle's tag.
func parseGroupName(label string) (r role, tag string, ok bool) {
	number := copyNumber.FindString(label)
	stem, _ := splitUnit(strings.TrimSuffix(label, number))
	var rest []string
	for _, token := range nameTokens.FindAllString(strings.ToLower(stem+number), -1) {
		found, isRole := groupRoles[token]
		switch {
		case slices.Contains(propertyWords, token):
			return 0, "", false
		case isRole && !ok:
			r, ok = found, true
		case !slices.Contains(fillerWords, token):
			rest = append(rest, token)
		}
	}
	return r, strings.Join(rest, "_"), ok
}

// groupsByName returns each set of columns that could be a particle: those with an x.
func (h *header) groupsByName() (groups []group) {
	type key struct {
		tag, unit string
		role      role
	}
	seen, index := map[key]int{}, map[string]int{}
	for i, label := range h.labels {
		r, tag, ok := parseGroupName(label)
		if !ok {
			continue
		}
		k := key{tag, h.units[i], r}
		seen[k]++
		if seen[k] > 1 {
			tag += "#" + strconv.Itoa(seen[k])
		}
		if _, known := index[tag]; !known {
			index[tag] = len(groups)
			groups = append(groups, group{name: tag, column: [...]int{-1, -1, -1, -1, -1}})
		}
		if at := &groups[index[tag]].column[r]; *at < 0 || !h.calibrated(*at) && h.calibrated(i) {
			*at = i
		}
	}
	hasY := slices.ContainsFunc(groups, func(g group) bool { return g.column[roleX] >= 0 && g.column[roleY] >= 0 })
	return slices.DeleteFunc(groups, func(g group) bool { return g.column[roleX] < 0 || hasY && g.column[roleY] < 0 })
}

// findGroups recognizes a wide table. Beside a plain x, only numbered or repeated names count.
func (h *header) findGroups() {
	groups := h.groupsByName()
	if h.column[roleX] >= 0 {
		groups = slices.DeleteFunc(groups,
			func(g group) bool { return g.name != "" && !strings.ContainsAny(g.name, "123456789") })
	}
	if len(groups) < 2 {
		return
	}
	// Tags name the tracks only if all have one. The others would be "", "1", "2".
	numbered := slices.ContainsFunc(groups, func(g group) bool { return g.name == "" || strings.Contains(g.name, "#") })
	for i := range groups {
		for _, r := range []role{roleFrame, roleTime} {
			if groups[i].column[r] < 0 {
				groups[i].column[r] = h.column[r]
			}
		}
		if numbered {
			groups[i].name = strconv.Itoa(i + 1)
		}
	}
	copy(h.column[:], groups[0].column[:])
	h.groups, h.doubt, h.recognized = groups, "", h.recognized+2
}

// nameGroups names the tracks of a DeepLabCut table after its individuals and body parts.
func (l *layout) nameGroups() {
	taken := map[string]bool{}
	for i := range l.groups {
		var parts []string
		for _, r := range l.head[:l.first] {
			if kind := string(r.cell(0)); kind == "individuals" || kind == "bodyparts" {
				parts = append(parts, text(r.cell(l.groups[i].column[roleX])))
			}
		}
		if name := strings.Join(parts, "/"); name != "" && !taken[name] {
			l.groups[i].name, taken[name] = name, true
		}
	}
}

// findDiaTrack recognizes DiaTrack's triples of columns, under a row that holds each track's first frame and two zeros.
func (l *layout) findDiaTrack() {
	if l.recognized > 0 && l.doubt == "" && !l.titled("format (columnwise)") || l.width%3 != 0 || l.width == 0 {
		return
	}
	at := slices.IndexFunc(l.head, func(r row) bool { return r.numbers() == l.width })
	if at < 0 || l.width < 6 && !l.titled("format (columnwise)") {
		return
	}
	x, y := 0, 1
	if l.titled("(y(tn)") {
		x, y = 1, 0
	}
	var groups []group
	for j := 0; j < l.width; j += 3 {
		first, second, third := l.head[at].number(j), l.head[at].number(j+1), l.head[at].number(j+2)
		if !allWhole([]float64{first}) || first < 1 || second != 0 || third != 0 {
			return
		}
		groups = append(groups, group{strconv.Itoa(len(groups) + 1), [...]int{j + x, j + y, j + 2, -1, -1}, first})
	}
	l.header = newHeader(nil, nil, Columns{})
	copy(l.column[:], groups[0].column[:])
	l.groups, l.doubt, l.recognized, l.first, l.zeroPadded = groups, "", 3, at+1, true
}

// titled reports whether the first line has the words, however it was split.
func (l *layout) titled(words string) bool {
	return len(l.head) > 0 && bytes.Contains(bytes.Join(l.head[0].cells, []byte(" ")), []byte(words))
}

// narrowRows turns each row of a wide table into a row for each particle.
type narrowRows struct {
	wide   *layout
	source rowSource
	row    row
	// number counts the wide rows, and group is the next to take from this one.
	number, group int
	cells         [roleSigma + 1][]byte
}

// readWide reads a table that has a group of columns for each track.
func readWide(l *layout, rest rowSource, o Options) (*File, error) {
	l.nameGroups()
	first := l.groups[0]
	narrow := &layout{
		header: newHeader(nil, nil, Columns{}), width: int(roleSigma) + 1, delimiter: '\t', notes: l.notes,
	}
	narrow.labels, narrow.names, narrow.units = make([]string, narrow.width), make([]string, narrow.width),
		make([]string, narrow.width)
	narrow.doubt, narrow.column[roleTrack], narrow.from = "", int(roleSigma), l.writer()
	for r := range roleSigma {
		if first.column[r] >= 0 || r == roleFrame && first.column[roleTime] < 0 {
			narrow.column[r], narrow.units[r] = int(r), l.of(l.units, r)
		}
		for _, g := range l.groups {
			if at := g.column[r]; at >= 0 && at < len(l.units) && l.units[at] != "" && l.units[at] != narrow.units[r] {
				return nil, l.askForColumns(0, fmt.Sprintf("columns %d and %d hold %v in different units",
					first.column[r]+1, at+1, r), "Export them in one unit, or read one particle with --columns x=N,y=N")
			}
		}
	}
	if l.zeroPadded {
		narrow.from = writer{name: "DiaTrack table", unit: "px"}
	}
	source := &narrowRows{wide: l, source: &heldRows{l.head[l.first:], rest}, group: len(l.groups)}
	f, err := readNarrow(narrow, source, o)
	if err != nil {
		return nil, err
	}
	f.Format = fmt.Sprintf("%s (a track for each of %d groups of columns; the first has %s)", f.Writer, len(l.groups),
		l.describe())
	f.addNotes(Note{
		NoteAssumed, "Each group of columns is read as a track.", "To read only one, name its columns with --columns.",
	})
	return f, nil
}

func (n *narrowRows) next(out *row) error {
	for {
		if n.group == len(n.wide.groups) {
			if err := n.nextWide(); err != nil {
				return err
			}
		}
		g := &n.wide.groups[n.group]
		n.group++
		padding := n.wide.zeroPadded && n.row.number(g.column[roleX]) == 0 && n.row.number(g.column[roleY]) == 0
		if padding || isMissing(n.row.cell(g.column[roleX])) {
			continue
		}
		for r, at := range g.column {
			n.cells[r] = n.row.cell(at)
		}
		if g.column[roleFrame] < 0 {
			n.cells[roleFrame] = strconv.AppendInt(nil, int64(g.firstFrame)+int64(n.number-1), 10)
		}
		n.cells[roleSigma] = []byte(g.name)
		*out = row{cells: n.cells[:], line: n.row.line}
		return nil
	}
}

func (n *narrowRows) nextWide() error {
	for {
		if err := n.source.next(&n.row); err != nil {
			return err
		}
		if n.row.cut && len(n.row.cells) < n.wide.width {
			return io.EOF
		}
		if !n.row.marked && len(n.row.cells) > 0 {
			n.number, n.group = n.number+1, 0
			return n.wide.checkRow(&n.row)
		}
	}
}

// noteOtherParticles names columns that look like another particle's, in a table that is read as narrow.
func (t *table) noteOtherParticles() {
	for _, g := range t.groupsByName() {
		x, y := g.column[roleX], g.column[roleY]
		if t.inUse(x) || g.name == "" || y < 0 && t.column[roleY] >= 0 {
			continue
		}
		if t.from.name == anyTable || strings.ContainsAny(g.name, "123456789") {
			advice := fmt.Sprintf("To read it, give --columns x=%d,y=%s.", x+1, cmp.Or(columnNumber(y), noColumn))
			t.points.advise(NoteLeftOut, t.mention(x)+" may be the x of another particle, and was not read.", advice)
			return
		}
	}
}
