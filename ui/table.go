package ui

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// tableColumn is a column of the table of tracks. Those after byPoints need results.
type tableColumn int

const (
	byName tableColumn = iota
	byPoints
	byMotion
	byP
	byBestL
	byD
	bySegments
	byWarnings
	byRawKappa
	byCorrectedKappa
	byRawL
	byCorrectedL
)

// columnLayout describes a column. Fixed widths keep the table still while it scrolls.
type columnLayout struct {
	title  string
	width  int
	column source.Column
}

func (c tableColumn) layout() columnLayout {
	return [...]columnLayout{
		byName: {title: "track"}, byPoints: {"n", 6, source.Points}, byMotion: {title: "motion", width: 14},
		byP: {"p", 7, source.PFree}, byBestL: {"L (95%)", 16, source.BestL}, byD: {"D", 8, source.QuotedD},
		bySegments: {"segs", 7, source.Segments}, byWarnings: {"warnings", 12, source.WarningCount},
		byRawKappa: {"κ raw", 8, source.RawKappa}, byCorrectedKappa: {"corr.", 7, source.CorrectedKappa},
		byRawL: {"L raw", 8, source.RawL}, byCorrectedL: {"corr.", 7, source.CorrectedL},
	}[c]
}

// value returns what a track is sorted by. r may be nil, and NaN is nothing.
func (c tableColumn) value(l *listing, r *record.Row) float64 {
	switch {
	case c == byName:
		return float64(l.source)*1e9 + float64(l.index)
	case c == byPoints:
		return float64(l.points)
	case r == nil || c == byMotion && r.Motion() == "":
		return math.NaN()
	case c == byMotion:
		return -float64(slices.Index(analysis.Motions(), r.Motion()))
	case c == byWarnings && r.Full:
		return float64(len(warningsWorthSaying(r.Result)))
	}
	return r.Value(c.layout().column)
}

// cell words a track's result in a column.
func (c tableColumn) cell(r *record.Row, units model.Units) string {
	value, width, length := r.Value(c.layout().column), c.layout().width-1, show.Length(units, 0)
	switch {
	case c == byMotion:
		return show.Brief(r.Motion())
	case !r.Full:
		return ""
	case c == byP:
		return show.P(value)
	case c == byWarnings:
		return warningsCell(r.Result, width)
	case !show.Defined(value):
		return ""
	case c == bySegments:
		return show.Short(value)
	case r.Units != units:
		return "units"
	case c == byBestL:
		cells := record.Width(r, length)
		if text := cells[0] + " " + cells[1]; show.Width(text) <= width {
			return text
		}
		return cells[0]
	case c == byD:
		return show.Within(value*show.Diffusion(units).Factor, width)
	case c == byRawL || c == byCorrectedL:
		return show.Within(value*length.Factor, width)
	}
	return show.Within(value, width)
}

func warningsWorthSaying(r *analysis.Result) []analysis.Warning {
	return slices.DeleteFunc(slices.Clone(r.Warnings), func(w analysis.Warning) bool {
		return !prose.WorthSaying(w, r)
	})
}

// warningsCell names the gravest warning, and counts the others.
func warningsCell(r *analysis.Result, width int) string {
	codes := warningsWorthSaying(r)
	if len(codes) == 0 {
		return ""
	}
	more := ""
	if len(codes) > 1 {
		more = fmt.Sprint("+", len(codes)-1)
	}
	return ansi.Truncate(strings.ReplaceAll(string(codes[0]), "_", " "), width-len(more), ".") + more
}

// trackTable draws the catalog, with the cursor on the open track.
type trackTable struct {
	*shell
	files   *openFiles
	catalog *catalog
	first   int
	// paper swaps the last columns for raw and corrected, where there is no room for all.
	paper bool
	// columns are those last drawn.
	columns []tableColumn
}

func (t *trackTable) chooseColumns(width int) {
	paper := []tableColumn{byRawKappa, byCorrectedKappa, byRawL, byCorrectedL}
	t.columns = []tableColumn{byName, byPoints, byMotion, byP, byBestL, byD, bySegments, byWarnings}
	if width >= 108 {
		t.columns = append(t.columns, paper...)
	} else if t.paper {
		t.columns = slices.Concat(t.columns[:3], paper, []tableColumn{byBestL})
	}
	for _, spare := range []tableColumn{byP, bySegments} {
		if t.nameWidth(width) < t.nameNeeds() {
			t.columns = slices.DeleteFunc(t.columns, func(c tableColumn) bool { return c == spare })
		}
	}
	for t.nameWidth(width) < min(t.nameNeeds(), max(t.catalog.idWidth, 6)) && len(t.columns) > 1 {
		t.columns = t.columns[:len(t.columns)-1]
	}
}

// nameNeeds returns the width that shows an ID whole, and enough of a file's name to tell it from the others.
func (t *trackTable) nameNeeds() int {
	const ofFile, most = 8, 20
	c := t.catalog
	if len(c.sources) > 1 && c.sources[0].File != nil {
		return min(c.idWidth+ofFile, most)
	}
	return min(max(c.idWidth, 6), most)
}

func (t *trackTable) nameWidth(width int) int {
	for _, c := range t.columns {
		width -= c.layout().width
	}
	return min(width-2, 30)
}

// units are those of the longest track, which all the columns share.
func (t *trackTable) units() model.Units {
	src := t.catalog.sources[t.catalog.listings[0].source]
	return src.Calibration.Apply(src.Like()).Units
}

// move opens the track so many rows on.
func (t *trackTable) move(by int) {
	if order := t.catalog.order; len(order) > 0 {
		at := min(max(t.catalog.position(t.files.at)+by, 0), len(order)-1)
		t.files.goTo(t.catalog.listings[order[at]].address)
	}
}

// rearrange changes the order or the filter, and opens the first track.
func (t *trackTable) rearrange(change func(by *arrangement)) {
	change(&t.catalog.by)
	t.catalog.arrange()
	t.move(-len(t.catalog.order))
}

func (t *trackTable) sortBy(column tableColumn) {
	t.rearrange(func(by *arrangement) {
		by.rising = column == by.column && !by.rising || column != by.column && (column == byName || column == byP)
		by.column = column
	})
}

func (t *trackTable) sortByNext(step int) {
	t.sortBy(t.columns[(max(slices.Index(t.columns, t.catalog.by.column), 0)+step+len(t.columns))%len(t.columns)])
}

func (t *trackTable) line(mark string, width int, cell func(c tableColumn) string) string {
	out := mark + t.theme.fit(cell(byName), t.nameWidth(width))
	for _, c := range t.columns[1:] {
		text := t.theme.Spell(cell(c))
		out += strings.Repeat(" ", max(c.layout().width-show.Width(text), 1)) + text
	}
	return out
}

func (t *trackTable) header(c tableColumn) string {
	switch by, title := t.catalog.by, c.layout().title; {
	case c != by.column:
		return title
	case by.rising:
		return t.theme.bold("▲" + title)
	default:
		return t.theme.bold("▼" + title)
	}
}

func (t *trackTable) draw(s size) block {
	th, c, inner, units := t.theme, t.catalog, s.inner(), t.units()
	t.chooseColumns(inner.width)
	cursor := c.position(t.files.at)
	t.first = scrolled(t.first, max(cursor, 0), inner.height-1, len(c.order))
	lines := []string{t.line(" ", inner.width, t.header)}
	for at := t.first; at < min(t.first+inner.height-1, len(c.order)); at++ {
		l, r, mark := c.listings[c.order[at]], c.result(c.order[at]), " "
		if c.excluded(c.order[at]) {
			mark = "x"
		} else if c.marks[l.address] {
			mark = "*"
		} else if at == cursor {
			mark = ">"
		}
		text := t.line(mark, inner.width, func(column tableColumn) string {
			switch {
			case column == byName:
				return t.label(l, t.nameWidth(inner.width))
			case column == byPoints:
				return fmt.Sprint(l.points)
			case mark == "x" && column == byMotion:
				return "left out"
			case mark == "x":
			case r != nil:
				return column.cell(r, units)
			case column == byMotion:
				return "…"
			}
			return ""
		})
		if at == cursor {
			text = th.chosen.Render(th.fit(text, inner.width))
		}
		lines = append(lines, text)
	}
	if len(c.order) == 0 && c.settled() {
		lines = append(lines, t.whyEmpty())
	}
	footer := fmt.Sprintf("L in %s, D in %s, κ in %s; p against free; (L) may be subdiffusion",
		show.Length(units, 0).Name, show.Diffusion(units).Name, show.Rate(units).Name)
	if !slices.Contains(t.columns, byP) {
		footer = strings.Replace(footer, " p against free;", "", 1)
	}
	return th.pane(t.title(), th.faint(footer), lines, s).onScroll(t.move).onClick(func(x, y int) {
		switch at := t.first + y - 2; {
		case y == 1:
			t.sortBy(t.columnAt(x-2, inner.width))
		case y < 2 || y >= len(lines)+1 || at >= len(c.order):
		case at == cursor:
			t.current = t.home
		default:
			t.files.goTo(c.listings[c.order[at]].address)
		}
	})
}

func (t *trackTable) whyEmpty() string {
	if t.catalog.held == 0 {
		return " The selection leaves no track. Type :everything to take all again."
	}
	return " No track passes the filter. r clears it."
}

func (t *trackTable) columnAt(x, width int) (column tableColumn) {
	x -= t.nameWidth(width)
	for _, c := range t.columns[1:] {
		if x >= 0 {
			column = c
		}
		x -= c.layout().width
	}
	return column
}

// label names a track by its ID, with as much of its file's name as fits if several are open.
func (t *trackTable) label(l listing, width int) string {
	id, src := show.Clean(l.id), t.catalog.sources[l.source]
	// The names of cells and the IDs of tracks differ at their ends.
	ending := func(text string, room int) string {
		if over := show.Width(t.theme.Spell(text)) - room; over > 0 {
			mark := t.theme.Spell("…")
			return ansi.TruncateLeft(t.theme.Spell(text), over+show.Width(mark), mark)
		}
		return text
	}
	file, room := t.catalog.fileNames[l.source], width-show.Width(id)-1
	switch {
	case len(t.catalog.sources) > 1 && src.Len() == 1:
		return file
	case len(t.catalog.sources) == 1 || room < 2:
		return ending(id, width)
	case src.File == nil:
		return ansi.Truncate(file, room, "") + " " + id
	}
	return ending(file, room) + " " + id
}

func (t *trackTable) title() string {
	c := t.catalog
	title := show.Count(len(c.listings), "track")
	limits := show.Clean(c.by.filter.String())
	if c.by.members != nil {
		limits = strings.TrimSpace(c.by.members.name + " " + limits)
	}
	if limits != "" {
		title = fmt.Sprintf("%d of %s (%s)", len(c.order), title, limits)
	} else if len(c.order) < len(c.listings) {
		title = fmt.Sprintf("%d of %s", len(c.order), title)
	}
	title += fmt.Sprintf(", on %v", t.files.request().axis())
	if len(c.marks) > 0 {
		title += fmt.Sprintf(", %d marked", len(c.marks))
	}
	if !c.fitted() {
		title += fmt.Sprintf(" %s %d done", t.theme.progress(float64(len(c.results))/float64(len(c.listings))),
			len(c.results))
	} else if !c.complete() {
		title += t.theme.faint(" finding segments")
	}
	return title
}
