package ui

import (
	"fmt"
	"slices"
	"strings"

	"charm.land/bubbles/v2/key"
	tea "charm.land/bubbletea/v2"

	"github.com/corral/corral/internal/support/show"
)

// action is something that the user can do, with its keys if it has any. The
// palette, the help, the key line and the key reference are all drawn from actions.
type action struct {
	key.Binding
	// brief is the word for the key line. Without one, the key is only in the help.
	brief string
	do    func(pressed string)
	// purpose holds more words by which the palette finds it.
	purpose string
	// byKey, unless nil, says what each key does by itself. It is empty for one that only moves a cursor.
	byKey []string
}

// about returns the action with words for what it is for.
func (a action) about(purpose string) action {
	a.purpose = purpose
	return a
}

// each returns the action with a row in the palette for each of its keys.
func (a action) each(names ...string) action {
	a.byKey = names
	return a
}

// moving returns the action with no row in the palette, which it would only clutter.
func (a action) moving() action {
	a.byKey = []string{}
	return a
}

// firstKey is empty if the action has none.
func (a action) firstKey() string {
	if keys := a.Keys(); len(keys) > 0 {
		return keys[0]
	}
	return ""
}

// bind makes an action. keys are apart by spaces, and label is how they are shown.
func bind(keys, label, brief, help string, do func(pressed string)) action {
	binding := key.NewBinding(key.WithKeys(strings.Fields(keys)...), key.WithHelp(label, help))
	return action{Binding: binding, brief: brief, do: do}
}

// on makes the action of one key.
func on(key, brief, help string, do func()) action { return bind(key, key, brief, help, just(do)) }

// rare makes an action that has no key, and is run from the palette.
func rare(help string, do func()) action { return on("", "", help, do) }

// just adapts a method that does the same for each of its keys.
func just(do func()) func(string) { return func(string) { do() } }

// signed adapts a method that moves, by -amount for the keys named and by amount for the others.
func signed(backward string, amount int, do func(by int)) func(string) {
	return func(pressed string) {
		if slices.Contains(strings.Fields(backward), pressed) {
			do(-amount)
		} else {
			do(amount)
		}
	}
}

// offeredIf returns the word for the key line if the key has something to do now.
func offeredIf(applies bool, brief string) string {
	if applies {
		return brief
	}
	return ""
}

// backAction closes a page.
func backAction(close func()) action { return bind("esc q", "esc/q", "back", "go back", just(close)) }

// listActions move through a list.
func listActions(brief string, move func(by int)) []action {
	return []action{
		bind("up down k j", "↑/↓", brief, "move up or down (also k, j)", signed("up k", 1, move)).moving(),
		bind("pgup pgdown", "pgup/pgdn", "", "move by a page", signed("pgup", 10, move)).moving(),
		bind("home end", "home/end", "", "go to the first or last", signed("home", 1<<30, move)).moving(),
	}
}

func (a *app) quit() { a.quitting = true }

// lastResortActions work even under an overlay.
func (a *app) lastResortActions() []action {
	quit := bind("q ctrl+c", "q", offeredIf(a.overlay == nil, "quit"),
		"quit, once any overlay is closed; ctrl+c quits at once", just(a.quit))
	return append([]action{quit}, a.suspendActions()...)
}

// suspendActions are none for a guest, who has no shell.
func (a *app) suspendActions() []action {
	if a.cfg.Guest {
		return nil
	}
	return []action{on("ctrl+z", "", "suspend", func() { a.run(tea.Suspend) })}
}

func (a *app) globalActions() []action {
	var digits, views []string
	for i, v := range a.views {
		digits = append(digits, fmt.Sprint(i+1))
		views = append(views, "go to the "+v.name()+" view: "+v.purpose())
	}
	actions := []action{
		bind(strings.Join(digits, " "), fmt.Sprint("1-", len(a.views)), "", "go to a view",
			func(pressed string) { a.goTo(a.views[pressed[0]-'1']) }).each(views...),
	}
	for _, v := range a.views {
		if extended, ok := v.(extendedView); ok {
			actions = append(actions, extended.everywhere()...)
		}
	}
	return slices.Concat(actions, a.fileActions(), []action{
		on("g", "", "show the glossary", a.showGlossary).about("words terms symbols meaning"),
		on("b", "", "switch between braille and plain dots",
			func() { a.theme.Braille = !a.theme.Braille }).about("font"),
		on("M", "", "leave the mouse to the terminal, for selecting text, or take it again", a.toggleMouse),
		on("esc", "", "go back", a.goBack),
		on(":", "find", "find any action or parameter by what it is for", a.showPalette).moving(),
		on("?", "help", "show the help, with every key", a.showHelp),
	})
}

// actions returns all that the keys do now. The first match wins.
func (a *app) actions(s screen) []action {
	if s.typed != nil { // letters are text here
		return slices.Concat(s.actions, a.suspendActions(), []action{on("ctrl+c", "", "", a.quit)})
	}
	if a.modal() {
		return slices.Concat(s.actions, a.lastResortActions())
	}
	var guided []action
	if a.guide != nil && a.guide.shown() {
		guided = a.guide.actions()
	}
	return slices.Concat(guided, s.actions, a.globalActions(), a.lastResortActions())
}

func (a *app) press(msg tea.KeyPressMsg) {
	pressed := msg.String()
	if pressed != "q" || a.waiting == nil { // quitting waits for a file to be saved
		a.interrupt()
	}
	if pressed == "ctrl+c" {
		a.reporter.callOff()
	}
	if a.prompt != nil && pressed != "ctrl+c" && pressed != "ctrl+z" {
		a.answer(msg)
		return
	}
	s := a.screen()
	actions := a.actions(s)
	at := slices.IndexFunc(actions, func(act action) bool { return key.Matches(msg, act.Binding) })
	switch {
	case at < 0 && s.typed != nil:
		s.typed(msg)
	case at < 0:
	case a.guide != nil && !a.modal():
		a.guide.press(pressed, func() { actions[at].do(pressed) })
	default:
		actions[at].do(pressed)
	}
}

// mostKeysShown bounds those of a view on the key line.
const mostKeysShown = 7

// keyLine lists the main keys. The fractions, the palette, help and quit are never cut off.
func (a *app) keyLine(s screen) string {
	if a.prompt != nil {
		return " " + a.theme.faint(a.prompt.help)
	}
	entry := func(key, brief string) string { return a.theme.Spell(" " + key + " " + a.theme.faint(brief) + " ") }
	var start, end string
	var entries []string
	taken := map[string]bool{}
	for _, act := range a.actions(s) {
		switch own := entry(act.Help().Key, act.brief); {
		case act.brief == "" || taken[act.firstKey()]:
		case act.brief == "fractions" || act.brief == "find" || act.brief == "help" || act.brief == "quit":
			end += own
		default:
			entries = append(entries, own)
		}
		for _, key := range act.Keys() {
			taken[key] = true
		}
	}
	entries = entries[:min(len(entries), mostKeysShown)]
	fits := func(entries ...string) bool { return show.Width(strings.Join(entries, "")+end) < a.size.width }
	if at := slices.Index(entries, entry("←/→", "change")); at > 0 && !fits(entries...) {
		entries = slices.Replace(entries, at-1, at+1, entry("arrows", "tweak"))
	}
	// The zoom makes any plot readable, so the other keys give way to it.
	zoom := slices.Index(entries, entry("z", "zoom"))
	for i, own := range entries {
		if i < zoom && fits(start, own, entries[zoom]) || i >= zoom && fits(start, own) {
			start += own
		}
	}
	return a.theme.spread(start, end, a.size.width)
}

// keyGroup is a titled list of actions.
type keyGroup struct {
	title   string
	actions []action
	// show, unless nil, brings up the view or the page that they belong to.
	show func()
}

// keyGroupsOf returns the keys of a view and of its pages.
func (a *app) keyGroupsOf(v view) []keyGroup {
	if extended, ok := v.(extendedView); ok {
		return extended.pages()
	}
	return []keyGroup{{v.name() + " view", v.screen().actions, func() { a.goTo(v) }}}
}

// keyGroups lists every key, with those of the first view at the top if that is not nil.
func (a *app) keyGroups(first view) (groups []keyGroup) {
	if first != nil {
		groups = a.keyGroupsOf(first)
	}
	groups = append(groups, keyGroup{"Everywhere", slices.Concat(a.globalActions(), a.lastResortActions()), nil})
	for _, v := range a.views {
		if v != first {
			groups = append(groups, a.keyGroupsOf(v)...)
		}
	}
	return groups
}
