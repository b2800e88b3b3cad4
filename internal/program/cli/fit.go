package cli

import (
	"context"
	"iter"

	"github.com/spf13/cobra"

	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/work"
	"github.com/corral/corral/model"
)

// fitting holds the flags of corral fit.
type fitting struct {
	reading
	format     record.Format
	quick, all bool
}

func (c *console) fitCommand() *cobra.Command {
	var f fitting
	cmd := &cobra.Command{
		Use:   "fit FILE|DIR|-...",
		Short: "Fit each track: a row for each track and axis",
		Long: "Fit each track, and write a row for each track and axis. Notes go to standard error.\nIn flags, a " +
			"bare number is µm or s.",
		Example: `  corral fit spots.csv
  corral fit cells/ --pixel-size 160nm --dt 20ms --exposure 20ms --format csv > results.csv
  corral fit bare.txt --columns x=1,y=2,frame=3,track=4 --filter 'n>=50'`,
		Args: needFiles,
		RunE: func(cmd *cobra.Command, paths []string) error {
			if f.quick && f.selection.Filter.ByLooks() {
				return wrongCall("--quick gives no results to filter by")
			}
			return c.fit(cmd.Context(), &f, c.batches(cmd.Context(), &f.reading, paths))
		},
	}
	addFormat(cmd, &f.format)
	cmd.Flags().BoolVar(&f.quick, "quick", false, "Only the raw and corrected estimates.")
	cmd.Flags().BoolVar(&f.all, "all", false, "List every track in the table, however many there are.")
	f.addFilter(cmd)
	addParams(cmd, param.ForFile(), &f.settings) // a filter by state goes by them
	f.addFlags(cmd)
	return cmd
}

func (c *console) fit(ctx context.Context, f *fitting, batches iter.Seq[batch]) error {
	out := c.newOutput(f.format, new(record.Row))
	for b := range batches {
		if err := f.fitBatch(ctx, b, out); err != nil {
			return err
		}
	}
	return out.close(ctx)
}

// fitBatch works in slices of time, so that rows come out in order while later ones are being fitted.
func (f *fitting) fitBatch(ctx context.Context, b batch, out *output) error {
	type fitted struct {
		row     record.Row
		encoded []byte
	}
	total := len(b.Chosen) * len(b.axes)
	slice := make([]fitted, min(total, 8192))
	var rows []record.Row
	for from := 0; from < total; {
		to := work.Pool{}.Run(ctx, from, min(from+len(slice), total), pace, func(i int) {
			one := fitted{row: f.row(ctx, b.Source, b.Chosen[i/len(b.axes)], b.axes[i%len(b.axes)])}
			if f.format != record.Table {
				one.encoded = out.Encode(&one.row)
			}
			slice[i-from] = one
		})
		if ctx.Err() != nil {
			return nil
		}
		var encoded [][]byte
		for i := range to - from {
			one := &slice[i]
			// The row of a track with a step is an answer even with no fit: it says why, and what to do.
			out.count(one.row.N > 1)
			switch {
			case !f.selection.Filter.AdmitsResults(&one.row):
			case f.format == record.Table:
				rows = append(rows, one.row)
			default:
				encoded = append(encoded, one.encoded)
			}
		}
		if len(encoded) > 0 {
			out.endProgress()
			if err := out.Write(encoded...); err != nil {
				return err
			}
		}
		from = to
		if from < total && (f.format == record.Table || !isTerminal(out.stdout)) {
			out.progress("%d of %d tracks fitted in %s", from/len(b.axes), len(b.Chosen), b.Name)
		}
	}
	if len(rows) == 0 {
		return nil
	}
	return out.table(record.Lines(rows, f.all, out.spell))
}

// row fits one axis of a track. The result means nothing once ctx is done.
func (f *fitting) row(ctx context.Context, src source.Source, index int, axis model.Axis) record.Row {
	if f.quick {
		in, _ := inspect.Track(ctx, src, index, axis, f.settings)
		return record.NewRow(in, nil)
	}
	row, _ := record.Examine(ctx, src, index, axis, f.settings, f.selection.Filter.BySegments())
	return row
}
