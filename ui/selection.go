package ui

import (
	"context"
	"errors"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/source/command"
)

// selection says which tracks a fit of many is of.
type selection struct {
	files      *openFiles
	catalog    *catalog
	calibrator *calibrator
}

// poolBasis is all that a fit of many tracks depends on.
type poolBasis struct {
	inputs   *int
	filter   string
	members  *members
	only     int
	settings param.Settings
}

func (sel *selection) poolBasis() poolBasis {
	c := sel.catalog
	b := poolBasis{c.inputs, c.by.filter.String(), c.by.members, everySource, sel.files.shared()}
	if sel.files.simulated() { // samples are separate experiments
		b.only = sel.files.at.source
	}
	return b
}

// pooled returns the tracks to fit together.
func (sel *selection) pooled() choice {
	chosen, _ := sel.catalog.chosen(sel.poolBasis().only)
	return chosen
}

// pool makes the quick fit of the chosen tracks.
func (c choice) pool(ctx context.Context, s param.Settings) (*inspect.Inspection, error) {
	if c.Len() == 0 {
		return nil, errNoTracks
	}
	return inspect.Pool(ctx, c.Parts, s.AxisAmong(c.Axes()), s)
}

// poolCommands returns the command for a fit of many tracks, and says if no one command can give it.
func (c choice) poolCommands(verb string, s param.Settings, more ...string) (commands []command.Line, caveat string) {
	if len(c.Parts) > 1 {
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
func (sel *selection) chosenByLooks() bool {
	c := sel.catalog
	return len(c.marks) > 0 || c.by.filter.ByResults() || c.by.members != nil
}

// selectionRemarks warn of tracks that were chosen by their looks, and say which were left out.
func (sel *selection) selectionRemarks(in *inspect.Inspection) (warnings, notes []remark) {
	if sel.chosenByLooks() {
		warnings = append(warnings, remark{
			text: "Choosing tracks by their looks biases a pool.", key: "5 and r", does: "take them all", warns: true,
		})
	}
	if text := prose.LeftOut(in); text != "" {
		notes = append(notes, remark{text: text})
	}
	return append(sel.calibrator.calibrationRemarks(), warnings...), notes
}

var errNoTracks = errors.New("no track passes the filter")

// comparisonBasis leaves out the choices that would bias a comparison: marks, and filters on results.
func (sel *selection) comparisonBasis() poolBasis {
	b := sel.splitBasis()
	b.only = everySource
	if sel.catalog.by.filter.ByResults() {
		b.filter = ""
	}
	return b
}

// splitBasis is the pool's, with the settings of a file's model.
func (sel *selection) splitBasis() poolBasis {
	b, s := sel.poolBasis(), sel.files.settings
	b.members, b.settings.MaxLag = nil, 0
	b.settings.Populations, b.settings.Depth = s.Populations, s.Depth
	b.settings.BoundBelow, b.settings.CorralsBelow = s.BoundBelow, s.CorralsBelow
	return b
}
