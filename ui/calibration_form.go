package ui

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/source/state"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// The rows of the form.
const (
	unitRow = iota
	pixelRow
	intervalRow
	exposureRow
	formRows
)

// formUnit is a choice of what the positions are in. flag is its value for --unit.
type formUnit struct{ name, flag string }

// The first is no choice, which leaves the unit to the file.
var formUnits = []formUnit{{}, {"pixels", model.Pixel}, {"µm", model.Micrometre}, {"nm", "nm"}}

const inPixels = 1

// calibrationForm asks how the open file was recorded, and shows what follows from the answers.
type calibrationForm struct {
	shell      *shell
	files      *openFiles
	memory     *memory
	params     *parameters
	calibrator *calibrator

	row    int
	unit   int
	inputs [formRows]textinput.Model
	// status is what was said on opening the file, and is said again once the form is closed.
	status string
	// measuring finds the file's scale.
	measuring job
}

func (cal *calibrator) askForCalibration() {
	src := cal.files.source()
	if src.File == nil {
		cal.status = "A simulated track needs no calibration. Press o to open a file."
		return
	}
	f, c := cal.newForm(), src.Calibration
	f.unit = max(slices.IndexFunc(formUnits, func(u formUnit) bool { return u.flag == c.Unit }), 0)
	if c.PixelSize > 0 || src.Units().Length == model.Pixel {
		f.unit, f.row = inPixels, pixelRow
	} else if src.Units().Length == model.Micrometre {
		f.row = intervalRow
	}
	for row := pixelRow; row < formRows; row++ {
		f.inputs[row] = newInput(f.param(row).Arg(&param.Settings{Calibration: c}))
	}
	cal.overlay, cal.status = f, ""
	cal.start(&f.measuring, func(ctx context.Context) func() {
		src.MeasureScale(ctx)
		return func() {}
	})
}

func (f *calibrationForm) param(row int) param.Param {
	flag := [...]string{pixelRow: "pixel-size", intervalRow: "dt", exposureRow: "exposure"}[row]
	all := param.ForCalibration()
	return all[slices.IndexFunc(all, func(p param.Param) bool { return p.Flag == flag })]
}

// source returns the open file under the answers so far, and the first thing that is wrong with them.
func (f *calibrationForm) source() (source.Source, error) {
	src := f.files.source()
	old := src.Calibration
	s := param.Settings{Calibration: param.Calibration{
		ZStep: old.ZStep, NoiseSource: old.NoiseSource, Noise: old.Noise, NoiseInPixels: old.NoiseInPixels,
	}}
	if f.unit > inPixels {
		s.Unit = formUnits[f.unit].flag
	} else if !slices.ContainsFunc(formUnits, func(u formUnit) bool { return u.flag == old.Unit }) && f.unit == 0 {
		s.Unit = old.Unit // one that only a flag can give
	}
	var first error
	for row := pixelRow; row < formRows; row++ {
		text := strings.TrimSpace(f.inputs[row].Value())
		if text == "" || row == pixelRow && f.unit != inPixels {
			continue
		}
		if strings.Trim(text, "0123456789.,") == "" {
			text += [...]string{pixelRow: "nm", intervalRow: "ms", exposureRow: "ms"}[row]
		}
		if err := f.param(row).Parse(&s, text); err != nil {
			first = cmp.Or(first, errors.New(f.param(row).Name+": "+err.Error()))
		}
	}
	src.Calibration = s.Calibration
	if _, err := s.Options(s.Apply(src.Like())); err != nil {
		first = cmp.Or(first, errors.New(strings.Split(err.Error(), ":")[0]))
	}
	return src, first
}

// move passes over the pixel size if the positions have a unit of length.
func (f *calibrationForm) move(by int) {
	f.row = (f.row + by + formRows) % formRows
	if f.row == pixelRow && f.unit > inPixels {
		f.move(by)
	}
}

func (f *calibrationForm) typed(msg tea.Msg) {
	key, _ := msg.(tea.KeyPressMsg)
	if f.row == unitRow && key.Text != "" && strings.Trim(key.Text, "0123456789.") == "" { // a number is a pixel size
		f.row = pixelRow
	}
	if f.row != unitRow {
		f.inputs[f.row], _ = f.inputs[f.row].Update(msg)
		if f.row == pixelRow && f.inputs[pixelRow].Value() != "" {
			f.unit = inPixels
		}
		return
	}
	switch key.String() {
	case "left":
		f.unit = max(f.unit-1, 1)
	case "right", "space":
		f.unit = f.unit%(len(formUnits)-1) + 1
	default:
		f.unit = cmp.Or(map[string]int{"p": 1, "u": 2, "µ": 2, "n": 3}[key.String()], f.unit)
	}
}

// next goes to the next row, and from the last adopts the answers.
func (f *calibrationForm) next() {
	if f.row == unitRow && f.unit == 0 && f.files.source().Units().Length != model.Micrometre {
		f.shell.status = "Choose the unit with ← and →, or type the pixel size. ↓ leaves it open."
		return
	}
	if f.row < exposureRow {
		f.move(1)
		return
	}
	src, err := f.source()
	if f.unit == inPixels && src.Calibration.PixelSize == 0 && src.Like().Units.Length != model.Pixel {
		f.row = pixelRow
		err = errors.New("positions in pixels need a pixel size; type it, or press esc to go on without")
	}
	if err != nil {
		f.shell.complain(err)
		return
	}
	f.leave()
	f.params.tweak(func(s *param.Settings) { s.Calibration = src.Calibration })
	f.calibrator.confirm(src.Calibration)
	if slices.ContainsFunc(f.files.sources, func(other source.Source) bool {
		return lacksCalibration(other) && f.calibrator.offer.completes(other) != other.Calibration
	}) {
		f.shell.status = "Press K to give the other open files this calibration."
	}
}

// leave closes the form, which does not then open by itself for this file again.
func (f *calibrationForm) leave() {
	f.measuring.stop()
	f.shell.overlay, f.shell.status = nil, f.status
	f.memory.keep(f.files.source(), func(e *state.Entry) { e.Asked = true })
}

func (f *calibrationForm) screen() screen {
	onward := "next"
	if f.row == exposureRow {
		onward = "done"
	}
	return screen{
		actions: []action{
			bind("up down tab shift+tab", "↑/↓", "row", "", signed("up shift+tab", 1, f.move)),
			on("enter", onward, "", f.next),
			on("esc", "go on without it", "", f.leave),
		},
		hint: [...]string{
			unitRow:     "Choose with ← and →, or type the pixel size. Some trackers write µm or nm.",
			pixelRow:    "The camera's pixel size divided by the magnification, such as 160.",
			intervalRow: "The time from one frame to the next, such as 20, or 1.5s.",
			exposureRow: "How long the shutter was open, such as 10, or 1frame. It may stay empty.",
		}[f.row],
		typed: f.typed, draw: f.draw,
	}
}

func (f *calibrationForm) draw(body size) block {
	th, width := f.shell.theme, body.inner().width
	src, err := f.source()
	lines := []string{""}
	for row, label := range [...]string{"Positions are in", "Pixel size, nm", "Frame time, ms", "Exposure, ms"} {
		label = th.fit(label, 17)
		switch {
		case row == f.row && row != unitRow:
			lines = append(lines, inputLine(th, "> "+label, f.inputs[row], min(width, 40)))
		case row == f.row:
			lines = append(lines, th.bold(" > "+label+" ")+f.value(row, src))
		default:
			lines = append(lines, "   "+label+" "+f.value(row, src))
		}
	}
	lines = append(lines, th.paragraphs(width, "", follows(src))...)
	warnings := src.Doubts()
	if err != nil {
		warnings = []string{show.Sentence(err)}
	}
	for _, text := range warnings {
		lines = append(lines, th.paragraphs(width, th.Paint(chart.Alert, "! "+text))...)
	}
	const height = 14
	form, _ := body.cutTop(height)
	return th.pane("How was this file recorded?", "", lines, form).onClick(func(_, y int) {
		if y-2 >= 0 && y-2 < formRows {
			f.row = y - 2
		}
	})
}

// value shows a row that is not being typed in.
func (f *calibrationForm) value(row int, src source.Source) string {
	th, stated := f.shell.theme, src.Like()
	switch {
	case row == unitRow:
		var choices string
		for i, u := range formUnits[1:] {
			button := "( ) "
			if i+1 == f.unit {
				button = "(x) "
			}
			choices += button + u.name + "   "
		}
		if f.unit == 0 && stated.Units.Length == model.Micrometre {
			choices += th.faint("the file says")
		}
		return choices
	case row == pixelRow && (f.unit > inPixels || f.unit == 0 && stated.Units.Length == model.Micrometre):
		return th.faint("not needed")
	case row == intervalRow && f.inputs[row].Value() == "" && stated.Units.Time == model.Second:
		return th.faint("the file says " + show.Time(stated.Units, stated.Dt).Value(stated.Dt))
	}
	return show.Clean(f.inputs[row].Value())
}

// follows says what a file's calibration makes of its lengths.
func follows(src source.Source) string {
	scale, known := src.Scale()
	if !known {
		return "Measuring…"
	}
	text := "Then the positions span " + scale.Write(scale.Field)
	if show.Defined(scale.Step) {
		text += ", a typical step is " + scale.Write(scale.Step)
	}
	noise := "about " + scale.Write(scale.Noise.Value)
	switch {
	case !show.Defined(scale.Noise.Value + scale.Noise.Hi):
		return show.Stop(text)
	case scale.Noise.Hi > 2*scale.Noise.Value:
		noise = "at most " + scale.Write(scale.Noise.Hi)
	}
	return show.Stop(text+", and the localization error is "+noise) +
		" For single molecules that error is usually 10 to 50 nm."
}

func (cal *calibrator) newForm() *calibrationForm {
	return &calibrationForm{
		shell: cal.shell, files: cal.files, memory: cal.memory, params: cal.params, calibrator: cal, status: cal.status,
	}
}
