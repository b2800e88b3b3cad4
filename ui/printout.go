package ui

import (
	"context"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/result/drawing"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/source/command"
	"github.com/corral/corral/internal/support/show"
)

// LeastPrintWidth is the fewest columns that a [Printout] can be set in.
const LeastPrintWidth = 40

// Printout is the Track view of one track, as lines for a terminal's scrollback.
type Printout struct {
	Source     source.Source
	Inspection *inspect.Inspection
	inspect.Findings
	// Plot, unless nil, stands in for the estimates and the three plots.
	Plot *chart.Chart
}

// Lines sets it in a width. They have styles, which a caller that writes to no terminal strips.
func (p Printout) Lines(t Terminal, width int) []string {
	const tableWidth, tableHeight = 80, 8
	th, s := newTheme(t), scene{request: request{source: p.Source}, in: p.Inspection, Findings: p.Findings}
	parts := []block{{lines: s.words(th, width, true)}}
	// The plots fit under the rest in 24 rows, and grow with a wider terminal.
	area := size{width, min(max(width/8, 11), 18)}
	switch {
	case s.in.Data == nil:
	case p.Plot != nil:
		parts = append(parts, th.chartPane(p.Plot.Plain(), size{width, 2 * area.height}, false))
	default:
		table := size{min(width, tableWidth), tableHeight}
		parts = append(parts, estimatesPane(th, s.estimatesTitle(), "", s.in, s.Full, "", table),
			threePlots(th, drawing.NewSketch(s.in).WithOutliers().Charts(s.Findings), area))
	}
	lines := above(parts...).lines
	for i := range lines {
		lines[i] = strings.TrimRight(lines[i], " ")
	}
	return lines
}

// threePlots sets the trajectory, the MSD and S in a row, or one under another if they would be too narrow.
func threePlots(th theme, c drawing.Charts, area size) block {
	picture := c.Trajectory
	if len(picture.Series) == 0 {
		picture = c.Position
	}
	pane := func(c chart.Chart, s size) block { return th.chartPane(c.Plain(), s, false) }
	if area.width < threeAbreast {
		return above(pane(picture, area), pane(c.MSD, area), pane(c.Settling, area))
	}
	left, rest := area.cutLeft(max(2*area.height, 25))
	middle, right := rest.cutLeft(rest.width * 11 / 20)
	return beside(pane(picture, left), pane(c.MSD, middle), pane(c.Settling, right))
}

// words names the track, and gives its headline and its warnings, each with its flag. With all, the other remarks follow.
func (s scene) words(th theme, width int, all bool) []string {
	name := fmt.Sprintf("track %s", show.Clean(s.in.Whole.ID))
	if tracks := s.source.Len(); tracks > 1 {
		name += fmt.Sprintf(", one of %d", tracks)
	}
	summary := s.summary()
	if s.Full == nil && s.in.Data != nil {
		summary.answer = prose.Headline{Text: "The motion type was not in yet."}
	}
	lines := slices.Concat(th.paragraphs(width, record.Heading(filepath.Base(s.in.Name), name, record.OriginOf(s.in))),
		summary.headline(th, width))
	var notes []string
	for _, r := range append(overrideRemarks(s.source, false), summary.remarks...) {
		if r.warns || r.pinned {
			lines = append(lines, th.paragraphs(width, r.painted(th)+r.flag)...)
		} else if all {
			notes = append(notes, r.text+r.flag)
		}
	}
	if notes != nil {
		lines = append(lines, th.paragraphs(width, strings.Join(notes, " "))...)
	}
	return lines
}

// Parting returns the answer that was on screen, and the command that gives it, for the terminal to keep.
// final is the model that the program's Run has returned. It is nil unless the user quit with a track open.
func Parting(final tea.Model) []string {
	a, ok := final.(*app)
	if !ok || !a.quitting || a.files.empty() || a.fitter.scene.in == nil {
		return nil
	}
	th, width := a.theme, max(a.size.width, LeastPrintWidth)
	lines, commands := a.partingWords(width)
	q := command.Quoting{Windows: runtime.GOOS == "windows" && !a.cfg.Guest, ASCII: th.ASCII}
	for _, c := range commands {
		lines = append(lines, th.Spell(" "+q.Text(c)))
	}
	return lines
}

// partingWords gives the file's answer from the All view, and the open track's from any other.
func (a *app) partingWords(width int) ([]string, []command.Line) {
	if all, ok := a.current.(*allView); ok {
		if found := all.answerOnScreen(); found.Populations != nil {
			commands, _ := found.chosen.poolCommands("populations", a.selection.splitBasis().settings, all.answerFlags()...)
			return a.theme.paragraphs(width, prose.AnswerOf(found.Populations).Lines()...), commands
		}
	}
	const mostPoints = 100_000 // whose analysis is worth waiting for, as it takes under a second
	s := a.fitter.scene
	if s.Full = s.current(); s.Full == nil && s.in.Used.Len() <= mostPoints && !a.cfg.Guest {
		s.Full, _ = s.in.Analyze(context.Background()) // it fails only if it is cancelled
	}
	if !s.cut {
		s.Segmentation = nil
	}
	verb := "show"
	if s.Chosen > 0 {
		verb = "segment"
	}
	chosen := trackChoice(s.source, s.index, s.Chosen > 0, s.source.Len() > 1)
	return s.words(a.theme, width, false), chosen.commands(verb, s.settings)
}
