package cli

import (
	"context"
	"errors"
	"fmt"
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

func (c *console) placesCommand() *cobra.Command {
	var (
		r      reading
		format record.Format
	)
	cmd := &cobra.Command{
		Use:   "places FILE|DIR|-...",
		Short: "Find the corrals and binding sites that many molecules share: a row for each",
		Long: "Find the places in each cell that many molecules visit, and say which are corrals.\n" +
			"Tracks that share a corral share its centre, so even tracks of a few points can size it together.",
		Example: `  corral places spots.csv --exposure 1frame
  corral places cells/ --drift shared --format csv > places.csv`,
		Args: needFiles,
		RunE: func(cmd *cobra.Command, paths []string) error {
			ctx, out := cmd.Context(), c.newOutput(format, new(record.PlaceRow))
			for cell := range cellsIf(true, c.pools(ctx, &r, paths, false)) {
				found, err := r.findPlaces(ctx, out, cell)
				if ctx.Err() != nil {
					break
				}
				if err != nil {
					c.fail(fmt.Errorf("%s: %w", cell.Stated().Label(cell.Name()), err))
				} else if err := writePlaces(out, format, found); err != nil {
					return err
				}
			}
			return out.close(ctx)
		},
	}
	addFormat(cmd, &format)
	addParams(cmd, param.ForFile(), &r.settings)
	c.addQuick(cmd)
	r.addFilter(cmd)
	r.addSelection(cmd)
	r.addFileFlags(cmd)
	addParams(cmd, param.ForFit(), &r.settings)
	return cmd
}

func (r *reading) findPlaces(ctx context.Context, out *output, cell source.Parts) (found *inspect.Populations, err error) {
	axis := r.settings.AxisAmong(cell.Axes())
	if !slices.Contains(cell.Axes(), model.XY) {
		return nil, errors.New("places need both x and y")
	} else if axis != model.XY {
		return nil, errors.New("places are sought in x and y, so give --axis xy")
	}
	err = out.analyze(ctx, cell.Name(), func(w inspect.Work) (err error) {
		found, err = w.Answer(ctx, r.passing(ctx, cell, axis), axis, r.settings)
		return err
	})
	if err == nil && found.Answer.Within != "" {
		err = fmt.Errorf("the tracks keep to a %s, and places are sought only among round motions in x and y", found.Answer.Within)
	}
	return found, err
}

func writePlaces(out *output, format record.Format, found *inspect.Populations) error {
	pool, answer := found.Pool, prose.AnswerOf(found)
	warnings := prose.WithFlags(prose.Warnings(answer.Caveats()))
	if format != record.Table {
		out.say(pool.Stated.Label(pool.Name) + ": " + strings.Join(append([]string{prose.PlacesLine(found)}, warnings...), " "))
		return out.put(record.PlaceRows(found), nil)
	}
	heading := record.Heading(pool.Name, show.Count(pool.Data.Tracks(), "track"), record.OriginOf(pool))
	lines := slices.Concat([]string{heading}, answer.Lines(), []string{prose.PlacesLine(found)})
	if found.Places != nil {
		lines = slices.Concat(lines, show.Columns(record.PlaceTable(found.Places, pool), 2, 2, out.spell), prose.PlacesNotes(found.Places))
	}
	return out.table(append(lines, warnings...))
}
