// Package population says what a file holds: which fractions of its molecules are bound, in corrals
// and mobile, and in which populations (docs/method.md, "The model of a file"). It also compares conditions.
//
// Start at [Find]. It fits one model to all the tracks, in which a molecule may switch between states,
// and sums that up. Package segment cuts tracks by the same model, so the two agree. The likelihood
// is that of the displacements, so tracks of two points count. [CompareAll] does
// the same for several conditions, each of several cells, and sets them against each other.
package population

import (
	"context"
	"math"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/states"
	"github.com/corral/corral/internal/motion"
)

// MostPopulations bounds the number of populations in a result.
const MostPopulations = 8

// Options steer [Find]. The zero value leaves all to the data.
type Options struct {
	// Count fixes the number of populations.
	Count int
	// Depth is the focal depth, in the tracks' unit of length. Unless it is zero, shares
	// are corrected for the fast molecules that leave it before a step is seen.
	Depth float64
	// BoundBelow is the D under which a molecule counts as bound, in the tracks' units. If it is
	// zero, that is the D which takes a molecule three times the noise in a typical track.
	BoundBelow float64
	// Cells numbers the cell of each track in use, or of each track that was offered. Each cell has its
	// own noise. With three cells or more, intervals allow for the spread between them.
	Cells []int
	Run   analysis.Runner
	// Progress, unless nil, is told what is being done, and may be called from any goroutine.
	Progress func(stage string)
}

// Population is one kind of molecule. A value that its motion lacks is NaN.
type Population struct {
	// Motion is MotionNoiseOnly if it is bound. A lone track that does not change has the reading of its own fit.
	Motion analysis.Motion
	// Share is of the steps, and ShareTracks of the tracks.
	Share       analysis.Estimate
	ShareTracks float64
	// For subdiffusion D is that of free diffusion with the same step after one frame.
	// For a bound population it is that over a typical track, which may be 0.
	D, L, Kappa, Alpha analysis.Estimate
	// Speed is the root mean square of a directed population's.
	Speed float64
	// Dwell is the mean time for which a molecule stays in it, or in one of its corrals. It is NaN unless they switch.
	Dwell analysis.Estimate
	// Continuum means that it has a broad spread of D, whose mean is given.
	Continuum bool
	// Chances holds the expected fraction of each track's steps that are in it, for the tracks in use.
	Chances []float64
	// MSD returns the expected MSD on one axis.
	MSD func(lag, exposure float64) float64
}

// Answer is what a file holds, in the field's terms. What it cannot tell is NaN.
type Answer struct {
	// Bound, InCorrals and Mobile are fractions of the steps, which sum to 1. InCorrals
	// is 0 unless corrals are shown, and its upper end is a bound even then.
	Bound, InCorrals, Mobile analysis.Estimate
	// L and DInside are those of the corrals, and MobileD the mean D of the rest that move.
	L, DInside, MobileD analysis.Estimate
	// Slowed is the part of those that subdiffuses. Its D is that of free diffusion with the same step after one frame.
	Slowed float64
	// Dwell is the mean time for which a molecule stays bound, or in one corral.
	Dwell analysis.Estimate
	// TrackTime is the duration of the track that a typical step is in.
	TrackTime float64
	// Hopping is the fraction of those dwells that end in a hop to another corral.
	Hopping float64
	// BoundBelow is the threshold in D that was used.
	BoundBelow float64
	// NarrowL is the width of any corrals that are counted as bound, being no wider
	// than the noise or a label makes them.
	NarrowL float64
	// NoiseInDoubt means that most steps are alone in their tracks, and so cannot tell noise from motion.
	NoiseInDoubt bool
	// Within is "plane" or "channel" if the tracks keep to one. All of this is then of their motion in that.
	Within string
	// Elongated means that the tracks are longer than they are wide, which the model does not allow for.
	Elongated bool
	// CorralGain is twice the log-likelihood that the best corral adds to a null which can fit anything else.
	CorralGain float64
	// Steps counts those of all tracks, and Searched those of the sample on which the states were chosen.
	Steps, Searched int
}

// Result is the populations of some tracks, the slowest first.
type Result struct {
	Populations []Population
	// Noise is the localization error of a typical step.
	Noise analysis.Estimate
	// Distribution is that of D, with no populations assumed.
	Distribution Distribution
	// Continuum means that some population has a broad spread of D.
	Continuum bool
	Answer    Answer
	Jumps     Jumps

	decoder *states.Decoder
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
	file, err := o.fit(ctx, d, cells, nil)
	if err != nil {
		return Result{}, err
	}
	o.report("intervals")
	c := classesOf(file, o.BoundBelow)
	groups := o.populationsOf(file, c)
	e := newEstimator(file, file.Errors(), o.Depth)
	readings, hopping := e.read(c)
	r := Result{
		Populations: e.populations(groups), Noise: e.noiseFrom(e.logNoise(file.Only(file.TypicalState(), 1))),
		Answer:       e.answer(c, readings, hopping),
		Distribution: distributionOf(file, gridOf(file), o.Depth), Jumps: jumpsOf(file),
		decoder: file.Decoder(d, c.groups),
	}
	whole := [...]analysis.Estimate{
		states.Bound: r.Answer.Bound, states.InCorrals: r.Answer.InCorrals, states.Mobile: r.Answer.Mobile,
	}
	for i, g := range groups {
		r.Continuum = r.Continuum || g.Continuum
		if o.Count == 0 && len(inClass(groups, g.Class)) == 1 && len(groups) < MostPopulations {
			r.Populations[i].Share = whole[g.Class] // which also allows for doubt about the class
		}
	}
	if file.Own != nil && len(groups) == 1 {
		r.quote(file.Own, groups[0].Class)
	}
	return r, ctx.Err()
}

// quote gives a lone track that does not change the numbers of its own fit, so that it has one answer.
func (r *Result) quote(own *analysis.Result, class states.Class) {
	p, a := &r.Populations[0], &r.Answer
	take := func(into *analysis.Estimate, quantity string) {
		if e := own.Quoted(quantity); !math.IsNaN(e.Value) && class != states.Bound {
			*into = e
		}
	}
	take(&p.D, motion.D)
	take(&p.L, motion.L)
	take(&p.Alpha, motion.Alpha)
	switch class {
	case states.InCorrals:
		p.Kappa, a.L, a.DInside = own.Best.Kappa, p.L, p.D
	case states.Mobile:
		a.MobileD = p.D
	}
}

// fit returns the model of the data. The cells and the conditions are as in [states.Options].
func (o Options) fit(
	ctx context.Context, d *analysis.Data, cells []int, conditions []*states.File,
) (*states.File, error) {
	return states.Find(ctx, d, states.Options{
		Cells: cells, AtLeast: min(o.Count, MostPopulations), Conditions: conditions, Run: o.Run, Progress: o.Progress,
	})
}

// populationsOf sorts a model's states into as many populations as are asked for.
func (o Options) populationsOf(file *states.File, c classes) []states.Group {
	count := o.Count
	if count <= 0 {
		count = len(c.groups)
	}
	return file.Regrouped(c.groups, min(count, MostPopulations))
}

func (o Options) report(stage string) {
	if o.Progress != nil {
		o.Progress(stage)
	}
}
