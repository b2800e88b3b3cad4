package cli

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/work"
	"github.com/corral/corral/model"
)

func (c *console) poolCommand() *cobra.Command {
	var (
		r        reading
		format   record.Format
		together bool
	)
	cmd := &cobra.Command{
		Use:   "pool FILE|DIR|-...",
		Short: "Fit one κ, D and noise to all the tracks of each file",
		Long: "Fit one κ, D and noise to all the tracks of each file, with one centre for each track.\nTracks of " +
			"two points count. Quote the best estimate: the raw one stays biased however many there are.\n" +
			"Where the tracks differ, it leads with the answer of corral populations.",
		Example: `  corral pool spots.csv --dt 20ms --exposure 20ms
  corral pool cells/ --together --axis xy --filter 'n>=5' --format json`,
		Args: needFiles,
		RunE: func(cmd *cobra.Command, paths []string) error {
			ctx, out := cmd.Context(), c.newOutput(format, &record.Row{Pooled: true})
			for chosen := range c.pools(ctx, &r, paths, together) {
				if err := r.pool(ctx, out, chosen); err != nil {
					return err
				}
			}
			return out.close(ctx)
		},
	}
	addFormat(cmd, &format)
	addParams(cmd, param.ForFile(), &r.settings)
	cmd.Flags().BoolVar(&together, "together", false, "Pool all the files into one fit.")
	c.addQuick(cmd)
	r.addFilter(cmd)
	r.addFlags(cmd)
	return cmd
}

// pool writes a row for the axis that is asked for, or else for each that some file has, but for xyz.
func (r *reading) pool(ctx context.Context, out *output, chosen source.Parts) error {
	axes := slices.DeleteFunc(chosen.Axes(), func(a model.Axis) bool { return a == model.XYZ })
	if r.settings.HasAxis {
		axes = []model.Axis{r.settings.Axis}
	}
	out.progress("pooling %d tracks of %s", chosen.Len(), chosen.Name())
	leftOut := make([]string, len(axes))
	var leading *inspect.Inspection // the others are not kept, since they may be large
	rows, err := work.Map(ctx, work.Pool{}, len(axes), func(k int) record.Row {
		in, _ := inspect.Pool(ctx, r.passing(ctx, chosen, axes[k]), axes[k], r.settings) // Map reports a cancellation
		row, _ := record.Analyze(ctx, in)
		leftOut[k] = prose.LeftOut(in)
		if k == max(slices.Index(axes, r.settings.AxisAmong(axes)), 0) {
			leading = in
		}
		return row
	})
	if err != nil {
		return nil // the caller closes the output, and reports it
	}
	err = leadWithCell(ctx, out, leading, rows)
	if ctx.Err() != nil {
		return nil
	} else if err != nil {
		out.fail(fmt.Errorf("%s: %w", chosen.Name(), err))
	}
	alike := len(slices.Compact(slices.Clone(leftOut))) == 1
	var records []record.Record
	for k, text := range leftOut {
		records = append(records, &rows[k])
		out.count(rows[k].Result != nil)
		if text != "" && !alike {
			out.say(fmt.Sprintf("%s, on %v: %s", chosen.Name(), axes[k], text))
		} else if text != "" && k == 0 {
			out.say(chosen.Name() + ": " + text)
		}
	}
	return out.put(records, func() []string { return record.Lines(rows, true, out.spell) })
}

// leadWithCell gives the rows the answer for their file, which comes from one of the pools. With no checks,
// only unlike tracks need it.
func leadWithCell(ctx context.Context, out *output, pool *inspect.Inspection, rows []record.Row) error {
	unlike := slices.ContainsFunc(rows, func(r record.Row) bool { return r.Unlike() })
	if pool.Data == nil || !unlike && (out.quick || pool.Data.Tracks() == 1) {
		return nil
	}
	return out.analyze(ctx, pool.Name, func(w inspect.Work) error {
		found, err := w.Populations(ctx, pool)
		for k := 0; k < len(rows) && err == nil; k++ {
			rows[k].SetCell(prose.AnswerOf(found))
		}
		return err
	})
}
