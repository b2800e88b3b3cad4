package prose

import (
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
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
)

// Code returns the code that the output gives to a warning. It is empty for a mere note.
func (k CaveatKind) Code() string {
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
	{analysis.LinkRadius, CaveatLinkRadius}, {analysis.Drift, CaveatDrift}, {analysis.HasOutliers, CaveatOutliers},
	{analysis.Interpolated, CaveatInterpolated}, {analysis.ReusedIDs, CaveatReusedIDs},
	{analysis.LostPoints, CaveatLostPoints},
}

// poolCaveats returns a caveat for each warning that affects a cell's answer.
func poolCaveats(warnings []analysis.Warning) (caveats []Caveat) {
	for _, s := range spoilers {
		if slices.Contains(warnings, s.Warning) {
			caveats = append(caveats, Caveat{s.kind, s.Text()})
		}
	}
	return caveats
}

// Texts returns the words of the caveats.
func Texts(caveats []Caveat) (texts []string) {
	for _, c := range caveats {
		texts = append(texts, c.Text)
	}
	return texts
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
