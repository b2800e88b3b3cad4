package ui

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"

	"github.com/corral/corral/internal/support/show"
)

// paletteRow is one row of the palette or the help.
type paletteRow struct {
	// name is shown with the key, which may be empty, and help under the list. purpose is only searched.
	name, key, help, purpose string
	// handicap puts a parameter, a plot or a term after an action that has the same word.
	handicap int
	// run is nil for a heading.
	run func()
}

// rowsOf returns the rows of an action: one, or one for each of its keys that has a name.
func rowsOf(act action) (rows []paletteRow) {
	first := act.firstKey()
	if act.byKey == nil {
		return []paletteRow{{name: act.Help().Desc, key: first, purpose: act.purpose, run: func() { act.do(first) }}}
	}
	for i, name := range act.byKey {
		key := act.Keys()[i]
		rows = append(rows, paletteRow{name: name, key: key, purpose: act.purpose, run: func() { act.do(key) }})
	}
	return rows
}

// showPalette lists every action and parameter that applies to what is on screen.
func (a *app) showPalette() {
	s := a.screen()
	var rows []paletteRow
	taken := map[string]bool{}
	for _, act := range a.actions(s) {
		for _, row := range rowsOf(act) {
			if taken[row.key] {
				row.key = "" // here the key does something else
			}
			if !taken[row.name] {
				rows = append(rows, row)
			}
			taken[row.name] = true
		}
		for _, key := range act.Keys() {
			taken[key] = true
		}
	}
	c := s.controls
	if c == nil {
		c = new(a.opened.sharedControls())
	}
	for i, p := range c.params {
		rows = append(rows, paletteRow{
			name: "set " + p.Name + " (now " + p.Show(&c.settings, c.context) + ")", help: p.Help,
			purpose: p.Flag + " " + p.Group + " parameter " + alsoCalled(p.Flag), handicap: 5,
			run: func() { c.cursor = i; c.askValue() },
		})
	}
	rows = slices.Concat(rows, a.plotRows(), a.glossaryRows())
	a.overlay = &palette{shell: a.shell, title: "Type what you want to do", rows: rows, input: new(newInput(""))}
}

// namedPlot is a plot that the palette can bring up.
type namedPlot struct {
	name string
	show func()
}

// plotter is a view that has plots.
type plotter interface{ plots() []namedPlot }

// plotsOf names those of a view or a page in their order. open goes there.
func plotsOf(focus *plotFocus, open func(), names ...string) (plots []namedPlot) {
	for i, name := range names {
		plots = append(plots, namedPlot{name, func() {
			open()
			focus.zoomOn(i)
		}})
	}
	return plots
}

// plotRows come after the actions that have the same words.
func (a *app) plotRows() (rows []paletteRow) {
	for _, v := range a.views {
		if p, ok := v.(plotter); ok {
			for _, plot := range p.plots() {
				rows = append(rows, paletteRow{name: "plot " + plot.name, handicap: 30, run: plot.show})
			}
		}
	}
	return rows
}

// glossaryRows open the glossary at each of its terms.
func (a *app) glossaryRows() (rows []paletteRow) {
	for _, e := range glossary() {
		if e.term != "" {
			rows = append(rows, paletteRow{name: "explain " + e.term, help: e.text, handicap: 40, run: func() {
				a.page("Glossary", glossary()...).sought = e.term
			}})
		}
	}
	return rows
}

// alsoCalled returns other words for a parameter, which has the flag.
func alsoCalled(flag string) string {
	return map[string]string{"dt": "frame rate interval fps", "noise": "localization error precision"}[flag]
}

// showHelp lists the keys of every view. Running a row goes to its view first.
func (a *app) showHelp() {
	var rows []paletteRow
	for _, g := range a.keyGroups(a.current) {
		rows = append(rows, paletteRow{name: g.title})
		for _, act := range g.actions {
			help := act.Help()
			rows = append(rows, paletteRow{
				name: help.Desc, key: cmp.Or(help.Key, ":"), run: func() { a.runFromHelp(g, help.Desc) },
			})
		}
	}
	a.overlay = &palette{shell: a.shell, title: "Keys", preface: a.cfg.Limits, rows: rows, list: list{cursor: 1}}
}

func (a *app) runFromHelp(g keyGroup, help string) {
	here := func() int {
		return slices.IndexFunc(a.actions(a.screen()), func(act action) bool { return act.Help().Desc == help })
	}
	if g.show != nil && (here() < 0 || g.title != a.title()) {
		g.show()
		a.run(a.catchUpAll())
	}
	if at := here(); at >= 0 {
		act := a.actions(a.screen())[at]
		act.do(act.firstKey())
	} else if a.status == "" {
		a.status = "That works only in its own place: " + strings.ToLower(g.title) + "."
	}
}

// title names the view or the page that is shown, as its group of keys is.
func (a *app) title() string {
	if all, ok := a.current.(*allView); ok && all.page != nil {
		return all.page.name()
	}
	return a.current.name() + " view"
}

// palette is a list of things to run. Typing narrows it, if it has an input.
type palette struct {
	*shell
	title, preface string
	rows           []paletteRow
	input          *textinput.Model
	list           list
}

// wordsOf splits a text into words in lower case.
func wordsOf(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.In(r, unicode.L, unicode.N) })
}

// rank says how well a row answers some typed words, each of which must begin one of its own. It is the sum of
// their places, so a word early in the name counts most. It is negative if one is missing.
func (row paletteRow) rank(typed []string) (rank int) {
	text := row.name + " " + row.purpose + " " + row.help
	own := wordsOf(text + " " + show.ASCII(text) + " " + strings.NewReplacer("κ", "kappa", "α", "alpha").Replace(text))
	for _, start := range typed {
		at := slices.IndexFunc(own, func(word string) bool { return strings.HasPrefix(word, start) })
		if at < 0 {
			return -1
		}
		rank += at
	}
	return rank + row.handicap
}

// found returns the rows that answer what is typed, the best first.
func (p *palette) found() []paletteRow {
	if p.input == nil || len(wordsOf(p.input.Value())) == 0 {
		return p.rows
	}
	typed := wordsOf(p.input.Value())
	byRank := map[int][]paletteRow{}
	for _, row := range p.rows {
		if rank := row.rank(typed); rank >= 0 {
			byRank[rank] = append(byRank[rank], row)
		}
	}
	var rows []paletteRow
	for _, rank := range slices.Sorted(maps.Keys(byRank)) {
		rows = append(rows, byRank[rank]...)
	}
	return rows
}

func (p *palette) move(by int) {
	rows := p.found()
	p.list.move(by, len(rows))
	if len(rows) > 0 && rows[p.list.cursor].run == nil { // a heading
		if p.list.cursor == 0 {
			by, p.list.first = 1, 0
		}
		p.list.move(cmp.Compare(by, 0), len(rows))
	}
}

func (p *palette) take() {
	if rows := p.found(); p.list.cursor < len(rows) && rows[p.list.cursor].run != nil {
		p.overlay = nil
		rows[p.list.cursor].run()
	}
}

func (p *palette) screen() screen {
	leave := just(func() { p.overlay = nil })
	s := screen{draw: p.draw}
	if p.input == nil {
		s.hint = "Enter runs the row. One that shows : has no key, and is found by typing there."
		s.actions = append(listActions("choose", p.move), on("enter", "run", "run it", p.take),
			bind("esc q ?", "esc/q", "close", "close", leave))
		return s
	}
	s.actions = []action{
		bind("up down", "↑/↓", "choose", "", signed("up", 1, p.move)),
		bind("pgup pgdown", "", "", "", signed("pgup", 10, p.move)),
		on("enter", "run", "", p.take), bind("esc", "esc", "close", "", leave),
	}
	s.typed = func(msg tea.Msg) { *p.input, _ = p.input.Update(msg); p.list = list{} }
	s.hint = "Nothing here has those words. Try drift, bound, export or calibrate."
	if rows := p.found(); len(rows) > 0 {
		s.hint = rows[p.list.cursor].help
	}
	return s
}

func (p *palette) draw(body size) block {
	const keyWidth = 10
	th, width := p.theme, body.inner().width
	preface := th.paragraphs(width, p.preface)
	if p.input != nil {
		preface = []string{inputLine(th, ":", *p.input, width), ""}
	} else if p.preface == "" {
		preface = nil
	}
	rows := p.found()
	labels := make([]string, len(rows))
	for i, row := range rows {
		labels[i] = th.fit(th.fit(row.key, keyWidth)+row.name, width-2)
		if row.run == nil {
			labels[i] = th.bold(row.name)
		}
	}
	return p.list.menu(th, p.title, preface, labels, p.take, body)
}
