// Package chain is the likelihood of tracks that switch between states (docs/method.md, "Switching and dwells").
//
// A track is a chain of segments that share their end points. Each is in one [State], which
// is a listed motion with a size, a shape and a noise. Its likelihood is that of its displacements,
// so a corral has a centre of its own, and a hop is a corral that follows a corral.
//
// Start at [Model] and [Data.Fit]. forward.go and backward.go sum over all the ways to cut a track, with the filter
// of filter.go. That is a tuned form of kalman's, and a test holds the two equal. Everything is in the units of a
// [series.Set].
package chain
