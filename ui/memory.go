package ui

import (
	"cmp"
	"context"
	"slices"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/source/state"
	"github.com/corral/corral/internal/support/show"
)

// memory keeps what was set for each file: for this run, and in the state folder if there is one.
type memory struct {
	store state.Store
	// typed holds each file's calibration in this run, with its digest and any warning.
	typed map[string]state.Entry
	// pending are the changes yet to be written, in order.
	pending []func() error
	job     job
	failed  bool
}

func newMemory(cfg Config) memory {
	m := memory{typed: map[string]state.Entry{}}
	if !cfg.Guest {
		m.store.Dir = cfg.StateDir
	}
	return m
}

func (m *memory) update(name string, change func(e *state.Entry)) {
	if store := m.store; store.Dir != "" && name != source.Stdin {
		m.pending = append(m.pending, func() error { return store.Update(name, change) })
	}
}

// keep changes the entry of a source, unless another explorer has since given that to a newer file.
func (m *memory) keep(src source.Source, change func(e *state.Entry)) {
	m.update(src.Name, func(e *state.Entry) {
		if e.Digest == "" || e.Digest == src.Digest {
			e.Digest = src.Digest
			change(e)
		}
	})
}

// keepCalibration remembers how a source's calibration differs from the one that it had.
func (m *memory) keepCalibration(src source.Source, before param.Calibration) {
	m.typed[src.Name] = state.Entry{Digest: src.Digest, Calibration: src.Calibration.Args()}
	m.keep(src, func(e *state.Entry) { e.Recalibrate(before, src.Calibration) })
}

// keepFlags remembers the calibration that the command line gave. Any warning stays, since nobody has seen it yet.
func (m *memory) keepFlags(src source.Source, flags param.Calibration) {
	m.typed[src.Name] = state.Entry{
		Digest: src.Digest, Calibration: src.Calibration.Args(), Warning: m.warning(src.Name),
	}
	m.keep(src, func(e *state.Entry) {
		stored, _, _ := e.Settings() // it was checked when it was read
		e.Calibration = flags.Or(stored).Args()
	})
}

// renew replaces the entry of a file that has changed.
func (m *memory) renew(name string, entry state.Entry) {
	m.typed[name] = entry
	m.update(name, func(e *state.Entry) { *e = entry })
}

// warning says so if the file changed after its settings were made. It stays until a calibration is typed.
func (m *memory) warning(name string) string { return m.typed[name].Warning }

func (m *memory) forget(name string) {
	delete(m.typed, name)
	m.update(name, func(e *state.Entry) { *e = state.Entry{} })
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

func (w *workspace) askToForget() {
	question := "Forget the calibration, columns, marks and selection of " + show.Count(len(w.files.inputs()), "file") + "?"
	w.ask(question, "", "Type yes and press enter to do that. Anything else keeps them.", func(text string) error {
		if isYes(text) {
			w.forget()
		} else {
			w.status = "Nothing was forgotten."
		}
		return nil
	})
}

// forget drops what was typed for the open files, here and in the state folder.
func (w *workspace) forget() {
	for k, src := range w.files.sources {
		if src.File != nil {
			w.files.calibrate(k, w.files.base.Calibration)
			w.memory.forget(src.Name)
		}
	}
	w.catalog.clearMarks()
	w.files.narrow(func(s *source.Selection) { *s = source.Selection{} })
	w.files.settings.Depth, w.files.settings.BoundBelow = w.files.base.Depth, w.files.base.BoundBelow
	w.files.kept = w.files.toKeep()
	w.calibrator.offer, w.files.remarks = offer{}, nil
	w.status = "Forgot the calibration, columns, marks and selection of " + show.Count(len(w.files.inputs()), "file") + "."
}

// keepMarks remembers that tracks were marked, or unmarked.
func (w *workspace) keepMarks(marked bool, tracks ...address) {
	ids := map[int][]string{}
	for _, at := range tracks {
		if src := w.files.sources[at.source]; src.File != nil {
			ids[at.source] = append(ids[at.source], src.Track(at.index).ID)
		}
	}
	for k, changed := range ids {
		w.memory.keep(w.files.sources[k], func(e *state.Entry) {
			e.Marks = slices.DeleteFunc(e.Marks, func(id string) bool { return slices.Contains(changed, id) })
			if marked {
				e.Marks = append(e.Marks, changed...)
			}
		})
	}
}
