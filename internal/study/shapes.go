package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/model"
)

func (s *study) shapes() {
	s.ellipses()
	s.channels()
	s.walls()
	s.threeAxes()
	s.poolsOfShapes()
}

// usualTrack has the settings of every case here, unless it states others.
func usualTrack(m model.Motion) model.Simulation {
	return model.Simulation{Motion: m, L: 0.4, D: 0.2, Noise: 0.025, N: 400, Alpha: 0.5, DLong: 0.005, Dims: 2}
}

// variant is a change to a simulation, or to the points that it gives.
type variant struct {
	name   string
	change func(*model.Simulation)
	spoil  func(t model.Track, random *rand.Rand)
}

func asFilmed() []variant {
	return []variant{
		{name: "plain"},
		{name: "15% gaps", change: func(sim *model.Simulation) { sim.Gaps = 0.15 }},
		{name: "blur", change: func(sim *model.Simulation) { sim.Exposure = 0.025 }},
	}
}

func withPoints(n int) variant {
	return variant{name: fmt.Sprint("N = ", n), change: func(sim *model.Simulation) { sim.N = n }}
}

// angleOf spreads the angles of many tracks evenly, by the golden ratio.
func angleOf(index int) float64 { return math.Mod(180*math.Phi*float64(index), 180) }

// atAnyAngle analyzes an eighth of the usual number of tracks, each turned its own way. Their exposure is given.
func (s *study) atAnyAngle(sim model.Simulation, v variant) outcomes {
	axis := [...]model.Axis{model.XY, model.XYZ}[sim.Dims-2]
	sim = s.seeded(sim)
	sim.Dims = len(axis.Coordinates())
	if v.change != nil {
		v.change(&sim)
	}
	return repeat(s.tracks/8, func(i int) analysis.Result {
		own := sim
		own.Angle = angleOf(i)
		t := own.Track(i)
		if v.spoil != nil {
			v.spoil(t, rand.New(rand.NewPCG(sim.Seed, uint64(i))))
		}
		return analyzed(axis, analysis.Options{Exposure: sim.Exposure}, t)
	})
}

func shaped(shape analysis.Shape) func(analysis.Result) bool {
	return func(r analysis.Result) bool { return r.Shape() == shape }
}

func (o outcomes) where(holds func(analysis.Result) bool) outcomes {
	return slices.DeleteFunc(slices.Clone(o), func(r analysis.Result) bool { return !holds(r) })
}

// quoted returns the median error of a quantity of the motion that was found, and how often its interval covers.
func (o outcomes) quoted(quantity string, truth float64) (bias, covers figure) {
	return median(o.errors(func(r analysis.Result) float64 { return r.Quoted(quantity).Value }, truth)),
		o.share(func(r analysis.Result) bool { return r.Quoted(quantity).Covers(truth) })
}

// coversAngle returns how often the interval holds the angle of the long axis, of the results that have one.
func (o outcomes) coversAngle() figure {
	var covered []bool
	for i, r := range o {
		if e := r.Quoted(motion.Angle); !math.IsNaN(e.Value) {
			covered = append(covered, math.Abs(math.Remainder(angleOf(i)-e.Value, 180)) <= e.Hi-e.Value)
		}
	}
	return share(covered, func(is bool) bool { return is })
}

func (s *study) ellipses() {
	s.table("An ellipse of 600 × 300 nm: N = 400, D = 0.2 and noise 25 nm unless stated", "Tracks", "`ellipse`",
		"bias: long", "short", "D", "covers: long", "short", "D", "angle", "a round corral called `ellipse`")
	sim := usualTrack(model.Ellipse)
	sim.L, sim.LLong = 0.3, 0.6
	for i, v := range append(asFilmed(), withPoints(100)) {
		o, held := s.atAnyAngle(sim, v), i < len(asFilmed())
		name, isEllipse := "an ellipse, "+v.name, shaped(analysis.ShapeEllipse)
		cells := []string{v.name, s.holdIf(held, name, o.share(isEllipse), 92, 100)}
		var coverage []string
		for _, q := range []struct {
			name         string
			truth, slack float64
		}{{motion.LongWidth, sim.LLong, 7}, {motion.ShortWidth, sim.L, 7}, {motion.D, sim.D, 10}} {
			bias, covers := o.where(isEllipse).quoted(q.name, q.truth)
			cells = append(cells, s.holdIf(held, name+": bias of "+q.name, bias, -q.slack, q.slack))
			coverage = append(coverage, s.holdIf(held, name+": covers "+q.name, covers, 90, 100))
		}
		s.row(slices.Concat(cells, coverage, []string{
			s.holdIf(held, name+": covers the angle", o.coversAngle(), 90, 100),
			s.hold("a round corral, "+v.name, s.atAnyAngle(usualTrack(model.OU), v).share(isEllipse), 0, 7),
		})...)
	}
}

func (s *study) channels() {
	s.table("A channel 300 nm wide", "Tracks", "`channel`", "bias: L", "D", "covers: L", "D", "angle",
		"called `channel`: free", "subdiffusion", "a corral that moves")
	sim, isChannel := usualTrack(model.Channel), reads(analysis.MotionChannel)
	sim.L = 0.3
	for i, v := range append(asFilmed(), withPoints(100)) {
		o := s.atAnyAngle(sim, v)
		biasL, coversL := o.where(isChannel).quoted(motion.L, sim.L)
		biasD, coversD := o.where(isChannel).quoted(motion.D, sim.D)
		cells := []string{
			v.name, s.holdIf(i < len(asFilmed()), "a channel, "+v.name, o.share(isChannel), 85, 100), plain(biasL),
			plain(biasD), plain(coversL), plain(coversD), plain(o.coversAngle()),
		}
		for _, m := range []model.Motion{model.Free, model.Subdiffusion, model.MovingCorral} {
			cells = append(cells, s.holdIf(m != model.MovingCorral, fmt.Sprintf("%v as a channel, %s", m, v.name),
				s.atAnyAngle(usualTrack(m), v).share(isChannel), 0, 3))
		}
		s.row(cells...)
	}
}

func walled(w analysis.Wall) func(analysis.Result) bool {
	return func(r analysis.Result) bool { return r.Wall == w }
}

// heavyTails adds 60 nm of noise to a tenth of the points.
func heavyTails(t model.Track, random *rand.Rand) {
	for _, at := range random.Perm(t.Len())[:t.Len()/10] {
		t.Pos[model.X][at] += 0.06 * random.NormFloat64()
		t.Pos[model.Y][at] += 0.06 * random.NormFloat64()
	}
}

// wrongLinks moves 2% of the points by 1 µm.
func wrongLinks(t model.Track, random *rand.Rand) {
	for _, at := range random.Perm(t.Len())[:t.Len()/50] {
		sin, cos := math.Sincos(2 * math.Pi * random.Float64())
		t.Pos[model.X][at] += cos
		t.Pos[model.Y][at] += sin
	}
}

func (s *study) walls() {
	s.table("Wall or well, L = 400 nm", "Tracks", "a disc: `hard`", "`soft`", "bias of D", "covers D",
		"a square: `hard`",
		"`soft`", "bias of D", "covers D", "a spring: `hard`", "`soft`")
	isHard, isSoft := walled(analysis.WallHard), walled(analysis.WallSoft)
	for i, v := range append(asFilmed(), withPoints(100),
		variant{name: "slow, D = 0.02", change: func(sim *model.Simulation) { sim.D = 0.02 }},
		variant{name: "noise 50 nm", change: func(sim *model.Simulation) { sim.Noise = 0.05 }},
		variant{name: "heavy-tailed noise", spoil: heavyTails}, variant{name: "2% outliers", spoil: wrongLinks},
	) {
		cells, held, truth := []string{v.name}, i < len(asFilmed()), usualTrack(model.OU)
		if v.change != nil {
			v.change(&truth)
		}
		for _, m := range []model.Motion{model.Disc, model.Box} {
			o, name := s.atAnyAngle(usualTrack(m), v), fmt.Sprintf("%v, %s", m, v.name)
			bias, covers := o.where(isHard).quoted(motion.D, truth.D)
			cells = append(cells, s.holdIf(held, name+": hard", o.share(isHard), 90, 100),
				s.hold(name+": soft", o.share(isSoft), 0, 7), s.holdIf(held, name+": D", bias, -7, 7), plain(covers))
		}
		o := s.atAnyAngle(usualTrack(model.OU), v)
		s.row(append(cells, s.hold("a spring, "+v.name, o.share(isHard), 0, 7), plain(o.share(isSoft)))...)
	}
}

func (s *study) threeAxes() {
	s.table("Three axes, with 75 nm of noise along z", "Tracks", "Motion", "Percent", "`corral`", "bias: L", "D",
		"noise along z", "covers: L", "D", "noise along z")
	inPlane := func(r analysis.Result) bool { return r.Plane != nil && r.Motion == analysis.MotionFree }
	type shapeCase struct {
		model.Motion
		variant
		reading string
		right   func(analysis.Result) bool
		least   float64
	}
	var cases []shapeCase
	for _, v := range asFilmed() {
		cases = append(cases, shapeCase{model.OU, v, "a round corral", shaped(analysis.ShapeRound), 85})
	}
	tilted := variant{name: "tilted by 30°", change: func(sim *model.Simulation) { sim.Tilt = 30 }}
	level := variant{name: "level"}
	for _, c := range append(cases,
		shapeCase{model.Disc, variant{name: "a sphere"}, "`hard`", walled(analysis.WallHard), 0},
		shapeCase{model.Ellipse, tilted, "`ellipse`", shaped(analysis.ShapeEllipse), 0},
		shapeCase{model.Channel, tilted, "`channel`", reads(analysis.MotionChannel), 0},
		shapeCase{model.Free, variant{name: "plain"}, "`free`", reads(analysis.MotionFree), 85},
		shapeCase{model.Membrane, level, "`free` in a plane", inPlane, 85},
		shapeCase{model.Membrane, tilted, "`free` in a plane", inPlane, 85},
	) {
		sim := usualTrack(c.Motion)
		sim.Dims, sim.NoiseZ, sim.LLong = 3, 3*sim.Noise, 2*sim.L
		o, name := s.atAnyAngle(sim, c.variant), fmt.Sprintf("%v, %s", c.Motion, c.name)
		found, noise := o.where(c.right), func(r analysis.Result) float64 { return r.NoiseZ.Value }
		biasL, coversL := "", ""
		if c.HasCorrals() {
			bias, covers := found.quoted(motion.L, sim.Truth().L())
			biasL, coversL = s.hold(name+": L", bias, -6, 6), plain(covers)
		}
		biasD, coversD := found.quoted(motion.D, sim.D)
		s.row(name, c.reading, s.hold(name, o.share(c.right), c.least, 100),
			s.holdIf(!c.HasCorrals(), name+": corral", o.share(reads(analysis.MotionCorral)), 0, 3), biasL,
			plain(biasD),
			plain(median(o.errors(noise, sim.NoiseZ))), coversL, plain(coversD),
			plain(o.share(func(r analysis.Result) bool { return r.NoiseZ.Covers(sim.NoiseZ) })))
	}
}

func (s *study) poolsOfShapes() {
	s.table("Pools of 100 tracks of 30 points", "Tracks", "`ellipse`", "`channel`", "`elongated`", "`hard`")
	turned := func(random *rand.Rand, sim *model.Simulation) { sim.Angle = 180 * random.Float64() }
	unlike := func(random *rand.Rand, sim *model.Simulation) {
		logNormal(random, sim)
		sim.L *= math.Exp(0.3 * random.NormFloat64())
	}
	signs := []func(analysis.Result) bool{
		shaped(analysis.ShapeEllipse), reads(analysis.MotionChannel), warned(analysis.Elongated),
		walled(analysis.WallHard),
	}
	for _, c := range []struct {
		name string
		model.Motion
		mixture
		// right is the place of the sign that should show, or -1 if none should.
		right int
	}{
		{"600 × 300 nm, all one way", model.Ellipse, nil, 0},
		{"Channels, all one way", model.Channel, nil, 1},
		{"600 × 300 nm, every way", model.Ellipse, turned, 2},
		{"Round, 300 nm", model.OU, nil, -1},
		{"Round, with a spread of L and D", model.OU, unlike, -1},
		{"Subdiffusion, with a spread of D", model.Subdiffusion, unlike, -1},
	} {
		sim := s.seeded(usualTrack(c.Motion))
		sim.L, sim.LLong, sim.N = 0.3, 0.6, 30
		o := outcomes(repeat(s.files, func(trial int) analysis.Result {
			random, tracks := rand.New(rand.NewPCG(sim.Seed, uint64(trial))), make([]model.Track, 100)
			for i := range tracks {
				own := sim
				own.Angle = angleOf(trial)
				if c.mixture != nil {
					c.mixture(random, &own)
				}
				tracks[i] = own.Track(trial*len(tracks) + i)
			}
			return analyzed(model.XY, analysis.Options{}, tracks...)
		}))
		cells := []string{c.name}
		for i, sign := range signs {
			name := fmt.Sprintf("a pool, %s: sign %d", c.name, i+1)
			if i == c.right {
				cells = append(cells, s.hold(name, o.share(sign), 90, 100))
			} else {
				cells = append(cells, s.holdIf(c.Motion != model.Channel, name, o.share(sign), 0, 7))
			}
		}
		s.row(cells...)
	}
}
