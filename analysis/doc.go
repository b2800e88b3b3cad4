// Package analysis estimates how a molecule is confined, from one track or many.
//
// [Prepare] turns tracks into [Data]. [Data.Fit] gives the two estimates of
// Calderon (2013): the raw maximum of the Kalman-filter likelihood, and its
// bias correction. [Data.Analyze] adds the best estimate with its intervals, a
// verdict, and checks of the model.
//
// Results are in the units of the tracks. A value that is undefined is NaN.
// Everything is deterministic, and one Data may be used by many goroutines.
//
// To read the code, start at analyze.go, which calls the rest in order. contest.go chooses the motion, shape.go and
// wall.go its shape and wall, changes.go finds jumps, and checks.go and warnings.go say what weakens the answer.
package analysis
