package ui

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/output/figure"
	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/drawing"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
)

// listedCell is a row of the cells: a file, or a cell or a condition within one.
type listedCell struct {
	source.Source
	// longest is the track that stands for it.
	longest address
	name    string
}

// cellAnswer is a cell's row of output, or why it has none.
type cellAnswer struct {
	row *record.FileRow
	err error
}

// cellsPage gives each cell of the open files a row, with the answer from its own tracks. The cursor is on the open track's.
type cellsPage struct {
	shell     *shell
	files     *openFiles
	params    *parameters
	exporter  *exporter
	selection *selection
	cell      *cellModel

	close, openMap func()
	// cells are of the sources that start at listed.
	cells   []listedCell
	listed  *source.Source
	answers map[cellBasis]cellAnswer
	next    derived[cellBasis, cellAnswer]
	list    list
}

func newCellsPage(w *workspace, close, openMap func()) *cellsPage {
	return &cellsPage{
		shell: w.shell, files: &w.files, params: w.params, exporter: w.exporter, selection: w.selection, cell: &w.cell,
		close: close, openMap: openMap,
	}
}

func (p *cellsPage) name() string { return "Cells" }

// relist finds the cells, and drops the answers that are no longer theirs.
func (p *cellsPage) relist() {
	p.cells, p.listed = nil, &p.files.sources[0]
	var labels []string
	for k, src := range p.files.sources {
		for _, cell := range src.Split(true) {
			longest := cell.Longest(cell.All()[0].Chosen)
			if longest < 0 { // nothing of it is selected
				longest = cell.Under(source.Selection{}).All()[0].Chosen[0]
			}
			p.cells = append(p.cells, listedCell{Source: cell, longest: address{k, longest}})
			labels = append(labels, cell.Label())
		}
	}
	kept := map[cellBasis]cellAnswer{}
	for i, name := range source.ShortNames(labels) {
		p.cells[i].name = name
		if answer, known := p.answerOf(p.cells[i]); known {
			kept[p.selection.cellBasis(p.cells[i].Source)] = answer
		}
	}
	p.answers = kept
}

func (p *cellsPage) answerOf(c listedCell) (cellAnswer, bool) {
	answer, known := p.answers[p.selection.cellBasis(c.Source)]
	return answer, known
}

// waiting returns the first cell that has yet to get its answer, or -1.
func (p *cellsPage) waiting() int {
	return slices.IndexFunc(p.cells, func(c listedCell) bool {
		_, known := p.answerOf(c)
		return !known && c.CellExcludedAs() == nil
	})
}

// catchUp works on one cell at a time, once the open one has its answer.
func (p *cellsPage) catchUp(visible bool) {
	if !visible {
		p.next.stop()
		return
	}
	if p.listed != &p.files.sources[0] {
		p.relist()
	}
	open := p.files.cell()
	p.list.cursor = slices.IndexFunc(p.cells, func(c listedCell) bool { return c.Source == open })
	if p.next.known {
		p.answers[p.next.made], p.next.known = p.next.value, false
	}
	if m := &p.cell.answer; p.cell.ready() {
		p.answers[m.made] = rowOf(m.value, m.err)
	}
	at := p.waiting()
	if at < 0 || !p.cell.ready() {
		p.next.stop()
		return
	}
	basis := p.selection.cellBasis(p.cells[at].Source)
	p.next.catchUp(p.shell, basis, func() func(context.Context, inspect.Work) (cellAnswer, error) {
		cell := p.selection.plainlyFiltered(p.cells[at].Source)
		return func(ctx context.Context, work inspect.Work) (cellAnswer, error) {
			work.Check = true
			return rowOf(answerOf(ctx, work, cell, basis.settings)), nil
		}
	})
}

func rowOf(found split, err error) cellAnswer {
	if err != nil {
		return cellAnswer{err: err}
	}
	return cellAnswer{row: record.NewFileRow(found.Populations)}
}

func (p *cellsPage) move(by int) {
	if len(p.cells) > 0 {
		p.list.move(by, len(p.cells))
		p.files.goTo(p.cells[p.list.cursor].longest)
	}
}

func (p *cellsPage) screen() screen {
	actions := slices.Concat(listActions("", p.move), []action{
		on("enter", "map", "see the cell's map, and choose a part of it", p.openMap),
		toggleAction("leave out", "cell", p.selection.toggleCell),
		on("esc", "tracks", "go to the table of tracks", p.close),
		p.shell.detailsAction("cell", p.cell.summary),
	}, p.params.remedies(param.SharedDrift), p.exporter.exportActions(export{
		"cells", func() bool { return p.waiting() < 0 && p.cell.ready() }, p.results,
		func() (chart.Chart, bool) { return chart.Chart{}, false },
	}))
	return screen{
		actions: actions, draw: p.draw, subject: cellSubject(p.files.cell()), stated: p.selection.statedWithFilter(),
		hint: "Each cell has the answer of its own tracks. :report sums them up.",
	}
}

func (p *cellsPage) results() (out results, err error) {
	var parts source.Parts
	for _, c := range p.cells {
		if answer, _ := p.answerOf(c); answer.row != nil {
			out.records = append(out.records, answer.row)
			if src := p.files.sources[c.longest.source]; len(parts) == 0 || parts[len(parts)-1].Name != src.Name {
				parts = append(parts, source.Part{Source: p.selection.plainlyFiltered(src)})
			}
		}
	}
	if parts == nil {
		return out, errNoTracks
	}
	settings := p.cell.basis().settings
	out.figure = figure.OfMaps(p.cell.field.value.Field, p.cell.current().Populations, drawing.StateLayer, drawing.DensityLayer)
	out.commands = p.selection.choiceOf(parts).commands("populations", settings,
		append(cellFlags(p.files, settings), "--summary")...)
	return out, nil
}

// table has a header, and a row for each cell. L and D are in the units of the first answer.
func (p *cellsPage) table(wide bool) (table [][]string, units string) {
	var like *record.FileRow
	table = [][]string{{"cell", "tracks", "bound", "in corrals", "mobile", "mobile D", "L", ""}}
	for _, c := range p.cells {
		answer, known := p.answerOf(c)
		row := []string{c.name, ""}
		switch {
		case c.CellExcludedAs() != nil:
			row = append(row, "left out")
		case !known:
			row = append(row, "…")
		case answer.err != nil:
			row = append(row, "no answer")
		default:
			like = cmp.Or(like, answer.row)
			row = append(row[:1], cellCells(answer.row, like, wide)...)
		}
		table = append(table, append(row, make([]string, len(table[0])-len(row))...))
	}
	if like != nil {
		u := like.Answer.Units
		units = fmt.Sprintf("in %% with 95%% intervals; D in %s, L in %s; ! warns, ? in doubt", u.Diffusion.Name, u.Length.Name)
	}
	return table, units
}

// cellCells returns a row but for its name. Only a wide one has the intervals of D and L.
func cellCells(r, like *record.FileRow, wide bool) []string {
	h, u := r.Answer, like.Answer.Units
	value := func(unit show.Unit, e analysis.Estimate) string {
		switch {
		case !show.Defined(e.Value):
			return ""
		case r.Units != like.Units:
			return "units"
		case wide:
			return show.Unit{Factor: unit.Factor}.Estimate(e)
		}
		return unit.Number(e.Value)
	}
	warns := strings.Repeat("!", min(len(prose.Codes(h.Caveats())), 1))
	if h.InDoubt() {
		warns = "?"
	}
	return slices.Concat([]string{fmt.Sprint(r.Tracks)}, record.Fractions(h),
		[]string{value(u.Diffusion, h.MobileD), value(u.Length, h.L), warns})
}

func (p *cellsPage) draw(body size) block {
	const leastMap = 7 // lines
	th := p.shell.theme
	top, rest := body.cutTop(2 + body.height/36)
	area, under := rest.cutTop(min(len(p.cells)+3, max(rest.height*3/5, 6)))
	if under.height < leastMap {
		area = rest
	}
	menu := p.menu(area)
	answer := p.cell.summary().draw(th, top)
	if area == rest {
		return above(answer, menu)
	}
	left, right := under.cutLeft(under.width / 2)
	pane := func(layer drawing.Layer, s size) block {
		return th.chartPane(p.cell.chart(layer), s, false).onClick(func(int, int) { p.openMap() })
	}
	if p.cell.current().Populations == nil && p.cell.ready() {
		return above(answer, menu, pane(drawing.DensityLayer, under))
	}
	return above(answer, menu, beside(pane(drawing.StateLayer, left), pane(drawing.DensityLayer, right)))
}

func (p *cellsPage) menu(area size) block {
	th := p.shell.theme
	table, units := p.table(area.width >= 110)
	if area.width < 76 {
		for i, row := range table { // the count of tracks and L are in the cell's own answer
			table[i] = slices.Concat(row[:1], row[2:6], row[7:])
		}
	}
	var names []string
	for _, row := range table[1:] {
		names, row[0] = append(names, row[0]), ""
	}
	room := max(area.inner().width-widest(th.columns(table, 1, 2))+len(table[0][0])-2, 6)
	for i, name := range show.Shortened(names, room) {
		table[i+1][0] = name
	}
	lines := th.columns(table, 1, 2)
	title := show.Count(len(p.cells), "cell") + p.next.progress(th)
	return p.list.menuWith(th, title, th.faint(units), []string{"  " + lines[0]}, lines[1:], p.move, p.openMap, area)
}
