package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/corral/corral/internal/output/figure"
	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
)

func (c *console) compareCommand() *cobra.Command {
	var (
		r      reading
		format record.Format
		target figureFile
	)
	cmd := &cobra.Command{
		Use:   "compare A B [C...]",
		Short: "Compare conditions with the first: a row for each quantity",
		Long: "Set each later condition against the first, in the fractions bound and in corrals, L, the mobile D " +
			"and the dwell time.\nA condition is a file, or a folder with a file for each cell. With three cells or " +
			"more on each side the cell is the\nunit of repetition. With fewer it is the track, and the result " +
			"speaks only of those cells.\nThe adjusted p allows for the number of tests. The axis is xy where the " +
			"files have y.",
		Example: `  corral compare control/ treated/ --exposure 1frame -o comparison.pdf
  corral compare control/ low/ high/ --format csv
  corral compare spots.csv --by channel`,
		Args: needFiles,
		RunE: func(cmd *cobra.Command, paths []string) error {
			if len(paths) < 2 && r.options.By == "" {
				return wrongCall("name two conditions or more, or give --by a column whose values are the conditions")
			}
			if err := target.check(&r, paths); err != nil {
				return err
			}
			ctx, out := cmd.Context(), c.newOutput(format, new(record.DifferenceRow))
			found, err := c.compare(ctx, &r, paths)
			if err != nil {
				return err
			}
			caveats := prose.WithFlags(prose.ComparisonCaveats(found, found.Contrasts...))
			if format != record.Table {
				c.say(strings.Join(caveats, " "))
			}
			err = out.put(record.DifferenceRows(found), func() []string {
				return append(comparisonLines(found, out.spell), caveats...)
			})
			if err == nil && target.name != "" {
				err = target.save(figure.OfComparison(found))
			}
			return errors.Join(err, out.close(ctx))
		},
	}
	addFormat(cmd, &format)
	addParams(cmd, param.ForPopulations(), &r.settings)
	target.addFlags(cmd)
	c.addQuick(cmd)
	r.addFilter(cmd)
	r.addFlags(cmd)
	return cmd
}

// comparisonLines says what the conditions are, and gives each contrast's answer over its table.
func comparisonLines(c *inspect.Comparison, spell func(string) string) (lines []string) {
	for _, one := range c.Conditions {
		lines = append(lines, prose.DescribeCondition(c, one))
	}
	if c.Selection != "" {
		lines = append(lines, "Selection: "+show.Stop(show.Clean(c.Selection)))
	}
	for _, contrast := range c.Contrasts {
		lines = append(lines, "", prose.ContrastHeadline(c, contrast).String())
		lines = append(lines, show.Columns(record.DifferenceTable(c, contrast, record.NameCells), 1, 2, spell)...)
	}
	return append(lines, prose.FamiliesNote, "")
}

// conditions reads each path as one, or as those of a column. Any that gives no track has no parts.
func (c *console) conditions(ctx context.Context, r *reading, paths []string) (conditions []source.Condition, err error) {
	c.begin(r, r.expand(paths))
	c.warnOfChoice(r)
	for _, path := range paths {
		files := c.notExcluded(r, r.expand([]string{path}))
		if len(files) == 0 {
			conditions = append(conditions, source.Condition{Path: path, Excluded: true})
			continue
		}
		var parts source.Parts
		c.readEach(ctx, r, files, func(b batch) bool {
			parts = append(parts, b.Part)
			return true
		})
		conditions = append(conditions, source.Conditions(path, parts)...)
	}
	return conditions, cmp.Or(ctx.Err(), r.unknownNames(ctx, nil))
}

func (c *console) compare(ctx context.Context, r *reading, paths []string) (*inspect.Comparison, error) {
	conditions, err := c.conditions(ctx, r, paths)
	if err != nil {
		return nil, err
	}
	conditions = slices.DeleteFunc(conditions, func(one source.Condition) bool { return one.Excluded })
	for _, one := range conditions {
		if len(one.Parts) == 0 {
			return nil, fmt.Errorf("%s has no tracks to compare", one.Path)
		}
	}
	if len(conditions) < 2 {
		return nil, fmt.Errorf("that leaves %s, and a comparison needs two", show.Count(len(conditions), "condition"))
	}
	axis := r.settings.AxisAmong(source.CommonAxes(conditions))
	var found *inspect.Comparison
	err = c.analyze(ctx, show.Listed(paths), func(w inspect.Work) (err error) {
		for i := range conditions {
			conditions[i].Parts = r.passing(ctx, conditions[i].Parts, axis)
		}
		found, err = w.Compare(ctx, conditions, axis, r.settings)
		return err
	})
	if err != nil {
		return nil, err
	}
	for _, one := range found.Conditions {
		if text := prose.LeftOut(one.Pool); text != "" {
			c.say(one.Path + ": " + text)
		}
	}
	return found, nil
}
