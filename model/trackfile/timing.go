package trackfile

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/corral/corral/model"
)

// clock works out a file's frames and their interval from its times.
type clock struct {
	*File
	times []float64
	resolution
	// frames and dt are the outcome, with dt in the unit of the times.
	frames []float64
	dt     float64
	remark string
}

// setTimes gives the file its frames, Δt and time unit.
func (b *builder) setTimes(f *File) error {
	c := &clock{File: f, times: b.values[roleTime], frames: b.values[roleFrame], dt: b.interval}
	size, unit, stated := model.TimeUnit(b.units[roleTime])
	if !stated {
		size, unit = 1, model.Second
		if b.units[roleTime] != "" || allWhole(c.times) && b.interval == 0 {
			unit = model.Frame
		}
	}
	c.resolution = resolutionOf(c.times)
	c.rebase(c.times)
	switch {
	case c.frames == nil:
		c.framesFromTimes(unit == model.Frame && allWhole(c.times))
	case c.times != nil:
		c.intervalFromTimes(unit == model.Second)
	}
	if c.remark != "" {
		b.note("%s", c.remark)
	}
	if slices.ContainsFunc(c.frames, func(v float64) bool { return !(math.Abs(v) < 1e15) }) {
		return fault(0, "a frame or time is too large to be real", "Check the column, or choose another with --columns")
	}
	dt, _ := strconv.ParseFloat(strconv.FormatFloat(c.dt*size, 'g', 12, 64), 64) // drop the dust of subtraction
	const toGet, ifWrong = "Give --dt to get seconds.", "Give --dt if that is wrong."
	switch {
	case !(dt > 0) || math.IsInf(dt, 0) || unit == model.Frame && c.dt == 1:
		dt, unit = 1, model.Frame
		b.advise(NoteInterval, "No frame interval is stated, so times are in frames.", toGet)
	case unit == model.Frame:
		dt = 1
		b.advise(NoteInterval,
			fmt.Sprintf("The time advances by %.6g a frame, in no known unit, so times are in frames.", c.dt), toGet)
	case !stated && b.interval == 0 && secondsInDays(c.times, c.dt) > 0:
		dt = secondsInDays(c.times, c.dt)
		b.advise(NoteInterval, fmt.Sprintf("The time has no unit and is taken to be in days, as a spreadsheet counts "+
			"it: Δt = %.6g s.", dt), ifWrong)
	case !stated && !(model.Track{Frame: c.frames}).WholeFrames():
		b.advise(NoteInterval, "The time has no unit and is taken to be in seconds.", ifWrong)
	case !stated:
		b.advise(NoteInterval, fmt.Sprintf("The time has no unit and is taken to be in seconds: Δt = %.6g s.", dt),
			ifWrong)
	case dt == 1:
		b.advise(NoteInterval, "Δt is exactly 1 s, which is often a default that was never set.", ifWrong)
	}
	f.common.Frame, f.common.Dt, f.common.Units.Time = c.frames, dt, unit
	return nil
}

// step returns the time from point i-1 to point i.
func (c *clock) step(i int) float64 { return c.times[i] - c.times[i-1] }

// rounding bounds the error that rounding puts into that step.
func (c *clock) rounding(i int) float64 {
	return 1.01 * c.at(max(math.Abs(c.times[i]), math.Abs(c.times[i-1])))
}

// coarsest returns the largest step to which any time was rounded.
func (c *clock) coarsest() float64 { return c.at(largestSize(c.times)) }

// sortedSteps returns the steps in time that are above zero.
func (c *clock) sortedSteps() []float64 {
	steps := make([]float64, 0, len(c.times))
	c.eachStep(func(i int) {
		if c.step(i) > 0 {
			steps = append(steps, c.step(i))
		}
	})
	slices.Sort(steps)
	return steps
}

// intervalFromTimes takes Δt from the whole span, since rounded times make
// single steps unreliable. If mayBeUneven, times that stray from the frames replace them.
func (c *clock) intervalFromTimes(mayBeUneven bool) {
	frames, times := c.frames, c.times
	first, last := -1, -1
	for i, t := range times {
		if !math.IsNaN(t) && (first < 0 || frames[i] < frames[first]) {
			first = i
		}
		if !math.IsNaN(t) && (last < 0 || frames[i] > frames[last]) {
			last = i
		}
	}
	var duration, span float64
	c.eachStep(func(i int) {
		if !math.IsNaN(c.step(i)) {
			duration += c.step(i)
			span += frames[i] - frames[i-1]
		}
	})
	c.dt = (times[last] - times[first]) / (frames[last] - frames[first])
	// Within tracks the pace is another if each has its own clock.
	within := duration / span
	if span > 0 && !(math.Abs(within-c.dt) <= 0.01*within+c.coarsest()*math.Sqrt(float64(c.Len()))/span) {
		c.dt = within
	}
	strays, rising := false, !slices.ContainsFunc(times, math.IsNaN)
	c.eachStep(func(i int) {
		miss := math.Abs(c.step(i) - c.dt*(frames[i]-frames[i-1]))
		if miss > 0.25*c.dt && miss > c.rounding(i) {
			strays = true
		}
		rising = rising && (c.step(i) > 0 || c.step(i) == 0 && frames[i] == frames[i-1])
	})
	if strays && rising && mayBeUneven {
		c.keepUneven(c.sortedSteps())
	} else if strays {
		c.remark = "The times do not keep pace with the frames. The frames are used; check Δt."
	}
}

// framesFromTimes finds the frames of a file that has only times. counted
// means that those are whole and have no unit.
func (c *clock) framesFromTimes(counted bool) {
	steps := c.sortedSteps()
	if len(steps) == 0 || counted && steps[0] == 1 {
		c.frames, c.dt = c.times, 0
		return
	}
	if !counted && c.layOutRounded(steps) {
		return
	}
	quantum := c.coarsest()
	for _, base := range []float64{steps[len(steps)/10], steps[0]} {
		slack := 0.05 * base
		if quantum < base/2.5 && (!counted || base >= 10) {
			slack = max(slack, 1.01*quantum)
		}
		if dt, ok := commonStep(steps, base, slack); ok {
			c.layOut(dt, func(i int) float64 { return math.Round(c.step(i) / dt) })
			return
		}
	}
	if counted {
		c.frames, c.dt = c.times, 0
		return
	}
	c.keepUneven(steps)
}

// commonStep returns the step near base of which all are multiples, to within slack.
func commonStep(steps []float64, base, slack float64) (float64, bool) {
	dt := base
	// Long gaps can be counted only once the short steps have sharpened dt.
	for _, reach := range []float64{base + slack, 5 * base, 50 * base, math.Inf(1)} {
		var duration, frames float64
		for _, step := range steps {
			if step <= reach {
				duration, frames = duration+step, frames+math.Round(step/dt)
			}
		}
		dt = duration / frames
	}
	return dt, !slices.ContainsFunc(steps, func(step float64) bool {
		return !(step > dt/2 && math.Abs(step-dt*math.Round(step/dt)) <= slack)
	})
}

// layOut starts each track at the frame nearest its first time, and adds frames(i) for each step.
func (c *clock) layOut(dt float64, frames func(i int) float64) {
	laid := make([]float64, len(c.times))
	for i, t := range c.times {
		laid[i] = math.Round(t / dt)
	}
	c.eachStep(func(i int) { laid[i] = laid[i-1] + frames(i) })
	c.frames, c.dt = laid, dt
}

// keepUneven lets the times stand, counted in median steps.
func (c *clock) keepUneven(sortedSteps []float64) {
	if len(sortedSteps) == 0 || c.layOutPauses(sortedSteps[len(sortedSteps)/2]) {
		return
	}
	c.frames, c.dt = make([]float64, len(c.times)), sortedSteps[len(sortedSteps)/2]
	for i, t := range c.times {
		c.frames[i] = t / c.dt
	}
	c.remark = "The times are uneven and are kept so. " +
		"Frames are counted in their median step, and results give the mean one as Δt."
}

// layOutPauses recognizes a steady clock that stops now and then: most steps
// are one frame, to within their rounding. Only the others keep their own length.
func (c *clock) layOutPauses(median float64) bool {
	var duration, steady, all float64
	c.eachStep(func(i int) {
		all++
		if math.Abs(c.step(i)-median) <= min(c.rounding(i), median/2) {
			duration, steady = duration+c.step(i), steady+1
		}
	})
	if steady < 0.6*all {
		return false
	}
	dt := duration / steady
	c.layOut(dt, func(i int) float64 {
		whole := math.Round(c.step(i) / dt)
		if whole > 0 && math.Abs(c.step(i)-whole*dt) <= c.rounding(i) {
			return whole
		}
		return c.step(i) / dt
	})
	c.remark = "The times are uneven: the clock pauses or skips. Those steps keep their true length."
	return true
}
