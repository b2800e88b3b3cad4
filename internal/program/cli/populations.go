package cli

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/corral/corral/internal/output/figure"
	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/drawing"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
)

// splitting holds the flags of corral populations.
type splitting struct {
	reading
	format                             record.Format
	members, summary, together, byCell bool
	target                             figureFile
	folder                             folderTable
}

func (c *console) populationsCommand() *cobra.Command {
	var s splitting
	cmd := &cobra.Command{
		Use:   "populations FILE|DIR|-...",
		Short: "Split each file's tracks into populations: a row for each",
		Long: "Say which fractions of each file are bound, in corrals and mobile, and in which populations.\n" +
			"Molecules may switch between those. Tracks of two points count. The axis is xy where the file has y.",
		Example: `  corral populations spots.csv --exposure 1frame --depth 700nm
  corral populations cells/ --summary --format csv
  corral populations cells/ --together -o populations.pdf
  corral populations spots.csv --members --format csv > members.csv`,
		Args: needFiles,
		RunE: func(cmd *cobra.Command, paths []string) error {
			if err := s.target.check(&s.reading, paths); err != nil {
				return err
			}
			several := !s.together && len(s.target.inputs) > 1 || s.byCell || s.options.By != ""
			if s.target.name != "" && several {
				return wrongCall("a figure shows one split: name one file or give --together, with no --by or --cells")
			}
			ctx, out := cmd.Context(), c.newOutput(s.format, new(record.PopulationRow))
			switch {
			case s.members && s.summary:
				return wrongCall("--members gives a row for each track, and --summary one for each file; give one")
			case s.byCell && s.together:
				return wrongCall("--cells parts the cells, and --together pools them; give one")
			case s.members:
				out.Kind = new(record.MemberRow)
			case s.summary:
				out.Kind = new(record.FileRow)
			}
			for chosen := range cellsIf(s.byCell, c.pools(ctx, &s.reading, paths, s.together)) {
				found, drawn, err := s.split(ctx, out, chosen)
				if ctx.Err() != nil {
					break
				}
				if err != nil {
					c.fail(fmt.Errorf("%s: %w", chosen.Stated().Label(chosen.Name()), err))
					continue
				}
				err = s.write(out, found)
				if err == nil && s.target.name != "" {
					err = s.target.save(drawn)
				}
				if err != nil {
					return err
				}
			}
			return errors.Join(s.folder.write(out, s.selection), out.close(ctx))
		},
	}
	addFormat(cmd, &s.format)
	addParams(cmd, param.ForPopulations(), &s.settings)
	cmd.Flags().BoolVar(&s.summary, "summary", false, summaryHelp)
	cmd.Flags().BoolVar(&s.members, "members", false, "A row for each track, with its chance of being in each "+
		"population.")
	cmd.Flags().BoolVar(&s.together, "together", false, "Split all the files as one.")
	cmd.Flags().BoolVar(&s.byCell, "cells", false, cellsHelp)
	c.addQuick(cmd)
	s.target.addFlags(cmd)
	s.addFilter(cmd)
	s.addFlags(cmd)
	return cmd
}

const summaryHelp = "A row for each file: the fractions bound, in corrals and mobile, with L, D and the dwell time."

const cellsHelp = "Where a column splits a file into cells, give each a model of its own."

// cellsIf yields each cell of some files by itself if that is asked for, and else the files as they are.
func cellsIf(asked bool, files iter.Seq[source.Parts]) iter.Seq[source.Parts] {
	if !asked {
		return files
	}
	return func(yield func(source.Parts) bool) {
		for file := range files {
			for _, cell := range file[0].Split(true) {
				if !yield(source.Parts{cell}) {
					return
				}
			}
		}
	}
}

// split returns the model of the chosen tracks, with its figure if one is asked for.
func (s *splitting) split(
	ctx context.Context, out *output, chosen source.Parts,
) (found *inspect.Populations, drawn figure.Figure, err error) {
	axis := s.settings.AxisAmong(chosen.Axes())
	err = out.analyze(ctx, chosen.Name(), func(w inspect.Work) (err error) {
		found, err = w.Answer(ctx, s.passing(ctx, chosen, axis), axis, s.settings)
		if err != nil || s.target.name == "" {
			return err
		}
		survival, err := drawing.Survival(ctx, w, found)
		drawn = figure.OfPopulations(found, survival)
		return err
	})
	return found, drawn, err
}

func (s *splitting) write(out *output, found *inspect.Populations) error {
	pool := found.Pool
	if text := prose.LeftOut(pool); text != "" {
		out.say(pool.Stated.Label(pool.Name) + ": " + text)
	}
	records, caveats := record.PopulationRows(found), prose.PopulationCaveats(found)
	switch {
	case s.members:
		records = record.MemberRows(found)
	case s.summary:
		records, caveats = []record.Record{record.NewFileRow(found)}, prose.AnswerOf(found).Caveats()
	}
	if s.format != record.Table {
		out.say(pool.Stated.Label(pool.Name) + ": " + strings.Join(prose.WithFlags(caveats), " "))
		return out.put(records, nil)
	}
	content := fmt.Sprintf("%s on %v", show.Count(pool.Data.Tracks(), "track"), pool.Axis)
	lines := append([]string{record.Heading(pool.Name, content, record.OriginOf(pool))}, prose.AnswerOf(found).Lines()...)
	file := record.FolderFile{FileRow: *record.NewFileRow(found), Caveats: caveats}
	if !s.summary {
		file.Populations = record.PopulationTable(found)
		lines = append(lines, show.Columns(file.Populations, 1, 2, out.spell)...)
	}
	lines = append(lines, prose.WithFlags(caveats)...)
	if s.members {
		return out.table(slices.Concat(lines, []string{""}, show.Columns(record.MemberTable(records), 2, 2, out.spell)))
	}
	s.folder.add(file, lines)
	return nil
}
