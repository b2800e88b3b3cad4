package ui

import (
	"cmp"
	"context"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/state"
)

// memory keeps what was set for each file: for this run, and in the state folder if there is one.
type memory struct {
	store state.Store
	typed map[string]param.Calibration
	// pending are the changes yet to be written, in order.
	pending []func() error
	job     job
	failed  bool
}

func newMemory(cfg Config) memory {
	m := memory{typed: map[string]param.Calibration{}}
	if !cfg.Guest {
		m.store.Dir = cfg.StateDir
	}
	return m
}

func (m *memory) keep(name string, change func(e *state.Entry)) {
	if store := m.store; store.Dir != "" && name != source.Stdin {
		m.pending = append(m.pending, func() error { return store.Update(name, change) })
	}
}

func (m *memory) keepCalibration(src source.Source) {
	m.typed[src.Name] = src.Calibration
	m.keep(src.Name, func(e *state.Entry) { e.Calibration = src.Calibration.Args() })
}

func (m *memory) forget(name string) {
	delete(m.typed, name)
	m.keep(name, func(e *state.Entry) { *e = state.Entry{} })
}

// catchUp writes what is pending. It complains of the first failure only.
func (m *memory) catchUp(sh *shell) {
	pending := m.pending
	if len(pending) == 0 || m.job.running() {
		return
	}
	m.pending = nil
	sh.start(&m.job, func(context.Context) func() {
		var first error
		for _, write := range pending {
			first = cmp.Or(first, write())
		}
		return func() {
			if first != nil && !m.failed {
				m.failed = true
				sh.complain(first)
			}
		}
	})
}
