package work

import (
	"context"
	"sync/atomic"
	"testing"
	"time"
)

func TestSlicesDoEachJobOnce(t *testing.T) {
	done := make([]int, 5000)
	for next := 0; next < len(done); {
		next = Pool{}.Run(t.Context(), next, len(done), time.Microsecond, func(i int) { done[i]++ })
	}
	for i, times := range done {
		if times != 1 {
			t.Fatalf("job %d ran %d times", i, times)
		}
	}
}

func TestSharedPoolHoldsItsLimit(t *testing.T) {
	pool := Shared(1)
	var running, overlaps atomic.Int32
	Pool{}.Run(t.Context(), 0, 4, 0, func(int) {
		pool.Run(t.Context(), 0, 20, 0, func(int) {
			overlaps.Add(running.Add(1) - 1)
			time.Sleep(50 * time.Microsecond)
			running.Add(-1)
		})
	})
	if overlaps.Load() > 0 {
		t.Errorf("%d jobs overlapped", overlaps.Load())
	}
}

func TestCancelStopsAndPanicReachesTheCaller(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	ran := 0
	if _, err := Map(ctx, Shared(1), 100, func(int) int { cancel(); ran++; return 0 }); err == nil || ran != 1 {
		t.Errorf("%d jobs ran, error %v", ran, err)
	}
	defer func() {
		if r := recover(); r != "boom" {
			t.Errorf("recovered %v", r)
		}
	}()
	Pool{}.Run(t.Context(), 0, 3, 0, func(int) { panic("boom") })
}
