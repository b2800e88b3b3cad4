// Package motion says how a molecule can move (docs/method.md, "Motions").
//
// Start at [List], which names the motions. Each has a file of its own that holds all
// that is known of it: its parameters, the [Process] that they give, the quantities to
// quote, the tests that it must pass, its outline and its words. corral.go is a good one
// to read first. Package kalman turns a process into a likelihood, for tracks of one to
// three dimensions, and everything else reads the list.
//
// Times are in frames, and lengths in any unit.
package motion

// Name is the value of the output field "motion".
type Name string

// Kind is what a motion does to a molecule in the long run. Whatever must treat
// motions differently, such as the choice of an ink, goes by this and not by their names.
type Kind int

// The kinds, the least mobile first.
const (
	Immobile       Kind = iota // it stays within the noise
	Confined                   // it stays within a width
	PartlyConfined             // it has a width, and yet gets away
	Guided                     // it has a width across one direction, and gets away along it
	Slowed                     // its steps turn back at every lag, and it has no width
	Diffusive                  // its steps are independent
	Driven                     // its steps carry on
)

// TurnsBack reports whether the molecule moves, and gets less far than its single steps would take it.
func (k Kind) TurnsBack() bool { return k > Immobile && k < Diffusive }

// Motion is a family of processes. They differ in size, in noise, and in any number of shape parameters.
type Motion struct {
	Name Name
	// MotionType, unless empty, is the motion that this one is a form of. The output then has that name.
	MotionType Name
	Kind       Kind
	// Shape lists the parameters that are left when the size is taken out.
	Shape []Parameter
	// Unit returns the process whose unblurred MSD after one frame is 1. It need hold only up to a lag of span frames.
	Unit func(shape []float64, span float64) Process
	// Principal takes Unit's place in a motion that differs from one direction to another. It
	// returns the process along each of so many principal axes. The likelihood finds how those lie.
	Principal func(shape []float64, span float64, axes int) []Process
	// Quantities are what is estimated and written out.
	Quantities []Quantity

	// Extends lists the simpler motions that are limits of this one, and OverSimpler the
	// tests against those. A motion that passes them is shown by the data.
	Extends     []Name
	OverSimpler []Test
	// Distinct, unless nil, reports whether a fit is far enough from those limits to be worth a name of its own.
	Distinct func(Evidence) bool
	// OverRivals holds the tests against all other motions that have no more parameters.
	// A motion that is shown and passes these too is the one to quote.
	OverRivals []Test
	// Advantage is the number of standard errors by which it must also
	// beat the closest rival in a pool of unlike tracks (Vuong's test).
	Advantage float64
	// Smooth means that blur which is not allowed for makes other motions look like this one.
	Smooth bool
	// LikeMixture means that tracks which each follow one of the simpler motions have its MSD on average.
	LikeMixture bool

	// States are the shapes with which it stands in a dictionary of states. It has none if other states make it
	// up, or if it is not round.
	States [][]float64
	// Outline, unless nil, returns the curves to draw over a track, which is centred on zero.
	Outline func(Scene) []Path
	Words   Words
}

// Parameter is one coordinate of a motion's shape. Choose it so that the likelihood
// is smooth, and a change of 1 is a large one.
type Parameter struct {
	Lo, Hi float64
	// Even means that the motion is the same at minus the value, so that a Lo of zero is no edge.
	Even bool
	// Solid means that it has an effect only on three axes.
	Solid bool
	// Starts are values from which to search.
	Starts []float64
}

// Round reports whether the motion is the same in every direction, and is no form of another.
// Those are the ones that the contest sets against each other first.
func (m *Motion) Round() bool { return m.Principal == nil && m.MotionType == "" }

// Starts returns every combination of the parameters' starts. A motion with no shape has one, which is empty.
func (m *Motion) Starts() [][]float64 {
	shapes := [][]float64{nil}
	for _, p := range m.Shape {
		var longer [][]float64
		for _, shape := range shapes {
			for _, start := range p.Starts {
				longer = append(longer, append(shape[:len(shape):len(shape)], start))
			}
		}
		shapes = longer
	}
	return shapes
}

// statesAt returns a state for each value of a lone shape parameter.
func statesAt(values ...float64) [][]float64 {
	states := make([][]float64, len(values))
	for i, v := range values {
		states[i] = []float64{v}
	}
	return states
}
