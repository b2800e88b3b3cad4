package drift

import (
	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/model"
)

// Within returns the least-squares line through some parts of a lone track, each of which has a
// centre of its own. Unlike [Line], it takes nothing of a hop from one part to the next for drift.
func Within(parts []model.Track) Trend {
	var line Trend
	var total, points float64
	for _, part := range parts {
		own := Line(part)
		weight := stat.PopVariance(part.Frame, nil) * float64(part.Len())
		total += weight
		points += float64(part.Len())
		line.Centre += (own.Centre - line.Centre) * float64(part.Len()) / points
		for a := 0; a < len(line.Velocity) && weight > 0; a++ {
			line.Velocity[a] += (own.Velocity[a] - line.Velocity[a]) * weight / total
		}
	}
	return line
}
