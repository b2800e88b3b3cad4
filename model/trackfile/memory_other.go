//go:build !linux

package trackfile

// room returns an empty slice with a capacity.
func room[T int32 | float64](capacity int) []T { return make([]T, 0, capacity) }
