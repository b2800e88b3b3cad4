package cli

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/internal/work"
	"github.com/corral/corral/model"
)

// batch is the chosen tracks and axes of one source.
type batch struct {
	source.Part
	axes []model.Axis
}

// batches reads the files one at a time. Those that fail are reported, and passed over.
func (c *console) batches(ctx context.Context, r *reading, paths []string) iter.Seq[batch] {
	return func(yield func(batch) bool) {
		opener, read, found := source.Opener{Stdin: c.stdin, Options: r.options}, []source.Source(nil), false
		c.say(r.settings.Doubts()...)
		for _, name := range r.expand(paths) {
			b, err := c.read(ctx, r, opener, name)
			if ctx.Err() != nil {
				return
			}
			if err != nil {
				c.fail(err)
				r.unread = append(r.unread, err)
				continue
			}
			read, found = append(read, source.Source{Name: name}), found || len(b.Chosen) > 0
			if len(b.Chosen) > 0 && !yield(b) {
				return
			}
		}
		if len(read) > 0 && !found && len(r.tracks) > 0 {
			c.fail(usageError{source.NoSuchTrack(source.JointName(read), r.tracks)})
		} else if len(read) > 0 && !found {
			c.fail(errors.New("no track passes the filter"))
		}
	}
}

// expand replaces each folder with the files under it, but for the output of
// an earlier run. A CSV file may be a cell, so it counts as that only if it holds a plot's numbers.
func (r *reading) expand(paths []string) []string {
	files := source.Opener{}.Expand(paths)
	output, err := os.Stat(r.output)
	if err != nil || strings.EqualFold(filepath.Ext(r.output), ".csv") && !record.HoldsNumbers(r.output) {
		return files
	}
	return slices.DeleteFunc(files, func(name string) bool {
		info, err := os.Stat(name)
		return err == nil && os.SameFile(info, output) && !slices.Contains(paths, name)
	})
}

// read opens one file, and says what was read and assumed.
func (c *console) read(ctx context.Context, r *reading, opener source.Opener, name string) (batch, error) {
	var progress source.Progress
	var src source.Source
	var failure error
	status := func() string { return fmt.Sprintf("%d MB read of %s", progress.Done.Load()/1e6, name) }
	if err := c.during(ctx, status, func() { src, failure = opener.Open(ctx, name, &progress) }); err != nil {
		return batch{}, err
	}
	if failure != nil {
		return batch{}, failure
	}
	b, err := r.choose(src)
	c.say(fmt.Sprintf("%s: read as %s: %s, %s.", name, src.File.Format, show.Count(src.Len(), "track"),
		show.Count(src.File.Points(), "point")))
	for _, note := range b.Notes() {
		c.say(name + ": " + note.String())
	}
	if err == nil && b.WorthMeasuring() {
		b.MeasureScale(ctx)
		for _, doubt := range b.Doubts() {
			c.say(name + ": " + doubt)
		}
	}
	return b, err
}

// choose applies the flags to a source, or says why they do not suit it.
func (r *reading) choose(src source.Source) (batch, error) {
	src.Calibration = r.settings.Calibration.Or(src.Calibration)
	first := src.Calibration.Apply(src.Track(0))
	b := batch{source.Part{Source: src, Chosen: src.Select(r.filter, r.tracks)}, first.Axes()}
	if _, err := src.Calibration.Options(first); err != nil {
		return b, wrongCall("%s: %w", src.Name, err)
	}
	if r.settings.HasAxis {
		if !first.Has(r.settings.Axis) {
			return b, wrongCall("%s: it has no axis %v; choose one of %v", src.Name, r.settings.Axis, b.axes)
		}
		b.axes = []model.Axis{r.settings.Axis}
	}
	return b, nil
}

// selections yields each file by itself, or with together all of them as one.
func (c *console) selections(
	ctx context.Context, r *reading, paths []string, together bool,
) iter.Seq[source.Parts] {
	return func(yield func(source.Parts) bool) {
		if r.filter.ByResults() {
			c.say(source.SelectionWarning)
		}
		var all source.Parts
		for b := range c.batches(ctx, r, paths) {
			if together {
				all = append(all, b.Part)
			} else if !yield(source.Parts{b.Part}) {
				return
			}
		}
		if len(all) > 0 && ctx.Err() == nil {
			yield(all)
		}
	}
}

// passing returns the tracks whose own results on the axis pass the filter. It means nothing once ctx is done.
func (r *reading) passing(ctx context.Context, chosen source.Parts, axis model.Axis) source.Parts {
	if !r.filter.ByResults() {
		return chosen
	}
	var kept source.Parts
	for _, part := range chosen {
		passes, _ := work.Map(ctx, work.Pool{}, len(part.Chosen), func(i int) bool {
			row, _ := record.Examine(ctx, part.Source, part.Chosen[i], axis, r.settings, r.filter.BySegments())
			return r.filter.AdmitsResults(&row)
		})
		own := source.Part{Source: part.Source}
		for i, index := range part.Chosen {
			if passes[i] {
				own.Chosen = append(own.Chosen, index)
			}
		}
		kept = append(kept, own)
	}
	return kept
}
