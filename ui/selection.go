package ui

import (
	"context"
	"errors"
	"slices"

	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/source/command"
)

// selection says which tracks a fit of many is of.
type selection struct {
	shell      *shell
	files      *openFiles
	catalog    *catalog
	calibrator *calibrator
	states     derived[statesBasis, [][]population.State]
}

// statesBasis is all that the states of the tracks depend on. The sources are replaced whenever one changes.
type statesBasis struct {
	sources  *source.Source
	settings param.Settings
}

// catchUp gives the catalog the state of each track, while its filter asks for those.
func (sel *selection) catchUp() {
	c := sel.catalog
	basis, known := statesBasis{&c.sources[0], sel.splitBasis().settings}, c.states != nil
	if !c.by.filter.ByState() {
		sel.states.stop()
		return
	}
	sel.states.catchUp(sel.shell, basis, func() func(context.Context, inspect.Work) ([][]population.State, error) {
		sources := c.sources
		return func(ctx context.Context, work inspect.Work) (all [][]population.State, err error) {
			all = make([][]population.State, len(sources))
			for k := 0; k < len(sources) && err == nil; k++ {
				all[k], err = work.States(ctx, sources[k], basis.settings)
			}
			return all, err
		}
	})
	if c.states = nil; sel.states.of(basis) {
		c.states = sel.states.value
	}
	if known != (c.states != nil) {
		c.arrange()
	}
}

// poolBasis is all that a fit of many tracks depends on.
type poolBasis struct {
	inputs  *int
	filter  string
	members *members
	only    int
	// condition is that of the open track, where a column gives several.
	condition string
	settings  param.Settings
}

func (sel *selection) poolBasis() poolBasis {
	c := sel.catalog
	b := poolBasis{c.inputs, c.by.filter.String(), c.by.members, everySource, sel.files.cell().Condition(), sel.files.shared()}
	if sel.files.simulated() { // samples are separate experiments
		b.only = sel.files.at.source
	}
	return b
}

// pooled returns the tracks to fit together.
func (sel *selection) pooled() choice { return sel.pooledIn(sel.poolBasis().only) }

// pooledIn returns those of one source, or of every one. Conditions are never pooled: these are of the open track's.
func (sel *selection) pooledIn(only int) choice {
	parts, _ := sel.catalog.chosen(only)
	if sel.files.grouped() {
		all, own := parts.ByCondition(), sel.files.cell().Condition()
		parts = nil
		if at := slices.IndexFunc(all, func(p source.Parts) bool { return p[0].Condition() == own }); at >= 0 {
			parts = all[at]
		}
	}
	return sel.choiceOf(parts)
}

// choiceOf sets the tracks of some files among all the open ones.
func (sel *selection) choiceOf(parts source.Parts) choice {
	c, files := choice{Parts: parts}, sel.files
	for _, src := range files.sources {
		if src.File != nil && !slices.ContainsFunc(parts, func(p source.Part) bool { return p.File == src.File }) {
			c.others = append(c.others, src)
		}
	}
	if len(files.failures) == 0 {
		c.named = files.named
	}
	return c
}

// plainFilter returns the table's, unless that goes by looks and would bias an answer.
func (sel *selection) plainFilter() source.Filter {
	if filter := sel.catalog.by.filter; !filter.ByLooks() {
		return filter
	}
	return source.Filter{}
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
	return len(c.marks) > 0 || c.by.filter.ByLooks() || c.by.members != nil
}

// selectionRemarks warn of tracks that were chosen by their looks, and say which were left out.
func (sel *selection) selectionRemarks(in *inspect.Inspection) (warnings, notes []remark) {
	if sel.chosenByLooks() {
		warnings = append(warnings, remark{
			text: "Choosing tracks by their looks biases a pool.", key: "5 and r", does: "take them all", warns: true,
		})
	}
	if sel.catalog.by.filter.ByLength() {
		warnings = append(warnings, remark{text: source.LengthWarning, warns: true})
	}
	if text := prose.LeftOut(in); text != "" {
		notes = append(notes, remark{text: text})
	}
	return append(sel.calibrator.calibrationRemarks(), warnings...), notes
}

var errNoTracks = errors.New("no track is selected, or passes the filter")

// comparisonBasis leaves out the choices that would bias a comparison: marks, and filters on results.
func (sel *selection) comparisonBasis() poolBasis {
	b := sel.splitBasis()
	b.only, b.condition, b.filter = everySource, "", sel.plainFilter().String()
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
