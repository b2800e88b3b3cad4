package cli

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/corral/corral/internal/inspect"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/report"
	"github.com/corral/corral/internal/show"
	"github.com/corral/corral/internal/source"
)

// splitting holds the flags of corral populations.
type splitting struct {
	reading
	format            report.Format
	members, together bool
	figure            figureFile
}

func (c *console) populationsCommand() *cobra.Command {
	var s splitting
	cmd := &cobra.Command{
		Use:   "populations FILE|DIR|-...",
		Short: "Split each file's tracks into populations: a row for each",
		Long: "Split each file's tracks into populations that stand still, sit in a corral, subdiffuse or move " +
			"freely.\nTracks of two points count. The axis is xy where the file has y.",
		Example: `  corral populations spots.csv --exposure 1frame --depth 700nm
  corral populations cells/ --together -o populations.pdf
  corral populations spots.csv --members --format csv > members.csv`,
		Args: needFiles,
		RunE: func(cmd *cobra.Command, paths []string) error {
			if err := s.figure.check(); err != nil {
				return err
			}
			if s.figure.name != "" && !s.together && len(source.Opener{}.Expand(paths)) > 1 {
				return wrongCall("a figure shows one split: name one file, or give --together")
			}
			ctx, out := cmd.Context(), c.newOutput(s.format, new(report.PopulationRow))
			if s.members {
				out.Kind = new(report.MemberRow)
			}
			for chosen := range c.selections(ctx, &s.reading, paths, s.together) {
				found, err := s.split(ctx, out, chosen)
				if ctx.Err() != nil {
					break
				}
				if err != nil {
					c.fail(fmt.Errorf("%s: %w", chosen.Name(), err))
				} else if err := s.write(out, found, paths); err != nil {
					return err
				}
			}
			return out.close(ctx)
		},
	}
	addFormat(cmd, &s.format)
	addParams(cmd, param.ForPopulations(), &s.settings)
	cmd.Flags().BoolVar(&s.members, "members", false, "A row for each track, with its chance of being in each "+
		"population.")
	cmd.Flags().BoolVar(&s.together, "together", false, "Split all the files as one.")
	s.figure.addFlags(cmd)
	s.addFilter(cmd)
	s.addFlags(cmd)
	return cmd
}

func (s *splitting) split(ctx context.Context, out *output, chosen source.Selection) (*inspect.Populations, error) {
	axis := s.settings.AxisAmong(chosen.Axes())
	var found *inspect.Populations
	err := out.analyze(ctx, chosen.Name(), func(w inspect.Work) error {
		pool, err := inspect.Pool(ctx, s.passing(ctx, chosen, axis), axis, s.settings)
		if err == nil {
			found, err = w.Populations(ctx, pool)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return found, nil
}

func (s *splitting) write(out *output, found *inspect.Populations, paths []string) error {
	pool := found.Pool
	if text := pool.LeftOut(); text != "" {
		out.say(pool.Name + ": " + text)
	}
	rowsOf := report.PopulationRows
	if s.members {
		rowsOf = report.MemberRows
	}
	records, caveats := rowsOf(found), inspect.Texts(found.Caveats())
	if s.format != report.Table {
		for _, text := range caveats {
			out.say(pool.Name + ": " + text)
		}
	}
	err := out.put(records, func() []string {
		content := fmt.Sprintf("%s on %v", show.Count(pool.Data.Tracks(), "track"), pool.Axis)
		lines := []string{report.Heading(pool.Name, content, report.OriginOf(pool)), found.Answer().String()}
		lines = slices.Concat(lines, show.Columns(report.PopulationTable(found), 1, 2, out.spell), caveats)
		if s.members {
			lines = slices.Concat(lines, []string{""}, show.Columns(report.MemberTable(records), 2, 2, out.spell))
		}
		return lines
	})
	if err != nil || s.figure.name == "" {
		return err
	}
	return s.figure.save(report.PopulationsFigure(found), paths)
}
