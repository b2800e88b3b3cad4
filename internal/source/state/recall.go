package state

import (
	"errors"
	"slices"
	"strings"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/model/trackfile"
)

// Reader reads one data file, with the given columns and sheet.
type Reader func(columns trackfile.Columns, sheet string) (source.Source, error)

// Recall reads the entry's data file with its columns, and returns the entry as it suits that. If the file
// has changed, that has only what the file does not contradict, and a warning. Its digest is then the new one.
func (e Entry) Recall(read Reader) (source.Source, Entry, error) {
	calibration, columns, _ := e.Settings() // Load has checked them
	src, err := read(columns, e.Sheet)
	chosen := e.Columns+e.Sheet != ""
	if err != nil && !chosen {
		return src, e, err
	}
	changed := err != nil || e.Digest != src.Digest
	if e.Digest == "" && err == nil { // version 1 does not say what the file was
		changed = e.older && (len(columns.Roles()) > 0 || calibration.For(src.Like()) != calibration)
	}
	if !changed {
		if overriding := calibration.Beyond(calibration.For(src.Like())).Describe(); e.Digest == "" &&
			overriding != "" {
			e.Digest, e.Warning = src.Digest, "The remembered "+overriding+" overrides what this file states."
		}
		return src, e, nil
	}
	if e.Asked = false; e.empty() {
		return src, Entry{}, err
	}
	var dropped []string
	if !e.Selection.IsZero() { // its places, frames and IDs were those of other tracks
		dropped, e.Selection = append(dropped, "selection"), Selection{}
	}
	if chosen && (err != nil || len(columns.Roles()) > 0) {
		if own, ownErr := read(trackfile.Columns{}, e.sheetIf(err == nil)); err != nil ||
			!agrees(columns, src, own, ownErr) {
			dropped = append(dropped, "columns "+strings.TrimSpace(e.Columns+" "+e.sheetIf(err != nil)))
			e.Columns, e.Sheet = "", e.sheetIf(err == nil)
			src, err = own, ownErr
		}
	}
	if err != nil {
		e.Warning = "This file has changed, and its remembered columns were not used."
		return src, e, err
	}
	kept := calibration.For(src.Like())
	if lost := calibration.Beyond(kept).Describe(); lost != "" {
		dropped = append(dropped, lost)
	}
	e.Digest, e.Calibration, e.Warning = src.Digest, kept.Args(), changeWarning(dropped, kept)
	return src, e, nil
}

func (e Entry) sheetIf(wanted bool) string {
	if wanted {
		return e.Sheet
	}
	return ""
}

// agrees reports whether columns that were chosen by number suit a file, given how it reads with them and without.
func agrees(columns trackfile.Columns, with, without source.Source, err error) bool {
	if err == nil {
		return with.File.Format == without.File.Format
	}
	refusal := new(trackfile.Error)
	if !errors.As(err, &refusal) {
		return false
	}
	// x and y may be either way round, and their values do not say.
	planar := func(role string) bool { return slices.Contains([]string{"x", "y"}, role) }
	suggested := refusal.Suggested.Roles()
	for column, role := range columns.Roles() {
		if told := suggested[column]; told != role && !(planar(told) && planar(role)) && (told != "" || planar(role)) {
			return false
		}
	}
	return true
}

func changeWarning(dropped []string, kept param.Calibration) string {
	text := "This file has changed"
	if len(dropped) > 0 {
		text += ". Dropped its old " + strings.Join(dropped, ", ")
	}
	if still := kept.Describe(); still != "" {
		text += ". Check its " + still
	} else if len(dropped) == 0 {
		text += " since its columns or marks were chosen"
	}
	return text + "."
}

// Recalibrate changes only those parts of the calibration in which two others
// differ, so that what another explorer has set meanwhile is kept.
func (e *Entry) Recalibrate(from, to param.Calibration) {
	stored, _, _ := e.Settings() // it was checked when it was read
	e.Calibration, e.Warning = stored.Changed(from, to).Args(), ""
}
