package motion

import (
	"math"

	"github.com/corral/corral/model"
)

// Directed names diffusion with a steady velocity.
const Directed Name = "directed"

// Speed names the size of that velocity.
const Speed = "speed"

// directed returns free diffusion with a velocity, whose MSD is 2Dτ + v²τ². Its shape
// is the logarithm of the ratio of the two terms after span frames. Each track draws
// its own velocity from a normal distribution, so a pool's speed is a root mean square.
func directed() *Motion {
	return &Motion{
		Name:  Directed,
		Kind:  Driven,
		Shape: []Parameter{{Lo: -3, Hi: 25, Starts: []float64{-1, 1.5, 4, 7}}},
		Unit: func(shape []float64, span float64) Process {
			ratio := math.Exp(shape[0]) / span
			return Process{D: 0.5 / (1 + ratio), VelocityVar: ratio / (1 + ratio)}
		},
		Quantities: []Quantity{
			{
				Name: Speed, Symbol: "speed", Dimension: Dimension{Length: 1, Time: -1},
				Of: func(e Evidence) float64 { return math.Sqrt(float64(e.Axes) * e.Process.VelocityVar) },
				// The profile is that of the distribution's spread, not of this track's own speed.
				NoInterval: true,
			},
			shortRangeD(),
		},
		Extends:     []Name{Free, NoiseOnly},
		OverSimpler: []Test{{Name: "a velocity", Lead: 6, Null: Nulls(model.Free), Level: 0.01}},
		// Over the mean track, the velocity must add a quarter or more to the MSD of the diffusion.
		Distinct:   func(e Evidence) bool { return e.Process.VelocityVar*e.Points > e.Process.D/2 },
		OverRivals: []Test{{Name: "no turning back", Lead: 1.5, Null: Nulls(model.Subdiffusion), Level: 0.025}},
		Advantage:  1,
		Smooth:     true,
		States:     statesAt(3, 4.5, 6, 7.5, 9, 12),
		Words: Words{
			Label:    "directed",
			Headline: "Directed:",
			Numbers:  []string{"a speed of {speed}", ", with D = {D}"},
			Brief:    "speed {speed}",
			Meaning:  "It moves with a steady velocity, as cargo or a drifting stage does.",
		},
	}
}
