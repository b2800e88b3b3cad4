package motion

import (
	"math"
	"slices"

	"github.com/corral/corral/model"
)

// Ellipse names a corral that is wider in one direction than in another.
const Ellipse Name = "ellipse"

// The names of the quantities of a motion that has a direction. The last two are undefined on two axes.
const (
	LongWidth   = "L_long"
	ShortWidth  = "L_short"
	Angle       = "angle"
	MiddleWidth = "L_middle"
	Tilt        = "tilt"
)

// ellipse returns a spring with one D, and a κ of its own along each principal axis. Its shape is ln κΔt for each.
//
// It holds every other direction-dependent motion as a limit, so its tests alone decide whether
// direction matters. Its rivals are all the round motions (docs/method.md, "Shape").
func ellipse() *Motion {
	return &Motion{
		Name:       Ellipse,
		MotionType: Corral,
		Kind:       Confined,
		Shape:      []Parameter{logRate(-5, -2), logRate(-1.2, 0.3, 3), inThreeAxes(logRate(-5, -1))},
		Principal:  func(shape []float64, span float64, axes int) []Process { return springs(shape[:axes], span) },
		Quantities: append([]Quantity{width(), shortRangeD()}, principalQuantities()...),
		OverRivals: []Test{
			{Name: "two widths", Lead: 7, When: onAxes(2), Null: alsoBrief(Nulls(model.OU)), Level: 0.05},
			// A molecule that gets away wanders further in some direction by chance.
			{
				Name: "a long axis seldom crossed", Lead: 11, When: seldomCrossed, Level: 0.02,
				Null: alsoBrief(slices.Concat(Nulls(model.Free), Nulls(model.Subdiffusion), Nulls(model.MovingCorral))),
			},
			{Name: "three widths", Lead: 15, When: onAxes(3), Null: solid(Nulls(model.OU)), Level: 0.05},
			{
				Name: "three widths, seldom crossed", Lead: 22, Level: 0.02,
				When: func(e Evidence) bool { return e.Axes == 3 && seldomCrossed(e) },
				Null: solid(Nulls(model.Free)),
			},
		},
		Distinct:  func(e Evidence) bool { return e.Principal[0].Remembers() },
		Advantage: 1.9,
		Outline:   func(s Scene) []Path { return []Path{oval(s.Spokes, ringScale)} },
		Words: Words{
			Label:    "ellipse",
			Headline: "Corral:",
			Numbers:  []string{"an ellipse, {L_long} by {L_short}", ", D = {D:value}"},
			Details: []string{"Its long axis is at {angle}", ", tilted by {tilt:value}",
				"; third width {L_middle:value}"},
			Brief: "L = {L}",
			Meaning: "A corral with a long and a short width. Its L is their root mean square, and its angle that of " +
				"the long axis, from x toward y.",
		},
	}
}

// logRate returns the parameter ln κΔt of one axis. It runs from free to far narrower than any noise.
func logRate(starts ...float64) Parameter { return Parameter{Lo: -18, Hi: 7, Starts: starts} }

func inThreeAxes(p Parameter) Parameter {
	p.Solid = true
	return p
}

// springs returns the process of each ln κΔt, with 2D = 1. Each relaxes a hundredth
// of a time in the span at least, or its variance would be too large to compute with.
func springs(logRates []float64, span float64) []Process {
	processes := make([]Process, len(logRates))
	for i, logRate := range logRates {
		rate := math.Exp(logRate) + 0.01/span
		processes[i].Modes = []Mode{{Rate: rate, Variance: 0.5 / rate}}
	}
	return processes
}

func onAxes(axes int) func(Evidence) bool { return func(e Evidence) bool { return e.Axes == axes } }

// seldomCrossed reports whether the mean track spans under 20 relaxation times of the long axis.
func seldomCrossed(e Evidence) bool { return e.Principal[0].Modes[0].Rate*e.Points < 20 }

// alsoBrief returns some simulations, and the shortest of them again with 20 frames.
func alsoBrief(sims []model.Simulation) []model.Simulation {
	for _, sim := range sims {
		if sim.N == sims[0].N {
			sim.N = 20
			sims = append(sims, sim)
		}
	}
	return sims
}

// solid returns some simulations in three dimensions, with three times the noise along z.
func solid(sims []model.Simulation) []model.Simulation {
	for i := range sims {
		sims[i].Dims, sims[i].NoiseZ = 3, 3*sims[i].Noise
	}
	return sims
}

func principalQuantities() []Quantity {
	length := func(name, symbol string, of func(principal []Process) float64) Quantity {
		return Quantity{Name: name, Symbol: symbol, Dimension: Dimension{Length: 1}, Of: func(e Evidence) float64 {
			if width := of(e.Principal); !math.IsInf(width, 1) {
				return width
			}
			return math.NaN()
		}}
	}
	angle := func(name string, of func(Evidence) float64) Quantity {
		return Quantity{Name: name, Symbol: name, Dimension: Dimension{Degrees: true}, Of: of, NoInterval: true}
	}
	return []Quantity{
		length(LongWidth, "long", func(p []Process) float64 { return p[0].Extent() }),
		length(ShortWidth, "short", func(p []Process) float64 { return p[len(p)-1].Extent() }),
		angle(Angle, func(e Evidence) float64 { return e.Angle }),
		length(MiddleWidth, "middle", func(p []Process) float64 {
			if len(p) < 3 {
				return math.NaN()
			}
			return p[1].Extent()
		}),
		angle(Tilt, func(e Evidence) float64 { return e.Tilt }),
	}
}
