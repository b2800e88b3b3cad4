package kalman

import "golang.org/x/sys/cpu"

func vectorized() bool { return cpu.X86.HasAVX }

// advanceWide takes the first so many states through one point or more.
//
//go:noescape
func advanceWide(state *wideState, states int, points *widePoint, count int)
