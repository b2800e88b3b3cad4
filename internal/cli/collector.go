package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// paceCollector lets the heap grow by 12 MB or by a fifth between collections, whichever is more. Go's own rule, to
// let it double, collects too often over a small file and takes too much memory over a large one. GOGC overrides this.
func paceCollector() {
	const (
		headroom     = 12 << 20
		leastPercent = 20
		leastHeap    = 4 << 20 // as the runtime assumes
	)
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(int(max(100*headroom/max(live[0].Value.Uint64(), leastHeap), leastPercent)))
	// The next collection finds this unreachable.
	runtime.AddCleanup(new([32]byte), func(struct{}) { paceCollector() }, struct{}{})
}
