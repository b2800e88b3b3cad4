// Package work spreads independent jobs over the cores.
//
// Start at [Map].
package work

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/corral/corral/analysis"
)

// Pool runs jobs. The zero value uses every core.
type Pool struct{ slots chan struct{} }

// Shared returns a pool whose users take turns at the given number of cores.
func Shared(cores int) Pool { return Pool{make(chan struct{}, cores)} }

// do runs job when a core is free, unless ctx is done first.
func (p Pool) do(ctx context.Context, job func()) {
	if p.slots != nil {
		select {
		case p.slots <- struct{}{}:
			defer func() { <-p.slots }()
		case <-ctx.Done():
		}
	}
	if ctx.Err() == nil {
		job()
		runtime.Gosched() // or a key would wait for a busy core's whole turn
	}
}

// Run calls job for from, from+1 and so on, until it reaches to, or has run
// for the slice of time if that is not zero. It returns the first number left
// undone, which means nothing once ctx is done. A panic in a job is raised
// again in the caller, where it can be contained.
func (p Pool) Run(ctx context.Context, from, to int, slice time.Duration, job func(i int)) int {
	workers := runtime.GOMAXPROCS(0)
	if p.slots != nil {
		workers = cap(p.slots)
	}
	var (
		next    atomic.Int64
		stop    atomic.Bool
		wg      sync.WaitGroup
		once    sync.Once
		failure any
	)
	next.Store(int64(from))
	if slice > 0 {
		defer time.AfterFunc(slice, func() { stop.Store(true) }).Stop()
	}
	for range min(workers, to-from) {
		wg.Go(func() {
			defer func() {
				if r := recover(); r != nil {
					stop.Store(true)
					once.Do(func() { failure = r })
				}
			}()
			for more := true; more && ctx.Err() == nil; more = !stop.Load() {
				i := int(next.Add(1)) - 1
				if i >= to {
					return
				}
				p.do(ctx, func() { job(i) })
			}
		})
	}
	wg.Wait()
	if failure != nil {
		panic(failure)
	}
	return min(int(next.Load()), to)
}

// Map returns job(0) to job(n-1).
func Map[T any](ctx context.Context, p Pool, n int, job func(i int) T) ([]T, error) {
	out := make([]T, n)
	p.Run(ctx, 0, n, 0, func(i int) { out[i] = job(i) })
	return out, ctx.Err()
}

// Each runs job(0) to job(n-1). It is an analysis.Runner. A job must not use the
// pool itself, or it could wait for the core that it holds.
func (p Pool) Each(ctx context.Context, n int, job func(i int)) { p.Run(ctx, 0, n, 0, job) }

// Turn runs one long job that takes turns at a core with the pool's other users.
// The job gets a runner to call often; the core is given up and taken again between its jobs.
func (p Pool) Turn(ctx context.Context, job func(run analysis.Runner)) {
	if p.slots == nil {
		job(p.Each)
		return
	}
	take := func() bool {
		select {
		case p.slots <- struct{}{}:
			return true
		case <-ctx.Done():
			return false
		}
	}
	holding := take()
	defer func() {
		if holding {
			<-p.slots
		}
	}()
	job(func(ctx context.Context, n int, each func(i int)) {
		for i := 0; i < n && holding && ctx.Err() == nil; i++ {
			<-p.slots
			runtime.Gosched()
			holding = take()
			if holding {
				each(i)
			}
		}
	})
}
