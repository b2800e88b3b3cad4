package ui

import (
	"context"
	"fmt"
	"slices"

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

// The plots of the populations.
const (
	ownMSDPlot = iota
	distributionPlot
	jumpsPlot
	survivalPlot
	partsPlot
	populationPlots
)

// splitPlots are those that take work: the MSD of each population, and the survival of the dwells.
type splitPlots struct {
	msds     []chart.Chart
	survival chart.Chart
}

// populationsPage shows which fraction of the tracks moves in which way.
type populationsPage struct {
	shell      *shell
	files      *openFiles
	params     *parameters
	calibrator *calibrator
	exporter   *exporter
	selection  *selection

	close       func()
	showMembers func(*members)
	found       *fileModel
	plots       derived[*inspect.Populations, splitPlots]
	list        list
	plotFocus
	logarithmic logToggle
	// roomy means that it was last drawn with a pane for the checks.
	roomy bool
}

func newPopulationsPage(w *workspace, close func(), showMembers func(*members)) *populationsPage {
	return &populationsPage{
		shell: w.shell, files: &w.files, params: w.params, calibrator: w.calibrator, exporter: w.exporter,
		selection: w.selection, found: &w.model, close: close, showMembers: showMembers,
	}
}

func (p *populationsPage) name() string { return "Populations" }

func (p *populationsPage) catchUp(visible bool) {
	found := p.found.value.Populations
	if !visible || p.count() == 0 {
		p.plots.stop()
		return
	}
	p.plots.catchUp(p.shell, found, func() func(context.Context, inspect.Work) (splitPlots, error) {
		return func(ctx context.Context, work inspect.Work) (s splitPlots, err error) {
			for k := range found.Populations {
				s.msds = append(s.msds, drawing.PopulationMSD(found, k))
			}
			s.survival, err = drawing.Survival(ctx, work, found)
			return s, err
		}
	})
}

// count is zero unless there is a split to show.
func (p *populationsPage) count() int {
	if !p.found.known || p.found.err != nil {
		return 0
	}
	return len(p.found.value.Result.Populations)
}

func (p *populationsPage) screen() screen {
	actions := slices.Concat(listActions("", func(by int) { p.list.move(by, p.count()) }),
		[]action{on("enter", "its tracks", "see the population's tracks in the table and on the map", p.enter)},
		p.params.splitActions(p.count()), p.actions(populationPlots), []action{
			backAction(p.close),
			p.logarithmic.action(),
			p.shell.detailsAction("populations", p.summary),
		}, p.params.remedies(param.SharedDrift), p.exporter.exportActions(export{
			stem(source.JointName(p.files.sources)) + "_populations", p.ready, p.results,
			func() (chart.Chart, bool) { return p.charts()[p.focus], p.zoomed },
		}))
	hint := "A corral is shown only where no mixture of other motions fits as well."
	if found := p.found.current(); found != nil && found.Checked() != nil &&
		(p.among(p.rightPlots()...) == partsPlot || p.roomy) {
		hint = drawing.PartsKey(found.Checked())
	}
	return screen{actions: actions, draw: p.draw, hint: hint}
}

func (p *populationsPage) ready() bool {
	return p.found.of(p.selection.splitBasis()) && (p.found.err != nil || p.plots.of(p.found.value.Populations)) &&
		p.found.checker.done(p.found.current())
}

func (p *populationsPage) enter() {
	if p.count() == 0 || !p.found.of(p.selection.splitBasis()) {
		return
	}
	found, k := p.found.value, p.list.cursor
	sources := map[string]int{}
	for at, src := range p.files.sources {
		sources[src.Name] = at
	}
	m := &members{
		fmt.Sprintf("population %d, %s", k+1, show.Kind(found.Result.Populations[k].Motion)), map[address]bool{},
	}
	for i := range found.Pool.Data.Tracks() {
		if src, index := found.Member(i); found.Likeliest(i) == k {
			m.tracks[address{sources[src.Name], index}] = true
		}
	}
	p.showMembers(m)
}

func (p *populationsPage) results() (out results, err error) {
	if p.found.err != nil {
		return out, p.found.err
	}
	found, settings := p.found.value, p.found.made.settings
	out.records = record.PopulationRows(found.Populations)
	out.figure = figure.OfPopulations(found.Populations, p.plots.value.survival)
	out.commands, out.caveat = found.chosen.poolCommands("populations", settings,
		param.Args(param.ForPopulations(), settings, param.Settings{})...)
	return out, nil
}

func (p *populationsPage) summary() summary {
	if text := p.found.missing("Finding the populations…"); text != "" {
		return summary{answer: prose.Headline{Text: text}, remarks: p.calibrator.calibrationRemarks()}
	}
	found := p.found.value
	warnings, notes := p.selection.selectionRemarks(found.Pool)
	return cellSummary(prose.AnswerOf(found.Populations), prose.PopulationCaveats(found.Populations), warnings, notes)
}

// msd returns that of population k, or a chart that stands in for it.
func (p *populationsPage) msd(k int) chart.Chart {
	if msds := p.plots.value.msds; p.plots.of(p.found.value.Populations) && k < len(msds) {
		return p.logarithmic.apply(msds[k])
	}
	return computing(chart.Chart{})
}

func (p *populationsPage) charts() []chart.Chart {
	if p.count() == 0 {
		return make([]chart.Chart, populationPlots)
	}
	p.list.move(0, p.count())
	found, survival := p.found.value, chart.Chart{}
	if p.plots.of(found.Populations) {
		survival = p.plots.value.survival
	}
	parts := drawing.Parts(found.Checked(), found.Pool.Units())
	if parts.Empty = "A lone track has its checks in view 2."; !p.found.checker.done(found.Populations) {
		parts.Empty = "Checking…"
	}
	return []chart.Chart{
		partsPlot:  parts,
		ownMSDPlot: p.msd(p.list.cursor), distributionPlot: drawing.Distribution(found.Populations),
		jumpsPlot:    drawing.Jumps(found.Populations),
		survivalPlot: computing(survival),
	}
}

func (p *populationsPage) draw(body size) block {
	th, found, charts := p.shell.theme, p.found.value, p.charts()
	top, rest := body.cutTop(4)
	p.roomy = body.roomy()
	answer := p.summary().draw(th, top)
	if p.count() == 0 {
		return above(answer, th.pane("Populations"+p.found.progress(th), "", nil, rest))
	}
	if p.zoomed {
		return p.pane(th, charts, p.focus, body)
	}
	area, plots := rest.cutTop(min(p.count()+3, rest.height))
	menu := p.menu(area)
	pane := func(area size, plots ...int) block { return p.pane(th, charts, p.among(plots...), area) }
	if !body.roomy() {
		left, right := plots.cutLeft(plots.width / 2)
		return above(answer, menu,
			beside(pane(left, ownMSDPlot, distributionPlot), pane(right, p.rightPlots()...)))
	}
	row, checks := plots.cutTop(plots.height / 2)
	var msds []block
	for k := range found.Result.Populations {
		var one size
		one, row = row.cutLeft(row.width / (p.count() - k))
		msds = append(msds, th.chartPane(p.msd(k), one, p.focus == ownMSDPlot && k == p.list.cursor).
			onClick(func(int, int) { p.focus, p.list.cursor = ownMSDPlot, k }))
	}
	distribution, checks := checks.cutLeft(checks.width / 4)
	jumps, parts := checks.cutLeft(checks.width/2 - 8)
	return above(answer, menu, beside(msds...),
		beside(pane(distribution, distributionPlot), pane(jumps, jumpsPlot, survivalPlot), pane(parts, partsPlot)))
}

// rightPlots share a pane on a small screen. The checks come first if they raise a doubt.
func (p *populationsPage) rightPlots() []int {
	if prose.AnswerOf(p.found.value.Populations).InDoubt() {
		return []int{partsPlot, jumpsPlot, survivalPlot}
	}
	return []int{jumpsPlot, survivalPlot, partsPlot}
}

// menu lists the populations, each with a bar for its fraction.
func (p *populationsPage) menu(area size) block {
	th, found := p.shell.theme, p.found.value
	table := record.PopulationTable(found.Populations)
	cells := min(max(area.inner().width-widest(th.columns(table, 1, 2))-4, 5), 30)
	for k := range table {
		shares := ""
		if k > 0 {
			shares = bar(found.Result.Populations[k-1].Share.Value, cells)
		}
		table[k] = slices.Insert(table[k], 1, shares)
	}
	lines := th.columns(table, 2, 2)
	title := fmt.Sprintf("%s on %v", show.Count(found.Pool.Data.Tracks(), "track"), found.Pool.Axis)
	if found.Pool.Settings.Populations > 0 {
		title += ", in as many populations as you chose"
	}
	return p.list.menu(th, title+p.found.progress(th), []string{"  " + lines[0]}, lines[1:], p.enter, area)
}
