package ui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/support/show"
)

// headline gives the file's answer, and under it what the tracks say one by one.
func (v *allView) headline(area size) block {
	th := v.shell.theme
	lines := []string{" " + v.fileLine(area.width-2)}
	return th.block(append(lines, th.paragraphs(area.width, v.trackLine())...), area)
}

// answersForFile reports whether the headline gives the file's answer. It
// does not for a lone track, nor for tracks that were chosen by their looks.
func (v *allView) answersForFile() bool {
	c, files := v.catalog, v.files
	several := len(c.order) > 1 && (!files.simulated() || files.source().Len() > 1)
	return several && !v.selection.chosenByLooks()
}

// fileLine gives the file's answer, with its details if they fit the width.
func (v *allView) fileLine(width int) string {
	th, found := v.shell.theme, v.model.current()
	switch {
	case v.selection.chosenByLooks():
		return th.faint("Tracks that are chosen by their looks do not answer for the file.")
	case !v.answersForFile():
		return th.faint("A file of many tracks also gets its fractions: bound, in corrals and mobile.")
	case found == nil && v.model.of(v.selection.splitBasis()):
		return show.Sentence(v.model.err)
	case found == nil:
		return th.bold("Overall:") + v.model.progress(th)
	}
	h := prose.AnswerOf(found)
	line := th.headed(h.Headline())
	details := append(h.Details(), th.bold("u")+" "+th.faint("says more"))
	if h.InDoubt() {
		details = []string{th.bold("u") + " " + th.faint("says why")}
	}
	for _, more := range details {
		if show.Width(th.Spell(line+" "+more)) <= width {
			line = strings.TrimSpace(line + " " + more)
		}
	}
	return line
}

// trackLine sets the confined tracks beside what chance would give.
func (v *allView) trackLine() string {
	c, th := v.catalog, v.shell.theme
	switch {
	case len(c.results) == 0:
		return "Testing each track…"
	case c.by.filter.ByLooks() || c.by.members != nil: // chance says nothing of tracks that were chosen so
		shown := fmt.Sprintf("Shown: %s, of which %s.", show.Count(len(c.order), "track"), prose.CensusCounts(v.census))
		if slices.Contains(strings.Fields(c.by.filter.String()), string(analysis.Confined)) {
			shown += " Filter by “corral” for the confined alone."
		}
		return shown + " r shows all."
	case v.census.Confined == 0:
		return prose.CensusLine(v.census) + " " + th.bold("a") + " pools them."
	}
	return prose.CensusLine(v.census)
}
