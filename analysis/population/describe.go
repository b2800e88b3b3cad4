package population

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/analysis/internal/states"
	"github.com/corral/corral/internal/motion"
)

// populations describes each group.
func (e *estimator) populations(groups []states.Group) []Population {
	chances, steps := e.chances(groups)
	shares := make([]reading, len(groups))
	for i, g := range groups {
		shares[i] = e.fraction(g.Members)
	}
	kept := e.keepSurelyDirected(groups, chances, steps, shares)
	out := make([]Population, len(groups))
	for i, g := range groups {
		out[i] = e.describe(g)
		out[i].Share, out[i].Chances = shares[i].asFraction(), chances[i]
		out[i].ShareTracks = floats.Sum(chances[i]) / float64(e.file.Tracks())
		out[i].Speed /= math.Sqrt(kept)
	}
	return out
}

// chances returns, for each group, the expected fraction of each track's steps that
// are in it. It returns their steps too.
func (e *estimator) chances(groups []states.Group) (chances [][]float64, steps []float64) {
	pieces, tracks := e.file.Data.Pieces, e.file.Tracks()
	ofPieces, _ := e.file.Data.Chances(e.file.Model)
	steps = make([]float64, tracks)
	for _, p := range pieces {
		steps[p.Track] += float64(p.Steps())
	}
	for _, g := range groups {
		own := make([]float64, tracks)
		for i, p := range pieces {
			own[p.Track] += floats.Dot(ofPieces[i], g.Members) * float64(p.Steps()) / steps[p.Track]
		}
		chances = append(chances, own)
	}
	return chances, steps
}

// keepSurelyDirected moves the tracks that are less likely directed than not to the mobile group that they are
// likeliest in, and returns the part of the directed share that is left. The model draws each track's velocity from a
// normal distribution, so it takes some free tracks for directed ones that happen to have next to no velocity.
func (e *estimator) keepSurelyDirected(
	groups []states.Group, chances [][]float64, steps []float64, shares []reading,
) float64 {
	directed := slices.IndexFunc(groups, func(g states.Group) bool { return motion.Is(g.Reading, motion.Driven) })
	if directed < 0 || e.file.Switches() {
		return 1
	}
	before := shares[directed].value
	perStep := before / floats.Dot(chances[directed], steps)
	for i, chance := range chances[directed] {
		to := directed
		for other, g := range groups {
			if g.Class == states.Mobile && chances[other][i] > chances[to][i] {
				to = other
			}
		}
		if to != directed {
			chances[to][i] += chance
			chances[directed][i] = 0
			shares[to].value += chance * steps[i] * perStep
			shares[directed].value -= chance * steps[i] * perStep
		}
	}
	return max(shares[directed].value/before, 1e-9)
}

// describe gives what a group's motion has, and no shares yet.
func (e *estimator) describe(g states.Group) Population {
	p := Population{
		Motion: g.Reading, L: analysis.Undefined(), Kappa: analysis.Undefined(), Alpha: analysis.Undefined(),
		Speed: math.NaN(), Continuum: g.Continuum, MSD: e.msd(g),
	}
	dwell, _ := e.dwell(g)
	p.Dwell = dwell.exp()
	if g.Class == states.Bound {
		d, err := e.errors.Of(func(m chain.Model) float64 { return e.mean(m, g.Members, e.longRangeD) })
		p.D = estimate(d, max(d-err.Margin(), 0), d+err.Margin())
		if d == 0 {
			p.D.Interval = analysis.Undefined().Interval
		}
		return p
	}
	p.D = e.logMean(g.Members, e.diffusivity).exp()
	if confined := e.those(g.Members, isConfined); confined.Any() {
		p.L = e.logMean(confined, e.width).exp()
		p.Kappa = e.logMean(confined, func(m chain.Model, k int) float64 {
			return m.States[k].Process().Modes[0].Rate / e.time
		}).exp()
	}
	if alpha, has := e.quantity(g, motion.Alpha); has {
		p.Alpha = estimate(alpha.value, max(alpha.value-alpha.Margin(), 0), min(alpha.value+alpha.Margin(), 1))
	}
	if speed, has := e.quantity(g, motion.Speed); has {
		p.Speed = speed.value
	}
	return p
}

// quantity returns the mean of a quantity over those of a group's states whose motion has it.
// It reports false if there is none, or if the group's own motion is one that lacks it.
func (e *estimator) quantity(g states.Group, name string) (r reading, has bool) {
	among := e.those(g.Members, func(m *motion.Motion) bool { return m.Quantity(name) >= 0 })
	if own := motion.Named(g.Reading); !among.Any() || own != nil && own.Quantity(name) < 0 {
		return unknown(), false
	}
	r.value, r.Error = e.errors.Of(func(m chain.Model) float64 {
		return e.mean(m, among, func(m chain.Model, k int) float64 {
			s := m.States[k]
			q := s.Motion.Quantities[s.Motion.Quantity(name)]
			value := q.Of(motion.Evidence{Shape: s.Shape, Process: s.Process(), Axes: e.file.Data.Set.Axes})
			return q.Dimension.InUnits(value, e.length, e.time)
		})
	})
	return r, true
}

// msd returns the mean MSD of a group's steps. It keeps nothing of the fit alive.
func (e *estimator) msd(g states.Group) func(lag, exposure float64) float64 {
	var processes []motion.Process
	var weights []float64
	for k, part := range g.Members {
		processes = append(processes, e.file.States[k].Process().Scaled(1, e.file.TypicalNoiseVar(k)))
		weights = append(weights, part*(e.file.Steps()[k]+1e-9))
	}
	floats.Scale(e.length*e.length/floats.Sum(weights), weights)
	time := e.time
	return func(lag, exposure float64) (sum float64) {
		for i, p := range processes {
			sum += weights[i] * p.MeasuredMSD(lag/time, exposure/time)
		}
		return sum
	}
}
