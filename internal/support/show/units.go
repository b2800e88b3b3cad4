package show

import (
	"fmt"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/model"
)

// UnitNames gives some units in words, as in "µm and s".
func UnitNames(u model.Units) string { return UnitsFor(u, 100).Length.Name + " and " + u.Time }

// Units are the units that suit one inspection. Each quantity has one, wherever it is shown.
type Units struct{ Length, Rate, Diffusion, Time, Speed Unit }

// UnitsFor returns the units that suit lengths near size.
func UnitsFor(u model.Units, size float64) Units {
	speed := Length(u, 100) // in the tracks' own unit of length
	speed.Name += "/" + u.Time
	return Units{
		Length: Length(u, size), Rate: Rate(u), Diffusion: Diffusion(u),
		Time: Unit{Name: u.Time, Factor: 1}, Speed: speed,
	}
}

// Estimate writes a quantity of any dimension with its unit, and with its interval if it has one.
func (u Units) Estimate(d motion.Dimension, e analysis.Estimate) string {
	switch d {
	case motion.Dimension{}:
		return Exponent(e)
	case motion.Dimension{Degrees: true}:
		return Degrees(e)
	case motion.Dimension{Length: 1}:
		return u.Length.Estimate(e)
	case motion.Dimension{Length: 2, Time: -1}:
		return u.Diffusion.Estimate(e)
	case motion.Dimension{Length: 1, Time: -1}:
		return u.Speed.Estimate(e)
	case motion.Dimension{Time: -1}:
		return u.Rate.Estimate(e)
	case motion.Dimension{Time: 1}:
		return u.Time.Estimate(e)
	}
	name := fmt.Sprintf("%s^%g %s^%g", u.Length.Name, d.Length, u.Time.Name, d.Time)
	return Unit{Name: name, Factor: d.InUnits(1, u.Length.Factor, u.Time.Factor)}.Estimate(e)
}

// Value is [Units.Estimate] with no interval.
func (u Units) Value(d motion.Dimension, value float64) string {
	return u.Estimate(d, analysis.Estimate{Value: value, Interval: analysis.Undefined().Interval})
}
