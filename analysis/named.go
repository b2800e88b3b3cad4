package analysis

import (
	"math"

	"github.com/corral/corral/analysis/internal/kalman"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/model"
)

// Some motions have fields of their own in the API. They only repeat what [Result.Fits] holds,
// so a new motion needs none.

func (r *Result) fillNamedFields() {
	law := r.FitOf(MotionSubdiffusion)
	r.Alpha = law.Estimate(motion.Alpha)
	r.Subdiffusion = model.PowerLaw{
		K:     law.fit.Size / 2 * law.length * law.length / math.Pow(law.time, r.Alpha.Value),
		Alpha: r.Alpha.Value,
		Noise: law.Noise(),
	}
	directed := r.FitOf(MotionDirected)
	r.Directed = model.Params{D: directed.Estimate(motion.D).Value, Noise: directed.Noise()}
	r.Speed = directed.Estimate(motion.Speed).Value
}

// ofAlpha is [influences.of] for [Alpha]. It goes by the named field, which a result that was made by hand has too.
func (in *influences) ofAlpha() (*kalman.Influence, []float64) {
	law, area := in.result.Subdiffusion, in.set.Unit*in.set.Unit
	fit := MotionFit{Motion: MotionSubdiffusion, motion: motion.Named(MotionSubdiffusion), fit: kalman.Fit{
		Shape:   []float64{law.Alpha},
		Size:    2 * law.K * math.Pow(in.set.Dt, law.Alpha) / area,
		Process: motion.Process{NoiseVar: law.Noise * law.Noise / area},
	}}
	return in.ofMotion(&fit, fit.motion.Quantities[fit.motion.Quantity(motion.Alpha)])
}
