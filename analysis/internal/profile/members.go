package profile

import "slices"

// Members marks some of a profile's atoms.
type Members []bool

// Or returns those that are in either.
func (m Members) Or(other Members) Members {
	either := slices.Clone(m)
	for j, member := range other {
		either[j] = either[j] || member
	}
	return either
}

// And returns those that are in both.
func (m Members) And(other Members) Members {
	both := slices.Clone(m)
	for j, member := range other {
		both[j] = both[j] && member
	}
	return both
}

// Indicator returns 1 for each member, and 0 for the other atoms.
func (m Members) Indicator() []float64 {
	values := make([]float64, len(m))
	for j, member := range m {
		if member {
			values[j] = 1
		}
	}
	return values
}

// Those returns the atoms that qualify.
func (p *Profile) Those(qualifies func(Atom) bool) Members {
	marks := make(Members, len(p.Atoms))
	for j, a := range p.Atoms {
		marks[j] = qualifies(a)
	}
	return marks
}

// All returns every atom.
func (p *Profile) All() Members { return slices.Repeat(Members{true}, len(p.Atoms)) }

// InClass returns the atoms of a class.
func (p *Profile) InClass(class Class) Members {
	return p.Those(func(a Atom) bool { return a.class == class })
}

func (p *Profile) corralsOver(width float64) Members {
	return p.Those(func(a Atom) bool { return p.IsCorral(a) && a.Process.Width() > width })
}
