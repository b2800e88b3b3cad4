package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/model"
)

// filmedCell is the answer for a random cell, with its truth. The fractions are of its steps, and mobileD is their mean.
type filmedCell struct {
	population.Answer
	bound, inCorrals, width, mobileD float64
}

// camera is what the cells of a case have in common.
type camera struct {
	meanPoints, gaps float64
	// spread is the standard deviation of ln D between molecules. That of ln(noise) is half of it.
	spread float64
}

// film draws a cell of about 8000 steps, and answers for it. Each odd one has corrals.
func (c camera) film(sim model.Simulation, trial int) filmedCell {
	const steps = 8000
	random := rand.New(rand.NewPCG(sim.Seed+1<<32, uint64(trial)))
	between := func(lo, hi float64) float64 { return lo + (hi-lo)*random.Float64() }
	sim.D, sim.Noise, sim.Gaps, sim.Exposure = between(0.1, 0.4), between(0.015, 0.035), c.gaps, sim.Dt
	bound, inCorrals := between(0, 0.3), float64(trial%2)*between(0.15, 0.5)
	cell := filmedCell{width: between(0.2, 0.45)}
	var drawn []model.Simulation
	tracks := mixture(func(random *rand.Rand, sim *model.Simulation) {
		sim.D *= math.Exp(c.spread * random.NormFloat64())
		sim.Noise *= math.Exp(c.spread / 2 * random.NormFloat64())
		mixtureOf(kind{analysis.MotionNoiseOnly, bound, 0}, kind{analysis.MotionCorral, inCorrals, cell.width},
			kind{motion: analysis.MotionFree})(random, sim)
		drawn = append(drawn, *sim)
	}).file(sim, trial, int(steps/(c.meanPoints-1)/(1-c.gaps)), c.meanPoints)
	var all, mobile float64
	for i, t := range tracks {
		own := float64(t.Len() - 1)
		all += own
		switch {
		case drawn[i].D == 0:
			cell.bound += own
		case drawn[i].Motion == model.OU:
			cell.inCorrals += own
		default:
			mobile += own
			cell.mobileD += own * drawn[i].D
		}
	}
	cell.bound, cell.inCorrals, cell.mobileD = cell.bound/all, cell.inCorrals/all, cell.mobileD/mobile
	cell.Answer = populationsWith(analysis.Options{Exposure: sim.Exposure}, tracks, population.Options{}).Answer
	return cell
}

func (c filmedCell) shows() bool { return c.InCorrals.Value > 0 }

// hides reports whether it has corrals that are not shown. Those count as bound or as mobile.
func (c filmedCell) hides() bool { return c.inCorrals > 0 && !c.shows() }

func (c filmedCell) coversCorrals() bool { return c.InCorrals.Covers(c.inCorrals) }

func (c filmedCell) coversBound() bool {
	return c.Bound.Covers(c.bound) || c.hides() && c.Bound.Hi > c.bound && c.Bound.Lo < c.bound+c.inCorrals
}

func (c filmedCell) coversL() bool { return !c.shows() || c.L.Covers(c.width) }

func (c filmedCell) coversD() bool { return c.hides() || c.MobileD.Covers(c.mobileD) }

// randomCells scores every statement of a cell's answer, in every cell.
func (s *study) randomCells() {
	s.table("Random cells of 8000 steps, with blur; every second one has corrals", "Points, gaps, spread of D",
		"covers: in corrals", "bound", "L", "mobile D", "false corrals", "corrals shown", "median “at most”")
	var everyCell []filmedCell
	for _, c := range []camera{
		{6, 0, 0}, {6, 0.2, 0.5}, {15, 0, 0}, {15, 0.2, 0}, {15, 0, 0.5}, {40, 0.2, 0.5},
	} {
		sim := s.seeded(model.Simulation{})
		cells := repeat(s.files, func(trial int) filmedCell { return c.film(sim, trial) })
		s.scoreCells(fmt.Sprintf("%g, %g%%, ×%.1f", c.meanPoints, 100*c.gaps, math.Exp(c.spread)), cells)
		everyCell = append(everyCell, cells...)
	}
	s.scoreCells("Every cell above", everyCell)
}

func (s *study) scoreCells(name string, cells []filmedCell) {
	with := slices.DeleteFunc(slices.Clone(cells), func(c filmedCell) bool { return c.inCorrals == 0 })
	without := slices.DeleteFunc(slices.Clone(cells), func(c filmedCell) bool { return c.inCorrals > 0 })
	var most []float64
	for _, cell := range without {
		most = append(most, 100*cell.InCorrals.Hi)
	}
	slices.Sort(most)
	covers := func(what string, holds func(filmedCell) bool) string {
		return s.hold(name+": "+what, share(cells, holds), 90, 100)
	}
	s.row(name, covers("corrals", filmedCell.coversCorrals), covers("bound", filmedCell.coversBound),
		covers("L", filmedCell.coversL), covers("D", filmedCell.coversD),
		s.hold(name+": false corrals", share(without, filmedCell.shows), 0, 5),
		s.hold(name+": corrals shown", share(with, filmedCell.shows), 60, 100), plain(median(most)))
}
