package motion

import (
	"slices"
	"sync"
)

var list = sync.OnceValue(func() []*Motion {
	return []*Motion{
		corral(),
		ellipse(),
		Walled(corral(), 2),
		hopDiffusion(),
		channel(),
		subdiffusion(),
		free(),
		directed(),
		immobile(),
	}
})

// List returns every motion, in the order in which tables sort them. Treat it as read-only.
func List() []*Motion { return list() }

// Named returns the motion with the name, or nil.
func Named[S ~string](name S) *Motion {
	for _, m := range List() {
		if m.Name == Name(name) {
			return m
		}
	}
	return nil
}

// Is reports whether a motion type is a motion of one of the kinds.
func Is[S ~string](reading S, kinds ...Kind) bool {
	m := Named(reading)
	return m != nil && slices.Contains(kinds, m.Kind)
}

// First returns the first motion of a kind, which is the plainest. Every kind has one.
func First(kind Kind) *Motion {
	return List()[slices.IndexFunc(List(), func(m *Motion) bool { return m.Kind == kind })]
}
