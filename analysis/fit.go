package analysis

import (
	"context"
	"math"

	"github.com/corral/corral/analysis/internal/ou"
	"github.com/corral/corral/model"
)

// Fit holds the paper's two estimates.
type Fit struct {
	// Raw maximizes the innovation likelihood over κ > 0, D > 0 and noise ≥ 0.
	// If pure noise is likeliest, κ and D are undefined.
	Raw    model.Params
	LogLik float64
	// Corrected is Raw with Bias taken off κ. Its κ is undefined unless that
	// leaves something.
	Corrected model.Params
	Bias      float64
	// Why says in a sentence why an estimate is undefined, and is empty otherwise.
	Why string
}

// Fit returns the global maximum of the innovation likelihood, and its
// correction. It fails only if ctx is done.
func (d *Data) Fit(ctx context.Context) (Fit, error) {
	raw, moving := ou.FitRaw(ctx, d.set)
	if err := ctx.Err(); err != nil {
		return Fit{}, err
	}
	fit := Fit{Raw: raw.Params(d.set), LogLik: d.inTrackUnits(raw.LogLik)}
	if !moving {
		fit.Raw.Kappa, fit.Raw.D = math.NaN(), math.NaN()
	}
	d.correct(&fit)
	return fit, nil
}

// FreeFit fits free diffusion with noise and blur to the displacements
// (Berglund 2010, as cited by Calderon). The result has a κ of zero.
func (d *Data) FreeFit(ctx context.Context) (model.Params, error) {
	return d.freeParams(ou.Restricted(ctx, d.set).Free()), ctx.Err()
}

func (d *Data) freeParams(free ou.Fit) model.Params {
	params := free.Params(d.set)
	params.Kappa = 0
	return params
}

// Profile returns the log-likelihood at each κ, maximized over D and noise.
func (d *Data) Profile(ctx context.Context, kappas []float64) ([]float64, error) {
	likelihood := ou.Paper(ctx, d.set)
	out := make([]float64, len(kappas))
	for i, kappa := range kappas {
		kappaDt := min(max(kappa*d.set.Dt, ou.FreeKappa(d.set)), ou.MaxKappa)
		out[i] = d.inTrackUnits(likelihood.AtKappa(kappaDt).LogLik)
	}
	return out, ctx.Err()
}
