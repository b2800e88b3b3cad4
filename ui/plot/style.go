// Package plot draws charts as text: a chart and a size in, exactly that many cells out.
//
// Start at [Render], which draws on the canvas of canvas.go, or for a map at [ViewOf].
package plot

import (
	"cmp"
	"strings"

	"charm.land/lipgloss/v2"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/support/show"
)

// Style says what a terminal can show.
type Style struct {
	ASCII   bool // 7-bit characters only
	Square  bool // no rounded corners or dashes, as on the Linux console
	Braille bool // ignored with ASCII
	// Thrifty saves bytes: frames have the terminal's own ink.
	Thrifty bool
	on, off [chart.Inks]string
}

// Coloured returns the style with each ink in one of the 16 ANSI colours.
// Data keep the terminal's own. White is avoided, and yellow is kept from text, for light backgrounds.
func (s Style) Coloured() Style {
	plain := lipgloss.NewStyle()
	for ink, style := range map[chart.Ink]lipgloss.Style{
		chart.Faint: plain.Faint(true), chart.Raw: plain.Foreground(lipgloss.Red),
		chart.Corrected: plain.Foreground(lipgloss.Cyan), chart.Best: plain.Foreground(lipgloss.Green),
		chart.Hand: plain.Foreground(lipgloss.Blue), chart.Truth: plain.Bold(true),
		chart.Slowed: plain.Foreground(lipgloss.Magenta), chart.Free: plain.Foreground(lipgloss.Blue),
		chart.Marker: plain.Faint(true), chart.Alert: plain.Foreground(lipgloss.Red),
		chart.Other: plain.Foreground(lipgloss.Yellow), chart.Partly: plain.Foreground(lipgloss.Green),
		chart.Driven: plain.Foreground(lipgloss.Cyan), chart.Unsure: plain.Foreground(lipgloss.Magenta),
		chart.Guided:   plain.Foreground(lipgloss.Green),
		chart.Group(1): plain.Foreground(lipgloss.Yellow), chart.Group(2): plain.Foreground(lipgloss.Cyan),
		chart.Group(3): plain.Foreground(lipgloss.Green), chart.Group(4): plain.Foreground(lipgloss.Magenta),
		chart.Group(5): plain.Foreground(lipgloss.Red),
	} {
		// Rendering once, and keeping the two ends, spares thousands of renders a frame.
		s.on[ink], s.off[ink], _ = strings.Cut(style.Render("|"), "|")
	}
	return s
}

// Paint returns the text in an ink.
func (s Style) Paint(ink chart.Ink, text string) string {
	if text == "" {
		return ""
	}
	return s.on[ink] + text + s.off[ink]
}

// Frame returns the ink of axes and frames.
func (s Style) Frame() chart.Ink {
	if s.Thrifty {
		return chart.Data
	}
	return chart.Faint
}

// Spell returns the text in characters that the terminal has.
func (s Style) Spell(text string) string {
	if s.ASCII {
		return show.ASCII(text)
	}
	return text
}

func (s Style) braille() bool { return s.Braille && !s.ASCII }

// pick chooses a character for a full font, a console font, or ASCII.
func (s Style) pick(choices string) rune {
	runes := []rune(choices)
	switch {
	case s.ASCII:
		return runes[2]
	case s.Square:
		return runes[1]
	}
	return runes[0]
}

// mark returns the character that draws a series without braille. Each ink has
// its own, so that colour is never needed.
func (s Style) mark(series chart.Series) rune {
	switch ink := series.Ink; {
	case series.Kind == chart.Bars:
		return s.pick("██#")
	case series.Kind == chart.Vertical:
		return s.pick(cmp.Or([chart.Inks]string{chart.Raw: "┆!!", chart.Corrected: "││|", chart.Best: "║║#",
			chart.Truth: "┃tt"}[ink], "┊::"))
	case series.Kind == chart.Level && ink == chart.Faint:
		return s.pick("--.")
	case series.Thin && ink == chart.Data:
		return s.pick("··.")
	case (series.Kind == chart.Dots || series.Kind == chart.Marks) && ink == chart.Data:
		return s.pick("••o")
	case series.Kind == chart.Marks && ink == chart.Best:
		return 'O'
	case series.Kind == chart.Marks && ink == chart.Truth:
		return s.pick("■■@")
	case ink >= chart.FirstGroup:
		return s.pick([...]string{"∙∙*", "■■@", "+++", "ooo", "###", "%%%"}[ink-chart.FirstGroup])
	}
	return s.pick([chart.Inks]string{
		chart.Data: "∙∙*", chart.Faint: "··.", chart.Raw: "○--", chart.Corrected: "●==", chart.Best: "══#",
		chart.Hand: "yyy", chart.Truth: "ttt", chart.Slowed: "~~~", chart.Free: "+++", chart.Marker: "··.",
		chart.Alert: "xxx", chart.Other: "■■@", chart.Partly: "hhh", chart.Driven: ">>>", chart.Unsure: "???",
		chart.Guided: "##%",
	}[series.Ink])
}
