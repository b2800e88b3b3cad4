package ui

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/output/figure"
	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/result/drawing"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/source"
)

// The plots beside the table.
const (
	mapPlot = iota
	widthsPlot
	diffusionsPlot
	fileJumpsPlot
	previewPlot
	tablePlots
)

// allView is the table of all the tracks, and the pages that fit them together.
type allView struct {
	shell     *shell
	files     *openFiles
	catalog   *catalog
	fitter    *fitter
	model     *fileModel
	cell      *cellModel
	params    *parameters
	keepMarks func(marked bool, tracks ...address)
	exporter  *exporter
	selection *selection
	opened    *openTrack
	place     *placePage

	table trackTable
	plotFocus
	// overview and census sum up the tracks of the table. They are stale once shown differs from the catalog's.
	overview drawing.Overview
	census   analysis.Census
	shown    *int

	// page is nil while the table is shown.
	page        sheet
	pool        *poolPage
	populations *populationsPage
	comparison  *comparePage
	segments    *segmentsPage
	cells       *cellsPage
	field       *mapPage
	// Closing a page leads to the last of those under it, or else back to where it was opened.
	under []sheet
	back  func()
}

func newAllView(w *workspace) *allView {
	v := &allView{
		shell: w.shell, files: &w.files, catalog: &w.catalog, fitter: &w.fitter, model: &w.model, cell: &w.cell,
		params: w.params, keepMarks: w.keepMarks, exporter: w.exporter, selection: w.selection, opened: w.opened,
		place: w.place,
		table: trackTable{shell: w.shell, files: &w.files, catalog: &w.catalog},
	}
	v.table.chooseColumns(smallest.width)
	v.pool, v.comparison = newPoolPage(w, v.closePage), newComparePage(w, v.closePage)
	v.segments = newSegmentsPage(w, v.closePage)
	v.populations = newPopulationsPage(w, v.closePage, v.showMembers)
	v.field = newMapPage(w, v.closePage)
	v.cells = newCellsPage(w, v.showTable, v.openMap)
	return v
}

func (v *allView) name() string { return "All" }

func (v *allView) purpose() string { return "the tracks, the cells and their map" }

func (v *allView) everywhere() []action {
	return append(v.poolActions(),
		on("C", "", "compare the open conditions with the first: files, or folders of cells",
			func() { v.comparison.prepare(func() { v.open(v.comparison) }) }).about("treatment control test"),
		on("O", offeredIf(v.shell.current == v && v.page == nil, "map"), "open the map of the cell, and choose a region or frames",
			v.openMap).about("where density local selection zoom"),
		on("E", "", "list every cell, each with its own answer", func() { v.open(v.cells) }).about("files folder"))
}

// poolActions open the pages that fit the tracks of the table together.
func (v *allView) poolActions() []action {
	files := v.files
	many := !files.empty() && (files.source().Len() > 1 || !files.simulated() && len(files.sources) > 1)
	inSight := many && (v.shell.current == v.shell.home || v.shell.current == v)
	return []action{
		on("u", offeredIf(inSight && v.page != v.populations, "fractions"),
			"find the fractions that are bound, in corrals and mobile", func() {
				v.catalog.by.members = nil
				v.catalog.arrange()
				v.openOnMany(v.populations)
			}).about("populations split immobile confined dwell residence time"),
		on("a", offeredIf(inSight && v.page != v.pool, "pool"),
			"pool the marked tracks, or else all that the table shows",
			func() { v.openOnMany(v.pool) }).about("ensemble together average"),
	}
}

func (v *allView) pages() []keyGroup {
	groups := []keyGroup{{"All view", v.tableScreen().actions, v.showTable}}
	for _, page := range v.allPages() {
		groups = append(groups, keyGroup{page.name(), page.screen().actions, func() {
			switch page {
			case v.comparison:
				v.comparison.prepare(func() { v.open(page) })
			case v.field:
				v.openMap()
			case v.segments, v.cells:
				v.open(page)
			default:
				v.openOnMany(page)
			}
		}})
	}
	return groups
}

func (v *allView) plots() []namedPlot {
	onMany := func(page sheet) func() { return func() { v.openOnMany(page) } }
	return slices.Concat(
		plotsOf(&v.plotFocus, v.showTable, "the map of the tracks",
			"the histogram of L", "the histogram of D"),
		plotsOf(&v.pool.plotFocus, onMany(v.pool), "the ensemble MSD", "the tracks behind each lag"),
		plotsOf(&v.populations.plotFocus, onMany(v.populations), "the MSD of each population", "the distribution of D",
			"the jump distances", "the dwell survival", "the checks of the answer"),
	)
}

func (v *allView) allPages() []sheet {
	return []sheet{v.cells, v.field, v.pool, v.populations, v.comparison, v.segments}
}

// open shows a page. Closing it leads back to the cells or the map if it was opened from there, and else to its view.
func (v *allView) open(page sheet) {
	if v.page == nil || v.shell.current != v {
		v.back, v.under = v.shell.wayBack(), nil
	} else if v.page == v.cells || v.page == v.field {
		v.under = append(v.under, v.page)
	}
	if at := slices.Index(v.under, page); at >= 0 {
		v.under = v.under[:at]
	}
	v.shell.current, v.page = v, page
}

func (v *allView) closePage() {
	if n := len(v.under); n > 0 {
		v.page, v.under = v.under[n-1], v.under[:n-1]
	} else {
		v.page = nil
		v.back()
	}
}

func (v *allView) reopener() func() {
	page, under, back := v.page, v.under, v.back
	return func() { v.shell.current, v.page, v.under, v.back = v, page, under, back }
}

func (v *allView) showTable() { v.shell.current, v.page = v, nil }

func (v *allView) openMap() { v.open(v.field) }

// openOnMany opens a page if there is more than one track for it.
func (v *allView) openOnMany(page sheet) {
	switch {
	case !v.catalog.settled() || v.selection.pooled().Len() > 1:
		v.open(page)
	case v.files.simulated() && len(v.catalog.marks) == 0:
		v.shell.status = "Each sample is pooled by itself, and this one has one track. Samples 9, 13, 14 and 21 have many."
	default:
		v.shell.status = "That needs two tracks or more."
	}
}

func (v *allView) showMembers(m *members) {
	v.page, v.focus = nil, mapPlot
	v.table.rearrange(func(by *arrangement) { by.members = m })
}

func (v *allView) catchUp(visible bool) {
	c := v.catalog
	if !visible {
		v.page = nil
	}
	if visible && v.page == nil && v.zoomed && v.focus == mapPlot { // it has a page of its own
		v.zoomed = false
		v.openMap()
	}
	listed := visible && v.page == nil
	c.catchUp(v.shell, listed || c.needsResults())
	onPage := v.page == v.populations || v.page == v.pool && v.pool.ofCell()
	v.model.keepUp(onPage || listed && v.answersForFile())
	if listed && c.settled() && c.position(v.files.at) < 0 {
		v.table.move(1)
	}
	v.cell.keepUp(listed || v.onCell() || v.place.shown, v.model.job.running() || v.model.checker.job.running())
	for _, page := range v.allPages() {
		page.catchUp(page == v.page)
	}
	if !listed {
		return
	}
	if v.shown != c.shown {
		v.shown, v.census = c.shown, analysis.Census{}
		rows := v.rows(slices.DeleteFunc(slices.Clone(c.order), c.excluded))
		for _, r := range rows {
			r.CountIn(&v.census)
		}
		v.overview = drawing.NewOverview(record.Marks(rows))
	}
}

// rows returns the results that are in, of the listings.
func (v *allView) rows(listings []int) (rows []*record.Row) {
	for _, i := range listings {
		if r := v.catalog.result(i); r != nil {
			rows = append(rows, r)
		}
	}
	return rows
}

func (v *allView) screen() screen {
	s := v.tableScreen
	if v.page != nil {
		s = v.page.screen
	}
	shown := s()
	if v.page != v.field && v.page != v.cells { // these two also state the filter
		shown.stated = v.selection.stated()
	}
	return shown
}

// onCell reports whether the page is one of the open cell's.
func (v *allView) onCell() bool { return v.page == v.cells || v.page == v.field }

// answerOnScreen returns the open cell's on its pages, and else that of all the tracks. Its model is nil if there is none.
func (v *allView) answerOnScreen() split {
	if v.onCell() {
		return v.cell.current()
	} else if v.answersForFile() && v.model.current() != nil {
		return v.model.value
	}
	return split{}
}

// answerFlags returns those that the command for that answer needs.
func (v *allView) answerFlags() []string {
	if v.onCell() {
		return cellFlags(v.files, v.cell.basis().settings)
	}
	return v.params.answerFlags()
}

func (v *allView) tableScreen() screen {
	t := &v.table
	actions := slices.Concat(listActions("", t.move), []action{
		on("enter", "look", "look at the track", func() { v.shell.current = v.shell.home }),
		bind("left right h l", "←/→", "sort", "sort by another column (also h, l)", signed("left h", 1, t.sortByNext)).
			each("sort by the column before", "sort by the next column"),
		rare("reverse the order of the table", func() { t.sortBy(v.catalog.by.column) }),
		on("/", "filter", "filter the tracks", v.askFilter).about("search select " + source.FilterHelp),
		rare("show raw and corrected in place of the last columns, and back",
			func() { t.paper = !t.paper }),
	}, v.poolActions(), []action{
		on("w", "", "show the segments of the open file, with their dwell times",
			func() { v.open(v.segments) }),
		on("space", "", "mark the track, or unmark it", v.toggleMark),
		toggleAction("", "track", func() { v.selection.toggleTrack(v.files.at.index) }),
		on("r", "", "reset the table: its marks, its filter and its order", v.reset),
	}, v.actions(tablePlots), v.exporter.exportActions(v.export()))
	hint := ""
	if s := v.fitter.scene; s.Full != nil || s.in.Data == nil {
		hint = strings.TrimSpace(v.opened.trackSummary().answer.String())
	}
	return screen{actions: actions, draw: v.draw, hint: hint}
}

func (v *allView) reset() {
	v.keepMarks(false, slices.Collect(maps.Keys(v.catalog.marks))...)
	v.catalog.clearMarks()
	v.catalog.by = firstArrangement(v.files)
	v.catalog.arrange()
}

func (v *allView) toggleMark() {
	c, at := v.catalog, v.files.at
	if c.position(at) >= 0 {
		c.mark(at, !c.marks[at])
		v.keepMarks(c.marks[at], at)
		v.table.move(1)
	}
}

var filterWord = regexp.MustCompile(`held back|confined or subdiffusive|[^\s<>=!]+`)

// inFilterWords turns the screen's words into a filter's. A name that only contains one stays as it is.
func inFilterWords(text string) string {
	synonyms := map[string]string{
		"held back": string(analysis.MotionHeldBack), "confined or subdiffusive": string(analysis.MotionHeldBack),
		"immobile": string(analysis.MotionNoiseOnly), "parts": "segments",
	}
	return filterWord.ReplaceAllStringFunc(text, func(word string) string { return cmp.Or(synonyms[word], word) })
}

func (v *allView) askFilter() {
	v.shell.ask("Filter:", v.catalog.by.filter.String(), source.FilterHelp, func(text string) error {
		// Here a motion type by itself means that motion type, as the table shows it.
		words := strings.Fields(inFilterWords(text))
		for i, word := range words {
			if bare := strings.TrimPrefix(word, "!"); slices.Contains(analysis.Motions(), analysis.Motion(bare)) {
				words[i] = strings.TrimSuffix(word, bare) + "motion=" + bare
			}
		}
		filter, err := source.ParseFilter(strings.Join(words, " "))
		if err == nil {
			v.table.rearrange(func(by *arrangement) { by.filter = filter })
		}
		return err
	})
}

func (v *allView) charts() []chart.Chart {
	charts := []chart.Chart{
		mapPlot: v.cell.chart(drawing.StateLayer), widthsPlot: v.overview.L, diffusionsPlot: v.overview.D,
		previewPlot: v.fitter.scene.charts.Trajectory,
	}
	if cell := v.files.cell(); len(v.files.sources) > 1 || cell.Label() != cell.Name {
		charts[mapPlot].Title, charts[mapPlot].Short = "Map of "+cellSubject(cell), cellSubject(cell)
	}
	charts[fileJumpsPlot] = chart.Chart{Title: "Jump distances", Short: "Jumps", Empty: "u finds them."}
	if found := v.model.current(); found != nil {
		charts[fileJumpsPlot] = drawing.Jumps(found)
	}
	if len(charts[previewPlot].Series) == 0 {
		charts[previewPlot] = v.fitter.scene.charts.Position
	}
	return charts
}

func (v *allView) export() export {
	c := v.catalog
	ready := func() bool { return c.fitted() && c.settled() && v.cell.ready() }
	return export{stem(source.JointName(c.sources)) + "_tracks", ready, func() (results, error) {
		parts, listings := c.chosen(everySource)
		if len(listings) == 0 {
			return results{}, errNoTracks
		}
		var flags []string
		if c.by.filter.ByState() {
			flags = v.params.answerFlags()
		}
		out := results{commands: v.selection.choiceOf(parts).commands("fit", c.settings, append(flags, "--all")...)}
		rows, census := v.rows(listings), analysis.Census{}
		for k, r := range rows {
			l := c.listings[listings[k]]
			r.CountIn(&census)
			r.Stated = c.sources[l.source].Stated(l.index) // a fit outlasts a change of region
			out.records = append(out.records, new(*r))
		}
		overview := drawing.NewOverview(record.Marks(rows))
		out.figure = figure.OfOverview(parts.Name(), rows[0], census,
			drawing.Map(v.cell.field.value.Field, drawing.StateLayer), overview.L, overview.D)
		if found := v.model.current(); found != nil && !v.files.simulated() {
			out.figure.Remarks = append(prose.AnswerOf(found).Lines(), out.figure.Remarks...)
		}
		return out, nil
	}, func() (chart.Chart, bool) { return v.charts()[v.focus], v.zoomed }}
}

func (v *allView) draw(body size) block {
	th, charts := v.shell.theme, v.charts()
	pane := func(area size, plots ...int) block { return v.pane(th, charts, v.among(plots...), area) }
	if v.zoomed {
		return pane(body, v.focus)
	}
	top, rest := body.cutTop(3)
	if body.width >= 130 {
		top, rest = body.cutTop(2)
	}
	headline := v.headline(top)
	table, plots := rest.cutTop(rest.height - max(rest.height*3/7, 5))
	preview, plots := plots.cutLeft(plots.width / 4)
	spreads := []int{widthsPlot, diffusionsPlot}
	if len(charts[widthsPlot].Series) == 0 {
		slices.Reverse(spreads)
	}
	if body.roomy() {
		field, plots := plots.cutLeft(plots.width * 3 / 5)
		widths, jumps := plots.cutTop(plots.height / 2)
		return above(headline, v.table.draw(table),
			beside(pane(preview, previewPlot), pane(field, mapPlot),
				above(pane(widths, spreads...), pane(jumps, fileJumpsPlot))))
	}
	field, spread := plots.cutLeft(plots.width * 3 / 5)
	return above(headline, v.table.draw(table), beside(pane(preview, previewPlot), pane(field, mapPlot),
		pane(spread, append(spreads, fileJumpsPlot)...)))
}
