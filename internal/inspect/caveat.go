package inspect

import (
	"slices"

	"github.com/corral/corral/analysis"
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
)

// Caveat is something that must be said with a result.
type Caveat struct {
	Kind CaveatKind
	Text string
}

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
