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
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// Scale holds the lengths by which a person can judge a calibration. What a file cannot tell is NaN.
type Scale struct {
	// Field is the width of all the positions, and Step the median distance from one point to the next.
	Field, Step float64
	// Noise is the localization error with the exposure that is given. sharp is that with none, and
	// blurred that with a whole frame. The truth lies between those two.
	Noise, sharp, blurred analysis.Estimate
	model.Units
}

// scalePoints is about the most that are fitted for that.
const scalePoints = 4000

// MeasureScale works out the file's scale, unless that is known. It takes two fits.
func (s Source) MeasureScale(ctx context.Context) {
	if s.File == nil || s.cache.scale.Load() != nil {
		return
	}
	scale := Scale{Step: math.NaN(), sharp: analysis.Undefined(), blurred: analysis.Undefined()}
	var sharp, blurred []analysis.Recording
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
		sharp = append(sharp, analysis.Recording{Track: t})
		blurred = append(blurred, analysis.Recording{Track: t, Options: options})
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
	scale.sharp, scale.blurred = s.noiseOf(ctx, sharp), s.noiseOf(ctx, blurred)
	if scale.Field = hi - lo; ctx.Err() == nil {
		s.cache.scale.Store(&scale)
	}
}

func (s Source) noiseOf(ctx context.Context, recordings []analysis.Recording) analysis.Estimate {
	d, err := analysis.PrepareInPlace(param.Settings{}.AxisAmong(s.Axes()), recordings)
	if err != nil {
		return analysis.Undefined()
	}
	r, _ := d.Analyze(ctx) // the caller sees a cancellation
	return r.Best.Noise
}

// calibrated returns a length of the file's under the calibration, with its units.
func (s Source) calibrated(length float64) (float64, model.Units) {
	t := s.Like()
	t.Frame, t.Pos, t.Sigma = []float64{0}, [3][]float64{{length}}, [3][]float64{}
	t = s.Calibration.Apply(t)
	return t.Pos[model.X][0], t.Units
}

// LengthFactor returns the length in the results of one unit of the tracks as they were read.
func (s Source) LengthFactor() float64 {
	factor, _ := s.calibrated(1)
	return factor
}

// Scale returns the file's under its calibration, or false if that has not been measured.
func (s Source) Scale() (Scale, bool) {
	raw := s.cache.scale.Load()
	if raw == nil {
		return Scale{}, false
	}
	factor, units := s.calibrated(1)
	times := func(e analysis.Estimate) analysis.Estimate {
		return analysis.Estimate{Value: factor * e.Value,
			Interval: analysis.Interval{Lo: factor * e.Lo, Hi: factor * e.Hi}}
	}
	scale := Scale{
		Field: factor * raw.Field, Step: factor * raw.Step, sharp: times(raw.sharp), blurred: times(raw.blurred),
		Units: units,
	}
	// Blur hides a variance in proportion to the exposure.
	like := s.Calibration.Apply(s.Like())
	options, _ := s.Calibration.Options(like) // one that is refused counts as none
	open := min(options.Exposure/like.Dt, 1)
	between := func(sharp, blurred float64) float64 { return math.Sqrt((1-open)*sharp*sharp + open*blurred*blurred) }
	scale.Noise.Value = between(scale.sharp.Value, scale.blurred.Value)
	scale.Noise.Lo = between(scale.sharp.Lo, scale.blurred.Lo)
	scale.Noise.Hi = between(scale.sharp.Hi, scale.blurred.Hi)
	return scale, true
}

// Write puts a length of the scale into words.
func (s Scale) Write(length float64) string {
	return show.Length(s.Units, length).Value(show.Round(length, 2))
}

// What microscopes reach, in µm and s.
const (
	leastCameraNoise = 0.012 // the localization error of a camera that films one molecule
	mostNoise        = 0.15  // that at any frame time under slowestFrame
	slowestFrame     = 1
	fastestFrame     = 1e-4 // of a camera
	fastestD         = 10   // of what is followed faster than that
	leastStep        = 0.002
	longestStep      = 20 // in pixels, of a spot that can still be linked
	widestField      = 3000
)

// WorthMeasuring reports whether [Source.Doubts] could question the calibration, given the file's scale.
func (s Source) WorthMeasuring() bool {
	c := s.Calibration
	return len(c.Doubts()) == 0 && (c.PixelSize > 0 || c.Unit != "" || c.Dt > 0 && c.Dt < fastestFrame)
}

// Doubts questions a calibration that is absurd, or that gives absurd lengths. The latter needs [Source.MeasureScale].
func (s Source) Doubts() []string {
	c := s.Calibration
	scale, known := s.Scale()
	if !s.WorthMeasuring() || !known || scale.Length != model.Micrometre {
		return c.Doubts()
	}
	ask := func(what string, length float64, question string) []string {
		return []string{fmt.Sprintf("That makes %s %s. %s", what, scale.Write(length), question)}
	}
	filmedFast := s.Units().Time != model.Second || cmp.Or(c.Dt, s.Like().Dt) < slowestFrame
	// A file that says that it is in pixels is believed.
	mayBeMicrometres := c.PixelSize > 0 && s.Like().Units.Length != model.Pixel
	// Half of the squared steps are over 4DΔt·ln 2.
	diffusion := scale.Step * scale.Step / (4 * math.Ln2 * c.Dt)
	switch {
	case c.Dt > 0 && c.Dt < fastestFrame && (c.PixelSize > 0 || diffusion > fastestD):
		return []string{fmt.Sprintf("That makes %.0f frames a second. Was the frame time in seconds?", 1/c.Dt)}
	case c.PixelSize == 0 && c.Unit == "":
	case scale.Field > widestField:
		return ask("the field of view", scale.Field, "Are the positions in nm?")
	case mayBeMicrometres && scale.blurred.Value < leastCameraNoise && scale.sharp.Hi < 2*leastCameraNoise:
		return ask("the localization error", scale.Noise.Value, "Are the positions in µm already?")
	case scale.Step > 0 && scale.Step < leastStep:
		return ask("a typical step", scale.Step, "Are the positions in a larger unit?")
	case c.PixelSize == 0 && filmedFast && scale.sharp.Value > mostNoise:
		return ask("the localization error", scale.Noise.Value, "Are the positions in pixels?")
	case c.PixelSize > 0 && scale.Step > longestStep*c.PixelSize:
		return ask("a typical step", scale.Step, "Are the positions in nm already?")
	}
	return nil
}
