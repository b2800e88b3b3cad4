package ui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/show"
)

// estimatesTable lays out the estimates in the size. What matters least goes first when room is short.
func estimatesTable(th theme, in *inspect.Inspection, full *analysis.Result, s size) []string {
	table := record.Estimates(in, full)
	table[record.RowHeader][record.ColumnName] = th.faint("spring")
	if s.width > 80 {
		record.SpellOut(table)
	}
	for i, row := range table {
		ofCorral := i >= record.RowKappa && i <= record.RowRadius
		doubted := ofCorral && full != nil && !motion.Is(full.Motion, motion.Confined)
		for j, ink := range [...]chart.Ink{record.ColumnRaw: chart.Raw, record.ColumnCorrected: chart.Corrected,
			record.ColumnBest: chart.Best} {
			if doubted && j > record.ColumnName {
				ink = chart.Faint
			} else if i != record.RowHeader {
				ink = chart.Data // coloured digits are pale on a light background
			}
			// Cells keep a least width, so that the columns hold still as numbers change.
			row[j] = th.Paint(ink, fmt.Sprintf("%*s", [...]int{0, 5, 0, 0, 5}[j], row[j]))
		}
	}
	table = table[:min(len(table), max(s.height, 1))]
	var corrected []string // without the change
	for _, row := range table {
		corrected = append(corrected, row[record.ColumnCorrected])
	}
	tooWide := func() bool { return widest(th.columns(table, 1, 1)) > s.width }
	if tooWide() {
		table = withChangeMerged(table)
	}
	const interval = record.ColumnInterval - 1 // once the change is merged
	if tooWide() {
		table[record.RowHeader][interval] = "95%"
	}
	if len(table) > record.RowNoise && tooWide() && show.Width(table[record.RowNoise][interval]) > len("1000–2000") {
		table[record.RowNoise][interval] = "…" // nobody is told to quote that
	}
	if tooWide() {
		for i := range table {
			table[i][record.ColumnCorrected] = corrected[i]
		}
		table[record.RowHeader][record.ColumnCorrected] = th.Paint(chart.Corrected, "corr.")
	}
	// The truth of a simulation is among its parameters too.
	if tooWide() && len(table[0]) > interval+1 {
		at := len(table[0]) - 1
		if in.ByHand() {
			at = interval
		}
		for i := range table {
			table[i] = slices.Delete(table[i], at, at+1)
		}
	}
	// Only L and D are quoted, so the other intervals give way to theirs. The headline has the units.
	for _, row := range []int{record.RowNoise, record.RowKappa, record.RowRadius} {
		if row == record.RowKappa && tooWide() {
			for i := range table {
				table[i][record.ColumnName], _, _ = strings.Cut(table[i][record.ColumnName], ",")
			}
		}
		if row < len(table) && tooWide() && table[row][interval] != "" && !in.ByHand() {
			table[row][interval] = "…"
		}
	}
	if lines := th.columns(table, 1, 1); widest(lines)+2 > s.width {
		return lines
	}
	lines := th.roomyColumns(table, 1, s.width-2)
	for i := range lines {
		lines[i] = " " + lines[i]
	}
	return lines
}

// withChangeMerged saves a column by setting each change beside its corrected value.
func withChangeMerged(table [][]string) [][]string {
	width := 0
	for _, row := range table[record.RowKappa:] {
		width = max(width, show.Width(row[record.ColumnChange]))
	}
	for i, row := range table {
		if change := row[record.ColumnChange]; i != record.RowHeader {
			row[record.ColumnCorrected] += strings.Repeat(" ", 1+width-show.Width(change)) + change
		}
		table[i] = slices.Delete(row, record.ColumnChange, record.ColumnChange+1)
	}
	return table
}

// estimatesPane draws the table, and under it as much of the aside as there is room for.
func estimatesPane(
	th theme, title, footer string, in *inspect.Inspection, full *analysis.Result, aside string, s size,
) block {
	inner := s.inner()
	lines := []string{"", " No fit."}
	if in.Data != nil {
		lines = estimatesTable(th, in, full, inner)
	}
	for _, text := range th.paragraphs(inner.width, aside) {
		if inner.height > len(lines) || inner.height > 6 {
			lines = append(lines, th.faint(text))
		}
	}
	return th.pane(title, th.faint(footer), lines, s)
}
