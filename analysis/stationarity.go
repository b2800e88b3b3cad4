package analysis

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis/internal/ou"
	"github.com/corral/corral/analysis/internal/series"
)

// centreShifts returns, in standard errors, the generalized least-squares
// estimates of a linear trend and of the most significant step in the centre,
// and the index of the first point after that step.
func centreShifts(s *series.Series, p ou.Process) (drift, jump float64, jumpAt int) {
	f, ones, times := ou.NewFilter(s, p), make([]float64, len(s.Y)), s.Times()
	floats.AddConst(1, ones)
	ofOnes, ofData := f.Solve(ones), f.Solve(s.Y)
	weight := floats.Sum(ofOnes)
	floats.AddScaled(ofData, -floats.Sum(ofData)/weight, ofOnes) // fit the centre

	floats.AddConst(-floats.Dot(times, ofOnes)/weight, times)
	drift = finite(floats.Dot(times, ofData) / math.Sqrt(floats.Dot(times, f.Solve(times))))

	// a·x² + 2b·x + c is the squared length of a step that starts at i, if the
	// filter meets it with the prediction x.
	var a, b, c, withData, withOnes float64
	for i := len(s.Y) - 1; i > 0; i-- {
		inverse, gain := 1/f.S[i], f.Decay[i]*f.Gain[i]
		keep := f.Decay[i] - gain
		c += inverse + gain*(a*gain+2*b)
		b = -inverse + keep*(a*gain+b)
		a = inverse + keep*keep*a
		withData, withOnes = withData+ofData[i], withOnes+ofOnes[i]
		if z := finite(withData / math.Sqrt(c-withOnes*withOnes/weight)); math.Abs(z) > math.Abs(jump) {
			jump, jumpAt = z, i
		}
	}
	return drift, jump, jumpAt
}

// runningExcursion returns the largest excursion of the running sum of the values,
// scaled so that it tends to that of a Brownian bridge, and how many lie before it.
func runningExcursion(values []float64) (excursion float64, at int) {
	mean, sd := stat.MeanStdDev(values, nil)
	sum := 0.0
	for i, v := range values {
		sum += v - mean
		if math.Abs(sum) > excursion {
			excursion, at = math.Abs(sum), i+1
		}
	}
	return finite(excursion / (sd * math.Sqrt(float64(len(values))))), at
}

// finite turns the 0/0 of a degenerate series into no evidence.
func finite(statistic float64) float64 {
	if math.IsNaN(statistic) || math.IsInf(statistic, 0) {
		return 0
	}
	return statistic
}
