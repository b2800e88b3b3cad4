package ui

import (
	"context"
	"time"

	tea "charm.land/bubbletea/v2"
)

// livePace is the time between two pictures of work in progress.
const livePace = 100 * time.Millisecond

// job is a slot for one piece of background work. Starting another cancels the
// last, and the number on each result lets late ones be dropped.
type job struct {
	number int
	cancel context.CancelFunc
}

// outcome is the message of a finished job: a change to make on the UI loop.
type outcome struct {
	job    *job
	number int
	apply  func()
}

func (j *job) running() bool { return j.cancel != nil }

func (j *job) stop() {
	if j.running() {
		j.cancel()
		j.number, j.cancel = j.number+1, nil
	}
}

// start runs work off the UI loop. It must touch nothing that the loop changes,
// and returns the change to make once back on it, which may be nil if ctx is done.
func (j *job) start(parent context.Context, work func(ctx context.Context) (apply func())) tea.Cmd {
	j.stop()
	ctx, cancel := context.WithCancel(parent)
	number := j.number
	j.cancel = cancel
	return func() tea.Msg { return outcome{j, number, work(ctx)} }
}

func (o outcome) deliver() {
	if o.job.running() && o.number == o.job.number {
		o.job.stop()
		if o.apply != nil {
			o.apply()
		}
	}
}

// wait starts a job that only lets time pass.
func (j *job) wait(parent context.Context, d time.Duration) tea.Cmd {
	return j.start(parent, func(ctx context.Context) func() {
		select {
		case <-time.After(d):
		case <-ctx.Done():
		}
		return func() {}
	})
}
