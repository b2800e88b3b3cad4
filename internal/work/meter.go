package work

import (
	"context"
	"sync/atomic"

	"github.com/corral/corral/analysis"
)

// Meter tells any goroutine how far a long analysis has come.
type Meter struct {
	done, total atomic.Int64
	stage       atomic.Pointer[string]
}

// Counting returns a runner that reports each of its rounds of jobs to the meter.
func (m *Meter) Counting(run analysis.Runner) analysis.Runner {
	return func(ctx context.Context, n int, job func(i int)) {
		m.done.Store(0)
		m.total.Store(int64(n))
		run(ctx, n, func(i int) {
			job(i)
			m.done.Add(1)
		})
	}
}

// Share returns how much of the current round is done, from 0 to 1.
func (m *Meter) Share() float64 {
	return min(float64(m.done.Load())/float64(max(m.total.Load(), 1)), 1)
}

// SetStage says what is being done.
func (m *Meter) SetStage(stage string) { m.stage.Store(&stage) }

// Stage returns what was last set.
func (m *Meter) Stage() string {
	if stage := m.stage.Load(); stage != nil {
		return *stage
	}
	return "starting"
}
