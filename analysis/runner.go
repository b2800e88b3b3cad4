package analysis

import "context"

// Runner calls job(0) to job(n-1), in any order and on any goroutines, and returns when
// all are done or ctx is. No result depends on how it does so. A nil Runner runs them in turn.
type Runner func(ctx context.Context, n int, job func(i int))

// Run runs the jobs, and fails only if ctx is done.
func (r Runner) Run(ctx context.Context, n int, job func(i int)) error {
	if r != nil {
		r(ctx, n, job)
		return ctx.Err()
	}
	for i := 0; i < n && ctx.Err() == nil; i++ {
		job(i)
	}
	return ctx.Err()
}
