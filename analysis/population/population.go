// Package population splits tracks into populations that stand still, sit in a corral,
// subdiffuse or move freely, and compares two conditions (docs/method.md, "Populations").
//
// Each track belongs to one population, and its likelihood there is that of its
// displacements, so tracks of two points count. All populations share one noise,
// though a free or still one may have more of its own.
package population

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/model"
)

// MostPopulations bounds Options.Count. Unasked, at most mostFound are found.
const (
	MostPopulations = 8
	mostFound       = 4
)

// searchSteps is about the most steps on which the number and the kinds are chosen. The values come from all.
const searchSteps = 60_000

// Options steer [Find]. The zero value leaves all to the data.
type Options struct {
	// Count fixes the number of populations.
	Count int
	// Depth is the focal depth, in the tracks' unit of length. Unless it is zero, shares
	// are corrected for the fast molecules that leave it before a step is seen.
	Depth float64
	// Cells, unless empty, numbers the cell of each track for [Find]. It has an entry for each track
	// in use, or one for each track that was offered to [analysis.Prepare]. The numbers need not be
	// contiguous, but none may be negative. If the tracks in use lie in three cells or more,
	// intervals allow for the spread between those.
	Cells []int
	Run   analysis.Runner
	// Progress, unless nil, is told what is being done, and may be called from any goroutine.
	Progress func(stage string)
}

// Population is one kind of molecule. A value that its motion lacks is NaN.
type Population struct {
	// Motion is MotionNoiseOnly (standing still), MotionCorral, MotionSubdiffusion,
	// MotionHeldBack (one of those two) or MotionFree.
	Motion analysis.Motion
	// Share is of the steps, and ShareTracks of the tracks.
	Share       analysis.Estimate
	ShareTracks float64
	// For subdiffusion D is that of free diffusion with the same step after one frame. Standing still, it is 0.
	D, L, Kappa, Alpha analysis.Estimate
	// Chances holds each track's chance of belonging to it, for the tracks in use.
	Chances []float64
	// MSD returns the expected MSD on one axis.
	MSD func(lag, exposure float64) float64
}

// Result is the populations of some tracks, the slowest first.
type Result struct {
	Populations []Population
	Noise       analysis.Estimate
	// Distribution is that of D, with no populations assumed.
	Distribution Distribution
	// Continuum means that the populations which move are only slices of a spread of D.
	Continuum bool
}

// Likeliest returns the population that track i most likely belongs to.
func (r *Result) Likeliest(i int) (best int) {
	for k, p := range r.Populations {
		if p.Chances[i] > r.Populations[best].Chances[i] {
			best = k
		}
	}
	return best
}

// Find splits the tracks of the data into populations. It fails if
// o.Cells has a wrong length or a negative number, or if ctx is done.
func Find(ctx context.Context, d *analysis.Data, o Options) (Result, error) {
	cells, err := cellsInUse(d, o.Cells)
	if err != nil {
		return Result{}, err
	}
	s := newSample(ctx, o.Run, d.Set())
	f := s.find(o)
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	o.report("intervals")
	u := s.uncertainty(f.evaluation, s.fitted(f.mixture), cells)
	r := Result{Noise: u.positive(func(e *evaluation) float64 { return math.Sqrt(e.noiseVar()) * s.set.Unit })}
	grid := s.thinned(searchSteps).grid(f.noiseVar(), s.meanSquares())
	r.Distribution = grid.distribution(o.Depth)
	r.Continuum = f.wanting || grid.isContinuum(f.mixture)
	for _, k := range f.order {
		reading := f.readings[k]
		// Where the mixture is only a rough fit, a slight bend of the MSD is too little to show a wall.
		if reading == analysis.MotionCorral && r.Continuum && s.relaxations(f.evaluation, k) < 4 {
			reading = analysis.MotionHeldBack
		}
		r.Populations = append(r.Populations, u.describe(k, reading, o.Depth))
	}
	return r, ctx.Err()
}

// relaxations returns κ times the duration of the track that a typical step of corral k is in.
func (s *sample) relaxations(e *evaluation, k int) float64 {
	weights := floats.MulTo(make([]float64, len(s.steps)), e.chance[k], s.steps)
	return s.params(e.mixture, k).Kappa * s.set.Dt * stat.Mean(s.steps, weights)
}

func (o Options) report(stage string) {
	if o.Progress != nil {
		o.Progress(stage)
	}
}

// found is the chosen mixture, fitted to all tracks.
type found struct {
	*evaluation
	readings []analysis.Motion
	// order lists the components, the slowest first.
	order   []int
	wanting bool
}

func (s *sample) find(o Options) (f found) {
	o.report("choosing the populations")
	few := s.thinned(searchSteps)
	best, wanting := few.search(min(max(o.Count, 0), MostPopulations))
	best = few.maximize(best.mixture, few.fitted(best.mixture), thorough())
	for k := range best.kinds {
		f.readings, f.order = append(f.readings, few.reading(best, k)), append(f.order, k)
	}
	o.report("fitting all tracks")
	f.evaluation, f.wanting = s.maximize(best.mixture, s.fitted(best.mixture), thorough()), wanting
	// A corral goes by how far a molecule gets in a few frames, so that the smaller comes first.
	reach := func(k int) float64 { return s.msd(f.mixture, k)(4*s.set.Dt, 0) }
	slices.SortStableFunc(f.order, func(a, b int) int { return cmp.Compare(reach(a), reach(b)) })
	return f
}

// params returns component k in the tracks' units, as an OU process. For other motions κ is zero.
func (s *sample) params(m mixture, k int) model.Params {
	area, process := s.set.Unit*s.set.Unit, s.process(m.kinds[k], m.of(k), m.noiseVar())
	p := model.Params{D: process.D * area / s.set.Dt, Noise: math.Sqrt(process.NoiseVar * area)}
	switch m.kinds[k] {
	case corral:
		mode := process.Modes[0]
		p.Kappa, p.D = mode.Rate/s.set.Dt, mode.Variance*mode.Rate*area/s.set.Dt
	case subdiffusive:
		law, exposure := model.PowerLaw{K: math.Exp(m.of(k)[logSize]) / 2, Alpha: m.of(k)[shape]},
			min(s.set.Exposure, 1)
		p.D = law.MSD(1, exposure) / model.Params{D: 1}.MSD(1, exposure) * area / s.set.Dt
	}
	return p
}

func (s *sample) msd(m mixture, k int) func(lag, exposure float64) float64 {
	p := s.params(m, k)
	if m.kinds[k] != subdiffusive {
		return p.MSD
	}
	alpha := m.of(k)[shape]
	size := math.Exp(m.of(k)[logSize]) * s.set.Unit * s.set.Unit
	return model.PowerLaw{K: size / 2 / math.Pow(s.set.Dt, alpha), Alpha: alpha, Noise: p.Noise}.MSD
}

// inFocus returns the chance that a molecule which starts anywhere in the depth is still
// inside after a step with the given mean square: 2Φ(u) - 1 - 2(φ(0) - φ(u))/u, where u = depth/√MSD.
func inFocus(depth, msd float64) float64 {
	if depth == 0 || !(msd > 0) {
		return 1
	}
	u, normal := depth/math.Sqrt(msd), distuv.UnitNormal
	return 2*normal.CDF(u) - 1 - 2*(normal.Prob(0)-normal.Prob(u))/u
}

// share returns the quantity that is the share of the steps in some components.
func (s *sample) share(depth float64, components ...int) quantity {
	return func(e *evaluation) (float64, []float64) {
		own, all := make([]float64, len(s.steps)), make([]float64, len(s.steps))
		for k := range e.kinds {
			p := s.params(e.mixture, k)
			p.Noise = 0
			weighted := floats.MulTo(make([]float64, len(s.steps)), e.chance[k], s.steps)
			floats.Scale(1/inFocus(depth, p.MSD(s.set.Dt, 0)), weighted)
			floats.Add(all, weighted)
			if slices.Contains(components, k) {
				floats.Add(own, weighted)
			}
		}
		total := floats.Sum(all)
		share := floats.Sum(own) / total
		floats.AddScaled(own, -share, all)
		floats.Scale(1/total, own)
		return share, own
	}
}

func estimate(value, lo, hi float64) analysis.Estimate {
	return analysis.Estimate{Value: value, Interval: analysis.Interval{Lo: lo, Hi: hi}}
}

func undefined() analysis.Estimate { return estimate(math.NaN(), math.NaN(), math.NaN()) }

func logOf(value func(*evaluation) float64) quantity {
	return func(e *evaluation) (float64, []float64) { return math.Log(value(e)), nil }
}

// positive returns a value with an interval that is even in its logarithm.
func (u *uncertainty) positive(value func(*evaluation) float64) analysis.Estimate {
	log, err := u.of(logOf(value))
	return estimate(math.Exp(log), math.Exp(log-err.Margin()), math.Exp(log+err.Margin()))
}

func (u *uncertainty) describe(k int, reading analysis.Motion, depth float64) Population {
	fit := u.fit
	p := Population{
		Motion: reading, ShareTracks: floats.Sum(fit.chance[k]) / float64(len(u.steps)), Chances: fit.chance[k],
		D: estimate(0, math.NaN(), math.NaN()), L: undefined(), Kappa: undefined(), Alpha: undefined(),
		MSD: u.msd(fit.mixture, k),
	}
	share, err := u.of(u.share(depth, k))
	p.Share = estimate(1, 1, 1)
	if len(fit.kinds) > 1 { // the interval is even in the log-odds
		factor := math.Exp(min(err.Margin()/(share*(1-share)), 50))
		p.Share = estimate(share, share/(share+(1-share)*factor), share/(share+(1-share)/factor))
	}
	if fit.kinds[k] >= free {
		p.D = u.positive(func(e *evaluation) float64 { return u.params(e.mixture, k).D })
	}
	switch fit.kinds[k] {
	case corral:
		p.L = u.positive(func(e *evaluation) float64 { return u.params(e.mixture, k).L() })
		p.Kappa = u.positive(func(e *evaluation) float64 { return u.params(e.mixture, k).Kappa })
	case subdiffusive:
		alpha, err := u.of(func(e *evaluation) (float64, []float64) { return e.of(k)[shape], nil })
		p.Alpha = estimate(alpha, max(alpha-err.Margin(), 0), min(alpha+err.Margin(), 1))
	}
	return p
}
