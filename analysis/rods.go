package analysis

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis/internal/kalman"
	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/analysis/internal/spread"
	"github.com/corral/corral/internal/motion"
)

// Rods are the widths of ellipses that point every way, as cells do on a slide. Long is infinite if no end is shown.
type Rods struct {
	Long, Short float64
	// D is their diffusion coefficient, which a round fit puts too low.
	D float64
}

// rodsLead is twice the log-likelihood that they must gain on the best of their rivals.
// `go run ./internal/study -part shapes` measures how often round corrals do.
const rodsLead = 16

// rodPoints bounds those on which they are looked for.
const rodPoints = 10_000

// findRods tests whether each track of a pool on x and y is an ellipse, at an angle of its own, and returns nil if not.
// The likelihood is the mean over those angles. Each track takes the size that suits it, so that a spread of D cannot
// pass for a shape.
//
// One rival is the round motion that fits best. The other is a mixture, in
// which a track is either long or short in every direction.
func (c *contest) findRods(ctx context.Context) *Rods {
	if c.set.Axes != 2 {
		return nil
	}
	set, ellipse := c.set.Sample(rodPoints).WithCommonWeights(), motion.Named(motion.Ellipse)
	filter := kalman.NewFilter(set)
	processes := func(x []float64) []motion.Process {
		both := ellipse.Principal(x[:2], set.Span, 2)
		both[0].NoiseVar = math.Pow(math.Sinh(x[2]), 2)
		both[1].NoiseVar = both[0].NoiseVar
		return both
	}
	logLik := func(x []float64) float64 {
		if ctx.Err() != nil {
			return 0
		}
		return floats.Sum(atAnyAngle(filter, processes(x)))
	}
	logRate := math.Log(min(max(c.spring.confined.Kappa, 0.02), 1))
	ranges := append(kalman.ShapeRanges(ellipse)[:2], optimize.Range{Hi: 8, Even: true})
	top := optimize.Climb(logLik, ranges, []float64{logRate - 1, logRate + 1, 0.3}, 0.1)
	both := processes(top.X)
	if !both[0].Remembers() && !both[1].Remembers() {
		return nil
	}
	rods := atAnyAngle(filter, both)
	for _, rival := range [][]float64{shapeLogLiks(filter, c.bestRound().Process), eitherOf(filter, both)} {
		gains := floats.SubTo(make([]float64, len(rods)), rods, rival)
		if gain := floats.Sum(gains); !(2*gain > rodsLead && gain > ellipse.Advantage*spread.OfSum(gains).SD) {
			return nil
		}
	}
	filter.Use(motion.Mean(both...))
	t := filter.All()
	scale := math.Sqrt(t.Quad/t.DOF) * set.Unit
	found := &Rods{
		Long: scale * max(both[0].Width(), both[1].Width()), Short: scale * min(both[0].Width(), both[1].Width()),
		D: scale * scale * both[0].ShortRangeD() / set.Dt,
	}
	if slowest := min(both[0].Modes[0].Rate, both[1].Modes[0].Rate); slowest*set.Span < crossingsForEnds {
		found.Long = math.Inf(1)
	}
	return found
}

func (r *Rods) hasEnds() bool { return !math.IsInf(r.Long, 1) }

// takeRods gives a corral the D of its rods, if it has any. Its interval keeps its proportions.
func (r *Result) takeRods() {
	if r.Rods == nil || r.Motion != MotionCorral {
		return
	}
	round := r.Quoted(motion.D)
	factor := r.Rods.D / round.Value
	r.FitOf(MotionCorral).setEstimate(motion.D, Estimate{r.Rods.D, Interval{factor * round.Lo, factor * round.Hi}})
}

// crossingsForEnds is how many relaxation times along the rods the longest track must span to show their ends.
const crossingsForEnds = 3

// atAnyAngle returns the log-likelihood of each track under two processes at right angles, as a mean over their angle.
// The quadratic form at θ from the likeliest angle is its mean, less its amplitude times cos 2θ.
func atAnyAngle(filter *kalman.Filter, both []motion.Process) []float64 {
	const angles = 12
	products := kalman.TrackProducts(filter, both)
	logLiks := make([]float64, len(products))
	for i, pair := range products {
		a, b := pair[0].Of, pair[1].Of
		mean := (a[0][0] + a[1][1] + b[0][0] + b[1][1]) / 2
		amplitude := math.Hypot((a[0][0]-b[0][0]-a[1][1]+b[1][1])/2, a[0][1]-b[0][1])
		var atAngles [angles]float64
		for j := range atAngles {
			quad := mean - amplitude*math.Cos(math.Pi*(float64(j)+0.5)/angles)
			t := kalman.Terms{Quad: quad, LogDet: pair[0].LogDet + pair[1].LogDet, DOF: float64(2 * filter.Steps(i))}
			atAngles[j] = t.ShapeLogLik()
		}
		logLiks[i] = floats.LogSumExp(atAngles[:]) - math.Log(angles)
	}
	return logLiks
}

// shapeLogLiks returns that of each track under a round process, at the size that suits it.
func shapeLogLiks(filter *kalman.Filter, p motion.Process) (logLiks []float64) {
	filter.Use(p)
	for _, t := range filter.Each() {
		logLiks = append(logLiks, t.ShapeLogLik())
	}
	return logLiks
}

// eitherOf returns that under an even mixture of two round processes.
func eitherOf(filter *kalman.Filter, both []motion.Process) []float64 {
	logLiks := shapeLogLiks(filter, both[0])
	for i, other := range shapeLogLiks(filter, both[1]) {
		logLiks[i] = floats.LogSumExp([]float64{logLiks[i], other}) - math.Ln2
	}
	return logLiks
}
