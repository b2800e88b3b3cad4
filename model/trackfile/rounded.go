package trackfile

import (
	"math"

	"github.com/corral/corral/model"
)

// layOutRounded recognizes a steady clock that is written so coarsely that its
// steps alternate or its times repeat, as 1.5 ms does in whole ms, and lays out
// the frames if so. Real gaps are never spread as evenly as that.
func (c *clock) layOutRounded(sortedSteps []float64) bool {
	quantum := c.coarsest()
	if quantum < sortedSteps[len(sortedSteps)/2]/4 {
		return false // counting the frames in each step will do
	}
	dt := c.steadyInterval()
	if !(dt > 0) {
		return false
	}
	// A few long steps among exact multiples of the shortest are gaps, and a few repeats are branches.
	odd, repeats := 0, false
	for track := range c.ids {
		from, to := c.bounds(track)
		var short, long int
		for i := from + 1; i < to; i++ {
			repeats = repeats || c.step(i) == 0
			if c.step(i) > dt {
				long++
			} else {
				short++
			}
		}
		odd = max(odd, min(short, long))
	}
	if odd < 8 || math.Abs(dt/sortedSteps[0]-1) < 0.02 && sortedSteps[0] >= quantum/2 {
		return false
	}
	if repeats && !c.followsOnePath(quantum/dt) {
		return false
	}
	c.layOut(dt, func(int) float64 { return 1 })
	c.remark = "The times look rounded, so the points are taken as evenly spaced, with no gaps."
	return true
}

// steadyInterval fits a line to each track's times, with one slope for all. It
// returns that slope, or NaN if rounding cannot explain some time's distance from its line.
func (c *clock) steadyInterval() float64 {
	type centre struct{ index, time float64 }
	centres := make([]centre, c.Len())
	var covariance, variance float64
	weight := func(i int) float64 { return math.Pow(c.at(c.times[i]), -2) }
	for track := range centres {
		from, to := c.bounds(track)
		var sum centre
		total := 0.0
		for i := from; i < to; i++ {
			w := weight(i)
			sum, total = centre{sum.index + w*float64(i), sum.time + w*c.times[i]}, total+w
		}
		mean := centre{sum.index / total, sum.time / total}
		for i := from; i < to; i++ {
			lever := float64(i) - mean.index
			covariance += weight(i) * lever * (c.times[i] - mean.time)
			variance += weight(i) * lever * lever
		}
		centres[track] = mean
	}
	dt := covariance / variance
	for track, mean := range centres {
		from, to := c.bounds(track)
		for i := from; i < to; i++ {
			if math.Abs(c.times[i]-mean.time-dt*(float64(i)-mean.index)) > 0.8*c.at(c.times[i])+0.1*dt {
				return math.NaN()
			}
		}
	}
	return dt
}

// followsOnePath reports whether points that share a time, so many on average,
// look like one molecule's. Several molecules' would lie nearer to the point
// one round later than to the next row, or in no order at all.
func (c *clock) followsOnePath(perTime float64) bool {
	x := c.common.Pos[model.X]
	msd := func(lag int) float64 {
		var sum, pairs float64
		for track := range c.ids {
			from, to := c.bounds(track)
			for i := from + lag; i < to; i++ {
				sum, pairs = sum+(x[i]-x[i-lag])*(x[i]-x[i-lag]), pairs+1
			}
		}
		return sum / pairs
	}
	round := math.Round(perTime)
	growth := msd(int(min(max(round, 2), 1e6))) / msd(1)
	sameCount := math.Abs(perTime-round) < 0.02 && c.at(c.times[0]) == c.coarsest()
	return growth > 1.1 || growth > 0.8 && !sameCount
}
