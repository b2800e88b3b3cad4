package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/model"
)

func (s *study) conditions() {
	s.equalConditions()
	s.unequalConditions()
}

// condition holds the tracks of each of its cells.
type condition [][]model.Track

// differences are those of an experiment: of each quantity, in each later condition.
type differences struct {
	list []population.Difference
	// noise means that the localization error of some condition is found to differ.
	noise bool
}

// compared sets each later condition against the first. A failure gives no differences.
func compared(conditions ...condition) (all differences) {
	offered := make([]population.Condition, len(conditions))
	for i, c := range conditions {
		for _, cell := range c {
			var recordings []analysis.Recording
			for _, t := range cell {
				recordings = append(recordings, analysis.Recording{Track: t})
			}
			offered[i] = append(offered[i], recordings)
		}
	}
	e, _ := population.CompareAll(context.Background(), model.XY, offered, population.Options{})
	for _, c := range e.Contrasts {
		all.list = append(all.list, c.Differences...)
		all.noise = all.noise || c.NoiseDiffers
	}
	return all
}

// differs returns the test of whether a quantity has p < 0.05 in the second condition.
func differs(quantity string) func(differences) bool {
	return func(all differences) bool {
		at := slices.IndexFunc(all.list, func(d population.Difference) bool { return d.Quantity == quantity })
		return at >= 0 && all.list[at].P < 0.05
	}
}

// anyDiffers reports whether any adjusted p is under 0.05.
func anyDiffers(all differences) bool {
	return slices.ContainsFunc(all.list, func(d population.Difference) bool { return d.Adjusted < 0.05 })
}

// filming returns the tracks of one cell. Each cell of a case has a number of its own.
type filming func(sim model.Simulation, cell, tracks int) []model.Track

// partlyInCorrals puts a fraction of the molecules in corrals of 300 nm, and leaves the rest free.
func partlyInCorrals(fraction float64) filming {
	return func(sim model.Simulation, cell, tracks int) []model.Track {
		m := mixtureOf(kind{analysis.MotionCorral, fraction, 0.3}, kind{motion: analysis.MotionFree})
		return m.file(sim, cell, tracks, 15)
	}
}

// threeKinds has a fifth of the molecules bound, and 30% in corrals of 400 nm.
func threeKinds(sim model.Simulation, cell, tracks int) []model.Track {
	m := mixtureOf(kind{analysis.MotionNoiseOnly, 0.2, 0}, kind{analysis.MotionCorral, 0.3, 0.4},
		kind{motion: analysis.MotionFree})
	return m.file(sim, cell, tracks, 15)
}

// varyingCells gives each cell a D, an L and a fraction in corrals of its own.
func varyingCells(sim model.Simulation, cell, tracks int) []model.Track {
	random := rand.New(rand.NewPCG(sim.Seed+1<<32, uint64(cell)))
	sim.D *= math.Exp(0.25 * random.NormFloat64())
	corrals := kind{analysis.MotionCorral, 0.4 + 0.08*random.NormFloat64(), 0.3 * math.Exp(0.1*random.NormFloat64())}
	return mixtureOf(corrals, kind{motion: analysis.MotionFree}).file(sim, cell, tracks, 15)
}

// exchangingMolecules are by turns bound and free with D = 1, for 0.5 s on average. They switch between frames too.
func exchangingMolecules(sim model.Simulation, cell, tracks int) (out []model.Track) {
	const tick, dwell, points = 0.005, 0.5, 16
	every := int(math.Round(sim.Dt / tick))
	sim.Motion, sim.D, sim.Dt, sim.N = model.Free, 1, tick, (points-1)*every+1
	for i := range tracks {
		out = append(out, exchanging(sim, cell*tracks+i, 0, tick/dwell).Cut(model.Window{Every: every}))
	}
	return out
}

// experiment is how each trial of a case is made. Each side has a filming, and a camera's noise and frame interval.
type experiment struct {
	sides         []filming
	noise, dt     []float64
	cells, tracks int
}

// try returns the differences of each trial. A list that is shorter than the sides repeats its last entry.
func (s *study) try(e experiment, trials int) []differences {
	sides := max(len(e.sides), len(e.noise), len(e.dt))
	sim := s.seeded(model.Simulation{D: 0.2})
	return repeat(trials, func(trial int) differences {
		conditions := make([]condition, sides)
		for side := range conditions {
			own, film := sim, e.sides[min(side, len(e.sides)-1)]
			own.Noise, own.Dt = e.noise[min(side, len(e.noise)-1)], e.dt[min(side, len(e.dt)-1)]
			for cell := range e.cells {
				conditions[side] = append(conditions[side], film(own, (trial*sides+side)*e.cells+cell, e.tracks))
			}
		}
		return compared(conditions...)
	})
}

func (s *study) equalConditions() {
	quantities := []string{
		population.ShareBound, population.ShareCorral, population.CorralL, population.MobileD, population.Dwell,
		population.AllD, population.AllAlpha,
	}
	s.table("Equal molecules that are said to differ", "Molecules", "Acquisition", "cells × tracks",
		"any adjusted p < 0.05", "p < 0.05: bound", "in corrals", "L", "mobile D", "dwell", "D of all", "α",
		"noise said to differ")
	row := func(molecules, acquisition string, e experiment, most float64) {
		trials := s.try(e, s.files)
		name := fmt.Sprintf("%s, %s, %d cells", molecules, acquisition, e.cells)
		cells := []string{
			molecules, acquisition, fmt.Sprint(e.cells, " × ", e.tracks),
			s.hold(name, share(trials, anyDiffers), 0, most),
		}
		for _, q := range quantities {
			cells = append(cells, plain(share(trials, differs(q))))
		}
		s.row(append(cells, plain(share(trials, func(all differences) bool { return all.noise })))...)
	}
	for _, c := range []struct {
		name          string
		film          filming
		cells, tracks int
	}{
		{"30% in corrals", partlyInCorrals(0.3), 1, 500}, {"Bound, in corrals and free", threeKinds, 4, 150},
		{"Exchanging", exchangingMolecules, 1, 400},
	} {
		e := experiment{sides: []filming{c.film}, cells: c.cells, tracks: c.tracks}
		e.noise, e.dt = []float64{0.02, 0.04}, []float64{0.025}
		row(c.name, "noise 20 and 40 nm", e, 8)
		e.noise, e.dt = []float64{0.025}, []float64{0.02, 0.05}
		row(c.name, "Δt 20 and 50 ms", e, 8)
	}
	row("Cells that vary", "three conditions alike", experiment{
		sides: slices.Repeat([]filming{varyingCells}, 3), noise: []float64{0.025}, dt: []float64{0.025},
		cells: 5, tracks: 80,
	}, 7)
}

func (s *study) unequalConditions() {
	s.table("Differences that are found", "Truth", "cells × tracks", "p < 0.05", "adjusted p < 0.05")
	row := func(name, quantity string, e experiment) {
		e.noise, e.dt = []float64{0.025}, []float64{0.025}
		trials := s.try(e, s.files)
		adjusted := share(trials, func(all differences) bool {
			return slices.ContainsFunc(all.list, func(d population.Difference) bool {
				return d.Quantity == quantity && d.Adjusted < 0.05
			})
		})
		s.row(name, fmt.Sprint(e.cells, " × ", e.tracks), s.hold(name, share(trials, differs(quantity)), 90, 100),
			plain(adjusted))
	}
	for _, tracks := range []int{200, 400} {
		row("30% against 50% in corrals", population.ShareCorral, experiment{
			sides: []filming{partlyInCorrals(0.3), partlyInCorrals(0.5)}, cells: 4, tracks: tracks,
		})
	}
	allIn := func(width float64) filming {
		return func(sim model.Simulation, cell, tracks int) []model.Track {
			return mixtureOf(kind{analysis.MotionCorral, 1, width}).file(sim, cell, tracks, 15)
		}
	}
	row("Corrals of 300 against 360 nm", population.CorralL,
		experiment{sides: []filming{allIn(0.3), allIn(0.36)}, cells: 1, tracks: 500})
}
