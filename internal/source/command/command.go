// Package command writes the command line that gives a result, quoted for a shell.
//
// Start at [Line].
package command

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// Line is a pipeline: the words of each program, not yet quoted.
type Line [][]string

// Quoting is the way that a user's shell takes words.
type Quoting struct{ Windows, ASCII bool }

var plainWord = regexp.MustCompile(`^[A-Za-z0-9_+:./-]+$`)

// quote makes one word of s: for any POSIX shell, or else for both cmd and PowerShell.
func (q Quoting) quote(s string) string {
	unprintable := func(r rune) bool { return show.Steers(r) || q.ASCII && r > '~' }
	switch {
	case plainWord.MatchString(s), !q.Windows &&
		plainWord.MatchString(strings.NewReplacer("=", "", ",", "").Replace(s)) && s[0] != '=':
		return s
	case q.Windows:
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

func (q Quoting) words(c Line) (words []string) {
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

// Text returns the command on one line.
func (q Quoting) Text(c Line) string { return strings.Join(q.words(c), " ") }

// Lines breaks a command to a width, in a way that a POSIX shell puts together again.
func (q Quoting) Lines(c Line, width int) []string {
	words := q.words(c)
	lines := []string{words[0]}
	for i, word := range words[1:] {
		needs := len(word)
		if strings.HasPrefix(word, "--") && i+2 < len(words) {
			needs += 1 + len(words[i+2]) // keep a flag with its value
		}
		if last := &lines[len(lines)-1]; q.Windows || len(*last)+needs+3 <= width {
			*last += " " + word
		} else {
			*last += ` \`
			lines = append(lines, "  "+word)
		}
	}
	return strings.Split(ansi.Hardwrap(strings.Join(lines, "\n"), width, true), "\n")
}

// Flags returns the flags that read and fit a source under some settings.
func Flags(src source.Source, s param.Settings, axis model.Axis) (flags []string) {
	if columns := src.Reading.Columns.String(); columns != "" {
		flags = append(flags, "--columns", columns)
	}
	if sheet := src.Reading.Sheet; sheet != "" {
		flags = append(flags, "--sheet", sheet)
	}
	if by := src.Reading.By; by != "" {
		flags = append(flags, "--by", by)
	}
	s.Axis, s.HasAxis = axis, true
	return slices.Concat(flags, src.Calibration.Args(), param.Args(append(param.ForFit(), param.ByHand()...), s,
		param.Settings{}))
}

// Argument keeps a file's name from passing for a flag.
func Argument(name string) string {
	if strings.HasPrefix(name, "-") && name != source.Stdin {
		return "./" + name
	}
	return name
}

// The ways in which the command of some conditions may fall short.
const (
	Different = "These files are calibrated differently, and the command gives them all the first one's calibration."
	Samples   = "The samples are in the folder sample_tracks of corral's source."
)

// OfConditions returns the command that applies a verb to some conditions. It reports
// whether all their files are read and calibrated alike, as one command must have them.
func OfConditions(
	verb string, conditions []source.Condition, sel source.Selection, s param.Settings, axis model.Axis,
	more ...string,
) (line Line, alike bool) {
	words := []string{"corral", verb}
	var flags []string
	alike = true
	for i, c := range conditions {
		if i == 0 || c.Path != conditions[i-1].Path || c.Label() == c.Path { // the values of a column share their path
			words = append(words, Argument(c.Path))
		}
		for _, part := range c.Parts {
			own := Flags(part.Source, s, axis)
			if flags == nil {
				flags = own
			}
			alike = alike && slices.Equal(own, flags)
		}
	}
	ofModel := param.Args(param.ForPopulations(), s, param.Settings{})
	return Line{slices.Concat(words, flags, sel.Args(), ofModel, more)}, alike
}
