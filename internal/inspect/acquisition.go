package inspect

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/corral/corral/internal/show"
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
func (a Acquired) of(conditions ...*Condition) (values []float64) {
	for _, one := range conditions {
		for _, cell := range one.CellsInUse() {
			if v := [...]float64{cell.Dt, cell.Exposure, cell.Source.PixelSize()}[a]; show.Defined(v) {
				values = append(values, v)
			}
		}
	}
	return values
}

// NoExposure is the span of the exposures if none was given.
const NoExposure = "none"

// Span gives the value that the cells of some conditions have, or their range. It is empty if none has any.
func (c *Comparison) Span(a Acquired, conditions ...*Condition) string {
	values := a.of(conditions...)
	if len(values) == 0 {
		return ""
	}
	least, most := slices.Min(values), slices.Max(values)
	unit := show.Time(c.Conditions[0].Pool.Whole.Units, most)
	if a == PixelSizes {
		unit = show.Length(model.Units{Length: model.Micrometre}, most)
	}
	switch {
	case most == 0:
		return NoExposure
	case unit.Number(least) == unit.Number(most):
		return unit.Value(most)
	}
	return unit.Number(least) + " to " + unit.Value(most)
}

// otherAcquisition is the factor from which a frame interval, an exposure or a pixel is worth a warning.
const otherAcquisition = 1.05

// unlike says how the cells of one condition or two were filmed differently, if they were.
func (c *Comparison) unlike(conditions ...*Condition) (ways []string) {
	for _, a := range []Acquired{FrameIntervals, Exposures, PixelSizes} {
		if values := a.of(conditions...); len(values) > 0 && slices.Max(values) > otherAcquisition*slices.Min(values) {
			var spans []string
			for _, one := range slices.Backward(conditions) {
				spans = append(spans, cmp.Or(c.Span(a, one), "unknown"))
			}
			ways = append(ways, fmt.Sprintf("%v %s", a, strings.Join(spans, " against ")))
		}
	}
	return ways
}

// acquisitionCaveats returns one if the conditions of a contrast were acquired differently.
func (c *Comparison) acquisitionCaveats(contrast Contrast) []Caveat {
	a, b := contrast.A, contrast.B
	ways := c.unlike(a, b)
	if length := c.Units.Length; contrast.NoiseDiffers {
		ways = append(ways, "localization error "+length.Value(b.Noise.Value)+" against "+length.Value(a.Noise.Value))
	}
	if len(ways) == 0 {
		return nil
	}
	text := fmt.Sprintf("%s and %s were acquired differently: %s. The model allows for that, but "+
		"in real cells it can still move the results, and the dwell time most.", b.Name, a.Name,
		strings.Join(ways, "; "))
	return []Caveat{{CaveatAcquisition, text}}
}
