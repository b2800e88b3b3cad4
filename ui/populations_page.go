package ui

import (
	"context"
	"fmt"
	"slices"

	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/inspect"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/report"
	"github.com/corral/corral/internal/show"
	"github.com/corral/corral/internal/source"
)

// split is a pool's populations, with the MSD of each.
type split struct {
	*inspect.Populations
	chosen choice
	msds   []chart.Chart
}

// populationsPage shows which share of the tracks moves in which way.
type populationsPage struct {
	w           *workspace
	close       func()
	showMembers func(*members)
	found       derived[poolBasis, split]
	list        list
	plotFocus
	logarithmic logToggle
}

func newPopulationsPage(w *workspace, close func(), showMembers func(*members)) *populationsPage {
	return &populationsPage{w: w, close: close, showMembers: showMembers}
}

func (p *populationsPage) name() string { return "Populations" }

// splitBasis is the pool's, with the settings of a split.
func (w *workspace) splitBasis() poolBasis {
	b := w.poolBasis()
	b.members, b.settings.MaxLag = nil, 0
	b.settings.Populations, b.settings.Depth = w.files.settings.Populations, w.files.settings.Depth
	return b
}

func (p *populationsPage) catchUp(visible bool) {
	basis := p.w.splitBasis()
	if !visible || !p.w.catalog.settled() {
		p.found.pause(basis)
		return
	}
	p.found.catchUp(p.w.shell, basis, func() func(context.Context, inspect.Work) (split, error) {
		s := split{chosen: p.w.pooled()}
		return func(ctx context.Context, work inspect.Work) (split, error) {
			pool, err := s.chosen.pool(ctx, basis.settings)
			if err == nil {
				s.Populations, err = work.Populations(ctx, pool)
			}
			for k := 0; err == nil && k < len(s.Result.Populations); k++ {
				s.msds = append(s.msds, s.MSDChart(k))
			}
			return s, err
		}
	})
}

// count is zero unless there is a split to show.
func (p *populationsPage) count() int {
	if !p.found.known || p.found.err != nil {
		return 0
	}
	return len(p.found.value.msds)
}

// splitActions set the number of populations and the focal depth. shown is the number now found.
func (w *workspace) splitActions(shown int) []action {
	depth := controls{
		shell: w.shell, list: &list{cursor: 1}, params: param.ForPopulations(), settings: w.files.settings,
		adopt: w.change,
	}
	return []action{
		bind("left right h l", "←/→", "number", "one population fewer or more (also h, l)",
			signed("left h", 1, func(by int) {
				w.tweak(func(s *param.Settings) {
					if s.Populations == 0 {
						s.Populations = shown
					}
					s.Populations = min(max(s.Populations+by, 1), population.MostPopulations)
				})
			})),
		on("r", offeredIf(w.files.settings.Populations > 0, "auto"), "let the data choose the number", func() {
			w.tweak(func(s *param.Settings) { s.Populations = 0 })
		}),
		on("d", "depth", "type the focal depth, to allow for fast molecules that leave it", depth.askValue),
	}
}

func (p *populationsPage) screen() screen {
	w := p.w
	actions := slices.Concat(listActions("", func(by int) { p.list.move(by, p.count()) }),
		[]action{on("enter", "its tracks", "see the population's tracks in the table and on the map", p.enter)},
		w.splitActions(p.count()), p.actions(2), []action{
			bind("esc q u", "esc/q", "back", "go back", just(p.close)),
			p.logarithmic.action(),
			on("i", "", "every finding about the populations",
				func() { w.page("Details of the populations", p.summary().entries(w.theme)...) }),
		}, w.remedies(param.SharedDrift), w.exportActions(export{
			stem(source.JointName(w.files.sources)) + "_populations", func() bool { return p.found.of(w.splitBasis()) },
			p.results,
			func() (chart.Chart, bool) { return p.charts()[p.focus], p.zoomed },
		}))
	return screen{
		actions: actions, draw: p.draw, hint: "It is called a corral only where that beats free motion and " +
			"subdiffusion.",
	}
}

func (p *populationsPage) enter() {
	if p.count() == 0 || !p.found.of(p.w.splitBasis()) {
		return
	}
	found, k := p.found.value, p.list.cursor
	sources := map[string]int{}
	for at, src := range p.w.files.sources {
		sources[src.Name] = at
	}
	m := &members{
		fmt.Sprintf("population %d, %s", k+1, show.Kind(found.Result.Populations[k].Motion)), map[place]bool{},
	}
	for i := range found.Pool.Data.Tracks() {
		if src, index := found.Member(i); found.Likeliest(i) == k {
			m.places[place{sources[src.Name], index}] = true
		}
	}
	p.showMembers(m)
}

func (p *populationsPage) results() (out results, err error) {
	if p.found.err != nil {
		return out, p.found.err
	}
	found, settings := p.found.value, p.found.made.settings
	out.records, out.figure = report.PopulationRows(found.Populations), report.PopulationsFigure(found.Populations)
	out.commands, out.caveat = found.chosen.poolCommands("populations", settings,
		param.Args(param.ForPopulations(), settings, param.Settings{})...)
	return out, nil
}

func (p *populationsPage) summary() summary {
	if text := p.found.missing("Finding the populations…"); text != "" {
		return summary{inspect.Answer{Numbers: text}, p.w.calibrationRemarks()}
	}
	found := p.found.value
	warnings, notes := p.w.selectionRemarks(found.Pool)
	for _, c := range found.Caveats() {
		warnings = append(warnings, caveatRemark(c))
	}
	return summary{found.Answer(), append(warnings, notes...)}
}

// caveatRemark gives a caveat its key.
func caveatRemark(c inspect.Caveat) remark {
	r := remark{text: c.Text, warns: c.Kind != inspect.CaveatShares}
	switch c.Kind {
	case inspect.CaveatDrift:
		r.key, r.does = "D", "removes it"
	case inspect.CaveatOutliers:
		r.key, r.does = "x", "drops them"
	}
	return r
}

func (p *populationsPage) charts() []chart.Chart {
	if p.count() == 0 {
		return make([]chart.Chart, 2)
	}
	p.list.move(0, p.count())
	return []chart.Chart{p.logarithmic.apply(p.found.value.msds[p.list.cursor]), p.found.value.DistributionChart()}
}

func (p *populationsPage) draw(body size) block {
	th, found, charts := p.w.theme, p.found.value, p.charts()
	top, rest := body.cutTop(3)
	answer := p.summary().draw(th, top)
	if p.count() == 0 {
		return above(answer, th.pane("Populations"+p.found.progress(th), "", nil, rest))
	}
	if p.zoomed {
		return p.pane(th, charts, p.focus, body)
	}
	area, plots := rest.cutTop(min(p.count()+3, rest.height))
	table := report.PopulationTable(found.Populations)
	cells := min(max(area.inner().width-widest(th.columns(table, 1, 2))-4, 5), 30)
	for k := range table {
		shares := ""
		if k > 0 {
			one := found.Result.Populations[k-1]
			shares = bar(one.Share.Value, cells)
		}
		table[k] = slices.Insert(table[k], 1, shares)
	}
	lines := th.columns(table, 2, 2)
	title := fmt.Sprintf("%s on %v", show.Count(found.Pool.Data.Tracks(), "track"), found.Pool.Axis)
	if found.Pool.Settings.Populations > 0 {
		title += ", in as many populations as you chose"
	}
	menu := p.list.menu(th, title+p.found.progress(th), []string{"  " + lines[0]}, lines[1:], p.enter, area)
	left, right := plots.cutLeft(plots.width / 2)
	if !body.roomy() || p.count() == 1 {
		return above(answer, menu, beside(p.pane(th, charts, 0, left), p.pane(th, charts, 1, right)))
	}
	row, distribution := plots.cutTop(plots.height * 3 / 5)
	var msds []block
	for k, c := range found.msds {
		var one size
		one, row = row.cutLeft(row.width / (p.count() - k))
		msds = append(msds, th.chartPane(p.logarithmic.apply(c), one, p.focus == 0 && k == p.list.cursor).
			onClick(func(int, int) { p.focus, p.list.cursor = 0, k }))
	}
	return above(answer, menu, beside(msds...), p.pane(th, charts, 1, distribution))
}
