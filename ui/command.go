package ui

import (
	"fmt"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/show"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/model"
)

// command is a pipeline: the words of each program, not yet quoted.
type command [][]string

// quoting is the way that a user's shell takes words.
type quoting struct{ windows, ascii bool }

var plainWord = regexp.MustCompile(`^[A-Za-z0-9_+:./-]+$`)

// quote makes one word of s: for any POSIX shell, or else for both cmd and PowerShell.
func (q quoting) quote(s string) string {
	unprintable := func(r rune) bool { return show.Steers(r) || q.ascii && r > '~' }
	switch {
	case plainWord.MatchString(s), !q.windows &&
		plainWord.MatchString(strings.NewReplacer("=", "", ",", "").Replace(s)) && s[0] != '=':
		return s
	case q.windows:
		return `"` + strings.ReplaceAll(show.Clean(s), `"`, `""`) + `"`
	case !strings.ContainsFunc(s, unprintable):
		return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
	}
	var escaped strings.Builder
	for _, b := range []byte(s) {
		if b < ' ' || b > '~' || strings.IndexByte(`'\%-`, b) >= 0 {
			fmt.Fprintf(&escaped, `\%03o`, b)
		} else {
			escaped.WriteByte(b)
		}
	}
	return `"$(printf '` + escaped.String() + `')"`
}

func (q quoting) words(c command) (words []string) {
	for i, program := range c {
		if i > 0 {
			words = append(words, "|")
		}
		for _, word := range program {
			words = append(words, q.quote(word))
		}
	}
	return words
}

// lines breaks a command to a width, in a way that a POSIX shell puts together again.
func (q quoting) lines(c command, width int) []string {
	words := q.words(c)
	lines := []string{words[0]}
	for i, word := range words[1:] {
		needs := len(word)
		if strings.HasPrefix(word, "--") && i+2 < len(words) {
			needs += 1 + len(words[i+2]) // keep a flag with its value
		}
		if last := &lines[len(lines)-1]; q.windows || len(*last)+needs+3 <= width {
			*last += " " + word
		} else {
			*last += ` \`
			lines = append(lines, "  "+word)
		}
	}
	return strings.Split(ansi.Hardwrap(strings.Join(lines, "\n"), width, true), "\n")
}

// flagsFor returns the flags that read and fit a source as the screen does.
func flagsFor(src source.Source, s param.Settings, axis model.Axis) (flags []string) {
	if columns := src.Reading.Columns.String(); columns != "" {
		flags = append(flags, "--columns", columns)
	}
	if sheet := src.Reading.Sheet; sheet != "" {
		flags = append(flags, "--sheet", sheet)
	}
	s.Axis, s.HasAxis = axis, true
	return slices.Concat(flags, src.Calibration.Args(), param.Args(append(param.ForFit(), param.ByHand()...), s,
		param.Settings{}))
}

// asArgument keeps a file's name from passing for a flag.
func asArgument(name string) string {
	if strings.HasPrefix(name, "-") && name != source.Stdin {
		return "./" + name
	}
	return name
}

// choice is some tracks, with the way to choose them on the command line:
// by the filter, or else by name if listed is set.
type choice struct {
	source.Selection
	filter string
	listed bool
}

// commands returns the commands that apply the verb to the chosen tracks: one for each
// simulation, and one for all the files that are read and calibrated alike.
func (c choice) commands(verb string, s param.Settings, more ...string) (commands []command) {
	flagsOf := func(p source.Part) []string { return flagsFor(p.Source, s, s.AxisAmong(p.Axes())) }
	for rest := slices.Clone(c.Selection); len(rest) > 0; {
		first, flags := rest[0], flagsOf(rest[0])
		var alike source.Selection
		rest = slices.DeleteFunc(rest, func(p source.Part) bool {
			same := p.Source == first.Source || p.File != nil && slices.Equal(flagsOf(p), flags)
			if same {
				alike = append(alike, p)
			}
			return same
		})
		if first.File == nil {
			commands = append(commands, command{
				append([]string{"corral", "simulate"}, first.Simulated.Args()...),
				slices.Concat([]string{"corral", verb, source.Stdin}, flags, c.trackFlags(alike), more),
			})
			continue
		}
		words := []string{"corral", verb}
		for _, p := range alike {
			words = append(words, asArgument(p.Name))
		}
		commands = append(commands, command{slices.Concat(words, flags, c.trackFlags(alike), more)})
	}
	return commands
}

func (c choice) trackFlags(parts source.Selection) (flags []string) {
	if !c.listed && c.filter != "" {
		return []string{"--filter", c.filter}
	}
	for _, p := range parts {
		for i := 0; c.listed && i < len(p.Chosen); i++ {
			name, _ := p.Outline(p.Chosen[i])
			if len(parts) > 1 {
				name = asArgument(p.Name) + ":" + name
			}
			flags = append(flags, "--track", name)
		}
	}
	return flags
}

// showCommands lists the commands, with a caveat unless that is empty.
func (sh *shell) showCommands(commands []command, caveat string) {
	q := quoting{windows: runtime.GOOS == "windows" && !sh.cfg.Guest, ascii: sh.theme.ASCII}
	var entries []entry
	var texts []string
	for _, c := range commands {
		entries = append(entries, entry{}, entry{verbatim: func(width int) []string { return q.lines(c, width) }})
		texts = append(texts, strings.Join(q.words(c), " "))
	}
	entries = append(entries, entry{},
		entry{text: sh.theme.faint("Add --format csv or --format json for every field and digit.")},
		entry{text: caveat})
	sh.page("The command that gives these numbers", entries...).copyable = strings.Join(texts, "\n")
}
