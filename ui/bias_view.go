package ui

import (
	"fmt"
	"math"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/result/lab"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/support/show"
)

// biasView shows the bias that is expected of the raw κ.
type biasView struct {
	shell  *shell
	fitter *fitter
	params *parameters
	opened *openTrack

	zoomed bool
}

func newBiasView(w *workspace) *biasView {
	return &biasView{
		shell: w.shell, fitter: &w.fitter, params: w.params, opened: w.opened,
	}
}

func (v *biasView) name() string { return "Bias" }

func (v *biasView) purpose() string { return "how many frames are needed" }

func (v *biasView) catchUp(bool) {}

func (v *biasView) plots() []namedPlot {
	return []namedPlot{{"the expected bias of raw κ", func() { v.shell.current = v }}}
}

func (v *biasView) screen() screen {
	c := v.opened.trackControls()
	actions := append(c.actions(), zoomAction("plot", &v.zoomed), v.params.resetAction())
	return c.screen(actions, v.draw)
}

func (v *biasView) draw(c controls, body size) block {
	th, s := v.shell.theme, v.fitter.scene
	plot := func(area size) block {
		return th.chartPane(biasChart(s), area, false).onClick(func(int, int) { v.zoomed = !v.zoomed })
	}
	if v.zoomed {
		return plot(body)
	}
	top, bottom := body.cutTop(body.height - min(max(body.height/4, 9), 12))
	left, right := bottom.cutLeft(body.controlsWidth())
	words := th.pane("What it means here", "", th.paragraphs(right.inner().width, biasWords(s)...), right)
	return above(plot(top), beside(c.pane(left), words))
}

func biasChart(s scene) chart.Chart {
	d, rate := s.in.Data, s.in.Units().Rate.Name
	if d == nil {
		return lab.PaperBias(s.in.Whole.Dt).Chart(s.in.Whole.Dt, 100, rate)
	}
	c := lab.Bias(d.Bias).Chart(d.Dt(), d.Points(), rate)
	if kappa := s.in.Fit.Raw.Kappa; kappa > 0 {
		c.Add(chart.Series{
			Name: "this track", Ink: chart.Marker, Kind: chart.Vertical, X: []float64{math.Log10(kappa)},
		})
	}
	return c
}

func biasWords(s scene) []string {
	in := s.in
	if in.Data == nil {
		return []string{prose.Refusal(in)}
	}
	n, dt, rate := in.Data.Points(), in.Data.Dt(), in.Units().Rate
	texts := []string{in.Fit.Why}
	if in.Fit.Why == "" {
		texts[0] = fmt.Sprintf("Raw κ is %s, of which %s (%s) is expected to be bias.",
			rate.Value(in.Fit.Raw.Kappa), rate.Value(in.Fit.Bias), show.Percent(in.Fit.Bias/in.Fit.Raw.Kappa))
	}
	if lo, hi := lab.Bias(in.Data.Bias).Correctable(dt, n); lo > 0 {
		texts = append(texts, fmt.Sprintf("At N = %d the correction fails for κ under %s or over %s, where the curve "+
			"passes 100%%.",
			n, rate.Value(lo), rate.Value(hi)))
	} else {
		texts = append(texts, fmt.Sprintf("At N = %d the correction fails for every κ.", n))
	}
	if s.Full == nil {
		return texts
	}
	p, basis := s.Full.Best.Params(), "its best estimate"
	if in.Truth != nil && in.Truth.Motion.Confined() {
		p, basis = in.Truth.Truth(), "its true values"
	} else if !motion.Is(s.Full.Motion, motion.Confined) {
		return append(texts, "There is no corral to plan for until the track is shown to be in one.")
	}
	frames := analysis.FramesNeeded(p, dt, in.Options.Exposure, 0.1)
	if !show.Defined(frames) {
		return append(texts, "No number of frames would give L to ±10% at this Δt: film faster.")
	}
	return append(texts, fmt.Sprintf("For ±10%% in L (95%%, one axis) this corral needs about %s frames, going by %s.",
		show.Number(frames), basis))
}
