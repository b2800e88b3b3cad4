// Package ui is the explorer: a Bubble Tea program with a component for each view.
//
// Start at [NewProgram], and then app.go, which routes keys and results. Each *_view.go is a tab, and each *_page.go a
// page of the All view. Each takes the parts of workspace.go that it needs. A key only changes
// settings; catchUp then starts the jobs that those need (docs/architecture.md). keys.go defines an action, from which
// the palette, the help and the key line are drawn.
package ui

import (
	"cmp"
	"context"
	"errors"
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/work"
	"github.com/corral/corral/ui/plot"
)

// Config sets up one explorer.
type Config struct {
	// Paths are the files and folders to open. With none, the samples open.
	Paths []string
	// Tracks are the names of which the longest is shown first.
	Tracks []string
	// Selection is for the files of Paths. Its Tracks and its Filter have no effect.
	Selection source.Selection
	Opener    source.Opener
	Settings  param.Settings
	Terminal  Terminal
	// Lesson, unless zero, is the one to open on, from 1 to [Lessons].
	Lesson int
	// Guest means that nothing may be written, and that there is no shell to suspend to.
	Guest bool
	// MostFrames bounds a simulation. Zero means a million.
	MostFrames int
	// Pool runs the work that spreads over cores.
	Pool work.Pool
	// Limits, unless empty, heads the help.
	Limits string
	// StateDir is where each file's calibration, columns, marks and selection are
	// remembered. With none, or for a guest, nothing is.
	StateDir string
	// NoMouse leaves the mouse to the terminal at first.
	NoMouse bool
}

// Notice is a message that makes the explorer say something until the next key.
type Notice string

// Terminal is what is known of a terminal without asking it.
type Terminal struct {
	ASCII, Colour bool
	// Console means a font with no braille or rounded corners.
	Console bool
	// Remote means that every byte may cross a slow link.
	Remote bool
	// Dumb means that it cannot show the explorer at all.
	Dumb bool
}

// DetectTerminal reads an environment. With no locale at all it assumes UTF-8
// if hopeful is set, since many systems and SSH clients pass none on.
func DetectTerminal(env []string, hopeful bool) Terminal {
	get := func(name string) (value string) {
		for _, pair := range env {
			if v, ok := strings.CutPrefix(pair, name+"="); ok {
				value = v
			}
		}
		return value
	}
	term, locale := get("TERM"), strings.ToLower(cmp.Or(get("LC_ALL"), get("LC_CTYPE"), get("LANG")))
	antique := strings.HasPrefix(term, "vt") && !strings.HasPrefix(term, "vte")
	utf8 := strings.Contains(locale, "utf-8") || strings.Contains(locale, "utf8") || locale == "" && hopeful
	return Terminal{
		ASCII: antique || !utf8, Colour: get("NO_COLOR") == "" && !antique && term != "dumb",
		Console: term == "linux", Remote: get("SSH_CONNECTION") != "", Dumb: term == "dumb",
	}
}

// Style returns the way to draw charts on the terminal.
func (t Terminal) Style() plot.Style {
	style := plot.Style{ASCII: t.ASCII, Square: t.Console, Braille: !t.Console, Thrifty: t.Remote}
	if t.Colour {
		return style.Coloured()
	}
	return style
}

// NewProgram returns an explorer whose background work ends when ctx does.
func NewProgram(ctx context.Context, cfg Config, options ...tea.ProgramOption) *tea.Program {
	profile, rate := colorprofile.ASCII, 120
	if cfg.Terminal.Colour {
		profile = colorprofile.ANSI
	}
	if cfg.Terminal.Remote {
		rate = 40
	}
	return tea.NewProgram(newApp(ctx, cfg), append(options, tea.WithContext(ctx), tea.WithColorProfile(profile),
		tea.WithFPS(rate))...)
}

// Failures returns why files of Config.Paths could not be read, given the
// model that the program's Run has returned.
func Failures(final tea.Model) error {
	if a, ok := final.(*app); ok {
		return errors.Join(a.loader.startFailures...)
	}
	return nil
}
