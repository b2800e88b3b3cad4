package ui

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"regexp"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/output/figure"
	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/source/command"
	"github.com/corral/corral/internal/support/save"
	"github.com/corral/corral/internal/support/show"
)

// exporter saves what a view has to take away, and never over an open file.
type exporter struct {
	*shell
	files *openFiles
}

// export is what a view has to take away.
type export struct {
	// name is a stem for files.
	name string
	// ready reports whether the numbers are in. Until then results is not called.
	ready   func() bool
	results func() (results, error)
	// zoomed returns the plot that fills the screen, if one does.
	zoomed func() (chart.Chart, bool)
}

// results are a view's numbers in every form.
type results struct {
	records  []record.Record
	figure   figure.Figure
	commands []command.Line
	// caveat says how the commands fall short, if they do.
	caveat string
}

func (o *openTrack) trackExport(zoomed func() (chart.Chart, bool)) export {
	s := &o.fitter.scene
	ready := func() bool { return !o.fitter.updating() && (s.cut || s.in.Data == nil) }
	return export{stem(s.source.Name) + "_track" + s.in.Whole.ID, ready, func() (results, error) {
		row, chosen := record.NewRow(s.in, s.current()), trackChoice(s.source, s.index, s.Chosen > 0, true)
		row.Stated = chosen.Parts[0].Stated(s.index)
		out := results{records: []record.Record{&row}, figure: figure.OfTrack(s.in, s.Findings, s.charts)}
		verb, flags := "fit", []string(nil)
		if s.Chosen > 0 {
			verb, out.records[0] = "segment", new(record.AsSegment(row, s.Segmentation, s.Chosen-1))
			flags = o.params.answerFlags()
		}
		out.commands = chosen.commands(verb, s.settings, flags...)
		return out, nil
	}, zoomed}
}

var unsafeInName = regexp.MustCompile(`^[^\pL\pN]+|[^\pL\pN._-]+`)

func stem(name string) string {
	name = strings.TrimSuffix(filepath.Base(name), ".gz")
	return strings.TrimSuffix(name, filepath.Ext(name))
}

func (x *exporter) exportActions(e export) []action {
	name := unsafeInName.ReplaceAllString(x.theme.Spell(e.name), "_")
	return []action{
		on("s", "", "save the results as CSV or JSON",
			func() { x.saveResults(name, e) }).about("export table spreadsheet"),
		on("f", "", "save a figure as SVG, PNG or PDF, or its numbers as CSV",
			func() { x.saveFigure(name, e) }).about("export plot image picture"),
		on("y", "", "copy the results as CSV, by OSC 52",
			func() { x.whenReady(e, x.copyResults) }).about("export clipboard"),
		on("c", "", "show the command that gives these numbers", func() {
			x.whenReady(e, func(r results) error { x.showCommands(r.commands, r.caveat); return nil })
		}).about("reproduce script"),
	}
}

// whenReady uses the results now, or as soon as they are in.
func (sh *shell) whenReady(e export, use func(results) error) {
	sh.status = "Waiting for the numbers… Any key calls this off."
	sh.waiting = func() bool {
		if !e.ready() {
			return false
		}
		sh.status = ""
		r, err := e.results()
		if err == nil {
			err = use(r)
		}
		sh.complain(err)
		return true
	}
}

// mostCopied is the most bytes sent to a clipboard. In base 64 they stay under the 100 kB
// past which many terminals drop them without a word.
const mostCopied = 74_000

func (sh *shell) copyResults(r results) error {
	var text strings.Builder
	// No row is under 20 bytes, so more would only be written in vain.
	if err := record.WriteAll(&text, record.CSV, r.records[:min(len(r.records), mostCopied/20)]); err != nil {
		return err
	}
	sh.copy(text.String(), show.Count(len(r.records), "row"))
	return nil
}

func (sh *shell) copy(text, what string) {
	if len(text) > mostCopied {
		sh.status = fmt.Sprintf("That is over the %d kB that a terminal's clipboard takes. Filter or mark fewer "+
			"tracks.", mostCopied/1000)
		return
	}
	sh.status = "Sent " + what + " to your terminal's clipboard, if it allows OSC 52."
	sh.run(tea.SetClipboard(text))
}

func (x *exporter) saveResults(stem string, e export) {
	x.askToSave(stem+"_corral.csv", "The name must end in .csv or .json.", func(name string) error {
		format := record.Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(name), ".")))
		if format != record.CSV && format != record.JSON {
			return errors.New("the name must end in .csv or .json")
		}
		x.whenReady(e, func(r results) error {
			x.save(name, false, func(out io.Writer) error { return record.WriteAll(out, format, r.records) })
			return nil
		})
		return nil
	})
}

func (x *exporter) saveFigure(stem string, e export) {
	x.askToSave(stem+".png", "End in .png, .svg, .pdf, or .csv for numbers. Zoom (z) for one plot.",
		func(name string) error {
			format, err := figure.FormatOf(name)
			if err != nil {
				return err
			}
			x.whenReady(e, func(r results) (err error) {
				if one, zoomed := e.zoomed(); zoomed {
					r.figure, err = r.figure.Alone(one)
				}
				if err == nil {
					x.save(name, false, func(out io.Writer) error { return r.figure.Write(out, format) })
				}
				return err
			})
			return nil
		})
}

func (sh *shell) askToSave(suggestion, help string, accept func(name string) error) {
	if sh.cfg.Guest {
		sh.status = "Guests cannot write files here. y copies the results; c shows their command."
		return
	}
	sh.ask("Save as:", suggestion, help+" esc cancels.", accept)
}

func (x *exporter) save(name string, overwrite bool, write func(io.Writer) error) {
	inputs, shown := x.files.inputs(), show.Clean(name)
	x.status = "Saving " + shown + "…"
	x.start(&x.saver, func(context.Context) func() {
		err := save.File(expandHome(name), overwrite, inputs, write)
		return func() {
			x.status = ""
			switch {
			case errors.Is(err, fs.ErrExist):
				x.ask(shown+" exists. Replace it? (yes/no)", "", "Anything but y or yes keeps the file.",
					func(answer string) error {
						if isYes(answer) {
							x.save(name, true, write)
						}
						return nil
					})
			case err != nil:
				x.status = "Not saved: " + show.Clean(err.Error())
			default:
				x.status = "Saved " + shown + "."
			}
		}
	})
}
