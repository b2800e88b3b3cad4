package trackfile

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// room returns an empty slice with a capacity. A large one asks for huge pages, since
// to fault in small ones takes as long as to parse the numbers that fill them.
func room[T int32 | float64](capacity int) []T {
	const hugePage = 2 << 20
	values := make([]T, 0, capacity)
	if size := capacity * int(unsafe.Sizeof(T(0))); size >= hugePage {
		bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), size)
		_ = unix.Madvise(bytes, unix.MADV_HUGEPAGE) // it is only advice
	}
	return values
}
