package ui

import (
	"context"
	"path/filepath"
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

// segmented sums up the segments of one file, with the jump distances, the survival of dwells and the corrals' widths.
type segmented struct {
	chosen choice
	row    *record.SummaryRow
	charts []chart.Chart
}

// The plots of a file's segments, in the order of [drawing.SegmentCharts].
const (
	segmentJumpsPlot = iota
	dwellSurvivalPlot
	segmentWidthsPlot
	segmentPlots
)

// segmentsPage shows how much of the time the open file's tracks are held, where, and for how long.
type segmentsPage struct {
	shell      *shell
	files      *openFiles
	catalog    *catalog
	params     *parameters
	calibrator *calibrator
	exporter   *exporter
	selection  *selection

	close func()
	found derived[poolBasis, segmented]
	plotFocus
}

func newSegmentsPage(w *workspace, close func()) *segmentsPage {
	return &segmentsPage{
		shell: w.shell, files: &w.files, catalog: &w.catalog, params: w.params, calibrator: w.calibrator,
		exporter: w.exporter, selection: w.selection, close: close,
	}
}

func (p *segmentsPage) name() string { return "Segments of a file" }

func (p *segmentsPage) basis() poolBasis {
	b := p.selection.splitBasis()
	b.only, b.members, b.settings.Populations = p.files.at.source, p.catalog.by.members, 0
	return b
}

func (p *segmentsPage) catchUp(visible bool) {
	basis := p.basis()
	if !visible || !p.catalog.settled() {
		p.found.pause(basis)
		return
	}
	p.found.catchUp(p.shell, basis, func() func(context.Context, inspect.Work) (segmented, error) {
		chosen := p.selection.pooledIn(basis.only)
		return func(ctx context.Context, work inspect.Work) (segmented, error) {
			if chosen.Len() == 0 {
				return segmented{}, errNoTracks
			}
			work.Check = true
			answer, err := work.Answer(ctx, chosen.Parts, basis.settings.AxisAmong(chosen.Axes()), basis.settings)
			if err != nil {
				return segmented{}, err
			}
			found, err := work.SumUp(ctx, answer)
			if err != nil {
				return segmented{}, err
			}
			return segmented{chosen, record.NewSummaryRow(found), drawing.SegmentCharts(found)}, nil
		}
	})
}

func (p *segmentsPage) screen() screen {
	actions := slices.Concat(p.actions(segmentPlots), []action{
		backAction(p.close),
		p.shell.detailsAction("segments", p.summary),
	}, p.params.remedies(param.SharedDrift),
		p.exporter.exportActions(export{
			stem(source.JointName(p.files.sources)) + "_segments", func() bool { return p.found.of(p.basis()) },
			p.results,
			func() (chart.Chart, bool) { return p.found.value.charts[p.focus], p.zoomed },
		}))
	return screen{actions: actions, draw: p.draw, hint: "Dwells of under about 15 frames are mostly missed."}
}

func (p *segmentsPage) results() (results, error) {
	if p.found.err != nil {
		return results{}, p.found.err
	}
	found := p.found.value
	remarks := append(found.row.Lines(), prose.ForFigure(found.row.Answer.Caveats())...)
	return results{
		records:  []record.Record{found.row},
		figure:   figure.Figure{Title: p.title(), Remarks: remarks, Charts: found.charts, Origin: found.row.Origin},
		commands: found.chosen.commands("segment", p.found.made.settings, append(p.params.answerFlags(), "--summary")...),
	}, nil
}

func (p *segmentsPage) title() string {
	return "Segments of " + show.Clean(filepath.Base(p.files.source().Name))
}

func (p *segmentsPage) summary() summary {
	if text := p.found.missing("Finding the segments…"); text != "" {
		return summary{answer: prose.Headline{Text: text}}
	}
	h := p.found.value.row.Answer
	return cellSummary(h, h.Caveats(), p.calibrator.calibrationRemarks(), nil)
}

func (p *segmentsPage) draw(body size) block {
	th, found, title := p.shell.theme, p.found.value, p.title()+p.found.progress(p.shell.theme)
	top, rest := body.cutTop(4)
	answer := p.summary().draw(th, top)
	if !p.found.known || p.found.err != nil {
		return above(answer, th.pane(title, "", nil, rest))
	}
	pane := func(area size, plots ...int) block { return p.pane(th, found.charts, p.among(plots...), area) }
	if p.zoomed {
		return pane(body, p.focus)
	}
	lines := th.paragraphs(body.inner().width, found.row.CountLines()...)
	counts, plots := rest.cutTop(len(lines) + 2)
	left, right := plots.cutLeft(plots.width / 2)
	return above(answer, th.pane(title, "", lines, counts),
		beside(pane(left, segmentJumpsPlot, segmentWidthsPlot), pane(right, dwellSurvivalPlot)))
}
