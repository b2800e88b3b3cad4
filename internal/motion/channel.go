package motion

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Channel names diffusion that is confined across one direction, and free along it.
const Channel Name = "channel"

// channel returns the limit of an ellipse whose long axis is free. Its shape is ln κΔt for each axis across.
// It is quoted where the ellipse has passed its tests, and shows no wall along its long axis.
func channel() *Motion {
	across := width()
	across.Of = func(e Evidence) float64 { return Mean(e.Principal[1:]...).Width() }
	return &Motion{
		Name:  Channel,
		Kind:  Guided,
		Shape: []Parameter{logRate(-3.5, -1.2, 0.3, 3), inThreeAxes(logRate(-2.5, -0.5))},
		Principal: func(shape []float64, span float64, axes int) []Process {
			return append([]Process{{D: 0.5}}, springs(shape[:axes-1], span)...)
		},
		Quantities: append([]Quantity{across, shortRangeD()}, principalQuantities()...),
		Outline:    banks,
		Words: Words{
			Label:    "channel",
			Headline: "Channel:",
			Numbers:  []string{"L = {L} across", ", D = {D}"},
			Details:  []string{"It runs at {angle}", ", tilted by {tilt:value}", ", and is over {L_long:lo} long"},
			Brief:    "L = {L}",
			Meaning:  "It is confined across one direction, and shows no end along it, as in a groove or a thin cell.",
		},
	}
}

// banks draws a line on each side of the channel, L apart, as far along it as the track goes.
// A channel that is seen from one end is drawn as its cross section.
func banks(s Scene) (lines []Path) {
	long := s.Spokes[0]
	seen := math.Hypot(long.X, long.Y)
	if seen < 0.2 {
		return []Path{oval(s.Spokes[1:], 0.5)}
	}
	x, y, half := long.X/seen, long.Y/seen, 0.0
	for _, across := range s.Spokes[1:] {
		half = math.Hypot(half, (across.Y*x-across.X*y)*across.Width/2)
	}
	track := s.Track()
	along := floats.ScaleTo(make([]float64, len(track.X)), x, track.X)
	floats.AddScaled(along, y, track.Y)
	from, to := floats.Min(along), floats.Max(along)
	for _, side := range []float64{-half, half} {
		lines = append(lines, Path{
			X: []float64{from*x - side*y, to*x - side*y}, Y: []float64{from*y + side*x, to*y + side*x},
		})
	}
	return lines
}
