package ui

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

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

// poolFit is the quick fit of a pool, and poolResult the full one.
type (
	poolFit struct {
		chosen choice
		in     *inspect.Inspection
		msd    analysis.MSD
	}
	poolResult struct {
		full  *analysis.Result
		apart prose.Headline
	}
)

// The plots of a pool.
const (
	ensemblePlot = iota
	behindPlot
	poolDriftPlot
	poolPlots
)

// poolPage is one fit to many tracks.
type poolPage struct {
	shell     *shell
	files     *openFiles
	catalog   *catalog
	model     *fileModel
	params    *parameters
	exporter  *exporter
	selection *selection
	opened    *openTrack

	close func()
	quick derived[poolBasis, poolFit]
	slow  derived[*inspect.Inspection, poolResult]
	list  list
	plotFocus
	logarithmic logToggle
	extra       extraToggle
}

func newPoolPage(w *workspace, close func()) *poolPage {
	return &poolPage{
		shell: w.shell, files: &w.files, catalog: &w.catalog, model: &w.model, params: w.params,
		exporter: w.exporter, selection: w.selection, opened: w.opened, close: close,
	}
}

func (p *poolPage) name() string { return "Pooled fit" }

func (p *poolPage) catchUp(visible bool) {
	basis := p.selection.poolBasis()
	if !visible || !p.catalog.settled() {
		p.quick.pause(basis)
		p.slow.stop()
		return
	}
	p.quick.catchUp(p.shell, basis, func() func(context.Context, inspect.Work) (poolFit, error) {
		fit := poolFit{chosen: p.selection.pooled()}
		return func(ctx context.Context, _ inspect.Work) (_ poolFit, err error) {
			fit.in, err = fit.chosen.pool(ctx, basis.settings)
			if err == nil {
				fit.msd = fit.in.MSD()
			}
			return fit, err
		}
	})
	in := p.quick.value.in
	if !p.quick.of(basis) || in == nil {
		p.slow.stop()
		return
	}
	p.slow.catchUp(p.shell, in, func() func(context.Context, inspect.Work) (poolResult, error) {
		return func(ctx context.Context, _ inspect.Work) (r poolResult, err error) {
			r.full, err = in.Analyze(ctx)
			// A blend's axes differ by chance more than the test allows for.
			if r.full != nil && slices.Contains(r.full.Warnings, analysis.AxesDisagree) &&
				!slices.Contains(r.full.Warnings, analysis.MixedTracks) {
				var each []*analysis.Result
				each, err = in.AnalyzeEachAxis(ctx)
				r.apart = prose.EachAxis(in, each)
			}
			return r, err
		}
	})
}

// result is empty until it belongs to the quick fit.
func (p *poolPage) result() poolResult {
	if p.slow.of(p.quick.value.in) {
		return p.slow.value
	}
	return poolResult{}
}

func (p *poolPage) ready() bool {
	fitted := p.quick.of(p.selection.poolBasis()) && (p.quick.err != nil || p.slow.of(p.quick.value.in))
	return fitted && (!p.ofCell() || p.model.of(p.selection.splitBasis()) && p.model.checker.done(p.model.current()))
}

// ofCell reports whether the fit is in, and the file's answer is wanted for its warnings. The tracks of one
// population are left to their own fit, since the file's model is the very thing that chose them.
func (p *poolPage) ofCell() bool {
	return p.result().full != nil && p.quick.value.in.Data.Tracks() > 1 && p.catalog.by.members == nil
}

// unlike reports whether the tracks differ, so that the page leads with the file's answer.
func (p *poolPage) unlike() bool {
	return p.ofCell() && slices.Contains(p.result().full.Warnings, analysis.MixedTracks)
}

func (p *poolPage) controls() controls {
	c := p.opened.trackControls()
	c.list, c.params = &p.list, ofAllTracks(c.params)
	return c
}

func (p *poolPage) charts() []chart.Chart {
	in := p.quick.value.in
	if in == nil {
		return make([]chart.Chart, poolPlots)
	}
	msd, behind := drawing.Ensemble(in, p.quick.value.msd, p.result().full)
	return []chart.Chart{ensemblePlot: p.logarithmic.apply(msd), behindPlot: behind, poolDriftPlot: drawing.Drift(in)}
}

func (p *poolPage) screen() screen {
	c := p.controls()
	actions := slices.Concat(c.actions(), p.actions(poolPlots), []action{
		backAction(p.close),
		p.logarithmic.action(),
		p.extra.action(),
		p.shell.detailsAction("pool", p.summary),
		p.params.resetAction(),
	}, p.params.remedies(param.SharedDrift), p.exporter.exportActions(export{
		stem(source.JointName(p.files.sources)) + "_pooled", p.ready, p.results,
		func() (chart.Chart, bool) { return p.charts()[p.focus], p.zoomed },
	}))
	return c.screen(actions, p.draw)
}

func (p *poolPage) results() (out results, err error) {
	if p.quick.err != nil {
		return out, p.quick.err
	}
	in, full := p.quick.value.in, p.result().full
	row, flags := record.NewRow(in, full), []string(nil)
	out.figure = figure.New(in, full, p.charts()...)
	if found := p.model.current(); found != nil && p.ofCell() {
		row.SetCell(prose.AnswerOf(found))
		flags = p.params.answerFlags()
		out.figure.Remarks = append(out.figure.Remarks, prose.Texts(row.ModelCaveats())...)
	}
	if row.Cell != nil {
		out.figure.Remarks = append(row.Cell.Lines(), out.figure.Remarks...)
	}
	out.records = []record.Record{&row}
	out.commands, out.caveat = p.quick.value.chosen.poolCommands("pool", p.quick.made.settings, flags...)
	return out, nil
}

func (p *poolPage) summary() summary {
	if text := p.quick.missing("Pooling…"); text != "" {
		return summary{answer: prose.Headline{Text: text}}
	}
	in, r := p.quick.value.in, p.result()
	s := summarize(in, r.full, r.apart)
	warnings, notes := p.selection.selectionRemarks(in)
	last := max(len(s.remarks)-2, slices.IndexFunc(s.remarks, func(r remark) bool { return r.key == "" }), 0)
	s.remarks = slices.Concat(warnings, s.remarks[:last], notes, s.remarks[last:])
	if found := p.model.current(); found != nil && p.ofCell() && prose.AnswerOf(found).InDoubt() {
		s.remarks = slices.Insert(s.remarks, 0, caveatRemark(prose.AnswerOf(found).Caveats()[0]))
		if !p.unlike() {
			s.answer = s.answer.InDoubt()
		}
	}
	if !p.unlike() {
		return s
	}
	s.remarks = slices.Insert(s.remarks, 0, remark{text: s.answer.String()})
	s.answer = prose.Headline{Lead: "Overall:", Text: p.model.missing("finding what these tracks hold…")}
	if found := p.model.current(); found != nil {
		s.answer = prose.AnswerOf(found).Headline()
	} else if s.answer.Text == "" {
		s.answer.Text = "updating…"
	}
	return s
}

func (p *poolPage) draw(c controls, body size) block {
	th, in := p.shell.theme, p.quick.value.in
	if !p.quick.known || in == nil {
		return th.pane("Pooled fit", "", th.paragraphs(body.inner().width, "", p.summary().answer.Text), body)
	}
	charts := p.extra.apply(p.charts())
	if p.zoomed {
		return p.pane(th, charts, p.focus, body)
	}
	title, summary := "Pooled fit", p.summary()
	l := layOutFit(body, max(summary.height(th, body.width)+1, 3+body.height/36))
	if d := in.Data; d != nil {
		title = fmt.Sprintf("Pooled on %v: %s, %d points", in.Axis, show.Count(d.Tracks(), "track"), d.Points())
	}
	if !p.ready() {
		title += th.faint(" updating")
	}
	side := p.among(behindPlot, poolDriftPlot)
	if in.Drift.Len() > 0 {
		side = p.among(poolDriftPlot, behindPlot)
	}
	const aside = "One κ, D and noise for all, and one centre for each. Quote best: raw stays biased however many " +
		"tracks there are."
	estimates := func(s size) block {
		return estimatesPane(th, title, show.Clean(filepath.Base(in.Name))+" · quote best", in, p.result().full, aside, s)
	}
	return l.arrange(summary.draw(th, l.answer), p.pane(th, charts, side, l.picture),
		p.pane(th, charts, ensemblePlot, l.plots), c.pane, estimates)
}
