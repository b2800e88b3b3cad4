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

// mostMapped bounds the tracks of one motion that the screen's map draws.
const mostMapped = 4000

// allView is the table of all the tracks, and the pages that fit them together.
type allView struct {
	shell     *shell
	files     *openFiles
	catalog   *catalog
	fitter    *fitter
	model     *fileModel
	keepMarks func(marked bool, places ...place)
	exporter  *exporter
	selection *selection
	opened    *openTrack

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
	// back is where closing a page leads.
	back view
}

func newAllView(w *workspace) *allView {
	v := &allView{
		shell: w.shell, files: &w.files, catalog: &w.catalog, fitter: &w.fitter, model: &w.model,
		keepMarks: w.keepMarks, exporter: w.exporter, selection: w.selection, opened: w.opened,
		table: trackTable{shell: w.shell, files: &w.files, catalog: &w.catalog},
	}
	v.table.chooseColumns(smallest.width)
	v.pool, v.comparison = newPoolPage(w, v.closePage), newComparePage(w, v.closePage)
	v.segments = newSegmentsPage(w, v.closePage)
	v.populations = newPopulationsPage(w, v.closePage, v.showMembers)
	return v
}

func (v *allView) name() string { return "All" }

func (v *allView) purpose() string { return "the table of tracks, and their map" }

func (v *allView) everywhere() []action {
	return append(v.poolActions(),
		on("C", "", "compare the open conditions with the first: files, or folders of cells",
			func() { v.comparison.prepare(func() { v.open(v.comparison) }) }).about("treatment control test"))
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
	groups := []keyGroup{{"All view", v.tableScreen().actions, func() { v.shell.current, v.page = v, nil }}}
	for _, page := range v.allPages() {
		groups = append(groups, keyGroup{page.name(), page.screen().actions, func() {
			switch page {
			case v.comparison:
				v.comparison.prepare(func() { v.open(page) })
			case v.segments:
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
		plotsOf(&v.plotFocus, func() { v.shell.current, v.page = v, nil }, "the map of the tracks",
			"the histogram of L", "the histogram of D"),
		plotsOf(&v.pool.plotFocus, onMany(v.pool), "the ensemble MSD", "the tracks behind each lag"),
		plotsOf(&v.populations.plotFocus, onMany(v.populations), "the MSD of each population", "the distribution of D",
			"the jump distances", "the dwell survival"),
	)
}

func (v *allView) allPages() []sheet {
	return []sheet{v.pool, v.populations, v.comparison, v.segments}
}

func (v *allView) open(page sheet) {
	if v.page == nil {
		v.back = v.shell.current
	}
	v.shell.current, v.page = v, page
}

func (v *allView) closePage() { v.shell.current, v.page = v.back, nil }

// openOnMany opens a page if there is more than one track for it.
func (v *allView) openOnMany(page sheet) {
	switch {
	case !v.catalog.settled() || v.selection.pooled().Len() > 1:
		v.open(page)
	case v.files.simulated() && len(v.catalog.marks) == 0:
		v.shell.status = "Each sample is pooled by itself, and this one has one track. Samples 9, 13 and 14 have many."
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
	listed := visible && v.page == nil
	c.catchUp(v.shell, listed || c.needsResults())
	onPage := v.page == v.populations || v.page == v.pool && v.pool.unlike()
	v.model.keepUp(onPage || listed && v.answersForFile())
	for _, page := range v.allPages() {
		page.catchUp(page == v.page)
	}
	if !listed {
		return
	}
	if c.settled() && c.position(v.files.at) < 0 {
		v.table.move(1)
	}
	if v.shown != c.shown {
		v.shown, v.census = c.shown, analysis.Census{}
		rows := v.rows(c.order)
		for _, r := range rows {
			r.CountIn(&v.census)
		}
		v.overview = drawing.NewOverview(record.Marks(rows), mostMapped)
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
	if v.page != nil {
		return v.page.screen()
	}
	return v.tableScreen()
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

var filterWord = regexp.MustCompile(`held back|confined or subdiffusive|[^\s<>=]+`)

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
			if slices.Contains(analysis.Motions(), analysis.Motion(word)) {
				words[i] = "motion=" + word
			}
		}
		filter, err := source.ParseFilter(strings.Join(words, " "))
		if err == nil {
			v.table.rearrange(func(by *arrangement) { by.filter = filter })
		}
		return err
	})
}

func (v *allView) charts(o drawing.Overview) []chart.Chart {
	charts := []chart.Chart{
		mapPlot: o.Map, widthsPlot: o.L, diffusionsPlot: o.D,
		previewPlot: v.fitter.scene.charts.Trajectory,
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
	ready := func() bool { return c.fitted() && c.settled() }
	var whole drawing.Overview // with every track on its map
	return export{stem(source.JointName(c.sources)) + "_tracks", ready, func() (results, error) {
		chosen, listings := c.chosen(everySource)
		if len(listings) == 0 {
			return results{}, errNoTracks
		}
		rows, census := v.rows(listings), analysis.Census{}
		out := results{commands: chosen.commands("fit", c.settings, "--all")}
		for _, r := range rows {
			r.CountIn(&census)
			out.records = append(out.records, new(*r))
		}
		whole = drawing.NewOverview(record.Marks(rows), len(rows))
		out.figure = figure.OfOverview(chosen.Name(), rows[0], census, whole)
		if found := v.model.current(); found != nil && !v.files.simulated() {
			out.figure.Remarks = append(prose.AnswerOf(found).Lines(), out.figure.Remarks...)
		}
		return out, nil
	}, func() (chart.Chart, bool) { return v.charts(whole)[v.focus], v.zoomed }}
}

func (v *allView) draw(body size) block {
	th, charts := v.shell.theme, v.charts(v.overview)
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
