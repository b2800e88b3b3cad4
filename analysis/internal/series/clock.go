package series

import (
	"math"
	"slices"
)

// MostClasses bounds [Set.CommonSteps], and RareStep is the class of any other step.
const (
	MostClasses = 32
	RareStep    = 255
)

// clock sums up the steps of the tracks that share a frame interval.
type clock struct {
	steps  int
	frames float64 // the length of all those steps
	// steady counts the steps within 15% of a frame, and steadyFrames is their length.
	steady       int
	exact        int // the steps of just one frame
	steadyFrames float64
	divisor      int64 // the greatest common divisor of the steps, in frames
	uneven       bool  // some point lies between two frames
}

func (c *clock) add(in *Input) {
	last := in.Len() - 1
	c.steps += last
	c.frames += in.Frame[last] - in.Frame[0]
	for i := 0; i < last && c.uneven; i++ {
		if step := in.Frame[i+1] - in.Frame[i]; math.Abs(step-1) < 0.15 {
			c.steady++
			c.steadyFrames += step
			if math.Abs(step-1) < 1e-6 {
				c.exact++
			}
		}
	}
	for i := 0; i < last && c.divisor != 1 && !c.uneven; i++ {
		for step := int64(in.Frame[i+1] - in.Frame[i]); step > 0; {
			c.divisor, step = step, c.divisor%step
		}
	}
}

// frameInterval returns the sampling interval of the camera that took the most
// steps: its frame interval, a multiple of that if frames are skipped
// throughout, or its mean step if the times are uneven. Pauses and gaps in a
// clock that is mostly steady do not count.
func frameInterval(inputs []Input) float64 {
	uneven := slices.ContainsFunc(inputs, func(in Input) bool { return !in.WholeFrames() })
	clocks := map[float64]clock{}
	for i := range inputs {
		c := clocks[inputs[i].Dt]
		c.uneven = uneven
		c.add(&inputs[i])
		clocks[inputs[i].Dt] = c
	}
	var chosen clock
	frameTime := math.NaN()
	for dt, c := range clocks {
		if c.steps > chosen.steps || c.steps == chosen.steps && dt < frameTime {
			chosen, frameTime = c, dt
		}
	}
	if chosen.uneven && 2*chosen.exact > chosen.steps {
		return frameTime
	}
	if chosen.uneven && 20*chosen.steady >= 19*chosen.steps {
		return frameTime * chosen.steadyFrames / float64(chosen.steady)
	}
	if chosen.uneven {
		return frameTime * chosen.frames / float64(chosen.steps)
	}
	return frameTime * float64(chosen.divisor)
}

// timing returns a series with the track's steps and exposure, and no positions yet.
func (s *Set) timing(in *Input) (Series, error) {
	const slack = 1e-6 // times are often typed or stored rounded
	one := Series{Exposure: in.Exposure / s.Dt}
	factor, last := in.Dt/s.Dt, in.Len()-1
	s.Span = max(s.Span, (in.Frame[last]-in.Frame[0])*factor+1)
	regular := true
	for j := 0; j < last && regular; j++ {
		regular = math.Abs((in.Frame[j+1]-in.Frame[j])*factor-1) < slack
	}
	if !regular {
		one.Step, one.Class = make([]float64, last), make([]uint8, last+1)
		for j := range one.Step {
			one.Step[j] = (in.Frame[j+1] - in.Frame[j]) * factor
			if one.Step[j] != 1 {
				one.Class[j] = s.classOf(one.Step[j])
			}
		}
	}
	// A thousandth more is let through: an exposure of 33.35 ms at 30 Hz means the whole frame.
	shortest := one.ShortestStep()
	if !(one.Exposure >= 0 && one.Exposure <= shortest*1.001) {
		return one, ErrExposure
	}
	one.Exposure = min(one.Exposure, shortest)
	s.Exposure = max(s.Exposure, one.Exposure)
	return one, nil
}

// classOf returns the step's index among the common ones, and adds it while there is room.
func (s *Set) classOf(step float64) uint8 {
	at := slices.Index(s.CommonSteps, step)
	switch {
	case at >= 0:
		return uint8(at)
	case len(s.CommonSteps) == MostClasses:
		return RareStep
	}
	s.CommonSteps = append(s.CommonSteps, step)
	return uint8(len(s.CommonSteps) - 1)
}
