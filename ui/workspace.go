package ui

import (
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
)

// workspace owns what is open, and replaces it. A view takes from it only the parts that it needs.
type workspace struct {
	*shell
	files    openFiles
	catalog  catalog
	fitter   fitter
	model    fileModel
	cell     cellModel
	loader   loader
	memory   memory
	reporter reporter
	// comparing means that the comparison is on screen.
	comparing bool
	// showCells opens the page of the cells.
	showCells func()

	params     *parameters
	calibrator *calibrator
	selection  *selection
	opened     *openTrack
	exporter   *exporter
	place      *placePage
}

func newWorkspace(sh *shell) *workspace {
	w := &workspace{shell: sh, memory: newMemory(sh.cfg)}
	w.fitter.paced = sh.cfg.Terminal.Remote
	w.params = &parameters{shell: sh, files: &w.files}
	w.exporter = &exporter{shell: sh, files: &w.files}
	w.calibrator = &calibrator{shell: sh, files: &w.files, memory: &w.memory, params: w.params}
	w.selection = &selection{shell: sh, files: &w.files, catalog: &w.catalog, calibrator: w.calibrator}
	w.model = fileModel{shell: sh, selection: w.selection}
	w.cell = cellModel{shell: sh, selection: w.selection}
	w.place = &placePage{shell: sh, files: &w.files, exporter: w.exporter, cell: &w.cell}
	w.opened = &openTrack{
		shell: sh, files: &w.files, catalog: &w.catalog, fitter: &w.fitter, model: &w.model,
		params: w.params, calibrator: w.calibrator,
	}
	return w
}

func (w *workspace) fileActions() []action {
	actions := []action{
		bind("n p", "n/p", "", "open the next or the previous track", signed("p", 1, w.opened.step)).
			each("open the next track", "open the previous track"),
		bind("N P", "N/P", "", "open the next or the previous file or sample", signed("P", 1, w.opened.stepFile)).
			each("open the next file or sample", "open the previous file or sample"),
		on("o", "", "open a file, a folder or the samples", w.openPicker).about("load import"),
		on("i", "", "show the details of this track: its file's notes, and every warning",
			w.opened.showDetails).about("info diffusion coefficient results"),
		rare("calibrate the file: its unit, pixel size, frame time and exposure", w.calibrator.askForCalibration).
			about("calibration units scale microns frame rate"),
		on("K", "", "give the last calibration to the open files that state none", w.calibrator.takeOffer),
	}
	actions = append(actions, w.selection.typedActions()...)
	actions = append(actions, rare("by column: take its values, such as channels, as conditions", w.askForGroups).
		about("group colour color selection"))
	if !w.cfg.Guest {
		actions = append(actions,
			rare("save a report: one web page with the answer, figures and methods",
				w.askForReport).about("export html make"),
			on("F", "", "forget the calibration, columns, marks and selection of the open files", w.askToForget).about("erase"))
	}
	return actions
}

// show replaces what is open.
func (w *workspace) show(files openFiles) {
	if w.guide != nil {
		w.guide.leave()
	}
	w.setFiles(files)
	w.current, w.overlay, w.cameFrom = w.home, nil, nil
}

func (w *workspace) setFiles(files openFiles) {
	w.files, w.opened.controlList, w.place.shown = files, list{}, false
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
	w.show(newOpenFiles(samples, base, address{}))
}
