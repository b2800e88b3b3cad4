package ui

import (
	"charm.land/lipgloss/v2"
)

// entry is a heading, a paragraph, a term with its text, or lines that must not be rewrapped.
type entry struct {
	heading, term, text string
	verbatim            func(width int) []string
}

// pager shows text that may be longer than the screen. It has no side borders,
// so that its lines can be selected with the mouse.
type pager struct {
	*shell
	title   string
	entries []entry
	// copyable, unless empty, is offered for the clipboard.
	copyable string
	first    int
	// sought, unless empty, is a term to scroll to and point out.
	sought   string
	scrolled bool
}

// page covers the views with a text.
func (sh *shell) page(title string, entries ...entry) *pager {
	p := &pager{shell: sh, title: title, entries: entries}
	sh.overlay = p
	return p
}

func (p *pager) scroll(by int) { p.first, p.scrolled = max(p.first+by, 0), true }

func (p *pager) screen() screen {
	actions := append(listActions("scroll", p.scroll),
		bind("esc q enter ? i g c", "esc/q", "close", "close", just(func() { p.overlay = nil })))
	if p.copyable != "" {
		actions = append(actions, on("y", "copy", "copy", func() { p.copy(p.copyable, "it") }))
	}
	return screen{actions: actions, selectable: p.copyable != "", draw: p.draw}
}

func (p *pager) lines(th theme, width int) (lines []string) {
	indent := 0
	for _, e := range p.entries {
		indent = max(indent, lipgloss.Width(th.Spell(e.term))+3)
	}
	for _, e := range p.entries {
		switch {
		case e.heading != "":
			if len(lines) > 0 {
				lines = append(lines, "")
			}
			lines = append(lines, " "+th.bold(e.heading))
		case e.verbatim != nil:
			lines = append(lines, e.verbatim(width)...)
		case e.term == "":
			lines = append(lines, th.paragraphs(min(width, 110), e.text)...)
		default:
			term := " " + e.term
			if e.term == p.sought {
				term = th.chosen.Render(">" + e.term)
			}
			if e.term == p.sought && !p.scrolled {
				p.first = len(lines)
			}
			for _, line := range th.wrap(e.text, min(width, 110)-indent-1) {
				lines, term = append(lines, th.fit(term, indent)+line), ""
			}
		}
	}
	return lines
}

func (p *pager) draw(s size) block {
	th := p.theme
	lines, visible := p.lines(th, s.width), s.height-2
	p.first = max(min(p.first, len(lines)-visible), 0)
	footer := ""
	if p.first+visible < len(lines) {
		footer = "more below"
	}
	shown := th.block(lines[p.first:min(p.first+visible, len(lines))], size{s.width, visible})
	return above(line(th.rule(th.bold(p.title), s.width)), shown, line(th.rule(th.faint(footer), s.width))).
		onScroll(func(by int) { p.scroll(3 * by) })
}
