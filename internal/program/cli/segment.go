package cli

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// segmenting holds the flags of corral segment.
type segmenting struct {
	reading
	format              record.Format
	alone, summary, all bool
	folder              folderTable
}

// listedSegments is the most that a table lists unasked.
const listedSegments = 40

func (c *console) segmentCommand() *cobra.Command {
	var s segmenting
	cmd := &cobra.Command{
		Use:   "segment FILE|DIR|-...",
		Short: "Cut each track where its motion changes: a row for each segment",
		Long: "Cut each track into segments that are bound, in a corral or mobile, and fit each one.\n" +
			"It learns from all the tracks of a file, whichever are chosen. The axis is xy where the file has y.",
		Example: `  corral segment spots.csv --exposure 1frame --format csv > segments.csv
  corral segment cells/ --summary`,
		Args: needFiles,
		RunE: func(cmd *cobra.Command, paths []string) error {
			ctx, out := cmd.Context(), c.newOutput(s.format, new(record.SegmentRow))
			if s.summary {
				out.Kind = new(record.SummaryRow)
			}
			for chosen := range c.pools(ctx, &s.reading, paths, false) {
				if err := s.segment(ctx, out, chosen); err != nil && ctx.Err() == nil {
					return err
				}
			}
			return errors.Join(s.folder.write(out, s.selection), out.close(ctx))
		},
	}
	addFormat(cmd, &s.format)
	addParams(cmd, param.ForFile(), &s.settings)
	cmd.Flags().BoolVar(&s.summary, "summary", false, summaryHelp)
	cmd.Flags().BoolVar(&s.alone, "alone", false, "Cut each track by itself. A summary's fractions are still those of the file.")
	cmd.Flags().BoolVar(&c.quick, "quick", false, "Only the raw and corrected estimates of each segment, and no checks of the answer.")
	cmd.Flags().BoolVar(&s.all, "all", false, "List every segment in the table, however many there are.")
	s.addFilter(cmd)
	s.addFlags(cmd)
	return cmd
}

func (s *segmenting) segment(ctx context.Context, out *output, chosen source.Parts) error {
	axis := s.settings.AxisAmong(chosen.Axes())
	part := s.passing(ctx, chosen, axis)[0]
	var rows []record.SegmentRow
	var summary *record.SummaryRow
	err := out.analyze(ctx, part.Name, func(w inspect.Work) (err error) {
		summary, rows, err = s.find(ctx, w, part, axis)
		return err
	})
	if err != nil {
		return err
	}
	if summary == nil && len(rows) == 0 {
		out.say(part.Name + ": no track has points to cut")
		out.count(false)
		return nil
	}
	hasFit := func(r record.SegmentRow) bool { return r.Result != nil }
	out.count(len(rows) == 0 || slices.ContainsFunc(rows, hasFit))
	var records []record.Record
	if s.summary {
		records = append(records, summary)
	}
	for i := range rows {
		records = append(records, &rows[i])
	}
	if s.format != record.Table {
		if warnings := prose.Warnings(summary.Answer.Caveats()); warnings != nil && !s.summary {
			out.say(part.Label() + ": " + strings.Join(prose.WithFlags(warnings), " "))
		}
		return out.put(records, nil)
	}
	caveats := summary.Answer.Caveats()
	if s.alone && s.summary && part.Len() > 1 {
		caveats = append(caveats, prose.Caveat{
			Text: "The counts are of each track cut by itself, which shows fewer corrals. All else is of the tracks together.",
		})
	}
	if !s.alone && s.summary && !s.listsWholeFile(part) {
		caveats = append(caveats, prose.Caveat{
			Text: "This answer is from the chosen points alone. Their list of segments learns from all tracks, and may differ.",
		})
	}
	lines := []string{record.Heading(part.Name, "on "+axis.String(), summary.Origin)}
	if s.summary || s.listsWholeFile(part) {
		lines = slices.Concat(lines, summary.Lines(), prose.WithFlags(caveats))
	} else {
		lines = append(lines, summary.CountLines()...)
	}
	switch {
	case s.summary:
		s.folder.add(record.FolderFile{FileRow: summary.FileRow, Caveats: caveats, Counts: &summary.Counts}, lines)
		return nil
	case len(rows) == 0:
		return out.table(append(lines, "--all or --format csv lists every segment."))
	}
	return out.table(slices.Concat(lines, []string{""}, show.Columns(record.SegmentTable(rows), 2, 2, out.spell)))
}

// find returns the summary and the rows that are to be written. Both are nil if no track has points.
func (s *segmenting) find(
	ctx context.Context, w inspect.Work, part source.Part, axis model.Axis,
) (summary *record.SummaryRow, rows []record.SegmentRow, err error) {
	var file *inspect.Populations
	if s.summary || s.listsWholeFile(part) && (s.format == record.Table || part.Len() > 1) {
		file, _ = w.Answer(ctx, source.Parts{part}, axis, s.settings) // if that fails, the tracks say below why
	}
	if file != nil && (!s.alone || part.Len() == 1) && (s.summary || s.format == record.Table) {
		cut, err := w.SumUp(ctx, file)
		if err != nil {
			return nil, nil, err
		}
		summary = record.NewSummaryRow(cut)
	}
	listed := func() bool {
		return !s.summary && (s.format != record.Table || s.all || summary.Counts.Stretches <= listedSegments)
	}
	if summary != nil && !listed() {
		return summary, nil, nil
	}
	tracks, err := w.CutEach(ctx, part, axis, s.settings, s.alone)
	if err != nil || len(tracks) == 0 {
		return nil, nil, err
	}
	if summary == nil {
		summary = record.NewSummaryRow(inspect.Gathered(axis, tracks, file))
	}
	if listed() {
		rows = s.fitEach(ctx, w, tracks)
	}
	return summary, rows, ctx.Err()
}

// listsWholeFile reports whether the segments to list are those of the model that gives the file's answer.
// Any others could contradict that answer, so their table does not give it.
func (s *segmenting) listsWholeFile(part source.Part) bool {
	return part.Len() == 1 || !s.alone && len(part.Chosen) == part.All().Len() && s.settings.Window == model.Window{}
}

// fitEach returns a row for each segment. They mean nothing once ctx is done.
func (s *segmenting) fitEach(ctx context.Context, w inspect.Work, tracks []*inspect.Segmentation) []record.SegmentRow {
	type part struct{ track, number int }
	var all []part
	for k, t := range tracks {
		for i := range t.Segments {
			all = append(all, part{k, i})
		}
	}
	w.Progress("fitting the segments")
	rows := make([]record.SegmentRow, len(all))
	w.Run(ctx, len(all), func(i int) {
		rows[i], _ = record.NewSegmentRow(ctx, tracks[all[i].track], all[i].number, !w.Check)
	})
	return rows
}
