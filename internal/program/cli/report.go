package cli

import (
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/corral/corral/internal/output/report"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
)

func (c *console) reportCommand() *cobra.Command {
	var (
		r    reading
		file outputFile
	)
	cmd := &cobra.Command{
		Use:   "report PATH... -o FILE.html",
		Short: "Write one web page with the answer, figures, a table of the cells and a methods paragraph",
		Long: "Write one web page that stands alone, to send to a colleague. Each path is a condition: a file, or a " +
			"folder with\na file for each cell. Later ones are set against the first, as corral compare does. For " +
			"one file or one track\nit also shows raw against corrected. A file that cannot be read is named on the " +
			"page, and the rest go on.",
		Example: `  corral report control/ low/ high/ --exposure 1frame -o report.html
  corral report spots.csv --track 17 -o track17.html`,
		Args: needFiles,
		RunE: func(cmd *cobra.Command, paths []string) error {
			if file.name == "" {
				return wrongCall("name the page, as in -o report.html")
			}
			if err := report.CheckName(file.name); err != nil {
				return usageError{err}
			}
			if err := file.checkFree(&r, paths); err != nil {
				return err
			}
			made, err := c.report(cmd.Context(), &r, paths)
			if err == nil {
				err = file.write(made.Write)
			}
			if err != nil {
				return err
			}
			for _, answer := range made.Answers {
				c.say(answer.String())
			}
			c.say("saved the report as " + file.name)
			return errors.Join(made.LeftOut...)
		},
	}
	c.addQuick(cmd)
	cmd.Flags().SortFlags = false
	file.addFlags(cmd, "page", "ending in .html")
	addParams(cmd, param.ForPopulations(), &r.settings)
	r.addFilter(cmd)
	r.addFlags(cmd)
	return cmd
}

func (c *console) report(ctx context.Context, r *reading, paths []string) (made *report.Page, err error) {
	r.checksums = true
	conditions, err := c.conditions(ctx, r, paths)
	if err != nil {
		return nil, err
	}
	request := report.Request{Conditions: conditions, Settings: r.settings, Unread: r.unread, Selection: r.selection}
	read := slices.DeleteFunc(slices.Clone(conditions), func(one source.Condition) bool { return one.Parts == nil })
	if len(read) == 0 {
		return nil, report.ErrNoTracks
	}
	axis := r.settings.AxisAmong(source.CommonAxes(read))
	err = c.analyze(ctx, show.Listed(paths), func(w inspect.Work) (err error) {
		for i := range conditions {
			conditions[i].Parts = r.passing(ctx, conditions[i].Parts, axis)
		}
		made, err = report.Make(ctx, w, request)
		return err
	})
	if err != nil {
		return nil, err
	}
	return made, nil
}
