package analysis

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis/internal/ou"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/model"
)

// Bootstrap is the bias of the raw fit, found by simulation.
type Bootstrap struct {
	// Bias is the mean of the refits less the parameters that made the tracks,
	// and Error its Monte Carlo standard error.
	Bias, Error model.Params
	// Fits counts the refits that gave a κ, over which those are taken.
	Fits int
}

// Bootstrap simulates tracks from p, with the data's own gaps, blur and
// uncertainties, and refits each. It fails only if ctx is done.
func (d *Data) Bootstrap(ctx context.Context, p model.Params, trials int, seed uint64) (Bootstrap, error) {
	random, proc := rand.New(rand.NewPCG(seed, 0)), ou.NewProcess(d.set, p)
	// Feeding the filter its own predictions plus fresh innovations draws exactly from the model.
	draw := func(s *series.Series) []float64 {
		f, y, predicted := ou.NewFilter(s, proc), make([]float64, len(s.Y)), 0.0
		for i := range y {
			e := math.Sqrt(f.S[i]) * random.NormFloat64()
			y[i] = predicted + e
			predicted = f.Decay[i] * (predicted + f.Gain[i]*e)
		}
		return y
	}
	var kappa, diffusion, noise []float64
	for range trials {
		drawn := *d
		drawn.set = d.set.WithValues(draw)
		fit, err := drawn.Fit(ctx)
		if err != nil {
			return Bootstrap{}, err
		}
		if !math.IsNaN(fit.Raw.Kappa) {
			kappa = append(kappa, fit.Raw.Kappa)
			diffusion = append(diffusion, fit.Raw.D)
			noise = append(noise, fit.Raw.Noise)
		}
	}
	bias := func(values []float64, truth float64) (float64, float64) {
		mean, sd := stat.MeanStdDev(values, nil)
		return mean - truth, stat.StdErr(sd, float64(len(values)))
	}
	b := Bootstrap{Fits: len(kappa)}
	b.Bias.Kappa, b.Error.Kappa = bias(kappa, p.Kappa)
	b.Bias.D, b.Error.D = bias(diffusion, p.D)
	b.Bias.Noise, b.Error.Noise = bias(noise, p.Noise)
	return b, nil
}
