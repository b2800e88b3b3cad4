package ui

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/corral/corral/internal/support/show"
)

// view is one tab. Its state is its own.
type view interface {
	sheet
	// purpose says in a few words what it is for.
	purpose() string
}

// sheet is what fills a tab: a view, or a page of one.
type sheet interface {
	name() string
	// screen is also called while the view is hidden, for the help, but never before the first quick fit is in.
	screen() screen
	// catchUp starts the work that the view needs if it is visible, and stops it if not.
	catchUp(visible bool)
}

// extendedView is a view with keys that work in every view, or with pages of its own.
type extendedView interface {
	everywhere() []action
	pages() []keyGroup
}

// newViews lists the tabs, of which there may be nine. The first is home. Messages name them by their numbers,
// so a new one goes last.
func newViews(w *workspace) []view {
	track, lab := newTrackView(w), newLabView(w)
	return []view{track, newChecksView(w), newBiasView(w), lab, newAllView(w), newLearnView(w, track, lab)}
}

// screen is what fills the body: a view, or something laid over the views.
type screen struct {
	actions []action
	draw    func(size) block
	hint    string
	// stated, unless empty, is a line over the hint that says what is selected.
	stated string
	// subject names what it is about, if that is not the open track.
	subject string
	// selectable leaves the mouse to the terminal.
	selectable bool
	// controls, unless nil, are the parameters that it shows.
	controls *controls
	// typed, unless nil, takes pasted text and every key that no action does.
	typed func(tea.Msg)
}

// app routes keys, clicks and results to the views, and frames what they draw.
type app struct {
	*workspace
	views []view
	size  size
	// While hold runs, View repeats the last frame.
	hold  job
	frame block
	// dragged is the zone in which a button of the mouse went down.
	dragged zone
}

func newApp(ctx context.Context, cfg Config) *app {
	cfg.MostFrames = cmp.Or(cfg.MostFrames, 1_000_000)
	a := &app{workspace: newWorkspace(newShell(ctx, cfg))}
	a.views = newViews(a.workspace)
	a.home, a.current = a.views[0], a.views[0]
	for _, v := range a.views {
		if all, ok := v.(*allView); ok {
			a.showCells = func() { all.open(all.cells) }
		}
	}
	return a
}

func (a *app) Init() tea.Cmd {
	a.openAtStart(a.startLesson)
	return a.catchUpAll()
}

// startLesson starts the one that the configuration names, if any.
func (a *app) startLesson() {
	for _, v := range a.views {
		if learn, ok := v.(*learnView); ok && a.cfg.Lesson > 0 {
			a.status = ""
			learn.start(a.cfg.Lesson - 1)
		}
	}
}

func (a *app) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	a.hold.stop()
	refitting := a.fitter.quick.running()
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		a.size = size{msg.Width, msg.Height}
	case tea.KeyPressMsg:
		a.press(msg)
	case tea.MouseMsg:
		a.point(msg)
	case tea.PasteMsg:
		if a.prompt != nil {
			a.prompt.edit(msg)
		} else if typed := a.screen().typed; typed != nil {
			typed(msg)
		}
	case Notice:
		a.status = string(msg)
	case outcome:
		msg.deliver()
	}
	cmd := a.catchUpAll()
	// What is being written is finished first.
	if a.quitting && !a.saving() && !a.memory.job.running() && a.reporter.name == "" {
		return a, tea.Quit
	}
	if _, pressed := msg.(tea.KeyPressMsg); pressed && !refitting && a.fitter.quick.running() {
		// Most refits end within a moment, and a frame drawn before that would only delay theirs.
		cmd = tea.Batch(cmd, a.hold.wait(a.ctx, 12*time.Millisecond))
	}
	return a, cmd
}

// catchUpAll starts whatever work the screen now needs, and stops what it no longer does.
func (a *app) catchUpAll() tea.Cmd {
	a.loader.catchUp(a.shell)
	a.keepSelection()
	a.memory.catchUp(a.shell)
	a.reporter.catchUp(a.shell, a.exporter)
	if !a.files.empty() {
		a.catalog.refresh(&a.files)
		a.selection.catchUp()
		for _, v := range a.views {
			v.catchUp(v == a.current)
		}
		a.opened.refit()
	}
	return a.takeCommands()
}

// goTo shows a view, and not any page of it that was open.
func (a *app) goTo(v view) {
	if v == a.current {
		v.catchUp(false)
	}
	a.current, a.overlay, a.cameFrom = v, nil, nil
	if learn, ok := v.(*learnView); ok {
		learn.enter()
	}
}

// point passes a click or a turn of the wheel to what was drawn under it, and a drag to where that began.
func (a *app) point(msg tea.MouseMsg) {
	_, released := msg.(tea.MouseReleaseMsg)
	_, moved := msg.(tea.MouseMotionMsg)
	m := msg.Mouse()
	if a.prompt != nil {
		return
	}
	if !released && !moved {
		a.interrupt()
		a.dragged = a.frame.tracking(m)
		a.frame.point(m)
	}
	if z := a.dragged; z.track != nil {
		z.track(msg, m.X-z.x, m.Y-z.y)
	}
	if released {
		a.dragged = zone{}
	}
}

func (a *app) screen() screen {
	switch {
	case a.loader.job.running():
		return a.loadingScreen()
	case a.overlay != nil:
		return a.overlay.screen()
	case a.modal():
		return screen{draw: func(size) block { return block{} }}
	}
	return a.current.screen()
}

// modal reports whether something has taken the keys from the views.
func (a *app) modal() bool {
	return a.overlay != nil || a.loader.job.running() || a.files.empty() || a.fitter.scene.in == nil
}

func (a *app) View() tea.View {
	if !a.hold.running() {
		a.frame = a.draw()
	}
	v := tea.NewView(strings.Join(a.frame.lines, "\n"))
	v.AltScreen = true
	if a.mouse && (a.overlay == nil || !a.overlay.screen().selectable) {
		v.MouseMode = tea.MouseModeCellMotion
	}
	return v
}

// draw draws the whole screen, in exactly its size.
func (a *app) draw() block {
	th, width := a.theme, a.size.width
	if width < smallest.width || a.size.height < smallest.height {
		text := fmt.Sprintf("corral needs a window of %d×%d or more. q quits.", smallest.width, smallest.height)
		return th.block(th.wrap(text, width), a.size)
	}
	s := a.screen()
	foot := []string{" " + cmp.Or(a.reporter.progress(th), s.hint)}
	switch {
	case a.prompt != nil:
		foot = []string{inputLine(th, a.prompt.label, a.prompt.input, width)}
	case a.status != "":
		foot = th.paragraphs(width, a.status)
		foot = foot[:min(len(foot), 3)]
		for i := range foot {
			foot[i] = th.bold(foot[i])
		}
	case a.guide != nil && !a.modal() && a.guide.shown():
		foot = a.guide.banner(width)
	}
	if s.stated != "" {
		foot = slices.Insert(foot, 0, " "+s.stated)
	}
	if !a.files.empty() && !a.loader.job.running() { // it bears on every view
		for _, r := range overrideRemarks(a.files.source(), a.files.trying()) {
			foot = slices.Insert(foot, 0, r.line(th, width))
		}
	}
	foot = append(foot, a.keyLine(s))
	area := size{width, a.size.height - 1 - len(foot)}
	body := s.draw(area)
	body.lines = th.block(body.lines, area).lines
	return above(a.header(s), body, th.block(foot, size{width, len(foot)}))
}

func (a *app) header(s screen) block {
	th, tabs := a.theme, []block{}
	if a.size.width >= 100 {
		tabs = append(tabs, line(th.bold(" corral ")))
	}
	for i, v := range a.views {
		name := fmt.Sprintf("%d %s", i+1, v.name())
		text := " " + name + " "
		if v == a.current {
			text = th.chosen.Render("[" + name + "]")
		}
		tabs = append(tabs, line(text).onClick(func(int, int) {
			if !a.files.empty() && !a.loader.job.running() {
				a.goTo(v)
			}
		}))
	}
	header := beside(tabs...)
	room := a.size.width - show.Width(header.lines[0]) - 2
	whereabouts := cmp.Or(s.subject, a.opened.whereabouts(room))
	header.lines[0] = th.spread(header.lines[0], whereabouts+" ", a.size.width)
	return header
}
