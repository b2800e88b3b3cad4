package param

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// ForCalibration returns the parameters that say how a file was recorded.
func ForCalibration() []Param {
	return Under("Calibration", frameInterval(), pixelSize(), exposure(), knownNoise(), zStep())
}

// LengthUnit returns the parameter of the file's unit, which only a flag sets.
func LengthUnit() Param {
	return Param{
		Flag: "unit", Help: "The unit of the file's positions: nm, um, mm, m or px.",
		Choices: []string{"nm", "um", "mm", "m", "px"},
		Arg: func(s *Settings) string {
			if s.PixelSize > 0 {
				return ""
			}
			return s.Unit
		},
		Parse: func(s *Settings, text string) error {
			if _, _, ok := model.LengthUnit(text); !ok {
				return errors.New("expected nm, um, mm, m or px")
			}
			s.Unit = text
			return nil
		},
	}
}

// stated shows a length that is not given as what the file says of it.
func stated(p Param, given func(s *Settings) bool, known func(t model.Track) bool) Param {
	ofValue := p.Show
	p.Show = func(s *Settings, c Context) string {
		switch {
		case given(s):
			return ofValue(s, c)
		case known(c.Track):
			return "not needed"
		}
		return "unknown"
	}
	return p
}

func pixelSize() Param {
	p := float(number{
		name: "pixel size", flag: "pixel-size", help: "The length of one unit of the file's x and y, such as 160nm.",
		dimension: length, lo: 1e-9, hi: 1e9, unset: "file", current: func(c Context) float64 {
			if c.Track.Units.Length == model.Micrometre && c.Track.Scale > 0 {
				return c.Track.Scale
			}
			return 0.11
		},
	}, func(s *Settings) *float64 { return &s.PixelSize })
	return stated(p, func(s *Settings) bool {
		return s.PixelSize > 0
	}, func(t model.Track) bool {
		return t.Units.Length == model.Micrometre
	})
}

func zStep() Param {
	p := float(number{
		name: "z step", flag: "z-step", help: "The length of one unit of the file's z, such as 500nm between slices.",
		dimension: length, lo: 1e-9, hi: 1e9, unset: "file", current: func(Context) float64 { return 0.45 },
	}, func(s *Settings) *float64 { return &s.ZStep })
	return stated(p, func(s *Settings) bool {
		return s.ZStep > 0
	}, func(t model.Track) bool {
		return t.ZUnit == model.Micrometre
	})
}

func frameInterval() Param {
	p := float(number{
		name: "frame time Δt", flag: "dt", help: "The time from one frame to the next, such as 25ms. It overrides " +
			"the file.",
		dimension: duration, lo: 1e-9, hi: 1e7, unset: "file", current: func(c Context) float64 {
			if c.Track.Units.Time == model.Second {
				return c.Track.Dt
			}
			return 0.022
		},
	}, func(s *Settings) *float64 { return &s.Dt })
	p.Show = func(_ *Settings, c Context) string {
		if c.Track.Units.Time != model.Second {
			return "unknown"
		}
		if !c.Track.WholeFrames() {
			return "uneven"
		}
		return duration.show(c.Track.Dt)
	}
	p.Unit = func(_ *Settings, c Context) string {
		if c.Track.Units.Time != model.Second {
			return "ms"
		}
		return duration.unit(c.Track.Dt).Name
	}
	return p
}

func exposure() Param {
	text := func(s *Settings, format func(dimension, float64) string, frames string) string {
		if s.Exposure == 0 {
			return ""
		}
		if s.ExposureInFrames {
			return format(plain, s.Exposure) + frames
		}
		return format(duration, s.Exposure)
	}
	return Param{
		Name: "exposure", Flag: "exposure", Help: "How long the shutter is open (25ms, 1frame). Ignored blur makes κ " +
			"and D low.",
		Show: func(s *Settings, _ Context) string {
			return cmp.Or(text(s, dimension.show, " frame"), "not given")
		},
		Arg: func(s *Settings) string {
			return text(s, dimension.arg, "frame")
		},
		Unit: func(_ *Settings, c Context) string { return show.Time(c.Track.Units, c.Track.Dt).Name },
		Parse: func(s *Settings, text string) error {
			v, inFrames, err := duration.amount(strings.Replace(text, "none", "0", 1))
			if err == nil && v < 0 {
				err = errors.New("it cannot be negative")
			}
			if err == nil {
				s.Exposure, s.ExposureInFrames = v, inFrames
			}
			return err
		},
		Step: func(s *Settings, c Context, notches int) {
			if c.Track.Dt == 0 {
				return
			}
			share := s.Exposure
			if !s.ExposureInFrames {
				share /= c.Track.Dt
			}
			s.Exposure, s.ExposureInFrames = stepShare(share, notches), c.Track.Units.Time != model.Second
			if !s.ExposureInFrames {
				s.Exposure = tidy(s.Exposure * c.Track.Dt)
			}
		},
	}
}

// stepShare moves a fraction of a frame by fifths.
func stepShare(share float64, notches int) float64 {
	return min(max(math.Round(5*share)+float64(notches), 0), 5) / 5
}

func knownNoise() Param {
	text := func(s *Settings, format func(dimension, float64) string, pixels string) string {
		switch {
		case s.NoiseSource == analysis.NoiseFitted:
			return "fitted"
		case s.NoiseSource == analysis.NoisePerPoint:
			return "file"
		case s.NoiseInPixels:
			return format(plain, s.Noise) + pixels
		}
		return format(length, s.Noise)
	}
	return Param{
		Name: "noise", Flag: "noise", Help: "The localization error: fitted, a known size (30nm), or file for " +
			"per point.",
		Choices: []string{"fitted", "file"},
		Show: func(s *Settings, c Context) string {
			if s.NoiseSource == analysis.NoisePerPoint {
				return "per point"
			}
			return text(s, dimension.show, " "+show.Length(c.Track.Units, 0).Name)
		},
		Arg:  func(s *Settings) string { return text(s, dimension.arg, "px") },
		Unit: func(_ *Settings, c Context) string { return show.Length(c.Track.Units, 0).Name },
		Parse: func(s *Settings, text string) error {
			if source := slices.Index([]string{analysis.NoiseFitted: "fitted", analysis.NoisePerPoint: "file"},
				text); source >= 0 && text != "" {
				s.NoiseSource, s.Noise, s.NoiseInPixels = analysis.NoiseSource(source), 0, false
				return nil
			}
			v, inPixels, err := length.amount(text)
			if err != nil || v < 0 {
				return errors.New("expected fitted, file, or a length such as 30nm or 0.2px")
			}
			s.NoiseSource, s.Noise, s.NoiseInPixels = analysis.NoiseKnown, v, inPixels
			return nil
		},
		// The notches run file, fitted, 0, and then up the round numbers.
		Step: func(s *Settings, c Context, notches int) {
			inPixels := c.Track.Units.Length != model.Micrometre
			least := 0.005
			if inPixels {
				least = 0.05
			}
			switch {
			case s.NoiseSource == analysis.NoisePerPoint && notches > 0, s.NoiseSource == analysis.NoiseKnown &&
				s.Noise == 0 && notches < 0:
				s.NoiseSource, s.NoiseInPixels = analysis.NoiseFitted, false
			case s.NoiseSource == analysis.NoiseFitted && notches > 0:
				s.NoiseSource, s.NoiseInPixels = analysis.NoiseKnown, inPixels
			case s.NoiseSource != analysis.NoiseKnown:
				if c.Track.Sigma[model.X] != nil {
					s.NoiseSource = analysis.NoisePerPoint
				}
			case s.Noise == 0:
				s.Noise = nextRound(least, notches-1)
			case s.Noise <= least && notches < 0:
				s.Noise = 0
			default:
				s.Noise = min(nextRound(s.Noise, notches), 1e6)
			}
		},
	}
}
