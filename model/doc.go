// Package model says what tracks, units and motion are, and simulates tracks.
//
// A molecule in a corral follows the Ornstein–Uhlenbeck (OU) process, and is
// seen through localization noise:
//
//	dx = -κ(x - μ)dt + √(2D) dB      ψᵢ = xᵢ + εᵢ,  ε ~ N(0, noise²)
//
// Its variance is V = D/κ. The box with that variance has the width L = √(12V),
// and Calderon (2013) calls L/√6 the corral radius.
//
// Lengths are in µm and times in s, unless a track's [Units] say otherwise.
//
// Start at [Track] and [Params]. [Simulation] makes tracks, and msd.go has the theoretical MSDs.
package model
