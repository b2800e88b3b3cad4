package ui

import "slices"

// scrolled returns the first of count rows to show so that the cursor's is
// among the visible ones, moving as little as possible from first.
func scrolled(first, cursor, visible, count int) int {
	return max(min(max(first, cursor-visible+1), cursor, count-visible), 0)
}

// list is a cursor in a scrolling list.
type list struct{ cursor, first int }

func (l *list) move(by, count int) { l.cursor = max(min(l.cursor+by, count-1), 0) }

// window returns the rows to draw. It remembers them, so that the list does not jump.
func (l *list) window(visible, count int) (from, to int) {
	l.first = scrolled(l.first, l.cursor, visible, count)
	return l.first, min(l.first+max(visible, 0), count)
}

// menu draws the visible labels in a pane, with the cursor on one. A click
// puts it there, and a second one takes the label.
func (l *list) menu(th theme, title string, preface, labels []string, take func(), s size) block {
	return l.menuWith(th, title, "", preface, labels, func(by int) { l.move(by, len(labels)) }, take, s)
}

// menuWith is [list.menu] with a footer, and with the function by which the mouse moves the cursor.
func (l *list) menuWith(
	th theme, title, footer string, preface, labels []string, move func(by int), take func(), s size,
) block {
	inner, lines := s.inner(), slices.Clone(preface)
	from, to := l.window(inner.height-len(preface), len(labels))
	for i := from; i < to; i++ {
		if i == l.cursor {
			lines = append(lines, th.chosen.Render(th.fit("> "+labels[i], inner.width)))
		} else {
			lines = append(lines, "  "+labels[i])
		}
	}
	return th.pane(title, footer, lines, s).onScroll(move).onClick(func(_, y int) {
		switch i := from + y - 1 - len(preface); {
		case i < from || i >= to:
		case i == l.cursor:
			take()
		default:
			move(i - l.cursor)
		}
	})
}
