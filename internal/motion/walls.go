package motion

import (
	"cmp"
	"slices"

	"github.com/corral/corral/model"
)

// WallRadius names the distance from the centre to a hard wall, if that is round.
const WallRadius = "wall_radius"

// Walled returns a corral, an ellipse or a channel with hard walls in place of its springs. Those
// confine it on so many axes. It keeps its shape parameters and its quantities, and κ stands for D/V.
//
// It is the Gaussian process that has the walls' MSD. The likelihood cannot tell that
// from a spring, so package analysis tests for walls by the spread of the positions.
func Walled(springy *Motion, axes int) *Motion {
	m := *springy
	m.Name, m.MotionType = "walled_"+springy.Name, cmp.Or(springy.MotionType, springy.Name)
	m.Extends, m.OverRivals, m.States = nil, nil, nil
	wall := model.WallRadius(1, axes)
	if springy.Principal != nil {
		m.Principal = func(shape []float64, span float64, all int) []Process {
			processes := springy.Principal(shape, span, all)
			for i, p := range processes {
				processes[i] = betweenWalls(p, axes)
			}
			return processes
		}
		if m.Kind == Confined {
			m.Outline = func(s Scene) []Path { return []Path{oval(s.Spokes, wall)} }
		}
		return &m
	}
	// Its states lie between the spring's, short of the ends, where no likelihood tells the two apart.
	for i := 2; i < len(springy.States)-2; i++ {
		m.States = append(m.States, []float64{(springy.States[i-1][0] + springy.States[i][0]) / 2})
	}
	m.Unit = func(shape []float64, span float64) Process {
		p := betweenWalls(springy.Unit(shape, span), axes)
		return p.Scaled(1/p.MSD(1), 0)
	}
	m.Quantities = append(slices.Clone(m.Quantities), Quantity{
		Name: WallRadius, Symbol: "wall radius", Dimension: Dimension{Length: 1},
		Of: func(e Evidence) float64 { return wall * e.Process.Width() },
	})
	m.Outline = func(s Scene) []Path { return []Path{Ring(0, 0, s.Value(WallRadius)/ringScale)} }
	m.Words = Words{
		Label:    "hard wall",
		Headline: "Corral:",
		Numbers:  []string{"L = {L}", ", D = {D:value}", "; hard wall radius {wall_radius:value}"},
		Brief:    "L = {L}",
		Meaning: "A corral whose positions are spread evenly up to a sharp edge, as within a fence. In a soft well, " +
			"as on a tether, they thin out from the centre.",
	}
	return &m
}

// betweenWalls returns the process of a ball on n axes that has a spring's variance V and its D = κV.
//
// Its modes have the rates z²κ/(n+2), and carry the parts 2/(z² - n + 1) of D. z runs over the zeros
// of the slope of sin, J₁ or j₁, for a line, a disc or a sphere. A third mode stands for all but the first two.
func betweenWalls(spring Process, axes int) Process {
	if len(spring.Modes) == 0 {
		return spring
	}
	zeros := [...][2]float64{{1.570796, 4.712389}, {1.841184, 5.331443}, {2.081576, 5.940370}}[axes-1]
	n, kappa := float64(axes), spring.Modes[0].Rate
	d := kappa * spring.Modes[0].Variance
	var p Process
	restD, restVariance := d, spring.Modes[0].Variance
	for _, z := range zeros {
		rate, part := z*z*kappa/(n+2), 2/(z*z-n+1)
		p.Modes = append(p.Modes, Mode{rate, part * d / rate})
		restD -= part * d
		restVariance -= part * d / rate
	}
	p.Modes = append(p.Modes, Mode{restD / restVariance, restVariance})
	return p
}
