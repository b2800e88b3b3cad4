package ui

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/charmbracelet/x/ansi"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/drawing"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/support/show"
)

// checksView says whether the fit and its correction can be trusted.
type checksView struct {
	shell    *shell
	fitter   *fitter
	params   *parameters
	exporter *exporter
	opened   *openTrack

	plotFocus
	diagnostics derived[*inspect.Inspection, drawing.CheckCharts]
	bootstrap   derived[*inspect.Inspection, analysis.Bootstrap]
	// bootstrapOf is the fit that a bootstrap was asked for.
	bootstrapOf *inspect.Inspection
}

const (
	// checksHeight is the height of the pane that lists the checks.
	checksHeight = 11
	// bootstrapTrials is enough to fix the bias of κ to a few percent of κ.
	bootstrapTrials = 400
)

func newChecksView(w *workspace) *checksView {
	return &checksView{
		shell: w.shell, fitter: &w.fitter, params: w.params, exporter: w.exporter, opened: w.opened,
	}
}

func (v *checksView) name() string { return "Checks" }

func (v *checksView) purpose() string { return "can the fit be trusted; wall or well" }

func (v *checksView) catchUp(visible bool) {
	s := v.fitter.scene
	if !visible || !s.fresh {
		v.diagnostics.stop()
		v.bootstrap.stop()
		return
	}
	v.diagnostics.catchUp(v.shell, s.in, func() func(context.Context, inspect.Work) (drawing.CheckCharts, error) {
		return func(ctx context.Context, _ inspect.Work) (drawing.CheckCharts, error) {
			return drawing.Checks(ctx, s.in, s.Full)
		}
	})
	if v.bootstrapOf == s.in {
		v.bootstrap.catchUp(v.shell, s.in, func() func(context.Context, inspect.Work) (analysis.Bootstrap, error) {
			return func(ctx context.Context, _ inspect.Work) (analysis.Bootstrap, error) {
				return s.in.Data.Bootstrap(ctx, s.in.Fit.Raw, bootstrapTrials, 1)
			}
		})
	}
}

func (v *checksView) charts() (charts []chart.Chart) {
	for _, c := range v.diagnostics.value {
		charts = append(charts, computing(c))
	}
	return charts
}

func (v *checksView) plots() []namedPlot {
	return plotsOf(&v.plotFocus, func() { v.shell.current = v }, "the profile log-likelihood of κ",
		"the spread of the positions: wall or well", "the standardized innovations",
		"the autocorrelation of the innovations", "the histogram of the innovations")
}

func (v *checksView) screen() screen {
	actions := slices.Concat(
		[]action{
			rare("measure the bias of κ, D and noise by a parametric bootstrap", v.startBootstrap),
			v.opened.segmentAction(func() {}),
		},
		v.actions(len(v.diagnostics.value)), v.params.remedies(param.LinearDrift),
		v.exporter.exportActions(v.opened.trackExport(func() (chart.Chart, bool) { return v.charts()[v.focus], v.zoomed })),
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
	if in := v.fitter.scene.in; in.Data != nil && in.Fit.Raw.Kappa > 0 {
		v.bootstrapOf = in
	} else {
		v.shell.status = "The bootstrap needs a raw κ to simulate from."
	}
}

func (v *checksView) draw(body size) block {
	th, s, charts := v.shell.theme, v.fitter.scene, v.charts()
	if s.in.Data == nil {
		return th.pane("Checks", "", th.paragraphs(body.inner().width, "", prose.Refusal(s.in)), body)
	}
	pane := func(i int, area size) block { return v.pane(th, charts, i, area) }
	if v.zoomed {
		return pane(v.focus, body)
	}
	title, lines, footer := "Can the fit be trusted?", []string{checkIndent + "Computing…"}, ""
	if s.Chosen > 0 {
		title = fmt.Sprintf("Can the fit of segment %d be trusted?", s.Chosen)
	}
	if s.Full != nil {
		lines, footer = append(checkLines(th, s.Full.Checks, body.width >= 120), v.bootstrapLines(th, s.in)...),
			prose.Evidence(s.Full)
	}
	lines = hanging(th, lines, body.inner().width)
	top, plots := body.cutTop(max(checksHeight, len(lines)+2))
	list := th.pane(title, footer, lines, top)
	if plots.height < 6 { // no plot could be read, and z shows each
		return th.pane(title, footer, lines, body)
	}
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

// checkLine words a check by how it came out. A test that passes has only found nothing.
func checkLine(th theme, pass bool, passed, failed string) string {
	if pass {
		return th.Paint(chart.Best, " ok     ") + passed
	}
	return th.Paint(chart.Alert, " ! FAIL ") + failed
}

// checkLines gives each check as a sentence, and if asked with the statistics of Hong and Li's tests.
func checkLines(th theme, c *analysis.Checks, withStatistics bool) []string {
	p := func(test analysis.Check) string { return " (" + show.PValue(test.P) + ")." }
	memory := func(m [2]analysis.Check) string {
		text := p(slices.MinFunc(m[:], func(a, b analysis.Check) int { return cmp.Compare(a.P, b.P) }))
		if withStatistics {
			text += fmt.Sprintf(" The statistics M(1,1) and M(2,2) are %.1f and %.1f.", m[0].Value, m[1].Value)
		}
		return text
	}
	steady, bias := show.Percent(max(c.Steady.Value, 0.01)), "The bias is "+show.Percent(c.Bias.Value)+" of raw κ, "
	large := bias + "over the limit of a third."
	if !(c.Bias.Value < 1) {
		large = "The bias leaves nothing of raw κ, so there is no corrected one."
	}
	directed := "Directed motion is not ruled out by the same test"
	if !c.Directed[0].Pass || !c.Directed[1].Pass {
		directed = "Directed motion is ruled out by the same test"
	}
	return []string{
		checkLine(th, c.Steady.Pass, "S settles within "+steady+" of the track; the limit is 10%.",
			"S settles only after "+steady+" of the track; the limit is 10%."),
		checkLine(th, c.Bias.Pass, bias+"under the limit of a third.", large),
		checkLine(th, c.Drift.Pass, "No drift is found"+p(c.Drift), "The centre drifts"+p(c.Drift)),
		checkLine(th, c.Jump.Pass, "No jump is found"+p(c.Jump),
			"The centre jumps, most likely at frame "+show.Short(math.Floor(c.JumpFrame))+p(c.Jump)),
		checkLine(th, c.Variance.Pass, "The steps keep about the same size"+p(c.Variance),
			"The steps change in size"+p(c.Variance)),
		checkLine(th, c.OU[0].Pass && c.OU[1].Pass, "The spring leaves no pattern in the innovations"+memory(c.OU),
			"The spring leaves a pattern in the innovations"+memory(c.OU)),
		checkIndent + directed + memory(c.Directed),
	}
}

// hanging wraps each line to the width, under the start of its sentence.
func hanging(th theme, lines []string, width int) (wrapped []string) {
	for _, line := range lines {
		mark, sentence := ansi.Truncate(line, len(checkIndent), ""), ansi.TruncateLeft(line, len(checkIndent), "")
		for _, part := range th.wrap(sentence, width-len(checkIndent)) {
			wrapped, mark = append(wrapped, mark+part), checkIndent
		}
	}
	return wrapped
}

// checkIndent starts a line that is no check.
const checkIndent = "        "

func (v *checksView) bootstrapLines(th theme, in *inspect.Inspection) []string {
	switch {
	case v.bootstrapOf != in:
		return []string{checkIndent + "Type :bootstrap to measure the bias by simulation."}
	case !v.bootstrap.of(in):
		return []string{checkIndent + fmt.Sprintf("Refitting %d simulated tracks…", bootstrapTrials)}
	}
	b, raw, u := v.bootstrap.value, in.Fit.Raw, in.Units()
	share := b.Bias.Kappa / raw.Kappa
	biases := fmt.Sprintf(" a bias of %s ± %s against %s.", u.Rate.Number(b.Bias.Kappa), u.Rate.Number(b.Error.Kappa),
		u.Rate.Value(in.Fit.Bias))
	others := fmt.Sprintf(" %s against %s. The noise is off by %s.", show.Change(raw.D, raw.D+b.Bias.D),
		show.Change(1, 1+share), u.Length.Value(b.Bias.Noise))
	return []string{
		checkLine(th, math.Abs(b.Bias.Kappa-in.Fit.Bias) < in.Fit.Bias/2+2*b.Error.Kappa,
			"The bootstrap agrees, with"+biases, "The bootstrap differs, with"+biases),
		checkLine(th, math.Abs(b.Bias.D/raw.D) < math.Abs(share)/2, "D is less biased than κ:"+others,
			"D is biased, as κ is:"+others),
	}
}
