package trackfile

import (
	"cmp"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/model"
)

// length is a unit of length, as [model.LengthUnit] gives it.
type length struct {
	size  float64
	unit  string
	known bool
}

// lengthOf returns the unit that the file states for a role, with pixels in µm if it gives their size.
func (b *builder) lengthOf(r role) length {
	var l length
	l.size, l.unit, l.known = model.LengthUnit(b.units[r])
	if l.unit == model.Pixel && b.pixelSize > 0 && r != roleZ {
		l.size, l.unit = b.pixelSize, model.Micrometre
	}
	return l
}

// setLengths converts the positions and uncertainties to µm wherever their unit allows.
func (b *builder) setLengths(f *File) error {
	b.units[roleX] = cmp.Or(b.units[roleX], b.units[roleY])
	x, y := b.lengthOf(roleX), b.lengthOf(roleY)
	b.noteLength(x)
	if !x.known {
		x = length{size: 1, unit: model.Arbitrary}
	}
	if !y.known {
		y = x
	}
	if y.unit != x.unit && b.values[roleY] != nil {
		return fault(0, fmt.Sprintf("x is in %s but y is in %s", quoted(b.units[roleX]), quoted(b.units[roleY])),
			"Export them in one unit, or leave that axis out with --columns y=none")
	}
	f.common.Scale, f.common.Units.Length = x.size, x.unit
	floats.Scale(x.size, b.values[roleX])
	floats.Scale(y.size, b.values[roleY])
	b.setDepths(f, x)
	b.setUncertainties(f, x)
	f.common.Pos, f.common.Sigma = [3][]float64(b.values[roleX:]), [3][]float64(b.values[roleSigma:])
	if f.common.Sigma[model.Y] == nil && f.common.Pos[model.Y] != nil {
		f.common.Sigma[model.Y] = f.common.Sigma[model.X]
	}
	return nil
}

func (b *builder) noteLength(x length) {
	const calibrate = "Give --unit or --pixel-size to get µm."
	switch stated := b.units[roleX]; {
	case x.unit == model.Pixel:
		b.advise(NoteLength, "Lengths are in pixels.", "Give --pixel-size to get µm.")
	case x.known:
	case stated != "":
		b.advise(NoteLength, "The length unit "+quoted(stated)+" is not known, so lengths are in a.u.", calibrate)
	case b.hint != "":
		b.advise(NoteLength, "No length unit is stated, so lengths are in a.u. Such files are usually in "+b.hint+".",
			"If so, give --unit "+b.hint+".")
	default:
		b.advise(NoteLength, "No length unit is stated, so lengths are in a.u.", calibrate)
	}
}

// setDepths converts z and its uncertainty. z keeps a unit of its own if it states one.
func (b *builder) setDepths(f *File, x length) {
	if b.values[roleZ] == nil {
		b.values[roleSigmaZ] = nil
		return
	}
	const advice = "Give --z-step for the length of one unit of z."
	z := b.lengthOf(roleZ)
	switch {
	case z.unit == model.Micrometre:
		f.common.ZUnit, f.common.ZScale = z.unit, z.size
	case z.known && x.unit == model.Micrometre:
		f.common.ZUnit, f.common.ZScale = z.unit, z.size
		b.advise(NoteZStep, "z is in pixels or slices.", advice)
	default:
		z = x
		b.advise(NoteZStep, "z has no length of its own, so it is scaled like x.", advice)
	}
	floats.Scale(z.size, b.values[roleZ])
	sigma := b.lengthOf(roleSigmaZ)
	if !sigma.known {
		sigma = z
	}
	floats.Scale(sigma.size, b.values[roleSigmaZ])
	if sigma.unit != z.unit {
		b.values[roleSigmaZ] = nil
	}
}

// setUncertainties converts the uncertainty of x and y, which keeps its unit if that is not theirs.
func (b *builder) setUncertainties(f *File, x length) {
	across, up := b.lengthOf(roleSigma), b.lengthOf(roleSigmaY)
	if !across.known {
		across = x
	}
	if !up.known {
		up = across
	}
	floats.Scale(across.size, b.values[roleSigma])
	floats.Scale(up.size, b.values[roleSigmaY])
	if up.unit != across.unit {
		b.values[roleSigmaY] = nil
	}
	if across.unit != x.unit && b.values[roleSigma] != nil {
		f.common.SigmaUnit = across.unit
	}
}
