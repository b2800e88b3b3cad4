package ui

import (
	"context"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/drawing"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// The plots of the Track view, in the order of the tab key.
const (
	msdPlot = iota
	covariancePlot
	trajectoryPlot
	positionPlot
	gainPlot
	rollingPlot
	driftPlot
	trackPlots
)

// trackView is the main screen: the answer for the open track, raw against corrected, and its plots.
type trackView struct {
	shell     *shell
	files     *openFiles
	catalog   *catalog
	fitter    *fitter
	params    *parameters
	exporter  *exporter
	opened    *openTrack
	selection *selection
	place     *placePage

	trackLook
	rolling derived[*inspect.Inspection, chart.Chart]
}

// trackLook is how the plots are shown.
type trackLook struct {
	plotFocus
	logarithmic logToggle
	extra       extraToggle
	// picture, unless nil, draws a lesson's own plot in place of the panes.
	picture func(scene) chart.Chart
}

func newTrackView(w *workspace) *trackView {
	return &trackView{
		shell: w.shell, files: &w.files, catalog: &w.catalog, fitter: &w.fitter, params: w.params,
		exporter: w.exporter, opened: w.opened, selection: w.selection, place: w.place,
	}
}

func (v *trackView) name() string { return "Track" }

func (v *trackView) purpose() string { return "one track, raw against corrected" }

func (v *trackView) everywhere() []action {
	return []action{rare("see the places that many molecules share", v.place.openFirst).about("domains clusters binding sites rings")}
}

func (v *trackView) pages() []keyGroup {
	groups := []keyGroup{
		{"Track view", v.trackScreen().actions, func() { v.shell.current, v.place.shown = v, false }},
		{"Place", v.place.screen().actions, v.place.openFirst},
	}
	if v.place.shown {
		slices.Reverse(groups)
	}
	return groups
}

func (v *trackView) reopener() func() {
	onPlace := v.place.shown
	return func() { v.shell.current, v.place.shown = v, onPlace }
}

func (v *trackView) catchUp(visible bool) {
	v.place.catchUp(visible)
	in := v.fitter.scene.in
	if !visible || v.focus != rollingPlot || in == nil {
		v.rolling.stop()
		return
	}
	v.rolling.catchUp(v.shell, in, func() func(context.Context, inspect.Work) (chart.Chart, error) {
		return func(ctx context.Context, _ inspect.Work) (chart.Chart, error) { return drawing.Rolling(ctx, in) }
	})
}

// segmentAction calls first before each step.
func (o *openTrack) segmentAction(first func()) action {
	step := func(by int) {
		first()
		o.stepSegment(by)
	}
	return bind("w W", "w", offeredIf(o.fitter.scene.Segmentation.Changes(), "segment"),
		"show the track's segments in turn, then all of it (W: backward)", signed("W", 1, step)).
		each("show the track's next segment").about("stretches changes hops dwell residence time")
}

func (v *trackView) screen() screen {
	if v.place.shown {
		return v.place.screen()
	}
	return v.trackScreen()
}

func (v *trackView) trackScreen() screen {
	c := v.opened.trackControls()
	actions := slices.Concat(c.actions(), []action{
		on("space", "play", "play the track, with raw and corrected against the number of points", v.opened.play).
			about("animate replay movie"),
	}, v.actions(trackPlots), []action{
		bind("n p", "n/p", offeredIf(len(v.catalog.listings) > 1, "track"), "open the next or the previous track",
			signed("p", 1, v.opened.step)).moving(),
		v.opened.segmentAction(v.showStrip),
		v.extra.action(),
		v.logarithmic.action(),
		on("V", offeredIf(v.files.source().Like().Has(model.XYZ), "turn"), "turn a 3-D trajectory among xy, xz and yz",
			v.turn).about("rotate 3D"),
		v.params.resetAction(),
		on("m", "", "set κ, D and noise by hand, and compare with the fit", v.toggleByHand).about("manual guess"),
		toggleAction("", "track", func() { v.selection.toggleTrack(v.files.at.index) }),
		on("d", "", "draw new random numbers for a simulated track", v.newSeed).about("seed"),
	}, v.params.remedies(param.LinearDrift), v.exporter.exportActions(v.opened.trackExport(v.zoomedChart)))
	s := c.screen(actions, v.draw)
	s.stated = v.selection.statedOfTrack()
	return s
}

// showStrip brings up the plot that has the segments under it.
func (v *trackView) showStrip() {
	if s := v.fitter.scene; !v.zoomed && (!s.cut || s.Segmentation.Changes()) {
		v.focus = positionPlot
	}
}

func (v *trackView) toggleByHand() {
	s := v.fitter.scene
	rounded := func(p model.Params) model.Params {
		return model.Params{Kappa: show.Round(p.Kappa, 2), D: show.Round(p.D, 2), Noise: show.Round(p.Noise, 2)}
	}
	v.opened.controlList = list{}
	v.params.tweak(func(settings *param.Settings) {
		switch {
		case settings.Hand != model.Params{}:
			settings.Hand = model.Params{}
		case s.in.Fit.Raw.Kappa > 0:
			settings.Hand = rounded(s.in.Fit.Raw)
		case s.current() != nil:
			settings.Hand = rounded(s.Full.Best.Params())
		default:
			v.shell.status = "There is no fit to compare with."
		}
	})
}

func (v *trackView) turn() {
	in := v.fitter.scene.in
	if !in.Whole.Has(model.XYZ) {
		v.shell.status = "Only a track with x, y and z can be turned."
		return
	}
	v.params.tweak(func(s *param.Settings) { s.View = (s.ViewOf(in.Whole, in.Axis) + 1) % param.Views })
}

func (v *trackView) newSeed() {
	if !v.files.simulated() {
		v.shell.status = "Only a simulated track has a seed."
		return
	}
	v.params.tweak(func(s *param.Settings) { s.Sim.Seed = v.shell.drawSeed() })
}

func (v *trackView) charts() []chart.Chart {
	c := v.fitter.scene.charts
	return v.extra.apply([]chart.Chart{
		msdPlot: v.logarithmic.apply(c.MSD), covariancePlot: c.Settling, positionPlot: c.Position, gainPlot: c.Gain,
		rollingPlot: computing(v.rolling.value), driftPlot: c.Drift, trajectoryPlot: c.Trajectory,
	})
}

func (v *trackView) plots() []namedPlot {
	return plotsOf(&v.plotFocus, func() { v.shell.current, v.place.shown = v, false },
		"the MSD, the mean squared displacement", "the innovation covariance S", "the trajectory, with its rings",
		"the position against time", "the Kalman gain K", "the rolling fit", "the drift that is removed")
}

func (v *trackView) zoomedChart() (chart.Chart, bool) { return v.charts()[v.focus], v.zoomed }

// answerLines returns the height of the summary. It has room for the usual headline, so that the plots seldom move.
func (v *trackView) answerLines(s summary, body size) int {
	usual, remarks := 2, 1+body.height/36
	if body.width < threeAbreast {
		usual = 3
	}
	if v.shell.guide != nil || body.height < 15 { // a lesson makes its own remarks
		usual, remarks = 2, 0
	}
	return max(s.height(v.shell.theme, body.width), usual) + remarks
}

func (v *trackView) draw(c controls, body size) block {
	th, s, charts := v.shell.theme, v.fitter.scene, v.charts()
	if v.zoomed {
		return v.pane(th, charts, v.focus, body)
	}
	summary := v.opened.trackSummary()
	l := layOutFit(body, v.answerLines(summary, body))
	answer := summary.draw(th, l.answer).onClick(func(int, int) { v.opened.showDetails() })
	if v.picture != nil {
		_, rest := body.cutTop(l.answer.height)
		return above(answer, th.chartPane(computing(v.picture(s)), rest, false))
	}
	picture := trajectoryPlot
	if len(charts[trajectoryPlot].Series) == 0 && v.focus != trajectoryPlot { // one dimension
		picture = positionPlot
	}
	return l.arrange(answer, v.pane(th, charts, picture, l.picture), v.drawPlots(charts, picture, l.plots, body.roomy()),
		c.pane, v.estimates)
}

func (v *trackView) estimates(area size) block {
	th, s := v.shell.theme, v.fitter.scene
	footer := v.opened.provenance()
	switch {
	case v.fitter.cuttingLongTrack():
		footer = "finding segments " + th.progress(v.fitter.meter.Share())
	case v.fitter.updating():
		footer += " · updating"
	case s.Full != nil && s.Chosen == 0 && s.Full.Shape() != analysis.ShapeRound && prose.OtherModel(s.in, s.Full) != "":
		footer = "not the motion found: quote the headline · i"
	}
	return estimatesPane(th, s.estimatesTitle(), footer, s.in, s.Full, v.opened.aside(), area)
}

// drawPlots draws those beside the picture. S keeps its place, and the rarer plots take that of the MSD,
// unless they have one of their own. Where two could not be read, one is shown at a time.
func (v *trackView) drawPlots(charts []chart.Chart, picture int, area size, roomy bool) block {
	const leastWidth = 52 // of two plots
	th := v.shell.theme
	pane := func(area size, plots ...int) block { return v.pane(th, charts, v.among(plots...), area) }
	rarer := slices.DeleteFunc([]int{positionPlot, gainPlot, rollingPlot, driftPlot},
		func(i int) bool { return i == picture })
	if area.width < leastWidth {
		shown := v.among(append([]int{msdPlot, covariancePlot}, rarer...)...)
		if shown == msdPlot {
			return v.pane(th, charts, shown, area, "tab shows the innovations", "tab shows S")
		}
		return pane(area, shown)
	}
	left, right := area.cutLeft(area.width * 11 / 20)
	if !roomy {
		return beside(pane(left, append([]int{msdPlot}, rarer...)...), pane(right, covariancePlot))
	}
	if v.fitter.scene.in.Drift.Len() > 0 && v.focus != positionPlot {
		rarer = slices.Insert(rarer, 0, driftPlot)
	}
	top, bottom := area.cutTop(area.height * 2 / 3)
	left.height, right.height = top.height, top.height
	return above(beside(pane(left, msdPlot), pane(right, covariancePlot)), pane(bottom, rarer...))
}
