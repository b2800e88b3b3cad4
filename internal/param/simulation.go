package param

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/corral/corral/model"
)

// MostFrames is the longest track that is simulated.
const MostFrames = 10_000_000

// ForSimulation returns the parameters of a simulation of up to mostFrames frames.
func ForSimulation(mostFrames int) []Param {
	blur := float(number{
		name: "true blur", flag: "exposure", help: "The simulated exposure: each position is a mean over this time.",
		dimension: duration, hi: 1e7,
	}, func(s *Settings) *float64 { return &s.Sim.Exposure })
	blur.Step = func(s *Settings, _ Context, notches int) {
		s.Sim.Exposure = min(tidy(s.Sim.Dt*stepShare(s.Sim.Exposure/s.Sim.Dt, notches)), s.Sim.Dt)
	}
	interval := float(number{
		name: "Δt", flag: "dt", help: "The time from one frame to the next. The bias goes with the duration NΔt.",
		dimension: duration, lo: 1e-9, hi: 1e7,
	}, func(s *Settings) *float64 { return &s.Sim.Dt })
	stepInterval := interval.Step
	interval.Step = func(s *Settings, c Context, notches int) {
		stepInterval(s, c, notches)
		s.Sim.Exposure = min(s.Sim.Exposure, s.Sim.Dt)
	}
	return Under("Simulation",
		integer(number{
			name: "frames N", flag: "n", help: "The length of the track. Fewer frames, more bias: about 4/(NΔt) in κ.",
			lo: 1, hi: float64(mostFrames),
		}, func(s *Settings) *int { return &s.Sim.N }),
		choice("model", "model", "One of "+strings.Join(model.MotionNames(), ", ")+".",
			model.MotionNames(),
			func(s *Settings) int {
				return int(s.Sim.Motion)
			}, func(s *Settings, i int) {
				s.Sim.Motion = model.Motion(i)
			}),
		float(number{
			name: "true L", flag: "L", help: "The width of the corral. A wider one takes longer to explore: κ " +
				"= 12D/L².",
			dimension: length, lo: 1e-6, hi: 1e6,
		}, func(s *Settings) *float64 { return &s.Sim.L }),
		float(number{
			name: "true L long", flag: "L-long",
			help:      "The width of an ellipse along its long axis. L is that across it.",
			dimension: length, lo: 1e-6, hi: 1e6,
		}, func(s *Settings) *float64 { return &s.Sim.LLong }),
		degrees("angle", "The direction of an ellipse or a channel, in degrees from x toward y.", 180,
			func(s *Settings) *float64 { return &s.Sim.Angle }),
		degrees("tilt", "In three dimensions, how far that direction or a membrane rises toward z.", 90,
			func(s *Settings) *float64 { return &s.Sim.Tilt }),
		float(number{
			name: "true D", flag: "D", help: "The diffusion coefficient, in µm²/s. Slow molecules need long tracks.",
			suffix: " µm²/s", hi: 1e9, floor: 1e-4,
		}, func(s *Settings) *float64 { return &s.Sim.D }),
		float(number{
			name: "true noise", flag: "noise", help: "The standard deviation of the localization error that is added.",
			dimension: length, hi: 1e6, floor: 0.005,
		}, func(s *Settings) *float64 { return &s.Sim.Noise }),
		float(number{
			name: "true z noise", flag: "noise-z", help: "The localization error along z, if it differs from the rest.",
			dimension: length, hi: 1e6, floor: 0.005, unset: "as x",
		}, func(s *Settings) *float64 { return &s.Sim.NoiseZ }),
		interval,
		seed(),
		tenths(number{
			name: "true α", flag: "alpha", help: "The exponent of subdiffusion: the MSD is 2DΔt(τ/Δt)^α.",
			lo: 0.05, hi: 1,
		}, 0.1, func(s *Settings) *float64 { return &s.Sim.Alpha }),
		float(number{
			name: "dwell time", flag: "dwell", help: "The mean time in a corral for hop, and in or out of one for " +
				"transient.",
			dimension: duration, lo: 1e-9, hi: 1e9,
		}, func(s *Settings) *float64 { return &s.Sim.Dwell }),
		float(number{
			name: "true D long", flag: "D-long",
			help:   "The D of a moving corral's centre, in µm²/s. It is a part of D.",
			suffix: " µm²/s", hi: 1e9, floor: 1e-4,
		}, func(s *Settings) *float64 { return &s.Sim.DLong }),
		float(number{
			name: "speed", flag: "velocity", help: "The velocity along x of the directed model, in µm/s.",
			suffix: " µm/s", hi: 1e9, floor: 0.01,
		}, func(s *Settings) *float64 { return &s.Sim.Velocity }),
		blur,
		float(number{
			name: "lost frames", flag: "gaps", help: "The chance that a frame is lost to blinking, from 0 to 0.9.",
			hi: 0.9, floor: 0.05,
		},
			func(s *Settings) *float64 { return &s.Sim.Gaps }),
		float(number{
			name: "jump", flag: "jump", help: "How far the corral hops along x, halfway through the track.",
			dimension: length, hi: 1e6, floor: 0.05,
		}, func(s *Settings) *float64 { return &s.Sim.Jump }),
		tenths(number{
			name: "free fraction", flag: "free-share",
			help: "The fraction of the tracks that move freely instead, which " +
				"makes a mixture.", hi: 1,
		}, 0, func(s *Settings) *float64 { return &s.Sim.FreeShare }),
		integer(number{name: "dimensions", flag: "dims", help: "The number of dimensions, 1 to 3.", lo: 1, hi: 3},
			func(s *Settings) *int { return &s.Sim.Dims }),
	)
}

// tenths returns a parameter that steps by 0.1, between lo and 1.
func tenths(n number, lo float64, field func(s *Settings) *float64) Param {
	p := float(n, field)
	p.Step = func(s *Settings, _ Context, notches int) {
		*field(s) = min(max((math.Round(*field(s)*10)+float64(notches))/10, lo), 1)
	}
	return p
}

// degrees returns an angle that steps by 15°, from zero up to a limit.
func degrees(name, help string, most float64, field func(s *Settings) *float64) Param {
	const step = 15
	p := float(number{name: name, flag: name, help: help, suffix: "°", hi: most}, field)
	p.Step = func(s *Settings, _ Context, notches int) {
		*field(s) = min(max(step*(math.Round(*field(s)/step)+float64(notches)), 0), most)
	}
	return p
}

// Steers reports whether a parameter of the simulation has any effect on it.
func (p Param) Steers(sim model.Simulation) bool {
	switch m := sim.Motion; p.Flag {
	case "L-long":
		return m == model.Ellipse
	case "angle":
		return m.HasDirection()
	case "tilt":
		return m.HasDirection() && sim.Dims == 3
	case "noise-z":
		return sim.Dims == 3
	case "L":
		return m.HasCorrals()
	case "alpha":
		return m == model.Subdiffusion
	case "dwell":
		return m.HasStays()
	case "D-long":
		return m == model.MovingCorral
	case "velocity":
		return m == model.Directed
	}
	return true
}

// ForSimulatedFile returns all that describes a simulated file.
func ForSimulatedFile() []Param {
	return append(ForSimulation(MostFrames),
		integer(number{flag: "tracks", help: "The number of tracks.", lo: 1, hi: 1e9},
			func(s *Settings) *int { return &s.Tracks }),
		integer(number{flag: "places", help: "The number of corrals that the confined tracks share, if they do.", hi: 1e6},
			func(s *Settings) *int { return &s.Sim.Places }),
	)
}

func seed() Param {
	arg := func(s *Settings) string { return strconv.FormatUint(s.Sim.Seed, 10) }
	return Param{
		Name: "seed", Flag: "seed", Help: "The random numbers. Another seed is another molecule in the same corral.",
		Arg: arg, Show: func(s *Settings, _ Context) string { return arg(s) },
		Parse: func(s *Settings, text string) error {
			v, err := strconv.ParseUint(text, 10, 64)
			if err != nil {
				return errors.New("expected a whole number, 0 or more")
			}
			s.Sim.Seed = v
			return nil
		},
		Step: func(s *Settings, _ Context, notches int) {
			if notches > 0 || s.Sim.Seed >= uint64(-notches) {
				s.Sim.Seed += uint64(notches)
			}
		},
	}
}

// Args returns the flags of `corral simulate` that make this file.
func (s Simulated) Args() []string {
	return Args(ForSimulatedFile(), Settings{Simulated: s}, Settings{Simulated: PaperCase()})
}

// ParseSimulated is the inverse of [Simulated.Args].
func ParseSimulated(args []string) (Simulated, error) {
	s := Settings{Simulated: PaperCase()}
	if err := Parse(ForSimulatedFile(), &s, args); err != nil {
		return s.Simulated, err
	}
	return s.Simulated, s.Sim.Validate()
}
