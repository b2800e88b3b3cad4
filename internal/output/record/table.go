package record

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// listedTracks is the most tracks that a table lists before it turns to a summary.
const listedTracks = 20

// Lines sets out the rows of one file for people to read. There must be one at least, and a
// track's rows must be adjacent. Unless all is set, many tracks get a summary. spell fits
// text to the terminal's characters.
func Lines(rows []Row, all bool, spell func(string) string) []string {
	var tracks [][]Row
	for from, i := 0, 1; i <= len(rows); i++ {
		if i == len(rows) || rows[i].Track != rows[from].Track {
			tracks, from = append(tracks, rows[from:i]), i
		}
	}
	title := show.Count(len(tracks), "track")
	if rows[0].Pooled {
		title = show.Count(rows[0].Tracks, "track") + " pooled"
	}
	lines := []string{Heading(rows[0].File, title, rows[0].Origin)}
	if at := slices.IndexFunc(rows, func(r Row) bool { return r.Cell != nil }); at >= 0 {
		lines = append(lines, rows[at].Cell.Lines()...)
	}
	listed := rows
	if !all && len(tracks) > listedTracks {
		lines = append(lines, tally(rows, spell)...)
		tracks = slices.DeleteFunc(tracks, func(t []Row) bool { return t[0].Result == nil })
		slices.SortStableFunc(tracks, func(a, b []Row) int { return cmp.Compare(b[0].N, a[0].N) })
		listed = slices.Concat(tracks[:min(len(tracks), listedTracks/2)]...)
		lines = append(lines, "", "Short tracks say more together: try corral pool or populations. --all or --format "+
			"csv lists every track.")
		if len(listed) > 0 {
			lines = append(lines, "", "The longest:")
		}
	}
	if len(listed) > 0 {
		lines = append(lines, listing(listed, spell)...)
		lines = append(lines, remarks(listed, len(tracks) == 1)...)
	}
	doubts := slices.DeleteFunc(rows[0].ModelCaveats(), func(c prose.Caveat) bool { return c.Kind == prose.CaveatBlurred })
	return append(lines, prose.WithFlags(doubts)...) // the remarks have blur
}

// Heading names a file, what is in it, how it was calibrated, and which part of it is meant.
func Heading(file, content string, o Origin) string {
	return show.Clean(strings.TrimSuffix(file+": "+content+", "+o.String()+"; "+o.Stated.String(), "; "))
}

// String gives the calibration in words.
func (o Origin) String() string {
	time := show.Time(o.Units, o.Dt)
	text := "Δt = " + time.Value(o.Dt)
	if o.Exposure > 0 {
		text += ", exposure " + time.Value(o.Exposure)
	} else {
		text += ", no exposure"
	}
	if o.PixelSize > 0 {
		text += ", pixel " + show.Length(model.Units{Length: model.Micrometre}, o.PixelSize).Value(o.PixelSize)
	}
	return text
}

// Label cuts a track's name to a table's cell.
func Label(track string) string { return ansi.Truncate(show.Clean(track), 24, "…") }

// tally counts the verdicts on each axis, and the motion types.
func tally(rows []Row, spell func(string) string) []string {
	var axes []model.Axis
	for i := range rows {
		if !slices.Contains(axes, rows[i].Axis) {
			axes = append(axes, rows[i].Axis)
		}
	}
	slices.Sort(axes)
	verdicts := []analysis.Verdict{
		analysis.Confined, analysis.FreeNotRejected, analysis.NoiseOnly, analysis.TooShort, "",
	}
	table := [][]string{{"axis"}}
	for _, v := range verdicts {
		table[0] = append(table[0], cmp.Or(string(v), "no verdict"))
	}
	var readings []string
	for _, axis := range axes {
		counts, motions := map[analysis.Verdict]int{}, map[analysis.Motion]int{}
		for i := range rows {
			if rows[i].Axis == axis {
				counts[rows[i].Verdict()]++
				motions[rows[i].Motion()]++
			}
		}
		line := []string{axis.String()}
		for _, v := range verdicts {
			line = append(line, fmt.Sprint(counts[v]))
		}
		table = append(table, line)
		var parts []string
		for _, m := range analysis.Motions() {
			if motions[m] > 0 && m != analysis.MotionTooShort {
				parts = append(parts, fmt.Sprint(motions[m], " ", show.Motion(m)))
			}
		}
		if len(parts) > 0 {
			readings = append(readings, fmt.Sprintf("Motion types on %v: %s.", axis, strings.Join(parts, ", ")))
		}
	}
	if len(readings) > 0 {
		readings = append(readings, "The verdict confined counts subdiffusion too, and 1 free track in 20 by chance.")
	}
	return append(show.Columns(table, 1, 2, spell), readings...)
}

func listing(rows []Row, spell func(string) string) []string {
	typical := rows[0].Fit().Raw
	length, rate, diffusion := show.Length(rows[0].Units, typical.L()), show.Rate(rows[0].Units),
		show.Diffusion(rows[0].Units)
	table := [][]string{
		{"track", "axis", "motion", "n", "κ raw", "corr.", "L raw", "corr.", "radius raw", "corr.", "D raw", "noise"},
		{"", "", "", "", rate.Name, "", length.Name, "", length.Name, "", diffusion.Name, length.Name},
	}
	if slices.ContainsFunc(rows, func(r Row) bool { return r.Full }) {
		table[0], table[1] = append(table[0], "L best", "95%"), append(table[1], length.Name, "")
	}
	ownWidths := slices.ContainsFunc(rows, func(r Row) bool { return r.hasOwnWidth() })
	if ownWidths {
		table[0], table[1] = append(table[0], "L motion", "95%"), append(table[1], length.Name, "")
	}
	for i := range rows {
		r := &rows[i]
		fit := r.Fit()
		line := []string{
			Label(r.Track), r.Axis.String(), show.Motion(r.Motion()), fmt.Sprint(r.N),
			rate.Number(fit.Raw.Kappa), rate.Number(fit.Corrected.Kappa), length.Number(fit.Raw.L()),
			length.Number(fit.Corrected.L()), length.Number(fit.Raw.Radius()), length.Number(fit.Corrected.Radius()),
			diffusion.Number(fit.Raw.D), length.Number(fit.Raw.Noise),
		}
		if r.Result != nil && !r.Full {
			line[2] = ""
		}
		if r.Full {
			line = append(line, bestCell(r.Result, length, r.Result.Best.L), length.Interval(r.Result.Best.L.Interval))
		}
		if r.hasOwnWidth() {
			line = append(line, Width(r, length)...)
		}
		table = append(table, line)
	}
	if !slices.ContainsFunc(rows, func(r Row) bool { return r.Motion() != "" }) {
		for i := range table {
			table[i] = slices.Delete(table[i], 2, 3)
		}
	}
	lines := show.Columns(table, 3, 2, spell)
	if ownWidths {
		lines = append(lines, "  Raw, corrected and best are of the paper's spring. L motion is of the motion that was "+
			"found, and is the one to quote.")
	}
	return lines
}

// hasOwnWidth reports whether the motion that was found has an L, and is not the paper's spring.
func (r *Row) hasOwnWidth() bool {
	return r.Full && show.Defined(r.Result.Quoted(motion.L).Value) &&
		(r.Result.Shape() != analysis.ShapeRound || r.Result.Wall == analysis.WallHard)
}

// Width returns the cells of a full row's L and its interval. L is in brackets if the data cannot tell that
// there is a corral. A track that may be free or immobile has no more than the bound that the spring's fit sets.
func Width(r *Row, length show.Unit) []string {
	width := r.quoted(motion.L)
	cells := []string{length.Number(width.Value), ""}
	switch {
	case show.Defined(width.Value):
		cells[1] = length.Interval(width.Interval)
	case motion.Is(r.Motion(), motion.Immobile, motion.Diffusive):
		cells[1] = length.Interval(r.Result.Best.L.Interval)
	}
	if r.Motion() == analysis.MotionHeldBack {
		cells[0] = "(" + cells[0] + ")"
	}
	return cells
}

// remarks explains the warnings, each once, with the rows that have it. With
// reasons, the rows are of one track, and its main one gives its motion type in words too.
func remarks(rows []Row, reasons bool) (lines []string) {
	var texts []string
	where := map[string][]string{}
	for i := range rows {
		r := &rows[i]
		var said []string
		if reason := r.ownReason(); reason != "" && (reasons && i == mainRow(rows) || r.Result == nil) {
			said = append(said, reason)
		}
		for _, code := range r.Warnings() {
			text := analysis.Warning(code).Text()
			if at := slices.IndexFunc(r.OfCell, func(c prose.Caveat) bool { return c.Kind == prose.CaveatDrift }); at >= 0 && code == string(analysis.Drift) {
				text = r.OfCell[at].Text // which has its size
			}
			if text != "" && !(reasons && inReason(analysis.Warning(code))) {
				said = append(said, text+FlagFor(analysis.Warning(code), r.Pooled))
			}
		}
		for _, text := range said {
			if where[text] == nil {
				texts = append(texts, text)
			}
			name := r.Axis.String()
			if !reasons {
				name = show.Clean(r.Track) + " " + name
			}
			where[text] = append(where[text], name)
		}
	}
	for _, text := range texts {
		names := where[text]
		if len(names) > 4 {
			names = append(names[:3], fmt.Sprintf("%d more", len(names)-3))
		}
		lines = append(lines, "  "+strings.Join(names, ", ")+": "+text)
	}
	return lines
}

// mainRow returns the index of the row that answers for a track: that of xy if it was fitted, or else the last.
func mainRow(rows []Row) int {
	if at := slices.IndexFunc(rows, func(r Row) bool { return r.Axis == model.XY && r.Result != nil }); at >= 0 {
		return at
	}
	return len(rows) - 1
}

// inReason reports whether a row's reason says what the warning would.
func inReason(w analysis.Warning) bool {
	return w == analysis.NoCorrection || w == analysis.SubdiffusionFits
}

// FlagFor names what deals with a warning on the command line, after a space, or is empty.
func FlagFor(w analysis.Warning, pooled bool) string {
	switch w {
	case analysis.HasOutliers:
		return " Try --outliers drop."
	case analysis.Jump, analysis.VarianceShift, analysis.PassingCorral:
		return " Try corral segment."
	case analysis.MixedTracks:
		return " Try corral populations."
	case analysis.LinkRadius:
		return " Film faster, or if the spots are sparse link again with a larger one."
	case analysis.RoundedPositions:
		return " Localize to less than a pixel."
	case analysis.BlurSuspected:
		return " Give --exposure."
	case analysis.AxesDisagree:
		return " Read the fits of --axis x and --axis y."
	case analysis.Drift:
		if pooled {
			return " Try --drift shared."
		}
		return " Try --drift linear."
	}
	return ""
}
