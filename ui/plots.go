package ui

import (
	"slices"

	"github.com/corral/corral/internal/chart"
)

// plotFocus is the choice among a view's plots.
type plotFocus struct {
	focus  int
	zoomed bool
}

// extraToggle is the choice to draw best and the other motions, besides raw and corrected.
type extraToggle bool

func (e *extraToggle) action() action {
	return on("B", "", "draw best and the other motions too, or only raw and corrected",
		func() { *e = !*e }).about("curves rings free subdiffusion truth filtered")
}

func (e extraToggle) apply(charts []chart.Chart) []chart.Chart {
	for i := 0; i < len(charts) && !e; i++ {
		charts[i] = charts[i].Plain()
	}
	return charts
}

func (p *plotFocus) actions(plots int) []action {
	move := func(by int) { p.focus = (p.focus + by + plots) % plots }
	actions := []action{
		bind("tab shift+tab", "tab", "plot", "show the next plot (shift+tab: the previous)",
			signed("shift+tab", 1, move)).each("show the next plot"),
		zoomAction("plot", &p.zoomed),
	}
	if p.zoomed {
		actions = append(actions, bind("esc q", "esc/q", "back", "leave the zoom", just(func() { p.zoomed = false })))
	}
	return actions
}

// zoomOn fills the screen with a plot.
func (p *plotFocus) zoomOn(plot int) { p.focus, p.zoomed = plot, true }

func zoomAction(what string, zoomed *bool) action {
	return on("z", offeredIf(!*zoomed, "zoom"), "zoom the "+what+" to the whole screen, and back", func() { *zoomed = !*zoomed })
}

// pane draws plot i. A click gives it the focus, and a second one zooms.
func (p *plotFocus) pane(th theme, charts []chart.Chart, i int, s size, aside ...string) block {
	return th.chartPane(charts[i], s, i == p.focus, aside...).onClick(func(int, int) {
		p.zoomed = i == p.focus && !p.zoomed
		p.focus = i
	})
}

// among returns the plot in focus if it is one of those that share a place, and otherwise the first of them.
func (p *plotFocus) among(plots ...int) int {
	for _, i := range plots {
		if i == p.focus {
			return i
		}
	}
	return plots[0]
}

// computing stands in for a chart that is on its way.
func computing(c chart.Chart) chart.Chart {
	if c.Title == "" {
		c.Empty = "Computing…"
	}
	return c
}

// logToggle is the choice of log–log axes for an MSD.
type logToggle bool

func (l *logToggle) action() action {
	return on("v", "", "show the MSD on log–log axes, or on linear ones",
		func() { *l = !*l }).about("logarithmic scale")
}

func (l logToggle) apply(msd chart.Chart) chart.Chart {
	if l {
		msd = msd.Logarithmic()
		msd.Title, msd.Short = msd.Title+", log–log", "log MSD"
	}
	return msd
}

// dataAndFit keeps of a chart only the data, and if asked the motion that was found.
func dataAndFit(c chart.Chart, withFit bool) chart.Chart {
	c.Series = slices.DeleteFunc(slices.Clone(c.Series), func(s chart.Series) bool {
		return s.Ink != chart.Data && (!withFit || s.Minor || s.Ink == chart.Raw || s.Ink == chart.Corrected)
	})
	return c
}
