package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// paceCollector lets the heap double between collections, but by 12 to 32 MB, or by a seventh if that is more. Go's own
// rule collects too often over a small file, and takes too much memory over a large one. GOGC overrides this.
func paceCollector() {
	const (
		leastRoom, mostRoom = 12 << 20, 32 << 20
		leastPercent        = 14
		leastHeap           = 4 << 20 // as the runtime assumes
	)
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	heap := max(live[0].Value.Uint64(), leastHeap)
	room := min(max(heap, leastRoom), mostRoom)
	debug.SetGCPercent(int(max(100*room/heap, leastPercent)))
	// A limit has freed pages handed back at once, and not only in the background. It moves with the heap.
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(int64(max(heap+heap/4, heap+9*mostRoom/4)))
	}
	// The next collection finds this unreachable.
	runtime.AddCleanup(new([32]byte), func(struct{}) { paceCollector() }, struct{}{})
}
