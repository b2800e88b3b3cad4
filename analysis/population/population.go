// Package population says what a cell holds: which fractions of its molecules are bound, in corrals
// and mobile, and in which populations (docs/method.md, "The answer for a cell"). It also compares conditions.
//
// Start at [Find]. It fits one model to all the tracks, in which a molecule may switch between states,
// and sums that up. Package segment cuts tracks by the same model, so the two agree. The likelihood
// is that of the displacements, so tracks of two points count. [CompareAll] gives each cell of several
// conditions that same answer, and sets the conditions against each other.
package population

import (
	"cmp"
	"context"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/profile"
	"github.com/corral/corral/analysis/internal/states"
)

// MostPopulations bounds the number of populations in a result.
const MostPopulations = 8

// Options steer [Find]. The zero value leaves all to the data.
type Options struct {
	// Count fixes the number of populations.
	Count int
	// Depth is the focal depth, in the tracks' unit of length. Unless it is zero, fractions
	// are corrected for the fast molecules that leave it before a step is seen.
	Depth float64
	// BoundBelow is the D under which a molecule counts as bound, in the tracks' units. If it is
	// zero, that is the D which takes a molecule three times the noise in a typical track, of 8 to 32 frames.
	BoundBelow float64
	// CorralsBelow is the width up to which the upper bound on corrals holds, in the tracks' unit
	// of length. If it is zero, that is 20 times the noise, and no less than 0.5 µm.
	CorralsBelow float64
	// Cells numbers the cell of each track in use, or of each track that was offered. They are
	// pooled. With three cells or more, intervals allow for the spread between them.
	Cells []int
	// CheckCells has [CompareAll] check each cell, as [Result.Check] does.
	CheckCells bool
	Run        analysis.Runner
	// Progress, unless nil, is told what is being done, and may be called from any goroutine.
	Progress func(stage string)
}

// Population is one kind of molecule. A value that its motion lacks is NaN.
type Population struct {
	// Motion is MotionNoiseOnly if it is bound. A lone track that does not change has the motion type of its own fit.
	Motion analysis.Motion
	// Share is of the steps, and ShareTracks of the tracks.
	Share       analysis.Estimate
	ShareTracks float64
	// For subdiffusion D is that of free diffusion with the same step after one frame.
	// For a bound population it is that over a typical track, which may be 0.
	D, L, Kappa, Alpha analysis.Estimate
	// Speed is the root mean square of a directed population's.
	Speed float64
	// Dwell is the mean time for which a molecule stays in it, or in one of its corrals.
	// Where the tracks cannot measure it, only its lower end is given.
	Dwell analysis.Estimate
	// Continuum means that it has a broad spread of D, whose mean is given.
	Continuum bool
	// Chances holds the expected fraction of each track's steps that are in it, for the tracks in use.
	Chances []float64
	// MSD returns the expected MSD on one axis.
	MSD func(lag, exposure float64) float64
}

// Result is the populations of some tracks, the slowest first.
type Result struct {
	Populations []Population
	// Noise is the localization error that the molecules share.
	Noise analysis.Estimate
	// Distribution is that of D, with no populations assumed.
	Distribution Distribution
	// Continuum means that some population has a broad spread of D.
	Continuum bool
	Answer    Answer
	Jumps     Jumps
	Labels    Labels
	// Places has the corrals first, and each kind by its evidence.
	Places []Place

	decoder  *states.Decoder
	evidence *evidence
}

// Decoder returns the model in its internal form, for package segment.
func (r *Result) Decoder() *states.Decoder { return r.decoder }

// Likeliest returns the population that track i most likely belongs to.
func (r *Result) Likeliest(i int) (best int) {
	for k, p := range r.Populations {
		if p.Chances[i] > r.Populations[best].Chances[i] {
			best = k
		}
	}
	return best
}

// Find fits the model of a file to the data, and sums it up. No result depends on the order
// of the tracks. It fails if the options' Cells do not suit the data, or if ctx is done.
func Find(ctx context.Context, d *analysis.Data, o Options) (Result, error) {
	cells, err := cellsInUse(d, o.Cells)
	if err != nil {
		return Result{}, err
	}
	o.report("fitting the localization error")
	cell, err := states.Open(ctx, d, o.Run)
	if err != nil {
		return Result{}, err
	}
	m, err := cell.Fit(ctx, o.ofModel(cells))
	if err != nil {
		return Result{}, err
	}
	o.report("intervals")
	e, estimates := newEstimator(m, o.Depth, o.Run), make([]estimate, answerEstimates)
	e.read(estimates)
	if err := e.finish(ctx, o.Run); err != nil {
		return Result{}, err
	}
	o.report("looking for places")
	placed, populations := e.countPlaces(ctx, o.Run, estimates), populationsOf(m.Profile, o.Count)
	r := Result{
		Answer: e.answer(estimates, placed), Places: placed.places, Populations: make([]Population, len(populations)),
		Distribution: distributionOf(ctx, m, gridOf(m), o.Depth), Jumps: jumpsOf(blendOf(m)), decoder: m.Decoder(),
	}
	r.Noise = e.noiseVar(e.Estimate).root()
	placed.after.noiseVar = r.Noise.Value * r.Noise.Value
	r.Labels, r.evidence = placed.after, e.evidence()
	var classes []State
	var wholeClass []bool
	for k, one := range populations {
		classes, wholeClass = append(classes, State(one.Class)), append(wholeClass, e.IsClass(one))
		e.describe(&r.Populations[k], populations, k, r.Answer)
		r.Continuum = r.Continuum || r.Populations[k].Continuum
	}
	err = e.finish(ctx, o.Run)
	if err == nil {
		r.Populations = placed.follow(r.Populations, classes, wholeClass, r.Answer, o.Count == 0 && len(populations) < MostPopulations)
	}
	if m.Own != nil {
		r.Populations[0].quote(m.Own, populations[0].Class)
	}
	return r, err
}

// ofModel returns those that a model takes. cells is as in [states.Options].
func (o Options) ofModel(cells []int) states.Options {
	return states.Options{
		BoundBelow: o.BoundBelow, CorralsBelow: o.CorralsBelow, Cells: cells, Run: o.Run, Progress: o.Progress,
	}
}

// populationsOf sorts a profile's atoms into so many populations, or with zero into as many as the data need.
func populationsOf(p *profile.Profile, count int) []profile.Population {
	return p.Regrouped(min(cmp.Or(max(count, 0), len(p.Populations)), MostPopulations))
}

func (o Options) report(stage string) {
	if o.Progress != nil {
		o.Progress(stage)
	}
}
