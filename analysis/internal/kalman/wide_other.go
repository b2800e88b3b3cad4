//go:build !amd64

package kalman

func vectorized() bool { return false }

func advanceWide(*wideState, int, *widePoint, int) { panic("kalman: no vector form") }
