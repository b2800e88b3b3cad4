package ui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model/trackfile"
)

// chooser shows the first rows of a table, and lets the user say what each column holds.
type chooser struct {
	*shell
	failure *trackfile.Error
	roles   []string // of each column
	list    list
	cancel  func()
	read    func(trackfile.Columns)
}

func newChooser(sh *shell, failure *trackfile.Error, cancel func(), read func(trackfile.Columns)) *chooser {
	longest := slices.MaxFunc(failure.Rows, func(a, b []string) int { return len(a) - len(b) })
	c := &chooser{shell: sh, failure: failure, roles: make([]string, len(longest)), cancel: cancel, read: read}
	suggested := failure.Suggested.Roles()
	for i := range c.roles {
		c.roles[i] = suggested[i]
	}
	return c
}

func (c *chooser) screen() screen {
	roleOf := map[string]string{
		"x": "x", "y": "y", "z": "z", "f": "frame", "t": "t", "i": "track", "s": "sigma", "c": "cell", "space": "",
	}
	return screen{
		actions: []action{
			bind("left right h l", "←/→", "column", "choose a column", signed("left h", 1,
				func(by int) { c.list.move(by, len(c.roles)) })),
			bind("x y z f t i s c space", "space", "skip", "give the column a role",
				func(pressed string) { c.assign(roleOf[pressed]) }),
			on("enter", "read the file", "read the file", c.confirm),
			bind("esc q", "esc/q", "cancel", "cancel", just(c.cancel)),
		},
		hint: "Press x, y, z, f (frame), t (time), i (track ID), c (cell) or s (sigma).",
		draw: c.draw,
	}
}

func (c *chooser) assign(role string) {
	if at := slices.Index(c.roles, role); at >= 0 {
		c.roles[at] = ""
	}
	c.roles[c.list.cursor] = role
	c.list.move(1, len(c.roles))
}

func (c *chooser) confirm() {
	var items []string
	for i, role := range c.roles {
		if role != "" {
			items = append(items, fmt.Sprintf("%s=%d", role, i+1))
		}
	}
	columns, err := trackfile.ParseColumns(strings.Join(items, ","))
	if err != nil {
		c.status = "Give at least one column a role: press x on the x column."
		return
	}
	c.read(columns)
}

func (c *chooser) draw(body size) block {
	const cell = 12
	th, inner := c.theme, body.inner()
	from, to := c.list.window((inner.width-1)/(cell+1), len(c.roles))
	table := make([][]string, 2+len(c.failure.Rows))
	for j := from; j < to; j++ {
		role := fmt.Sprintf("%*s", cell, cmp.Or(c.roles[j], "?"))
		if j == c.list.cursor {
			role = th.chosen.Render(">" + role[1:])
		}
		table[0], table[1] = append(table[0], th.faint(fmt.Sprint("column ", j+1))), append(table[1], th.bold(role))
		for i, row := range c.failure.Rows {
			if j < len(row) {
				table[i+2] = append(table[i+2], ansi.Truncate(th.Spell(show.Clean(row[j])), cell, "~"))
			}
		}
	}
	lines := th.paragraphs(inner.width, show.Clean(c.failure.File+": "+c.failure.Cause+"."),
		show.Clean(c.failure.Remedy+"."), "")
	footer := ""
	if to < len(c.roles) {
		footer = show.Count(len(c.roles)-to, "more column")
	}
	return th.pane("Which column is which?", footer, append(lines, th.columns(table, 0, 1)...), body).
		onClick(func(x, _ int) { c.list.cursor = min(from+max(x-1, 0)/(cell+1), to-1) })
}
