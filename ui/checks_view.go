package ui

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/inspect"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/show"
)

// checksView says whether the fit and its correction can be trusted.
type checksView struct {
	w *workspace
	plotFocus
	plots     derived[*inspect.Inspection, inspect.CheckCharts]
	bootstrap derived[*inspect.Inspection, analysis.Bootstrap]
	// bootstrapOf is the fit that a bootstrap was asked for.
	bootstrapOf *inspect.Inspection
}

const (
	// checksHeight is the height of the pane that lists the checks.
	checksHeight = 11
	// bootstrapTrials is enough to fix the bias of κ to a few percent of κ.
	bootstrapTrials = 400
)

func newChecksView(w *workspace) *checksView { return &checksView{w: w} }

func (v *checksView) name() string { return "Checks" }

func (v *checksView) purpose() string { return "can the fit be trusted; wall or well" }

func (v *checksView) catchUp(visible bool) {
	s := v.w.fitter.scene
	if !visible || !s.fresh {
		v.plots.stop()
		v.bootstrap.stop()
		return
	}
	v.plots.catchUp(v.w.shell, s.in, func() func(context.Context, inspect.Work) (inspect.CheckCharts, error) {
		return func(ctx context.Context, _ inspect.Work) (inspect.CheckCharts, error) {
			return s.in.Diagnostics(ctx, s.Full)
		}
	})
	if v.bootstrapOf == s.in {
		v.bootstrap.catchUp(v.w.shell, s.in, func() func(context.Context, inspect.Work) (analysis.Bootstrap, error) {
			return func(ctx context.Context, _ inspect.Work) (analysis.Bootstrap, error) {
				return s.in.Data.Bootstrap(ctx, s.in.Fit.Raw, bootstrapTrials, 1)
			}
		})
	}
}

func (v *checksView) charts() (charts []chart.Chart) {
	for _, c := range v.plots.value {
		charts = append(charts, computing(c))
	}
	return charts
}

func (v *checksView) screen() screen {
	w := v.w
	actions := slices.Concat(
		[]action{
			rare("measure the bias of κ, D and noise by a parametric bootstrap", v.startBootstrap),
			w.stretchAction(),
		},
		v.actions(len(v.plots.value)), w.remedies(param.LinearDrift),
		w.exportActions(w.trackExport(func() (chart.Chart, bool) { return v.charts()[v.focus], v.zoomed })),
	)
	hint := [...]string{
		"Values of κ above the dashed line fit almost as well as the peak.",
		"Within a wall the positions stop at an edge. In a well they thin out from the centre.",
		"Each point's surprise, in units of √S. A good fit leaves a featureless band.",
		"Bars outside the dashed lines are memory that the model has missed.",
		"The surprises should be normal. Heavy tails hint at wrong links or hops.",
	}[v.focus]
	return screen{actions: actions, draw: v.draw, hint: hint}
}

func (v *checksView) startBootstrap() {
	if in := v.w.fitter.scene.in; in.Data != nil && in.Fit.Raw.Kappa > 0 {
		v.bootstrapOf = in
	} else {
		v.w.status = "The bootstrap needs a raw κ to simulate from."
	}
}

func (v *checksView) draw(body size) block {
	th, s, charts := v.w.theme, v.w.fitter.scene, v.charts()
	if s.in.Data == nil {
		return th.pane("Checks", "", th.paragraphs(body.inner().width, "", s.in.Refusal()), body)
	}
	pane := func(i int, area size) block { return v.pane(th, charts, i, area) }
	if v.zoomed {
		return pane(v.focus, body)
	}
	title, lines, footer := "Can the fit be trusted?", []string{" Computing…"}, ""
	if s.Chosen > 0 {
		title = fmt.Sprintf("Can the fit of segment %d be trusted?", s.Chosen)
	}
	if s.Full != nil {
		lines = th.roomyColumns(append(checkRows(th, s.Full.Checks), v.bootstrapRows(th, s.in)...), 3,
			body.inner().width)
		footer = fmt.Sprintf("p against: free %s · noise %s · this model %s", show.P(s.Full.PFree),
			show.P(s.Full.PNoise), show.P(s.Full.PFit))
	}
	top, plots := body.cutTop(checksHeight)
	list := th.pane(title, footer, lines, top)
	left, right := plots.cutLeft(plots.width / 2)
	if !body.roomy() {
		first := min(v.focus/2*2, len(charts)-2)
		return above(list, beside(pane(first, left), pane(first+1, right)))
	}
	upper, lower := plots.cutTop(plots.height / 2)
	left, right = upper.cutLeft(left.width)
	series, rest := lower.cutLeft(lower.width * 2 / 5)
	memory, shape := rest.cutLeft(rest.width / 2)
	return above(list, beside(pane(0, left), pane(1, right)), beside(pane(2, series), pane(3, memory), pane(4, shape)))
}

// checkRow words a check by how it came out. A test that passes has only found nothing.
func checkRow(th theme, pass bool, passed, failed, evidence string) []string {
	if pass {
		return []string{th.Paint(chart.Best, " ok"), passed, evidence}
	}
	return []string{th.Paint(chart.Alert, " ! FAIL"), th.Paint(chart.Alert, failed), evidence}
}

func checkRows(th theme, c *analysis.Checks) [][]string {
	pair := func(m [2]analysis.Check) string {
		return fmt.Sprintf("M(1,1) %.1f, p %s; M(2,2) %.1f, p %s", m[0].Value, show.P(m[0].P), m[1].Value,
			show.P(m[1].P))
	}
	bias := show.Percent(c.Bias.Value) + " of κ; a third is the limit"
	if !(c.Bias.Value < 1) {
		bias = "there is no corrected κ"
	}
	directed := "directed: not rejected"
	if !c.Directed[0].Pass || !c.Directed[1].Pass {
		directed = "directed: rejected"
	}
	return [][]string{
		checkRow(th, c.Steady.Pass, "S settles early", "S settles late", "after "+show.Percent(c.Steady.Value)+
			" of the track; the limit is 10%"),
		checkRow(th, c.Bias.Pass, "the bias is small", "the bias is large", bias),
		checkRow(th, c.Drift.Pass, "no drift is found", "the centre drifts",
			fmt.Sprintf("a trend of %.1f standard errors, p %s", c.Drift.Value, show.P(c.Drift.P))),
		checkRow(th, c.Jump.Pass, "no jump is found", "the centre jumps",
			fmt.Sprintf("likeliest at frame %s, p %s", show.Short(math.Floor(c.JumpFrame)), show.P(c.Jump.P))),
		checkRow(th, c.Variance.Pass, "no change in the steps", "the steps change", "p "+show.P(c.Variance.P)),
		checkRow(th, c.OU[0].Pass && c.OU[1].Pass, "OU is not rejected", "OU does not fit", pair(c.OU)),
		{"", directed, pair(c.Directed)},
	}
}

func (v *checksView) bootstrapRows(th theme, in *inspect.Inspection) [][]string {
	switch {
	case v.bootstrapOf != in:
		return [][]string{{"", "bootstrap", th.faint("not run yet: press : and type bootstrap")}}
	case !v.bootstrap.of(in):
		return [][]string{{"", "bootstrap", fmt.Sprintf("refitting %d simulated tracks…", bootstrapTrials)}}
	}
	b, raw, u := v.bootstrap.value, in.Fit.Raw, in.Units()
	share := b.Bias.Kappa / raw.Kappa
	return [][]string{
		checkRow(th, math.Abs(b.Bias.Kappa-in.Fit.Bias) < in.Fit.Bias/2+2*b.Error.Kappa, "the bootstrap agrees",
			"the bootstrap differs", fmt.Sprintf("bias %s ± %s; the formula has %s", u.Rate.Value(b.Bias.Kappa),
				u.Rate.Number(b.Error.Kappa), u.Rate.Value(in.Fit.Bias))),
		checkRow(th, math.Abs(b.Bias.D/raw.D) < math.Abs(share)/2, "D is less biased than κ", "D is biased too",
			fmt.Sprintf("κ %s, D %s, noise %s", show.Change(1, 1+share), show.Change(raw.D, raw.D+b.Bias.D),
				u.Length.Value(b.Bias.Noise))),
	}
}
