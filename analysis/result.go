package analysis

import (
	"github.com/corral/corral/model"
)

// Result is all that is known about some data.
type Result struct {
	Fit
	Best    Best
	Verdict Verdict
	// Reason gives the grounds for the verdict in one sentence.
	Reason string
	// Free is the fit of free diffusion, whose D is the one to quote when that
	// is not rejected.
	Free model.Params
	// PFree and PNoise are the p-values against free diffusion and pure noise,
	// and PFit that of the OU model itself.
	PFree, PNoise, PFit float64
	// Checks is nil for pooled tracks.
	Checks   *Checks
	Warnings []Warning

	// Motion is the motion type to quote. Unlike the verdict, it sets the corral against its rivals.
	Motion Motion
	// FreeD is Free.D with its interval.
	FreeD Estimate
	// Subdiffusion is the fit of fractional Brownian motion, and Alpha its exponent with its interval.
	Subdiffusion model.PowerLaw
	Alpha        Estimate
	// Directed is the fit of free diffusion with a steady velocity, whose size is Speed.
	// In a pool that is the root mean square over the tracks.
	Directed model.Params
	Speed    float64
	// FramesToTell is about how many frames would settle a lone track's MotionHeldBack. It is NaN otherwise.
	FramesToTell float64
	// Outliers counts the points that [Outliers] finds.
	Outliers int

	// Fits holds the fit of every round motion. That of the corral is an ellipse or has walls if those
	// are found, and a channel that is found comes last. [Result.Quoted] picks from them.
	Fits []MotionFit
	// RunnerUp is a motion that the data do not rule out, or is empty. With
	// MotionHeldBack it is the one that the corral cannot be told from.
	RunnerUp Motion

	// Wall is that of a corral or a channel, and Spread what it goes by. Spread is nil if that cannot be measured.
	Wall   Wall
	Spread *Spread
	// OverRound is the log-likelihood that an ellipse or a channel gains on the best round motion.
	// It is zero for any other motion.
	OverRound float64
	// Along is the motion type along a channel, which need not be free. It is empty for any other motion.
	Along Motion
	// Rods, unless nil, means that each track of a pool is longer than it is wide, in a direction of its own.
	Rods *Rods
	// Plane, unless nil, is one that tracks on three axes keep to.
	// All but the raw and corrected estimates are then of the motion within it.
	Plane *Plane
	// NoiseZ is the localization error along z on the axis XYZ, where all other noises are those of x and y.
	NoiseZ Estimate
}
