package cli

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
)

// labelling holds the flags of corral label.
type labelling struct {
	reading
	format record.Format
	all    bool
}

// listedPoints is the most that a table lists unasked.
const listedPoints = 20

func (c *console) labelCommand() *cobra.Command {
	var l labelling
	cmd := &cobra.Command{
		Use:   "label FILE|DIR|-...",
		Short: "Say whether each point is bound, in a corral or mobile: a row for each point",
		Long: "Write a row for each point, with its state and the chance of each state, to colour a movie by.\n" +
			"Each cell has its own model, that of corral populations --cells. It learns from all the tracks that the " +
			"region,\nthe frames and the exclusions leave, whichever of those --track or --filter choose.",
		Example: `  corral label spots.csv --exposure 1frame --format csv > labels.csv
  corral label spots.csv --track 17 --all`,
		Args: needFiles,
		RunE: func(cmd *cobra.Command, paths []string) error {
			ctx, out := cmd.Context(), c.newOutput(l.format, new(record.LabelRow))
			for b := range c.batches(ctx, &l.reading, paths) {
				for _, part := range b.Split(true) {
					if err := l.label(ctx, out, part); err != nil && ctx.Err() == nil {
						return err
					}
				}
			}
			return out.close(ctx)
		},
	}
	addFormat(cmd, &l.format)
	addParams(cmd, param.ForFile(), &l.settings)
	cmd.Flags().BoolVar(&l.all, "all", false, "List every point in the table, however many there are.")
	c.addQuick(cmd)
	l.addFilter(cmd)
	l.addFlags(cmd)
	return cmd
}

// label writes the rows of some tracks. If those have no model, it says why.
func (l *labelling) label(ctx context.Context, out *output, part source.Part) error {
	axis := l.settings.AxisAmong(part.Axes())
	var cut *inspect.FileSegments
	err := out.analyze(ctx, part.Name, func(w inspect.Work) error {
		part = l.passing(ctx, source.Parts{part}, axis)[0]
		found, err := w.Answer(ctx, part.All(), axis, l.settings)
		if err == nil {
			cut, err = w.SumUp(ctx, found)
		}
		return err
	})
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		out.fail(fmt.Errorf("%s: %w", part.Label(), err))
		return nil
	}
	answer, rows := prose.AnswerOf(cut.Model), record.LabelRows(part, cut)
	if l.format == record.Table {
		heading := record.Heading(part.Name, "on "+axis.String(), record.OriginOf(cut.Inspection))
		return out.table(slices.Concat([]string{heading}, answer.Lines(), prose.WithFlags(answer.Caveats()), l.table(rows, out)))
	}
	out.say(part.Label() + ": " + strings.Join(append(answer.Lines(), prose.WithFlags(answer.Caveats())...), " "))
	return writeLabels(ctx, out, rows)
}

func (l *labelling) table(rows iter.Seq[*record.LabelRow], out *output) []string {
	var listed []record.LabelRow
	var more []string
	for r := range rows {
		if len(listed) == listedPoints && !l.all {
			more = []string{"", "--all or --format csv lists every point."}
			break
		}
		listed = append(listed, *r)
	}
	if listed == nil {
		return []string{"No track passes the filter."}
	}
	return slices.Concat([]string{""}, show.Columns(record.LabelTable(listed), 2, 2, out.spell), more)
}

// writeLabels writes some thousands at a time, since there may be millions.
func writeLabels(ctx context.Context, out *output, rows iter.Seq[*record.LabelRow]) error {
	const atATime = 4096
	var encoded [][]byte
	for r := range rows {
		if encoded = append(encoded, out.Encode(r)); len(encoded) < atATime {
			continue
		}
		if err := cmp.Or(ctx.Err(), out.Write(encoded...)); err != nil {
			return err
		}
		encoded = encoded[:0]
	}
	return out.Write(encoded...)
}
