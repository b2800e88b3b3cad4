package paper

import (
	"fmt"
	"math"
	"slices"

	"github.com/corral/corral/internal/result/lab"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// published is one case of the paper's tables: mean and standard deviation of L
// in nm, over publishedTrials tracks.
type published struct {
	d, l               float64
	motion             model.Motion
	classic, corrected [2]float64
}

const publishedTrials = 200

func publishedCases() []published {
	return []published{
		{0.2, 250, model.OU, [2]float64{169.31, 16.07}, [2]float64{241.40, 22.54}},
		{0.2, 250, model.Box, [2]float64{168.19, 12.56}, [2]float64{240.24, 17.56}},
		{0.2, 400, model.OU, [2]float64{277.09, 18.38}, [2]float64{399.09, 26.89}},
		{0.2, 400, model.Box, [2]float64{275.69, 10.63}, [2]float64{398.21, 15.39}},
		{0.2, 500, model.OU, [2]float64{344.25, 25.75}, [2]float64{500.35, 38.69}},
		{0.2, 500, model.Box, [2]float64{343.70, 14.83}, [2]float64{501.73, 22.54}},
		{0.02, 250, model.OU, [2]float64{169.43, 19.17}, [2]float64{253.54, 31.84}},
		{0.02, 250, model.Box, [2]float64{170.70, 12.24}, [2]float64{258.49, 21.06}},
		{0.02, 400, model.OU, [2]float64{253.84, 46.88}, [2]float64{418.74, 118.61}},
		{0.02, 400, model.Box, [2]float64{257.78, 34.79}, [2]float64{437.48, 90.10}},
		{0.02, 500, model.OU, [2]float64{310.85, 61.59}, [2]float64{582.40, 220.27}},
		{0.02, 500, model.Box, [2]float64{308.72, 57.53}, [2]float64{603.12, 244.42}},
	}
}

func (r *Run) simulation(c published) model.Simulation {
	return model.Simulation{Motion: c.motion, L: c.l / 1000, D: c.d, Noise: 0.025, Dt: 0.025, N: 400, Seed: r.Seed}
}

// measure returns our raw and corrected L, in nm.
func (r *Run) measure(c published) (raw, corrected lab.Summary) {
	trials := r.trials(r.simulation(c), lab.Method{})
	for i := range trials {
		trials[i].Values[lab.Raw][lab.L] *= 1000
		trials[i].Values[lab.Corrected][lab.L] *= 1000
	}
	return lab.Summarize(trials, lab.Raw, lab.L, c.l), lab.Summarize(trials, lab.Corrected, lab.L, c.l)
}

func (r *Run) tables() {
	classic := [][]string{{"D", "L", "model", "paper", "paper × √2", "ours", "sd", "median", "gap", "z"}}
	corrected := [][]string{{"D", "L", "model", "paper", "ours", "sd", "median", "none", "gap", "z"}}
	for _, c := range publishedCases() {
		raw, fixed := r.measure(c)
		name := []string{fmt.Sprint(c.d), fmt.Sprint(c.l), c.motion.String()}
		ours := func(s lab.Summary) []string {
			return []string{withError(s.Mean, s.Error), show.Number(s.Spread), show.Number(s.Median)}
		}
		versus := func(paper [2]float64, factor float64, s lab.Summary) []string {
			z := (s.Mean - factor*paper[0]) / math.Hypot(s.Error, factor*paper[1]/math.Sqrt(publishedTrials))
			if !show.Defined(z) {
				return nil
			}
			return []string{fmt.Sprintf("%+.1f%%", 100*(s.Mean/(factor*paper[0])-1)), fmt.Sprintf("%+.1f", z)}
		}
		printed := func(paper [2]float64, factor float64) []string {
			return []string{fmt.Sprintf("%.1f (%.0f)", factor*paper[0], factor*paper[1])}
		}
		classic = append(classic, slices.Concat(name, []string{fmt.Sprintf("%.1f", c.classic[0])},
			printed(c.classic, math.Sqrt2), ours(raw), versus(c.classic, math.Sqrt2, raw)))
		corrected = append(corrected, slices.Concat(name, printed(c.corrected, 1), ours(fixed),
			[]string{show.Percent(fixed.Undefined)}, versus(c.corrected, 1, fixed)))
	}
	r.heading("Tables I (D = 0.2) and II (D = 0.02): mean L in nm")
	r.say("N = 400, Δt = 25 ms, noise 25 nm. The paper's standard deviation is in brackets. The gap is ours over the " +
		"paper's, and z is that gap in standard errors of the two runs together.")
	r.say("The “Classic Innov.” rows: the raw fit")
	r.table(3, classic)
	r.say("As printed, these rows lie a factor of √2 below the raw fit, in mean and in spread, as if L had been " +
		"taken as √(6D/κ) in place of √(6σ²/κ). That cause is our inference. The paper's own bias formula predicts a " +
		"few percent here, not 30%%. Its method stands; the gain from correcting is smaller than its tables suggest.")
	r.say("The “Bias Cor.” rows: the corrected fit")
	r.table(3, corrected)
	r.say("In the last four rows a few corrected κ lie near zero and give a huge L, so the mean is unsteady, its " +
		"standard error is itself rough, and the medians are the better guide: the paper gives 540.3 (OU) and 582.4 " +
		"(box) for L = 500. “none” is the fraction with no corrected κ, which we leave out; the paper does not say " +
		"what it did with those. Where z is large in a steady row, the gap is real but small. The paper's raw noise " +
		"is higher than ours (Figure 2), which lowers L, as would a simplex that stops short of an optimum at zero " +
		"noise.")
}
