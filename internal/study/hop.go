package main

import (
	"fmt"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/model"
)

const hopReading analysis.Motion = "hop_diffusion"

func hasWall(r analysis.Result) bool {
	return motion.Is(r.Motion, motion.Confined, motion.PartlyConfined, motion.Guided)
}

func (s *study) hopDiffusion() {
	s.table("A corral that moves: N = 400, L = 400 nm, D = 0.2 and noise 25 nm unless stated", "D_long over D",
		"`hop_diffusion`", "bias of L", "D", "D_long", "covers L", "D", "D_long")
	usual := model.Simulation{Motion: model.MovingCorral, L: 0.4, D: 0.2, Noise: 0.025, N: 400}
	for _, c := range []struct {
		name   string
		part   float64
		change func(*model.Simulation)
	}{
		{"1%", 0.01, nil}, {"2%", 0.02, nil}, {"5%", 0.05, nil},
		{"2%, 15% gaps", 0.02, func(sim *model.Simulation) { sim.Gaps = 0.15 }},
		{"2%, blur", 0.02, func(sim *model.Simulation) { sim.Exposure = 0.025 }},
		{"3%, N = 800, L = 150 nm, D = 0.06, noise 12 nm, Δt = 10 ms", 0.03, func(sim *model.Simulation) {
			sim.N, sim.L, sim.D, sim.Noise, sim.Dt = 800, 0.15, 0.06, 0.012, 0.01
		}},
	} {
		sim := usual
		if c.change != nil {
			c.change(&sim)
		}
		sim.DLong = c.part * sim.D
		o := s.onBothAxes(sim)
		cells := []string{c.name, s.hold(c.name+": hop diffusion", o.share(reads(hopReading)), 85, 100)}
		found := outcomes(slices.DeleteFunc(o, func(r analysis.Result) bool { return r.Motion != hopReading }))
		var coverage []string
		for _, q := range []struct {
			name         string
			truth, slack float64
		}{{motion.L, sim.L, 8}, {motion.D, sim.D, 15}, {"D_long_range", sim.DLong, 25}} {
			errors := found.errors(func(r analysis.Result) float64 { return r.Quoted(q.name).Value }, q.truth)
			covers := found.share(func(r analysis.Result) bool { return r.Quoted(q.name).Covers(q.truth) })
			cells = append(cells, s.hold(c.name+": bias of "+q.name, median(errors), -q.slack, q.slack))
			coverage = append(coverage, s.hold(c.name+": covers "+q.name, covers, 90, 100))
		}
		s.row(append(cells, coverage...)...)
	}
	s.fences(usual)
}

// fences holds to its target only the tracks that hop, since one that never does is in a plain corral.
func (s *study) fences(sim model.Simulation) {
	s.table("A fence, on the same settings", "Frames from hop to hop", "`hop_diffusion`", "`changes`", "either",
		"tracks that hop", "either, of those")
	sim.Motion = model.Hop
	for _, frames := range []float64{100, 200, 300} {
		sim = s.seeded(sim)
		sim.Dwell = frames * sim.Dt
		all := outcomes(repeat(s.tracks/4, func(i int) analysis.Result {
			return analyzed(model.XY, analysis.Options{}, sim.Track(i))
		}))
		var hopping outcomes
		for i, r := range all {
			if stays := sim.Stays(i); slices.Max(stays) > slices.Min(stays) {
				hopping = append(hopping, r)
			}
		}
		either := func(r analysis.Result) bool { return r.Motion == hopReading || r.Motion == analysis.MotionChanges }
		s.row(fmt.Sprint(frames), plain(all.share(reads(hopReading))), plain(all.share(reads(analysis.MotionChanges))),
			plain(all.share(either)), fmt.Sprintf("%.1f", 100*float64(len(hopping))/float64(len(all))),
			s.hold(fmt.Sprint("a fence crossed every ", frames, " frames"), hopping.share(either), 80, 100))
	}
}
