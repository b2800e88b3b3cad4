package motion

import (
	"math"
	"slices"
	"strings"
)

// Dimension holds the powers of length and time in a quantity's unit.
type Dimension struct {
	Length, Time float64
	// Degrees marks an angle.
	Degrees bool
}

// InUnits converts a value from the units of a process, which are the given length and time.
func (d Dimension) InUnits(value, length, time float64) float64 {
	return value * math.Pow(length, d.Length) * math.Pow(time, d.Time)
}

// Quantity is a number that a fit of a motion gives.
type Quantity struct {
	// Name is that of its output field. [D] and [L], which motions share, get "_motion" after theirs.
	Name string
	// Symbol names it for people.
	Symbol    string
	Dimension Dimension
	// Of returns its value. A quantity with no length in it may depend on the first shape parameter only.
	Of func(Evidence) float64
	// NoInterval means that its profile likelihood would mislead.
	NoInterval bool
}

// The names of the quantities that motions share.
const (
	D = "D" // the short-range diffusion coefficient
	L = "L" // the width, √(12 × variance)
)

// Quantity returns the index of the motion's quantity with the name, or -1.
func (m *Motion) Quantity(name string) int {
	return slices.IndexFunc(m.Quantities, func(q Quantity) bool { return q.Name == name })
}

// Gist returns the first two quantities that its headline quotes.
func (m *Motion) Gist() (gist []Quantity) {
	for _, found := range placeholder.FindAllStringSubmatch(strings.Join(m.Words.Numbers, ""), -1) {
		if at := m.Quantity(found[1]); at >= 0 && len(gist) < 2 {
			gist = append(gist, m.Quantities[at])
		}
	}
	return gist
}

func diffusivity() Dimension { return Dimension{Length: 2, Time: -1} }

func shortRangeD() Quantity {
	return Quantity{
		Name: D, Symbol: "D", Dimension: diffusivity(),
		Of: func(e Evidence) float64 { return e.Process.ShortRangeD() },
	}
}

func width() Quantity {
	return Quantity{
		Name: L, Symbol: "L", Dimension: Dimension{Length: 1},
		Of: func(e Evidence) float64 { return e.Process.Width() },
	}
}
