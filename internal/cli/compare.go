package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/corral/corral/internal/inspect"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/report"
	"github.com/corral/corral/internal/show"
	"github.com/corral/corral/internal/source"
)

func (c *console) compareCommand() *cobra.Command {
	var (
		r      reading
		format report.Format
		figure figureFile
	)
	cmd := &cobra.Command{
		Use:   "compare A B",
		Short: "Compare two conditions: a row for each quantity",
		Long: "Compare two conditions, each a file or a folder of cells, in D, L, α and the shares of their " +
			"populations.\nWith three files or more on each side the cell is the unit of repetition. With fewer it " +
			"is the track,\nand the result speaks only of those cells. The axis is xy where the files have y.",
		Example: "  corral compare control/ treated/ --exposure 1frame -o comparison.pdf",
		Args:    arguments(cobra.ExactArgs(2)),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if err := figure.check(); err != nil {
				return err
			}
			ctx, out := cmd.Context(), c.newOutput(format, new(report.DifferenceRow))
			found, err := c.compare(ctx, &r, [2]string(paths))
			if err != nil {
				return err
			}
			caveats := append([]string{found.Scope()}, withFlags(found.Caveats())...)
			if format != report.Table {
				c.say(strings.Join(caveats, " "))
			}
			err = out.put(report.DifferenceRows(found), func() []string {
				table := show.Columns(report.DifferenceTable(found), 1, 2, out.spell)
				return slices.Concat(report.Conditions(found), []string{found.Answer().String()}, table, caveats)
			})
			if err == nil && figure.name != "" {
				err = figure.save(report.ComparisonFigure(found), paths)
			}
			return errors.Join(err, out.close(ctx))
		},
	}
	addFormat(cmd, &format)
	addParams(cmd, param.ForPopulations(), &r.settings)
	figure.addFlags(cmd)
	r.addFilter(cmd)
	r.addFlags(cmd)
	return cmd
}

func (c *console) compare(ctx context.Context, r *reading, paths [2]string) (*inspect.Comparison, error) {
	var sides [2]source.Selection
	for i, path := range paths {
		for chosen := range c.selections(ctx, r, []string{path}, true) {
			sides[i] = chosen
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if len(sides[i]) == 0 {
			return nil, fmt.Errorf("%s has no tracks to compare", path)
		}
	}
	axis := inspect.CommonAxis(sides, r.settings)
	var found *inspect.Comparison
	err := c.analyze(ctx, paths[0]+" and "+paths[1], func(w inspect.Work) (err error) {
		passing := [2]source.Selection{r.passing(ctx, sides[0], axis), r.passing(ctx, sides[1], axis)}
		found, err = w.Compare(ctx, paths, passing, axis, r.settings)
		return err
	})
	if err != nil {
		return nil, err
	}
	for i, side := range found.Sides {
		if text := side.LeftOut(); text != "" {
			c.say(paths[i] + ": " + text)
		}
	}
	return found, nil
}
