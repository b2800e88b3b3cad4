package inspect

import (
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/model"
)

// CaveatKind tells caveats apart.
type CaveatKind int

// The kinds.
const (
	CaveatNote CaveatKind = iota // how to read the numbers
	CaveatThreshold
	CaveatDepth
	CaveatNoise
	CaveatRounded
	CaveatDrift
	CaveatOutliers
	CaveatAcquisition
	CaveatFewCells
	CaveatApart
	CaveatLeftOut
	CaveatUncalibrated
	CaveatBlur
	CaveatUnshown
	CaveatElongated
)

// Code returns that of a kind which is a warning, as the output has it. It is empty for a mere note.
func (k CaveatKind) Code() string {
	return map[CaveatKind]string{
		CaveatNoise: "noise_in_doubt", CaveatRounded: "rounded_positions", CaveatDrift: string(analysis.Drift),
		CaveatOutliers: string(analysis.HasOutliers), CaveatAcquisition: "acquisition_differs",
		CaveatFewCells: "few_cells", CaveatApart: "stands_apart", CaveatLeftOut: "left_out",
		CaveatUncalibrated: "uncalibrated", CaveatBlur: "exposure_unknown", CaveatUnshown: "corral_not_shown",
		CaveatElongated: string(analysis.Elongated),
	}[k]
}

// Caveat is something that must be said with a result.
type Caveat struct {
	Kind CaveatKind
	Text string
}

// IsNote reports whether it is no warning.
func (c Caveat) IsNote() bool { return c.Kind.Code() == "" }

// poolCaveats returns the warnings of a pool that spoil its populations too.
func poolCaveats(warnings []analysis.Warning) (caveats []Caveat) {
	if slices.Contains(warnings, analysis.Drift) {
		caveats = append(caveats, Caveat{CaveatDrift, analysis.Drift.Text()})
	}
	if slices.Contains(warnings, analysis.HasOutliers) {
		caveats = append(caveats, Caveat{CaveatOutliers, analysis.HasOutliers.Text()})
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

// Codes returns those of the caveats that are warnings, each once.
func Codes(caveats []Caveat) (codes []string) {
	for _, c := range caveats {
		if code := c.Kind.Code(); code != "" && !slices.Contains(codes, code) {
			codes = append(codes, code)
		}
	}
	return codes
}

// UnitCaveats returns one unless the units are µm and s.
func UnitCaveats(u model.Units) []Caveat {
	if u == (model.Units{Length: model.Micrometre, Time: model.Second}) {
		return nil
	}
	return []Caveat{{CaveatUncalibrated, "The tracks are not calibrated, so the results are in " + UnitNames(u) + "."}}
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
