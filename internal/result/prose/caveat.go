package prose

import (
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// CaveatKind tells caveats apart.
type CaveatKind int

// The kinds.
const (
	CaveatNote CaveatKind = iota // how to read the numbers
	CaveatThreshold
	CaveatCorralsBelow
	CaveatDepth
	CaveatNoise
	CaveatRounded
	CaveatDrift
	CaveatOutliers
	CaveatAcquisition
	CaveatFewCells
	CaveatPooled
	CaveatApart
	CaveatLeftOut
	CaveatUncalibrated
	CaveatBlur
	CaveatUnshown
	CaveatElongated
	CaveatLinkRadius
	CaveatInterpolated
	CaveatPartlyRead
	CaveatLostPoints
	CaveatReusedIDs
	CaveatBlurred
	// These are the doubts of a cell's checks, in the order of their causes.
	CaveatSmoothed
	CaveatPeriodic
	CaveatLeaps
	CaveatCrowded
	CaveatFewTracks
	CaveatChanging
	// CaveatCrowdedPlaces is a doubt that no flag can mend.
	CaveatCrowdedPlaces
)

// IsDoubt reports whether it puts an answer in doubt.
func (k CaveatKind) IsDoubt() bool { return k >= CaveatSmoothed }

// IsOfModel reports whether it may come from a cell's model, so that a pooled fit need not find it.
func (k CaveatKind) IsOfModel() bool { return k.IsDoubt() || k == CaveatNoise || k == CaveatBlurred }

// Code returns the code that the output gives to a warning. It is empty for a mere note.
func (k CaveatKind) Code() string {
	if k.IsDoubt() {
		return "unstable"
	}
	for _, s := range spoilers {
		if s.kind == k {
			return string(s.Warning)
		}
	}
	return map[CaveatKind]string{
		CaveatNoise: "noise_in_doubt", CaveatAcquisition: "acquisition_differs",
		CaveatFewCells: "few_cells", CaveatApart: "stands_apart", CaveatLeftOut: "left_out",
		CaveatUncalibrated: "uncalibrated", CaveatBlur: "exposure_unknown", CaveatUnshown: "corral_not_shown",
		CaveatElongated: string(analysis.Elongated), CaveatPooled: "pooled",
	}[k]
}

// Caveat is something that must be said with a result.
type Caveat struct {
	Kind CaveatKind
	Text string
}

// IsNote reports whether it is no warning.
func (c Caveat) IsNote() bool { return c.Kind.Code() == "" }

// spoilers lists the warnings of a pool that affect a cell's answer too, the most serious first.
var spoilers = []struct {
	analysis.Warning
	kind CaveatKind
}{
	{analysis.PartlyRead, CaveatPartlyRead}, {analysis.RoundedPositions, CaveatRounded},
	{analysis.LinkRadius, CaveatLinkRadius}, {analysis.Drift, CaveatDrift}, {analysis.BlurSuspected, CaveatBlurred},
	{analysis.HasOutliers, CaveatOutliers}, {analysis.Interpolated, CaveatInterpolated}, {analysis.ReusedIDs, CaveatReusedIDs},
	{analysis.LostPoints, CaveatLostPoints},
}

// poolCaveats returns a caveat for each warning that affects a cell's answer.
func poolCaveats(flaws inspect.Flaws, length show.Unit) (caveats []Caveat) {
	for _, s := range spoilers {
		text := s.Text()
		if s.Warning == analysis.Drift {
			text = "The field drifts by " + length.Value(show.Round(flaws.Drift, 2)) + ", which inflates L or hides a corral."
		}
		if slices.Contains(flaws.Warnings, s.Warning) {
			caveats = append(caveats, Caveat{s.kind, text})
		}
	}
	return caveats
}

// WithFlags returns the words of some caveats, each with the flag that deals with it.
func WithFlags(caveats []Caveat) (texts []string) {
	for _, c := range caveats {
		texts = append(texts, c.Text+c.Kind.Flag())
	}
	return texts
}

// Flag names what deals with it on the command line, after a space, or is empty.
func (k CaveatKind) Flag() string {
	return map[CaveatKind]string{
		CaveatThreshold: " --bound-below sets that.", CaveatDepth: " --depth allows for that.",
		CaveatCorralsBelow: " --corrals-below sets that width.", CaveatNoise: " Give --noise if you know it.",
		CaveatDrift: " Try --drift shared.", CaveatOutliers: " Try --outliers drop.",
		CaveatBlur: " Give --exposure.", CaveatBlurred: " Give --exposure.",
		CaveatUncalibrated: " Give --dt, and --pixel-size or --unit.",
		CaveatSmoothed:     " --every 3 takes those frames.", CaveatPeriodic: " Try --drift shared, or --every 2.",
		CaveatLeaps: " Track again, or try --every 3.", CaveatCrowded: " --frames takes those.",
		CaveatFewTracks: " --exclude leaves them out.", CaveatChanging: " --frames takes either.",
	}[k]
}

// Texts returns the words of the caveats.
func Texts(caveats []Caveat) (texts []string) {
	for _, c := range caveats {
		texts = append(texts, c.Text)
	}
	return texts
}

// Warnings returns the caveats that are no mere notes, or nil.
func Warnings(caveats []Caveat) (warnings []Caveat) {
	for _, c := range caveats {
		if !c.IsNote() {
			warnings = append(warnings, c)
		}
	}
	return warnings
}

// Codes returns the code of each caveat that is a warning, once.
func Codes(caveats []Caveat) (codes []string) {
	for _, c := range caveats {
		if code := c.Kind.Code(); code != "" && !slices.Contains(codes, code) {
			codes = append(codes, code)
		}
	}
	return codes
}

// UnitCaveats returns a caveat unless the units are µm and s.
func UnitCaveats(u model.Units) []Caveat {
	if u == (model.Units{Length: model.Micrometre, Time: model.Second}) {
		return nil
	}
	return []Caveat{{CaveatUncalibrated, "The tracks are not calibrated, so the results are in " + show.UnitNames(u) + "."}}
}

// Cause returns an error's text, less the advice that follows its semicolon.
func Cause(err error) string {
	cause, _, _ := strings.Cut(err.Error(), ";")
	return cause
}

// ForFigure returns the words of the caveats that belong in a figure: the warnings, and the threshold for bound.
func ForFigure(caveats []Caveat) []string {
	return Texts(slices.DeleteFunc(slices.Clone(caveats), func(c Caveat) bool {
		return c.IsNote() && c.Kind != CaveatThreshold
	}))
}
