package ui

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/corral/corral/internal/input/param"
	"github.com/corral/corral/internal/input/source"
	"github.com/corral/corral/internal/support/show"
)

// workspace is what the views share: the open files, all their tracks, and the fit of the open one.
type workspace struct {
	*shell
	files    openFiles
	catalog  catalog
	fitter   fitter
	model    fileModel
	loader   loader
	memory   memory
	offer    offer
	reporter reporter
	// comparing means that the comparison is on screen.
	comparing bool
	// controlList is the cursor among the open track's parameters, in whichever view they are shown.
	controlList list
}

func newWorkspace(sh *shell) *workspace {
	w := &workspace{shell: sh, memory: newMemory(sh.cfg)}
	w.fitter.paced = sh.cfg.Terminal.Remote
	return w
}

func (w *workspace) fileActions() []action {
	actions := []action{
		bind("n p", "n/p", "", "open the next or the previous track", signed("p", 1, w.step)).
			each("open the next track", "open the previous track"),
		bind("N P", "N/P", "", "open the next or the previous file or sample", signed("P", 1, w.stepFile)).
			each("open the next file or sample", "open the previous file or sample"),
		on("o", "", "open a file, a folder or the samples", w.openPicker).about("load import"),
		on("i", "", "show the details of this track: its file's notes, and every warning",
			w.showDetails).about("info diffusion coefficient results"),
		rare("calibrate the file: its unit, pixel size, frame time and exposure", w.askForCalibration).
			about("calibration units scale microns frame rate"),
		on("K", "", "give the last calibration to the open files that state none", w.takeOffer),
	}
	if !w.cfg.Guest {
		actions = append(actions,
			rare("save a report: one web page with the answer, figures and methods",
				w.askForReport).about("export html make"),
			on("F", "", "forget the calibration, columns and marks of the open files", w.askToForget).about("erase"))
	}
	return actions
}

// show replaces what is open.
func (w *workspace) show(files openFiles) {
	if w.guide != nil {
		w.guide.leave()
	}
	w.setFiles(files)
	w.current, w.overlay = w.home, nil
}

func (w *workspace) setFiles(files openFiles) {
	w.files, w.controlList = files, list{}
	w.setCatalog(newCatalog(&files))
}

// setCatalog keeps the job's slot, whose numbers go on, so that no late result passes for a new one.
func (w *workspace) setCatalog(c catalog) {
	w.catalog.job.stop()
	c.job = w.catalog.job
	w.catalog = c
}

func (w *workspace) showSamples() {
	base := w.cfg.Settings
	if len(w.cfg.Paths) > 0 {
		base = param.Settings{} // the flags were meant for the files
	}
	samples := source.Samples()
	for i := range samples {
		samples[i].Calibration = base.Calibration
	}
	w.show(newOpenFiles(samples, base, place{}))
}

// step opens the next or the previous track of the table, and goes round at its ends.
func (w *workspace) step(by int) {
	order := w.catalog.order
	if len(order) == 0 {
		w.status = "No track passes the filter of view 5."
		return
	}
	at := w.catalog.position(w.files.at)
	if at < 0 {
		at = min(-by, 0)
	}
	w.files.goTo(w.catalog.listings[order[(at+by+len(order))%len(order)]].place)
}

// stepFile opens the longest track of the next or the previous source.
func (w *workspace) stepFile(by int) {
	order := make([]int, len(w.files.sources))
	for k := range order {
		order[k] = k
	}
	if w.files.simulated() {
		slices.SortFunc(order, func(a, b int) int { return source.ByNumber(w.files.sources[a], w.files.sources[b]) })
	}
	k := order[(slices.Index(order, w.files.at.source)+by+len(order))%len(order)]
	longest := slices.IndexFunc(w.catalog.listings, func(l listing) bool { return l.source == k })
	w.files.goTo(w.catalog.listings[longest].place)
}

// confirm makes the open file's calibration the one that is kept, remembered, and offered to other files.
func (w *workspace) confirm(c param.Calibration) {
	src, confirmed := w.files.source(), &w.files.confirmed[w.files.at.source]
	if src.File != nil && c != *confirmed {
		src.Calibration, w.offer = c, offer{c, src.Name}
		w.memory.keepCalibration(src, *confirmed)
		*confirmed = c
	}
}

// confirmTyped confirms the value of one parameter, if that is part of a calibration.
func (w *workspace) confirmTyped(p param.Param) {
	w.confirm(w.files.confirmed[w.files.at.source].With(p.Flag, w.files.settings.Calibration))
}

// isTried reports whether a parameter is part of a calibration, and has a value that is not confirmed.
func (w *workspace) isTried(p param.Param) bool {
	confirmed := w.files.confirmed[w.files.at.source]
	return !w.files.simulated() && confirmed.With(p.Flag, w.files.settings.Calibration) != confirmed
}

// tweak changes the settings by a function. What that does to the calibration is a trial.
func (w *workspace) tweak(change func(s *param.Settings)) {
	settings := w.files.settings
	change(&settings)
	w.complain(w.files.change(settings))
}

// whereabouts names the open track in at most room cells.
func (w *workspace) whereabouts(room int) string {
	s := w.fitter.scene
	if s.in == nil || room < 8 {
		return ""
	}
	track := ""
	if s.source.Len() > 1 {
		track = " #" + ansi.Truncate(show.Clean(s.in.Whole.ID), 12, "…")
		if at := w.catalog.position(w.files.at); room >= 50 && at >= 0 && s.source.File != nil {
			track += fmt.Sprintf(" (%d of %d)", at+1, len(w.catalog.order))
		}
	}
	track = w.theme.Spell(track)
	name := strings.TrimRight(w.theme.fit(show.Clean(filepath.Base(s.source.Name)), room-show.Width(track)), " ")
	return ansi.Truncate(name+track, room, "")
}
