package prose

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// Acquired is something about how a cell was filmed.
type Acquired int

// What is known of each cell.
const (
	FrameIntervals Acquired = iota
	Exposures
	PixelSizes
)

func (a Acquired) String() string { return [...]string{"frame interval", "exposure", "pixel size"}[a] }

// of returns its values in the cells in use that have one.
func (a Acquired) of(conditions ...*inspect.Condition) (values []float64) {
	for _, one := range conditions {
		for _, cell := range one.CellsInUse() {
			if v := [...]float64{cell.Dt, cell.Exposure, cell.Source.PixelSize()}[a]; show.Defined(v) {
				values = append(values, v)
			}
		}
	}
	return values
}

// Span gives the value that the cells of some conditions have, or their range. It is empty if none has any but zero.
func Span(c *inspect.Comparison, a Acquired, conditions ...*inspect.Condition) string {
	values := a.of(conditions...)
	if len(values) == 0 || slices.Max(values) == 0 {
		return ""
	}
	least, most := slices.Min(values), slices.Max(values)
	unit := show.Time(c.Conditions[0].Pool.Whole.Units, most)
	if a == PixelSizes {
		unit = show.Length(model.Units{Length: model.Micrometre}, most)
	}
	if unit.Number(least) == unit.Number(most) {
		return unit.Value(most)
	}
	return unit.Number(least) + " to " + unit.Value(most)
}

// otherAcquisition is the factor from which a frame interval, an exposure or a pixel is worth a warning.
const otherAcquisition = 1.05

func apart(a, b float64) bool { return max(a, b) > otherAcquisition*min(a, b) }

// mixedCaveats returns a caveat if the cells of a condition were acquired differently.
func mixedCaveats(c *inspect.Comparison, one *inspect.Condition) []Caveat {
	var ways []string
	for a := range PixelSizes + 1 {
		if values := a.of(one); len(values) > 0 && apart(slices.Min(values), slices.Max(values)) {
			ways = append(ways, fmt.Sprint(a, " ", Span(c, a, one)))
		}
	}
	if ways == nil {
		return nil
	}
	return []Caveat{{CaveatAcquisition, "The cells were acquired differently: " + strings.Join(ways, "; ") + "."}}
}

// acquisitionCaveats returns caveats if the conditions of a contrast were acquired differently.
func acquisitionCaveats(c *inspect.Comparison, contrast inspect.Contrast) []Caveat {
	var ways []string
	first, later := contrast.A, contrast.B
	for a := range PixelSizes + 1 {
		if ofA, ofB := a.of(first), a.of(later); ofA != nil && ofB != nil &&
			apart(stat.Mean(ofA, nil), stat.Mean(ofB, nil)) {
			ways = append(ways, fmt.Sprint(a, " ", cmp.Or(Span(c, a, later), "none"), " against ",
				cmp.Or(Span(c, a, first), "none")))
		}
	}
	if length := c.Units.Length; contrast.NoiseDiffers {
		ways = append(ways, "localization error "+length.Value(later.Noise.Value)+" against "+
			length.Value(first.Noise.Value))
	}
	if ways == nil {
		return trackingCaveats(contrast)
	}
	caveats := []Caveat{{CaveatAcquisition, fmt.Sprintf("%s and %s were acquired differently: %s. Each is fitted with "+
		"its own, but in real cells that can still move the results.", later.Name, first.Name,
		strings.Join(ways, "; "))}}
	if first.Exposure == 0 || later.Exposure == 0 {
		caveats = append(caveats, Caveat{CaveatBlur,
			"No exposure is given. Motion blur then lowers D more for a slower " +
				"or less noisy camera, which can pass for a difference."})
	}
	return append(caveats, trackingCaveats(contrast)...)
}

// trackingCaveats returns caveats if the conditions of a contrast differ in their shortest track, or in crowding.
func trackingCaveats(contrast inspect.Contrast) (caveats []Caveat) {
	a, b := contrast.A, contrast.B
	if contrast.ShortestDiffers {
		caveats = append(caveats, Caveat{CaveatAcquisition, fmt.Sprintf("The shortest track has %d points in %s, and %d in %s. "+
			"To leave out short tracks favours slow molecules, so export both alike, or give both --filter 'n>=%d'.",
			b.Lengths.Shortest, b.Name, a.Lengths.Shortest, a.Name, max(a.Lengths.Shortest, b.Lengths.Shortest))})
	}
	if contrast.CrowdingDiffers {
		caveats = append(caveats, Caveat{CaveatAcquisition, fmt.Sprintf("Crowding differs: %s of the spots have a neighbour "+
			"within a step's reach in %s, and %s in %s. It brings wrong links, which shorten dwells and move the fractions.",
			show.Percent(b.Crowding.Near), b.Name, show.Percent(a.Crowding.Near), a.Name)})
	}
	return caveats
}

// lengthCaveats returns a caveat if their tracks differ in length. That may be biology, so it puts no difference in doubt.
func lengthCaveats(contrast inspect.Contrast) []Caveat {
	if !contrast.LengthsDiffer {
		return nil
	}
	a, b := contrast.A, contrast.B
	points := func(one *inspect.Condition) string { return show.Short(show.Round(one.Lengths.Mean, 2)) }
	return []Caveat{{CaveatAcquisition, fmt.Sprintf("The mean track length is %s points in %s, and %s in %s. Molecules "+
		"may stay or bleach differently, and longer tracks show more corrals and longer dwells.", points(b), b.Name, points(a), a.Name)}}
}
