package ui

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/show"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/state"
	"github.com/corral/corral/model"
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
	k := (w.files.at.source + by + len(w.files.sources)) % len(w.files.sources)
	longest := slices.IndexFunc(w.catalog.listings, func(l listing) bool { return l.source == k })
	w.files.goTo(w.catalog.listings[longest].place)
}

// change adopts settings. A new calibration is remembered, and offered to other files.
func (w *workspace) change(settings param.Settings) error {
	before := w.files.settings.Calibration
	err := w.files.change(settings)
	if src := w.files.source(); err == nil && settings.Calibration != before && src.File != nil {
		w.offer = offer{src.Calibration, src.Name}
		w.memory.keepCalibration(src, before)
	}
	return err
}

// tweak changes the settings by a function.
func (w *workspace) tweak(change func(s *param.Settings)) {
	settings := w.files.settings
	change(&settings)
	w.complain(w.change(settings))
}

// offer is the last calibration that was typed, and the file that it was typed for.
type offer struct {
	calibration param.Calibration
	from        string
}

// completes returns a file's calibration with whatever it leaves open taken from the offer.
func (o offer) completes(src source.Source) param.Calibration {
	if src.File == nil || o.from == "" {
		return src.Calibration
	}
	return src.Calibration.Or(o.calibration.For(src.Like()))
}

func (w *workspace) takeOffer() {
	taken := 0
	for k, src := range w.files.sources {
		if c := w.offer.completes(src); c != src.Calibration {
			w.files.edit(k, func(src *source.Source) { src.Calibration = c })
			w.memory.keepCalibration(w.files.sources[k], src.Calibration)
			taken++
		}
	}
	w.status = "Calibrated " + show.Count(taken, "file") + "."
	if taken == 0 {
		w.status = "No open file lacks what you have typed for another."
	}
}

// calibrationRemarks question an absurd calibration, and say what is missing or on offer.
func (w *workspace) calibrationRemarks() (remarks []remark) {
	src := w.files.source()
	if warning := w.memory.warning(src.Name); warning != "" {
		remarks = append(remarks, remark{text: show.Clean(warning), warns: true})
	}
	for _, doubt := range src.Doubts() {
		remarks = append(remarks, remark{text: doubt, warns: true})
	}
	takers := 0
	for _, other := range w.files.sources {
		if w.offer.completes(other) != other.Calibration {
			takers++
		}
	}
	units := src.Units()
	var missing []string
	if units.Time != model.Second {
		missing = append(missing, "frame time")
	}
	switch units.Length {
	case model.Pixel:
		missing = append(missing, "pixel size")
	case model.Arbitrary:
		missing = append(missing, "length unit")
	}
	switch offered := w.offer.completes(src); {
	case offered != src.Calibration:
		text := fmt.Sprintf("%s has %s.", show.Clean(filepath.Base(w.offer.from)),
			w.offer.calibration.For(src.Like()).Describe())
		return append(remarks, remark{text: text, key: "K", does: "use it here", warns: len(missing) > 0})
	case len(missing) > 0:
		text := "The file states no " + strings.Join(missing, " or ") + "."
		return append(remarks, remark{text: text, key: ":calibrate", does: "asks for it", warns: true})
	case takers > 0:
		return append(remarks, remark{
			text: "This calibration is missing from " + show.Count(takers, "open file") + ".", key: "K",
			does: "shares it",
		})
	}
	return remarks
}

func (w *workspace) askToForget() {
	question := "Forget the calibration, columns and marks of " + show.Count(len(w.files.inputs()), "file") + "?"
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
			w.files.edit(k, func(src *source.Source) { src.Calibration = w.files.base.Calibration })
			w.memory.forget(src.Name)
		}
	}
	w.catalog.clearMarks()
	w.offer, w.files.remarks = offer{}, nil
	w.status = "Forgot the calibration, columns and marks of " + show.Count(len(w.files.inputs()), "file") + "."
}

// keepMarks remembers that tracks were marked, or unmarked.
func (w *workspace) keepMarks(marked bool, places ...place) {
	ids := map[int][]string{}
	for _, at := range places {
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
