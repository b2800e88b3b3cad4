package ui

import (
	"context"
	"fmt"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/inspect"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/show"
	"github.com/corral/corral/model"
)

// The plots of the Track view, in the order of the tab key.
const (
	msdPlot = iota
	covariancePlot
	positionPlot
	gainPlot
	rollingPlot
	driftPlot
	trajectoryPlot
	trackPlots
)

// trackView is the main screen: the answer for the open track, raw against corrected, and its plots.
type trackView struct {
	w *workspace
	trackLook
	rolling derived[*inspect.Inspection, chart.Chart]
}

// trackLook is how the plots are shown.
type trackLook struct {
	plotFocus
	logarithmic logToggle
	// picture, unless nil, draws a lesson's own plot in place of the panes.
	picture func(scene) chart.Chart
}

func newTrackView(w *workspace) *trackView { return &trackView{w: w} }

func (v *trackView) name() string { return "Track" }

func (v *trackView) purpose() string { return "one track, raw against corrected" }

func (v *trackView) catchUp(visible bool) {
	in := v.w.fitter.scene.in
	if !visible || v.focus != rollingPlot || in == nil {
		v.rolling.stop()
		return
	}
	v.rolling.catchUp(v.w.shell, in, func() func(context.Context, inspect.Work) (chart.Chart, error) {
		return func(ctx context.Context, _ inspect.Work) (chart.Chart, error) { return in.Rolling(ctx) }
	})
}

func (w *workspace) stretchAction() action {
	return bind("w W", "w", offeredIf(w.fitter.scene.Story.Changes(), "segment"),
		"show the track's segments in turn, then all of it (W: backward)", signed("W", 1, w.stepStretch)).
		each("show the track's next segment").about("stretches changes hops dwell residence time")
}

func (v *trackView) screen() screen {
	w, c := v.w, v.w.trackControls()
	actions := slices.Concat(c.actions(), []action{
		w.stretchAction(),
		bind("n p", "n/p", offeredIf(len(w.catalog.listings) > 1, "track"), "open the next or the previous track",
			signed("p", 1, w.step)).moving(),
	}, v.actions(trackPlots), []action{
		v.logarithmic.action(),
		on("V", offeredIf(w.files.source().Like().Has(model.XYZ), "turn"), "turn a 3-D trajectory among xy, xz and yz",
			v.turn).about("rotate 3D"),
		w.resetAction(),
		on("m", "", "set κ, D and noise by hand, and compare with the fit", v.toggleByHand).about("manual guess"),
		on("d", "", "draw new random numbers for a simulated track", v.newSeed).about("seed"),
	}, w.remedies(param.LinearDrift), w.exportActions(w.trackExport(v.zoomedChart)))
	return c.screen(actions, v.draw)
}

func (v *trackView) toggleByHand() {
	s := v.w.fitter.scene
	rounded := func(p model.Params) model.Params {
		return model.Params{Kappa: show.Round(p.Kappa, 2), D: show.Round(p.D, 2), Noise: show.Round(p.Noise, 2)}
	}
	v.w.controlList = list{}
	v.w.tweak(func(settings *param.Settings) {
		switch {
		case settings.Hand != model.Params{}:
			settings.Hand = model.Params{}
		case s.in.Fit.Raw.Kappa > 0:
			settings.Hand = rounded(s.in.Fit.Raw)
		case s.current() != nil:
			settings.Hand = rounded(s.Full.Best.Params())
		default:
			v.w.status = "There is no fit to compare with."
		}
	})
}

func (v *trackView) turn() {
	in := v.w.fitter.scene.in
	if !in.Whole.Has(model.XYZ) {
		v.w.status = "Only a track with x, y and z can be turned."
		return
	}
	v.w.tweak(func(s *param.Settings) { s.View = (s.ViewOf(in.Whole, in.Axis) + 1) % param.Views })
}

func (v *trackView) newSeed() {
	if !v.w.files.simulated() {
		v.w.status = "Only a simulated track has a seed."
		return
	}
	v.w.tweak(func(s *param.Settings) { s.Sim.Seed++ })
}

func (v *trackView) charts() []chart.Chart {
	c := v.w.fitter.scene.charts
	return []chart.Chart{
		msdPlot: v.logarithmic.apply(c.MSD), covariancePlot: c.Covariance, positionPlot: c.Position, gainPlot: c.Gain,
		rollingPlot: computing(v.rolling.value), driftPlot: c.Drift, trajectoryPlot: c.Trajectory,
	}
}

func (v *trackView) zoomedChart() (chart.Chart, bool) { return v.charts()[v.focus], v.zoomed }

// trackSummary words the open track, or the chosen stretch of it. The answer is the track's
// own, and what the file's model adds goes under it.
func (w *workspace) trackSummary() summary {
	s := w.fitter.scene
	out := summarize(s.in, s.Full, s.apart)
	var first []remark
	switch {
	case s.Chosen > 0:
		first = append(first, remark{text: s.Story.Describe(s.Chosen - 1), key: "w", does: "next"})
	case s.Full == nil:
	case s.Story.Changes():
		story := remark{text: s.Story.Answer().String(), key: "w", does: "shows"}
		if s.Full.Motion == analysis.MotionChanges { // what the whole track's fit warns of comes of its changes
			out.remarks = slices.DeleteFunc(out.remarks, func(r remark) bool { return r.key != "x" })
		}
		caveats := s.in.Caveats(s.Full) // a motion's own keeps its place
		at := slices.IndexFunc(out.remarks, func(r remark) bool { return slices.Contains(caveats, r.text) })
		out.remarks = slices.Insert(out.remarks, at+1, story)
	case s.Story.Kind() != "" && s.Story.Cuts[0].Motion != s.Full.Motion:
		out.remarks = slices.Insert(out.remarks, min(len(out.remarks)-1, 1), remark{text: s.Story.Kind()})
	}
	if in := s.in; in.Data != nil && in.ByHand() {
		first = append(first, remark{text: w.theme.Paint(chart.Hand,
			fmt.Sprintf("Your log-likelihood is %.2f; the optimum's is %.2f, %s higher.",
				in.HandLogLik, in.Fit.LogLik, show.Number(max(in.Fit.LogLik-in.HandLogLik, 0))))})
	}
	out.remarks = slices.Concat(first, w.calibrationRemarks(), out.remarks)
	return out
}

func (v *trackView) estimatesTitle() string {
	th, f, s := v.w.theme, &v.w.fitter, v.w.fitter.scene
	title := fmt.Sprintf("Estimates on %v from %s", s.in.Axis, show.Count(s.in.Used.Len(), "point"))
	if s.Chosen > 0 {
		title += fmt.Sprint(" of segment ", s.Chosen)
	}
	if f.updating() {
		title += th.faint(" updating")
	}
	return title
}

func (v *trackView) draw(c controls, body size) block {
	w, th, s, charts := v.w, v.w.theme, v.w.fitter.scene, v.charts()
	pane := func(area size, plots ...int) block { return v.pane(th, charts, v.among(plots...), area) }
	if v.zoomed {
		return pane(body, v.focus)
	}
	if v.picture != nil {
		top, rest := body.cutTop(1)
		return above(w.trackSummary().draw(th, top), th.chartPane(computing(v.picture(s)), rest, false))
	}
	l := layOutFit(body)
	footer := w.provenance()
	if w.fitter.cuttingLongTrack() {
		footer = "finding segments " + th.progress(w.fitter.meter.Share())
	}
	// A track that changes, or has lost its drift, shows that beside the MSD.
	others := []int{covariancePlot, positionPlot, gainPlot, rollingPlot, driftPlot}
	if s.Story.Changes() {
		others = slices.Insert(others, 0, positionPlot)
	} else if s.in.Drift.Len() > 0 {
		others = slices.Insert(others, 0, driftPlot)
	}
	var plots block
	switch {
	case body.roomy():
		top, bottom := l.plots.cutTop(l.plots.height * 3 / 7)
		msd, covariance := bottom.cutLeft(bottom.width * 11 / 20)
		plots = pane(top, positionPlot, rollingPlot, driftPlot)
		if s.in.Drift.Len() > 0 {
			position, drift := top.cutLeft(msd.width)
			plots = beside(pane(position, positionPlot, rollingPlot), pane(drift, driftPlot))
		}
		plots = above(plots, beside(pane(msd, msdPlot), pane(covariance, covariancePlot, gainPlot)))
	case l.plots.width >= 50:
		width := l.plots.width * 4 / 7
		if v.among(others...) == positionPlot {
			width = l.plots.width * 3 / 7
		}
		msd, other := l.plots.cutLeft(width)
		plots = beside(pane(msd, msdPlot), pane(other, others...))
	default:
		plots = pane(l.plots, slices.Insert(others, 0, msdPlot)...)
	}
	picture := pane(l.picture, trajectoryPlot)
	if len(charts[trajectoryPlot].Series) == 0 && v.focus != trajectoryPlot { // one dimension
		picture = pane(l.picture, positionPlot)
	}
	return above(
		w.trackSummary().draw(th, l.answer).onClick(func(int, int) { w.showDetails() }),
		beside(above(picture, c.pane(l.controls)),
			above(estimatesPane(th, v.estimatesTitle(), footer, s.in, s.Full, w.aside(), l.estimates), plots)),
	)
}
