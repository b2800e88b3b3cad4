package param

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// Calibration says how one file was recorded. Zero leaves a value to the file.
type Calibration struct {
	Dt, PixelSize, ZStep float64
	// Unit overrides the file's length unit, unless there is a PixelSize.
	Unit string
	// Exposure and Noise are in s and µm, or else in frames and the file's unit of length.
	Exposure, Noise                 float64
	ExposureInFrames, NoiseInPixels bool
	NoiseSource                     analysis.NoiseSource
}

func calibrationParams() []Param { return append(ForCalibration(), LengthUnit()) }

// Args returns the flags that give the calibration.
func (c Calibration) Args() []string {
	return Args(calibrationParams(), Settings{Calibration: c}, Settings{})
}

// ParseCalibration is the inverse of [Calibration.Args].
func ParseCalibration(args []string) (Calibration, error) {
	var s Settings
	err := Parse(calibrationParams(), &s, args)
	return s.Calibration, err
}

// Or returns the calibration with whatever it leaves open taken from another.
func (c Calibration) Or(other Calibration) Calibration {
	c.Dt, c.ZStep = cmp.Or(c.Dt, other.Dt), cmp.Or(c.ZStep, other.ZStep)
	if c.PixelSize == 0 && c.Unit == "" {
		c.PixelSize, c.Unit = other.PixelSize, other.Unit
	}
	if c.Exposure == 0 {
		c.Exposure, c.ExposureInFrames = other.Exposure, other.ExposureInFrames
	}
	if c.NoiseSource == analysis.NoiseFitted {
		c.NoiseSource, c.Noise, c.NoiseInPixels = other.NoiseSource, other.Noise, other.NoiseInPixels
	}
	return c
}

// For returns the part of the calibration that a file with tracks like t does not state itself, and can take.
func (c Calibration) For(t model.Track) Calibration {
	if t.Units.Time == model.Second {
		c.Dt = 0
	}
	if t.Units.Length == model.Micrometre {
		c.PixelSize, c.Unit = 0, ""
	}
	if t.Pos[model.Z] == nil || t.ZUnit == model.Micrometre {
		c.ZStep = 0
	}
	if _, err := c.Options(c.Apply(t)); err != nil {
		return Calibration{Dt: c.Dt, PixelSize: c.PixelSize, ZStep: c.ZStep, Unit: c.Unit}
	}
	return c
}

// Apply gives a track the calibration's Δt and lengths.
func (c Calibration) Apply(t model.Track) model.Track {
	if c.Dt > 0 {
		t = t.WithInterval(c.Dt)
	}
	if c.ZStep > 0 {
		t = t.WithZStep(c.ZStep)
	}
	if c.PixelSize > 0 {
		return t.WithPixelSize(c.PixelSize)
	}
	size, unit, ok := model.LengthUnit(c.Unit)
	if !ok {
		return t
	}
	if c.ZStep == 0 && t.ZUnit == t.Units.Length && t.ZScale == t.Scale {
		t.ZUnit, t.ZScale = "", 0 // the file gave all axes one unit, and that was wrong
	}
	return t.Rescaled(size, unit)
}

// Options returns the analysis options for a calibrated track, or says why the calibration does not suit it.
func (c Calibration) Options(t model.Track) (analysis.Options, error) {
	o := analysis.Options{Exposure: c.Exposure, NoiseSource: c.NoiseSource, Noise: c.Noise}
	switch {
	case c.ExposureInFrames:
		o.Exposure *= t.Dt
	case c.Exposure > 0 && t.Units.Time != model.Second:
		return o, errors.New("an exposure in seconds needs the frame interval: set Δt (--dt), or give the exposure " +
			"in frames, as in 1frame")
	}
	switch even := o.Exposure == 0 || t.WholeFrames(); {
	case even && o.Exposure > 1.001*t.Dt:
		unit := show.Time(t.Units, t.Dt)
		return o, fmt.Errorf("the exposure of %s is longer than the frame interval of %s: shorten it, or correct Δt",
			unit.Value(o.Exposure), unit.Value(t.Dt))
	case !even && o.Exposure <= 1.05*t.Dt: // a whole frame, by a clock with jitter
		for i := 1; i < t.Len(); i++ {
			o.Exposure = min(o.Exposure, (t.Frame[i]-t.Frame[i-1])*t.Dt)
		}
	}
	switch {
	case c.NoiseSource == analysis.NoisePerPoint && t.Sigma[model.X] == nil && t.Sigma[model.Z] == nil:
		return o, errors.New("this file has no uncertainty column: name one with --columns sigma=NAME, or let the " +
			"noise be fitted")
	case c.NoiseSource == analysis.NoisePerPoint && t.SigmaUnit != "":
		return o, errors.New("the uncertainty and the positions are in different units, one of them pixels: give the " +
			"pixel size (--pixel-size)")
	case c.NoiseSource != analysis.NoiseKnown:
	case c.NoiseInPixels && t.Scale != 0:
		o.Noise *= t.Scale
	case !c.NoiseInPixels && c.Noise > 0 && t.Units.Length != model.Micrometre:
		return o, errors.New("a noise in µm needs calibrated lengths: set the pixel size or --unit, " +
			"or give the noise in the file's own unit, as in 0.2px")
	}
	return o, nil
}

// Doubts questions the values that no microscope has, which come of a slip in the unit.
func (c Calibration) Doubts() (doubts []string) {
	question := func(what string, d dimension, v, lo, hi float64) {
		switch {
		case v > 0 && v < lo:
			doubts = append(doubts, fmt.Sprintf("%s of %s is absurdly small. Did you mean %s?", what, d.show(v),
				d.show(v*1000)))
		case v > hi:
			doubts = append(doubts, fmt.Sprintf("%s of %s is very large. Did you mean %s?", what, d.show(v),
				d.show(v/1000)))
		}
	}
	question("A pixel", length, c.PixelSize, 0.00099, 30)
	question("A z step", length, c.ZStep, 0.00099, 100)
	question("A frame time", duration, c.Dt, 1e-6, 86400)
	if !c.NoiseInPixels {
		question("A noise", length, c.Noise, 1e-4, 5)
	}
	return doubts
}

// Beyond returns the part of the calibration that another leaves open.
func (c Calibration) Beyond(other Calibration) Calibration {
	var s Settings
	for _, p := range calibrationParams() {
		if arg := p.Arg(&Settings{Calibration: c}); arg != p.Arg(&Settings{Calibration: other}) {
			_ = p.Parse(&s, arg) // an empty one stays unset
		}
	}
	return s.Calibration
}

// Changed returns the calibration with each part in which two others differ taken from the second.
func (c Calibration) Changed(from, to Calibration) Calibration {
	if from.Dt != to.Dt {
		c.Dt = to.Dt
	}
	if from.ZStep != to.ZStep {
		c.ZStep = to.ZStep
	}
	if from.PixelSize != to.PixelSize || from.Unit != to.Unit {
		c.PixelSize, c.Unit = to.PixelSize, to.Unit
	}
	if from.Exposure != to.Exposure || from.ExposureInFrames != to.ExposureInFrames {
		c.Exposure, c.ExposureInFrames = to.Exposure, to.ExposureInFrames
	}
	if from.NoiseSource != to.NoiseSource || from.Noise != to.Noise || from.NoiseInPixels != to.NoiseInPixels {
		c.NoiseSource, c.Noise, c.NoiseInPixels = to.NoiseSource, to.Noise, to.NoiseInPixels
	}
	return c
}

// With returns the calibration with the part that a flag sets taken from another. Any other flag changes nothing.
func (c Calibration) With(flag string, other Calibration) Calibration {
	switch flag {
	case "dt":
		c.Dt = other.Dt
	case "z-step":
		c.ZStep = other.ZStep
	case "pixel-size":
		c.PixelSize, c.Unit = other.PixelSize, other.Unit
	case "exposure":
		c.Exposure, c.ExposureInFrames = other.Exposure, other.ExposureInFrames
	case "noise":
		c.NoiseSource, c.Noise, c.NoiseInPixels = other.NoiseSource, other.Noise, other.NoiseInPixels
	}
	return c
}

// Overrides sets each value that a file with tracks like t states against the other one that the calibration gives.
// It is empty if there is none.
func (c Calibration) Overrides(t model.Track) string {
	var parts []string
	add := func(name string, d dimension, isStated bool, stated, given float64) {
		if isStated && stated > 0 && math.Abs(given/stated-1) > 1e-3 {
			parts = append(parts, fmt.Sprintf("%s is %s, but the file says %s", name,
				d.show(show.Round(given, 4)), d.show(show.Round(stated, 4))))
		}
	}
	given := c.Apply(t)
	add("Δt", duration, t.Units.Time == model.Second, t.Dt, given.Dt)
	add("one unit of x", length, t.Units.Length == model.Micrometre && given.Units.Length == model.Micrometre,
		t.Scale, given.Scale)
	add("one unit of z", length, t.ZUnit == model.Micrometre && c.ZStep > 0, t.ZScale, given.ZScale)
	if parts == nil {
		return ""
	}
	return "Here " + strings.Join(parts, "; ") + "."
}

// Describe puts what is set into words.
func (c Calibration) Describe() string {
	var parts []string
	for pair := range slices.Chunk(c.Args(), 2) {
		name := strings.ReplaceAll(strings.TrimPrefix(pair[0], "--"), "-", " ")
		if name == "dt" {
			name = "Δt"
		}
		parts = append(parts, name+" "+pair[1])
	}
	return strings.Join(parts, ", ")
}
