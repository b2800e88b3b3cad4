package source

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/show"
	"github.com/corral/corral/model"
)

// Scale holds the lengths by which a person can judge a calibration. What a file cannot tell is NaN.
type Scale struct {
	// Field is the width of all the positions, and Step the median distance from one point to the next.
	Field, Step float64
	// Noise is the localization error. It allows for a full exposure, so blur cannot make it seem small.
	Noise analysis.Estimate
	model.Units
}

// scalePoints is about the most that are fitted for that.
const scalePoints = 4000

// MeasureScale works out the file's scale, unless that is known. It takes a fit.
func (s Source) MeasureScale(ctx context.Context) {
	if s.File == nil || s.cache.scale.Load() != nil {
		return
	}
	scale := Scale{Step: math.NaN(), Noise: analysis.Undefined()}
	var some []analysis.Recording
	var steps []float64
	lo, hi := math.Inf(1), math.Inf(-1)
	for i := range s.Len() {
		t := s.Track(i)
		lo, hi = min(lo, floats.Min(t.Pos[model.X])), max(hi, floats.Max(t.Pos[model.X]))
		if i%(1+s.File.Points()/scalePoints) > 0 {
			continue
		}
		t = t.Part(0, min(t.Len(), scalePoints))
		options, _ := param.Calibration{Exposure: 1, ExposureInFrames: true}.Options(t) // one frame always suits
		some = append(some, analysis.Recording{Track: t, Options: options})
		for j := 1; j < t.Len(); j++ {
			step := math.Abs(t.Pos[model.X][j] - t.Pos[model.X][j-1])
			if y := t.Pos[model.Y]; y != nil {
				step = math.Hypot(step, y[j]-y[j-1])
			}
			steps = append(steps, step)
		}
	}
	if slices.Sort(steps); len(steps) > 0 {
		scale.Step = steps[len(steps)/2]
	}
	if d, err := analysis.PrepareInPlace(param.Settings{}.AxisAmong(s.Axes()), some); err == nil {
		r, _ := d.Analyze(ctx) // a cancellation is seen below
		scale.Noise = r.Best.Noise
	}
	if scale.Field = hi - lo; ctx.Err() == nil {
		s.cache.scale.Store(&scale)
	}
}

// calibrated returns a length of the file's under the calibration, with its units.
func (s Source) calibrated(length float64) (float64, model.Units) {
	t := s.Like()
	t.Frame, t.Pos, t.Sigma = []float64{0}, [3][]float64{{length}}, [3][]float64{}
	t = s.Calibration.Apply(t)
	return t.Pos[model.X][0], t.Units
}

// Scale returns the file's under its calibration, or false if that has not been measured.
func (s Source) Scale() (Scale, bool) {
	raw := s.cache.scale.Load()
	if raw == nil {
		return Scale{}, false
	}
	factor, units := s.calibrated(1)
	noise := analysis.Estimate{Value: factor * raw.Noise.Value}
	noise.Lo, noise.Hi = factor*raw.Noise.Lo, factor*raw.Noise.Hi
	return Scale{Field: factor * raw.Field, Step: factor * raw.Step, Noise: noise, Units: units}, true
}

// Write puts a length of the scale into words.
func (s Scale) Write(length float64) string {
	return show.Length(s.Units, length).Value(show.Round(length, 2))
}

// What microscopes reach, in µm and s: the least localization error of a camera that films one molecule, the
// greatest at such frame times, the least step of any instrument, and the widest field.
const (
	leastCameraNoise = 0.007
	mostNoise        = 0.15
	slowestFrame     = 1
	leastStep        = 3e-4
	widestField      = 3000
)

// Doubts questions a calibration that is absurd, or that gives absurd lengths. The latter needs [Source.MeasureScale].
func (s Source) Doubts() []string {
	c := s.Calibration
	scale, known := s.Scale()
	if doubts := c.Doubts(); len(doubts) > 0 || !known || scale.Length != model.Micrometre || c.PixelSize == 0 &&
		c.Unit == "" {
		return doubts
	}
	ask := func(what string, length float64, question string) []string {
		return []string{fmt.Sprintf("That makes %s %s. %s", what, scale.Write(length), question)}
	}
	dt := cmp.Or(c.Dt, s.Like().Dt)
	filmedFast := s.Units().Time != model.Second || dt < slowestFrame
	switch noise := scale.Noise; {
	case scale.Field > widestField:
		return ask("the field of view", scale.Field, "Are the positions in nm?")
	case c.PixelSize > 0 && s.Like().Units.Length != model.Pixel && noise.Value < leastCameraNoise &&
		noise.Hi < 2*leastCameraNoise:
		return ask("the localization error", noise.Value, "Are the positions in µm already?")
	case scale.Step > 0 && scale.Step < leastStep:
		return ask("a typical step", scale.Step, "Are the positions in a larger unit?")
	case c.PixelSize == 0 && filmedFast && noise.Lo > mostNoise:
		return ask("the localization error", noise.Value, "Are the positions in pixels?")
	}
	return nil
}
