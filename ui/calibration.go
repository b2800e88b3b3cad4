package ui

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// metric are the units of a calibrated file, and of every simulation.
var metric = model.Units{Length: model.Micrometre, Time: model.Second}

func lacksCalibration(src source.Source) bool { return src.Units() != metric }

// calibrator asks for the calibration of the open files, keeps the one that is confirmed, and offers it to others.
type calibrator struct {
	*shell
	files  *openFiles
	memory *memory
	params *parameters
	offer  offer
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

func (cal *calibrator) takeOffer() {
	taken := 0
	for k, src := range cal.files.sources {
		src.Calibration = cal.files.confirmed[k]
		if c := cal.offer.completes(src); c != src.Calibration {
			cal.files.calibrate(k, c)
			cal.memory.keepCalibration(cal.files.sources[k], src.Calibration)
			taken++
		}
	}
	cal.status = "Calibrated " + show.Count(taken, "file") + "."
	if taken == 0 {
		cal.status = "No open file lacks what you have typed for another."
	}
}

// overrideRemarks show both values where a calibration overrides its file, and say if it is only being tried.
func overrideRemarks(src source.Source, trying bool) []remark {
	r := remark{text: src.Calibration.Overrides(src.Like()), pinned: true}
	if trying {
		r.text, r.key, r.does = cmp.Or(r.text, "This calibration is only a trial."), "r", "undo it"
		r.warns = true
	}
	if r.text == "" || src.File == nil {
		return nil
	}
	return []remark{r}
}

// calibrationRemarks question an absurd calibration, and say what is missing or on offer.
func (cal *calibrator) calibrationRemarks() (remarks []remark) {
	src := cal.files.source()
	if warning := cal.memory.warning(src.Name); warning != "" {
		remarks = append(remarks, remark{text: show.Clean(warning), warns: true})
	}
	for _, doubt := range src.Doubts() {
		remarks = append(remarks, remark{text: doubt, warns: true})
	}
	takers := 0
	for _, other := range cal.files.sources {
		if cal.offer.completes(other) != other.Calibration {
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
	switch offered := cal.offer.completes(src); {
	case offered != src.Calibration:
		text := fmt.Sprintf("%s has %s.", show.Clean(filepath.Base(cal.offer.from)),
			cal.offer.calibration.For(src.Like()).Describe())
		return append(remarks, remark{text: text, key: "K", does: "use it here", warns: len(missing) > 0})
	case len(missing) > 0:
		text := "The file states no " + strings.Join(missing, " or ") + "."
		return append(remarks, remark{text: text, key: ":calibrate", does: "give it", warns: true})
	case takers > 0:
		return append(remarks, remark{
			text: "This calibration is missing from " + show.Count(takers, "open file") + ".", key: "K",
			does: "share it",
		})
	}
	return remarks
}

// confirm makes the open file's calibration the one that is kept, remembered, and offered to other files.
func (cal *calibrator) confirm(c param.Calibration) {
	src, confirmed := cal.files.source(), &cal.files.confirmed[cal.files.at.source]
	if src.File != nil && c != *confirmed {
		src.Calibration, cal.offer = c, offer{c, src.Name}
		cal.memory.keepCalibration(src, *confirmed)
		*confirmed = c
	}
}

// confirmTyped confirms the value of one parameter, if that is part of a calibration.
func (cal *calibrator) confirmTyped(p param.Param) {
	cal.confirm(cal.files.confirmed[cal.files.at.source].With(p.Flag, cal.files.settings.Calibration))
}

// isTried reports whether a parameter is part of a calibration, and has a value that is not confirmed.
func (cal *calibrator) isTried(p param.Param) bool {
	confirmed := cal.files.confirmed[cal.files.at.source]
	return !cal.files.simulated() && confirmed.With(p.Flag, cal.files.settings.Calibration) != confirmed
}
