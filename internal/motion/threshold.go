package motion

import "github.com/corral/corral/model"

// Evidence is a fit of a motion, with the size of the data that it was made from.
type Evidence struct {
	Shape []float64
	// Process is the mean of those along the Principal axes, if it has any. Those come the longest first.
	Process   Process
	Principal []Process
	// Angle is that of the longest, from x toward y, and Tilt its angle to the plane of those two. Both are in degrees.
	Angle, Tilt float64
	// Points is the length of the mean track, and Span the frames of the longest.
	Points, Span float64
	Tracks, Axes int
}

// Test is a lead that a motion needs over others, with the grounds for its size.
//
//	go test ./analysis -run Thresholds -v -trials 2000
//
// simulates the null of every test, and prints the least lead that holds its level.
type Test struct {
	Name string
	// Lead is twice the log-likelihood that it must gain on the best of the others.
	Lead float64
	// When, unless nil, says which fits the test applies to.
	When func(Evidence) bool
	// Null holds tracks of other motions. Of each, at most the fraction Level may meet the test and pass it.
	Null  []model.Simulation
	Level float64
}

// Applies reports whether a fit must pass the test.
func (t Test) Applies(e Evidence) bool { return t.When == nil || t.When(e) }

// Nulls returns typical tracks of a motion, short and long: a 400 nm corral if it has
// one, D = 0.2 µm²/s, 25 nm of noise and 25 ms frames. Subdiffusion comes with several α.
func Nulls(m model.Motion) (sims []model.Simulation) {
	alphas := []float64{0}
	if m == model.Subdiffusion {
		alphas = []float64{0.3, 0.5, 0.8}
	}
	for _, alpha := range alphas {
		for _, frames := range []int{50, 100, 400} {
			sims = append(sims, model.Simulation{
				Motion: m, L: 0.4, D: 0.2, Noise: 0.025, Dt: 0.025, Alpha: alpha, DLong: 0.005, N: frames, Dims: 2,
			})
		}
	}
	return sims
}
