package ui

import (
	"context"
	"errors"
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
	"github.com/corral/corral/internal/source/command"
)

// compared is a comparison, with the conditions as they were named and the selection that a command needs.
type compared struct {
	*inspect.Comparison
	named     []source.Condition
	selection source.Selection
}

// comparePage sets each later condition against the first.
type comparePage struct {
	shell      *shell
	files      *openFiles
	comparing  *bool
	load       func(loadRequest)
	params     *parameters
	calibrator *calibrator
	exporter   *exporter
	selection  *selection

	close func()
	found derived[poolBasis, compared]
	// list is the cursor among the contrasts.
	list list
	plotFocus
}

func newComparePage(w *workspace, close func()) *comparePage {
	return &comparePage{
		shell: w.shell, files: &w.files, comparing: &w.comparing, load: w.load, params: w.params,
		calibrator: w.calibrator, exporter: w.exporter, selection: w.selection, close: close,
	}
}

func (p *comparePage) name() string { return "Comparison" }

// prepare calls open once there are conditions. If one path is open, it asks for the other.
func (p *comparePage) prepare(open func()) {
	if p.files.conditions() != nil {
		open()
		return
	}
	if len(p.files.groups) != 1 || p.files.groups[0].name == source.Stdin {
		p.shell.status = "Comparing needs two conditions or more: open their files or folders, as in corral control/ " +
			"treated/."
		return
	}
	first := p.files.groups[0].name
	p.shell.askPath("Compare with:", p.shell.cfg.Opener.Join(first, ".."), func(second string) {
		p.load(loadRequest{paths: []string{first, second}, opener: p.shell.cfg.Opener, then: func() {
			if p.files.conditions() != nil {
				p.shell.status = ""
				open()
			}
		}})
	})
}

func (p *comparePage) catchUp(visible bool) {
	basis := p.selection.comparisonBasis()
	*p.comparing = visible
	if !visible {
		p.found.pause(basis)
		return
	}
	p.found.catchUp(p.shell, basis, func() func(context.Context, inspect.Work) (compared, error) {
		groups, sources := p.files.conditions(), p.files.sources
		return func(ctx context.Context, work inspect.Work) (compared, error) {
			filter, _ := source.ParseFilter(basis.filter) // it has been parsed before
			conditions, sel := chosenIn(groups, sources, filter)
			out := compared{named: conditions, selection: sel}
			conditions = slices.DeleteFunc(slices.Clone(conditions), func(c source.Condition) bool { return c.Excluded })
			if slices.ContainsFunc(conditions, func(c source.Condition) bool { return c.Parts == nil }) {
				return out, errNoTracks
			} else if len(conditions) < 2 {
				return out, errors.New("a comparison needs two conditions")
			}
			var err error
			work.Check = true
			out.Comparison, err = work.Compare(ctx, conditions, basis.settings.AxisAmong(source.CommonAxes(conditions)),
				basis.settings)
			return out, err
		}
	})
}

func (p *comparePage) shown() bool { return p.found.known && p.found.err == nil }

// contrasts returns their number, which is 1 until they are known.
func (p *comparePage) contrasts() int {
	if !p.shown() {
		return 1
	}
	return len(p.found.value.Contrasts)
}

// contrast returns the one that the cursor is on. The comparison must be shown.
func (p *comparePage) contrast() inspect.Contrast {
	return p.found.value.Contrasts[min(p.list.cursor, p.contrasts()-1)]
}

func (p *comparePage) screen() screen {
	plots := len(p.charts())
	p.focus = min(p.focus, plots-1)
	actions := slices.Concat([]action{
		bind("up down k j", "↑/↓", offeredIf(p.contrasts() > 1, "condition"), "choose the condition (also k, j)",
			signed("up k", 1, func(by int) { p.list.move(by, p.contrasts()) })).moving(),
	}, p.actions(plots), []action{
		backAction(p.close),
		p.shell.detailsAction("comparison", p.summary),
	}, p.exporter.exportActions(export{
		"comparison", func() bool { return p.found.of(p.selection.comparisonBasis()) }, p.results,
		func() (chart.Chart, bool) { return p.charts()[min(p.focus, len(p.charts())-1)], p.zoomed },
	}), p.params.splitActions(2), p.params.remedies(param.SharedDrift))
	return screen{
		actions: actions, draw: p.draw, hint: "Fractions change in points. adj. p allows for the number of tests.",
	}
}

func (p *comparePage) results() (out results, err error) {
	if p.found.err != nil {
		return out, p.found.err
	}
	c, basis := p.found.value.Comparison, p.found.made
	out.records, out.figure = record.DifferenceRows(c), figure.OfComparison(c)
	line, alike := command.OfConditions("compare", p.found.value.named, p.found.value.selection, basis.settings, c.Axis)
	out.commands = []command.Line{line}
	if !alike {
		out.caveat = command.Different
	}
	if p.files.simulated() {
		out.caveat = command.Samples
	}
	return out, nil
}

func (p *comparePage) summary() summary {
	if text := p.found.missing("Comparing…"); text != "" {
		return summary{answer: prose.Headline{Text: text}, remarks: p.calibrator.calibrationRemarks()}
	}
	c, contrast := p.found.value.Comparison, p.contrast()
	s := summary{answer: prose.ContrastHeadline(c, contrast), remarks: p.calibrator.calibrationRemarks()}
	for _, caveat := range prose.ComparisonCaveats(c, contrast) {
		if caveat.Kind != prose.CaveatUncalibrated { // the remarks on calibration say that, with its key
			s.remarks = append(s.remarks, caveatRemark(caveat))
		}
	}
	return s
}

// overlays is the number of plots that overlay the conditions. They come after those of the cells.
const overlays = 2

func (p *comparePage) charts() (charts []chart.Chart) {
	if !p.shown() {
		return make([]chart.Chart, 1+overlays)
	}
	c := p.found.value.Comparison
	for _, q := range prose.MainQuantities(c, p.contrast()) {
		charts = append(charts, drawing.Cells(c, q))
	}
	return append(charts, drawing.Distributions(c), drawing.ConditionMSDs(c))
}

func (p *comparePage) draw(body size) block {
	th, charts := p.shell.theme, p.charts()
	top, rest := body.cutTop(3)
	answer := p.summary().draw(th, top)
	if !p.shown() {
		return above(answer, th.pane("Comparison"+p.found.progress(th), "", nil, rest))
	}
	if p.zoomed {
		return p.pane(th, charts, p.focus, body)
	}
	const leastPlots = 6 // lines, under which the table has them all
	c, contrast := p.found.value.Comparison, p.contrast()
	table := record.DifferenceTable(c, contrast, max(body.width/4-10, 8))
	area, plots := rest.cutTop(min(len(table)+2, rest.height))
	if plots.height < leastPlots {
		area = rest
	}
	title := prose.DescribeCondition(c, contrast.B)
	if p.contrasts() > 1 {
		title = fmt.Sprintf("%d/%d %s", min(p.list.cursor+1, p.contrasts()), p.contrasts(), title)
	}
	numbers := th.pane(title+p.found.progress(th), prose.DescribeCondition(c, contrast.A),
		th.roomyColumns(table, 1, area.inner().width-1), area)
	if area == rest {
		return above(answer, numbers)
	}
	cells, firstOverlay := 0, len(charts)-overlays
	if p.focus < firstOverlay {
		cells = p.focus
	}
	left, right := plots.cutLeft(plots.width / 2)
	return above(answer, numbers,
		beside(p.pane(th, charts, cells, left), p.pane(th, charts, max(p.focus, firstOverlay), right)))
}
