package ui

import (
	"context"
	"slices"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/inspect"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/report"
	"github.com/corral/corral/internal/source"
)

// comparePage sets two conditions side by side.
type comparePage struct {
	w     *workspace
	close func()
	found derived[poolBasis, *inspect.Comparison]
	plotFocus
}

func newComparePage(w *workspace, close func()) *comparePage { return &comparePage{w: w, close: close} }

func (p *comparePage) name() string { return "Comparison" }

// prepare calls open once there are two conditions. If one path is open, it asks for the other.
func (p *comparePage) prepare(open func()) {
	w := p.w
	if _, two := w.files.conditions(); two {
		open()
		return
	}
	if len(w.files.groups) != 1 || w.files.groups[0].name == source.Stdin {
		w.status = "Comparing needs two conditions: open two files, or two folders, as in corral control/ treated/."
		return
	}
	first := w.files.groups[0].name
	w.askPath("Compare with:", w.cfg.Opener.Join(first, ".."), func(second string) {
		w.load(loadRequest{paths: []string{first, second}, opener: w.cfg.Opener, then: func() {
			if _, two := w.files.conditions(); two {
				w.status = ""
				open()
			}
		}})
	})
}

// basis leaves out the choices that would bias a comparison: marks, and filters on results.
func (p *comparePage) basis() poolBasis {
	b := p.w.splitBasis()
	b.only = everySource
	if p.w.catalog.by.filter.ByResults() {
		b.filter = ""
	}
	return b
}

func (p *comparePage) catchUp(visible bool) {
	basis := p.basis()
	if !visible {
		p.found.pause(basis)
		return
	}
	p.found.catchUp(p.w.shell, basis, func() func(context.Context, inspect.Work) (*inspect.Comparison, error) {
		groups, _ := p.w.files.conditions()
		sources := p.w.files.sources
		return func(ctx context.Context, work inspect.Work) (*inspect.Comparison, error) {
			filter, _ := source.ParseFilter(basis.filter) // it has been parsed before
			var sides [2]source.Selection
			for i, g := range groups {
				for _, k := range g.sources {
					if chosen := sources[k].Select(filter, nil); len(chosen) > 0 {
						sides[i] = append(sides[i], source.Part{Source: sources[k], Chosen: chosen})
					}
				}
				if len(sides[i]) == 0 {
					return nil, errNoTracks
				}
			}
			return work.Compare(ctx, [2]string{groups[0].name, groups[1].name}, sides,
				inspect.CommonAxis(sides, basis.settings), basis.settings)
		}
	})
}

func (p *comparePage) shown() bool { return p.found.known && p.found.err == nil }

func (p *comparePage) screen() screen {
	w := p.w
	actions := slices.Concat(p.actions(2), []action{
		bind("esc q C", "esc/q", "back", "go back", just(p.close)),
		on("i", "", "every finding about the comparison",
			func() { w.page("Details of the comparison", p.summary().entries(w.theme)...) }),
	}, w.exportActions(export{
		"comparison", func() bool {
			return p.found.of(p.basis())
		}, p.results, func() (chart.Chart, bool) {
			return p.charts()[p.focus], p.zoomed
		},
	}), w.splitActions(2), w.remedies(param.SharedDrift))
	return screen{
		actions: actions, draw: p.draw, hint: "An interval that holds ×1, or a difference of 0, leaves room " +
			"for chance.",
	}
}

func (p *comparePage) results() (out results, err error) {
	if p.found.err != nil {
		return out, p.found.err
	}
	c, basis := p.found.value, p.found.made
	out.records, out.figure = report.DifferenceRows(c), report.ComparisonFigure(c)
	parts, axis := slices.Concat(c.Sides[0].Pool.Parts, c.Sides[1].Pool.Parts), c.Sides[0].Axis
	flags := flagsFor(parts[0].Source, basis.settings, axis)
	if slices.ContainsFunc(parts, func(part source.Part) bool {
		return !slices.Equal(flagsFor(part.Source,
			basis.settings, axis), flags)
	}) {
		out.caveat = "These files are calibrated differently, and the command gives them all the first one's " +
			"calibration."
	}
	if parts[0].File == nil {
		out.caveat = "The samples are in the folder sample_tracks of corral's source."
	}
	flags = slices.Concat(flags, param.Args(param.ForPopulations(), basis.settings, param.Settings{}),
		choice{filter: basis.filter}.trackFlags(nil))
	out.commands = []command{
		{append([]string{"corral", "compare", asArgument(c.Names[0]), asArgument(c.Names[1])}, flags...)},
	}
	return out, nil
}

func (p *comparePage) summary() summary {
	if text := p.found.missing("Comparing…"); text != "" {
		return summary{inspect.Answer{Numbers: text}, p.w.calibrationRemarks()}
	}
	c := p.found.value
	s := summary{c.Answer(), p.w.calibrationRemarks()}
	s.remarks = append(s.remarks, remark{text: c.Scope(), warns: !c.ByCell})
	for _, caveat := range c.Caveats() {
		s.remarks = append(s.remarks, caveatRemark(caveat))
	}
	return s
}

func (p *comparePage) charts() []chart.Chart {
	if !p.shown() {
		return make([]chart.Chart, 2)
	}
	distribution, msd := p.found.value.Charts()
	return []chart.Chart{distribution, msd}
}

func (p *comparePage) draw(body size) block {
	th, charts := p.w.theme, p.charts()
	top, rest := body.cutTop(3)
	answer := p.summary().draw(th, top)
	if !p.shown() {
		return above(answer, th.pane("Comparison"+p.found.progress(th), "", nil, rest))
	}
	if p.zoomed {
		return p.pane(th, charts, p.focus, body)
	}
	table, conditions := report.DifferenceTable(p.found.value), report.Conditions(p.found.value)
	area, plots := rest.cutTop(min(len(table)+2, rest.height))
	left, right := plots.cutLeft(plots.width / 2)
	return above(answer, th.pane(conditions[0]+p.found.progress(th), conditions[1],
		th.roomyColumns(table, 1, area.inner().width-1), area),
		beside(p.pane(th, charts, 0, left), p.pane(th, charts, 1, right)))
}
