package ui

import (
	"runtime"
	"slices"
	"strings"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/source/command"
)

// choice is some tracks, with the way to choose them on the command line:
// by the filter, or else by name if listed is set.
type choice struct {
	source.Parts
	filter string
	listed bool
}

// commands returns the commands that apply the verb to the chosen tracks: one for each
// simulation, and one for all the files that are read and calibrated alike.
func (c choice) commands(verb string, s param.Settings, more ...string) (commands []command.Line) {
	flagsOf := func(p source.Part) []string { return command.Flags(p.Source, s, s.AxisAmong(p.Axes())) }
	for rest := slices.Clone(c.Parts); len(rest) > 0; {
		first, flags := rest[0], flagsOf(rest[0])
		var alike source.Parts
		rest = slices.DeleteFunc(rest, func(p source.Part) bool {
			same := p.Source == first.Source || p.File != nil && slices.Equal(flagsOf(p), flags)
			if same {
				alike = append(alike, p)
			}
			return same
		})
		if first.File == nil {
			commands = append(commands, command.Line{
				append([]string{"corral", "simulate"}, first.Simulated.Args()...),
				slices.Concat([]string{"corral", verb, source.Stdin}, flags, c.trackFlags(alike), more),
			})
			continue
		}
		words := []string{"corral", verb}
		for _, p := range alike {
			words = append(words, command.Argument(p.Name))
		}
		commands = append(commands, command.Line{slices.Concat(words, flags, c.trackFlags(alike), more)})
	}
	return commands
}

func (c choice) trackFlags(parts source.Parts) (flags []string) {
	if !c.listed && c.filter != "" {
		return []string{"--filter", c.filter}
	}
	for _, p := range parts {
		for i := 0; c.listed && i < len(p.Chosen); i++ {
			name, _ := p.Outline(p.Chosen[i])
			if len(parts) > 1 {
				name = command.Argument(p.Name) + ":" + name
			}
			flags = append(flags, "--track", name)
		}
	}
	return flags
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
