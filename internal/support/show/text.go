// Package show turns numbers and foreign text into something safe and pleasant to read.
//
// Start at [Number] and [Unit] for numbers, and at [Clean] for text from a file.
package show

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"
)

// Steers reports whether a character could steer a terminal or reorder a line, or is none at all.
func Steers(r rune) bool {
	if r >= ' ' && r <= '~' {
		return false
	}
	return unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp) || r >= utf8.RuneError &&
		r <= 0xffff
}

// Clean replaces the characters that steer.
func Clean(s string) string {
	return strings.Map(func(r rune) rune {
		if Steers(r) {
			return '?'
		}
		return r
	}, s)
}

var spelled = map[rune]string{
	'κ': "k", 'α': "alpha", 'τ': "tau", '✓': "*", '▒': ":", 'µ': "u", 'μ': "u", 'Δ': "d", 'σ': "sigma", 'χ': "chi",
	'²': "2", '√': "sqrt", '±': "+/-", '×': "x", '≈': "~",
	'≥': ">=", '≤': "<=", '–': "-", '—': "-", '−': "-", '·': "-", '…': "...", '’': "'", '“': `"`, '”': `"`, '°': "o",
	'∞': "inf", '←': "left", '→': "right", '↑': "up", '↓': "down", '▲': "^", '▼': "v", '█': "#", '░': ".",
	'─': "-", '│': "|",
}

// ASCII spells s in 7-bit characters.
func ASCII(s string) string {
	if strings.IndexFunc(s, func(r rune) bool { return r >= utf8.RuneSelf }) < 0 {
		return s
	}
	var out strings.Builder
	for _, r := range strings.ReplaceAll(s, " → ", " -> ") { // elsewhere an arrow names a key
		if r < utf8.RuneSelf {
			out.WriteRune(r)
		} else if word, ok := spelled[r]; ok {
			out.WriteString(word)
		} else {
			out.WriteByte('?')
		}
	}
	return out.String()
}

// ASCIIWriter applies [ASCII] to each write, which must hold whole characters.
type ASCIIWriter struct{ io.Writer }

func (w ASCIIWriter) Write(p []byte) (int, error) {
	_, err := io.WriteString(w.Writer, ASCII(string(p)))
	return len(p), err
}

// Width returns the cells that s takes. It is [ansi.StringWidth], several times
// faster on the characters and styles that the screen is drawn with.
func Width(s string) (cells int) {
	styling := false
	for _, r := range s {
		switch {
		case styling && (r == '[' || r == ';' || r >= '0' && r <= '9'):
		case styling && r != 'm':
			return ansi.StringWidth(s)
		case styling || r == '\x1b':
			styling = !styling
		case r >= ' ' && r <= '~', r >= '─' && r <= '▟', r >= '⠀' &&
			r <= '⣿', strings.ContainsRune("•∙■○●καµ²Δ–·±×←→↑↓↖↗↘↙", r):
			cells++
		default:
			return ansi.StringWidth(s)
		}
	}
	return cells
}

// Wrap breaks s into lines of at most width cells.
func Wrap(s string, width int) []string {
	const unbreakable = "\u2011" // ansi.Wrap breaks at every hyphen, even in a --flag
	s = ansi.Wrap(strings.ReplaceAll(s, "-", unbreakable), max(width, 1), "")
	return strings.Split(strings.ReplaceAll(s, unbreakable, "-"), "\n")
}

// Columns lines up rows of cells, gap spaces apart. The first left columns are
// set flush left, and the others flush right. Each cell goes through spell first.
func Columns(rows [][]string, left, gap int, spell func(string) string) []string {
	var widths []int
	for _, row := range rows {
		for j, cell := range row {
			if j == len(widths) {
				widths = append(widths, 0)
			}
			widths[j] = max(widths[j], Width(spell(cell)))
		}
	}
	lines := make([]string, len(rows))
	for i, row := range rows {
		var line strings.Builder
		for j, cell := range row {
			cell = spell(cell)
			pad := strings.Repeat(" ", widths[j]-Width(cell))
			if j > 0 {
				line.WriteString(strings.Repeat(" ", gap))
			}
			if j < left {
				line.WriteString(cell + pad)
			} else {
				line.WriteString(pad + cell)
			}
		}
		lines[i] = strings.TrimRight(line.String(), " ")
	}
	return lines
}

// Shortened returns names that are at most so many cells wide. If any is wider, all lose the words that they
// start and end with in common. One that is still too wide then loses its middle.
func Shortened(names []string, cells int) []string {
	names = slices.Clone(names)
	tooWide := func(name string) bool { return Width(name) > cells }
	for _, word := range []*regexp.Regexp{firstWord, lastWord} {
		for len(names) > 1 && slices.ContainsFunc(names, tooWide) {
			common := word.FindString(names[0])
			if common == "" || slices.ContainsFunc(names, func(name string) bool {
				return word.FindString(name) != common || name == common
			}) {
				break
			}
			for i, name := range names {
				names[i] = word.ReplaceAllString(name, "")
			}
		}
	}
	for i, name := range names {
		if head := (cells - 1) / 2; tooWide(name) {
			names[i] = ansi.Truncate(name, head, "") + "…" + ansi.TruncateLeft(name, head+Width(name)-cells+1, "")
		}
	}
	return names
}

var firstWord, lastWord = regexp.MustCompile(`^[^-_./: ]*[-_./: ]`), regexp.MustCompile(`[-_./ ][^-_./ ]*$`)

// Stop ends a text with a full stop, unless it has one.
func Stop(text string) string { return strings.TrimSuffix(text, ".") + "." }

// Capital gives a text a capital, unless it starts with a symbol.
func Capital(text string) string {
	if text == "" || text[0] > 'z' {
		return text
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

// Listed joins some words as a sentence does. Past a few it counts the rest.
func Listed(words []string) string {
	const most = 4
	if len(words) > most {
		words = append(slices.Clone(words[:most-1]), fmt.Sprint(len(words)-most+1, " more"))
	}
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " and " + words[len(words)-1]
}
