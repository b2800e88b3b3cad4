package ui

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/inspect"
	"github.com/corral/corral/internal/report"
	"github.com/corral/corral/internal/show"
	"github.com/corral/corral/internal/source"
)

// stays sums up the stretches of one file, with the histograms of its corrals' widths and of its stays.
type stays struct {
	chosen choice
	row    *report.SummaryRow
	charts []chart.Chart
}

// stretchesPage shows how much of the time the open file's tracks are held, where, and for how long.
type stretchesPage struct {
	w     *workspace
	close func()
	found derived[poolBasis, stays]
	plotFocus
}

func newStretchesPage(w *workspace, close func()) *stretchesPage {
	return &stretchesPage{w: w, close: close}
}

func (p *stretchesPage) name() string { return "Stretches of a file" }

func (p *stretchesPage) basis() poolBasis {
	b := p.w.poolBasis()
	b.only = p.w.files.at.source
	return b
}

func (p *stretchesPage) catchUp(visible bool) {
	basis := p.basis()
	if !visible || !p.w.catalog.settled() {
		p.found.pause(basis)
		return
	}
	p.found.catchUp(p.w.shell, basis, func() func(context.Context, inspect.Work) (stays, error) {
		chosen, _ := p.w.catalog.chosen(basis.only)
		return func(ctx context.Context, work inspect.Work) (stays, error) {
			if chosen.Len() == 0 {
				return stays{}, errNoTracks
			}
			tracks, err := work.CutEach(ctx, chosen.Selection[0], basis.settings.AxisAmong(chosen.Axes()), basis.settings, false)
			if len(tracks) == 0 {
				return stays{}, cmp.Or(err, errNoTracks)
			}
			row, err := report.NewSummaryRow(ctx, tracks)
			return stays{chosen, row, inspect.StayCharts(tracks)}, err
		}
	})
}

func (p *stretchesPage) screen() screen {
	w := p.w
	actions := slices.Concat(p.actions(2), []action{bind("esc q w", "esc/q", "back", "go back", just(p.close))},
		w.exportActions(export{
			stem(source.JointName(w.files.sources)) + "_stretches", func() bool { return p.found.of(p.basis()) }, p.results,
			func() (chart.Chart, bool) { return p.found.value.charts[p.focus], p.zoomed },
		}))
	return screen{actions: actions, draw: p.draw, hint: "Stays of under about 15 frames are mostly missed."}
}

func (p *stretchesPage) results() (results, error) {
	if p.found.err != nil {
		return results{}, p.found.err
	}
	found := p.found.value
	return results{
		records:  []report.Record{found.row},
		figure:   report.Figure{Title: p.title(), Remarks: found.row.Lines(), Charts: found.charts, Origin: found.row.Origin},
		commands: found.chosen.commands("segment", p.found.made.settings, "--summary"),
	}, nil
}

func (p *stretchesPage) title() string {
	return "Stretches of " + show.Clean(filepath.Base(p.w.files.source().Name))
}

func (p *stretchesPage) draw(body size) block {
	th, found, title := p.w.theme, p.found.value, p.title()+p.found.progress(p.w.theme)
	if text := p.found.missing("Finding the stretches…"); text != "" {
		return th.pane(title, "", th.paragraphs(body.inner().width, "", text), body)
	}
	if p.zoomed {
		return p.pane(th, found.charts, p.focus, body)
	}
	lines := th.paragraphs(body.inner().width, found.row.Lines()...)
	top, plots := body.cutTop(len(lines) + 2)
	left, right := plots.cutLeft(plots.width / 2)
	return above(th.pane(title, "", lines, top), beside(p.pane(th, found.charts, 0, left), p.pane(th, found.charts, 1, right)))
}
