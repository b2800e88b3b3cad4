package record

import (
	"fmt"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/segment"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
)

// FolderFile is the answer for one file among several.
type FolderFile struct {
	FileRow
	Caveats []prose.Caveat
	// Populations is its [PopulationTable], and Counts are those of its segments. Either may be nil.
	Populations [][]string
	Counts      *segment.Summary
}

// Folder is the answers for some files, each from its own tracks.
type Folder []FolderFile

// ByUnits groups the files that can share a table.
func (f Folder) ByUnits() (groups []Folder) {
	for _, file := range f {
		at := slices.IndexFunc(groups, func(g Folder) bool { return g[0].Units == file.Units && g[0].Axis == file.Axis })
		if at < 0 {
			at, groups = len(groups), append(groups, nil)
		}
		groups[at] = append(groups[at], file)
	}
	return groups
}

func (f Folder) names() []string {
	var paths []string
	for _, file := range f {
		paths = append(paths, file.Stated.Label(file.File))
	}
	return source.ShortNames(paths)
}

// Heading counts the files, and gives their calibration if they share it. selection is in words, and may be empty.
func (f Folder) Heading(selection string) string {
	calibration := f[0].Origin.String()
	if slices.ContainsFunc(f, func(file FolderFile) bool { return file.Origin.String() != calibration }) {
		calibration = "not all calibrated alike"
	}
	noun := "file"
	if slices.ContainsFunc(f, func(file FolderFile) bool { return file.Stated.Label("") != "" }) {
		noun = "cell"
	}
	if f[0].Stated.Condition != "" {
		noun = "answer"
	}
	if selection != "" {
		calibration += "; " + show.Clean(selection)
	}
	return fmt.Sprintf("%s on %v, %s. Brackets hold 95%% intervals.", show.Count(len(f), noun), f[0].Axis, calibration)
}

// Table has a row for each of some files that share their units. It leaves out the columns that none of them fills.
func (f Folder) Table() [][]string {
	u := f[0].Answer.Units
	table := [][]string{
		{
			"file", "tracks", "bound", "in corrals", "mobile", "L", "mobile D", "dwell", "bound below",
			"mobile in corrals", "under", "segments", "corrals", "hops",
		},
		{
			"", "", "%", "%", "%", u.Length.Name, u.Diffusion.Name, u.Time.Name, u.Diffusion.Name,
			"at most, %", u.Length.Name, "", "", "",
		},
	}
	for i, name := range f.names() {
		table = append(table, append([]string{name}, f[i].cells(u)...))
	}
	for column := len(table[0]) - 1; column > 0; column-- {
		if !slices.ContainsFunc(table[2:], func(row []string) bool { return row[column] != "" }) {
			for i, row := range table {
				table[i] = slices.Delete(row, column, column+1)
			}
		}
	}
	return table
}

// cells returns the file's row, but for its name.
func (f FolderFile) cells(u show.Units) []string {
	h := f.Answer
	bare := func(unit show.Unit, e analysis.Estimate) string {
		if !show.Defined(e.Value) {
			return ""
		}
		return show.Unit{Factor: unit.Factor}.Estimate(e)
	}
	dwell := bare(u.Time, h.Dwell)
	var threshold, mobileInCorrals, under, segments, corrals, hops string
	if h.Unshown() != "" {
		mobileInCorrals = fmt.Sprintf("%.0f", max(100*h.MostMobileInCorrals, 1))
		under = u.Length.Number(h.CorralsBelow)
	}
	if h.HasLeastDwell() {
		dwell = "> " + u.Time.Number(h.Dwell.Lo)
	}
	if show.Defined(h.BoundBelow) {
		threshold = u.Diffusion.Number(h.BoundBelow)
	}
	if c := f.Counts; c != nil {
		segments, corrals, hops = fmt.Sprint(c.Stretches), fmt.Sprint(c.Corrals), fmt.Sprint(c.Hops)
	}
	return slices.Concat([]string{fmt.Sprint(f.Tracks)}, Fractions(h), []string{
		bare(u.Length, h.L), bare(u.Diffusion, h.MobileD), dwell, threshold, mobileInCorrals, under, segments, corrals, hops,
	})
}

// Fractions returns those that are bound, in corrals and mobile, for a table that is in percent.
func Fractions(h prose.CellAnswer) []string {
	percent := func(e analysis.Estimate) string { return strings.ReplaceAll(show.Share(e), "%", "") }
	inCorrals := percent(h.InCorrals)
	if h.Unshown() != "" {
		inCorrals = fmt.Sprintf("0 (0–%.0f)", max(100*h.InCorrals.Hi, 1))
	}
	return []string{percent(h.Bound), inCorrals, percent(h.Mobile)}
}

// PopulationTable lists the populations of all the files under one header. It is nil if they have none.
func (f Folder) PopulationTable() (table [][]string) {
	for i, name := range f.names() {
		for k, row := range f[i].Populations {
			switch {
			case k == 0 && table == nil:
				table = append(table, append([]string{"file"}, row...))
			case k == 1:
				table = append(table, append([]string{name}, row...))
			case k > 1:
				table = append(table, append([]string{""}, row...))
			}
		}
	}
	return table
}

// Caveats returns each once, and says how to read the table.
func (f Folder) Caveats() []prose.Caveat {
	var ofFiles [][]prose.Caveat
	for _, file := range f {
		own := file.Caveats
		if file.Answer.Unshown() != "" {
			own = append([]prose.Caveat{{
				Kind: prose.CaveatCorralsBelow,
				Text: "No corral is shown. The intervals say how many steps could be missed in corrals under a width.",
			}}, own...)
		}
		ofFiles = append(ofFiles, own)
	}
	caveats := prose.OnceEach(f.names(), ofFiles)
	if slices.ContainsFunc(f, func(file FolderFile) bool { return show.Defined(file.Answer.BoundBelow) }) {
		caveats = append(caveats, prose.Caveat{
			Kind: prose.CaveatThreshold, Text: "Bound means a D under that of the column “bound below”.",
		})
	}
	return caveats
}
