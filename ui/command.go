package ui

import (
	"runtime"
	"slices"
	"strings"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/source/command"
)

// choice is some tracks, whose sources are under the selection that gives them.
type choice struct {
	source.Parts
	// others are the open files that give none. A command for several files names those that its selection does.
	others []source.Source
	// named, unless nil, are the paths that stand for all of these files.
	named []string
}

// trackChoice returns one track. Only its frames bear on its own fit, and with its segments all the data do.
func trackChoice(src source.Source, index int, segmented, byName bool) choice {
	sel := source.Selection{Frames: src.Selection().Frames}
	if segmented && src.Holds(index) {
		sel = src.Selection()
	}
	if id, _ := src.Outline(index); byName {
		sel.Tracks = []string{id}
	}
	return choice{Parts: source.Parts{{Source: src.Under(sel), Chosen: []int{index}}}}
}

// commands returns the commands that apply the verb to the chosen tracks: one for each
// simulation, and one for all the files that are read and calibrated alike.
func (c choice) commands(verb string, s param.Settings, more ...string) (commands []command.Line) {
	flagsOf := func(src source.Source) []string { return command.Flags(src, s, s.AxisAmong(src.Axes())) }
	for rest := c.Sources(); len(rest) > 0; {
		first, flags := rest[0], flagsOf(rest[0])
		var alike []source.Source
		rest = slices.DeleteFunc(rest, func(src source.Source) bool {
			same := src == first || src.File != nil && slices.Equal(flagsOf(src), flags)
			if same {
				alike = append(alike, src)
			}
			return same
		})
		if first.File == nil {
			commands = append(commands, command.Line{
				append([]string{"corral", "simulate"}, first.Simulated.Args()...),
				slices.Concat([]string{"corral", verb, source.Stdin}, flags, first.OwnSelection().Args(), more),
			})
			continue
		}
		paths, sel := c.arguments(alike)
		commands = append(commands, command.Line{slices.Concat([]string{"corral", verb}, paths, flags, sel.Args(), more)})
	}
	return commands
}

// arguments returns the paths and the selection that give the chosen tracks of some of the files.
func (c choice) arguments(files []source.Source) (paths []string, sel source.Selection) {
	if len(files) == 1 {
		return []string{command.Argument(files[0].Name)}, files[0].OwnSelection()
	}
	all := len(files) == len(c.Parts)
	for _, other := range c.others {
		if other.CellExcludedAs() != nil {
			files = append(files, other)
		} else {
			all = false
		}
	}
	for _, src := range files {
		paths = append(paths, src.Name)
	}
	if all && c.named != nil {
		paths = slices.Clone(c.named)
	}
	for i := range paths {
		paths[i] = command.Argument(paths[i])
	}
	return paths, files[0].Selection().For(files)
}

// showCommands lists the commands, with a caveat unless that is empty.
func (sh *shell) showCommands(commands []command.Line, caveat string) {
	q := command.Quoting{Windows: runtime.GOOS == "windows" && !sh.cfg.Guest, ASCII: sh.theme.ASCII}
	var entries []entry
	var texts []string
	for _, c := range commands {
		entries = append(entries, entry{}, entry{verbatim: func(width int) []string { return q.Lines(c, width) }})
		texts = append(texts, q.Text(c))
	}
	entries = append(entries, entry{},
		entry{text: sh.theme.faint("Add --format csv or --format json for every field and digit.")},
		entry{text: caveat})
	sh.page("The command that gives these numbers", entries...).copyable = strings.Join(texts, "\n")
}
