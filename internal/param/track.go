package param

import (
	"cmp"
	"math"
	"slices"

	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// ForTracks returns the parameters that apply to any track.
func ForTracks() []Param { return slices.Concat(ForCalibration(), ForFit()) }

// ForFit returns the parameters that one explores a track with.
func ForFit() []Param {
	every := integer(number{
		name: "keep one in", flag: "every", help: "Use only every k-th frame, as a slower camera would.",
		lo: 1, hi: 1e6, unset: "frame", current: func(Context) float64 { return 1 },
	}, func(s *Settings) *int { return &s.Window.Every })
	every.Show = func(s *Settings, _ Context) string { return show.Count(max(s.Window.Every, 1), "frame") }
	return slices.Concat(
		Under("Points",
			integer(number{
				name: "points used", flag: "points", help: "Fit only this many points. Fewer points, more bias: " +
					"about 4/(NΔt) in κ.",
				lo: 1, hi: 1e9, unset: "all", capped: true, current: func(c Context) float64 {
					return float64(c.Track.Len())
				},
			}, func(s *Settings) *int { return &s.Window.Points }),
			firstFrame(),
			every,
			toggle("outliers", "outliers", "Wrong links and lost spots: keep them, or drop them as gaps.",
				"keep", "drop",
				func(s *Settings) *bool { return &s.DropOutliers }),
			choice("remove drift", "drift", "none; linear, for a lone track; or shared, as the file's other tracks "+
				"show it.",
				[]string{"none", "linear", "shared"},
				func(s *Settings) int { return int(s.Drift) }, func(s *Settings, i int) { s.Drift = Drift(i) }),
		),
		Under("Fit",
			axis(),
			choice("view", "view", "The plane in which a 3-D trajectory is drawn: xy, xz or yz.",
				[]string{"xy", "xz", "yz"},
				func(s *Settings) int { return int(s.View) }, func(s *Settings, i int) { s.View = View(i) }),
			toggle("centre", "centre", "Subtract the mean, or take the centre as 0, which halves the bias.",
				"mean", "zero",
				func(s *Settings) *bool { return &s.ZeroCentre }),
			MaxLag(),
		),
	)
}

// ForPopulations returns the parameters of a split into populations.
func ForPopulations() []Param {
	return append([]Param{
		integer(number{
			name: "populations", flag: "populations", help: "The number of populations, or auto to let the " +
				"data choose.",
			hi: population.MostPopulations, unset: "auto",
		}, func(s *Settings) *int { return &s.Populations }),
	}, ForFile()...)
}

// ForFile returns the parameters of a file's answer.
func ForFile() []Param {
	return []Param{
		float(number{
			name: "focal depth", flag: "depth", help: "The focal depth, such as 700nm. Fractions then allow for fast " +
				"molecules leaving it.",
			dimension: length, hi: 1e6, floor: 0.4, unset: "none",
		}, func(s *Settings) *float64 { return &s.Depth }),
		float(number{
			name: "bound below", flag: "bound-below", help: "The D under which a molecule counts as bound, in µm²/s " +
				"or the file's units.",
			hi: 1e30, floor: 1e-3, unset: "auto",
		}, func(s *Settings) *float64 { return &s.BoundBelow }),
		float(number{
			name: "corrals below", flag: "corrals-below", help: "The width up to which the upper bound on corrals " +
				"holds, such as 300nm.",
			dimension: length, hi: 1e12, floor: 0.2, unset: "auto",
		}, func(s *Settings) *float64 { return &s.CorralsBelow }),
	}
}

// toggle declares a parameter that is one of two words.
func toggle(name, flag, help, off, on string, field func(s *Settings) *bool) Param {
	get := func(s *Settings) int {
		if *field(s) {
			return 1
		}
		return 0
	}
	return choice(name, flag, help, []string{off, on}, get, func(s *Settings, i int) { *field(s) = i == 1 })
}

// MaxLag returns the parameter of the longest MSD lag.
func MaxLag() Param {
	return integer(number{
		name: "MSD lags", flag: "max-lag", help: "The longest MSD lag, in frames. The likelihood fits do not " +
			"depend on it.",
		lo: 3, hi: 1e6, unset: "auto", current: func(c Context) float64 { return float64(c.Lags) },
	}, func(s *Settings) *int { return &s.MaxLag })
}

// ByHand returns the parameters of a guess to compare with the fit.
func ByHand() []Param {
	noise := float(number{
		name: "your noise", flag: "hand-noise", help: "Your own noise, in µm or the file's unit. It lifts the whole " +
			"MSD.", hi: 1e12, floor: 1e-4,
	}, func(s *Settings) *float64 { return &s.Hand.Noise })
	parseBare := noise.Parse
	noise.Parse = func(s *Settings, text string) error {
		v, _, err := length.amount(text)
		if err != nil {
			return err
		}
		return parseBare(s, plain.arg(v))
	}
	unit := func(s *Settings, c Context) show.Unit { return show.Length(c.Track.Units, s.Hand.Noise) }
	noise.Unit = func(s *Settings, c Context) string { return unit(s, c).Name }
	noise.Show = func(s *Settings, c Context) string {
		return show.Short(tidy(s.Hand.Noise*unit(s, c).Factor)) + " " + unit(s, c).Name
	}
	return Under("Your guess",
		float(number{
			name: "your κ", flag: "hand-kappa", help: "Your own κ, to compare with the fit. It sets how soon the MSD " +
				"levels off.", lo: 1e-12, hi: 1e12, unset: "off",
		},
			func(s *Settings) *float64 { return &s.Hand.Kappa }),
		float(number{
			name: "your D", flag: "hand-D", help: "Your own D, in µm²/s or the file's units. It sets the MSD's first " +
				"slope.", lo: 1e-30, hi: 1e30, unset: "off",
		},
			func(s *Settings) *float64 { return &s.Hand.D }),
		noise,
	)
}

func axis() Param {
	p := choice("axis", "axis", "The coordinates to fit: x, y or z alone, xy together, or xyz for all three.",
		[]string{"x", "y", "z", "xy", "xyz"},
		func(s *Settings) int {
			return int(s.Axis)
		}, func(s *Settings, i int) {
			s.Axis, s.HasAxis = model.Axis(i), true
		})
	p.Show = func(_ *Settings, c Context) string { return c.Axis.String() }
	p.Arg = func(s *Settings) string {
		if !s.HasAxis {
			return ""
		}
		return s.Axis.String()
	}
	p.Step = func(s *Settings, c Context, notches int) {
		if axes := AxesOf(c.Track); len(axes) > 0 {
			s.Axis, s.HasAxis = axes[cycle(max(slices.Index(axes, s.AxisAmong(axes)), 0), notches, len(axes))], true
		}
	}
	return p
}

func firstFrame() Param {
	const unset = "start"
	arg := func(s *Settings) string {
		if !s.Window.HasFirst {
			return ""
		}
		return plain.arg(s.Window.First)
	}
	return Param{
		Name: "first frame", Flag: "first-frame", Help: "Leave out the points before this frame.", Arg: arg,
		Show: func(s *Settings, _ Context) string { return cmp.Or(arg(s), unset) },
		Parse: func(s *Settings, text string) error {
			v, _, err := plain.amount(text)
			if err != nil && text != unset {
				return err
			}
			s.Window.First, s.Window.HasFirst = v, text != unset
			return nil
		},
		Step: func(s *Settings, c Context, notches int) {
			if c.Track.Len() == 0 {
				return
			}
			start, end := c.Track.Frame[0], c.Track.Frame[c.Track.Len()-1]
			at := start
			if s.Window.HasFirst {
				at = s.Window.First
			}
			stride := math.Ceil(nextRound(max((end-start)/50, 1), 0))
			at = min(math.Floor(at+float64(notches)*stride), math.Floor(end))
			s.Window.First, s.Window.HasFirst = 0, at > start
			if s.Window.HasFirst {
				s.Window.First = at
			}
		},
	}
}
