package ui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// controls is a list of parameters bound to some settings, for one key or one frame.
type controls struct {
	*shell
	*list
	params   []param.Param
	settings param.Settings
	context  param.Context
	adopt    func(param.Settings) error
	// confirm, unless nil, is told of a value that was typed or entered. One from the arrows is only tried.
	confirm func(param.Param)
	// isTried, unless nil, reports whether a parameter has such a value.
	isTried func(param.Param) bool
}

func (c controls) chosen() param.Param { return c.params[min(c.cursor, len(c.params)-1)] }

// choose puts the cursor on the parameter with the name.
func (c controls) choose(name string) {
	c.cursor = max(slices.IndexFunc(c.params, func(p param.Param) bool { return p.Name == name }), 0)
}

// bigStep is the number of notches in a shifted step: about a factor of three.
const bigStep = 5

func (c controls) step(notches int) {
	c.chosen().Step(&c.settings, c.context, notches)
	c.complain(c.adopt(c.settings))
}

func (c controls) askValue() {
	p := c.chosen()
	help := p.Help
	if c.tries(p) {
		help = "Press enter to keep this value and remember it for the file, or type another."
	}
	c.ask(fmt.Sprintf("%s (now %s):", p.Name, p.Show(&c.settings, c.context)), "", help, func(text string) error {
		settings := c.settings
		if text != "" {
			if err := p.Type(&settings, c.context, text); err != nil {
				return err
			}
		}
		err := c.adopt(settings)
		if err == nil && c.confirm != nil {
			c.confirm(p)
		}
		return err
	})
}

func (c controls) tries(p param.Param) bool { return c.isTried != nil && c.isTried(p) }

// screen returns that of a view which shows the controls.
func (c controls) screen(actions []action, draw func(controls, size) block) screen {
	hint := c.chosen().Help
	if c.tries(c.chosen()) {
		hint = "This is a trial. Enter twice keeps it, and r undoes it."
	}
	return screen{actions: actions, controls: &c, hint: hint, draw: func(body size) block { return draw(c, body) }}
}

func (c controls) actions() []action {
	return append(listActions("choose", func(by int) { c.move(by, len(c.params)) }),
		bind("left right h l", "←/→", "change", "change the parameter (also h, l)",
			signed("left h", 1, c.step)).moving(),
		bind("shift+left shift+right H L", "shift+←/→", "", "change it by a big step (also H, L)",
			signed("shift+left H", bigStep, c.step)).moving(),
		on("enter", "", "type its value", c.askValue).moving(),
	)
}

// pane draws the parameters under their headings. The heading of the top line is in the title.
func (c controls) pane(s size) block {
	const heading = -1
	th, inner := c.theme, s.inner()
	c.move(0, len(c.params))
	var rows []int // the index of each line's parameter
	for i, p := range c.params {
		if i > 0 && p.Group != c.params[i-1].Group {
			rows = append(rows, heading)
		}
		rows = append(rows, i)
	}
	c.first = scrolled(c.first, slices.Index(rows, c.cursor), inner.height, len(rows))
	if rows[c.first] == heading {
		c.first++
	}
	shown := rows[c.first:min(c.first+inner.height, len(rows))]
	var lines []string
	for at, i := range shown {
		if i == heading {
			lines = append(lines, th.faint(c.params[rows[c.first+at+1]].Group))
		} else if p := c.params[i]; i == c.cursor {
			lines = append(lines, th.chosen.Render(th.spread(">"+p.Name, p.Show(&c.settings, c.context), inner.width)))
		} else {
			lines = append(lines, th.spread(" "+p.Name, p.Show(&c.settings, c.context), inner.width))
		}
	}
	title, footer := c.params[rows[c.first]].Group, ""
	if inner.width >= len(title)+len(" Parameters:  ") {
		title = "Parameters: " + strings.ToLower(title)
	}
	if more := len(c.params) - 1 - slices.Max(append([]int{0}, shown...)); more > 0 {
		footer = th.faint(show.Count(more, "more parameter"))
	}
	pane := th.pane(title, footer, lines, s).onScroll(func(by int) { c.move(by, len(c.params)) })
	return pane.onClick(func(_, y int) {
		switch {
		case y < 1 || y > len(shown) || shown[y-1] == heading:
		case shown[y-1] == c.cursor:
			c.askValue()
		default:
			c.cursor = shown[y-1]
		}
	})
}

// simulationParams returns those that steer a simulation: the common ones, and the rarer.
func simulationParams(sim model.Simulation, mostFrames int) (common, rare []param.Param) {
	all := slices.DeleteFunc(param.ForSimulation(mostFrames), func(p param.Param) bool { return !p.Steers(sim) })
	at := slices.IndexFunc(all, func(p param.Param) bool { return p.Flag == "exposure" })
	return slices.Clip(all[:at]), param.Under("More simulation", all[at:]...)
}

// without returns the parameters less those of the flags.
func without(params []param.Param, flags ...string) []param.Param {
	return slices.DeleteFunc(params, func(p param.Param) bool { return slices.Contains(flags, p.Flag) })
}

// ofAllTracks returns the parameters less those that belong to one track.
func ofAllTracks(params []param.Param) []param.Param {
	return without(params, "points", "first-frame", "every", "hand-kappa", "hand-D", "hand-noise")
}

// trackControls returns the parameters of the open track.
func (o *openTrack) trackControls() controls {
	// The cursor starts on the points used, where an arrow shows the bias and does no harm.
	fit, src := param.ForFit(), o.files.source()
	params := slices.Concat(param.Under("Track", fit[0]), param.ForCalibration(), fit[1:])
	if src.File == nil {
		common, rare := simulationParams(src.Sim, max(o.cfg.MostFrames/src.Tracks, 100))
		params = slices.Concat(common, without(param.ForTracks(), "dt", "pixel-size", "z-step"), rare)
	}
	if !src.Like().Has(model.Z) {
		params = without(params, "z-step", "view")
	}
	if o.files.settings.Hand != (model.Params{}) {
		params = append(param.ByHand(), params...)
	}
	c := controls{
		shell: o.shell, list: &o.controlList, params: params, settings: o.files.settings, adopt: o.files.change,
		confirm: o.calibrator.confirmTyped, isTried: o.calibrator.isTried,
	}
	if s := o.fitter.scene; s.in != nil {
		c.context = param.Context{Track: s.in.Whole, Axis: s.in.Axis, Lags: s.sketch.Lags}
	}
	return c
}

// sharedControls returns the parameters that apply to all tracks, for a screen that shows none.
func (o *openTrack) sharedControls() controls {
	c := o.trackControls()
	c.list = new(list)
	c.params = append(without(ofAllTracks(c.params), "view"), param.Under("File", param.ForPopulations()...)...)
	return c
}
