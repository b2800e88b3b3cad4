package ui

import (
	"context"
	"errors"

	"github.com/corral/corral/internal/input/command"
	"github.com/corral/corral/internal/input/param"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
)

// poolBasis is all that a fit of many tracks depends on.
type poolBasis struct {
	inputs   *int
	filter   string
	members  *members
	only     int
	settings param.Settings
}

func (w *workspace) poolBasis() poolBasis {
	c := &w.catalog
	b := poolBasis{c.inputs, c.by.filter.String(), c.by.members, everySource, w.files.shared()}
	if w.files.simulated() { // samples are separate experiments
		b.only = w.files.at.source
	}
	return b
}

// pooled returns the tracks to fit together.
func (w *workspace) pooled() choice {
	chosen, _ := w.catalog.chosen(w.poolBasis().only)
	return chosen
}

// pool makes the quick fit of the chosen tracks.
func (c choice) pool(ctx context.Context, s param.Settings) (*inspect.Inspection, error) {
	if c.Len() == 0 {
		return nil, errNoTracks
	}
	return inspect.Pool(ctx, c.Selection, s.AxisAmong(c.Axes()), s)
}

// poolCommands returns the command for a fit of many tracks, and says if no one command can give it.
func (c choice) poolCommands(verb string, s param.Settings, more ...string) (commands []command.Line, caveat string) {
	if len(c.Selection) > 1 {
		more = append(more, "--together")
	}
	s.Axis, s.HasAxis = s.AxisAmong(c.Axes()), true
	commands = c.commands(verb, s, more...)
	if len(commands) > 1 {
		caveat = "These files are calibrated differently, and a command gives all its files one calibration. So each " +
			"fits only a part."
	}
	return commands, caveat
}

// chosenByLooks reports whether the tracks to pool are marked ones, or were chosen by their results.
func (w *workspace) chosenByLooks() bool {
	c := &w.catalog
	return len(c.marks) > 0 || c.by.filter.ByResults() || c.by.members != nil
}

// selectionRemarks warn of tracks that were chosen by their looks, and say which were left out.
func (w *workspace) selectionRemarks(in *inspect.Inspection) (warnings, notes []remark) {
	if w.chosenByLooks() {
		warnings = append(warnings, remark{
			text: "Choosing tracks by their looks biases a pool.", key: "5 and r", does: "take them all", warns: true,
		})
	}
	if text := prose.LeftOut(in); text != "" {
		notes = append(notes, remark{text: text})
	}
	return append(w.calibrationRemarks(), warnings...), notes
}

var errNoTracks = errors.New("no track passes the filter")
