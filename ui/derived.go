package ui

import (
	"context"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/internal/work"
)

// derived is something worked out in the background from a basis. The last value stays up while the next is made.
type derived[Basis comparable, Value any] struct {
	value Value
	err   error
	// made is the basis of the value, and asked that of the job.
	made, asked Basis
	known       bool
	job, clock  job
	meter       *work.Meter
}

func (d *derived[Basis, Value]) of(basis Basis) bool { return d.known && d.made == basis }

func (d *derived[Basis, Value]) stop() {
	d.job.stop()
	d.clock.stop()
}

// catchUp starts on the value for a basis, unless that is made or on its way. It calls plan
// to get the work, which runs off the UI loop and takes turns at the cores.
func (d *derived[Basis, Value]) catchUp(
	sh *shell, basis Basis, plan func() func(context.Context, inspect.Work) (Value, error),
) {
	if d.of(basis) {
		d.stop()
		return
	}
	if !d.job.running() || d.asked != basis {
		compute, meter, pool := plan(), new(work.Meter), sh.cfg.Pool
		d.asked, d.meter = basis, meter
		sh.start(&d.job, func(ctx context.Context) func() {
			var value Value
			var err error
			pool.Turn(ctx, func(run analysis.Runner) {
				value, err = compute(ctx, inspect.Work{Run: meter.Counting(run), Progress: meter.SetStage})
			})
			return func() { d.value, d.err, d.made, d.known = value, err, basis, true }
		})
	}
	sh.tick(&d.clock, true)
}

// progress says how far the job is, after a space. It is empty if none runs.
func (d *derived[Basis, Value]) progress(th theme) string {
	if !d.job.running() {
		return ""
	}
	return " " + th.progress(d.meter.Share()) + " " + th.faint(d.meter.Stage())
}

// pause stops the job of a page that is not shown. An old value stays up only while it is being tweaked.
func (d *derived[Basis, Value]) pause(basis Basis) {
	d.stop()
	d.known = d.of(basis)
}

// missing says that the value is on its way, or why there is none. It is empty if there is one.
func (d *derived[Basis, Value]) missing(working string) string {
	switch {
	case !d.known:
		return working
	case d.err != nil:
		return show.Sentence(d.err)
	}
	return ""
}
