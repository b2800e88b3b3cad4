package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/spf13/cobra"

	"github.com/corral/corral/internal/output/figure"
	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/support/save"
)

// output writes rows in one format, file by file.
type output struct {
	*console
	record.Encoder
	tables int
	// tried and fitted say whether any row was asked for, and whether any has a fit.
	tried, fitted bool
}

// newOutput writes records of the given kind. CSV and JSON are UTF-8 whatever the locale.
func (c *console) newOutput(format record.Format, kind record.Record) *output {
	return &output{console: c, Encoder: record.Encoder{W: c.stdout, Format: format, Kind: kind, ASCII: c.ascii}}
}

// spell fits text to the terminal's characters.
func (c *console) spell(text string) string { return c.terminal.Style().Spell(text) }

func (o *output) table(lines []string) error {
	o.endProgress()
	if o.tables > 0 {
		fmt.Fprintln(o.stdout)
	}
	o.tables++
	_, err := io.WriteString(o.stdout, o.spell(strings.Join(lines, "\n"))+"\n")
	return err
}

// put writes the records, or else the lines that stand for them in a table.
func (o *output) put(records []record.Record, lines func() []string) error {
	if o.Format == record.Table {
		return o.table(lines())
	}
	o.endProgress()
	return o.WriteEach(records...)
}

// count notes that something was tried, and whether that gave an answer.
func (o *output) count(answered bool) { o.tried, o.fitted = true, o.fitted || answered }

// close ends the document, and returns the error of ctx if that is done.
func (o *output) close(ctx context.Context) error {
	o.endProgress()
	if o.tried && !o.fitted && ctx.Err() == nil {
		o.fail(errors.New("nothing could be fitted"))
	}
	if o.Format == record.Table {
		return ctx.Err()
	}
	return cmp.Or(o.Close(), ctx.Err())
}

// outputFile holds the flags that name a file to write.
type outputFile struct {
	name  string
	force bool
	// inputs are the files that are read.
	inputs []string
}

func (f *outputFile) addFlags(cmd *cobra.Command, what, endings string) {
	cmd.Flags().StringVarP(&f.name, "output", "o", "", "The "+what+"'s `file`, "+endings+".")
	cmd.Flags().BoolVar(&f.force, "force", false, "Replace the "+what+" if it exists.")
}

// checkFree refuses, before a long run, a name that could not be written after it.
func (f *outputFile) checkFree(r *reading, paths []string) error {
	r.output = f.name
	f.inputs = r.expand(paths)
	return f.explain(save.CheckFree(f.name, f.force, f.inputs))
}

func (f *outputFile) write(write func(io.Writer) error) error {
	return f.explain(save.File(f.name, f.force, f.inputs, write))
}

func (f *outputFile) explain(err error) error {
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists; choose another name, or give --force to replace it", f.name)
	}
	return err
}

// figureFile is the output file of a figure.
type figureFile struct {
	outputFile
	format string
}

func (f *figureFile) addFlags(cmd *cobra.Command) {
	f.outputFile.addFlags(cmd, "figure", "ending in .svg, .png or .pdf, or in .csv for its numbers")
}

// check refuses a name that is given and will not do.
func (f *figureFile) check(r *reading, paths []string) (err error) {
	if f.name == "" {
		return nil
	}
	if f.format, err = figure.FormatOf(f.name); err != nil {
		return usageError{err}
	}
	return f.checkFree(r, paths)
}

func (f *figureFile) save(drawn figure.Figure) error {
	return f.write(func(w io.Writer) error { return drawn.Write(w, f.format) })
}
